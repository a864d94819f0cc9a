//! Degeneracies of a point set.

use crate::attend::Settings;
use crate::sets::Points;
use crate::{errors, numbers, search};
use kpol::geometry::{self, Degeneracies, NearDegeneracies, Report, Test};
use kpol::incidence::PointSet;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

enum Found {
    Exact(Degeneracies),
    Near(NearDegeneracies),
}

/// What a test found. Its parts become Python objects only when they are asked for.
#[pyclass(frozen, module = "kpol._native")]
pub(crate) struct Groups {
    points: PointSet,
    found: Found,
}

fn named(test: &str) -> PyResult<Test> {
    test.parse::<Test>().map_err(errors::of_search)
}

#[pyfunction]
pub(crate) fn degeneracies(
    py: Python<'_>,
    points: Points,
    test: &str,
    at_least: Option<usize>,
    asked: &str,
    settings: Settings,
) -> PyResult<Groups> {
    let (Points(points), test) = (points, named(test)?);
    let report = Report::of(search::question(asked)?, test, at_least);
    settings.attend(py, move |options| {
        let found =
            geometry::degeneracies(&points, test, report, options).map_err(errors::of_search)?;
        Ok(Groups { points, found: Found::Exact(found) })
    })
}

#[pyfunction]
pub(crate) fn near_degeneracies(
    points: Points,
    test: &str,
    within: &Bound<'_, PyAny>,
    asked: &str,
    settings: Settings,
) -> PyResult<Groups> {
    let (Points(points), test, question) = (points, named(test)?, search::question(asked)?);
    let distance = numbers::from_python(within)?;
    settings.attend(within.py(), move |options| {
        let found = geometry::near_degeneracies(&points, test, &distance, question, options)
            .map_err(errors::of_search)?;
        Ok(Groups { points, found: Found::Near(found) })
    })
}

#[pymethods]
impl Groups {
    fn zeros<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        numbers::whole(
            py,
            match &self.found {
                Found::Exact(found) => found.tuples(),
                Found::Near(found) => found.tuples(),
            },
        )
    }

    fn __len__(&self) -> usize {
        match &self.found {
            Found::Exact(found) => found.groups().len(),
            Found::Near(found) => found.nearest().len(),
        }
    }

    fn groups<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyTuple>>> {
        match &self.found {
            Found::Exact(found) => {
                found.groups().map(|group| PyTuple::new(py, group.points())).collect()
            }
            Found::Near(found) => found.nearest().map(|(rows, _)| PyTuple::new(py, rows)).collect(),
        }
    }

    fn repeated(&self) -> Vec<Vec<usize>> {
        match &self.found {
            Found::Exact(found) => found.repeats().to_vec(),
            Found::Near(found) => found.repeats().to_vec(),
        }
    }

    fn loci<'py>(&self, py: Python<'py>) -> PyResult<Vec<(String, Vec<Bound<'py, PyTuple>>)>> {
        let Found::Exact(found) = &self.found else { return Ok(Vec::new()) };
        let locus = |group: geometry::Group<'_>| {
            py.check_signals()?;
            let (shape, forms) =
                py.detach(|| group.try_coefficients()).map_err(errors::of_search)?;
            let forms = forms.into_iter().map(|form| numbers::tuple(py, form.into_iter()));
            Ok((shape.to_string(), forms.collect::<PyResult<_>>()?))
        };
        found.groups().map(locus).collect()
    }

    fn distances<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let Found::Near(found) = &self.found else { return Ok(Vec::new()) };
        found.nearest().map(|(_, distance)| numbers::to_python(py, distance.clone())).collect()
    }

    /// `None` unless the points are in the plane.
    fn picture(&self, py: Python<'_>, title: &str) -> Option<String> {
        (self.points.dimension() == 2).then(|| {
            py.detach(|| match &self.found {
                Found::Exact(found) => kpol_cli::draw_degeneracies(&self.points, found, title),
                Found::Near(found) => kpol_cli::draw_near_degeneracies(&self.points, found, title),
            })
        })
    }
}
