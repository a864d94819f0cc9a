//! A sieve for zeros on ranges. Most values of the last variable but one leave a polynomial with no
//! root modulo some small prime power.
//!
//! Each modulus has a [`Pattern`] of the positions that it leaves. On a row, those that leave least are
//! ANDed in whole vectors until few words remain, and only these words meet the rest. Stretches of a row
//! on which there is no real root are not sieved at all.

mod discriminant;
mod pattern;

use crate::problem::is_primitive;
use crate::{Number, Set};
use discriminant::{Discriminant, Stretches};
use fearless_simd::{Level, Simd, dispatch, prelude::*, u64x8};
use kpol_algebra::Polynomial;
use pattern::{BLOCK, Pattern, Patterns};
use std::ops::Range;

/// A power of each prime, the highest that still removes much for its size.
const MODULI: [u32; 31] = [
    32, 27, 25, 49, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61, 67, 71, 73, 79, 83, 89,
    97, 101, 103, 107, 109, 113, 127,
];
/// How many of those are taken, by the number of earlier variables. There is a pattern for each tuple
/// of their residues, and so all patterns fit in 13 MB.
const MOST_MODULI: [usize; 3] = [31, 31, 18];
/// A modulus past the first few must have this many tuples for each step of making its patterns.
const FEW_MODULI: usize = 14;
const TUPLES_PER_STEP: f64 = 200.0;
/// Shorter ranges do not repay the patterns.
const SHORTEST: u128 = 1 << 9;
/// Whole blocks are ANDed until this share of their positions is left.
const SPARSE: f32 = 1.0 / 32_768.0;

/// The positions that are sieved at once. At worst all are left, in 2 MB.
const SIFTED: usize = 1 << 17;
/// The rows by which the moduli are put in order.
const SAMPLED_ROWS: u128 = 3;

#[derive(Clone, Copy, Default)]
pub(crate) struct Wishes {
    pub(crate) simd: bool,
    /// Whether the values are integers, and zeros with a common factor may be passed over.
    pub(crate) only_primitive: bool,
}

pub(crate) struct Sieve {
    /// The set of each level up to the one that is sieved.
    sets: Vec<Set>,
    /// Those that usually leave least come first.
    moduli: Vec<Patterns>,
    discriminant: Option<Discriminant>,
    /// Whether only values that are coprime with the earlier ones can give a zero that is wanted.
    only_coprime: bool,
    simd: Level,
}

/// The memory of one thread.
#[derive(Default)]
pub(crate) struct Sifter<'a> {
    stretches: Stretches,
    /// Those of the row in hand.
    patterns: Vec<&'a Pattern>,
    left: Vec<u128>,
    /// Box tests, evaluations for patterns, and the blocks and single words that were looked at.
    pub(crate) work: u64,
}

impl Sieve {
    /// For the zeros of a polynomial whose variables are levels, with a set for each.
    pub(crate) fn new(polynomial: &Polynomial, sets: &[&Set], wishes: Wishes) -> Option<Sieve> {
        let level = sets.len().checked_sub(2).filter(|&level| level < MOST_MODULI.len())?;
        let last_two = [sets[level], sets[level + 1]];
        if !Sieve::applies(polynomial.degree_in(level + 1), last_two) {
            return None;
        }
        let sets: Vec<Set> = sets[..=level].iter().map(|&set| set.clone()).collect();
        let tuples: f64 = sets.iter().map(|set| set.len() as f64).product();
        let moduli =
            MODULI[..MOST_MODULI[level]].iter().enumerate().filter_map(|(at, &modulus)| {
                let patterns = Patterns::new(polynomial, modulus, last_two, wishes.only_primitive)?;
                (at < FEW_MODULI || TUPLES_PER_STEP * patterns.steps() < tuples).then_some(patterns)
            });
        let mut moduli: Vec<Patterns> = moduli.collect();
        moduli.sort_by_cached_key(|patterns| usual_share(patterns, &sets[..level]).to_bits());
        Some(Sieve {
            moduli,
            discriminant: Discriminant::new(polynomial, &sets),
            only_coprime: wishes.only_primitive && root_shares_factors(polynomial),
            simd: kpol_support::simd::level(wishes.simd),
            sets,
        })
    }

    pub(super) fn applies(degree: u32, [sieved, solved]: [&Set; 2]) -> bool {
        degree >= 2 && sieved.is_range() && solved.is_range() && sieved.len() >= SHORTEST
    }

    /// Makes the patterns of each modulus that has no more of them than there are rows.
    pub(super) fn warm_up(&self) {
        let rows: f64 = self.sets[..self.level()].iter().map(|set| set.len() as f64).product();
        self.moduli.iter().for_each(|patterns| patterns.make_all(rows));
    }

    /// The level that is sieved.
    pub(super) fn level(&self) -> usize {
        self.sets.len() - 1
    }

