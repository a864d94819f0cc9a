//! One variable seen modulo the square of a prime.
//!
//! A value whose denominator the prime divides is taken by its reciprocal, with the polynomial
//! reversed in that variable. This multiplies F by a nonzero number, so no prime is ever unusable.

use crate::Number;
use kpol_support::modular::Modulus;

/// A value as a point of the projective line over the integers modulo a power of a prime.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Local {
    pub(super) reciprocal: bool,
    pub(super) residue: u32,
}

impl Local {
    pub(super) fn new(value: &Number, modulus: Modulus) -> Local {
        // The two parts of a fraction are coprime, so one of them is a unit.
        let reciprocal = || {
            modulus
                .of_fraction(&value.rational().into_owned().recip())
                .expect("a unit has a residue")
        };
        let direct = value.residue(modulus);
        Local { reciprocal: direct.is_none(), residue: direct.unwrap_or_else(reciprocal) }
    }

    /// The power of the residue that stands for this power of the value.
    pub(super) fn exponent(self, power: u32, degree: u32) -> u32 {
        if self.reciprocal { degree - power } else { power }
    }

    pub(super) fn power(self, modulus: Modulus, power: u32, degree: u32) -> u32 {
        modulus.power(self.residue, self.exponent(power, degree))
    }

    /// The same modulo the prime alone.
    pub(super) fn class(self, prime: u32) -> Local {
        Local { residue: self.residue % prime, ..self }
    }
}
