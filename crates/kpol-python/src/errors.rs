//! Errors of the libraries as the exceptions of `kpol.errors`.

use kpol::algebra::ParseError;
use kpol::{Error, incidence, store};
use pyo3::{PyErr, import_exception};

import_exception!(kpol.errors, KpolError);
import_exception!(kpol.errors, InputError);
import_exception!(kpol.errors, EquationError);
import_exception!(kpol.errors, RefusedError);
import_exception!(kpol.errors, LimitError);
import_exception!(kpol.errors, StorageError);

pub(crate) fn input(message: impl ToString) -> PyErr {
    InputError::new_err(message.to_string())
}

pub(crate) fn storage(message: impl ToString) -> PyErr {
    StorageError::new_err(message.to_string())
}

/// Python counts characters, where the span counts bytes.
pub(crate) fn in_text(text: &str, error: &ParseError) -> PyErr {
    let [start, end] = [error.span().start, error.span().end]
        .map(|end| text.char_indices().take_while(|&(at, _)| at < end).count());
    EquationError::new_err((error.to_string(), text.to_owned(), start, end))
}

pub(crate) fn of_search(error: Error) -> PyErr {
    let message = error.to_string();
    match error {
        Error::Incidence(error) => of_incidences(error),
        Error::Refused { .. } => RefusedError::new_err(message),
        Error::Algebra(kpol::algebra::Error::Limit(_))
        | Error::Geometry(kpol::geometry::Error::TooManyGroups { .. })
        | Error::RangeTooLong
        | Error::SetTooLarge
        | Error::TooManyIrrationals
        | Error::TooManyZeros { .. } => LimitError::new_err(message),
        Error::OutOfMemory { .. } => LimitError::new_err(format!(
            "{message}; give the process more, or try a lower `memory`, another `algorithm` or smaller sets"
        )),
        Error::TemporaryFile(_) => storage(message),
        Error::Thread(_) | Error::Cancelled => KpolError::new_err(message),
        _ => input(message),
    }
}

pub(crate) fn of_incidences(error: incidence::Error) -> PyErr {
    match error {
        incidence::Error::Algebra(error) => of_search(error.into()),
        incidence::Error::TooManyIncidences { .. } => LimitError::new_err(error.to_string()),
        _ => input(error),
    }
}

pub(crate) fn of_store(error: store::Error) -> PyErr {
    match error {
        store::Error::Search(error) => of_search(error),
        _ => storage(error),
    }
}
