//! Exact numbers, polynomials, the equation language, real roots and certified signs.
//!
//! ```
//! use kpol_algebra::{Equation, Number, Sign};
//!
//! let equation = Equation::parse("x + y = z", &["x", "y", "z"])?;
//! let point: Vec<Number> = ["0.1", "0.2", "0.3"].iter().map(|n| n.parse()).collect::<Result<_, _>>()?;
//! assert_eq!(equation.sign_at(&point)?, Some(Sign::Zero));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # GMP
//!
//! The default feature `system-gmp` links the GMP of the system, 6.2 or later, and for that holds `rug`
//! at 1.19. If you depend on a newer `rug` yourself, Cargo fails to select a version of `gmp-mpfr-sys`.
//! Then set `default-features = false` on each kpol crate: they take your `rug`, which by default
//! compiles its own GMP and needs `m4`.

mod equation;
mod error;
mod expression;
mod filter;
mod legacy;
mod lift;
pub mod limits;
mod number;
mod polynomial;
mod predicate;
mod real_roots;
mod sign;

pub use equation::{Condition, Equation, ParseError, ParseErrorKind, System};
pub use error::Error;
pub use filter::FilteredPolynomial;
pub use number::{Number, NumberError, TryFromNumberError};
pub use polynomial::Polynomial;
pub use real_roots::{RootInterval, real_roots};
pub use rug::{Integer, Rational};
pub use sign::{Sign, SignCounts};

/// Shared with the other kpol crates, which pin this one's version. Not part of the API.
#[doc(hidden)]
pub mod internal {
    pub use crate::equation::commas::{IN_A_NUMBER, List, items};
    pub use crate::equation::constant::constant_value;
    pub use crate::equation::expansion::Expansion;
    pub use crate::equation::lexer::{is_name, names_in, unused_name};
    pub use crate::equation::relation::{Relation, Test};
    pub use crate::equation::system::free_names;
    pub use crate::expression::{Expression, Extent, Function, Kind};
    pub use crate::filter::exact_effort;
    pub use crate::legacy::corrected_reading;
    pub use crate::lift::{Lift, Term, gap_exponent};
    pub use crate::number::precision::endlessly;
    pub use crate::predicate::{Factor, Goal, Outcomes, Predicate, outcome_at};
    pub use crate::real_roots::vanishes_on_unit_interval;
    pub use rug::integer::Order as DigitOrder;
}
