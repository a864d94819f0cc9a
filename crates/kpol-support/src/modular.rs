//! Arithmetic modulo a number below 2^32.
//!
//! [`Modulus`] is for one residue at a time. Its products need 128 bits, which vector instructions
//! lack, so loops over many residues use [`Montgomery`]. The benchmark `modular` has the gain.

mod montgomery;

pub use montgomery::{CHAINS, Montgomery};

use rug::Rational;

/// The integers modulo a fixed number. Residues are below it.
#[derive(Clone, Copy, Debug)]
pub struct Modulus {
    value: u32,
    /// ⌊(2^64 - 1) / value⌋, which turns a division into a product (Barrett's reduction).
    reciprocal: u64,
}

impl Modulus {
    /// For a number that is at least 2.
    pub const fn new(value: u32) -> Modulus {
        Modulus { value, reciprocal: u64::MAX / value as u64 }
    }

    /// That number.
    #[inline(always)]
    pub const fn get(self) -> u32 {
        self.value
    }

    /// The quotient and the remainder of `x`.
    ///
    /// The reciprocal is at most 1 below 2^64 / value, so the estimate is at most 1 too small.
    #[inline(always)]
    pub fn divide(self, x: u64) -> (u64, u32) {
        let value = u64::from(self.value);
        let estimate = ((u128::from(x) * u128::from(self.reciprocal)) >> 64) as u64;
        let rest = x - estimate * value;
        (estimate + u64::from(rest >= value), rest.min(rest.wrapping_sub(value)) as u32)
    }

    /// The residue of `x`.
    #[inline(always)]
    pub fn of(self, x: u64) -> u32 {
        self.divide(x).1
    }

    /// The same for either sign.
    #[inline]
    pub fn of_signed(self, x: i64) -> u32 {
        let size = self.of(x.unsigned_abs());
        if x < 0 { self.subtract(0, size) } else { size }
    }

    /// The residue of a fraction, if its denominator is a unit.
    pub fn of_fraction(self, value: &Rational) -> Option<u32> {
        let inverse = self.inverse(value.denom().mod_u(self.value))?;
        Some(self.multiply(value.numer().mod_u(self.value), inverse))
    }

    /// a + b.
    #[inline]
    pub fn add(self, a: u32, b: u32) -> u32 {
        let sum = u64::from(a) + u64::from(b);
        sum.min(sum.wrapping_sub(u64::from(self.value))) as u32
    }

    /// a - b.
    #[inline]
    pub fn subtract(self, a: u32, b: u32) -> u32 {
        if a >= b { a - b } else { self.value - (b - a) }
    }

    /// a b.
    #[inline(always)]
    pub fn multiply(self, a: u32, b: u32) -> u32 {
        self.of(u64::from(a) * u64::from(b))
    }

    /// `base` to the power `exponent`, by repeated squaring.
    pub fn power(self, mut base: u32, mut exponent: u32) -> u32 {
        let mut result = 1;
        while exponent > 0 {
            if exponent & 1 == 1 {
                result = self.multiply(result, base);
            }
            base = self.multiply(base, base);
            exponent >>= 1;
        }
        result
    }

    /// 1 / a, if a is a unit, by Euclid's algorithm.
    pub fn inverse(self, a: u32) -> Option<u32> {
        // Each remainder is its multiplier times a, modulo the number.
        let (mut larger, mut smaller) = (i64::from(self.value), i64::from(a));
        let (mut of_larger, mut of_smaller) = (0, 1);
        while smaller != 0 {
            let quotient = larger / smaller;
            (larger, smaller) = (smaller, larger - quotient * smaller);
            (of_larger, of_smaller) = (of_smaller, of_larger - quotient * of_smaller);
        }
        (larger == 1).then(|| self.of_signed(of_larger))
    }
}

/// Whether `n` is prime, by trial division.
pub fn is_prime(n: u32) -> bool {
    n >= 2 && (2..=n.isqrt()).all(|d| !n.is_multiple_of(d))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_forms_agree_with_plain_division() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let value = (rng.u32(..) >> rng.u32(..31)).max(2);
            let (modulus, wide) = (Modulus::new(value), u64::from(value));
            let x = rng.u64(..) >> rng.u32(..64);
            for x in [x, x / wide * wide, (x / wide * wide).wrapping_sub(1), u64::MAX] {
                assert_eq!(modulus.divide(x), (x / wide, (x % wide) as u32));
                assert_eq!(
                    i64::from(modulus.of_signed(x as i64)),
                    (x as i64).rem_euclid(wide as i64)
                );
            }
            let a = rng.u32(..value);
            match modulus.inverse(a) {
                Some(inverse) => assert_eq!(modulus.multiply(a, inverse), 1),
                None => assert_ne!(rug::Integer::from(a).gcd_u(value), 1),
            }
            let odd = (value >> 1 | 1).max(3);
            let (lanes, [a, b]) = (Montgomery::new(odd), [0; 2].map(|_| rng.u32(..odd)));
            assert_eq!(lanes.product(a, lanes.scaled(b)), lanes.modulus.multiply(a, b));
            for x in [x as u32, x as u32 / odd * odd] {
                assert_eq!(lanes.divides(x), x % odd == 0);
            }
        }
    }
}
