//! The exact numbers that inputs are made of.

mod convert;
mod parse;

pub use convert::TryFromNumberError;
pub use parse::NumberError;

use crate::Sign;
use kpol_support::float::{exponent, power_of_two, scaled};
use kpol_support::modular::Modulus;
use rug::{Integer, Rational};
use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::num::NonZeroU64;

/// An exponent of two at which every number rounds to infinity, and at whose negative to zero.
const BEYOND_DOUBLES: i64 = 2_000;
/// A fraction of words is between 2^-64 and 2^63, so it stays a normal double under such a shift.
const SAFE_SHIFT: i64 = 900;

/// An exact real number of any size. Today every one is rational.
///
/// It parses from `-12`, `22/7`, `0.1` (one tenth) or `1.5e-7`, and prints in lowest terms. It
/// converts from every integer type with `From`, and back with `TryFrom`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Number(Repr);

/// In lowest terms, and `Small` whenever it fits, so equal numbers have equal representations.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    Small(i64, NonZeroU64),
    Big(Box<Rational>),
}

impl Number {
    /// The exact value of a double, or `None` for NaN and the infinities.
    pub fn from_f64(value: f64) -> Option<Number> {
        Rational::from_f64(value).map(Number::from)
    }

    /// This number as a fraction, if it is rational.
    pub fn to_rational(&self) -> Option<Rational> {
        Some(self.rational().into_owned())
    }

    /// Whether it is a whole number.
    pub fn is_integer(&self) -> bool {
        match &self.0 {
            Repr::Small(_, denominator) => denominator.get() == 1,
            Repr::Big(value) => *value.denom() == 1,
        }
    }

    /// Its sign.
    pub fn sign(&self) -> Sign {
        match &self.0 {
            Repr::Small(numerator, _) => numerator.cmp(&0).into(),
            Repr::Big(value) => value.cmp0().into(),
        }
    }

    /// A double within 3 × 2^-52 of it, relatively, for sizes from 2^-1000 to 2^1022. Beyond
    /// those the result may be zero or infinite.
    #[inline]
    pub fn to_f64(&self) -> f64 {
        match &self.0 {
            Repr::Small(numerator, denominator) => *numerator as f64 / denominator.get() as f64,
            Repr::Big(value) => scaled(value, 0),
        }
    }

    /// The double that a correct reader of text would make of it: the nearest, and of two the even
    /// one. `None` if that is infinite.
    pub fn nearest_double(&self) -> Option<Number> {
        let value = self.rational();
        // Zero rounds to itself with any spacing.
        let above = exponent(&value).map_or(0, |e| e.clamp(-BEYOND_DOUBLES, BEYOND_DOUBLES)) as i32;
        let is_short = *value.as_abs() < Rational::from(1) << (above - 1);
        // Doubles of this size are 2^`last_place` apart, and subnormal ones no closer.
        let last_place =
            (above - i32::from(is_short)).max(f64::MIN_EXP) - f64::MANTISSA_DIGITS as i32;
        let (rest, floor) = (value.into_owned() >> last_place).fract_floor(Integer::new());
        let order = rest.partial_cmp(&0.5)?;
        let up = order.is_gt() || (order.is_eq() && floor.is_odd());
        let nearest = Rational::from(floor + u32::from(up)) << last_place;
        (*nearest.as_abs() <= f64::MAX).then(|| nearest.into())
    }

    /// The value, for the kpol crates, which change with this one.
    #[doc(hidden)]
    pub fn rational(&self) -> Cow<'_, Rational> {
        match &self.0 {
            Repr::Small(numerator, NonZeroU64::MIN) => Cow::Owned(Rational::from(*numerator)),
            Repr::Small(numerator, denominator) => {
                Cow::Owned(Rational::from((*numerator, denominator.get())))
            }
            Repr::Big(value) => Cow::Borrowed(value),
        }
    }

    /// A fraction that is in lowest terms, over a denominator that is not zero.
    #[doc(hidden)]
    #[inline]
    pub fn reduced(numerator: i64, denominator: u64) -> Number {
        Number(Repr::Small(numerator, NonZeroU64::new(denominator).expect("it is not zero")))
    }

    /// Numerator and denominator, if they fit machine words.
    #[doc(hidden)]
    #[inline]
    pub fn small(&self) -> Option<(i64, u64)> {
        match &self.0 {
            Repr::Small(numerator, denominator) => Some((*numerator, denominator.get())),
            Repr::Big(_) => None,
        }
    }

    /// This number over 2^`shift`, as accurate as [`Number::to_f64`].
    #[doc(hidden)]
    #[inline]
    pub fn scaled(&self, shift: i64) -> f64 {
        match &self.0 {
            Repr::Small(..) if shift.abs() < SAFE_SHIFT => self.to_f64() * power_of_two(-shift),
            _ => scaled(&self.rational(), shift),
        }
    }

    /// Its residue, if the denominator is a unit.
    #[doc(hidden)]
    pub fn residue(&self, modulus: Modulus) -> Option<u32> {
        let (numerator, denominator) = match &self.0 {
            Repr::Small(numerator, denominator) => (*numerator, denominator.get()),
            Repr::Big(value) => return modulus.of_fraction(value),
        };
        let numerator = modulus.of_signed(numerator);
        if denominator == 1 {
            return Some(numerator);
        }
        Some(modulus.multiply(numerator, modulus.inverse(modulus.of(denominator))?))
    }
}

impl Default for Number {
    fn default() -> Number {
        Number::from(0)
    }
}

impl Ord for Number {
    #[inline]
    fn cmp(&self, other: &Number) -> Ordering {
        match (self.small(), other.small()) {
            (Some((a, b)), Some((c, d))) => {
                (i128::from(a) * i128::from(d)).cmp(&(i128::from(c) * i128::from(b)))
            }
            _ => self.rational().cmp(&other.rational()),
        }
    }
}

impl PartialOrd for Number {
    #[inline]
    fn partial_cmp(&self, other: &Number) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.small() {
            Some((numerator, 1)) => numerator.fmt(f),
            _ => self.rational().fmt(f),
        }
    }
}

impl fmt::Debug for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
