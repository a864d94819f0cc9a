//! The tuples of one half that pass its conditions, as runs of its last variable along which the
//! key is monotone. `roots` finds them, by cutting where a condition or the key's slope changes sign.
//!
//! Stored cuts rest on which runs come out, and on their order, since the cut samples them.

use crate::algorithm::roots::Roots;
use crate::algorithm::search::Output;
use crate::algorithm::task::Task;
use crate::problem::variables::within;
use crate::{Options, Set, Sign, memory};
use kpol_algebra::internal::{Outcomes, Predicate};
use kpol_algebra::{Polynomial, Rational};
use kpol_support::lock;
use std::ops::Range;
use std::sync::Mutex;

const KEEP: Option<Sign> = Some(Sign::Positive);
/// Leaves nothing out, but still ends a run where its sign changes.
const CUT: Outcomes = Outcomes([KEEP; 3]);
const ONLY_ZERO: Outcomes = Outcomes([None, KEEP, None]);

/// Positions count from the start of the box.
#[derive(Default)]
pub(super) struct Runs {
    /// For each run, the positions of all variables but the last.
    pub(super) outer: Vec<u32>,
    pub(super) inner: Vec<Range<u32>>,
    /// The runs with a finite key come first, then those with x/0, then those with 0/0.
    pub(super) first_infinite: usize,
    pub(super) first_indeterminate: usize,
    pub(super) work: u64,
}

struct Collector<'a> {
    sets: &'a [Set],
    ranges: &'a [Range<u128>],
    /// Runs are cut again at these positions.
    cuts: Vec<u32>,
    runs: Mutex<Runs>,
    options: &'a Options,
}

impl Output for Collector<'_> {
    fn zero(&self, positions: &[u128]) {
        self.zeros(&positions.iter().map(|&at| at..at + 1).collect::<Vec<_>>());
    }

    fn stopped(&self) -> bool {
        self.options.is_cancelled()
    }

    fn fail(&self, error: crate::Error) {
        unreachable!("`meet` takes fractions, and no sign of those is refused, but: {error}");
    }

    fn zeros(&self, ranges: &[Range<u128>]) {
        let (runs, last) = (&mut *lock(&self.runs), ranges.len() - 1);
        let [mut start, end] =
            [ranges[last].start, ranges[last].end].map(|at| (at - self.ranges[last].start) as u32);
        let first = self.cuts.partition_point(|&cut| cut <= start);
        for &stop in self.cuts[first..].iter().take_while(|&&cut| cut < end).chain([&end]) {
            memory::reserve(&mut runs.outer, last);
            memory::reserve(&mut runs.inner, 1);
            runs.outer.extend((0..last).map(|v| (ranges[v].start - self.ranges[v].start) as u32));
            runs.inner.push(std::mem::replace(&mut start, stop)..stop);
        }
    }
}

impl<'a> Collector<'a> {
    fn new(sets: &'a [Set], ranges: &'a [Range<u128>], options: &'a Options) -> Collector<'a> {
        Collector { sets, ranges, cuts: Vec::new(), runs: Mutex::default(), options }
    }

    /// Adds the runs that pass `predicate` and some more factors. Returns how many there now are.
    fn add(&self, mut predicate: Predicate, more: &[(&Polynomial, Outcomes)]) -> usize {
        more.iter().for_each(|(polynomial, outcomes)| predicate.include(polynomial, *outcomes));
        let task = Task::listing(predicate, self.sets.to_vec());
        let work = Roots::for_each_run(&task, self.ranges.to_vec(), self);
        let mut runs = lock(&self.runs);
        runs.work += work;
        runs.inner.len()
    }
}

/// The unit of `conditions` is zero, so that what passes them is listed.
///
/// A slope of high degree cuts a short row after nearly every value. With `is_lean` it first loses the
/// monomial that divides it, whose sign can change along a row only where the last variable's does.
pub(super) fn find(
    key: &[Polynomial],
    sets: &[Set],
    conditions: &Predicate,
    ranges: &[Range<u128>],
    is_lean: bool,
    options: &Options,
) -> Runs {
    let (last, one) = (sets.len() - 1, Polynomial::constant(sets.len(), 1));
    let (above, below) = (&key[0], key.get(1).unwrap_or(&one));
    let mut slope = &(&above.derivative(last) * below) - &(above * &below.derivative(last));
    let mut collector = Collector::new(sets, ranges, options);
    let mut pivot = one.clone();
    if is_lean && !slope.is_zero() {
        let least =
            |v: usize| slope.terms().map(|(exponents, _)| exponents[v]).fold(u32::MAX, u32::min);
        let monomial =
            Polynomial::collect(sets.len(), [((0..=last).map(least).collect(), 1.into())]);
        pivot = if least(last) > 0 { Polynomial::variable(sets.len(), last) } else { pivot };
        slope = slope.divide(&monomial).expect("it divides every term");
    }
    // The shortcut compares the keys of one row, which needs the whole slope to be alike in all.
    if slope.variables() == [last] && !is_lean {
        // The key turns at the same places in every run.
        let axis = Collector::new(&sets[last..], &ranges[last..], options);
        collector.cuts = turns(&within(&slope, &[last]), key, axis);
        slope = one.clone();
    }
    let add = |more: &[_]| collector.add(conditions.clone(), more);
    let first_infinite = add(&[(below, Outcomes::NONZERO), (&slope, CUT), (&pivot, CUT)]);
    let first_indeterminate = add(&[(below, ONLY_ZERO), (above, Outcomes::NONZERO)]);
    add(&[(below, ONLY_ZERO), (above, ONLY_ZERO)]);
    Runs { first_infinite, first_indeterminate, ..std::mem::take(&mut lock(&collector.runs)) }
}

/// Where runs must end, for a slope in the last variable alone. `axis` is for just that variable.
fn turns(slope: &Polynomial, key: &[Polynomial], axis: Collector<'_>) -> Vec<u32> {
    let (set, range) = (&axis.sets[0], axis.ranges[0].clone());
    if let [key] = key
        && range.end - range.start <= u128::from(slope.degree()).pow(2)
    {
        // Among so few values, a search for the roots of the slope would cut after every one.
        let mut point = vec![Rational::new(); key.arity()];
        let values = range.map(|at| {
            point[key.arity() - 1] = set.at(at).rational().into_owned();
            key.value(&point)
        });
        let values: Vec<Rational> = values.collect();
        let turns =
            (2..).zip(values.windows(3)).filter(|(_, v)| v[0].cmp(&v[1]) != v[1].cmp(&v[2]));
        return turns.map(|(at, _)| at).collect();
    }
    axis.add(Predicate { unit: Some(Sign::Zero), factors: Vec::new() }, &[(slope, CUT)]);
    lock(&axis.runs).inner.iter().map(|run| run.start).collect()
}
