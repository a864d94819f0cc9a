//! A stratified sample of the units of a search, and the time of all units by those.
//!
//! Units differ most with their place, and the first few can take most of the time. So the strata are
//! equal stretches of units, but the first is cut again into ones that shrink towards unit 0. They take
//! turns, and each gives its units in a scattered order, so a sample that goes on is the whole search.

use kpol_support::Rng;
use std::ops::Range;

/// The equal stretches in the order of their turns, and by what factor the others shrink.
const STRETCHES: [u64; 8] = [4, 2, 6, 1, 7, 3, 5, 0];
const SHRINKING: u64 = 6;
/// Tables and caches fill during the first units, so one in so many is not taken for typical.
const WARMING: usize = 4;

#[derive(Default)]
pub(super) struct Sample {
    strata: Vec<Stratum>,
    turn: usize,
    /// The units that have begun and not ended, each with its stratum and its start.
    running: Vec<(u64, usize, f64)>,
    /// The stratum and the seconds of each that has ended, in that order.
    finished: Vec<(usize, f64)>,
}

struct Stratum {
    first: u64,
    length: u64,
    /// The offset of its next unit, and the step to the one after, which is prime to the length.
    next: u64,
    stride: u64,
    given: u64,
}

impl Stratum {
    fn new(units: Range<u64>, rng: &mut Rng) -> Stratum {
        let length = units.end - units.start;
        // Multiples of the golden ratio spread most evenly.
        let stride = ((0.618 * length as f64) as u64..).find(|&stride| gcd(stride, length) == 1);
        Stratum {
            first: units.start,
            length,
            next: rng.long_index(length.into()) as u64,
            stride: stride.expect("one less than the length is prime to it"),
            given: 0,
        }
    }
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

impl Sample {
    /// With `least_first`, the strata of the first units begin, as the search itself would.
    pub(super) fn new(units: u64, least_first: bool, seed: u64) -> Sample {
        let bound = |stretch: u64| units * stretch / STRETCHES.len() as u64;
        let mut ranges = STRETCHES.map(|stretch| bound(stretch)..bound(stretch + 1)).to_vec();
        while let Some(head) = ranges.pop_if(|head| head.end > 1) {
            let start = (head.end / SHRINKING).max(1);
            ranges.extend([start..head.end, 0..start]);
        }
        ranges.retain(|range| !range.is_empty());
        if least_first {
            ranges.sort_by_key(|range| range.start);
        }
        let mut rng = Rng::with_seed(seed);
        let strata = ranges.into_iter().map(|range| Stratum::new(range, &mut rng)).collect();
        Sample { strata, ..Sample::default() }
    }

    /// Begins the next unit. Some must be left.
    pub(super) fn begin(&mut self, now: f64) -> u64 {
        let count = self.strata.len();
        let mut turns = (self.turn..self.turn + count).map(|turn| turn % count);
        let at = turns
            .find(|&at| self.strata[at].given < self.strata[at].length)
            .expect("a unit is left");
        let stratum = &mut self.strata[at];
        let unit = stratum.first + stratum.next;
        stratum.next = (stratum.next + stratum.stride) % stratum.length;
        stratum.given += 1;
        self.turn = at + 1;
        self.running.push((unit, at, now));
        unit
    }

    pub(super) fn finish(&mut self, unit: u64, now: f64) {
        let place = self.running.iter().position(|running| running.0 == unit);
        let (_, stratum, start) = self.running.swap_remove(place.expect("it has begun"));
        self.finished.push((stratum, now - start));
    }

    /// The seconds that have gone into the finished units, and into the others.
    pub(super) fn spent(&self, now: f64) -> [f64; 2] {
        let running = self.running.iter().map(|&(_, _, start)| now - start);
        [self.finished.iter().map(|&(_, seconds)| seconds).sum(), running.sum()]
    }

