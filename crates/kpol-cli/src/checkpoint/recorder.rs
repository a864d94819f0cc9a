//! Appending a run to its journal, which reaches the disk every second.

use super::Checkpoint;
use super::journal::{Record, State};
use kpol::internal::{Observer, Tally};
use kpol_support::lock;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

/// Records are handed to the system this often, which is all that a killed process needs.
const FLUSH_EVERY: Duration = Duration::from_millis(50);
const FLUSHES_PER_SYNC: u32 = 20;

struct Recorder<'a> {
    before: &'a Checkpoint,
    journal: Mutex<(BufWriter<&'a File>, State)>,
    failure: Mutex<Option<io::Error>>,
    stopped: AtomicBool,
}

/// Gives `run` an observer that wants the unfinished units and stores them. Returns the new state.
pub(super) fn record<T>(
    file: File,
    before: &Checkpoint,
    run: impl FnOnce(&dyn Observer) -> T,
) -> io::Result<(T, State)> {
    file.set_len(before.state.length)?;
    let journal = Mutex::new((BufWriter::with_capacity(1 << 16, &file), before.state.clone()));
    let recorder =
        Recorder { before, journal, failure: Mutex::new(None), stopped: AtomicBool::new(false) };
    let result = std::thread::scope(|scope| {
        let (running, ended) = mpsc::channel::<()>();
        let (recorder, file) = (&recorder, &file);
        scope.spawn(move || {
            for flushes in 1.. {
                let going = ended.recv_timeout(FLUSH_EVERY) == Err(RecvTimeoutError::Timeout);
                recorder.check(lock(&recorder.journal).0.flush());
                if !going || flushes % FLUSHES_PER_SYNC == 0 {
                    recorder.check(file.sync_data());
                }
                if !going {
                    return;
                }
            }
        });
        let result = run(recorder);
        drop(running);
        result
    });
    let state = std::mem::take(&mut lock(&recorder.journal).1);
    lock(&recorder.failure).take().map_or(Ok((result, state)), Err)
}

impl Recorder<'_> {
    fn check(&self, result: io::Result<()>) {
        if let Err(error) = result {
            lock(&self.failure).get_or_insert(error);
            self.stopped.store(true, Ordering::Relaxed);
        }
    }

    fn append(&self, record: &Record<'_>) {
        let bytes = record.bytes();
        let (writer, state) = &mut *lock(&self.journal);
        // After a failed write, a later record could vouch for zeros that were lost.
        if lock(&self.failure).is_some() {
            return;
        }
        if state.apply(record) {
            state.length += bytes.len() as u64;
            self.check(writer.write_all(&bytes));
        } else {
            self.check(Err(io::Error::other("the search is not cut as the journal says")));
        }
    }
}

impl Observer for Recorder<'_> {
    fn begin(&self, units: u64, preparation: u64) {
        self.append(&Record::Sitting { units, preparation });
    }

    fn wants(&self, unit: u64) -> bool {
        self.before.manifest.shard.wants(unit) && !self.before.state.finished.contains_key(&unit)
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
