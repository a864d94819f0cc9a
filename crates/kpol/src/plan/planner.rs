//! The one place that chooses an algorithm, and says why.
//!
//! Each algorithm estimates itself, in rough nanoseconds on one core, as the constants here are.
//! `narrow` does so by random descents, and the others by a formula, which [`probe`] holds against a
//! few of their units if the search is long. That steers the choice and the size of the units, and
//! never an answer. No clock is read, so every shard makes the same plan.

mod fit;
mod offer;
mod probe;

use super::{Explanation, Way};
use crate::algorithm::contract::{Cutting, Refusal};
use crate::algorithm::method::{self, Method};
use crate::algorithm::model::Model;
use crate::algorithm::survey::Survey;
use crate::algorithm::task::Task;
use crate::problem::single::Freedom;
use crate::{Algorithm, Error, Options, Partition, Problem, Question};
use offer::Offer;
use std::ops::Range;

/// The length of a unit: long beside its overhead, short beside any run worth sharing.
const UNIT_COST: f64 = 1e6;
/// There are more units than the first number only to keep each within a second.
const ENOUGH_UNITS: f64 = 65_536.0;
const MOST_UNITS: f64 = 1_048_576.0;
/// A search this short is not worth the time to price the other algorithms.
const TRIVIAL: f64 = 1e6;
/// One equation goes to the paper's algorithms unless another saves this much, so that a short search
/// is planned as every release has planned it, and its shards merge with theirs.
const LEAST_SAVING: f64 = 2e7;
/// The rivals against which `narrow` first looks at one equation on small sets, and at anything else.
const GLANCES: [f64; 2] = [1e7, 1e8];
/// Expanding one value of a set, and the bytes that expanding may take whatever the limit.
const EXPANDED_VALUE: f64 = 100.0;
const LEAST_EXPANSION: u64 = 1 << 25;
/// A polynomial with more terms is dense work, for the paper's algorithms alone.
const DENSE: usize = 2_000;
/// A box is cut down to where its zeros can lie if that leaves less than this share of it.
const WORTH_NARROWING: f64 = 1.0 / 16.0;

/// A part of the box: a range of positions in each set.
type Part = Vec<Range<u128>>;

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
    let typed = Survey::new(problem, question, &task, options);
    let (best, within, reason) = match wanted {
        Algorithm::Auto => cheapest(&typed)?,
        algorithm => (named(algorithm, &typed)?, None, "it was asked for".to_owned()),
    };
    let (algorithm, seconds) = (best.algorithm(), best.time(&typed) * 1e-9);
    let Offer { estimate, by_divisors, is_unpacked, measured } = best;
    // Stored shards rest on the formula, so a measurement sizes the units only if it is far above.
    let cost =
        measured.filter(|&measured| measured > 10.0 * estimate.cost).unwrap_or(estimate.cost);
    let units = (cost / estimate.unit_cost.max(UNIT_COST))
        .min((cost * 1e-9).clamp(ENOUGH_UNITS, MOST_UNITS));
    let cutting = Cutting {
        revision: method::latest_revision(algorithm).expect("a candidate has a cut"),
        units: (units as u64).max(1),
        memory: options.memory,
        seed: options.seed,
    };
    let description = estimate.description
        + if within.is_some() { ", in the part of the box that can hold a zero" } else { "" };
    let method = Method { chosen: estimate.choices, cutting, by_divisors, is_unpacked, within };
    Ok((Way::Fast(method), Explanation { description, reason, seconds }))
}

/// The offer of one algorithm. If it refuses some equations packed into one, it may still take the first.
fn named(algorithm: Algorithm, typed: &Survey<'_>) -> Result<Offer, Error> {
    let offer = |freedom| {
        with_survey(typed, method::takes_systems(algorithm), freedom, None, |survey| {
            Ok(probe::measured(Offer::new(algorithm, survey, None)?, survey, f64::INFINITY))
        })?
    };
    let freedom = typed.question.into();
    let offer = offer(freedom).or_else(|reason| {
        let has_choice = freedom == Freedom::Zeros && typed.problem.is_packable();
        match has_choice.then(|| offer(Freedom::Conditions)) {
            Some(Ok(offer)) => Ok(Offer { is_unpacked: true, ..offer }),
            Some(Err(_)) | None => Err(reason),
        }
    });
    offer.map_err(|reason| {
        typed.failure.get().cloned().unwrap_or(Error::Refused { algorithm, reason })
    })
}

/// Calls `price` on the problem as it was typed, or else as one equation on perhaps a part of its box.
fn with_survey<R>(
    typed: &Survey<'_>,
    as_typed: bool,
    freedom: Freedom,
    within: Option<&[Range<u128>]>,
    price: impl FnOnce(&Survey<'_>) -> R,
) -> Result<R, Refusal> {
    if as_typed || (typed.problem.is_one_equation() && within.is_none()) {
        return Ok(price(typed));
    }
    let problem = method::engine_problem(typed.problem, freedom, within)?;
    let task = Task::of(&problem, typed.question, problem.confirm.is_none());
    Ok(price(&Survey::new(&problem, typed.question, &task, typed.options)))
}

/// The offers so far, and what was said of those that could not be made.
struct Market<'a> {
    typed: &'a Survey<'a>,
    offers: Vec<Offer>,
    refusals: Vec<String>,
}

