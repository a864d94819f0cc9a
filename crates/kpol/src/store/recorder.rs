//! Appending a run to its journal, which reaches the disk every second.

use super::contents::Contents;
use super::journal::{Cut, JOURNAL, Record, State};
use super::{Cause, Error};
use crate::algorithm::search::{Digest, Search, Tally};
use crate::run::driver::Observer;
use kpol_support::lock;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

/// Records are handed to the system this often, which is all that a killed process needs.
const FLUSH_EVERY: Duration = Duration::from_millis(50);
const FLUSHES_PER_SYNC: u32 = 20;

struct Recorder<'a> {
    before: &'a Contents,
    file: &'a File,
    journal: Mutex<Journal<'a>>,
    /// The first one, after which nothing is appended: a later record could vouch for lost zeros.
    failure: Mutex<Option<Error>>,
    stopped: AtomicBool,
}

struct Journal<'a> {
    writer: BufWriter<&'a File>,
    state: State,
}

/// Runs the units that a checkpoint lacks, and stores them in its journal. Returns the new state.
pub(super) fn record(file: &File, before: &Contents) -> Result<State, Error> {
    let journal =
        Journal { writer: BufWriter::with_capacity(1 << 16, file), state: before.state.clone() };
    let recorder = &Recorder {
        before,
        file,
        journal: journal.into(),
        failure: None.into(),
        stopped: false.into(),
    };
    let ran = std::thread::scope(|scope| {
        let (_running, ended) = mpsc::channel();
        let flusher =
            std::thread::Builder::new().spawn_scoped(scope, || recorder.keep_flushing(ended));
        flusher.map_err(|error| crate::Error::Thread(error.to_string()))?;
        before.plan.execute(recorder)
    });
    match (lock(&recorder.failure).take(), ran) {
        (Some(failure), _) => Err(failure),
        (None, Err(error @ crate::Error::UnreadablePlan)) => {
            Err(Cause::Plan(error).in_directory(&before.directory))
        }
        (None, Err(error)) => Err(error.into()),
        (None, Ok(_)) => Ok(std::mem::take(&mut lock(&recorder.journal).state)),
    }
}

impl Recorder<'_> {
    /// Until the sender of `ended` is dropped, and once more then.
    fn keep_flushing(&self, ended: Receiver<()>) {
        for flushes in 1.. {
            let going = ended.recv_timeout(FLUSH_EVERY) == Err(RecvTimeoutError::Timeout);
            self.check(lock(&self.journal).writer.flush());
            if !going || flushes % FLUSHES_PER_SYNC == 0 {
                self.check(self.file.sync_data());
            }
            if !going {
                return;
            }
        }
    }

    fn fail(&self, error: Error) {
        lock(&self.failure).get_or_insert(error);
        self.stopped.store(true, Ordering::Relaxed);
    }

    fn check(&self, written: io::Result<()>) {
        if let Err(error) = written {
            self.fail(Error::Write(self.before.directory.join(JOURNAL), error));
        }
    }

    fn append(&self, record: &Record<'_>) {
        let bytes = record.bytes();
        let Journal { writer, state } = &mut *lock(&self.journal);
        if lock(&self.failure).is_none() {
            assert!(state.apply(record), "a run takes each unit of the stored cut once");
            state.length += bytes.len() as u64;
            self.check(writer.write_all(&bytes));
        }
    }
}

impl Observer for Recorder<'_> {
    fn begin(&self, search: &dyn Search) {
        let Contents { directory, manifest, plan, state } = self.before;
        let digest = manifest.has_digest().then(|| Digest::of(search));
        // Taking a digest may prepare searches, which a cancel leaves incomplete.
        if plan.options.is_cancelled() {
            return;
        }
        let cut = Cut { units: search.units(), digest };
        if !state.admits(cut) {
            return self.fail(Cause::OtherCut.in_directory(directory));
        }
        // What follows the sound part was torn off by an earlier run.
        self.check(self.file.set_len(state.length));
        self.append(&Record::Attempt { cut, preparation: search.preparation() });
    }

    fn has(&self, unit: u64) -> bool {
        self.before.state.finished.contains_key(&unit)
    }

    fn zeros(&self, unit: u64, rows: &[u64]) {
        self.append(&Record::Zeros { unit, rows });
        self.stopped.fetch_or(self.before.stops_at_a_zero(), Ordering::Relaxed);
    }

    fn finished(&self, unit: u64, tally: &Tally) {
        self.append(&Record::Finished { unit, tally });
    }

    fn stopped(&self) -> bool {
        self.stopped.load(Ordering::Relaxed)
    }
}
