//! The tuples of one half that pass its conditions, as runs of its last variable along which the
//! key is monotone.

use crate::algorithm::roots::Roots;
use crate::algorithm::search::Output;
use crate::algorithm::task::Task;
use crate::problem::variables::within;
use crate::{Set, Sign};
use kpol_algebra::internal::{Goal, Outcomes, Predicate};
use kpol_algebra::{Polynomial, Rational};
use kpol_support::lock;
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
        collector.cuts = turns(&within(&slope, &[last]), key, &sets[last..], &ranges[last..]);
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

/// Where runs must end, for a slope in the last variable alone.
fn turns(slope: &Polynomial, key: &[Polynomial], set: &[Set], range: &[Range<u128>]) -> Vec<u32> {
    if let ([key], true) = (key, range[0].end - range[0].start <= u128::from(slope.degree()).pow(2))
    {
        // Among so few values, a search for the roots of the slope would cut after every one.
        let mut point = vec![Rational::new(); key.arity()];
        let values = range[0].clone().map(|at| {
            point[key.arity() - 1] = set[0].at(at).rational().into_owned();
            key.value(&point)
        });
        let values: Vec<Rational> = values.collect();
        return (2..)
            .zip(values.windows(3))
            .filter(|(_, v)| v[0].cmp(&v[1]) != v[1].cmp(&v[2]))
            .map(|turn| turn.0)
            .collect();
    }
    let turns = Collector { ranges: range, cuts: Vec::new(), runs: Mutex::default() };
    turns.add(set, Predicate { unit: Some(Sign::Zero), factors: Vec::new() }, &[(slope, CUT)]);
    lock(&turns.runs).inner.iter().map(|run| run.start).collect()
}
