//! Runs the units of a search on the thread pool, and puts back the variables that it left out.

use super::packing::Packing;
use crate::algorithm::method::Prepared;
use crate::algorithm::search::{Output, Search, Tally};
use crate::problem::boxes::{for_each_tuple, volume};

use crate::{Error, Integer, Monitor, Number, Options, Question, Set, Shard, Sign, SignCounts};
use kpol_support::{lock, report, stop};
use rayon::prelude::*;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, OnceLock};

/// Words of zeros that a unit gathers before it hands them on: 32 KB, which repays the lock.
pub(crate) const BATCH_WORDS: usize = 1 << 12;

/// Follows a run unit by unit. Its methods are called from many threads.
pub(crate) trait Observer: Sync {
    /// The search is prepared, and no unit has run.
    fn begin(&self, _search: &dyn Search) {}

    /// The unit that is about to run, after so many others. Each must come once.
    fn unit_at(&self, turn: u64) -> u64 {
        turn
    }

    /// Whether a unit was finished by an earlier run.
    fn has(&self, _unit: u64) -> bool {
        false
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

/// A monitor can only stop a run.
impl Observer for Option<Monitor> {
    fn stopped(&self) -> bool {
        self.as_ref().is_some_and(Monitor::is_cancelled)
    }
}

pub(crate) struct Driver<'a> {
    /// The sets of the answer's variables.
    pub(crate) sets: &'a [Set],
    pub(crate) question: Question,
    pub(crate) shard: Shard,
    pub(crate) options: &'a Options,
    /// Hears of the progress.
    pub(crate) progress: &'a Option<Monitor>,
    /// About how long the units of the shard will take, if some were timed.
    pub(crate) projected: Option<f64>,
    pub(crate) observer: &'a dyn Observer,
    /// The first error of any unit, which stops them all.
    pub(crate) failure: OnceLock<Error>,
}

impl Driver<'_> {
    /// The counts of the finished units, and all the work.
    pub(crate) fn run(&self, prepared: Prepared<'_>) -> Result<Tally, Error> {
        let search = prepared.search;
        // A cancelled preparation is incomplete, and so is its cut.
        if self.options.is_cancelled() {
            return Ok(Tally::default());
        }
        self.observer.begin(search);
        let (units, next) = (search.units(), AtomicU64::new(0));
        if let Some(monitor) = self.progress {
            let own = self.shard.units(units);
            let done = own.clone().filter(|&unit| self.observer.has(unit)).count();
            report::begin(monitor, done as u64, own.count() as u64);
            self.projected.inspect(|&seconds| report::project(monitor, seconds));
        }
        let packing = Packing::new(self.sets);
        let total = Mutex::new(Tally { work: search.preparation(), ..Tally::default() });
        // Each thread takes the next unit that is left, so none waits while there is one.
        let threads = rayon::current_num_threads().min(search.most_threads());
        let work = |_| {
            let worker = Worker::new(self, &prepared, &packing);
            let taken = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            for turn in taken.take_while(|&turn| turn < units && !worker.stopped()) {
                let unit = self.observer.unit_at(turn);
                if self.shard.owns(unit) && !self.observer.has(unit) {
                    let tally = worker.run(unit);
                    *lock(&total) += &tally;
                }
            }
        };
        stop::aside(|_| (0..threads).into_par_iter().with_max_len(1).for_each(work));
        let total = std::mem::take(&mut *lock(&total));
        self.failure.get().cloned().map_or(Ok(total), Err)
    }
}

/// One thread's way from units to the observer.
struct Worker<'a> {
    driver: &'a Driver<'a>,
    prepared: &'a Prepared<'a>,
    packing: &'a Packing,
    /// How many tuples of the problem each tuple of the search stands for.
    repeats: Integer,
    batch: Mutex<Batch>,
}

/// The zeros of the unit in hand.
#[derive(Default)]
struct Batch {
    unit: u64,
    /// The box of a zero of the search, in all the variables of the problem.
    ranges: Vec<Range<u128>>,
    rows: Vec<u64>,
    /// How many passed the filter.
    kept: u64,
}

impl<'a> Worker<'a> {
    fn new(driver: &'a Driver<'a>, prepared: &'a Prepared<'a>, packing: &'a Packing) -> Worker<'a> {
        let mut ranges: Vec<Range<u128>> = driver.sets.iter().map(|set| 0..set.len()).collect();
        prepared.variables.iter().for_each(|&v| ranges[v] = 0..1);
        let repeats = volume(&ranges);
        Worker {
            driver,
            prepared,
            packing,
            repeats,
            batch: Batch { ranges, ..Batch::default() }.into(),
        }
    }

    /// A unit that is stopped counts for its work alone.
    fn run(&self, unit: u64) -> Tally {
        lock(&self.batch).unit = unit;
        let ran = self.driver.options.guarded(|| Ok(self.prepared.search.run(unit, self)));
        let mut tally = ran.unwrap_or_else(|error| {
            self.fail(error);
            Tally::default()
        });
        let Batch { rows, kept, .. } = &mut *lock(&self.batch);
        if self.stopped() {
            return Tally { counts: SignCounts::default(), ..tally };
        }
        Sign::ALL.into_iter().for_each(|sign| tally.counts[sign] *= &self.repeats);
        if self.prepared.filter.is_some() {
            tally.counts[Sign::Zero] = std::mem::take(kept).into();
        }
        self.flush(unit, rows);
        self.driver.observer.finished(unit, &tally);
        if let Some(monitor) = self.driver.progress {
            report::advance(monitor, 1);
        }
        tally
    }

    fn flush(&self, unit: u64, rows: &mut Vec<u64>) {
        if !rows.is_empty() {
            stop::aside(|_| self.driver.observer.zeros(unit, rows));
            rows.clear();
        }
    }
}

impl Output for Worker<'_> {
    fn zero(&self, positions: &[u128]) {
        let Driver { sets, question, .. } = *self.driver;
        let Batch { unit, ranges, rows, kept } = &mut *lock(&self.batch);
        let mut push = |tuple: &[u128]| {
            if let Some(passes) = self.prepared.filter {
                let zero: Vec<Number> =
                    tuple.iter().zip(sets).map(|(&at, set)| set.at(at)).collect();
                match passes(&zero) {
                    Ok(true) => *kept += 1,
                    Ok(false) => return,
                    Err(error) => return self.fail(error),
                }
            }
            if matches!(question, Question::List | Question::First) {
                self.packing.push(tuple, rows);
            }
            if question == Question::First || rows.len() >= BATCH_WORDS {
                self.flush(*unit, rows);
            }
        };
        let within = self.prepared.within;
        if positions.len() == ranges.len() && within.is_none() {
            return push(positions);
        }
        for (&v, &position) in self.prepared.variables.iter().zip(positions) {
            let position = position + within.map_or(0, |within| within[v].start);
            ranges[v] = position..position + 1;
        }
        for_each_tuple(ranges, |tuple, _| {
            push(tuple);
            !self.stopped()
        });
    }

    fn stopped(&self) -> bool {
        self.driver.options.is_cancelled()
            || self.driver.observer.stopped()
            || self.driver.failure.get().is_some()
    }

    fn fail(&self, error: Error) {
        self.driver.failure.get_or_init(|| error);
    }
}
