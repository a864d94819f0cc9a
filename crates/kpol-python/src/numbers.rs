//! Numbers both ways between Python and kpol.

use crate::errors;
use kpol::algebra::Rational;
use kpol::{Integer, Number};
use pyo3::prelude::*;
use pyo3::pyclass::CompareOp;
use pyo3::types::{PyFloat, PyInt, PyString, PyTuple};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

/// An irrational real algebraic number. It prints in the exact form that kpol reads, compares exactly with
/// other numbers (or raises `LimitError`), and converts with `float` and `sympy.sympify`.
#[pyclass(frozen, module = "kpol")]
pub(crate) struct Algebraic(Number);

#[pymethods]
impl Algebraic {
    fn __str__(&self) -> String {
        self.0.to_string()
    }

    fn __repr__(&self) -> String {
        format!("kpol.number('{}')", self.0)
    }

    fn __float__(&self) -> f64 {
        self.0.to_f64()
    }

    fn __hash__(&self) -> u64 {
        BuildHasherDefault::<DefaultHasher>::new().hash_one(&self.0)
    }

    fn __richcmp__(&self, other: &Bound<'_, PyAny>, operator: CompareOp) -> PyResult<Py<PyAny>> {
        let py = other.py();
        let order = match other.cast::<PyFloat>().map(|float| float.value()) {
            Ok(float) if float.is_infinite() => 0.0.partial_cmp(&float),
            _ if other.is_instance_of::<PyString>() => None,
            _ => match from_python(other) {
                Ok(other) => Some(py.detach(|| self.0.try_cmp(&other)).map_err(errors::of_search)?),
                Err(error) if error.is_instance_of::<errors::InputError>(py) => None,
                Err(error) => return Err(error),
            },
        };
        Ok(match order {
            Some(order) => {
                operator.matches(order).into_pyobject(py)?.to_owned().into_any().unbind()
            }
            None => py.NotImplemented(),
        })
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyAny>, (String,))> {
        Ok((py.import("kpol")?.getattr("number")?, (self.0.to_string(),)))
    }

    fn _sympy_<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        py.import("kpol._sympy")?.call_method1("read", (self.0.to_string(),))
    }
}

#[pyfunction]
pub(crate) fn number<'py>(value: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
    to_python(value.py(), from_python(value)?)
}

/// Long integers cross in base 16, which takes linear time and is free of Python's limit on digits.
fn integer(value: &Bound<'_, PyAny>) -> PyResult<Integer> {
    let digits: String = value.call_method1("__format__", ("x",))?.extract()?;
    Integer::from_str_radix(&digits, 16).map_err(errors::input)
}

pub(crate) fn of_float(value: f64) -> PyResult<Number> {
    Number::from_f64(value).ok_or_else(|| errors::input(format!("{value} is not a finite number")))
}

pub(crate) fn from_python(value: &Bound<'_, PyAny>) -> PyResult<Number> {
    if value.is_exact_instance_of::<PyInt>() {
        return value
            .extract::<i64>()
            .map(Number::from)
            .or_else(|_| integer(value).map(Number::from));
    } else if let Ok(float) = value.cast::<PyFloat>() {
        return of_float(float.value());
    } else if let Ok(own) = value.cast::<Algebraic>() {
        return Ok(own.get().0.clone());
    }
    let plain = value.py().import("kpol._values")?.call_method1("plain", (value,))?;
    if let Ok(text) = plain.extract::<String>() {
        return value
            .py()
            .detach(|| text.parse())
            .map_err(|error| errors::input(format!("`{text}`: {error}")));
    }
    let [above, below] = [0, 1].map(|part| integer(&plain.get_item(part)?));
    match (above?, below?) {
        (_, below) if below == 0 => Err(errors::input("a denominator is zero")),
        fraction => Ok(Rational::from(fraction).into()),
    }
}

pub(crate) fn whole<'py>(py: Python<'py>, value: &Integer) -> PyResult<Bound<'py, PyAny>> {
    py.get_type::<PyInt>().call1((value.to_string_radix(16), 16))
}

pub(crate) fn to_python(py: Python<'_>, value: Number) -> PyResult<Bound<'_, PyAny>> {
    if let Ok(short) = i64::try_from(&value) {
        return Ok(short.into_pyobject(py)?.into_any());
    }
    // A number that cannot be proved irrational is still exact as it stands.
    match value.try_to_rational().ok().flatten().map(Rational::into_numer_denom) {
        Some((above, below)) if below == 1 => whole(py, &above),
        Some((above, below)) => py
            .import("fractions")?
            .call_method1("Fraction", (whole(py, &above)?, whole(py, &below)?)),
        None => Ok(Bound::new(py, Algebraic(value))?.into_any()),
    }
}

pub(crate) fn tuple<'py>(
    py: Python<'py>,
    values: impl Iterator<Item = Number>,
) -> PyResult<Bound<'py, PyTuple>> {
    PyTuple::new(py, values.map(|value| to_python(py, value)).collect::<PyResult<Vec<_>>>()?)
}
