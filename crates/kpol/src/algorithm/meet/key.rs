//! Exact keys, in the narrowest type that is sure to hold them.

use super::structure::Structure;
use crate::algorithm::survey::size_bits;
use crate::{Number, Set};
use kpol_algebra::{Integer, Polynomial, Rational};
use kpol_support::modular::Modulus;
use std::cmp::Ordering;

/// The numbers that keys are computed in.
pub(super) trait Word: Clone + Send + Sync {
    /// From a number that is known to fit.
    fn of(number: &Number) -> Self;
    fn plus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    fn residue(&self, modulus: Modulus) -> u32;
}

pub(super) trait Key: Ord + Clone + Send + Sync {
    type Word: Word;

    /// A denominator is not zero.
    fn new(numerator: Self::Word, denominator: impl FnOnce() -> Option<Self::Word>) -> Self;
    fn number(&self) -> Number;

    /// The key, if all of its type are short integers.
    fn short(&self) -> Option<i64> {
        None
    }
}

macro_rules! machine_word {
    ($word:ty) => {
        impl Word for $word {
            fn of(number: &Number) -> $word {
                number.small().map_or_else(
                    || number.rational().numer().to_i128_wrapping() as $word,
                    |n| n.0 as $word,
                )
            }

            #[inline]
            fn plus(&self, other: &$word) -> $word {
                self + other
            }

            #[inline]
            fn times(&self, other: &$word) -> $word {
                self * other
            }

            fn residue(&self, modulus: Modulus) -> u32 {
                self.rem_euclid(modulus.get().into()) as u32
            }
        }

        impl Key for $word {
            type Word = $word;

            #[inline]
            fn new(numerator: $word, _: impl FnOnce() -> Option<$word>) -> $word {
                numerator
            }

            fn number(&self) -> Number {
                (*self).into()
            }

            #[inline]
            fn short(&self) -> Option<i64> {
                (<$word>::BITS == 64).then_some(*self as i64)
            }
        }
    };
}

machine_word!(i64);
machine_word!(i128);

impl Word for Rational {
    fn of(number: &Number) -> Rational {
        number.rational().into_owned()
    }

    fn plus(&self, other: &Rational) -> Rational {
        (self + other).into()
    }

    fn times(&self, other: &Rational) -> Rational {
        (self * other).into()
    }

    fn residue(&self, modulus: Modulus) -> u32 {
        modulus.of_fraction(self).expect("the prime divides no denominator of the input")
    }
}

impl Key for Rational {
    type Word = Rational;

    fn new(numerator: Rational, denominator: impl FnOnce() -> Option<Rational>) -> Rational {
        match denominator() {
            Some(denominator) => numerator / denominator,
            None => numerator,
        }
    }

    fn number(&self) -> Number {
        self.clone().into()
    }
}

/// A ratio of short integers, with `below` positive, and not in lowest terms.
#[derive(Clone, Copy)]
pub(super) struct Fraction {
    above: i64,
    below: i64,
}

impl Key for Fraction {
    type Word = i64;

    #[inline]
    fn new(numerator: i64, denominator: impl FnOnce() -> Option<i64>) -> Fraction {
        let denominator = denominator().expect("a ratio has a denominator");
        Fraction { above: numerator * denominator.signum(), below: denominator.abs() }
    }

    fn number(&self) -> Number {
        Rational::from((self.above, self.below)).into()
    }
}

impl Ord for Fraction {
    #[inline]
    fn cmp(&self, other: &Fraction) -> Ordering {
        (i128::from(self.above) * i128::from(other.below))
            .cmp(&(i128::from(other.above) * i128::from(self.below)))
    }
}

impl PartialOrd for Fraction {
    #[inline]
    fn partial_cmp(&self, other: &Fraction) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Fraction {
    #[inline]
    fn eq(&self, other: &Fraction) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Fraction {}

/// What keys are computed in: one word, two, or GMP fractions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Width {
    Short,
    Double,
    Long,
}

/// The keys with denominators cleared, if that makes them fit machine words.
pub(super) struct Scaled {
    pub(super) width: Width,
    /// The bits of a bound on every key and every partial result.
    pub(super) bits: u32,
    /// For each side, what the values of each variable are multiplied by.
    pub(super) multipliers: [Vec<Integer>; 2],
    /// The keys in the multiplied values, times `factor`.
    pub(super) keys: [Vec<Polynomial>; 2],
    pub(super) factor: Integer,
}

impl Scaled {
    pub(super) fn new(structure: &Structure, sets: [&[Set]; 2]) -> Scaled {
        let denominators =
            sets.map(|sets| sets.iter().map(Set::common_denominator).collect::<Option<Vec<_>>>());
        let plain = Scaled {
            width: Width::Long,
            bits: u32::MAX,
            multipliers: sets.map(|sets| vec![Integer::from(1); sets.len()]),
            keys: [0, 1].map(|side| structure.key(side).to_vec()),
            factor: 1.into(),
        };
        let [Some(first), Some(second)] = denominators else { return plain };
        let multipliers = [first, second];
        let keys = [0, 1].map(|side| {
            structure
                .key(side)
                .iter()
                .map(|key| in_multiples(key, &multipliers[side]))
                .collect::<Vec<_>>()
        });
        let factor =
            keys.iter().flatten().fold(Integer::from(1), |lcm, key| lcm.lcm(key.content().denom()));
        let keys = keys.map(|keys| {
            keys.iter().map(|key| key.scaled(&factor.clone().into())).collect::<Vec<_>>()
        });
        let bound = |side: usize| {
            let reaches = sets[side]
                .iter()
                .zip(&multipliers[side])
                .map(|(set, m)| (set.reach() * m).max(1.into()));
            let reaches: Vec<Rational> = reaches.collect();
            let values = reaches.iter().map(|reach| reach.numer().significant_bits());
            keys[side].iter().map(|key| size_bits(key, &reaches)).chain(values).fold(0, u32::max)
        };
        let bits = bound(0).max(bound(1));
        // A bit is spared for the sign and one for a difference. Ratios are compared by cross products,
        // which two words hold only for short keys.
        let width = match (bits, structure) {
            (..=62, _) => Width::Short,
            (..=126, Structure::Sum(_) | Structure::Composite(..)) => Width::Double,
            _ => return Scaled { bits, ..plain },
        };
        Scaled { width, bits, multipliers, keys, factor }
    }
}

/// The polynomial that gives the same values when each variable is multiplied by its multiplier.
pub(super) fn in_multiples(polynomial: &Polynomial, multipliers: &[Integer]) -> Polynomial {
    let scaled = (0..).zip(multipliers).filter(|(_, multiplier)| **multiplier != 1);
    scaled.fold(polynomial.clone(), |result, (v, multiplier)| {
        result
            .substitute(v, &Polynomial::variable(result.arity(), v).scaled(&(1, multiplier).into()))
    })
}
