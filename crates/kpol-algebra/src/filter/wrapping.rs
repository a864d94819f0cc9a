//! Integers modulo 2^128 and 2^256, read as signed.

use crate::{Number, Polynomial};
use ethnum::I256;
use rug::{Integer, Rational};

/// Up to this power, repeated squaring saves nothing.
const LOW_POWER: u32 = 4;

pub(super) trait Wrapping: Copy + Default + Ord + From<i128> {
    /// Rough nanoseconds for a term, in doubles and then in these.
    const TERM: u64;

    fn truncated(value: I256) -> Self;
    fn plus(self, other: Self) -> Self;
    fn times_power(self, base: Self, exponent: u32) -> Self;
}

macro_rules! wrapping {
    ($word:ty, $term:literal, $truncate:expr) => {
        impl Wrapping for $word {
            const TERM: u64 = $term;

            #[inline]
            fn truncated(value: I256) -> $word {
                $truncate(value)
            }

            #[inline]
            fn plus(self, other: $word) -> $word {
                self.wrapping_add(other)
            }

            #[inline]
            fn times_power(self, base: $word, exponent: u32) -> $word {
                match exponent {
                    ..=LOW_POWER => {
                        (0..exponent).fold(self, |product, _| product.wrapping_mul(base))
                    }
                    _ => self.wrapping_mul(base.wrapping_pow(exponent)),
                }
            }
        }
    };
}

wrapping!(i128, 20, I256::as_i128);
wrapping!(I256, 40, std::convert::identity);

/// An integer modulo 2^256.
pub(super) fn wrapped(value: &Integer) -> I256 {
    let limb_bits = |limb| 8 * size_of_val(limb) as u32;
    let mut size = I256::ZERO;
    let low_limbs =
        (0..).zip(value.as_limbs()).take_while(|&(at, limb)| at * limb_bits(limb) < 256);
    for (at, limb) in low_limbs {
        size |= I256::from(*limb) << (at * limb_bits(limb));
    }
    if value.cmp0().is_lt() { size.wrapping_neg() } else { size }
}

impl Polynomial {
    /// The value at a point, if all numbers are integers and it surely fits 256 bits.
    #[doc(hidden)]
    pub fn short_value<'a>(&self, coordinate: impl Fn(usize) -> &'a Number) -> Option<I256> {
        // There are under 2^17 terms, so the sum of such terms has a bit to spare for its sign.
        const TERM_BITS: u32 = 237;
        let bits = |value: I256| 256 - value.unsigned_abs().leading_zeros();
        let long = |value: &Rational| {
            (*value.denom() == 1 && value.numer().significant_bits() <= TERM_BITS)
                .then(|| wrapped(value.numer()))
        };
        let mut sum = I256::ZERO;
        for (exponents, coefficient) in self.terms() {
            let mut term = long(coefficient)?;
            for (v, &exponent) in
                exponents.iter().enumerate().filter(|(_, exponent)| **exponent > 0)
            {
                let base = match coordinate(v).small() {
                    Some((whole, 1)) => whole.into(),
                    _ if coordinate(v).is_integer() => long(&coordinate(v).rational())?,
                    _ => return None,
                };
                (bits(term) + exponent * bits(base) <= TERM_BITS).then_some(())?;
                term = term.times_power(base, exponent);
            }
            sum += term;
        }
        Some(sum)
    }
}
