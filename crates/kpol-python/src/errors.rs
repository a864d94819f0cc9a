//! Errors of the libraries as the exceptions of `kpol.errors`.

use kpol::algebra::ParseError;
use kpol::{Error, ErrorKind, geometry, store};
use pyo3::import_exception;
use pyo3::prelude::*;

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

pub(crate) fn of_search(error: impl Into<Error>) -> PyErr {
    let error = error.into();
    if let Error::Geometry(geometry::Error::Coordinate(text, error)) = &error {
        return in_text(text, error);
    }
    let message = error.to_string();
    match error.kind() {
        ErrorKind::Input => input(message),
        ErrorKind::Refused => RefusedError::new_err(message),
        ErrorKind::Limit if matches!(error, Error::OutOfMemory { .. }) => {
            LimitError::new_err(format!(
                "{message}; give the process more, or try a lower `memory`, another `algorithm` or smaller sets"
            ))
        }
        ErrorKind::Limit | ErrorKind::AnswerTooLong => LimitError::new_err(message),
        ErrorKind::Storage => storage(message),
        _ => KpolError::new_err(message),
    }
}

/// Shows how a text was read, where that may surprise its writer.
pub(crate) fn warn(py: Python<'_>, notices: &[String]) -> PyResult<()> {
    let warnings = py.import("warnings")?;
    notices.iter().try_for_each(|notice| warnings.call_method1("warn", (notice,)).map(drop))
}

pub(crate) fn of_store(error: store::Error) -> PyErr {
    match error {
        store::Error::Search(error) => of_search(error),
        _ => storage(error),
    }
}