    /// Gives `visit` the positions of a range that may have a zero, some at a time, while it returns true.
    /// The earlier variables are at `row`.
    pub(crate) fn sift<'a>(
        &'a self,
        row: &[u128],
        range: Range<u128>,
        sifter: &mut Sifter<'a>,
        mut visit: impl FnMut(&[u128]) -> bool,
    ) {
        let Sifter { stretches, patterns, left, work } = sifter;
        let open = match &self.discriminant {
            Some(discriminant) => stretches.near(discriminant, &self.sets, row, work),
            None => std::slice::from_ref(&range),
        };
        let open = open.iter().map(|own| own.start.max(range.start)..own.end.min(range.end));
        let mut open = open.filter(|own| !own.is_empty()).peekable();
        let mut point: [Number; MOST_MODULI.len()] = Default::default();
        (0..row.len()).for_each(|level| point[level] = self.sets[level].at(row[level]));
        let found = open.peek().and_then(|_| self.row(&point[..row.len()], patterns, work));
        let Some(patterns) = found else { return };
        for stretch in open {
            for start in stretch.clone().step_by(SIFTED) {
                left.clear();
                let part = start..stretch.end.min(start + SIFTED as u128);
                *work += dispatch!(self.simd, simd => patterns.sift(simd, part, left));
                left.retain(|&position| {
                    point[row.len()] = self.sets[row.len()].at(position);
                    !self.only_coprime || is_primitive(&point[..=row.len()])
                });
                if !visit(left) {
                    return;
                }
            }
        }
    }

    /// The patterns for some values of the earlier variables; `None` if one leaves nothing.
    fn row<'a, 'b>(
        &'a self,
        earlier: &[Number],
        patterns: &'b mut Vec<&'a Pattern>,
        work: &mut u64,
    ) -> Option<Row<'b>> {
        patterns.clear();
        let (mut left, mut in_blocks) = (1.0, 0);
        for pattern in self.moduli.iter().filter_map(|patterns| patterns.at(earlier, work)) {
            if pattern.share == 0.0 {
                return None;
            } else if pattern.share < 1.0 {
                in_blocks += usize::from(left > SPARSE);
                left *= pattern.share;
                patterns.push(pattern);
            }
        }
        Some(Row { patterns, in_blocks })
    }
}

/// What a modulus leaves of a few rows, apart from any that it rules out whole.
fn usual_share(patterns: &Patterns, earlier: &[Set]) -> f32 {
    let share = |turn: u128| {
        let row: Vec<Number> = earlier.iter().map(|set| set.at(turn % set.len())).collect();
        Some(patterns.at(&row, &mut 0)?.share).filter(|&share| share > 0.0)
    };
    let shares: Vec<f32> = (0..SAMPLED_ROWS).filter_map(share).collect();
    shares.iter().sum::<f32>() / shares.len().max(1) as f32
}

/// Whether a prime that divides all other variables of a zero divides the last too. It does if their
/// vanishing leaves just a power of the last, since the coefficients are integers.
fn root_shares_factors(polynomial: &Polynomial) -> bool {
    let last = polynomial.arity() - 1;
    let alone =
        polynomial.terms().filter(|(exponents, _)| exponents[..last].iter().all(|&e| e == 0));
    matches!(alone.collect::<Vec<_>>()[..], [(_, coefficient)] if *coefficient.as_abs() == 1)
}

struct Row<'a> {
    patterns: &'a [&'a Pattern],
    /// How many of them are ANDed in whole blocks.
    in_blocks: usize,
}

impl Row<'_> {
    /// Appends the positions of a short range that may have a zero. Returns the blocks and the single
    /// words that it has looked at.
    #[inline(always)]
    fn sift<S: Simd>(&self, simd: S, range: Range<u128>, left: &mut Vec<u128>) -> u64 {
        let (first, rest) = self.patterns.split_at(self.in_blocks);
        let words = range.start / 64..range.end.div_ceil(64);
        let mut wheels: [(&[u64], usize, usize); MODULI.len()] = [(&[], 0, 0); MODULI.len()];
        for (wheel, pattern) in wheels.iter_mut().zip(first) {
            *wheel = (&pattern.words, pattern.phase(words.start), pattern.stride);
        }
        let mut work = 0;
        for start in words.step_by(BLOCK) {
            let mut block = [u64x8::splat(simd, u64::MAX); BLOCK / 8];
            for (words, phase, stride) in &mut wheels[..first.len()] {
                let own = words[*phase..][..BLOCK].as_chunks::<8>().0;
                for at in 0..BLOCK / 8 {
                    block[at] &= u64x8::load_array_ref(simd, &own[at]);
                }
                let (next, period) = (*phase + *stride, words.len() - BLOCK);
                *phase = next.min(next.wrapping_sub(period));
            }
            work += 1;
            let mut open = 0_u64;
            for (at, vector) in block.iter().enumerate() {
                open |= vector.simd_ne(0).to_bitmask() << (8 * at);
            }
            if open == 0 {
                continue;
            }
            let block: [[u64; 8]; BLOCK / 8] =
                [block[0].into(), block[1].into(), block[2].into(), block[3].into()];
            while open != 0 {
                let at = open.trailing_zeros();
                let (index, mut word) = (start + u128::from(at), block.as_flattened()[at as usize]);
                open &= open - 1;
                work += 1;
                for pattern in rest {
                    word &= pattern.words[pattern.phase(index)];
                    if word == 0 {
                        break;
                    }
                }
                while word != 0 {
                    let position = 64 * index + u128::from(word.trailing_zeros());
                    if range.contains(&position) {
                        left.push(position);
                    }
                    word &= word - 1;
                }
            }
        }
        work
    }
}