    /// Whether enough units have ended, and those have had most of the time.
    pub(super) fn is_telling(&self, now: f64) -> bool {
        let ([finished, running], units) = (self.spent(now), self.units());
        self.finished.len() as u64 >= units.min(3) && running <= finished
    }

    pub(super) fn units(&self) -> u64 {
        self.strata.iter().map(|stratum| stratum.length).sum()
    }

    /// The seconds of all units, one after another.
    pub(super) fn projection(&self, now: f64) -> f64 {
        let mut times = vec![Times::default(); self.strata.len()];
        let warm_from = (self.finished.len() + WARMING - 2) / WARMING;
        for (at, &(stratum, seconds)) in self.finished.iter().enumerate() {
            times[stratum].all.add(seconds);
            if at >= warm_from {
                times[stratum].warm.add(seconds);
            }
        }
        self.running
            .iter()
            .for_each(|&(_, stratum, start)| times[stratum].running.add(now - start));
        // A stratum with no warm unit is like the others, of which each counts by its length.
        let mut usual = Mean::default();
        for (times, stratum) in
            times.iter().zip(&self.strata).filter(|(times, _)| times.warm.count > 0.0)
        {
            usual.sum += times.warm.value() * stratum.length as f64;
            usual.count += stratum.length as f64;
        }
        if usual.count == 0.0 {
            self.running.iter().for_each(|&(_, _, start)| usual.add(now - start));
        }
        let of_stratum = |(Times { all, warm, running }, stratum): (&Times, &Stratum)| {
            let typical = if warm.count > 0.0 { warm.value() } else { usual.value() };
            // A unit that is still running can only raise that.
            let with_running =
                Mean { sum: warm.sum + running.sum, count: warm.count + running.count };
            all.sum + (stratum.length as f64 - all.count) * typical.max(with_running.value())
        };
        times.iter().zip(&self.strata).map(of_stratum).sum()
    }
}

/// The units of one stratum.
#[derive(Clone, Default)]
struct Times {
    all: Mean,
    warm: Mean,
    running: Mean,
}

#[derive(Clone, Default)]
struct Mean {
    sum: f64,
    count: f64,
}

impl Mean {
    fn add(&mut self, value: f64) {
        self.sum += value;
        self.count += 1.0;
    }

    fn value(&self) -> f64 {
        self.sum / self.count.max(1.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The units that were taken, and the projection.
    fn run(sample: &mut Sample, count: u64, seconds: impl Fn(u64) -> f64) -> (Vec<u64>, f64) {
        let (mut now, mut taken) = (0.0, Vec::new());
        for _ in 0..count {
            let unit = sample.begin(now);
            now += seconds(unit);
            sample.finish(unit, now);
            taken.push(unit);
        }
        (taken, sample.projection(now))
    }

    #[test]
    fn a_sample_that_goes_on_has_each_unit_once_and_the_true_time() {
        for units in (0..300).chain([4_096, 9_973]) {
            let mut sample = Sample::new(units, units % 2 == 0, units);
            let (mut taken, projection) = run(&mut sample, units, |unit| unit as f64);
            taken.sort_unstable();
            assert!(taken.into_iter().eq(0..units), "{units}");
            assert_eq!(projection, (0..units).sum::<u64>() as f64);
        }
    }

    #[test]
    fn a_few_units_tell_the_time_within_a_factor_of_two() {
        let shapes: [fn(f64) -> f64; 4] =
            [|_| 1.0, |x| x * x, |x| 1.0 / (x + 1.0), |x| (x + 1.0).powi(-2)];
        for seed in 0..200 {
            let seconds = |unit: u64| shapes[seed as usize % 4](unit as f64);
            let whole: f64 = (0..50_000).map(seconds).sum();
            let (_, projection) = run(&mut Sample::new(50_000, false, seed), 40, seconds);
            assert!((0.5..2.0).contains(&(projection / whole)), "seed {seed}");
        }
    }
}
