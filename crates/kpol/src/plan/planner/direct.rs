//! The costs of the algorithms that take all factors of a task together.

use super::{Estimate, Refusal};
use crate::Problem;
use crate::algorithm::roots::sieve::Sieve;
use crate::algorithm::slabs::share;
use crate::algorithm::survey::Survey;
use kpol_algebra::internal::Goal;
use kpol_incidence::internal::{Halves, ProductSearch, Visitor};
use kpol_support::Rng;
use std::sync::atomic::{AtomicU32, Ordering};

pub(super) fn brute(problem: &Problem, survey: &Survey<'_>) -> Estimate {
    let tuples: f64 = problem.sets.iter().map(|set| set.len() as f64).product();
    let cost = 20_000.0 + tuples * (25.0 + 3.0 * survey.terms());
    Estimate {
        choices: Vec::new(),
        description: "evaluate every tuple".to_owned(),
        cost,
        unit: 0.0,
    }
}

pub(super) fn roots(survey: &Survey<'_>) -> Estimate {
    let Survey { task, sizes, .. } = survey;
    let vanishing: Vec<_> =
        survey.factors().iter().filter(|factor| factor.outcomes.vanishes()).collect();
    let cost = |last: usize| {
        let degrees =
            survey.factors().iter().map(|factor| f64::from(factor.polynomial.degree_in(last)));
        let search = |degree: f64| {
            (degree * (degree + 2.0) + 0.5 * sizes[last].log2()).min(sizes[last])
                * (8.0 + 2.0 * degree)
        };
        let each =
            30.0 + survey.terms() + degrees.filter(|&degree| degree > 0.0).map(search).sum::<f64>();
        let tuples = survey.volume(!(1 << last)) * survey.share(!(1 << last));
        let screened = (0..sizes.len())
            .rfind(|&v| v != last)
            .filter(|_| sizes.len() <= 4 && task.goal != Goal::CountSigns);
        match (screened, &vanishing[..]) {
            (Some(v), [only])
                if Sieve::applies(
                    only.polynomial.degree_in(last),
                    [&task.sets[v], &task.sets[last]],
                ) =>
            {
                let patterns =
                    60f64.powi(sizes.len() as i32 - 2).min(tuples / sizes[v]) * 100_000.0;
                patterns + tuples * (0.4 + 300.0 / sizes[v] + 0.001 * each)
            }
            _ => tuples * each,
        }
    };
    let last = (0..sizes.len()).rev().min_by(|&a, &b| cost(a).total_cmp(&cost(b))).unwrap_or(0);
    Estimate {
        choices: vec![[last as u64, 0]],
        description: format!("solve for {} at each tuple of the others", task.names[last]),
        cost: 20_000.0 + cost(last) + survey.listing() / 4.0,
        unit: 0.0,
    }
}

/// With `rival`, the least cost so far, a part of the search is run if it could come near that.
pub(super) fn partition(survey: &Survey<'_>, rival: Option<f64>) -> Result<Estimate, Refusal> {
    let Survey { task, sizes, .. } = survey;
    task.check_expandable()?;
    let factors =
        survey.factors().iter().filter(|f| task.goal == Goal::CountSigns || f.outcomes.vanishes());
    let halves = factors
        .map(|factor| Halves::choose(&factor.polynomial, sizes))
        .max_by(|a, b| a.bound.total_cmp(&b.bound));
    let description = halves.as_ref().map_or(
        "test boxes against the conditions".to_owned(),
        |Halves { sides, .. }| {
            format!("points {} against surfaces {}", task.list(&sides[0]), task.list(&sides[1]))
        },
    );
    // A sum is still cut into boxes, which costs as much as the theorem says.
    let (volume, k) = (survey.volume(u64::MAX), sizes.len() as f64);
    let boxes = 0.1 * volume.powf(k / (k + 2.0));
    let bound = halves.map_or(0.0, |halves| halves.bound.max(boxes));
    // How far the guess may be too high. For a sum it depends less on the surface's shape.
    let doubt = if bound == boxes { 15.0 } else { 40.0 };
    let setup = survey.listing() + 100_000.0 + 300.0 * sizes.iter().sum::<f64>();
    // Where two factors meet, boxes are cut small and evaluated.
    let others = if task.goal == Goal::CountSigns {
        survey.factors().len().saturating_sub(1) as f64
    } else {
        0.0
    };
    let guess =
        20.0 * bound * survey.share(u64::MAX).sqrt() + 500.0 * others * volume.powf(1.0 - 2.0 / k);
    let rival = rival.filter(|&rival| {
        (PROBED..1e12).contains(&rival)
            && rival > setup + 900.0 * sizes.iter().sum::<f64>()
            && guess < doubt * rival
    });
    Ok(Estimate {
        choices: Vec::new(),
        description,
        cost: setup + rival.map_or(guess, |rival| probe(survey, rival.min(10.0 * guess + PROBED))),
        unit: 0.0,
    })
}

/// Shorter searches are not worth a probe.
const PROBED: f64 = 2e7;
/// The cost of one step of work, and of one unit.
const COSTS: [f64; 2] = [0.8, 3_000.0];
const PROBES: usize = 32;

/// Stops a probe that finds very many zeros, which any algorithm must list.
struct Patience(AtomicU32);

impl Visitor for Patience {
    fn zero(&self, _: &[u32]) {
        self.0.fetch_add(1, Ordering::Relaxed);
    }

    fn stopped(&self) -> bool {
        self.0.load(Ordering::Relaxed) > 100_000
    }
}

/// How much of a box the surface comes near shows in no formula, so some units are run, and their
/// work is counted. This takes a small part of `rival`, or a second or so.
fn probe(survey: &Survey<'_>, rival: f64) -> f64 {
    let (task, values) = (survey.task, survey.task.values());
    let mut options = kpol_incidence::Options::default();
    options.simd = survey.options.simd;
    let wanted = (rival / 1e5).min(survey.options.memory as f64 / 2e3).clamp(1e3, 5e4);
    let search = ProductSearch::new(&task.predicate, &values, task.goal, wanted as usize, &options);

    let (patience, mut rng, mut cost) = (Patience(AtomicU32::new(0)), Rng::with_seed(0), 0.0);
    let probes = PROBES.min(search.units().len());
    for (done, stretch) in (1..).zip(0..probes) {
        let units = share(search.units().len() as u128, probes as u64, stretch as u64);
        let unit = units.start as usize + rng.index((units.end - units.start) as usize);
        cost += (COSTS[0] * search.run(unit, &patience).work as f64 + COSTS[1])
            * (units.end - units.start) as f64;
        if cost > 2.0 * rival || patience.stopped() {
            return cost * probes as f64 / f64::from(done);
        }
    }
    cost
}
