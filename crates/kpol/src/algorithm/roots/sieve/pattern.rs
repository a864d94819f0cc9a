//! What one small modulus rules out. A fraction has a residue if its denominator is a unit. If the first
//! two values of a range have one, all have, and the residues repeat with the modulus.

use crate::{Integer, Number, Set};
use kpol_algebra::{Polynomial, Rational};
use std::sync::OnceLock;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

/// The words that are ANDed at once: eight vectors of AVX2.
pub(super) const BLOCK: usize = 32;

/// The positions of a row that may have a zero.
#[derive(Clone)]
pub(super) struct Pattern {
    /// A bit for each position, over a period of as many words as the modulus, and one block more.
    pub(super) words: Box<[u64]>,
    /// A block, modulo that period.
    pub(super) stride: usize,
    pub(super) share: f32,
}

impl Pattern {
    fn new(period: &[bool]) -> Pattern {
        let length = period.len();
        // The first word by its bits. The next phase of it drops one bit and takes on another.
        let mut word = (0..64).fold(0, |word, bit| word | u64::from(period[bit % length]) << bit);
        let by_phase: Vec<u64> = (period.iter().cycle().skip(64).take(length))
            .map(|&next| {
                let shifted = word >> 1 | u64::from(next) << 63;
                std::mem::replace(&mut word, shifted)
            })
            .collect();
        let step = 64 % length;
        let phases = std::iter::successors(Some(0_usize), |phase| {
            Some((phase + step).min((phase + step).wrapping_sub(length)))
        });
        Pattern {
            words: phases.take(length + BLOCK).map(|phase| by_phase[phase]).collect(),
            stride: BLOCK % length,
            share: period.iter().filter(|&&may| may).count() as f32 / length as f32,
        }
    }

    /// Where the word of some number stands in the period.
    #[inline(always)]
    pub(super) fn phase(&self, index: u128) -> usize {
        let period = (self.words.len() - BLOCK) as u32;
        match u32::try_from(index) {
            Ok(short) => (short % period) as usize,
            Err(_) => (index % u128::from(period)) as usize,
        }
    }
}

fn residue(value: &Rational, modulus: u32) -> Option<u32> {
    let inverse = Integer::from(value.denom().mod_u(modulus)).invert(&modulus.into()).ok()?;
    Some(inverse.mod_u(modulus) * value.numer().mod_u(modulus) % modulus)
}

fn residue_of(value: &Number, modulus: u32) -> Option<u32> {
    match value.small() {
        Some((whole, 1)) => Some(whole.rem_euclid(modulus.into()) as u32),
        _ => residue(&value.as_fraction()?, modulus),
    }
}

/// The patterns of one modulus, which are made as they are needed.
pub(super) struct Patterns {
    modulus: Small,
    /// The exponents are of the earlier variables, the sieved one and the solved one.
    terms: Vec<(Vec<u32>, u32)>,
    level: usize,
    /// The residues of the sieved variable, over one period.
    values: Vec<u32>,
    /// If the solved variable shares no term with another: for each residue of the other terms,
    /// whether it can cancel that. Its own terms are then left out.
    cancels: Option<Vec<bool>>,
    /// If only primitive zeros are wanted, the prime of the modulus; and `cancels` for values that it
    /// does not divide.
    prime: Option<u32>,
    units_cancel: Vec<bool>,
    /// By the residues of the earlier variables: each with the work of making it, until its first use counts that.
    patterns: Vec<OnceLock<(Pattern, AtomicU64)>>,
}

impl Patterns {
    /// `None` if a coefficient or a range has no residue.
    pub(super) fn new(
        polynomial: &Polynomial,
        modulus: u32,
        [sieved, solved]: [&Set; 2],
        only_primitive: bool,
    ) -> Option<Patterns> {
        let level = polynomial.arity() - 2;
        let period = |set: &Set| {
            let (first, step) = set.first_and_step()?;
            let (first, step) = (residue(first, modulus)?, residue(step, modulus)?);
            Some((0..modulus).map(|at| (first + at * step) % modulus).collect::<Vec<u32>>())
        };
        let (values, solved_values) = (period(sieved)?, period(solved)?);
        let terms = polynomial.terms().map(|(e, c)| Some((e.to_vec(), residue(c, modulus)?)));
        let mut terms: Vec<(Vec<u32>, u32)> = terms.collect::<Option<_>>()?;
        let small = Small::new(modulus);
        let is_apart =
            terms.iter().all(|(e, _)| e[level + 1] == 0 || e[..=level].iter().all(|&e| e == 0));
        let prime = (2..=modulus).find(|&prime| only_primitive && modulus.is_multiple_of(prime));
        let mut units_cancel = vec![false; modulus as usize];
        let cancels = is_apart.then(|| {
            let own: Vec<_> = terms.extract_if(.., |(e, _)| e[level + 1] > 0).collect();
            let mut cancels = vec![false; modulus as usize];
            for y in solved_values {
                let sum: u32 =
                    own.iter().map(|(e, c)| small.reduce(c * small.power(y, e[level + 1]))).sum();
                let rest = ((modulus - sum % modulus) % modulus) as usize;
                cancels[rest] = true;
                units_cancel[rest] |= prime.is_some_and(|prime| y % prime != 0);
            }
            cancels
        });
        let patterns = (0..modulus.pow(level as u32)).map(|_| OnceLock::new()).collect();
        Some(Patterns {
            modulus: small,
            terms,
            level,
            values,
            cancels,
            prime,
            units_cancel,
            patterns,
        })
    }

