//! What one algorithm would take for a problem.

use crate::algorithm::contract::{Estimate, Refusal};
use crate::algorithm::method::{self, Chosen};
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

pub(super) struct Offer {
    pub(super) estimate: Estimate<Chosen>,
    /// Whether primitive tuples are counted by their divisors, and not picked from a listing.
    pub(super) by_divisors: bool,
    /// As [`Method::is_unpacked`](method::Method::is_unpacked).
    pub(super) is_unpacked: bool,
    /// The cost by running some of its units.
    pub(super) measured: Option<f64>,
}

impl Offer {
    pub(super) fn new(
        algorithm: Algorithm,
        survey: &Survey<'_>,
        rival: Option<f64>,
    ) -> Result<Offer, Refusal> {
        let divisors = if method::takes_systems(algorithm) { None } else { divisors(survey)? };
        let mut estimate = Chosen::estimate(algorithm, survey, rival)?;
        if let Some(count) = divisors {
            estimate.cost = ALL_MULTIPLES * estimate.cost + DIVISOR * count as f64;
            estimate.description += &format!(", for the multiples of each of {count} divisors");
            estimate.steps = None;
        }
        if survey.problem.confirm.is_some() && !method::takes_systems(algorithm) {
            estimate.cost += if survey.problem.is_rational() {
                CONFIRMED_ZERO * survey.zeros()
            } else {
                // No sample finds these zeros. An equation between like halves has this many.
                IRRATIONAL_ZERO * survey.problem.volume().sqrt()
            };
            estimate.steps = None;
        }
        // Past the range of doubles, a formula may give infinity times zero.
        estimate.cost = if estimate.cost.is_nan() { ENDLESS } else { estimate.cost.min(ENDLESS) };
        Ok(Offer { estimate, by_divisors: divisors.is_some(), is_unpacked: false, measured: None })
    }

    pub(super) fn algorithm(&self) -> Algorithm {
        self.estimate.choices.algorithm()
    }

    /// Until the question is answered. The first of many zeros comes soon after the setup.
    pub(super) fn time(&self, typed: &Survey<'_>) -> f64 {
        let cost = self.measured.unwrap_or(self.estimate.cost);
        let zeros = typed.solutions.get().filter(|_| typed.question == Question::First);
        let setup = self.estimate.setup.min(cost);
        zeros.map_or(cost, |zeros| setup + (cost - setup) / (1.0 + zeros))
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
