//! The tuples of one half that pass its conditions, as runs of its last variable along which the
//! key is monotone.

use crate::roots::Roots;
use crate::search::Output;
use crate::task::{Task, within};
use crate::{Set, Sign};
use kpol_algebra::Polynomial;
use kpol_algebra::internal::{Outcomes, Predicate};
use kpol_incidence::internal::{Goal, lock};
use std::ops::Range;
use std::sync::Mutex;

const KEEP: Option<Sign> = Some(Sign::Positive);
const CUT: Outcomes = Outcomes([KEEP; 3]);
const ONLY_ZERO: Outcomes = Outcomes([None, KEEP, None]);

/// Positions count from the start of the box.
#[derive(Default)]
pub(super) struct Runs {
    /// For each run, the positions of all variables but the last.
    pub(super) outer: Vec<u32>,
    pub(super) inner: Vec<Range<u32>>,
    /// Where the runs end that have a finite key, and those whose denominator alone is zero. On the
    /// rest the numerator is zero too.
    pub(super) ends: [usize; 2],
    pub(super) work: u64,
}

struct Collector<'a> {
    ranges: &'a [Range<u128>],
    /// Runs are cut again at these positions.
    cuts: Vec<u32>,
    runs: Mutex<Runs>,
}

impl Output for Collector<'_> {
    fn zero(&self, positions: &[u128]) {
        self.zeros(&positions.iter().map(|&at| at..at + 1).collect::<Vec<_>>());
    }

    fn stopped(&self) -> bool {
        false
    }

    fn zeros(&self, ranges: &[Range<u128>]) {
        let (runs, last) = (&mut *lock(&self.runs), ranges.len() - 1);
        let [mut start, end] =
            [ranges[last].start, ranges[last].end].map(|at| (at - self.ranges[last].start) as u32);
        let first = self.cuts.partition_point(|&cut| cut <= start);
        for &stop in self.cuts[first..].iter().take_while(|&&cut| cut < end).chain([&end]) {
            runs.outer.extend((0..last).map(|v| (ranges[v].start - self.ranges[v].start) as u32));
            runs.inner.push(std::mem::replace(&mut start, stop)..stop);
        }
    }
}

impl Collector<'_> {
    fn add(
        &self,
        sets: &[Set],
        mut predicate: Predicate,
        more: &[(&Polynomial, Outcomes)],
    ) -> usize {
        more.iter().for_each(|(polynomial, outcomes)| predicate.include(polynomial, *outcomes));
        let task = Task {
            predicate,
            variables: vec![],
            names: vec![],
            sets: sets.to_vec(),
            goal: Goal::ListZeros,
        };
        let work = Roots::for_each_run(&task, self.ranges.to_vec(), self);
        let mut runs = lock(&self.runs);
        runs.work += work;
        runs.inner.len()
    }
}

/// The unit of `conditions` is zero, so that what passes them is listed.
pub(super) fn find(
    key: &[Polynomial],
    sets: &[Set],
    conditions: &Predicate,
    ranges: &[Range<u128>],
) -> Runs {
    let (last, one) = (sets.len() - 1, Polynomial::constant(sets.len(), 1));
    let (above, below) = (&key[0], key.get(1).unwrap_or(&one));
    let mut slope = &(&above.derivative(last) * below) - &(above * &below.derivative(last));
    let mut collector = Collector { ranges, cuts: Vec::new(), runs: Mutex::default() };
    if slope.variables() == [last] {
        // The key turns at the same places in every run.
        let turns = Collector { ranges: &ranges[last..], cuts: Vec::new(), runs: Mutex::default() };
        let all = Predicate { unit: Some(Sign::Zero), factors: Vec::new() };
        turns.add(&sets[last..], all, &[(&within(&slope, &[last]), CUT)]);
        collector.cuts = lock(&turns.runs).inner.iter().map(|run| run.start).collect();
        slope = one.clone();
    }
    let add = |more: &[_]| collector.add(sets, conditions.clone(), more);
    let ends = [
        add(&[(below, Outcomes::NONZERO), (&slope, CUT)]),
        add(&[(below, ONLY_ZERO), (above, Outcomes::NONZERO)]),
    ];
    add(&[(below, ONLY_ZERO), (above, ONLY_ZERO)]);
    Runs { ends, ..std::mem::take(&mut lock(&collector.runs)) }
}
