//! Why a problem was not solved.

pub(crate) mod geometry;

use crate::Algorithm;
use crate::memory::{self, Shortage};

/// Why a problem was not solved.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The parts of the problem do not fit together, or pass a limit.
    #[error(transparent)]
    Algebra(#[from] kpol_algebra::Error),
    /// The curves or points do not suit the question.
    #[error(transparent)]
    Geometry(#[from] geometry::Error),
    /// A transcript was not replayed.
    #[error(transparent)]
    Transcript(#[from] kpol_decision::Error),
    /// A stored plan was not understood.
    #[error("the stored plan is damaged, or is of a later release")]
    UnreadablePlan,
    /// A checkpoint or a transcript is of an earlier release, whose results this fault may have touched.
    #[error(
        "it was made with a fault that has since been corrected ({0}), so its results may be wrong; begin anew"
    )]
    Corrected(&'static str),
    /// A checkpoint or a transcript is of a later release, which has revised this algorithm.
    #[error("it needs revision {revision} of `{algorithm}`, which this release does not have")]
    UnknownRevision {
        /// The algorithm.
        algorithm: Algorithm,
        /// The revision that the file names.
        revision: u32,
    },
    /// The system would not start a thread.
    #[error("cannot start a thread: {0}")]
    Thread(String),
    /// A range has a step of zero.
    #[error("the step of a range cannot be zero")]
    ZeroStep,
    /// A range has more values than can be numbered.
    #[error("the range is past the limit of 2^120 values")]
    RangeTooLong,
    /// A set of primes or fractions has too many values to list.
    #[error("the set is past the limit of about 2^25 listed values")]
    SetTooLarge,
    /// The missed values were asked of this variable, whose primes are too many to list.
    #[error(
        "the primes of `{0}` are too many to list, and each would need a search of its own; take a shorter range"
    )]
    TooManyPrimes(String),
    /// A range has an irrational start or step, and too many values to list.
    #[error(
        "a range of irrational values is past the limit of 2^20; use a whole variable with an irrational coefficient"
    )]
    TooManyIrrationals,
    /// Roots or angles do not suit two sets of points.
    #[error(transparent)]
    Incidence(#[from] kpol_incidence::Error),
    /// The variables of rows, or of the answer, are none, unknown or repeated.
    #[error("give one or more of the problem's variables, each once")]
    Variables,
    /// Signs were asked of a system without an equation, or of only some of the variables.
    #[error("signs are counted for an equation, and over whole tuples")]
    NoSigns,
    /// No algorithm has this name.
    #[error("there is no algorithm called `{0}`")]
    UnknownAlgorithm(String),
    /// The algorithm that was named cannot do this job. No other is run in its place.
    #[error("`{algorithm}` cannot do this job: {reason}")]
    Refused {
        /// The algorithm.
        algorithm: Algorithm,
        /// Why not.
        reason: String,
    },
    /// [`Options::monitor`](crate::Options::monitor) cancelled the search.
    #[error("the search was cancelled")]
    Cancelled,
    /// The zeros do not fit in [`Options::memory`](crate::Options::memory) for sorting.
    #[error("the zeros do not fit in {memory} bytes for sorting")]
    TooManyZeros {
        /// The bytes allowed.
        memory: u64,
    },
    /// A table, a set or a product does not fit in what the process can still take. A lower
    /// [`Options::memory`](crate::Options::memory) may lead to a plan with smaller ones.
    #[error(
        "out of memory: {} MiB more are needed, and {limit} leaves {} MiB",
        needed.div_ceil(1 << 20),
        free >> 20
    )]
    #[non_exhaustive]
    OutOfMemory {
        /// The bytes of the step that was refused. Later steps may need more.
        needed: u64,
        /// The bytes that were left for it.
        free: u64,
        /// What sets the limit, in words that may change.
        limit: &'static str,
    },
    /// The temporary file of a [`Listing`](crate::Listing) failed; this has its directory and the cause.
    #[error("cannot sort the zeros in a temporary file in {0}")]
    TemporaryFile(String),
}

/// What a front end needs to know of an [`Error`], for its exit status or its class of exception.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// What was given makes no problem that can be solved.
    Input,
    /// The algorithm that was named cannot do the job.
    Refused,
    /// A stated limit was passed.
    Limit,
    /// The answer does not fit in [`Options::memory`](crate::Options::memory).
    AnswerTooLong,
    /// A file could not be written.
    Storage,
    /// The search was cancelled, or the system would not run it.
    Interrupted,
}

impl Error {
    /// Its kind.
    pub fn kind(&self) -> ErrorKind {
        use kpol_algebra::Error::Limit;
        use kpol_incidence::Error as Incidence;
        match self {
            Error::Refused { .. } => ErrorKind::Refused,
            Error::Algebra(Limit(_))
            | Error::Incidence(Incidence::Algebra(Limit(_)))
            | Error::RangeTooLong
            | Error::SetTooLarge
            | Error::OutOfMemory { .. }
            | Error::TooManyPrimes(_)
            | Error::TooManyIrrationals => ErrorKind::Limit,
            Error::TooManyZeros { .. }
            | Error::Geometry(geometry::Error::TooManyGroups { .. })
            | Error::Incidence(Incidence::TooManyIncidences { .. }) => ErrorKind::AnswerTooLong,
            Error::TemporaryFile(_) => ErrorKind::Storage,
            Error::Thread(_) | Error::Cancelled | Error::Incidence(Incidence::Cancelled) => {
                ErrorKind::Interrupted
            }
            Error::Algebra(_)
            | Error::Geometry(_)
            | Error::Incidence(_)
            | Error::Transcript(_)
            | Error::Corrected(_)
            | Error::UnreadablePlan
            | Error::UnknownRevision { .. }
            | Error::ZeroStep
            | Error::Variables
            | Error::NoSigns
            | Error::UnknownAlgorithm(_) => ErrorKind::Input,
        }
    }
}

impl From<kpol_algebra::limits::Limit> for Error {
    fn from(limit: kpol_algebra::limits::Limit) -> Error {
        Error::Algebra(limit.into())
    }
}

impl From<Shortage> for Error {
    fn from(Shortage { needed, free, limit }: Shortage) -> Error {
        Error::OutOfMemory { needed, free, limit }
    }
}

/// Does `work`, unless one of its tables does not fit in the process.
pub(crate) fn limited<T>(work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    memory::attempt(work)?
}
