//! The zeros of a plan as an iterator.

use super::Plan;
use crate::run::driver::Observer;
use crate::run::packing::Packing;
use crate::{Error, Monitor, Number};
use std::iter::FusedIterator;
use std::ops::ControlFlow;
use std::sync::mpsc::{Receiver, sync_channel};
use std::thread::JoinHandle;

/// The batches of zeros by which a search may run ahead of its reader.
const BATCHES_AHEAD: usize = 4;

/// The zeros of a running search; see [`Plan::zeros`]. Dropping it stops the search.
#[derive(Debug)]
pub struct Zeros {
    packing: Packing,
    batches: Receiver<Vec<u64>>,
    /// The batch in hand, and how many of its words are used up.
    batch: Vec<u64>,
    taken: usize,
    /// Until the search has ended and its result is handed on.
    search: Option<JoinHandle<Result<(), Error>>>,
    dropped: Monitor,
}

impl Plan {
    /// Starts the search, and gives the zeros that [`Plan::stream`] would: as they are found, in no
    /// fixed order and in bounded memory. If the search is cancelled, the last item is the error.
    ///
    /// The search waits while its zeros are not taken. So that this blocks nobody else, it has a
    /// thread pool of its own, as large as the current one if [that fits](crate::memory::threads).
    ///
    /// ```
    /// use kpol::{Equation, Options, Plan, Problem, Question, Set};
    ///
    /// let equation = Equation::parse("a^2 + b^2 = c^2", &["a", "b", "c"])?;
    /// let problem = Problem::new(equation, vec![Set::range(1, 3_000, 1)?; 3])?;
    /// for zero in Plan::new(&problem, Question::List, &Options::default())?.zeros()?.take(3) {
    ///     let sides: Vec<u64> = zero?.iter().map(u64::try_from).collect::<Result<_, _>>()?;
    ///     assert_eq!(sides[0].pow(2) + sides[1].pow(2), sides[2].pow(2));
    /// }
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the threads cannot be started.
    pub fn zeros(self) -> Result<Zeros, Error> {
        let threads = crate::memory::threads(rayon::current_num_threads());
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads);
        let pool = pool.build().map_err(|error| Error::Thread(error.to_string()))?;
        let (packing, dropped) = (Packing::new(&self.problem.shown_sets()), Monitor::new());
        let (sender, batches) = sync_channel(BATCHES_AHEAD);
        let stops = EitherStop([self.options.monitor.clone(), Some(dropped.clone())]);
        let search = move || {
            let send = |rows: &[u64]| match sender.send(rows.to_vec()) {
                Ok(()) => ControlFlow::Continue(()),
                Err(_) => ControlFlow::Break(()),
            };
            self.blank().listen(send, &stops, |observer| self.execute(observer)).map(drop)
        };
        let search = std::thread::Builder::new().spawn(move || pool.install(search));
        let search = Some(search.map_err(|error| Error::Thread(error.to_string()))?);
        Ok(Zeros { packing, batches, batch: Vec::new(), taken: 0, search, dropped })
    }
}

/// The user's monitor, and the one that dropping the iterator cancels.
struct EitherStop([Option<Monitor>; 2]);

impl Observer for EitherStop {
    fn stopped(&self) -> bool {
        self.0.iter().any(Observer::stopped)
    }
}

impl Iterator for Zeros {
    type Item = Result<Vec<Number>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.taken == self.batch.len() {
            let Ok(batch) = self.batches.recv() else {
                // A panic of the search must not pass for the end of its zeros.
                let ended = self.search.take()?.join();
                return ended
                    .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
                    .err()
                    .map(Err);
            };
            (self.batch, self.taken) = (batch, 0);
        }
        let row = &self.batch[self.taken..][..self.packing.words()];
        self.taken += row.len();
        Some(Ok(self.packing.values(row).collect()))
    }
}

impl FusedIterator for Zeros {}

impl Drop for Zeros {
    fn drop(&mut self) {
        self.dropped.cancel();
    }
}
