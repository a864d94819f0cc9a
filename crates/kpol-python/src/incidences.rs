//! The signs between two sets of points.

use crate::attend::Settings;
use crate::sets::Points;
use crate::{errors, numbers, search};
use kpol::incidence::{Encoding, Incidences, PointSet, Side};
use kpol::{Equation, Options, Question, Sign, SignCounts};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::fs::File;
use std::path::{Path, PathBuf};

enum Found {
    Pairs(Vec<[usize; 2]>),
    Signs(SignCounts),
    Rows(Vec<[u64; 3]>),
}

fn find(incidences: &Incidences, question: Question, side: Option<Side>) -> PyResult<Found> {
    Ok(match (side, question) {
        (Some(side), _) => Found::Rows(incidences.count_per_row(side).value),
        (_, Question::List) => Found::Pairs(incidences.list().map_err(errors::of_search)?.value),
        (_, Question::First) => Found::Pairs(Vec::from_iter(incidences.first().value)),
        _ => Found::Signs(incidences.count_signs().value),
    })
}

fn problem(
    equation: &Equation,
    [points, surfaces]: [PointSet; 2],
    options: &Options,
) -> Result<Incidences, kpol::Error> {
    kpol::memory::check_incidences([&points, &surfaces])?;
    Ok(Incidences::new(equation, points, surfaces, &options.for_incidences()?)?)
}

fn at(path: &Path, error: impl std::fmt::Display) -> PyErr {
    errors::storage(format!("{}: {error}", path.display()))
}

#[pyfunction]
#[expect(clippy::too_many_arguments, reason = "one for each keyword")]
pub(crate) fn incidences<'py>(
    py: Python<'py>,
    text: &str,
    names: Vec<String>,
    sets: [Points; 2],
    asked: &str,
    per_row: Option<usize>,
    encode: Option<PathBuf>,
    settings: Settings,
) -> PyResult<Bound<'py, PyDict>> {
    let equation = Equation::parse(text, &names).map_err(|error| errors::in_text(text, &error))?;
    errors::warn(py, equation.notices())?;
    let (sets, question, monitor) =
        (sets.map(|set| set.0), search::question(asked)?, settings.monitor().clone());
    let side = per_row.map(|side| if side == 0 { Side::Points } else { Side::Surfaces });
    let found = settings.attend(py, move |options| {
        let ask = |incidences: &Incidences| {
            if let Some(path) = &encode {
                File::create(path)
                    .and_then(|file| incidences.encode_to(file))
                    .map_err(|error| at(path, error))?;
            }
            find(incidences, question, side)
        };
        problem(&equation, sets, options)
            .map_err(errors::of_search)?
            .monitored(&monitor, ask)
            .map_err(errors::of_search)?
    })?;
    let summary = PyDict::new(py);
    match found {
        Found::Pairs(pairs) => {
            summary.set_item("pairs", Vec::from_iter(pairs.into_iter().map(<(_, _)>::from)))?
        }
        Found::Rows(rows) => summary.set_item("per_row", rows)?,
        Found::Signs(signs) => summary.set_item(
            "signs",
            numbers::tuple(py, Sign::ALL.iter().map(|&sign| (&signs[sign]).into()))?,
        )?,
    }
    Ok(summary)
}

#[pyfunction]
pub(crate) fn lookup(
    py: Python<'_>,
    path: PathBuf,
    point: usize,
    surface: usize,
) -> PyResult<Option<i8>> {
    let file = File::open(&path).map_err(|error| at(&path, error))?;
    let sign =
        py.detach(|| Encoding::look_up(file, point, surface)).map_err(|error| at(&path, error))?;
    Ok(sign.map(|sign| sign as i8))
}
