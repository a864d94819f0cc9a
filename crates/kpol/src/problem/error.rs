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

impl From<Shortage> for Error {
    fn from(Shortage { needed, free, limit }: Shortage) -> Error {
        Error::OutOfMemory { needed, free, limit }
    }
}

/// Does `work` within the limits on memory and on irrational numbers. Passing one is the cause of any
/// other error.
pub(crate) fn limited<T>(work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    memory::attempt(|| kpol_algebra::internal::within_limits(work))?
        .map_err(kpol_algebra::Error::from)?
}
