//! The one place that chooses an algorithm, and says why.
//!
//! Each algorithm estimates itself, in rough nanoseconds on one core, as the constants here are.
//! That steers the choice and the size of the units, and never an answer. No clock is read, so
//! every shard makes the same plan.

use super::{Explanation, Way};
use crate::algorithm::contract::{Cutting, Estimate, Refusal};
use crate::algorithm::method::{self, Chosen, Method};
use crate::algorithm::primitive;
use crate::algorithm::survey::Survey;
use crate::algorithm::task::Task;
use crate::{Algorithm, Error, Options, Partition, Problem, Question};

/// The length of a unit: long beside its overhead, short beside any run worth sharing.
const UNIT_COST: f64 = 1e6;
/// There are more units than the first number only to keep each within a second.
const ENOUGH_UNITS: f64 = 65_536.0;
const MOST_UNITS: f64 = 1_048_576.0;
/// A search this short is not worth the time to price the other algorithms.
const TRIVIAL: f64 = 1e6;
/// Picking a primitive zero from a listing, and setting up the search of a divisor.
const LISTED_ZERO: f64 = 60.0;
const DIVISOR: f64 = 100_000.0;
/// The searches of all divisors beside the whole: the sum of 1 / d^2 over square-free d is 1.52.
const ALL_MULTIPLES: f64 = 1.5;

/// How the tuples that are not primitive are left out.
#[derive(Clone, Copy)]
enum Primitivity {
    /// One by one, if at all.
    Filtered,
    /// By a search for each of this many divisors.
    ByDivisors(usize),
    /// Signs are wanted, which no listing gives, and the divisors are too many.
    OnlyByBrute,
}

pub(super) fn choose(
    problem: &Problem,
    question: Question,
    options: &Options,
) -> Result<(Way, Explanation), Error> {
    let wanted = match (options.algorithm, options.partition) {
        (named, Partition::Adaptive) => named,
        (Algorithm::Auto | Algorithm::Partition, _) => Algorithm::Partition,
        (algorithm, _) => {
            let reason = "only `partition` takes a polynomial partition".to_owned();
            return Err(Error::Refused { algorithm, reason });
        }
    };
    let task = Task::of(problem, question, problem.confirm.is_none());
    let survey = Survey::new(problem, &task, options);
    let primitivity = match wanted {
        Algorithm::Brute => Primitivity::Filtered,
        _ => primitivity(problem, question, &survey),
    };
    let estimate = |algorithm, rival| estimate(algorithm, &survey, primitivity, rival);
    let (best, reason) = match wanted {
        Algorithm::Auto => cheapest(estimate),
        algorithm => {
            let refused = |reason| Error::Refused { algorithm, reason };
            (estimate(algorithm, None).map_err(refused)?, "it was asked for".to_owned())
        }
    };
    let (algorithm, seconds) = (best.choices.algorithm(), best.cost * 1e-9);
    let units = best.cost / best.unit_cost.max(UNIT_COST);
    let cutting = Cutting {
        revision: method::latest_revision(algorithm).expect("a candidate has a cut"),
        units: units.clamp(1.0, seconds.clamp(ENOUGH_UNITS, MOST_UNITS)) as u64,
        memory: options.memory,
        seed: options.seed,
    };
    let by_divisors =
        matches!(primitivity, Primitivity::ByDivisors(_)) && algorithm != Algorithm::Brute;
    let method = Method { chosen: best.choices, cutting, by_divisors };
    Ok((Way::Fast(method), Explanation { description: best.description, reason, seconds }))
}

fn primitivity(problem: &Problem, question: Question, survey: &Survey<'_>) -> Primitivity {
    let (most, otherwise) = match question {
        _ if !problem.statement.primitive => return Primitivity::Filtered,
        Question::Signs => (u64::MAX, Primitivity::OnlyByBrute),
        Question::Count => ((survey.zeros() * LISTED_ZERO / DIVISOR) as u64, Primitivity::Filtered),
        _ => return Primitivity::Filtered,
    };
    let divisors = if most > 0 { primitive::divisors(&problem.sets, most) } else { None };
    divisors.map_or(otherwise, |divisors| Primitivity::ByDivisors(divisors.len()))
}

fn estimate(
    algorithm: Algorithm,
    survey: &Survey<'_>,
    primitivity: Primitivity,
    rival: Option<f64>,
) -> Result<Estimate<Chosen>, Refusal> {
    let own = || Chosen::estimate(algorithm, survey, rival);
    match primitivity {
        _ if algorithm == Algorithm::Brute => own(),
        Primitivity::Filtered => own(),
        Primitivity::ByDivisors(count) => own().map(|own| Estimate {
            cost: ALL_MULTIPLES * own.cost + DIVISOR * count as f64,
            description: format!("{}, for the multiples of each of {count} divisors", own.description),
            ..own
        }),
        Primitivity::OnlyByBrute => Err("the sets have too many common divisors to count the signs of primitive tuples; `brute` tests each tuple".to_owned()),
    }
}

/// The least estimate, with all of them in words.
fn cheapest(
    estimate: impl Fn(Algorithm, Option<f64>) -> Result<Estimate<Chosen>, Refusal>,
) -> (Estimate<Chosen>, String) {
    let (mut best, mut verdicts) = (None::<Estimate<Chosen>>, Vec::new());
    for algorithm in method::candidates() {
        let least = best.as_ref().map(|best| best.cost);
        if least.is_some_and(|least| least < TRIVIAL) {
            verdicts.push("too short to price the others".to_owned());
            break;
        }
        match estimate(algorithm, least) {
            Ok(found) => {
                verdicts.push(format!("{algorithm} {:.1e} s", found.cost * 1e-9));
                best = best.filter(|best| best.cost <= found.cost).or(Some(found));
            }
            Err(reason) => verdicts.push(format!("{algorithm} cannot ({reason})")),
        }
    }
    (best.expect("brute never refuses"), format!("the least estimate: {}", verdicts.join(", ")))
}