    /// About how many products it takes to make every pattern.
    pub(super) fn steps(&self) -> f64 {
        let search = if self.cancels.is_some() { 0 } else { 2 * self.values.len() };
        (self.patterns.len() * self.values.len() * (self.terms.len() + search)) as f64
    }

    /// `None` if an earlier value has no residue.
    pub(super) fn at(&self, earlier: &[Number], work: &mut u64) -> Option<&Pattern> {
        let mut index = 0;
        for value in earlier {
            index = index * self.values.len() + residue_of(value, self.modulus.get())? as usize;
        }
        let (pattern, uncounted) = self.made(index);
        if uncounted.load(Relaxed) > 0 {
            *work += uncounted.swap(0, Relaxed);
        }
        Some(pattern)
    }

    /// Unless they are more than `most`.
    pub(super) fn make_all(&self, most: f64) {
        for index in (0..self.patterns.len()).filter(|_| self.patterns.len() as f64 <= most) {
            kpol_support::stop::poll();
            self.made(index);
        }
    }

    #[inline]
    fn made(&self, index: usize) -> &(Pattern, AtomicU64) {
        self.patterns[index].get_or_init(|| {
            let (digits, mut work) = ([index / self.values.len(), index % self.values.len()], 0);
            let pattern = self.make(&digits.map(|digit| digit as u32)[2 - self.level..], &mut work);
            (pattern, work.into())
        })
    }

    fn make(&self, earlier: &[u32], work: &mut u64) -> Pattern {
        let (small, level) = (self.modulus, self.level);
        // By the powers of the solved variable, and then of the sieved one.
        let mut rows: Vec<Vec<u32>> = vec![Vec::new()];
        for (exponents, coefficient) in &self.terms {
            let powers = earlier.iter().zip(exponents).map(|(&x, &e)| small.power(x, e));
            let [inner, outer] = [level, level + 1].map(|v| exponents[v] as usize);
            let row = &mut kpol_support::grow(&mut rows, outer + 1)[outer];
            let sum = &mut kpol_support::grow(row, inner + 1)[inner];
            *sum = small.reduce(*sum + powers.fold(*coefficient, |a, b| small.reduce(a * b)));
        }
        let mut coefficients = vec![0; rows.len()];
        let has_root = |&value: &u32| {
            coefficients.iter_mut().zip(&rows).for_each(|(c, row)| *c = small.horner(row, value));
            *work += 1;
            // A prime that divides all other values must not divide the root.
            let shared =
                self.prime.filter(|prime| earlier.iter().chain([&value]).all(|x| x % prime == 0));
            match &self.cancels {
                Some(_) if shared.is_some() => self.units_cancel[coefficients[0] as usize],
                Some(cancels) => cancels[coefficients[0] as usize],
                None => (0..small.get())
                    .filter(|y| shared.is_none_or(|prime| y % prime != 0))
                    .inspect(|_| *work += 1)
                    .any(|y| small.horner(&coefficients, y) == 0),
            }
        };
        Pattern::new(&self.values.iter().map(has_root).collect::<Vec<bool>>())
    }
}

/// A modulus below 256, which need not be prime.
#[derive(Clone, Copy)]
struct Small {
    modulus: u32,
    /// 2^24 over it, rounded up. For a number below 2^16 that gives the exact quotient.
    reciprocal: u64,
}

impl Small {
    fn new(modulus: u32) -> Small {
        Small { modulus, reciprocal: (1_u64 << 24).div_ceil(modulus.into()) }
    }

    fn get(self) -> u32 {
        self.modulus
    }

    fn reduce(self, value: u32) -> u32 {
        value - ((u64::from(value) * self.reciprocal) >> 24) as u32 * self.modulus
    }

    fn power(self, base: u32, exponent: u32) -> u32 {
        let bits = (0..u32::BITS - exponent.leading_zeros()).rev();
        bits.fold(1, |power, bit| {
            self.reduce(
                self.reduce(power * power) * if exponent >> bit & 1 == 1 { base } else { 1 },
            )
        })
    }

    fn horner(self, coefficients: &[u32], at: u32) -> u32 {
        coefficients.iter().rfold(0, |sum, c| self.reduce(sum * at + c))
    }
}
