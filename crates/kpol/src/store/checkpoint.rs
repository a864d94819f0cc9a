//! Beginning a stored search, or carrying on with one.

use super::contents::Contents;
use super::journal::{JOURNAL, State};
use super::lock::{self, Lock};
use super::manifest::{Manifest, PLAN};
use super::{Cause, Error, Finished, recorder};
use crate::run::packing::Packing;
use crate::{Algorithm, Plan, Progress};
use std::fs::File;
use std::path::Path;

/// A directory that stores one search, or one shard of it. It is locked while this lives, if its
/// file system has locks.
#[derive(Debug)]
pub struct Checkpoint {
    contents: Contents,
    journal: File,
    is_locked: bool,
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
        Checkpoint::open_with(directory.as_ref(), plan, File::try_lock)
    }

    fn open_with(directory: &Path, plan: &Plan, lock: Lock) -> Result<Checkpoint, Error> {
        let refuse = |cause: Cause| Err(cause.in_directory(directory));
        let Some(wanted) = Manifest::new(plan, plan.method()?) else {
            return refuse(Cause::Unstorable);
        };
        let (journal, is_locked) = lock::open_journal(directory, lock)?;
        if !Checkpoint::exists(directory) && journal.metadata().is_ok_and(|data| data.len() == 0) {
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
        if stored.method() == plan.method() {
            stored.explanation.times = plan.explanation.times;
        }
        Ok(Checkpoint { contents, journal, is_locked })
    }

    /// Whether a plan is stored in a directory.
    pub fn exists(directory: impl AsRef<Path>) -> bool {
        directory.as_ref().join(PLAN).exists()
    }

    /// Whether other runs are kept out. If not, nothing can be spoilt, but of two runs at once the
    /// earlier one works in vain.
    pub fn is_locked(&self) -> bool {
        self.is_locked
    }

    /// The [`Options::memory`](crate::Options::memory) that the stored plan was made for.
    pub fn memory(&self) -> u64 {
        self.contents.plan.method().expect("a stored plan has a method").cutting.memory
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
        let Checkpoint { mut contents, mut journal, is_locked } = self;
        let (path, packing) =
            (contents.directory.join(JOURNAL), Packing::new(&contents.plan.problem.shown_sets()));
        if !is_locked && !contents.is_finished() {
            let copy = lock::own_copy(&contents.directory, &packing);
            (journal, contents.state) = copy.map_err(|error| Error::Write(path.clone(), error))?;
        }
        if !contents.is_finished() {
            contents.state = recorder::record(&journal, &contents)?;
        }
        assert!(contents.is_finished(), "a run that nothing stops finishes its units");
        // A run without locks may have put its own journal in the place of this one.
        if !is_locked || path.metadata().is_ok_and(|data| data.len() != contents.state.length) {
            contents.state =
                State::read(&path, &packing).map_err(|error| Error::Read(path, error))?;
            if !contents.is_finished() {
                return Err(Cause::Busy.in_directory(&contents.directory));
            }
        }
        Ok(Finished::new(vec![contents]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Equation, Options, Problem, Question, Set};
    use std::fs::TryLockError;
    use std::io::ErrorKind;

    #[test]
    fn runs_that_cannot_lock_never_spoil_the_journal() {
        let markov = Equation::parse("x^2 + y^2 + z^2 = 3 x y z", &["x", "y", "z"]).unwrap();
        let problem = Problem::new(markov, vec![Set::range(1, 300, 1).unwrap(); 3]).unwrap();
        let plan = Plan::new(&problem, Question::List, &Options::default()).unwrap();
        let expected: Vec<_> = plan.run().unwrap().solutions().collect();
        let solutions = |finished: Finished| {
            finished.answer(&Options::default()).unwrap().solutions().collect::<Vec<_>>()
        };
        let directory = tempfile::tempdir().unwrap();
        let open = || {
            let no_locks: Lock = |_| Err(TryLockError::Error(ErrorKind::Unsupported.into()));
            Checkpoint::open_with(directory.path(), &plan, no_locks).unwrap()
        };
        let runs = [open(), open(), open()];
        assert!(runs.iter().all(|run| !run.is_locked()));
        let ends = std::thread::scope(|scope| {
            runs.map(|run| scope.spawn(|| run.finish())).map(|run| run.join().unwrap())
        });
        assert!(ends.iter().any(Result::is_ok));
        assert!(ends.iter().all(|end| matches!(end, Ok(_) | Err(Error::Refused(_, Cause::Busy)))));
        assert!(open().is_finished());
        assert_eq!(solutions(open().finish().unwrap()), expected);
        assert_eq!(directory.path().read_dir().unwrap().count(), 2);
    }
}
