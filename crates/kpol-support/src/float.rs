//! Doubles that stand for exact numbers: conversions, and three forms of enclosure.
//!
//! [`Sum`] encloses a value whose formula is known beforehand, and is the one to use. [`Ball`]
//! carries its error along, for a formula that is not known, and costs several times as much.
//! [`Interval`] encloses a whole range of values, where a ball is wider and soon loses the sign of
//! a product. The benchmark `enclosure` has both figures.

mod ball;
mod interval;
mod outward;
mod sum;

pub use ball::{Ball, DotProduct};
pub use interval::Interval;
pub use sum::Sum;

use rug::Rational;
use std::cmp::Ordering;

/// Twice the unit roundoff: one rounded operation errs by at most half of this, relatively.
pub const EPSILON: f64 = f64::EPSILON;

/// An absolute error that covers all underflow in a computation on values of size 1 or less.
///
/// One underflow errs by 2^-1000 at most (see [`scaled`]). This allows 2^40 of them, each then
/// multiplied by up to 2^160.
pub const UNDERFLOW: f64 = power_of_two(-800);

/// How every number within `error` of `value` compares with zero, if they all do alike. NaN gives
/// `None`.
#[inline]
pub fn certain_order(value: f64, error: f64) -> Option<Ordering> {
    if value > error {
        Some(Ordering::Greater)
    } else if value < -error {
        Some(Ordering::Less)
    } else {
        None
    }
}

/// 2^`exponent`; zero below the normal range and infinite above it.
#[inline]
pub const fn power_of_two(exponent: i64) -> f64 {
    match exponent {
        ..-1022 => 0.0,
        1024.. => f64::INFINITY,
        _ => f64::from_bits(((exponent + 1023) as u64) << 52),
    }
}

/// A bound on a value that was at most `size` once divided by 2^`shift`. Without a shift it is infinite.
#[inline]
pub fn unscaled(size: f64, shift: Option<i64>) -> f64 {
    shift.map_or(f64::INFINITY, |shift| power_of_two((exponent_of(size) + shift).max(-1022)))
}

/// An e with 2^(e-2) < |`value`| < 2^e, or `None` for zero.
pub fn exponent(value: &Rational) -> Option<i64> {
    let bits = |n: &rug::Integer| i64::from(n.significant_bits());
    (*value.numer() != 0).then(|| bits(value.numer()) - bits(value.denom()) + 1)
}

/// An e with |`value`| < 2^e, the least one for a normal double.
#[inline]
pub fn exponent_of(value: f64) -> i64 {
    ((value.to_bits() >> 52) & 0x7ff) as i64 - 1022
}

/// `value` / 2^`shift`, within 3 [`EPSILON`] relatively. A result under 2^-1000 may become zero,
/// and one over 2^1022 infinite.
///
/// Each of the two mantissas is truncated (one `EPSILON`), and their quotient is rounded (a half).
pub fn scaled(value: &Rational, shift: i64) -> f64 {
    let (numerator, up) = value.numer().to_f64_exp();
    let (denominator, down) = value.denom().to_f64_exp();
    let exponent = i64::from(up) - i64::from(down) - shift;
    if numerator == 0.0 || exponent < -1001 {
        return 0.0;
    }
    numerator / denominator * power_of_two(exponent)
}