impl Market<'_> {
    fn rank(&self, offer: &Offer) -> f64 {
        let is_newcomer =
            method::takes_systems(offer.algorithm()) && offer.algorithm() != Algorithm::Brute;
        offer.time(self.typed)
            + if is_newcomer && self.typed.problem.is_one_equation() { LEAST_SAVING } else { 0.0 }
    }

    /// Of equals, the first.
    fn leader(&self) -> Option<usize> {
        (0..self.offers.len())
            .min_by(|&a, &b| self.rank(&self.offers[a]).total_cmp(&self.rank(&self.offers[b])))
    }

    fn least(&self) -> f64 {
        self.leader().map_or(f64::INFINITY, |leader| self.rank(&self.offers[leader]))
    }

    fn ask(&mut self, algorithm: Algorithm, survey: &Survey<'_>, rival: f64) {
        self.offers.retain(|offer| offer.algorithm() != algorithm);
        match Offer::new(algorithm, survey, Some(rival).filter(|rival| rival.is_finite())) {
            Ok(offer) => self.offers.push(offer),
            Err(reason) => self.refusals.push(format!("{algorithm} cannot ({reason})")),
        }
    }

    /// Asks the algorithms for one equation, but none whose sets alone would cost too much.
    fn ask_engines(&mut self, survey: &Survey<'_>) {
        let sets = &survey.task.sets;
        let values: f64 = sets.iter().map(|set| set.len() as f64).sum();
        let bytes: f64 = sets.iter().map(|set| set.expanded_bytes() as f64).sum();
        for algorithm in
            method::candidates().into_iter().filter(|&algorithm| !method::takes_systems(algorithm))
        {
            let is_too_large = EXPANDED_VALUE * values > self.least()
                || bytes > survey.options.memory.max(LEAST_EXPANSION) as f64;
            if self.least() < TRIVIAL {
                self.refusals.push("too short to price the others".to_owned());
                break;
            } else if is_too_large && !matches!(algorithm, Algorithm::Roots | Algorithm::Lattice) {
                self.refusals
                    .push(format!("{algorithm} is not priced (it would expand long sets)"));
            } else {
                self.ask(algorithm, survey, self.least());
            }
        }
        // A formula may be far too low for the leader, and far too high for any other.
        while let Some(at) = self
            .leader()
            .filter(|&at| probe::is_worth_it(&self.offers[at], self.least()))
            .or_else(|| {
                self.offers.iter().position(|offer| {
                    offer.algorithm() == Algorithm::Partition
                        && probe::is_worth_it(offer, self.least() / 2.0)
                })
            })
        {
            let (least, offer) = (self.least(), self.offers.remove(at));
            let survey = if offer.algorithm() == Algorithm::Brute { self.typed } else { survey };
            self.offers.insert(at, probe::measured(offer, survey, least));
        }
    }
}

/// The best offer, the part of the box that it is for, and all offers in words.
fn cheapest(typed: &Survey<'_>) -> Result<(Offer, Option<Part>, String), Error> {
    let (problem, mut market) =
        (typed.problem, Market { typed, offers: Vec::new(), refusals: Vec::new() });
    let is_plain = problem.is_one_equation();
    if is_plain {
        market.ask(Algorithm::Roots, typed, f64::INFINITY);
    }
    if market.least() >= TRIVIAL {
        market.ask(Algorithm::Brute, typed, f64::INFINITY);
    }
    let is_open = !is_plain || (market.least() > LEAST_SAVING && typed.terms() < DENSE as f64);
    let is_small = is_plain && problem.sets.iter().all(|set| set.len() < 1 << 13);
    let glance = GLANCES[usize::from(!is_small)];
    if is_open {
        market.ask(Algorithm::Narrow, typed, glance);
        market.ask(Algorithm::Convolve, typed, market.least());
    }
    let within = (is_open && market.least() > GLANCES[1]).then(|| narrowed_box(typed)).flatten();
    if is_plain || market.least() > LEAST_SAVING {
        let asked = with_survey(typed, false, typed.question.into(), within.as_deref(), |survey| {
            market.ask_engines(survey)
        });
        market.refusals.extend(asked.err().map(|reason| format!("the others cannot ({reason})")));
    }
    let glimpsed = market
        .offers
        .iter()
        .find(|offer| offer.algorithm() == Algorithm::Narrow)
        .map(|offer| offer.time(typed));
    let may_win = !is_plain || glimpsed.is_none_or(|time| time < 100.0 * market.least());
    if is_open && may_win && market.least() > 2.0 * glance {
        market.ask(Algorithm::Narrow, typed, market.least());
    }
    let has_narrow = market.offers.iter().any(|offer| offer.algorithm() == Algorithm::Narrow);
    if let Some(error) = typed.failure.get().filter(|_| !has_narrow && !is_plain) {
        return Err(error.clone());
    }
    let times = market
        .offers
        .iter()
        .map(|offer| format!("{} {:.1e} s", offer.algorithm(), offer.time(typed) * 1e-9));
    let reason = format!(
        "the least estimate: {}",
        times.chain(market.refusals.clone()).collect::<Vec<_>>().join(", ")
    );
    let best = market.offers.swap_remove(market.leader().expect("brute never refuses"));
    let within = within.filter(|_| !method::takes_systems(best.algorithm()));
    Ok((best, within, reason))
}

/// The positions at which zeros can lie, if they are a small part of a generous box.
fn narrowed_box(typed: &Survey<'_>) -> Option<Part> {
    (typed.question != Question::Signs).then_some(())?;
    let ranges = Model::new(typed.problem, None).ok()?.ranges;
    let shares = ranges
        .iter()
        .zip(&typed.problem.sets)
        .map(|(range, set)| (range.end - range.start) as f64 / set.len() as f64);
    (shares.product::<f64>() < WORTH_NARROWING && !ranges.iter().any(Range::is_empty))
        .then_some(ranges)
}
