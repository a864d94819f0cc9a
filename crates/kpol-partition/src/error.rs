//! Why a point set or a query was refused.

/// Why a point set or a query was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The dimension is 0, or above [`kpol_algebra::limits::VARIABLES`].
    #[error("points need from 1 to {most} coordinates, not {0}", most = kpol_algebra::limits::VARIABLES)]
    UnusableDimension(usize),
    /// A point or a polynomial has another dimension than the set.
    #[error("expected {expected} coordinates or variables, but found {found}")]
    Dimension {
        /// The dimension of the set.
        expected: usize,
        /// The one that was given.
        found: usize,
    },
    /// There are 2^31 points or more.
    #[error("there are more points than the limit of 2^31 - 1")]
    TooManyPoints,
    /// A self-check failed, which is a fault of this crate.
    #[error("an invariant is broken: {0}")]
    Invariant(&'static str),
}

pub(crate) fn check_dimension(expected: usize, found: usize) -> Result<(), Error> {
    if expected == found { Ok(()) } else { Err(Error::Dimension { expected, found }) }
}

pub(crate) fn invariant(holds: bool, statement: &'static str) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::Invariant(statement)) }
}
