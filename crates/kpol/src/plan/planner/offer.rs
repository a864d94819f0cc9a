//! One way in which an algorithm would take a problem.

use crate::algorithm::contract::{Cutting, Estimate, Refusal};
use crate::algorithm::method::{self, Chosen, Method};
use crate::algorithm::primitive;
use crate::algorithm::survey::Survey;
use crate::{Algorithm, Question};

/// Nanoseconds for picking a primitive zero from a listing, and for setting up the search of a divisor.
const LISTED_ZERO: f64 = 60.0;
const DIVISOR: f64 = 100_000.0;
/// Testing a zero against the rest of a system, in fractions.
const CONFIRMED_ZERO: f64 = 1_500.0;
/// Proving a zero among irrational numbers.
const IRRATIONAL_ZERO: f64 = 50_000.0;
/// The searches of all divisors beside the whole: the sum of 1 / d^2 over square-free d is 1.52.
const ALL_MULTIPLES: f64 = 1.5;
/// Stands for any cost that doubles cannot hold.
const ENDLESS: f64 = 1e300;

/// The seconds of a unit: long beside its overhead, short beside any run worth sharing.
const UNIT: f64 = 1e-3;
/// There are more units than the first number only to keep each within a second.
const ENOUGH_UNITS: f64 = 65_536.0;
const MOST_UNITS: f64 = 1_048_576.0;

/// A method, with the figures of its [`Estimate`] in seconds.
#[derive(Clone, Debug)]
pub(crate) struct Offer {
    pub(super) method: Method,
    pub(super) description: String,
    pub(crate) seconds: f64,
    pub(super) setup: f64,
    pub(super) least_unit: f64,
    pub(super) cut_of_unit: f64,
    pub(super) may_improve: bool,
    pub(super) solutions: Option<f64>,
}

impl Offer {
    /// Those of one algorithm, the best first. `rival` is in seconds.
    pub(super) fn all(
        algorithm: Algorithm,
        survey: &Survey<'_>,
        rival: Option<f64>,
    ) -> Result<Vec<Offer>, Refusal> {
        let divisors = if method::takes_systems(algorithm) { None } else { divisors(survey)? };
        let estimates = Chosen::estimates(algorithm, survey, rival.map(|seconds| seconds * 1e9))?;
        Ok(estimates.into_iter().map(|estimate| Offer::new(estimate, survey, divisors)).collect())
    }

    fn new(estimate: Estimate<Chosen>, survey: &Survey<'_>, divisors: Option<usize>) -> Offer {
        let Estimate { choices: chosen, mut description, mut cost, .. } = estimate;
        if let Some(count) = divisors {
            cost = ALL_MULTIPLES * cost + DIVISOR * count as f64;
            description += &format!(", for the multiples of each of {count} divisors");
        }
        if survey.problem.confirm.is_some() && !method::takes_systems(chosen.algorithm()) {
            cost += if survey.problem.is_rational() {
                CONFIRMED_ZERO * survey.zeros()
            } else {
                // No sample finds these zeros. An equation between like halves has this many.
                IRRATIONAL_ZERO * survey.problem.volume().sqrt()
            };
        }
        // Past the range of doubles, a formula may give infinity times zero.
        let seconds = |cost: f64| 1e-9 * if cost.is_nan() { ENDLESS } else { cost.min(ENDLESS) };
        let cutting = Cutting {
            revision: method::latest_revision(chosen.algorithm()).expect("a candidate has a cut"),
            units: 1,
            memory: survey.options.memory,
            seed: survey.options.seed,
        };
        let mut offer = Offer {
            method: Method {
                chosen,
                cutting,
                by_divisors: divisors.is_some(),
                is_unpacked: false,
                within: None,
            },
            description,
            seconds: seconds(cost),
            setup: seconds(estimate.setup).min(seconds(cost)),
            least_unit: seconds(estimate.unit_cost),
            cut_of_unit: seconds(estimate.cut_cost),
            may_improve: estimate.may_improve,
            solutions: estimate.solutions,
        };
        offer.cut_for(offer.seconds);
        offer
    }

    /// Of a method that was read from a file. Its units are all that tells of its length.
    pub(crate) fn stored(method: Method) -> Offer {
        Offer {
            seconds: UNIT * method.cutting.units as f64,
            method,
            description: String::new(),
            setup: 0.0,
            least_unit: UNIT,
            cut_of_unit: 0.0,
            may_improve: false,
            solutions: None,
        }
    }

    pub(super) fn algorithm(&self) -> Algorithm {
        self.method.chosen.algorithm()
    }

    /// Sets the number of units, for a search of so many seconds.
    pub(super) fn cut_for(&mut self, seconds: f64) {
        let units =
            (seconds / self.least_unit.max(UNIT)).min(seconds.clamp(ENOUGH_UNITS, MOST_UNITS));
        self.method.cutting.units = (units as u64).max(1);
    }
}

/// How many searches count the primitive tuples, unless those are picked one by one.
fn divisors(survey: &Survey<'_>) -> Result<Option<usize>, Refusal> {
    let count =
        |most| primitive::divisors(&survey.problem.sets, most).map(|divisors| divisors.len());
    match survey.question {
        _ if !survey.problem.statement.primitive => Ok(None),
        // No listing gives signs.
        Question::Signs => count(u64::MAX).map(Some).ok_or_else(|| {
            "the sets have too many common divisors to count the signs of primitive tuples; `brute` tests each tuple".to_owned()
        }),
        Question::Count => Ok(Some((survey.zeros() * LISTED_ZERO / DIVISOR) as u64).filter(|&most| most > 0).and_then(count)),
        _ => Ok(None),
    }
}
