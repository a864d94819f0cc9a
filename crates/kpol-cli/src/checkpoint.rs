//! A directory that holds a plan and a journal of its finished units; `docs/formats.md` describes it.

mod journal;
mod manifest;
mod recorder;

use crate::failure::{Failure, Outcome, notice};
use crate::shard::Shard;
use crate::{files, progress};
use journal::State;
use kpol::internal::{Observer, Packing, Tally};
use kpol::{Algorithm, Options, Plan, Question};
pub(crate) use manifest::Manifest;
use std::fs::{File, TryLockError};
use std::path::{Path, PathBuf};

pub(crate) const PLAN: &str = "kpol-plan";
const JOURNAL: &str = "kpol-journal";

pub(crate) struct Checkpoint {
    pub(crate) directory: PathBuf,
    pub(crate) manifest: Manifest,
    pub(crate) plan: Plan,
    state: State,
}

fn refusal(directory: &Path, cause: impl std::fmt::Display) -> Failure {
    Failure::Input(format!("{}: {cause}", directory.display()))
}

impl Checkpoint {
    /// Reads a directory, and changes nothing in it.
    pub(crate) fn read(directory: &Path, options: &Options) -> Outcome<Checkpoint> {
        let manifest =
            Manifest::read(&directory.join(PLAN)).map_err(|cause| refusal(directory, cause))?;
        let plan = manifest.plan(options).map_err(|cause| refusal(directory, cause))?;
        let state = State::read(&directory.join(JOURNAL), Packing::new(plan.problem().sets()));
        let state = state
            .map_err(|cause| refusal(directory, format!("cannot read the journal: {cause}")))?;
        Ok(Checkpoint { directory: directory.to_owned(), manifest, plan, state })
    }

    /// Runs what is left of `shard` of `plan`, or of the plan that the directory has for it.
    pub(crate) fn run(
        directory: &Path,
        plan: &Plan,
        shard: Shard,
        options: &Options,
    ) -> Outcome<Checkpoint> {
        let (wanted, path) = (Manifest::new(plan, shard), directory.join(JOURNAL));
        std::fs::create_dir_all(directory)
            .map_err(|error| files::cannot_create(directory, &error))?;
        let file = File::options().append(true).create(true).open(&path);
        let file = file.map_err(|error| files::cannot_create(&path, &error))?;
        file.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => refusal(
                directory,
                "it is in use by another process; wait for that, or name another directory",
            ),
            TryLockError::Error(error) => {
                Failure::Other(format!("cannot lock {}: {error}", path.display()))
            }
        })?;
        if !directory.join(PLAN).exists() && file.metadata().is_ok_and(|data| data.len() == 0) {
            wanted
                .write(directory)
                .map_err(|error| files::cannot_write(&directory.join(PLAN), &error))?;
        }
        let stored = Checkpoint::read(directory, options)?;
        if let Some(difference) = stored.manifest.difference(&wanted) {
            return Err(refusal(
                directory,
                format!("it belongs to another problem ({difference}); name another directory"),
            ));
        }
        if stored.manifest.shard != shard {
            return Err(refusal(
                directory,
                format!(
                    "it holds shard {}, not {shard}; give each shard its own directory",
                    stored.manifest.shard
                ),
            ));
        }
        if ![Algorithm::Auto, stored.plan.algorithm()].contains(&options.algorithm) {
            return Err(refusal(
                directory,
                format!(
                    "it was begun by `{}`; carry on with that, or name another directory",
                    stored.plan.algorithm()
                ),
            ));
        }
        if stored.is_finished() {
            return Ok(stored);
        }
        if !stored.state.finished.is_empty() {
            notice(format!("{}: carrying on, with {}", directory.display(), stored.progress()));
        }
        let recorded = recorder::record(file, &stored, |recorder| {
            progress::watch(recorder, |observer| stored.plan.observe(observer))
        });
        let (ran, state) = recorded.map_err(|error| {
            Failure::Other(format!("cannot write {}: {error}; what was stored is safe, and the same command carries on", path.display()))
        })?;
        ran.map_err(|cause| refusal(directory, cause))?;
        let checkpoint = Checkpoint { state, ..stored };
        match checkpoint.is_finished() {
            true => Ok(checkpoint),
            false => Err(refusal(directory, "its journal counts other units than its plan has")),
        }
    }

    fn stops_at_a_zero(&self) -> bool {
        self.plan.question() == Question::First
    }

    fn units(&self) -> Option<usize> {
        Some((0..self.state.units?).filter(|&unit| self.manifest.shard.wants(unit)).count())
    }

    pub(crate) fn is_finished(&self) -> bool {
        (self.stops_at_a_zero() && self.state.has_zeros)
            || self.units() == Some(self.state.finished.len())
    }

    pub(crate) fn progress(&self) -> String {
        self.units().map_or("nothing done".to_owned(), |units| {
            format!("{} of {units} units done", self.state.finished.len())
        })
    }

    /// Gives each stored zero to `observer` once, and returns the counts.
    pub(crate) fn give(&self, observer: &dyn Observer) -> std::io::Result<Tally> {
        self.state.give(&self.directory.join(JOURNAL), self.stops_at_a_zero(), observer)?;
        Ok(self.state.tally.clone())
    }
}
