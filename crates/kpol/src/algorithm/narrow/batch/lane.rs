//! The three types of numbers that a batch is computed in.

use std::ops::{Add, Mul, Sub};

/// A type that holds integers, and computes with them exactly up to some size.
pub(super) trait Lane:
    Copy + Default + PartialOrd + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self>
{
    /// Twice as much still fits.
    const GREATEST: f64;
    const ZERO: Self;

    fn truth(holds: bool) -> Self;
    fn of_integer(value: i128) -> Self;
    fn integer(self) -> i128;
    /// Of a value in a row.
    fn of_double(value: f64) -> Self;
    /// Exact below 2^53. A greater value gives no less than that.
    fn double(self) -> f64;
    /// Rounded down, by a positive divisor.
    fn quotient(self, divisor: Self) -> Self;
    /// Rounded down, of a value that is not negative.
    fn root(self) -> Self;
}

impl Lane for f64 {
    const GREATEST: f64 = (1_u64 << 52) as f64;
    const ZERO: f64 = 0.0;

    #[inline(always)]
    fn truth(holds: bool) -> f64 {
        if holds { 1.0 } else { 0.0 }
    }

    #[inline(always)]
    fn of_integer(value: i128) -> f64 {
        value as i64 as f64
    }

    #[inline(always)]
    fn integer(self) -> i128 {
        (self as i64).into()
    }

    #[inline(always)]
    fn of_double(value: f64) -> f64 {
        value
    }

    #[inline(always)]
    fn double(self) -> f64 {
        self
    }

    /// Unless a / b is an integer, it is at least 1 / b from one. Rounding moves it by at most 2^-53 |a| / b,
    /// which is less.
    #[inline(always)]
    fn quotient(self, divisor: f64) -> f64 {
        (self / divisor).floor()
    }

    /// Below k^2 <= 2^52, the root is more than 1 / 2k >= 2^-27 below k. Rounding moves it by at most 2^-28.
    #[inline(always)]
    fn root(self) -> f64 {
        self.sqrt().floor()
    }
}

/// Added to a double below 2^51 in size, this rounds it to an integer and leaves that in the low bits.
const ROUNDER: f64 = (3_u64 << 51) as f64;

/// Unlike a cast, it has vector instructions everywhere.
#[inline(always)]
fn rounded(value: f64) -> i64 {
    ((value + ROUNDER).to_bits() as i64).wrapping_sub(ROUNDER.to_bits() as i64)
}

impl Lane for i64 {
    /// The bounds are rounded too, so they leave some room.
    const GREATEST: f64 = (3_u64 << 60) as f64;
    const ZERO: i64 = 0;

    #[inline(always)]
    fn truth(holds: bool) -> i64 {
        holds.into()
    }

    #[inline(always)]
    fn of_integer(value: i128) -> i64 {
        value as i64
    }

    #[inline(always)]
    fn integer(self) -> i128 {
        self.into()
    }

    #[inline(always)]
    fn of_double(value: f64) -> i64 {
        rounded(value)
    }

    #[inline(always)]
    fn double(self) -> f64 {
        self as f64
    }

    /// By two divisions of doubles, which vectors have. The first is off by under 2^12, and the second then
    /// by under 1. So the last rest is smaller than the divisor, and its sign tells.
    #[inline(always)]
    fn quotient(self, divisor: i64) -> i64 {
        let coarse = rounded(self as f64 / (4_096.0 * divisor as f64)) << 12;
        let rest = self - coarse * divisor;
        let fine = rounded(rest as f64 / divisor as f64);
        coarse + fine - i64::from(rest < fine * divisor)
    }

    /// The root in doubles is off by far less than a half.
    #[inline(always)]
    fn root(self) -> i64 {
        let near = rounded((self as f64).sqrt());
        near - i64::from(near * near > self)
    }
}

impl Lane for i128 {
    const GREATEST: f64 = (3_u128 << 124) as f64;
    const ZERO: i128 = 0;

    fn truth(holds: bool) -> i128 {
        holds.into()
    }

    fn of_integer(value: i128) -> i128 {
        value
    }

    fn integer(self) -> i128 {
        self
    }

    fn of_double(value: f64) -> i128 {
        rounded(value).into()
    }

    fn double(self) -> f64 {
        self.clamp(i64::MIN.into(), i64::MAX.into()) as i64 as f64
    }

    #[inline]
    fn quotient(self, divisor: i128) -> i128 {
        match (i64::try_from(self), i64::try_from(divisor)) {
            (Ok(short), Ok(divisor)) => short.div_euclid(divisor).into(),
            _ => self.div_euclid(divisor),
        }
    }

    /// Below 2^100 the root in doubles is off by less than a half.
    #[inline]
    fn root(self) -> i128 {
        if self >= 1 << 100 {
            return self.isqrt();
        }
        let (high, low) = ((self >> 50) as i64, self as i64 & ((1 << 50) - 1));
        let near = i128::from(rounded((high as f64 * (1_u64 << 50) as f64 + low as f64).sqrt()));
        near - i128::from(near * near > self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check<T: Lane>(rng: &mut fastrand::Rng) {
        let most = T::GREATEST as i128;
        for _ in 0..50_000 {
            let (root, divisor) = (
                (most.isqrt() >> rng.u32(..20)) - rng.i128(0..9),
                1 + (rng.i128(0..most) >> rng.u32(..100)),
            );
            let square = root * root - rng.i128(0..2);
            assert_eq!(T::of_integer(square).root().integer(), square.isqrt());
            let multiple =
                (rng.i128(-most..most) / divisor * divisor + rng.i128(-1..=1)).clamp(-most, most);
            let quotient = T::of_integer(multiple).quotient(T::of_integer(divisor));
            assert_eq!(quotient.integer(), multiple.div_euclid(divisor));
        }
    }

    #[test]
    fn roots_and_quotients_are_exact_next_to_every_step() {
        let rng = &mut fastrand::Rng::with_seed(1);
        check::<f64>(rng);
        check::<i64>(rng);
        check::<i128>(rng);
    }
}
