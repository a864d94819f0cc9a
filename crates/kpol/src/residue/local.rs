//! One variable seen modulo the square of a prime.
//!
//! A value whose denominator the prime divides is taken by its reciprocal, with the polynomial
//! reversed in that variable. This multiplies F by a nonzero number, so no prime is ever unusable.

use crate::Number;
use kpol_algebra::internal::Field;

/// A value as a point of the projective line over the integers modulo a power of a prime.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Local {
    pub(super) reciprocal: bool,
    pub(super) residue: u32,
}

impl Local {
    pub(super) fn new(value: &Number, field: Field) -> Local {
        // The two parts of a fraction are coprime, so one of them is a unit.
        let reciprocal = || field.residue(&value.rational().into_owned().recip()).unwrap_or(0);
        let direct = value.residue(field);
        Local { reciprocal: direct.is_none(), residue: direct.unwrap_or_else(reciprocal) }
    }

    /// The power of the residue that stands for this power of the value.
    pub(super) fn exponent(self, power: u32, degree: u32) -> u32 {
        if self.reciprocal { degree - power } else { power }
    }

    pub(super) fn power(self, field: Field, power: u32, degree: u32) -> u32 {
        field.power(self.residue, self.exponent(power, degree))
    }

    /// The same modulo the prime alone.
    pub(super) fn class(self, prime: u32) -> Local {
        Local { residue: self.residue % prime, ..self }
    }
}

/// Division by a fixed number below 2^16, of numbers below 2^48.
#[derive(Clone, Copy)]
pub(super) struct Divisor {
    pub(super) value: u32,
    reciprocal: u64,
}

impl Divisor {
    pub(super) fn new(value: u32) -> Divisor {
        Divisor { value, reciprocal: u64::MAX / u64::from(value) + 1 }
    }

    /// The reciprocal errs by under 2^-64, so the product by less than the 1 / `value` it may.
    #[inline(always)]
    pub(super) fn quotient(self, x: u64) -> u64 {
        ((u128::from(x) * u128::from(self.reciprocal)) >> 64) as u64
    }

    #[inline(always)]
    pub(super) fn remainder(self, x: u64) -> u32 {
        (x - self.quotient(x) * u64::from(self.value)) as u32
    }
}

/// Tests whether an odd number divides a word: just then its product with the inverse is small.
#[derive(Clone, Copy)]
pub(super) struct Multiples {
    pub(super) inverse: u32,
    pub(super) limit: u32,
}

impl Multiples {
    pub(super) fn of(odd: u32) -> Multiples {
        Multiples { inverse: kpol_algebra::internal::word_inverse(odd), limit: u32::MAX / odd }
    }

    #[inline(always)]
    pub(super) fn contains(self, x: u32) -> bool {
        x.wrapping_mul(self.inverse) <= self.limit
    }
}
