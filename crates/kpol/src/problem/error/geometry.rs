//! Why a question of geometry was refused.

/// Why curves or points do not suit a question.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A curve has no coordinate, or one in several variables.
    #[error("a curve needs one or more coordinates, each a polynomial in its one parameter")]
    NotACurve,
    /// This coordinate of a curve cannot be read.
    #[error("{1}")]
    Coordinate(String, Box<kpol_algebra::ParseError>),
    /// The coordinates of a curve have these two names.
    #[error("a curve has one parameter, not both `{0}` and `{1}`")]
    TwoParameters(String, String),
    /// No test has this name.
    #[error("the test is collinear, cocircular, coplanar or cospherical, not `{0}`")]
    UnknownTest(String),
    /// There are fewer than two curves.
    #[error("a flat through points of curves needs at least two curves")]
    TooFewCurves,
    /// The curves are not in one space.
    #[error("curve {} has {found} coordinates, but the first has {expected}", curve + 1)]
    MixedDimensions {
        /// The curve, from 0.
        curve: usize,
        /// The dimension of the first.
        expected: usize,
        /// Its own.
        found: usize,
    },
    /// Signs were asked of tuples that have no orientation.
    #[error("signs are orientations, which need {} curves in dimension {dimension}, not {curves}", dimension + 1)]
    NoOrientation {
        /// The number of curves.
        curves: usize,
        /// Their dimension.
        dimension: usize,
    },
    /// The test is for points of another dimension.
    #[error("the test is for points with {expected} coordinates, and these have {found}")]
    WrongDimension {
        /// The test's dimension.
        expected: usize,
        /// That of the points.
        found: usize,
    },
    /// A distance is below zero.
    #[error("a distance cannot be negative")]
    NegativeDistance,
    /// The groups do not fit in [`Options::memory`](crate::Options::memory).
    #[error("the groups do not fit in {memory} bytes")]
    TooManyGroups {
        /// The bytes allowed.
        memory: u64,
    },
}
