//! One turn of a candidate: its search is prepared, and some of its units run against the clock.

use super::alarm;
use super::sample::Sample;
use crate::algorithm::method::{Method, Prepared};
use crate::algorithm::search::{Search, Tally};
use crate::run::driver::{BATCH_WORDS, Driver, Observer};
use crate::run::packing::Packing;
use crate::{Error, Options, Problem, Question, Set, Shard, memory};
use kpol_support::{lock, report};
use std::sync::Mutex;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::time::Instant;

/// Zeros are kept in an eighth of the memory, within these bytes.
const ROOM: [u64; 2] = [1 << 16, 32 << 20];
/// A search is small if its units look so few times at whether to stop: about once for each value that they fix.
const SMALL_STEPS: u64 = 1 << 15;

/// The answer of a search that ended in its turn. Nobody has seen its zeros.
#[derive(Debug)]
pub(crate) struct Found {
    tally: Tally,
    units: u64,
    rows: Vec<u64>,
    row_words: usize,
}

impl Found {
    /// Does what the search would do.
    pub(crate) fn replay(&self, options: &Options, observer: &dyn Observer) -> Tally {
        options.monitor.iter().for_each(|monitor| report::begin(monitor, self.units, self.units));
        let batches = self.rows.chunks(BATCH_WORDS.next_multiple_of(self.row_words));
        batches.take_while(|_| !observer.stopped()).for_each(|rows| observer.zeros(0, rows));
        self.tally.clone()
    }
}

/// What a turn has shown. Times are in seconds.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Reading {
    pub(super) elapsed: f64,
    /// Of the preparation, if that has ended.
    pub(super) setup: Option<f64>,
    /// Of all units one after another, as projected, and whether that rests on enough of them.
    pub(super) units: f64,
    pub(super) is_telling: bool,
    pub(super) unit_count: u64,
    /// How many units can run at once.
    pub(super) threads: usize,
    /// How many zeros would be listed in all, and whether there is room to keep them.
    pub(super) listed: f64,
    pub(super) has_room: bool,
    /// Whether it is still within [`SMALL_STEPS`].
    pub(super) is_small: bool,
}

pub(super) struct Trial<'a> {
    /// In the form that the method takes.
    pub(super) problem: &'a Problem,
    /// Those of the answer's variables.
    pub(super) sets: &'a [Set],
    pub(super) question: Question,
    pub(super) options: &'a Options,
    pub(super) method: &'a Method,
    /// As [`Sample::new`] takes it.
    pub(super) least_first: bool,
}

impl Trial<'_> {
    /// Runs until the search ends, or `goes_on` says no. `None` if there is no thread to keep the time.
    pub(super) fn run(
        &self,
        goes_on: impl Fn(&Reading) -> bool + Sync,
    ) -> Option<(Reading, Result<Option<Found>, Error>)> {
        let Trial { problem, sets, question, options, method, .. } = *self;
        let timer = Timer::new(self);
        let search = |options: &Options| {
            let driver = Driver {
                sets,
                question,
                shard: Shard::WHOLE,
                options,
                progress: &None,
                projected: None,
                observer: &timer,
                failure: Default::default(),
            };
            let run = |prepared: Prepared<'_>| driver.run(prepared);
            let ran = options.guarded(|| method.with_search(problem, question, options, run)?);
            // A search that was stopped may have left out anything, but a zero that it gave is one.
            match ran {
                Ok(tally) if timer.has_a_first_zero.load(Relaxed) => Ok(Some(tally)),
                _ if options.is_cancelled() => Ok(None),
                ran => ran.map(Some),
            }
        };
        // The time that it takes to stop is no part of any unit.
        let last = Mutex::new(None);
        let goes_on = |_| {
            let reading = timer.reading();
            let goes_on = goes_on(&reading);
            *lock(&last) = Some(reading).filter(|_| !goes_on);
            goes_on
        };
        let ended = alarm::watched(options, timer.start, goes_on, search)?;
        let reading =
            lock(&last).filter(|_| matches!(ended, Ok(None))).unwrap_or_else(|| timer.reading());
        let State { sample, rows, .. } = std::mem::take(&mut *lock(&timer.state));
        let found = |(tally, rows)| Found {
            tally,
            units: sample.units(),
            rows,
            row_words: timer.row_words,
        };
        Some((reading, ended.map(|tally| tally.zip(rows).map(found))))
    }
}

/// Picks and times the units, and keeps their zeros.
struct Timer {
    start: Instant,
    wants_one_zero: bool,
    least_first: bool,
    seed: u64,
    row_words: usize,
    most_words: usize,
    steps: AtomicU64,
    has_a_first_zero: AtomicBool,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    setup: Option<f64>,
    threads: usize,
    sample: Sample,
    /// The words of all zeros so far, and those themselves unless they were too many.
    words: usize,
    rows: Option<Vec<u64>>,
}

impl Timer {
    fn new(trial: &Trial<'_>) -> Timer {
        Timer {
            start: Instant::now(),
            wants_one_zero: trial.question == Question::First,
            least_first: trial.least_first,
            seed: trial.options.seed,
            row_words: Packing::new(trial.sets).words(),
            most_words: (trial.options.memory / 8).clamp(ROOM[0], ROOM[1]) as usize
                / size_of::<u64>(),
            steps: 0.into(),
            has_a_first_zero: false.into(),
            state: State { rows: Some(Vec::new()), ..State::default() }.into(),
        }
    }

    fn now(&self) -> f64 {
        self.start.elapsed().as_secs_f64()
    }

    fn reading(&self) -> Reading {
        let state = lock(&self.state);
        let now = self.now();
        let (units, [finished, running]) = (state.sample.projection(now), state.sample.spent(now));
        let words = state.words as f64 * (units / (finished + running)).max(1.0);
        Reading {
            elapsed: now,
            setup: state.setup,
            units,
            is_telling: state.setup.is_some() && state.sample.is_telling(now),
            unit_count: state.sample.units(),
            threads: state.threads.max(1),
            listed: words / self.row_words as f64,
            has_room: state.rows.is_some() && words <= self.most_words as f64,
            is_small: self.steps.load(Relaxed) < SMALL_STEPS,
        }
    }
}

impl Observer for Timer {
    fn begin(&self, search: &dyn Search) {
        if !self.wants_one_zero {
            search.warm_up();
        }
        let mut state = lock(&self.state);
        state.sample = Sample::new(search.units(), self.least_first, self.seed);
        state.threads =
            rayon::current_num_threads().min(search.most_threads()).min(search.units() as usize);
        state.setup = Some(self.now());
    }

    fn unit_at(&self, _: u64) -> u64 {
        lock(&self.state).sample.begin(self.now())
    }

    fn zeros(&self, _: u64, batch: &[u64]) {
        let State { words, rows, .. } = &mut *lock(&self.state);
        *words += batch.len();
        rows.take_if(|rows| {
            *words > self.most_words || memory::try_reserve(rows, batch.len()).is_err()
        });
        rows.iter_mut().for_each(|rows| rows.extend_from_slice(batch));
        self.has_a_first_zero.store(self.wants_one_zero, Relaxed);
    }

    fn finished(&self, unit: u64, _: &Tally) {
        lock(&self.state).sample.finish(unit, self.now());
    }

    fn stopped(&self) -> bool {
        // Past the limit it is only read, so that the threads do not contend for it.
        if self.steps.load(Relaxed) < SMALL_STEPS {
            self.steps.fetch_add(1, Relaxed);
        }
        self.has_a_first_zero.load(Relaxed)
    }
}
