//! Why a run has no counts, or a transcript was not read.

/// Why a run has no counts, or a transcript was not read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An oracle was asked about the inputs of another.
    #[error("a sign was asked of an oracle that did not make the inputs")]
    ForeignValue,
    /// An oracle that does not replay was asked about a blind input.
    #[error("a sign was asked of an input that has no number")]
    BlindInput,
    /// A replay asked more questions than were recorded, fewer, or other ones.
    #[error("the transcript does not fit the run: it answers other questions")]
    Misfit,
    /// The text does not begin like a transcript.
    #[error("this is not a transcript")]
    NotATranscript,
    /// The transcript is of a version that this release does not know.
    #[error("the transcript has format version {0}, which this release does not read")]
    Version(u32),
    /// The transcript ends too soon.
    #[error("the transcript is cut short")]
    Truncated,
    /// The transcript's checksum or structure is wrong.
    #[error("the transcript is damaged or was altered")]
    Damaged,
    /// A sign of irrational numbers passed a limit, in a run that keeps to them.
    #[error(transparent)]
    Limit(#[from] kpol_algebra::limits::Limit),
}
