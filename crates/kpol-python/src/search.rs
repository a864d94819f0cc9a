//! Searches of a product of sets: systems, and points on curves.

use crate::attend::Settings;
use crate::sets::{Points, Set};
use crate::solutions::{Solutions, stream};
use crate::{errors, numbers};

use kpol::geometry::{Curve, Flats};
use kpol::store::shared_plan;
use kpol::{Answer, Options, Plan, Problem, Question, Shard, Sign, System};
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
    /// How its text was read, where that may surprise its writer.
    #[pyo3(get)]
    notices: Vec<String>,
}

pub(crate) fn question(name: &str) -> PyResult<Question> {
    match name {
        "list" => Ok(Question::List),
        "first" => Ok(Question::First),
        "count" => Ok(Question::Count),
        "signs" => Ok(Question::Signs),
        _ => Err(errors::input(format!("there is no question `{name}`"))),
    }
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
    /// Each text is read alone, so that an error points into it.
    fn system(&self) -> PyResult<System> {
        let parse = |text: &String| {
            System::parse(text, &self.names).map_err(|error| errors::in_text(text, &error))
        };
        let (first, rest) =
            self.relations.split_first().ok_or_else(|| errors::input("there is no relation"))?;
        rest.iter().try_fold(parse(first)?, |system, text| {
            system.and(parse(text)?).map_err(errors::of_search)
        })
    }

    fn problem(self, system: System) -> PyResult<Problem> {
        let sets = self.sets.into_iter().map(|Set(source)| source);
        let tables = self.tables.into_iter().map(|Points(rows)| rows.into());
        let problem = Problem::over(system, sets.chain(tables)).map_err(errors::of_search)?;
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
    shared: Option<PathBuf>,
    is_explained: bool,
    settings: Settings,
) -> PyResult<Search> {
    let question = question(asked)?;
    let shard = shard
        .map(|(index, count)| {
            Shard::new(index, count).ok_or_else(|| {
                errors::input(
                    "a shard is (index, count), with the index from 0 and below the count",
                )
            })
        })
        .transpose()?;
    let settings =
        if shard.is_some() || shared.is_some() { settings.for_shard() } else { settings };
    let (plan, notices) = settings.attend(py, move |options| {
        let system = statement.system()?;
        let notices = system.notices().to_vec();
        let problem = statement.problem(system)?;
        let mut plan = match (shared, shard) {
            (Some(path), _) => {
                shared_plan(path, &problem, question, options).map_err(errors::of_store)?
            }
            (None, Some(_)) => {
                Plan::estimated(&problem, question, options).map_err(errors::of_search)?
            }
            (None, None) => Plan::fitted(&problem, question, options).map_err(errors::of_search)?,
        };
        if let Some(shard) = shard {
            plan = plan.shard(shard).map_err(errors::of_search)?;
        }
        if is_explained {
            plan.time().map_err(errors::of_search)?;
        }
        Ok((plan, notices))
    })?;
    Ok(Search { plan: plan.into(), settings, notices })
}

#[pyfunction]
pub(crate) fn flats(
    py: Python<'_>,
    curves: Vec<(Vec<String>, Set)>,
    asked: &str,
    settings: Settings,
) -> PyResult<Search> {
    let question = question(asked)?;
    let plan = settings.attend(py, move |options| {
        let curve = |(texts, set): &(Vec<String>, Set)| {
            Curve::parse(texts, set.listed()?.clone()).map_err(errors::of_search)
        };
        let curves = curves.iter().map(curve).collect::<PyResult<_>>()?;
        Flats::new(curves)
            .and_then(|flats| flats.plan(question, options))
            .map_err(errors::of_search)
    })?;
    Ok(Search { plan: plan.into(), settings, notices: Vec::new() })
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

    fn candidates(&self) -> Vec<(&str, Option<f64>, bool, &str)> {
        let candidates = self.plan.candidates().iter();
        candidates
            .map(|own| (own.algorithm.name(), own.seconds, own.is_timed, own.words.as_str()))
            .collect()
    }

    fn reading(&self) -> String {
        self.plan.problem().reading()
    }

    fn sizes(&self) -> Vec<u128> {
        self.plan.problem().sets().iter().map(kpol::Set::len).collect()
    }
}
