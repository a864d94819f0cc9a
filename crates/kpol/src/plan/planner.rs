//! The one place that chooses an algorithm, and says why.
//!
//! Costs are rough nanoseconds on one core, fitted to the benchmarks. They steer the choice and the
//! size of the units, and never an answer.

mod direct;
mod joins;

use crate::algorithm::method::Method;
use crate::algorithm::primitive;
use crate::algorithm::survey::Survey;
use crate::counted::Spec;
use crate::plan::{self, Choice, Way};
use crate::{Algorithm, Error, Options, Partition, Problem, Question, Set};

/// The estimated length of a unit: long beside its overhead, short beside any run worth sharing.
const UNIT_COST: f64 = 1e6;
/// Past the first number, there are more units only to keep each within a second.
const MOST_UNITS: [f64; 2] = [65_536.0, 1_048_576.0];
/// A search this short is not worth the time to price the other algorithms.
const TRIVIAL: f64 = 1e6;
/// The cost of picking a primitive zero from a listing, and of setting up the search of a divisor.
const LISTED_ZERO: f64 = 60.0;
const DIVISOR: f64 = 100_000.0;

/// One way to do a task.
#[derive(Clone, Default)]
struct Estimate {
    /// As [`Method::choices`].
    choices: Vec<[u64; 2]>,
    description: String,
    cost: f64,
    /// The least cost of a unit that repays setting it up.
    unit: f64,
}

/// Why an algorithm cannot do a task.
type Refusal = String;

pub(crate) fn choose(
    problem: &Problem,
    question: Question,
    options: &Options,
) -> Result<Choice, Error> {
    if options.is_counted() {
        return counted(problem, question, options);
    }
    let refuse = |algorithm, reason: &str| Error::Refused { algorithm, reason: reason.to_owned() };
    let wanted = match (options.algorithm, options.partition) {
        (named, Partition::Adaptive) => named,
        (Algorithm::Auto | Algorithm::Partition, _) => Algorithm::Partition,
        (other, _) => return Err(refuse(other, "only `partition` takes a polynomial partition")),
    };
    let task = plan::task(problem, question, problem.confirm.is_none());
    let survey = Survey::new(&task, options);
    let most_divisors = match question {
        _ if !problem.statement.primitive || wanted == Algorithm::Brute => None,
        Question::Signs => Some(u64::MAX),
        Question::Count => Some((survey.zeros_in(problem) * LISTED_ZERO / DIVISOR) as u64),
        _ => None,
    };
    let divisors = most_divisors
        .filter(|&most| most > 0)
        .and_then(|most| primitive::divisors(&problem.sets, most));
    let estimate = |algorithm, rival: Option<f64>| -> Result<Estimate, Refusal> {
        let mut estimate = match algorithm {
            Algorithm::Brute => return Ok(direct::brute(problem, &survey)),
            _ if most_divisors == Some(u64::MAX) && divisors.is_none() => {
                return Err("the sets have too many common divisors to count the signs of primitive tuples; `brute` tests each tuple".to_owned());
            }
            _ if task.sets.is_empty() => {
                Estimate { description: "no variable matters".to_owned(), ..Estimate::default() }
            }
            Algorithm::Meet => joins::meet(&survey)?,
            Algorithm::Residue => joins::residue(&survey)?,
            Algorithm::Partition => direct::partition(&survey, rival)?,
            _ => direct::roots(&survey),
        };
        if let Some(divisors) = &divisors {
            estimate.cost = 1.5 * estimate.cost + DIVISOR * divisors.len() as f64;
            estimate.description +=
                &format!(", for the multiples of each of {} divisors", divisors.len());
        }
        Ok(estimate)
    };
    let (algorithm, best, reason) = match wanted {
        Algorithm::Auto => cheapest(estimate),
        _ => (
            wanted,
            estimate(wanted, None).map_err(|reason| refuse(wanted, &reason))?,
            "it was asked for".to_owned(),
        ),
    };
    let method = Method {
        algorithm,
        choices: best.choices,
        units: (best.cost / best.unit.max(UNIT_COST))
            .clamp(1.0, (best.cost * 1e-9).clamp(MOST_UNITS[0], MOST_UNITS[1]))
            as u64,
        memory: options.memory,
        seed: options.seed,
        partition: options.partition,
        by_divisors: divisors.is_some(),
    };
    Ok(Choice {
        way: Way::Plain(method),
        description: best.description,
        reason,
        seconds: best.cost * 1e-9,
    })
}

fn cheapest(
    estimate: impl Fn(Algorithm, Option<f64>) -> Result<Estimate, Refusal>,
) -> (Algorithm, Estimate, String) {
    use Algorithm::{Brute, Meet, Partition, Residue, Roots};
    let (mut best, mut verdicts) = (None::<(Algorithm, Estimate)>, Vec::new());
    for algorithm in [Roots, Brute, Meet, Residue, Partition] {
        if best.as_ref().is_some_and(|best| best.1.cost < TRIVIAL) {
            verdicts.push("too short to price the others".to_owned());
            break;
        }
        match estimate(algorithm, best.as_ref().map(|best| best.1.cost)) {
            Ok(found) => {
                verdicts.push(format!("{algorithm} {:.1e} s", found.cost * 1e-9));
                best = best.filter(|best| best.1.cost <= found.cost).or(Some((algorithm, found)));
            }
            Err(reason) => verdicts.push(format!("{algorithm} cannot ({reason})")),
        }
    }
    let (algorithm, best) = best.expect("brute never refuses");
    (algorithm, best, format!("the least estimate: {}", verdicts.join(", ")))
}

/// In the decision-tree model the choice may not look at the numbers.
fn counted(problem: &Problem, question: Question, options: &Options) -> Result<Choice, Error> {
    const TEST: f64 = 1e-7;
    let sizes = problem.sets.iter().map(Set::len).collect();
    let spec = Spec::new(problem.statement.clone(), sizes, None, question, options)?;
    let (n, k) = (spec.typical_size(), spec.sizes.len() as f64);
    let (tests, description) = match (spec.algorithm, spec.block_size) {
        (Algorithm::Brute, _) => (n.powf(k), "test every tuple".to_owned()),
        (Algorithm::Meet, _) => {
            (20.0 * n.powf((k / 2.0).ceil()), "sort and merge two halves".to_owned())
        }
        (Algorithm::Partition, _) => {
            (60.0 * n.powf(k - 2.0 + 4.0 / (k + 2.0)), "partition two halves".to_owned())
        }
        (Algorithm::DecisionTree, Some(g)) => {
            (100.0 * n.powf(k - 1.0), format!("locate points in cells of {g} values a side"))
        }
        _ => (10.0 * n.powf(k - 1.0), "search one set at each tuple of the others".to_owned()),
    };
    let reason = match options.algorithm {
        Algorithm::Auto => "it has the lowest exponent of those that apply and can be counted",
        _ => "it was asked for",
    };
    let description = format!("{description}, counting sign tests on one thread");
    Ok(Choice {
        way: Way::Counted(Box::new(spec)),
        description,
        reason: reason.to_owned(),
        seconds: tests * TEST,
    })
}
