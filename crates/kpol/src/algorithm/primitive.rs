//! Counting primitive tuples without visiting them, by inclusion and exclusion: the tuples of
//! multiples of each divisor are a search of their own, whose counts enter with a weight.
//!
//! Which divisors there are, and how they are dealt to units, is part of revision 1 of every cut.

use super::contract::{Cutting, Job};
use super::method::{Chosen, takes_systems};
use super::search::{Digest, Output, Search, Tally};
use super::task::Task;
use crate::{Algorithm, Integer, Number, Set, Sign, memory};
use kpol_support::stop;
use std::collections::BTreeSet;

/// The most divisors that are sieved, and the most divisions or gcds that finding them may take:
/// about a second of either.
const MOST_DIVISORS: u64 = 1 << 24;
const MOST_STEPS: u128 = 1 << 28;
/// Each unit sets up its searches anew, so it stands for this many of the method's.
const COARSER: u64 = 200;
const MOST_UNITS: u64 = 256;
/// The units at which consecutive divisors start are this far apart, to spread their parts.
const STAGGER: u64 = 97;
/// Searches with tables share the memory, so this many run at once.
const AT_ONCE: u64 = 4;

/// A divisor, with the weight by which the counts on its multiples enter.
pub(crate) struct Weighted {
    divisor: Integer,
    weight: i64,
}

/// Numbers with weights such that, for the gcd of any tuple of integers, the weights of its divisors
/// add up to 1 if it is 1, and otherwise to 0. The last is 0, which divides only itself.
pub(crate) fn divisors(sets: &[Set], most: u64) -> Option<Vec<Weighted>> {
    let sets: Vec<Set> = sets.iter().map(|set| set.multiples_of(&1.into())).collect();
    // A gcd is at most the reach of any set without zero, and else of the widest. There may be no set.
    let reaches =
        |zero: bool| sets.iter().filter(move |set| zero || !set.has_zero()).map(Set::reach);
    let reach = reaches(false).min().or_else(|| reaches(true).max()).unwrap_or_default();
    let listed: u128 = sets.iter().filter(|set| !set.is_range()).map(Set::len).sum();
    // The way depends on the sets alone, so that every run of a plan finds the same divisors.
    let sparse = sets.iter().all(|set| reach > set.len().saturating_mul(set.len()));
    let sieved = reach.numer().to_u64().filter(|&reach| {
        !sparse && reach <= MOST_DIVISORS && u128::from(reach) * listed <= MOST_STEPS
    });
    let mut divisors = match sieved {
        Some(reach) => (reach <= most).then(|| by_sieve(reach as usize)),
        None => by_gcds(&sets, most),
    }?;
    let weight = -divisors.iter().map(|d| d.weight).sum::<i64>();
    divisors.push(Weighted { divisor: 0.into(), weight });
    divisors.retain(|d| d.weight != 0);
    Some(divisors)
}

/// Möbius's function, from its values adding up to zero over the divisors of any n above 1.
fn by_sieve(reach: usize) -> Vec<Weighted> {
    let mut weights = memory::collect((0..=reach).map(|n| i8::from(n == 1)));
    for divisor in 1..=reach {
        stop::poll();
        let weight = weights[divisor];
        if weight != 0 {
            weights
                .iter_mut()
                .step_by(divisor)
                .skip(2)
                .for_each(|sum| *sum = sum.wrapping_sub(weight));
        }
    }
    let square_free = (0..).zip(weights).filter(|&(_, weight)| weight != 0);
    memory::collect(
        square_free
            .map(|(n, weight): (u32, _)| Weighted { divisor: n.into(), weight: weight.into() }),
    )
}

/// Only the gcds that occur, for few values of any size.
fn by_gcds(sets: &[Set], most: u64) -> Option<Vec<Weighted>> {
    let mut gcds = BTreeSet::from([Integer::new()]);
    for set in sets {
        (set.is_expandable() && set.len() * gcds.len() as u128 <= MOST_STEPS / 16).then_some(())?;
        let with = |value: Number| {
            let value = value.rational().numer().clone();
            gcds.iter().map(move |gcd| Integer::from(gcd.gcd_ref(&value)))
        };
        gcds = set.iter().flat_map(with).inspect(|_| memory::watch()).collect();
    }
    (gcds.len() as u64 <= most && (gcds.len() as u128).pow(2) <= MOST_STEPS).then_some(())?;
    let mut divisors: Vec<Weighted> = Vec::new();
    for gcd in gcds.into_iter().filter(|gcd| *gcd != 0) {
        stop::poll();
        let lower: i64 =
            divisors.iter().filter(|d| gcd.is_divisible(&d.divisor)).map(|d| d.weight).sum();
        let weight = i64::from(gcd == 1) - lower;
        divisors.push(Weighted { divisor: gcd, weight });
    }
    Some(divisors)
}

