//! Exact keys, in the narrowest type that is sure to hold them.

use super::structure::Structure;
use crate::{Number, Set};
use kpol_algebra::{Integer, Polynomial, Rational};
use kpol_support::modular::Modulus;
use std::cmp::Ordering;

/// The numbers that keys are computed in.
pub(super) trait Word: Clone + Send + Sync {
    /// The rough size of one, with what it owns.
    const BYTES: usize;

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
            const BYTES: usize = size_of::<$word>();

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
                (Self::BYTES == 8).then_some(*self as i64)
            }
        }
    };
}

machine_word!(i64);
machine_word!(i128);

impl Word for Rational {
    const BYTES: usize = 160;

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

/// A ratio of short integers, with the second positive, and not in lowest terms.
#[derive(Clone, Copy)]
pub(super) struct Fraction(i64, i64);

impl Key for Fraction {
    type Word = i64;

    #[inline]
    fn new(numerator: i64, denominator: impl FnOnce() -> Option<i64>) -> Fraction {
        let denominator = denominator().unwrap_or(1);
        Fraction(numerator * denominator.signum(), denominator.abs())
    }

    fn number(&self) -> Number {
        Rational::from((self.0, self.1)).into()
    }
}

impl Ord for Fraction {
    #[inline]
    fn cmp(&self, other: &Fraction) -> Ordering {
        (i128::from(self.0) * i128::from(other.1)).cmp(&(i128::from(other.0) * i128::from(self.1)))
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Width {
    Short,
    Double,
    Long,
}

/// The keys with denominators cleared, if that makes them fit machine words.
pub(crate) struct Scaled {
    pub(crate) width: Width,
    /// The bits of a bound on every key and every partial result.
    pub(crate) bits: u32,
    /// For each side, what the values of each variable are multiplied by.
    pub(super) multipliers: [Vec<Integer>; 2],
    /// The keys in the multiplied values, times `factor`.
    pub(super) keys: [Vec<Polynomial>; 2],
    pub(super) factor: Integer,
}

impl Scaled {
    pub(crate) fn new(structure: &Structure, sets: [&[Set]; 2]) -> Scaled {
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
            let divide = |key: &Polynomial| {
                (0..).zip(&multipliers[side]).filter(|m| *m.1 != 1).fold(
                    key.clone(),
                    |key, (v, multiplier)| {
                        key.substitute(
                            v,
                            &Polynomial::variable(key.arity(), v).scaled(&(1, multiplier).into()),
                        )
                    },
                )
            };
            structure.key(side).iter().map(divide).collect::<Vec<_>>()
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
            keys[side].iter().map(|key| size_bits(key, &reaches)).chain(values).max().unwrap_or(0)
        };
        let bits = bound(0).max(bound(1));
        let width = match (bits, structure) {
            (..=62, _) => Width::Short,
            (..=126, Structure::Sum(_) | Structure::Composite(..)) => Width::Double,
            _ => return Scaled { bits, ..plain },
        };
        Scaled { width, bits, multipliers, keys, factor }
    }
}

/// At least the bits of the sum of the sizes of the terms, for variables up to `reaches`.
pub(crate) fn size_bits(polynomial: &Polynomial, reaches: &[Rational]) -> u32 {
    let bits = |value: &Rational| value.clone().abs().ceil().numer().significant_bits();
    let longest = polynomial.terms().map(|(exponents, c)| {
        exponents.iter().zip(reaches).fold(bits(c), |sum, (&power, reach)| {
            sum.saturating_add(power.saturating_mul(bits(reach)))
        })
    });
    match longest.max() {
        Some(long @ 1_000..) => long.saturating_add(polynomial.terms().len().ilog2() + 1),
        _ => {
            let sizes =
                polynomial.terms().map(|(exponents, c)| (exponents.to_vec(), c.clone().abs()));
            bits(&Polynomial::collect(polynomial.arity(), sizes).value(reaches))
        }
    }
}
