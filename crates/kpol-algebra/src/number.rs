//! The exact numbers that inputs are made of.

mod arithmetic;
mod atom;
pub(crate) mod bound;
mod convert;
mod cosine;
pub(crate) mod dyadic;
pub(crate) mod form;
pub(crate) mod fraction;
mod height;
mod irrational;
mod isolated;
mod order;
mod parse;
pub(crate) mod precision;

pub use convert::TryFromNumberError;
pub use parse::NumberError;

use crate::Sign;
use crate::limits::Limit;
use bound::Field;
use dyadic::Dyadic;
use form::Form;
use height::Height;
use irrational::Irrational;
use kpol_support::float::{exponent, power_of_two, scaled};
use kpol_support::modular::Modulus;
use precision::Level;
use rug::{Integer, Rational};
use std::borrow::Cow;

use std::fmt;
use std::num::NonZeroU64;
use std::sync::Arc;

/// An exponent of two at which every number rounds to infinity, and at whose negative to zero.
const BEYOND_DOUBLES: i64 = 2_000;
/// A fraction of words is between 2^-64 and 2^63, so it stays a normal double under such a shift.
const SAFE_SHIFT: i64 = 900;

/// An exact real algebraic number of any size.
///
/// It parses from `-12`, `22/7`, `0.1` (one tenth) or `1.5e-7`, and prints in lowest terms. It
/// converts from every integer type with `From`, and back with `TryFrom`.
///
/// It also parses from a constant expression with roots, or with `cos`, `sin` and `tan` of rational
/// multiples of `pi`, and prints as one. Comparisons are decided by proof, however long that takes;
/// [`Number::try_cmp`] stops at a limit. Equal numbers hash alike, and one that is rational is a fraction.
///
/// ```
/// use kpol_algebra::Number;
///
/// let golden: Number = "(1 + sqrt(5))/2".parse()?;
/// assert_eq!(golden, "2*cos(pi/5)".parse()?);
/// assert_eq!(golden, "realroot(x^2 - x - 1, 2)".parse()?);
/// assert_eq!((golden.to_string(), golden.to_rational()), ("1/2+sqrt(5)/2".to_owned(), None));
/// assert_eq!("sqrt(3 + 2*sqrt(2)) - sqrt(2)".parse::<Number>()?, 1.into());
/// # Ok::<(), kpol_algebra::NumberError>(())
/// ```
#[derive(Clone)]
pub struct Number(Repr);

/// In lowest terms, and `Small` whenever it fits, so equal fractions have equal representations.
#[derive(Clone)]
enum Repr {
    Small(i64, NonZeroU64),
    Big(Box<Rational>),
    Irrational(Arc<Irrational>),
}

impl Number {
    /// The exact value of a double, or `None` for NaN and the infinities.
    pub fn from_f64(value: f64) -> Option<Number> {
        Rational::from_f64(value).map(Number::from)
    }

    /// This number as a fraction, if it is rational.
    pub fn to_rational(&self) -> Option<Rational> {
        precision::endlessly(|| self.try_to_rational())
    }

    /// The same, but it cannot take long.
    ///
    /// # Errors
    /// If the number has so many different roots or angles that a proof passes the limit on precision. It is
    /// then no fraction with a denominator below 2^128.
    pub fn try_to_rational(&self) -> Result<Option<Rational>, Limit> {
        match self.irrational() {
            Some(own) if !own.is_proved => own.form.exact_fraction(),
            _ => Ok(self.as_fraction()),
        }
    }

    /// Whether it is a whole number.
    pub fn is_integer(&self) -> bool {
        match &self.0 {
            Repr::Small(_, denominator) => denominator.get() == 1,
            Repr::Big(value) => *value.denom() == 1,
            Repr::Irrational(_) => false,
        }
    }

    /// Its sign.
    pub fn sign(&self) -> Sign {
        match &self.0 {
            Repr::Small(numerator, _) => numerator.cmp(&0).into(),
            Repr::Big(value) => value.cmp0().into(),
            Repr::Irrational(own) => own.leading.sign,
        }
    }

    /// A double within 3 × 2^-52 of it, relatively, for sizes from 2^-1000 to 2^1022. Beyond
    /// those the result may be zero or infinite.
    #[inline]
    pub fn to_f64(&self) -> f64 {
        match &self.0 {
            Repr::Small(numerator, denominator) => *numerator as f64 / denominator.get() as f64,
            Repr::Big(value) => scaled(value, 0),
            Repr::Irrational(own) => own.leading.scaled(0),
        }
    }

