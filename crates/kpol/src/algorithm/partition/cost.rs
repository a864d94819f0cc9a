//! What `partition` costs: by Theorem 6's bound, or by running a few units. Constants are
//! nanoseconds unless they say otherwise.

use super::Choices;
use crate::algorithm::contract::{Estimate, Refusal, Steps};
use crate::algorithm::slabs::share;
use crate::algorithm::survey::Survey;
use crate::algorithm::task::Subset;
use kpol_algebra::internal::{Goal, exact_effort};
use kpol_incidence::internal::{Halves, ProductSearch, Visitor};
use kpol_support::Rng;
use std::ops::Range;
use std::sync::atomic::{AtomicU32, AtomicU64, Ordering};

const SETUP: f64 = 100_000.0;
/// Turning one value of a set into a double, in its frame.
const VALUE: f64 = 300.0;
/// One step of the bound, and one box on which two factors meet.
const BOUND_STEP: f64 = 20.0;
const SHARED_BOX: f64 = 500.0;
/// One step of counted work, and starting one unit.
const WORK: f64 = 0.8;
const UNIT: f64 = 3_000.0;
/// Between two looks at whether to stop.
const POLL: f64 = 750.0;
/// A rival below this range is not worth a probe, and one above it would make the probe too long.
const PROBED_RIVALS: Range<f64> = 2e7..1e12;
/// The units that a probe runs, and the zeros after which it gives up.
const PROBES: usize = 32;
const MOST_ZEROS: u32 = 100_000;

/// With `rival`, the least cost so far, a part of the search is run if it could come near that.
pub(super) fn estimate(
    survey: &Survey<'_>,
    rival: Option<f64>,
) -> Result<Estimate<Choices>, Refusal> {
    let Survey { task, sizes, .. } = survey;
    task.check_expandable()?;
    let signs = task.goal == Goal::CountSigns;
    let searched = survey.factors().iter().filter(|factor| signs || factor.outcomes.vanishes());
    let hardest = searched
        .map(|factor| Halves::choose(&factor.polynomial, sizes))
        .max_by(|a, b| a.bound.total_cmp(&b.bound));
    let description = match &hardest {
        Some(Halves { sides: [points, surfaces], .. }) => {
            format!("points {} against surfaces {}", task.list(points), task.list(surfaces))
        }
        None => "test boxes against the conditions".to_owned(),
    };
    // A sum is still cut into boxes, which costs as much as the theorem says.
    let (volume, k) = (survey.volume(Subset::ALL), sizes.len() as f64);
    let boxes = 0.1 * volume.powf(k / (k + 2.0));
    let bound = hardest.map_or(0.0, |halves| halves.bound.max(boxes));
    let other_factors = if signs { survey.factors().len().saturating_sub(1) as f64 } else { 0.0 };
    let guess = BOUND_STEP * bound * survey.share(Subset::ALL).sqrt()
        + SHARED_BOX * other_factors * volume.powf(1.0 - 2.0 / k);
    // How many times too high the guess may be. For a sum it depends less on the surface's shape.
    let doubt = if bound == boxes { 15.0 } else { 40.0 };
    let values = VALUE * sizes.iter().sum::<f64>();
    let setup = survey.listing() + SETUP + values;
    let search = match rival {
        // The probe prepares the values too, and should take a small part of what it may save.
        Some(rival)
            if PROBED_RIVALS.contains(&rival)
                && rival > setup + 3.0 * values
                && guess < doubt * rival =>
        {
            probe(survey, rival.min(10.0 * guess + PROBED_RIVALS.start)).unwrap_or(guess)
        }
        _ => guess,
    };
    // A polynomial partition is one unit.
    let steps = (survey.options.partition == crate::Partition::Adaptive).then_some(Steps {
        work: WORK,
        poll: POLL,
        cut: UNIT,
    });
    let choices = Choices { partition: survey.options.partition };
    Ok(Estimate {
        choices,
        description,
        cost: setup + search,
        unit_cost: 0.0,
        setup: SETUP + values,
        steps,
    })
}

/// Stops a probe that finds very many zeros, which any algorithm must list, or whose units are long.
struct Limits {
    zeros: AtomicU32,
    polls: AtomicU64,
    /// The work of the unit that is running.
    work: AtomicU64,
    exact_before: u64,
    nanoseconds: f64,
}

impl Visitor for Limits {
    fn zero(&self, _: &[u32]) {
        self.zeros.fetch_add(1, Ordering::Relaxed);
    }

    fn stopped(&self) -> bool {
        self.zeros.load(Ordering::Relaxed) > MOST_ZEROS || self.is_late()
    }

    fn worked(&self, so_far: u64) {
        self.work.store(so_far, Ordering::Relaxed);
    }
}

impl Limits {
    fn is_late(&self) -> bool {
        let polls = self.polls.fetch_add(1, Ordering::Relaxed) as f64;
        let work = self.work.load(Ordering::Relaxed) as f64;
        (POLL * polls).max(WORK * work) + exact_effort().wrapping_sub(self.exact_before) as f64
            > self.nanoseconds
    }
}

/// How much of a box the surface comes near shows in no formula. So the search is cut into units,
/// one is run from each of [`PROBES`] stretches, and their work is scaled up. This takes a small
/// part of `rival`, and gives up if that is not enough.
fn probe(survey: &Survey<'_>, rival: f64) -> Option<f64> {
    let (task, values) = (survey.task, survey.task.values());
    // Units of a tenth of a millisecond, if they fit in memory at 2 KB each.
    let wanted = (rival / 1e5).min(survey.options.memory as f64 / 2e3).clamp(1e3, 5e4) as usize;
    let search =
        ProductSearch::new(&task.predicate, &values, task.goal, wanted, &survey.options.into());
    let nanoseconds = (rival / 30.0).clamp(PROBED_RIVALS.start, 5e8);
    let limits = Limits {
        zeros: 0.into(),
        polls: 0.into(),
        work: 0.into(),
        exact_before: exact_effort(),
        nanoseconds,
    };
    let (mut rng, mut cost) = (Rng::with_seed(0), 0.0);
    let probes = PROBES.min(search.units().len());
    for stretch in 0..probes {
        let units = share(search.units().len() as u128, probes as u64, stretch as u64);
        let length = (units.end - units.start) as usize;
        let work = search.run(units.start as usize + rng.index(length), &limits).work;
        cost += (WORK * work as f64 + UNIT) * length as f64;
        if limits.is_late() {
            return None;
        }
        if cost > 2.0 * rival || limits.stopped() {
            return Some(cost * probes as f64 / (stretch + 1) as f64);
        }
    }
    Some(cost)
}
