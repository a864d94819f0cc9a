//! Errors of the operations on polynomials.

use crate::limits::Limit;

/// Why an operation on polynomials was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A point or a term has the wrong number of coordinates.
    #[error("expected {expected} values, one for each variable, but found {found}")]
    Arity {
        /// The number of variables.
        expected: usize,
        /// The number given.
        found: usize,
    },
    /// Real roots were asked of a polynomial in several variables.
    #[error("real roots need a polynomial in one variable")]
    NotUnivariate,
    /// Real roots were asked of the zero polynomial.
    #[error("the zero polynomial vanishes everywhere")]
    ZeroPolynomial,
    /// A power is irrational where only fractions are taken.
    #[error("a power is irrational where only fractions are taken")]
    Irrational,
    /// A value may be transcendental.
    #[error(
        "this is not algebraic; exponents must be rational, and `pi` stands only in cos, sin or tan of a rational multiple of it"
    )]
    NotAlgebraic,
    /// A stated limit was passed.
    #[error(transparent)]
    Limit(#[from] Limit),
}

pub(crate) fn check_arity(expected: usize, found: usize) -> Result<(), Error> {
    if expected == found { Ok(()) } else { Err(Error::Arity { expected, found }) }
}
