//! Running a search on other threads, while Python's own waits without the GIL and hears signals.

use crate::errors;
use kpol::{Algorithm, Monitor, Options, Partition, memory};
use pyo3::prelude::*;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Arc, Mutex};
use std::time::Duration;

/// How often signals are checked and progress is shown.
pub(crate) const TICK: Duration = Duration::from_millis(50);
/// How long an interrupted search may take to let go of its files. One that takes longer ends unwatched.
pub(crate) const GRACE: Duration = Duration::from_millis(400);

/// How a search runs.
#[pyclass(frozen, from_py_object, module = "kpol._native")]
#[derive(Clone)]
pub(crate) struct Settings {
    options: Options,
    /// As it was given. Otherwise each search finds out what is available when it starts.
    memory: Option<u64>,
    threads: usize,
    /// Has `update(done, total, seconds_left)` and `close()`.
    progress: Arc<Py<PyAny>>,
}

#[pymethods]
impl Settings {
    #[new]
    #[expect(clippy::too_many_arguments, reason = "one for each keyword")]
    fn new(
        algorithm: &str,
        polynomial_partition: bool,
        seed: u64,
        memory: Option<u64>,
        simd: bool,
        count_sign_tests: bool,
        block_size: Option<usize>,
        threads: usize,
        progress: Py<PyAny>,
    ) -> PyResult<Settings> {
        let algorithm: Algorithm = algorithm.parse().map_err(errors::of_search)?;
        let mut options =
            Options::from(algorithm).with_seed(seed).with_simd(simd).with_monitor(Monitor::new());
        options.partition =
            if polynomial_partition { Partition::Polynomial } else { Partition::Adaptive };
        options.count_sign_tests = count_sign_tests || algorithm == Algorithm::DecisionTree;
        options.block_size = block_size;
        Ok(Settings { options, memory, threads, progress: Arc::new(progress) })
    }
}

/// The result of work on other threads.
pub(crate) struct Pending<T>(Mutex<Receiver<PyResult<T>>>);

impl<T: Send> Pending<T> {
    /// `None` if it takes longer.
    pub(crate) fn wait(&self, py: Python<'_>, longest: Duration) -> Option<PyResult<T>> {
        match py.detach(|| self.0.lock().expect("waiting does not panic").recv_timeout(longest)) {
            Ok(result) => Some(result),
            Err(RecvTimeoutError::Timeout) => None,
            Err(RecvTimeoutError::Disconnected) => {
                Some(Err(errors::KpolError::new_err("the search ended by a fault of kpol")))
            }
        }
    }
}

impl Settings {
    pub(crate) fn monitor(&self) -> &Monitor {
        self.options.monitor.as_ref().expect("it was made with one")
    }

    /// Every shard must make the same plan, whatever its machine has free.
    pub(crate) fn for_shard(self) -> Settings {
        Settings { memory: self.memory.or(Some(Options::default().memory)), ..self }
    }

    /// Each search has a pool of its own. So one that waits for its reader blocks no other, and a forked
    /// process inherits no pool without threads.
    pub(crate) fn start<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Options) -> PyResult<T> + Send + 'static,
    ) -> PyResult<Pending<T>> {
        let cannot = |cause: String| errors::of_search(kpol::Error::Thread(cause));
        let pool =
            rayon::ThreadPoolBuilder::new().num_threads(memory::threads(self.threads)).build();
        let pool = pool.map_err(|error| cannot(error.to_string()))?;
        let ((sender, receiver), options, given) = (channel(), self.options.clone(), self.memory);
        let run = move || {
            // Once every thread runs, the address space that it takes is counted.
            pool.broadcast(|_| ());
            let options = options.with_memory(given.unwrap_or_else(memory::budget));
            _ = sender.send(pool.install(|| work(&options)));
        };
        std::thread::Builder::new().spawn(run).map_err(|error| cannot(error.to_string()))?;
        Ok(Pending(Mutex::new(receiver)))
    }

    /// Shows the progress, and raises what a signal handler raises.
    pub(crate) fn tick(&self, py: Python<'_>) -> PyResult<()> {
        py.check_signals()?;
        let (progress, left) =
            (self.monitor().progress(), kpol_support::report::seconds_left(self.monitor()));
        self.progress.call_method1(py, "update", (progress.done, progress.total, left)).map(drop)
    }

    pub(crate) fn close_bar(&self, py: Python<'_>) -> PyResult<()> {
        self.progress.call_method0(py, "close").map(drop)
    }

    /// Does `work`, and cancels it if Python raises an exception meanwhile.
    pub(crate) fn attend<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Options) -> PyResult<T> + Send + 'static,
    ) -> PyResult<T> {
        let pending = self.start(work)?;
        let result = loop {
            if let Some(result) = pending.wait(py, TICK) {
                break result;
            }
            if let Err(interruption) = self.tick(py) {
                self.monitor().cancel();
                pending.wait(py, GRACE);
                break Err(interruption);
            }
        };
        let closed = self.close_bar(py);
        result.and_then(|value| closed.map(|()| value))
    }
}
