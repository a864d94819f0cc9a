//! Why a checkpoint was not opened, finished or merged.

use super::manifest::PLAN;
use crate::{Algorithm, Shard};
use std::io;
use std::path::{Path, PathBuf};

/// Why a checkpoint was not opened, finished or merged. What was stored stays as it was.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// This directory or file could not be made.
    #[error("cannot create {}: {}", .0.display(), .1)]
    Create(PathBuf, #[source] io::Error),

    /// This file could not be written.
    #[error("cannot write {}: {}", .0.display(), .1)]
    Write(PathBuf, #[source] io::Error),
    /// The zeros in this directory could not be read back.
    #[error("cannot read {}: {}", .0.display(), .1)]
    Read(PathBuf, #[source] io::Error),
    /// This directory is not one to carry on from.
    #[error("{}: {}", .0.display(), .1)]
    Refused(PathBuf, Cause),
    /// The directories are not the finished shards of one search.
    #[error("cannot merge:{}", .0.iter().map(|conflict| format!("\n    {conflict}")).collect::<String>())]
    Merge(Vec<Conflict>),
    /// The search itself failed, or was cancelled.
    #[error(transparent)]
    Search(#[from] crate::Error),
}

/// Why a directory was refused.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Cause {
    /// Its plan cannot be read.
    #[error("this is not a checkpoint: cannot read {PLAN}: {0}")]
    NoPlan(io::Error),
    /// Its journal cannot be read.
    #[error("cannot read the journal: {0}")]
    NoJournal(io::Error),
    /// It has this version of the format, which is of a later release.
    #[error("the checkpoint has format version {0}, which this release does not read")]
    Version(u32),
    /// Its plan has the wrong checksum or structure.
    #[error("{PLAN} is damaged or was altered")]
    Damaged,
    /// Its plan is not understood, as when it names an unknown revision.
    #[error(transparent)]
    Plan(crate::Error),
    /// The problem would not read back from its text, as when a condition has other names for the
    /// variables than the equation.
    #[error(
        "the problem cannot be stored: its equation and conditions do not read back as they are, with one list of names"
    )]
    Unstorable,
    /// Another run holds it.
    #[error("it is in use by another process; wait for that, or name another directory")]
    Busy,
    /// It is of a problem that differs in this part.
    #[error("it belongs to another problem (not the same {0}); name another directory")]
    OtherProblem(&'static str),
    /// It holds the first of these shards, and the second was asked for.
    #[error("it holds shard {0}, not {1}; give each shard its own directory")]
    OtherShard(Shard, Shard),
    /// It was begun by this algorithm, and another was named.
    #[error("it was begun by `{0}`; carry on with that, or name another directory")]
    OtherAlgorithm(Algorithm),
    /// Its plan gives other units than those that its journal counts.
    #[error(
        "its journal is of other units than this build cuts from its plan; finish it with the build that began it, or name another directory"
    )]
    OtherCut,
    /// It is a file, and not the text of a plan.
    #[error("this file holds no plan, or a damaged one; name another")]
    NotAPlan,
}

impl Cause {
    pub(super) fn in_directory(self, directory: &Path) -> Error {
        Error::Refused(directory.to_owned(), self)
    }
}

/// One reason why some directories do not merge.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Conflict {
    /// These two are of problems that differ in this part.
    #[error("{} and {} are from different problems (not the same {})", .0.display(), .1.display(), .2)]
    Problems(PathBuf, PathBuf, &'static str),
    /// These two count different numbers of shards.
    #[error("{} is one of {} shards, and {} one of {}", .0.display(), .1, .2.display(), .3)]
    Counts(PathBuf, u64, PathBuf, u64),
    /// These two were planned with different options, or cut into different units.
    #[error("{} and {} were cut by different plans", .0.display(), .1.display())]
    Cuts(PathBuf, PathBuf),
    /// These two hold the same shard.
    #[error("shard {} is repeated, in {} and {}", .0, .1.display(), .2.display())]
    Repeated(Shard, PathBuf, PathBuf),
    /// This shard, in this directory, has units left.
    #[error("shard {} in {} is unfinished, with {}", .0, .1.display(), done(.2))]
    Unfinished(Shard, PathBuf, crate::Progress),
    /// No directory holds this shard.
    #[error("shard {0} is missing")]
    Missing(Shard),
}

fn done(progress: &crate::Progress) -> String {
    match progress.total {
        0 => "nothing done".to_owned(),
        total => format!("{} of {total} units done", progress.done),
    }
}
