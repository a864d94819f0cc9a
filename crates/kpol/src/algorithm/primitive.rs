//! Counting primitive tuples without visiting them, by inclusion and exclusion: the tuples of
//! multiples of each divisor are a search of their own, whose counts enter with a weight.

use crate::algorithm::method::Method;
use crate::algorithm::roots::Roots;
use crate::algorithm::search::{Output, Search, Tally};
use crate::algorithm::task::Task;
use crate::{Algorithm, Integer, Number, Set, Sign};
use std::collections::BTreeSet;

/// The most divisors that are sieved, and the most divisions or gcds that finding them may take.
const MOST_DIVISORS: u64 = 1 << 24;
const MOST_STEPS: u128 = 1 << 28;
/// Each unit sets up its search anew, so it stands for this many of the method's.
const COARSER: u64 = 200;
const MOST_UNITS: u64 = 256;

/// Numbers with weights such that, for the gcd of any tuple of integers, the weights of its divisors
/// add up to 1 if it is 1, and otherwise to 0. The last is 0, which divides only itself.
pub(crate) fn divisors(sets: &[Set], most: u64) -> Option<Vec<(Integer, i64)>> {
    let sets: Vec<Set> = sets.iter().map(|set| set.multiples_of(&1.into())).collect();
    let reaches =
        |zero: bool| sets.iter().filter(move |set| zero || !has_zero(set)).map(Set::reach);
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
    divisors.push((0.into(), -divisors.iter().map(|divisor| divisor.1).sum::<i64>()));
    divisors.retain(|divisor| divisor.1 != 0);
    Some(divisors)
}

fn has_zero(set: &Set) -> bool {
    let (mut low, mut high) = (0, set.len());
    while low < high {
        let middle = low + (high - low) / 2;
        match set.at(middle).sign() {
            Sign::Zero => return true,
            Sign::Negative => low = middle + 1,
            Sign::Positive => high = middle,
        }
    }
    false
}

/// Möbius's function.
fn by_sieve(reach: usize) -> Vec<(Integer, i64)> {
    let mut weights: Vec<i8> = (0..=reach).map(|n| i8::from(n == 1)).collect();
    for divisor in 1..=reach {
        let weight = weights[divisor];
        if weight != 0 {
            weights
                .iter_mut()
                .step_by(divisor)
                .skip(2)
                .for_each(|sum| *sum = sum.wrapping_sub(weight));
        }
    }
    (0..)
        .zip(weights)
        .filter(|entry| entry.1 != 0)
        .map(|(n, weight): (u32, _)| (n.into(), weight.into()))
        .collect()
}

/// Only the gcds that occur, for few values of any size.
fn by_gcds(sets: &[Set], most: u64) -> Option<Vec<(Integer, i64)>> {
    let mut gcds = BTreeSet::from([Integer::new()]);
    for set in sets {
        (set.is_expandable() && set.len() * gcds.len() as u128 <= MOST_STEPS / 16).then_some(())?;
        let with = |value: Number| {
            let value = value.rational().numer().clone();
            gcds.iter().map(move |gcd| Integer::from(gcd.gcd_ref(&value)))
        };
        gcds = set.iter().flat_map(with).collect();
    }
    (gcds.len() as u64 <= most && (gcds.len() as u128).pow(2) <= MOST_STEPS).then_some(())?;
    let mut divisors: Vec<(Integer, i64)> = Vec::new();
    for gcd in gcds.into_iter().filter(|gcd| *gcd != 0) {
        let lower: i64 = divisors.iter().filter(|d| gcd.is_divisible(&d.0)).map(|d| d.1).sum();
        let weight = i64::from(gcd == 1) - lower;
        divisors.push((gcd, weight));
    }
    Some(divisors)
}

/// A search in all the variables of the problem.
pub(crate) struct ByDivisors<'a> {
    pub(crate) task: &'a Task,
    pub(crate) sets: &'a [Set],
    pub(crate) divisors: Vec<(Integer, i64)>,
    pub(crate) method: &'a Method,
    pub(crate) simd: bool,
}

impl Search for ByDivisors<'_> {
    fn units(&self) -> u64 {
        (self.method.units / COARSER).clamp(self.method.units.min(2), MOST_UNITS)
    }

    fn most_threads(&self) -> usize {
        if matches!(self.method.algorithm, Algorithm::Meet | Algorithm::Residue) {
            4
        } else {
            usize::MAX
        }
    }

    /// A divisor d has about 1 / d^2 of the work at most, and is spread over that share of the units.
    fn run(&self, unit: u64, output: &dyn Output) -> Tally {
        let (units, mut total) = (self.units(), Tally::default());
        for (turn, (divisor, weight)) in (0..).zip(&self.divisors) {
            let parts = divisor.to_u32().map_or(1, |d| units / u64::from(d).pow(2).max(1)).max(1);
            let part = (unit + turn * 97) % units;
            if part >= parts || output.stopped() {
                continue;
            }
            let multiples = |set: &Set| match *divisor == 0 {
                true => [0].into_iter().filter(|_| has_zero(set)).collect(),
                false => set.multiples_of(divisor),
            };
            let sets: Vec<Set> = self.sets.iter().map(multiples).collect();
            if sets.iter().any(Set::is_empty) {
                continue;
            }
            let free = (0..sets.len()).filter(|v| !self.task.variables.contains(v));
            let weight = free.fold(Integer::from(*weight), |product, v| product * sets[v].len());
            let task = Task {
                sets: self.task.variables.iter().map(|&v| sets[v].clone()).collect(),
                ..self.task.clone()
            };
            let method = Method {
                units: 4 * parts - 3,
                memory: self.method.memory / 4,
                ..self.method.clone()
            };
            let mut count = |search: &dyn Search| {
                total.work += search.preparation();
                for inner in (part..search.units()).step_by(parts as usize) {
                    let mut tally = search.run(inner, output);
                    Sign::ALL.into_iter().for_each(|sign| tally.counts[sign] *= &weight);
                    total += &tally;
                }
            };
            // The multiples may lack what the method was chosen for, such as few enough columns.
            if method.with_search(&task, self.simd, &mut count).is_err() {
                count(&Roots::new(&task, 0, method.units));
            }
        }
        total
    }
}
