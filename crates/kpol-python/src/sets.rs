//! Sets and points, from columns of values or from files.

use crate::{errors, numbers};
use kpol::incidence::PointSet;
use kpol::{Number, Source};
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use std::path::PathBuf;

/// A finite set of exact numbers, in increasing order. `primes` and `rationals` make one.
#[pyclass(frozen, from_py_object, module = "kpol")]
#[derive(Clone)]
pub(crate) struct Set(pub(crate) Source);

impl Set {
    fn new(set: Result<impl Into<Source>, kpol::Error>) -> PyResult<Set> {
        set.map(|set| Set(set.into())).map_err(errors::of_search)
    }

    /// It is an error for primes that are too many to list.
    pub(crate) fn listed(&self) -> PyResult<&kpol::Set> {
        self.0.set().map_err(errors::of_search)
    }
}

#[pyclass(frozen, from_py_object, module = "kpol._native")]
#[derive(Clone)]
pub(crate) struct Points(pub(crate) PointSet);

/// The values of a list, or of an array that comes as NumPy's kind and the bytes of 64-bit words.
fn column(values: &Bound<'_, PyAny>) -> PyResult<Vec<Number>> {
    let Ok((kind, bytes)) = values.extract::<(char, Bound<'_, PyBytes>)>() else {
        return values.try_iter()?.map(|value| numbers::from_python(&value?)).collect();
    };
    let words = bytes.as_bytes().as_chunks().0.iter().copied();
    match kind {
        'i' => Ok(words.map(|word| i64::from_ne_bytes(word).into()).collect()),
        'u' => Ok(words.map(|word| u64::from_ne_bytes(word).into()).collect()),
        _ => words.map(|word| numbers::of_float(f64::from_ne_bytes(word))).collect(),
    }
}

/// What the reader assumed becomes warnings.
fn read(
    py: Python<'_>,
    path: &PathBuf,
    reader: impl FnOnce(&PathBuf) -> Result<kpol_read::Data, kpol_read::Error> + Send,
) -> PyResult<kpol_read::Data> {
    let name = path.display();
    py.detach(|| kpol::memory::check_file(path)).map_err(errors::of_search)?;
    let data =
        py.detach(|| reader(path)).map_err(|error| errors::input(format!("{name}: {error}")))?;
    for notice in &data.notices {
        py.import("warnings")?.call_method1("warn", (format!("{name}: {notice}"),))?;
    }
    Ok(data)
}

#[pymethods]
impl Set {
    #[staticmethod]
    #[pyo3(name = "_range")]
    fn range(
        from: &Bound<'_, PyAny>,
        to: &Bound<'_, PyAny>,
        step: &Bound<'_, PyAny>,
    ) -> PyResult<Set> {
        let [from, to, step] = [from, to, step].map(numbers::from_python);
        Set::new(kpol::Set::range(from?, to?, step?))
    }

    #[staticmethod]
    #[pyo3(name = "_primes")]
    fn primes(py: Python<'_>, from: &Bound<'_, PyAny>, to: &Bound<'_, PyAny>) -> PyResult<Set> {
        let (from, to) = (numbers::from_python(from)?, numbers::from_python(to)?);
        Set::new(py.detach(|| Source::primes(from, to)))
    }

    #[staticmethod]
    #[pyo3(name = "_rationals")]
    fn rationals(py: Python<'_>, height: u32) -> PyResult<Set> {
        Set::new(py.detach(|| kpol::Set::rationals(height)))
    }

    #[staticmethod]
    #[pyo3(name = "_of")]
    fn of(py: Python<'_>, values: &Bound<'_, PyAny>) -> PyResult<Set> {
        let values = column(values)?;
        Set::new(py.detach(|| kpol::Set::checked(values)))
    }

    #[staticmethod]
    #[pyo3(name = "_read")]
    fn read(py: Python<'_>, path: PathBuf) -> PyResult<Set> {
        let data =
            read(py, &path, |path| kpol_read::read_set_file(path, &kpol_read::Options::new()))?;
        Set::new(py.detach(|| kpol::Set::checked(data.values)))
    }

    fn __len__(&self) -> PyResult<usize> {
        Ok(self.listed()?.len().try_into()?)
    }

    fn __getitem__<'py>(&self, py: Python<'py>, position: i128) -> PyResult<Bound<'py, PyAny>> {
        let set = self.listed()?;
        let position = if position < 0 {
            set.len().checked_add_signed(position)
        } else {
            Some(position as u128)
        };
        let value = position.and_then(|position| set.get(position));
        numbers::to_python(
            py,
            value.ok_or_else(|| {
                pyo3::exceptions::PyIndexError::new_err("the set has no such position")
            })?,
        )
    }

    fn __repr__(&self) -> String {
        let Ok(set) = self.0.set() else {
            return "<kpol.Set of primes, too many to list>".to_owned();
        };
        let shown: Vec<String> = set.iter().take(5).map(|value| value.to_string()).collect();
        let more = if set.len() > 5 { ", ..." } else { "" };
        format!("<kpol.Set of {} values: {}{more}>", set.len(), shown.join(", "))
    }
}

#[pymethods]
impl Points {
    /// The columns have one length.
    #[new]
    fn new(columns: Vec<Bound<'_, PyAny>>) -> PyResult<Points> {
        let mut columns =
            columns.iter().map(|own| Ok(column(own)?.into_iter())).collect::<PyResult<Vec<_>>>()?;
        let (rows, mut values) = (columns.first().map_or(0, ExactSizeIterator::len), Vec::new());
        (0..rows).for_each(|_| values.extend(columns.iter_mut().filter_map(Iterator::next)));
        PointSet::new(columns.len(), values).map(Points).map_err(errors::input)
    }

    #[staticmethod]
    fn read(
        py: Python<'_>,
        path: PathBuf,
        names: Vec<String>,
        columns: Vec<String>,
    ) -> PyResult<Points> {
        let options = kpol_read::Options::new().columns(columns);
        let options = if names.is_empty() { options } else { options.names(names) };
        let data = read(py, &path, |path| kpol_read::read_points_file(path, &options))?;
        PointSet::new(data.dimension(), data.values).map(Points).map_err(errors::input)
    }

    #[getter]
    fn dimension(&self) -> usize {
        self.0.dimension()
    }
}
