//! Conversions between numbers and the integer types.

use super::{Number, Repr};
use rug::{Integer, Rational};
use std::num::NonZeroU64;

/// Why a [`Number`] does not convert to an integer type. Nothing is ever rounded or wrapped.
///
/// ```
/// use kpol_algebra::{Number, TryFromNumberError};
///
/// assert_eq!(u8::try_from(Number::from(255)), Ok(255));
/// assert_eq!(u8::try_from(Number::from(256)), Err(TryFromNumberError::OutOfRange));
/// assert_eq!(u8::try_from("1/2".parse::<Number>()?), Err(TryFromNumberError::NotAnInteger));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TryFromNumberError {
    /// It is not whole, whatever its size.
    #[error("the number is not an integer")]
    NotAnInteger,
    /// It is whole, but the type does not hold it.
    #[error("the integer is out of the range of the type")]
    OutOfRange,
}

impl From<Rational> for Number {
    fn from(value: Rational) -> Number {
        match (value.numer().to_i64(), value.denom().to_u64().and_then(NonZeroU64::new)) {
            (Some(numerator), Some(denominator)) => Number(Repr::Small(numerator, denominator)),
            _ => Number(Repr::Big(Box::new(value))),
        }
    }
}

impl From<&Rational> for Number {
    fn from(value: &Rational) -> Number {
        value.clone().into()
    }
}

impl From<Integer> for Number {
    fn from(value: Integer) -> Number {
        Rational::from(value).into()
    }
}

impl From<&Integer> for Number {
    fn from(value: &Integer) -> Number {
        Rational::from(value).into()
    }
}

impl TryFrom<&Number> for Integer {
    type Error = TryFromNumberError;
    fn try_from(number: &Number) -> Result<Integer, TryFromNumberError> {
        if !number.is_integer() {
            return Err(TryFromNumberError::NotAnInteger);
        }
        Ok(number.rational().into_owned().into_numer_denom().0)
    }
}

impl TryFrom<Number> for Integer {
    type Error = TryFromNumberError;
    fn try_from(number: Number) -> Result<Integer, TryFromNumberError> {
        Integer::try_from(&number)
    }
}

macro_rules! primitive_conversions {
    ($($primitive:ty),*) => {$(
        impl From<$primitive> for Number {
            #[inline]
            fn from(value: $primitive) -> Number {
                let small = |value| Number(Repr::Small(value, NonZeroU64::MIN));
                i64::try_from(value).map_or_else(|_| Integer::from(value).into(), small)
            }
        }

        impl TryFrom<&Number> for $primitive {
            type Error = TryFromNumberError;
            #[inline]
            fn try_from(number: &Number) -> Result<$primitive, TryFromNumberError> {
                let fitted = match number.small() {
                    Some((value, 1)) => value.try_into().ok(),
                    _ => Integer::try_from(number)?.try_into().ok(),
                };
                fitted.ok_or(TryFromNumberError::OutOfRange)
            }
        }

        impl TryFrom<Number> for $primitive {
            type Error = TryFromNumberError;
            #[inline]
            fn try_from(number: Number) -> Result<$primitive, TryFromNumberError> {
                Self::try_from(&number)
            }
        }
    )*};
}

primitive_conversions!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);
