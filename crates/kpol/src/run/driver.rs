//! Runs the units of a search on the thread pool, and puts back the variables that it left out.

use crate::algorithm::search::{Output, Search, Tally};
use crate::problem::Confirm;
use crate::problem::boxes::{for_each_tuple, volume};
use crate::run::packing::Packing;
use crate::{Set, Sign};
use kpol_support::lock;
use rayon::prelude::*;
use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

/// Words of zeros that a unit gathers before it hands them on.
const BATCH_WORDS: usize = 1 << 12;

/// Follows a run unit by unit. Its methods are called from many threads.
pub trait Observer: Sync {
    /// The run has this many units, and this much work came before them.
    fn begin(&self, _units: u64, _preparation: u64) {}

    /// Whether to run a unit.
    fn wants(&self, _unit: u64) -> bool {
        true
    }

    /// Some zeros of a unit, as [`Packing`] rows.
    fn zeros(&self, _unit: u64, _rows: &[u64]) {}

    /// A unit is complete, and all its zeros have been given.
    fn finished(&self, _unit: u64, _tally: &Tally) {}

    /// Whether to give up. Once true, it stays so.
    fn stopped(&self) -> bool {
        false
    }
}

/// Nobody watches.
impl Observer for () {}

pub(crate) struct Driver<'a> {
    /// The sets of the whole problem.
    pub(crate) sets: &'a [Set],
    /// The problem's number for each variable of the search.
    pub(crate) variables: &'a [usize],
    /// Whether each zero is handed on at once.
    pub(crate) eager: bool,
    /// Which zeros to keep. With one, the search must list them.
    pub(crate) filter: Option<Confirm>,
    /// Whether the observer gets the zeros.
    pub(crate) lists: bool,
    pub(crate) observer: &'a dyn Observer,
}

impl Driver<'_> {
    /// The counts of the finished units, and all the work.
    pub(crate) fn run(&self, search: &dyn Search) -> Tally {
        let packing = Packing::new(self.sets);
        let mut free: Vec<Range<u128>> = self.sets.iter().map(|set| 0..set.len()).collect();
        self.variables.iter().for_each(|&v| free[v] = 0..1);
        let repeats = volume(&free);
        let (units, work) = (search.units(), search.preparation());
        self.observer.begin(units, work);
        let (next, total) = (AtomicU64::new(0), Mutex::new(Tally { work, ..Tally::default() }));
        (0..rayon::current_num_threads().min(search.most_threads()))
            .into_par_iter()
            .with_max_len(1)
            .for_each(|_| {
                let output = Batch {
                    driver: self,
                    packing: &packing,
                    state: Mutex::new((0, free.clone(), Vec::new())),
                    kept: AtomicU64::new(0),
                };
                let taken = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
                for unit in taken
                    .take_while(|&unit| unit < units && !self.observer.stopped())
                    .filter(|&unit| self.observer.wants(unit))
                {
                    lock(&output.state).0 = unit;
                    let mut tally = search.run(unit, &output);
                    let complete = !self.observer.stopped();
                    Sign::ALL.into_iter().for_each(|sign| {
                        tally.counts[sign] *= if complete { repeats.clone() } else { 0.into() }
                    });
                    if self.filter.is_some() {
                        tally.counts[Sign::Zero] = output.kept.swap(0, Ordering::Relaxed).into();
                    }
                    if complete {
                        output.flush(unit, &mut lock(&output.state).2);
                        self.observer.finished(unit, &tally);
                    }
                    *lock(&total) += &tally;
                }
            });
        std::mem::take(&mut lock(&total))
    }
}

/// The zeros of one thread on their way to the observer.
struct Batch<'a> {
    driver: &'a Driver<'a>,
    packing: &'a Packing,
    /// The unit in hand, the box of a zero in all the variables, and the rows so far.
    state: Mutex<(u64, Vec<Range<u128>>, Vec<u64>)>,
    /// The zeros of the unit in hand that passed the filter.
    kept: AtomicU64,
}

impl Batch<'_> {
    fn flush(&self, unit: u64, rows: &mut Vec<u64>) {
        if !rows.is_empty() {
            self.driver.observer.zeros(unit, rows);
            rows.clear();
        }
    }
}

impl Output for Batch<'_> {
    fn zero(&self, positions: &[u128]) {
        let (unit, ranges, rows) = &mut *lock(&self.state);
        let mut push = |tuple: &[u128]| {
            if let Some(Confirm(passes)) = &self.driver.filter {
                if !passes(
                    &tuple
                        .iter()
                        .zip(self.driver.sets)
                        .map(|(&at, set)| set.at(at))
                        .collect::<Vec<_>>(),
                ) {
                    return;
                }
                self.kept.fetch_add(1, Ordering::Relaxed);
            }
            if self.driver.lists {
                self.packing.push(tuple, rows);
            }
            if self.driver.eager || rows.len() >= BATCH_WORDS {
                self.flush(*unit, rows);
            }
        };
        if positions.len() == ranges.len() {
            return push(positions);
        }
        self.driver
            .variables
            .iter()
            .zip(positions)
            .for_each(|(&v, &position)| ranges[v] = position..position + 1);
        for_each_tuple(ranges, |tuple, _| {
            push(tuple);
            !self.stopped()
        });
    }

    fn stopped(&self) -> bool {
        self.driver.observer.stopped()
    }
}
