//! The plan of a counted run. In the decision-tree model the choice may not look at the numbers.

use super::explanation::{Explanation, Times};
use super::{Plan, Way};
use crate::counted::{Given, Spec};
use crate::problem::single::Freedom;
use crate::problem::{Origins, Repeats};
use crate::{Algorithm, Error, Options, Problem, Question, Set};
use std::borrow::Cow;

/// The seconds that the oracle takes for one test.
const TEST: f64 = 1e-7;

/// The problem that a counted run is given.
pub(super) fn single<'a>(
    problem: &'a Problem,
    options: &Options,
) -> Result<Cow<'a, Problem>, Error> {
    let reason =
        "sign tests are counted for polynomials on a product of sets, and over whole tuples";
    let refused = |_| Error::Refused { algorithm: options.algorithm, reason: reason.to_owned() };
    problem.as_one_equation(Freedom::Conditions).map_err(refused)
}

pub(super) fn choose(
    problem: &Problem,
    question: Question,
    options: &Options,
) -> Result<Plan, Error> {
    let single = single(problem, options)?;
    let origins = single.origins.as_deref();
    let coefficients = &single.sets[origins.map_or(single.sets.len(), Origins::variables)..];
    let first = origins.and(problem.statement.equations().next());
    let given = Given {
        constants: coefficients.iter().map(|set| set.at(0)).collect(),
        repeats: origins.map_or(Repeats::Impossible, |origins| origins.repeats),
        title: first.map(|equation| equation.reading(problem.names())),
        ..Given::new(
            single.statement.one_equation().expect("it was made one"),
            single.sets.iter().map(Set::len).collect(),
        )
    };
    let spec = Spec::new(given, question, options)?;
    let description = match (spec.algorithm, spec.block_size) {
        (Algorithm::Brute, _) => "test every tuple".to_owned(),
        (Algorithm::Meet, _) => "sort and merge two halves".to_owned(),
        (Algorithm::Partition, _) => "partition two halves".to_owned(),
        (Algorithm::DecisionTree, Some(g)) => {
            format!("locate points in cells of {g} values a side")
        }
        _ => "walk along the curve in two sets at each tuple of the others".to_owned(),
    };
    let reason = match options.algorithm {
        Algorithm::Auto => "it promises the fewest tests of those that apply and can be counted",
        _ => "it was asked for",
    };
    let explanation = Explanation {
        description: format!("{description}, counting sign tests on one thread"),
        reason: reason.to_owned(),
        times: Times { setup: spec.tests() * TEST, ..Times::default() },
        ..Explanation::default()
    };
    Ok(Plan {
        explanation,
        ..Plan::given(problem.clone(), question, options, Way::Counted(Box::new(spec)))
    })
}
