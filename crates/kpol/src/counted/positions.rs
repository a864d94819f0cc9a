//! The two counted runs that need no plan. Their solutions are positions, not numbers.

use super::{Given, Sink, Spec, transcript};

use crate::problem::error::limited;
use crate::run::answer::{Record, Tally};
use crate::{Answer, Equation, Error, Options, Question};
use kpol_decision::{Oracle, Transcript};
use kpol_incidence::internal::tabulated;
use kpol_incidence::{Block, PointSet};
use kpol_support::report;
use std::cell::RefCell;

/// A counted run, repeated without its numbers.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Replay {
    /// The variables of each set.
    pub variables: Vec<Vec<String>>,
    /// Its solutions are positions from 1: in increasing order of value for a set of numbers, and
    /// rows for a set of points.
    pub answer: Answer,
}

/// Runs the algorithm of a transcript on inputs that have no numbers. Of `options`, only
/// [`Options::memory`] and [`Options::monitor`] matter.
///
/// # Errors
/// If the transcript does not describe a run, names a revision of its algorithm that is unknown, or
/// does not answer exactly that run's questions; or if the run is cancelled.
pub fn replay(transcript: &Transcript, options: &Options) -> Result<Replay, Error> {
    let (spec, oracle) = (transcript::read(transcript)?, Oracle::replaying(transcript));
    let answer = collect(&spec, options, None, |sink| {
        spec.run_with(&oracle, |name, _, _| oracle.blind_input(name), sink)
    })?;
    let names = spec.statement.equation.variables();
    let variables =
        (0..spec.input_sizes().len()).map(|set| names[spec.own_variables(set)].to_vec()).collect();
    Ok(Replay { variables, answer })
}

/// Answers a question about the pairs of two point sets in the decision-tree model, as
/// [`Incidences`](crate::incidence::Incidences) does without counting. A solution is the numbers of
/// a point and a surface, from 1.
///
/// # Errors
/// If the equation has not one variable for each coordinate, or as [`solve`](crate::solve).
pub fn count_incidence_tests(
    equation: &Equation,
    sets: [&PointSet; 2],
    question: Question,
    options: &Options,
) -> Result<Answer, Error> {
    count_pairs(equation, sets, question, options, None)
}

/// [`count_incidence_tests`], which also hands on the signs that it finds, in disjoint blocks. They cover
/// all pairs, unless the question is [`Question::First`]. That costs no test.
///
/// # Errors
/// As [`count_incidence_tests`].
pub fn count_incidence_tests_with(
    equation: &Equation,
    sets: [&PointSet; 2],
    question: Question,
    options: &Options,
    visit: impl FnMut(Block<'_>),
) -> Result<Answer, Error> {
    let visit = RefCell::new(visit);
    count_pairs(equation, sets, question, options, Some(&|block| visit.borrow_mut()(block)))
}

fn count_pairs(
    equation: &Equation,
    [points, surfaces]: [&PointSet; 2],
    question: Question,
    options: &Options,
    blocks: Option<&dyn Fn(Block<'_>)>,
) -> Result<Answer, Error> {
    let (expected, first) = (equation.variables().len(), points.dimension());
    let found = first + surfaces.dimension();
    if expected != found {
        return Err(kpol_algebra::Error::Arity { expected, found }.into());
    }
    let title = Some(equation.to_string());
    let (equation, [points, surfaces]) = tabulated(equation, [points.clone(), surfaces.clone()])?;
    let added = [points.dimension() - first, surfaces.dimension() - (found - first)];
    let first = points.dimension();
    let sizes = vec![points.len() as u128, surfaces.len() as u128];
    let given = Given { split: Some(first), added, title, ..Given::new(equation.into(), sizes) };
    let spec = Spec::new(given, question, options)?;
    let coordinate = |v: usize, at: usize| match v.checked_sub(first) {
        None => points.at(at as u32)[v].clone(),
        Some(v) => surfaces.at(at as u32)[v].clone(),
    };
    collect(&spec, options, blocks, |sink| spec.run(options.transcript, coordinate, sink))
}

/// The answer of `run`, which is a single step of progress.
fn collect(
    spec: &Spec,
    options: &Options,
    blocks: Option<&dyn Fn(Block<'_>)>,
    run: impl FnOnce(&Sink<'_>) -> Result<(Tally, Record), Error>,
) -> Result<Answer, Error> {
    if let Some(monitor) = &options.monitor {
        report::begin(monitor, 0, 1);
    }
    let blank = Answer::blank(spec.question, spec.algorithm, &spec.index_sets());
    let answer = blank.collect(options.memory, &options.monitor, |observer| {
        let mut sink = Sink::new(observer, &spec.index_sets(), None);
        sink.blocks = blocks;
        limited(|| run(&sink)).map(|(tally, record)| (tally, Some(record)))
    });
    // Before any other error: a replay that stops early does not fit its transcript.
    if options.is_cancelled() {
        return Err(Error::Cancelled);
    }
    if let (Some(monitor), Ok(_)) = (&options.monitor, &answer) {
        report::advance(monitor, 1);
    }
    answer
}