    /// The double that a correct reader of text would make of it: the nearest, and of two the even
    /// one. `None` if that is infinite.
    pub fn nearest_double(&self) -> Option<Number> {
        let value = match &self.0 {
            Repr::Irrational(own) => Cow::Owned(own.leading.stand_in()),
            _ => self.rational(),
        };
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

    /// Whether it is held as a fraction. Any other number must be treated as a real one, and no answer may
    /// rest on its being irrational; [`Number::try_to_rational`] tells that.
    #[doc(hidden)]
    #[inline]
    pub fn is_rational(&self) -> bool {
        !matches!(self.0, Repr::Irrational(_))
    }

    /// Its value, if it is held as a fraction.
    #[doc(hidden)]
    pub fn as_fraction(&self) -> Option<Rational> {
        self.is_rational().then(|| self.rational().into_owned())
    }

    fn irrational(&self) -> Option<&Irrational> {
        match &self.0 {
            Repr::Irrational(own) => Some(own),
            Repr::Small(..) | Repr::Big(_) => None,
        }
    }

    /// Whether it is a fraction, or is proved to be none.
    fn is_classified(&self) -> bool {
        self.irrational().is_none_or(|own| own.is_proved)
    }

    /// The value of a number that is known to be rational.
    #[doc(hidden)]
    pub fn rational(&self) -> Cow<'_, Rational> {
        match &self.0 {
            Repr::Small(numerator, NonZeroU64::MIN) => Cow::Owned(Rational::from(*numerator)),
            Repr::Small(numerator, denominator) => {
                Cow::Owned(Rational::from((*numerator, denominator.get())))
            }
            Repr::Big(value) => Cow::Borrowed(value),
            Repr::Irrational(_) => {
                unreachable!("{self} came to code that refuses irrational numbers")
            }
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
            _ => None,
        }
    }

    /// This number over 2^`shift`, as accurate as [`Number::to_f64`].
    #[doc(hidden)]
    #[inline]
    pub fn scaled(&self, shift: i64) -> f64 {
        match &self.0 {
            Repr::Small(..) if shift.abs() < SAFE_SHIFT => self.to_f64() * power_of_two(-shift),
            Repr::Irrational(own) => own.leading.scaled(shift),
            _ => scaled(&self.rational(), shift),
        }
    }

    /// An e with 2^(e - 2) < its size < 2^e, or `None` for zero.
    #[doc(hidden)]
    pub fn exponent(&self) -> Option<i64> {
        match &self.0 {
            Repr::Irrational(own) => Some(own.leading.exponent()),
            _ => exponent(&self.rational()),
        }
    }

    pub(crate) fn form(&self) -> Cow<'_, Form> {
        match &self.0 {
            Repr::Irrational(own) => Cow::Borrowed(&own.form),
            _ => Cow::Owned(self.rational().into_owned().into()),
        }
    }

    pub(crate) fn height(&self) -> Height {
        if self.is_rational() { Height::of(&self.rational()) } else { self.form().height() }
    }

    /// `None` if a divisor is not yet told from zero at this level.
    pub(crate) fn enclose(&self, level: Level) -> Option<Cow<'_, Dyadic>> {
        match &self.0 {
            Repr::Irrational(own) => own.enclose(level).map(Cow::Borrowed),
            _ => Some(Cow::Owned(Dyadic::of(&self.rational(), level.bits()))),
        }
    }

    /// Adds what it is made of to a field.
    pub(crate) fn generate<'a>(&'a self, field: &mut Field<'a>) {
        if let Repr::Irrational(own) = &self.0 {
            own.form.terms.iter().for_each(|(atom, _)| field.include(atom));
        }
    }

    /// Its residue, if it is a fraction whose denominator is a unit.
    #[doc(hidden)]
    pub fn residue(&self, modulus: Modulus) -> Option<u32> {
        let (numerator, denominator) = match &self.0 {
            Repr::Small(numerator, denominator) => (*numerator, denominator.get()),
            Repr::Big(value) => return modulus.of_fraction(value),
            Repr::Irrational(_) => return None,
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

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.small() {
            Some((numerator, 1)) => numerator.fmt(f),
            _ if self.is_rational() => self.rational().fmt(f),
            _ => f.pad(&self.form().to_string()),
        }
    }
}

impl fmt::Debug for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
