//! The one answer of finished checkpoints.

use super::contents::Contents;
use super::journal::JOURNAL;
use super::manifest::PLAN;
use super::{Conflict, Error};
use crate::run::answer::{Ran, Tally};
use crate::run::driver::Observer;
use crate::run::listing::Listing;
use crate::{Answer, Number, Options, Problem, Question, Shard};
use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

/// A stored search that has ended: one checkpoint, or all shards of a search.
#[derive(Debug)]
pub struct Finished {
    /// At least one, and all of one plan.
    parts: Vec<Contents>,
}

/// Joins the shards of one search, and changes nothing in them. Each directory is a checkpoint, or
/// has checkpoints directly inside it.
///
/// # Errors
/// If one cannot be read, or they are not every shard of one search, each finished and given once.
pub fn merge(directories: impl IntoIterator<Item: AsRef<Path>>) -> Result<Finished, Error> {
    let directories = directories.into_iter().flat_map(|given| checkpoints_in(given.as_ref()));
    let parts = directories.map(|directory| Contents::read(&directory, &Options::default()));
    let parts = parts.collect::<Result<Vec<_>, _>>()?;
    let conflicts = conflicts(&parts);
    if conflicts.is_empty() { Ok(Finished { parts }) } else { Err(Error::Merge(conflicts)) }
}

/// The checkpoints inside a directory, or else the directory itself.
pub(super) fn checkpoints_in(directory: &Path) -> Vec<PathBuf> {
    let entries = directory.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
    let mut inside: Vec<PathBuf> = entries.filter(|path| path.join(PLAN).exists()).collect();
    inside.sort();
    if inside.is_empty() || directory.join(PLAN).exists() {
        vec![directory.to_owned()]
    } else {
        inside
    }
}

/// Holds each part against the first.
fn conflicts(parts: &[Contents]) -> Vec<Conflict> {
    let Some(first) = parts.first() else { return vec![Conflict::Missing(Shard::WHOLE)] };
    let count = first.plan.shard.count();
    let (mut conflicts, mut seen) = (Vec::new(), BTreeMap::new());
    // A part of version 1 has no digest, so the units are held against the first part that has one.
    let mut model = first;
    for part in parts {
        let (own, other, shard) =
            (part.directory.clone(), first.directory.clone(), part.plan.shard);
        let cuts = part.state.cut.zip(model.state.cut);
        if let Some(difference) = part.manifest.difference(&first.manifest) {
            conflicts.push(Conflict::Problems(own, other, difference));
        } else if shard.count() != count {
            conflicts.push(Conflict::Counts(own, shard.count(), other, count));
        } else if part.plan.method() != first.plan.method() {
            conflicts.push(Conflict::Cuts(own, other));
        } else if cuts.is_some_and(|(own, other)| !own.agrees_with(other)) {
            conflicts.push(Conflict::Cuts(own, model.directory.clone()));
        } else if let Some(earlier) = seen.insert(shard.index(), own.clone()) {
            conflicts.push(Conflict::Repeated(shard, earlier, own));
        } else if !part.is_finished() {
            conflicts.push(Conflict::Unfinished(shard, own, part.progress()));
        } else if model.state.cut.is_none_or(|cut| cut.digest.is_none()) {
            model = part;
        }
    }
    let missing = (0..count).filter(|index| !seen.contains_key(index));
    conflicts.extend(missing.filter_map(|index| Shard::new(index, count)).map(Conflict::Missing));
    conflicts
}

impl Finished {
    pub(super) fn new(parts: Vec<Contents>) -> Finished {
        Finished { parts }
    }

    /// The problem, as it was stored.
    pub fn problem(&self) -> &Problem {
        &self.parts[0].plan.problem
    }

    /// The question that was asked.
    pub fn question(&self) -> Question {
        self.parts[0].plan.question
    }

    /// The answer, as [`Plan::run`](crate::Plan::run) gives it. Of `options`, only
    /// [`Options::memory`] matters.
    ///
    /// # Errors
    /// If the zeros cannot be read, or outgrow that memory.
    pub fn answer(&self, options: &Options) -> Result<Answer, Error> {
        self.gather(|blank, replay| blank.collect(options.memory, &(), replay))
    }

    /// The same as [`Plan::listing`](crate::Plan::listing) gives it.
    ///
    /// # Errors
    /// If the zeros cannot be read, or cannot be kept for sorting.
    pub fn listing(&self, options: &Options) -> Result<Listing, Error> {
        self.gather(|blank, replay| Listing::collect(blank, options.memory, &(), replay))
    }

    /// The same as [`Plan::stream`](crate::Plan::stream) gives it, with the zeros in stored order.
    ///
    /// # Errors
    /// If the zeros cannot be read.
    pub fn stream(
        &self,
        visit: impl FnMut(&[Number]) -> ControlFlow<()> + Send,
    ) -> Result<Answer, Error> {
        self.gather(|blank, replay| blank.stream(visit, &(), replay))
    }

    /// Lets `fill` make the answer, from a blank one and a run that only reads the journals.
    fn gather<T>(
        &self,
        fill: impl FnOnce(Answer, &mut dyn FnMut(&dyn Observer) -> Ran) -> Result<T, crate::Error>,
    ) -> Result<T, Error> {
        let mut read: Result<(), Error> = Ok(());
        let answer = fill(self.parts[0].plan.blank(), &mut |observer| {
            let mut total = Tally::default();
            read = self.parts.iter().try_for_each(|part| {
                total += &part.state.tally;
                let given = part.state.give(
                    &part.directory.join(JOURNAL),
                    part.stops_at_a_zero(),
                    observer,
                );
                given.map_err(|error| Error::Read(part.directory.clone(), error))
            });
            Ok((total, None))
        });
        read?;
        Ok(answer?)
    }
}
