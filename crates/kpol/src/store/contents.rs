//! All that one directory holds.

use super::journal::{JOURNAL, State};
use super::manifest::{Manifest, PLAN};
use super::{Cause, Error};
use crate::run::packing::Packing;
use crate::{Options, Plan, Progress, Question};
use std::path::{Path, PathBuf};

#[derive(Debug)]
pub(super) struct Contents {
    pub(super) directory: PathBuf,
    pub(super) manifest: Manifest,
    pub(super) plan: Plan,
    pub(super) state: State,
}

impl Contents {
    /// Reads a directory, and changes nothing in it. The plan will run with `options`.
    pub(super) fn read(directory: &Path, options: &Options) -> Result<Contents, Error> {
        let read = || {
            let manifest = Manifest::read(&directory.join(PLAN))?;
            let plan = manifest.plan(options).map_err(Cause::Plan)?;
            let state =
                State::read(&directory.join(JOURNAL), &Packing::new(&plan.problem.shown_sets()));
            let state = state.map_err(Cause::NoJournal)?;
            Ok(Contents { directory: directory.to_owned(), manifest, plan, state })
        };
        read().map_err(|cause: Cause| cause.in_directory(directory))
    }

    pub(super) fn stops_at_a_zero(&self) -> bool {
        self.plan.question == Question::First
    }

    pub(super) fn progress(&self) -> Progress {
        let mut progress = Progress::default();
        if let Some(cut) = self.state.cut {
            progress.done = self.state.finished.len() as u64;
            progress.total = self.plan.shard.units(cut.units).count() as u64;
        }
        progress
    }

    pub(super) fn is_finished(&self) -> bool {
        let is_done = |unit| self.state.finished.contains_key(&unit);
        (self.stops_at_a_zero() && self.state.has_zeros)
            || self.state.cut.is_some_and(|cut| self.plan.shard.units(cut.units).all(is_done))
    }
}
