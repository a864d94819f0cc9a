//! Searches of a product of sets: systems, and points on curves.

use crate::attend::Settings;
use crate::sets::{Points, Set};
use crate::solutions::{Solutions, stream};
use crate::{errors, numbers};
use kpol::algebra::{ParseErrorKind, Polynomial};
use kpol::geometry::{Curve, Flats};
use kpol::{Answer, Condition, Equation, Options, Plan, Problem, Question, Shard, Sign, System};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;

/// A search that is planned, and not yet run.
#[pyclass(frozen, module = "kpol._native")]
pub(crate) struct Search {
    plan: Arc<Plan>,
    settings: Settings,
}

pub(crate) fn question(name: &str) -> Question {
    match name {
        "first" => Question::First,
        "count" => Question::Count,
        "signs" => Question::Signs,
        _ => Question::List,
    }
}

/// One equation with conditions if the texts are that, since more algorithms take it; else a system.
fn stated(texts: &[String], names: &[String], sets: Vec<kpol::Set>) -> PyResult<Problem> {
    let conditions: Result<Vec<_>, _> =
        texts[1..].iter().map(|text| Condition::parse(text, names)).collect();
    if let (Ok(equation), Ok(conditions)) = (Equation::parse(&texts[0], names), conditions) {
        let required = Problem::new(equation, sets)
            .and_then(|own| conditions.into_iter().try_fold(own, Problem::require));
        return required.map_err(errors::of_search);
    }
    // Each is read alone first, so that an error points into it.
    let parse =
        |text: &String| System::parse(text, names).map_err(|error| errors::in_text(text, &error));
    texts.iter().try_for_each(|text| parse(text).map(drop))?;
    Problem::system(parse(&texts.join(", "))?, sets).map_err(errors::of_search)
}

/// The variables of `tables` are the last of `names`.
#[derive(FromPyObject)]
pub(crate) struct Statement {
    relations: Vec<String>,
    names: Vec<String>,
    sets: Vec<Set>,
    tables: Vec<Points>,
    distinct: bool,
    primitive: bool,
    only: Option<Vec<usize>>,
    missing: Option<usize>,
}

impl Statement {
    fn problem(self) -> PyResult<Problem> {
        let (mut first, mut sets) =
            (self.sets.len(), Vec::from_iter(self.sets.into_iter().map(|set| set.0)));
        for Points(table) in &self.tables {
            for column in 0..table.dimension() {
                sets.push(
                    kpol::Set::checked(table.iter().map(|row| row[column].clone()))
                        .map_err(errors::of_search)?,
                );
            }
        }
        let mut problem = stated(&self.relations, &self.names, sets)?;
        for Points(table) in &self.tables {
            let variables = Vec::from_iter(first..first + table.dimension());
            problem = problem.rows(&variables, table.iter()).map_err(errors::of_search)?;
            first += table.dimension();
        }
        let problem = if self.distinct { problem.distinct() } else { problem };
        let problem = if self.primitive { problem.primitive() } else { problem };
        match (self.only, self.missing) {
            (Some(only), _) => problem.only(&only),
            (_, Some(missing)) => problem.missing(missing),
            _ => Ok(problem),
        }
        .map_err(errors::of_search)
    }
}

#[pyfunction]
pub(crate) fn system(
    py: Python<'_>,
    statement: Statement,
    asked: &str,
    shard: Option<(u64, u64)>,
    settings: Settings,
) -> PyResult<Search> {
    let question = question(asked);
    let shard = shard
        .map(|(index, count)| {
            Shard::new(index, count).ok_or_else(|| {
                errors::input(
                    "a shard is (index, count), with the index from 0 and below the count",
                )
            })
        })
        .transpose()?;
    let settings = if shard.is_some() { settings.for_shard() } else { settings };
    let plan = settings.attend(py, move |options| {
        let problem = statement.problem()?;
        let plan = match shard {
            Some(shard) => {
                Plan::new(&problem, question, options).and_then(|plan| plan.shard(shard))
            }
            None => Plan::fitted(&problem, question, options),
        };
        plan.map_err(errors::of_search)
    })?;
    Ok(Search { plan: plan.into(), settings })
}

/// Its parameter is the first name that a coordinate has.
fn curve(texts: &[String], Set(parameters): Set) -> PyResult<Curve> {
    let name = |text: &String| match Equation::parse(text, &[""; 0]).err()?.kind() {
        ParseErrorKind::UnknownVariable(name) => Some(name.clone()),
        _ => None,
    };
    let names = Vec::from_iter(texts.iter().find_map(name));
    if let Ok(polynomials) = texts.iter().map(|text| Polynomial::parse(text, &names)).collect() {
        return Curve::new(polynomials, parameters).map_err(errors::of_search);
    }
    let parse = |text: &String| {
        Equation::parse(text, &names).map_err(|error| errors::in_text(text, &error))
    };
    Curve::from_equations(&texts.iter().map(parse).collect::<PyResult<Vec<_>>>()?, parameters)
        .map_err(errors::of_search)
}

#[pyfunction]
pub(crate) fn flats(
    py: Python<'_>,
    curves: Vec<(Vec<String>, Set)>,
    asked: &str,
    settings: Settings,
) -> PyResult<Search> {
    let question = question(asked);
    let plan = settings.attend(py, move |options| {
        let curves =
            curves.into_iter().map(|(texts, set)| curve(&texts, set)).collect::<PyResult<_>>()?;
        Flats::new(curves)
            .and_then(|flats| flats.plan(question, options))
            .map_err(errors::of_search)
    })?;
    Ok(Search { plan: plan.into(), settings })
}

/// The counts of an answer, and a record for each phase of its sign tests.
fn summary<'py>(py: Python<'py>, answer: &Answer) -> PyResult<Bound<'py, PyDict>> {
    let summary = PyDict::new(py);
    summary.set_item("zeros", numbers::whole(py, answer.zeros())?)?;
    let signs = answer
        .signs()
        .map(|signs| numbers::tuple(py, Sign::ALL.iter().map(|&sign| (&signs[sign]).into())));
    summary.set_item("signs", signs.transpose()?)?;
    summary.set_item("algorithm", answer.algorithm().name())?;
    let phases = answer.sign_tests().iter().flat_map(|counts| &counts.phases).collect::<Vec<_>>();
    let phases =
        phases.iter().map(|phase| (&phase.name, phase.tests, phase.max_degree, phase.max_inputs));
    summary.set_item("phases", phases.collect::<Vec<_>>())?;
    Ok(summary)
}

#[pymethods]
impl Search {
    fn run<'py>(
        &self,
        py: Python<'py>,
        checkpoint: Option<PathBuf>,
    ) -> PyResult<Bound<'py, PyDict>> {
        let plan = self.plan.clone();
        let run = move |_: &Options| stream(&plan, checkpoint, |_| ControlFlow::Continue(()));
        summary(py, &self.settings.attend(py, run)?)
    }

    fn solutions(&self, checkpoint: Option<PathBuf>) -> Solutions {
        Solutions::new(self.plan.clone(), checkpoint, self.settings.clone())
    }

    fn explanation(&self) -> (&str, &str, &str, f64) {
        (
            self.plan.algorithm().name(),
            self.plan.description(),
            self.plan.reason(),
            self.plan.seconds(),
        )
    }

    fn sizes(&self) -> Vec<u128> {
        self.plan.problem().sets().iter().map(kpol::Set::len).collect()
    }
}
