//! A sieve for zeros on ranges. Most values of the last variable but one leave a polynomial
//! with no root modulo some small prime, and these are passed over 64 at a time.

use super::axis::Axis;
use crate::Number;
use kpol_algebra::Polynomial;
use kpol_support::modular::Modulus;
use std::ops::Range;
use std::sync::OnceLock;

/// Below 64, so that 128 bits of a pattern hold 64 from any phase.
const PRIMES: [u32; 17] = [3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61];
/// A pattern is kept for each tuple of residues of the earlier variables, if they are this few:
/// 61^2 patterns at most.
const MOST_EARLIER: usize = 2;
/// Shorter ranges do not repay the patterns, each of which takes p^2 evaluations.
const SHORTEST: u128 = 1 << 9;

pub(super) struct Sieve {
    /// The level that is sieved.
    pub(super) level: usize,
    primes: Vec<Patterns>,
}

/// What one prime rules out.
struct Patterns {
    modulus: Modulus,
    terms: Vec<(Vec<u32>, u32)>,
    /// The residues of the sieved variable by position, over one period.
    values: Vec<u32>,
    /// Bit i says whether position i may have a zero.
    patterns: Vec<OnceLock<u128>>,
}

impl Sieve {
    /// For the zeros of a polynomial whose variables are levels.
    pub(super) fn new(polynomial: &Polynomial, axes: &[Axis<'_>]) -> Option<Sieve> {
        let level = axes.len().checked_sub(2).filter(|&level| level <= MOST_EARLIER)?;
        let (sieved, solved) = (axes[level].set, axes[level + 1].set);
        if !Sieve::applies(polynomial.degree_in(level + 1), [sieved, solved]) {
            return None;
        }
        let patterns = |&prime: &u32| {
            let modulus = Modulus::new(prime);
            // If two values of a range have residues, all have, so a zero is one modulo the prime.
            solved.iter().take(2).try_for_each(|value| value.residue(modulus).map(drop))?;
            let values = sieved.iter().take(prime as usize).map(|value| value.residue(modulus));
            let terms =
                polynomial.terms().map(|(e, c)| Some((e.to_vec(), modulus.of_fraction(c)?)));
            Some(Patterns {
                modulus,
                terms: terms.collect::<Option<_>>()?,
                values: values.collect::<Option<_>>()?,
                patterns: vec![OnceLock::new(); (prime as usize).pow(level as u32)],
            })
        };
        Some(Sieve { level, primes: PRIMES.iter().filter_map(patterns).collect() })
    }

    pub(super) fn applies(degree: u32, [sieved, solved]: [&crate::Set; 2]) -> bool {
        degree >= 2 && sieved.is_range() && solved.is_range() && sieved.len() >= SHORTEST
    }

    /// The positions of a range that may have a zero, for each 64 of them: the first, and the bits.
    /// `work` grows by the evaluations for each pattern that is made.
    pub(super) fn words(
        &self,
        earlier: &[Number],
        range: Range<u128>,
        work: &mut u64,
    ) -> impl Iterator<Item = (u128, u64)> + use<> {
        let wheel = |patterns: &Patterns| {
            let prime = patterns.modulus.get();
            let pattern =
                patterns.pattern(earlier, work).filter(|&pattern| pattern != u128::MAX)?;
            let phase = (range.start % u128::from(prime)) as u32;
            Some(Wheel { pattern, phase, step: 64 % prime, prime })
        };
        let mut wheels: Vec<Wheel> = self.primes.iter().filter_map(wheel).collect();
        let end = range.end;
        range.step_by(64).map(move |start| {
            let mut word = u64::MAX >> (64 - (end - start).min(64));
            for Wheel { pattern, phase, step, prime } in &mut wheels {
                word &= (*pattern >> (*phase & 63)) as u64;
                *phase = (*phase + *step).min((*phase + *step).wrapping_sub(*prime));
            }
            (start, word)
        })
    }
}

/// A pattern on its way along a range.
struct Wheel {
    pattern: u128,
    /// The bit for the next position, and how far 64 positions move it, both modulo the prime.
    phase: u32,
    step: u32,
    prime: u32,
}

impl Patterns {
    /// `None` if an earlier value has no residue.
    fn pattern(&self, earlier: &[Number], work: &mut u64) -> Option<u128> {
        let (modulus, mut point, mut index) = (self.modulus, [0; MOST_EARLIER + 1], 0);
        for (residue, value) in point.iter_mut().zip(earlier) {
            *residue = value.residue(modulus)?;
            index = index * modulus.get() as usize + *residue as usize;
        }
        let last = earlier.len() + 1;
        let has_root = |&value: &u32| {
            point[last - 1] = value;
            let mut coefficients = Vec::new();
            for (exponents, coefficient) in &self.terms {
                let factors =
                    point.iter().zip(&exponents[..last]).map(|(&x, &e)| modulus.power(x, e));
                let power = exponents[last] as usize;
                coefficients.resize(coefficients.len().max(power + 1), 0);
                coefficients[power] += factors.fold(*coefficient, |a, b| modulus.multiply(a, b));
            }
            (0..modulus.get())
                .inspect(|_| *work += 1)
                .any(|y| coefficients.iter().rfold(0, |sum, c| (sum * y + c) % modulus.get()) == 0)
        };
        let build = || {
            let period: Vec<bool> = self.values.iter().map(has_root).collect();
            (0..128).zip(period.iter().cycle()).map(|(bit, &may)| u128::from(may) << bit).sum()
        };
        Some(*self.patterns[index].get_or_init(build))
    }
}
