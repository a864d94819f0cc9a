//! What a search found, and gathering it from a run.

pub(crate) use crate::algorithm::search::Tally;
use crate::run::driver::Observer;
use crate::run::packing::Packing;
use crate::{Algorithm, Error, Integer, Number, Question, Set, Sign, SignCounts, memory};
use kpol_decision::{Counts, Transcript};
use kpol_support::lock;
use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

/// A listing may always take this many bytes, however little the keys are given.
const LEAST_ROOM: u64 = 1 << 20;

/// The answer to a [`Question`].
#[derive(Clone, Debug)]
pub struct Answer {
    question: Question,
    algorithm: Algorithm,
    tally: Tally,
    packing: Packing,
    rows: Vec<u64>,
    record: Option<Record>,
}

/// What a counted run adds to its answer.
#[derive(Clone, Debug)]
pub(crate) struct Record {
    pub(crate) counts: Counts,
    pub(crate) transcript: Option<Transcript>,
}

/// What a run gives beside its zeros.
pub(crate) type Ran = Result<(Tally, Option<Record>), Error>;

impl Answer {
    /// Whether there is a zero.
    pub fn found(&self) -> bool {
        *self.zeros() > 0
    }

    /// The number of zeros. For [`Question::First`] it is 0 or 1.
    pub fn zeros(&self) -> &Integer {
        &self.tally.counts[Sign::Zero]
    }

    /// The number of tuples of each sign, if the question was [`Question::Signs`].
    pub fn signs(&self) -> Option<&SignCounts> {
        (self.question == Question::Signs).then_some(&self.tally.counts)
    }

    /// The zeros that [`Question::List`] or [`Question::First`] found, in increasing order.
    pub fn solutions(&self) -> impl ExactSizeIterator<Item = Vec<Number>> {
        self.rows.chunks_exact(self.packing.words()).map(|row| self.packing.values(row).collect())
    }

    /// The algorithm that ran; never [`Algorithm::Auto`].
    pub fn algorithm(&self) -> Algorithm {
        self.algorithm
    }

    /// Cell tests, points and surfaces handled at nodes, keys, searches for the bounds of slices,
    /// evaluations and blocks of the sieve, slabs, tuples evaluated and exact confirmations, each counted
    /// every time. It is the same for any number of threads, unless the search stopped early.
    pub fn work(&self) -> u64 {
        self.tally.work
    }

    /// The question that was asked.
    pub fn question(&self) -> Question {
        self.question
    }

    /// What the run asked, if it was in the decision-tree model. [`Answer::work`] is then the total.
    pub fn sign_tests(&self) -> Option<&Counts> {
        self.record.as_ref().map(|record| &record.counts)
    }

    /// What [`replay`](crate::replay) needs, if [`Options::transcript`](crate::Options::transcript) was set.
    pub fn transcript(&self) -> Option<&Transcript> {
        self.record.as_ref()?.transcript.as_ref()
    }
}

impl Answer {
    pub(crate) fn blank(question: Question, algorithm: Algorithm, sets: &[Set]) -> Answer {
        let (tally, rows, record) = Default::default();
        Answer { question, algorithm, tally, packing: Packing::new(sets), rows, record }
    }

    pub(crate) fn packing(&self) -> &Packing {
        &self.packing
    }

    /// The words that fit. Rows of more than two are sorted by copying, which takes thrice the room.
    pub(crate) fn room(&self, memory: u64) -> u64 {
        memory.max(LEAST_ROOM) / if self.packing.words() > 2 { 24 } else { 8 }
    }

    /// Fills a blank answer from `run`, with its zeros sorted.
    pub(crate) fn collect(
        self,
        memory: u64,
        watcher: &dyn Observer,
        run: impl FnOnce(&dyn Observer) -> Ran,
    ) -> Result<Answer, Error> {
        let room = self.room(memory);
        let (mut rows, mut kept) = (Vec::new(), Ok(()));
        let receive = |batch: &[u64]| {
            kept = if (rows.len() + batch.len()) as u64 > room {
                Err(Error::TooManyZeros { memory })
            } else {
                memory::try_reserve(&mut rows, batch.len()).map_err(Error::from)
            };
            if kept.is_err() {
                return ControlFlow::Break(());
            }
            rows.extend_from_slice(batch);
            ControlFlow::Continue(())
        };
        let answer = self.listen(receive, watcher, run)?;
        kept?;
        memory::check(answer.packing.bytes_to_sort(&rows))?;
        answer.packing.sort(&mut rows);
        Ok(Answer { rows, ..answer })
    }

    /// Fills a blank answer from `run`, whose zeros go to `visit` until it breaks.
    pub(crate) fn stream(
        self,
        mut visit: impl FnMut(&[Number]) -> ControlFlow<()> + Send,
        watcher: &dyn Observer,
        run: impl FnOnce(&dyn Observer) -> Ran,
    ) -> Result<Answer, Error> {
        let (packing, mut zero) = (self.packing.clone(), Vec::new());
        let receive = |batch: &[u64]| {
            batch.chunks_exact(packing.words()).try_for_each(|row| {
                zero.clear();
                zero.extend(packing.values(row));
                visit(&zero)
            })
        };
        self.listen(receive, watcher, run)
    }

    /// Fills a blank answer from `run`, whose zeros go to `receive` as batches of packed rows.
    pub(crate) fn listen(
        mut self,
        mut receive: impl FnMut(&[u64]) -> ControlFlow<()> + Send,
        watcher: &dyn Observer,
        run: impl FnOnce(&dyn Observer) -> Ran,
    ) -> Result<Answer, Error> {
        let (only_one, words) = (self.question == Question::First, self.packing.words());
        let receive = |batch: &[u64]| {
            receive(if only_one { &batch[..words] } else { batch })?;
            if only_one { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let listener =
            Listener { receive: Mutex::new(receive), done: AtomicBool::new(false), watcher };
        (self.tally, self.record) = run(&listener)?;
        if only_one {
            self.tally.counts[Sign::Zero] = u8::from(listener.done.into_inner()).into();
        }
        Ok(self)
    }
}

/// Takes zeros until `receive` breaks, or `watcher` stops the run.
struct Listener<'a, F> {
    receive: Mutex<F>,
    done: AtomicBool,
    watcher: &'a dyn Observer,
}

impl<F: FnMut(&[u64]) -> ControlFlow<()> + Send> Observer for Listener<'_, F> {
    fn zeros(&self, _: u64, rows: &[u64]) {
        let mut receive = lock(&self.receive);
        if !self.done.load(Ordering::Relaxed) && receive(rows).is_break() {
            self.done.store(true, Ordering::Relaxed);
        }
    }

    fn stopped(&self) -> bool {
        self.done.load(Ordering::Relaxed) || self.watcher.stopped()
    }
}
