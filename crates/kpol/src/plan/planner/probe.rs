//! Measuring an offer: its search is cut fine, a few units are run, and their counted work is scaled
//! up. That shows what no formula does: how much is pruned, and how often doubles leave a sign in doubt.

use super::offer::Offer;
use crate::algorithm::contract::{Cutting, Job, Steps};
use crate::algorithm::method;
use crate::algorithm::search::{Output, Search};
use crate::algorithm::survey::Survey;
use kpol_algebra::internal::exact_effort;
use kpol_support::Rng;
use std::sync::atomic::{AtomicU64, Ordering};

/// A search shorter than this many nanoseconds is not measured, unless doubles are often in doubt.
const SHORTEST: f64 = 3e7;
/// A probe may take this share of the best time, up to so many nanoseconds.
const SHARE: f64 = 0.015;
const LONGEST: f64 = 1e8;
/// The units that it runs, if they fit in that.
const UNITS: u64 = 48;
/// Nanoseconds for starting a unit, and for handing on a zero.
const UNIT: f64 = 2_000.0;
const ZERO: u64 = 40;

pub(super) fn is_worth_it(offer: &Offer, least: f64) -> bool {
    offer.measured.is_none()
        && offer.estimate.steps.is_some()
        && least > SHORTEST
        && offer.estimate.setup < least / 20.0
}

/// Stops a unit when the probe has spent its time. Only one thread uses it.
struct Meter {
    steps: Steps,
    /// Nanoseconds by the looks at whether to stop, and by the work of the unit that is running.
    polled: AtomicU64,
    worked: AtomicU64,
    zeros: AtomicU64,
    exact_before: u64,
    budget: u64,
}

impl Meter {
    /// What is known of the time so far, beside the work.
    fn extras(&self) -> u64 {
        exact_effort().wrapping_sub(self.exact_before) + ZERO * self.zeros.load(Ordering::Relaxed)
    }

    fn is_spent(&self) -> bool {
        let [polled, worked] =
            [&self.polled, &self.worked].map(|time| time.load(Ordering::Relaxed));
        polled.max(worked) + self.extras() > self.budget
    }
}

impl Output for Meter {
    fn zero(&self, _: &[u128]) {
        self.zeros.fetch_add(1, Ordering::Relaxed);
    }

    fn stopped(&self) -> bool {
        self.polled.fetch_add(self.steps.poll as u64, Ordering::Relaxed);
        self.is_spent()
    }

    /// The search would meet it too, if this offer is taken. Until then it only ends the probe.
    fn fail(&self, _: crate::Error) {
        self.polled.store(self.budget + 1, Ordering::Relaxed);
    }

    fn worked(&self, so_far: u64) {
        self.worked.store((self.steps.work * so_far as f64) as u64, Ordering::Relaxed);
    }
}

/// `least` is the best time of any offer.
pub(super) fn measured(mut offer: Offer, survey: &Survey<'_>, least: f64) -> Offer {
    let least = least.min(offer.estimate.cost);
    let Some(steps) = offer.estimate.steps.filter(|_| is_worth_it(&offer, least)) else {
        return Offer { measured: offer.measured.or(Some(offer.estimate.cost)), ..offer };
    };
    let budget = (SHARE * least).min(LONGEST);
    let units = (least / budget * 2.0 * UNITS as f64)
        .min(budget / steps.cut)
        .clamp(1.0, f64::from(u32::MAX)) as u64;
    let revision = method::latest_revision(offer.algorithm()).expect("a candidate has a cut");
    let Survey { problem, question, task, options, .. } = *survey;
    let cutting = Cutting { revision, units, memory: options.memory, seed: options.seed };
    let (formula, mut cost) = (offer.estimate.cost, offer.estimate.cost);
    offer.estimate.choices.prepare(
        &Job { problem, question, task, cutting, options },
        &mut |search| {
            cost = match sample(search, steps, budget, options.seed) {
                Ok(cost) => offer.estimate.setup + cost,
                Err(at_least) => formula.max(at_least),
            };
        },
    );
    offer.measured = Some(cost);
    offer
}

/// The cost of all units, by some of them; or, if not one ended in time, a lower bound.
fn sample(search: &dyn Search, steps: Steps, budget: f64, seed: u64) -> Result<f64, f64> {
    let (polled, worked, zeros) = Default::default();
    let meter = Meter {
        steps,
        polled,
        worked,
        zeros,
        exact_before: exact_effort(),
        budget: (2.0 * budget) as u64,
    };
    let (mut rng, mut work, mut runs) = (Rng::with_seed(seed), 0.0, 0);
    while runs < UNITS.min(2 * search.units()) && !meter.is_spent() && work < budget {
        work += UNIT
            + steps.work
                * search.run(rng.long_index(search.units().into()) as u64, &meter).work as f64;
        runs += 1;
    }
    let cost = (work + meter.extras() as f64) / runs.max(1) as f64 * search.units() as f64;
    if meter.is_spent() && runs < 4 { Err(cost) } else { Ok(cost) }
}
