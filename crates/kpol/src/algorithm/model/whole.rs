//! Integers of any size that stay in machine words while they fit.

use crate::{Integer, Number, Sign};
use Whole::{Big, Small};
use kpol_algebra::Rational;
use kpol_support::float::{Interval, scaled};
use std::borrow::Cow;
use std::cell::Cell;
use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};

/// `Small` whenever it fits and is not `i128::MIN`, so equal numbers are equal and negation is safe.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Whole {
    Small(i128),
    Big(Integer),
}

thread_local! {
    static EFFORT: Cell<u64> = const { Cell::new(0) };
}

/// Rough nanoseconds that this thread has spent in GMP on these. They are counted, and not clocked.
pub(crate) fn long_effort() -> u64 {
    EFFORT.get()
}

/// Counts one operation of GMP: an allocation, and n^1.5 steps for n words.
pub(crate) fn spend(bits: u32) {
    let words = u64::from(bits / 64);
    EFFORT.set(EFFORT.get().wrapping_add(60 + words * words.isqrt() / 2));
}

impl Default for Whole {
    fn default() -> Whole {
        Small(0)
    }
}

impl From<Integer> for Whole {
    fn from(value: Integer) -> Whole {
        match value.to_i128() {
            Some(small) if small != i128::MIN => Small(small),
            _ => Big(value),
        }
    }
}

impl From<u128> for Whole {
    #[inline]
    fn from(value: u128) -> Whole {
        i128::try_from(value).map_or_else(|_| Big(value.into()), Small)
    }
}

/// The product, if it fits. Most factors fit half as many bits, and then need no test.
#[inline(always)]
pub(crate) fn short_product(a: i128, b: i128) -> Option<i128> {
    match (i64::try_from(a), i64::try_from(b)) {
        (Ok(a), Ok(b)) => Some(i128::from(a) * i128::from(b)),
        _ => a.checked_mul(b),
    }
}

impl Whole {
    pub(crate) const ONE: Whole = Small(1);

    /// The numerator and the denominator.
    #[inline]
    pub(crate) fn pair(number: &Number) -> [Whole; 2] {
        match number.small() {
            Some((above, below)) => [Small(above.into()), Small(below.into())],
            None => Whole::parts(number.rational().into_owned()),
        }
    }

    pub(crate) fn parts(value: Rational) -> [Whole; 2] {
        <[Integer; 2]>::from(value.into_numer_denom()).map(Whole::from)
    }

    #[inline]
    pub(crate) fn small(&self) -> Option<i128> {
        if let Small(value) = self { Some(*value) } else { None }
    }

    pub(crate) fn integer(&self) -> Cow<'_, Integer> {
        match self {
            Small(value) => Cow::Owned(Integer::from(*value)),
            Big(value) => Cow::Borrowed(value),
        }
    }

    #[cold]
    fn long(&self, other: &Whole, operation: impl FnOnce(&Integer, &Integer) -> Integer) -> Whole {
        spend(self.bits() + other.bits());
        operation(&self.integer(), &other.integer()).into()
    }

    pub(crate) fn bits(&self) -> u32 {
        match self {
            Small(value) => 128 - value.unsigned_abs().leading_zeros(),
            Big(value) => value.significant_bits(),
        }
    }

    #[inline]
    pub(crate) fn sign(&self) -> Sign {
        match self {
            Small(value) => value.cmp(&0).into(),
            Big(value) => value.cmp0().into(),
        }
    }

    #[inline]
    pub(crate) fn is_zero(&self) -> bool {
        matches!(self, Small(0))
    }

    pub(crate) fn abs(&self) -> Whole {
        if self.sign() == Sign::Negative { -self } else { self.clone() }
    }

    /// The quotient and the remainder, from 0 up, by a divisor that is not zero.
    #[inline]
    pub(crate) fn divide(&self, divisor: &Whole) -> (Whole, Whole) {
        let (a, b) = match (self, divisor) {
            (_, Small(1)) => return (self.clone(), Small(0)),
            (Small(a), Small(b)) => (*a, *b),
            _ => {
                spend(self.bits() + divisor.bits());
                let (quotient, rest) =
                    self.integer().into_owned().div_rem_euc(divisor.integer().into_owned());
                return (quotient.into(), rest.into());
            }
        };
        match (i64::try_from(a), i64::try_from(b)) {
            (Ok(a), Ok(b)) if a != i64::MIN => {
                (Small(a.div_euclid(b).into()), Small(a.rem_euclid(b).into()))
            }
            _ => (Small(a.div_euclid(b)), Small(a.rem_euclid(b))),
        }
    }

    /// The quotient, if the divisor is not zero and leaves nothing.
    #[inline]
    pub(crate) fn over(&self, divisor: &Whole) -> Option<Whole> {
        let (quotient, rest) = (!divisor.is_zero()).then(|| self.divide(divisor))?;
        rest.is_zero().then_some(quotient)
    }

    /// Only zero is a multiple of zero.
    #[inline]
    pub(crate) fn is_multiple_of(&self, divisor: &Whole) -> bool {
        self.is_zero() || self.over(divisor).is_some()
    }

    pub(crate) fn gcd(&self, other: &Whole) -> Whole {
        let (Small(a), Small(b)) = (self, other) else {
            return self.long(other, |a, b| a.gcd_ref(b).into());
        };
        let (mut a, mut b) = (a.unsigned_abs(), b.unsigned_abs());
        while a.max(b) > u128::from(u64::MAX) && b != 0 {
            (a, b) = (b, a % b);
        }
        if a == 0 || b == 0 {
            return (a | b).into();
        }
        // Stein's algorithm, which divides only by two.
        let (twos, mut a, mut b) =
            ((a | b).trailing_zeros(), a as u64 >> a.trailing_zeros(), b as u64);
        while b != 0 {
            b >>= b.trailing_zeros();
            (a, b) = (a.min(b), a.abs_diff(b));
        }
        Small(i128::from(a) << twos)
    }

    /// Its inverse modulo a positive number to which it is prime, by Euclid's algorithm.
    pub(crate) fn inverse(&self, modulus: &Whole) -> Whole {
        let (mut rests, mut factors) =
            ((modulus.clone(), self.divide(modulus).1), (Small(0), Whole::ONE));
        while !rests.1.is_zero() {
            let (quotient, rest) = rests.0.divide(&rests.1);
            factors = (factors.1.clone(), &factors.0 - &(&quotient * &factors.1));
            rests = (rests.1, rest);
        }
        factors.0.divide(modulus).1
    }

    /// Its square root, if that is an integer.
    #[inline]
    pub(crate) fn square_root(&self) -> Option<Whole> {
        match self {
            Small(value) => square_root(*value).map(Small),
            Big(value) => {
                spend(0);
                value.is_perfect_square().then(|| value.clone().sqrt().into())
            }
        }
    }

    /// An interval that holds it over a positive denominator.
    #[inline]
    pub(crate) fn enclose(&self, denominator: &Whole) -> Interval {
        match (self, denominator) {
            (Small(0), _) => Interval::point(0.0),
            (Small(value), Small(1)) if value.unsigned_abs() < 1 << 53 => {
                Interval::point(*value as i64 as f64)
            }
            (Small(above), Small(below)) => Interval::around(*above as f64 / *below as f64),
            _ => {
                spend(self.bits() + denominator.bits());
                Interval::around(scaled(
                    &Rational::from((&*self.integer(), &*denominator.integer())),
                    0,
                ))
            }
        }
    }
}