/// A search in all the variables of the problem.
pub(super) struct ByDivisors<'a> {
    chosen: &'a Chosen,
    job: Job<'a>,
    divisors: Vec<Weighted>,
}

impl<'a> ByDivisors<'a> {
    /// `None` if the choices do not suit the job.
    pub(super) fn new(chosen: &'a Chosen, job: Job<'a>) -> Option<ByDivisors<'a>> {
        (!takes_systems(chosen.algorithm())).then_some(())?;
        chosen.prepare(&job, &mut |_| ())?;
        Some(ByDivisors { chosen, job, divisors: divisors(&job.problem.sets, u64::MAX)? })
    }

    /// A divisor d has about 1 / d^2 of the work at most, and is spread over that share of the units.
    fn parts(&self, divisor: &Integer) -> u64 {
        divisor.to_u32().map_or(1, |d| self.units() / u64::from(d).pow(2).max(1)).max(1)
    }

    /// Gives `visit` the search of the multiples of a divisor, if there are any, and the weight of
    /// each tuple that it counts.
    fn with_multiples(&self, of: &Weighted, mut visit: impl FnMut(&dyn Search, &Integer)) {
        let Job { problem, task, cutting, .. } = self.job;
        let multiples = |set: &Set| match of.divisor == 0 {
            true => set.has_zero().then_some(0).into_iter().collect(),
            false => set.multiples_of(&of.divisor),
        };
        let sets: Vec<Set> = problem.sets.iter().map(multiples).collect();
        if sets.iter().any(Set::is_empty) {
            return;
        }
        let free = (0..sets.len()).filter(|v| !task.variables.contains(v));
        let weight = free.fold(Integer::from(of.weight), |product, v| product * sets[v].len());
        let task = &Task {
            sets: task.variables.iter().map(|&v| sets[v].clone()).collect(),
            ..task.clone()
        };
        // About four inner units for each part even the parts out.
        let (units, memory) = (4 * self.parts(&of.divisor) - 3, cutting.memory / AT_ONCE);
        let job = Job { task, cutting: Cutting { units, memory, ..cutting }, ..self.job };
        let mut visit = |search: &dyn Search| visit(search, &weight);
        // The multiples may lack what the choices were made for, such as few enough columns.
        if self.chosen.prepare(&job, &mut visit).is_none() {
            Chosen::Roots(Default::default())
                .prepare(&job, &mut visit)
                .expect("roots takes any task");
        }
    }
}

impl Search for ByDivisors<'_> {
    fn units(&self) -> u64 {
        let wanted = self.job.cutting.units;
        (wanted / COARSER).clamp(wanted.min(2), MOST_UNITS)
    }

    /// A search that is whole in one unit has no cut that matters, which leaves a few small divisors.
    fn digest(&self, digest: &mut Digest) {
        for weighted in &self.divisors {
            digest.text(&weighted.divisor);
            if self.parts(&weighted.divisor) > 1 {
                self.with_multiples(weighted, |search, _| search.digest(digest));
            }
        }
    }

    fn most_threads(&self) -> usize {
        let has_tables = matches!(self.chosen.algorithm(), Algorithm::Meet | Algorithm::Residue);
        if has_tables { AT_ONCE as usize } else { usize::MAX }
    }

    fn run(&self, unit: u64, output: &dyn Output) -> Tally {
        let mut total = Tally::default();
        for (turn, weighted) in (0..).zip(&self.divisors) {
            let (part, parts) =
                ((unit + turn * STAGGER) % self.units(), self.parts(&weighted.divisor));
            if part >= parts || output.stopped() {
                continue;
            }
            self.with_multiples(weighted, |search, weight| {
                total.work += search.preparation();
                for inner in (part..search.units()).step_by(parts as usize) {
                    let mut tally = search.run(inner, output);
                    Sign::ALL.into_iter().for_each(|sign| tally.counts[sign] *= weight);
                    total += &tally;
                }
            });
        }
        total
    }
}
