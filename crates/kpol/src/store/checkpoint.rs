//! Beginning a stored search, or carrying on with one.

use super::contents::Contents;
use super::journal::JOURNAL;
use super::manifest::{Manifest, PLAN};
use super::{Cause, Error, Finished, recorder};
use crate::{Algorithm, Plan, Progress};
use std::fs::{File, TryLockError};
use std::path::Path;

/// A directory that stores one search, or one shard of it. It is locked while this lives.
#[derive(Debug)]
pub struct Checkpoint {
    contents: Contents,
    journal: File,
}

impl Checkpoint {
    /// Stores `plan` in a directory, which is made if need be, or takes up what that holds of the
    /// same problem and shard. A stored plan is finished as it was begun, whatever the planner
    /// says by now; of the options of `plan`, only SIMD and the monitor then matter.
    ///
    /// # Errors
    /// If the directory cannot be written, is in use, or holds something else, which is then left
    /// alone; or if the plan counts sign tests.
    pub fn open(directory: impl AsRef<Path>, plan: &Plan) -> Result<Checkpoint, Error> {
        let (directory, wanted) = (directory.as_ref(), Manifest::new(plan)?);
        let refuse = |cause: Cause| Err(cause.in_directory(directory));
        // The search runs on the stored text, so that must mean what the problem does.
        let given = &plan.problem.statement;
        if wanted.statement().is_none_or(|read| {
            read.conditions != given.conditions
                || read.equation.variables() != given.equation.variables()
        }) {
            return refuse(Cause::Unstorable);
        }
        let journal = lock_journal(directory)?;
        if !directory.join(PLAN).exists() && journal.metadata().is_ok_and(|data| data.len() == 0) {
            wanted.write(directory).map_err(|error| Error::Write(directory.join(PLAN), error))?;
        }
        let mut contents = Contents::read(directory, &plan.options)?;
        let stored = &mut contents.plan;
        if let Some(part) = contents.manifest.difference(&wanted) {
            return refuse(Cause::OtherProblem(part));
        }
        if stored.shard != plan.shard {
            return refuse(Cause::OtherShard(stored.shard, plan.shard));
        }
        if ![Algorithm::Auto, stored.algorithm()].contains(&plan.options.algorithm) {
            return refuse(Cause::OtherAlgorithm(stored.algorithm()));
        }
        stored.problem.confirm = plan.problem.confirm.clone();
        Ok(Checkpoint { contents, journal })
    }

    /// The units that are stored, and all units of its shard.
    pub fn progress(&self) -> Progress {
        self.contents.progress()
    }

    /// Whether nothing is left to run.
    pub fn is_finished(&self) -> bool {
        self.contents.is_finished()
    }

    /// Runs what is left, and stores each unit as it ends. They reach the disk every second.
    ///
    /// # Errors
    /// If writing fails, the search is cancelled, or the plan no longer gives the units that the
    /// journal counts. What was stored is safe.
    pub fn finish(self) -> Result<Finished, Error> {
        let Checkpoint { mut contents, journal } = self;
        if !contents.is_finished() {
            contents.state = recorder::record(&journal, &contents)?;
        }
        assert!(contents.is_finished(), "a run that nothing stops finishes its units");
        Ok(Finished::new(vec![contents]))
    }
}

fn lock_journal(directory: &Path) -> Result<File, Error> {
    std::fs::create_dir_all(directory).map_err(|error| Error::Create(directory.into(), error))?;
    let path = directory.join(JOURNAL);
    let file = File::options().append(true).create(true).open(&path);
    let file = file.map_err(|error| Error::Create(path.clone(), error))?;
    match file.try_lock() {
        Ok(()) => Ok(file),
        Err(TryLockError::WouldBlock) => Err(Cause::Busy.in_directory(directory)),
        Err(TryLockError::Error(error)) => Err(Error::Lock(path, error)),
    }
}
