//! Arithmetic modulo a number below 2^32.

use rug::Rational;

/// The integers modulo `modulus`; a field when that is prime. Residues are below the modulus.
#[derive(Clone, Copy, Debug)]
pub struct Field {
    /// At least 2.
    pub modulus: u32,
}

impl Field {
    /// a + b.
    #[inline]
    pub fn add(self, a: u32, b: u32) -> u32 {
        let sum = u64::from(a) + u64::from(b);
        sum.min(sum.wrapping_sub(u64::from(self.modulus))) as u32
    }

    /// a - b.
    #[inline]
    pub fn subtract(self, a: u32, b: u32) -> u32 {
        if a >= b { a - b } else { self.modulus - (b - a) }
    }

    /// a b.
    #[inline]
    pub fn multiply(self, a: u32, b: u32) -> u32 {
        (u64::from(a) * u64::from(b) % u64::from(self.modulus)) as u32
    }

    /// `base` to the power `exponent`.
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

    /// 1 / a, if a is a unit.
    pub fn inverse(self, a: u32) -> Option<u32> {
        let (mut old, mut new) = ((i64::from(self.modulus), 0), (i64::from(a), 1));
        while new.0 != 0 {
            let quotient = old.0 / new.0;
            (old, new) = (new, (old.0 - quotient * new.0, old.1 - quotient * new.1));
        }
        (old.0 == 1).then(|| old.1.rem_euclid(i64::from(self.modulus)) as u32)
    }

    /// The residue of `value`, if its denominator is a unit.
    pub fn residue(self, value: &Rational) -> Option<u32> {
        let inverse = self.inverse(value.denom().mod_u(self.modulus))?;
        Some(self.multiply(value.numer().mod_u(self.modulus), inverse))
    }
}

/// Whether `n` is prime, by trial division.
pub fn is_prime(n: u32) -> bool {
    n >= 2 && (2..=n.isqrt()).all(|d| !n.is_multiple_of(d))
}

/// The inverse of an odd number modulo 2^32. Each of Newton's steps doubles the right bits.
pub fn word_inverse(odd: u32) -> u32 {
    (0..4)
        .fold(odd, |inverse, _| inverse.wrapping_mul(2u32.wrapping_sub(odd.wrapping_mul(inverse))))
}