/// The 12 squares modulo 64 spare most numbers the root.
#[inline]
pub(crate) fn square_root(value: i128) -> Option<i128> {
    const SQUARES: u64 = 0x0202_0212_0203_0213;
    if value < 0 || SQUARES >> (value & 63) & 1 == 0 {
        return None;
    }
    // A root of 32 bits is found in doubles to within 2^-20.
    let root = i64::try_from(value)
        .map_or_else(|_| value.isqrt(), |short| (((short as f64).sqrt() + 0.5) as i64).into());
    (root * root == value).then_some(root)
}

/// By squaring, for a positive modulus.
#[inline]
pub(crate) fn power_modulo(base: i128, exponent: u128, modulus: u64) -> u64 {
    let base = match i64::try_from(base).ok().zip(i64::try_from(modulus).ok()) {
        Some((base, modulus)) => base.rem_euclid(modulus) as u64,
        None => base.rem_euclid(modulus.into()) as u64,
    };
    let times = |a: u64, b: u64| match a.checked_mul(b) {
        Some(product) => product % modulus,
        None => (u128::from(a) * u128::from(b) % u128::from(modulus)) as u64,
    };
    (0..u128::BITS - exponent.leading_zeros()).rev().fold(1 % modulus, |so_far, bit| {
        times(times(so_far, so_far), if exponent >> bit & 1 == 1 { base } else { 1 })
    })
}

macro_rules! operator {
    ($name:ident, $method:ident, $short:expr) => {
        impl $name for &Whole {
            type Output = Whole;
            #[inline(always)]
            fn $method(self, other: &Whole) -> Whole {
                match self.small().zip(other.small()).and_then(|(a, b)| $short(a, b)) {
                    Some(value) if value != i128::MIN => Small(value),
                    _ => self.long(other, |a, b| a.$method(b).into()),
                }
            }
        }
    };
}
operator!(Add, add, i128::checked_add);
operator!(Sub, sub, i128::checked_sub);
operator!(Mul, mul, short_product);

impl Neg for &Whole {
    type Output = Whole;
    #[inline]
    fn neg(self) -> Whole {
        &Small(0) - self
    }
}

impl Ord for Whole {
    #[inline]
    fn cmp(&self, other: &Whole) -> Ordering {
        match (self, other) {
            (Small(a), Small(b)) => a.cmp(b),
            _ => self.integer().cmp(&other.integer()),
        }
    }
}

impl PartialOrd for Whole {
    #[inline]
    fn partial_cmp(&self, other: &Whole) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_and_gmp_agree_across_every_boundary() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..30_000 {
            let [a, b]: [Integer; 2] = [0; 2].map(|_| {
                let size: Integer = (Integer::from(rng.u8(..4))
                    << [0, 5, 31, 62, 63, 64, 126, 127, 200][rng.usize(..9)])
                    + rng.i32(-70..70) / [1, 50][rng.usize(..2)];
                size * if rng.bool() { 1 } else { -1 }
            });
            let (x, y) = (Whole::from(a.clone()), Whole::from(b.clone()));
            assert_eq!(
                [&x + &y, &x - &y, &x * &y],
                [a.clone() + &b, a.clone() - &b, a.clone() * &b].map(Whole::from)
            );
            assert_eq!((x.gcd(&y), x.cmp(&y)), (a.clone().gcd(&b).into(), a.cmp(&b)));
            assert_eq!(
                ((&x * &x).square_root(), x.square_root().is_some()),
                (Some(x.abs()), a.is_perfect_square())
            );
            if b != 0 {
                let (quotient, rest) = a.clone().div_rem_euc(b.clone());
                assert_eq!(x.divide(&y), (quotient.into(), rest.into()));
            }
            if let (true, Ok(inverse)) = (b > 1, a.invert(&b)) {
                assert_eq!(x.inverse(&y), inverse.into());
            }
        }
    }
}
