//! A sieve for zeros on ranges. Most values of the last variable but one leave a polynomial with no
//! root modulo some small prime power.
//!
//! Each modulus has a [`Pattern`] of the positions that it leaves. On a row, those that leave least are
//! ANDed in whole vectors until few words remain, and only these words meet the rest.

mod pattern;

use super::axis::Axis;
use crate::{Number, Set};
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

#[derive(Clone, Copy, Default)]
pub(crate) struct Wishes {
    pub(super) simd: bool,
    /// Whether the values are integers, and zeros with a common factor may be passed over.
    pub(super) only_primitive: bool,
}

pub(super) struct Sieve {
    /// The level that is sieved.
    pub(super) level: usize,
    moduli: Vec<Patterns>,
    simd: Level,
}

impl Sieve {
    /// For the zeros of a polynomial whose variables are levels.
    pub(super) fn new(polynomial: &Polynomial, axes: &[Axis<'_>], wishes: Wishes) -> Option<Sieve> {
        let level = axes.len().checked_sub(2).filter(|&level| level < MOST_MODULI.len())?;
        let sets = [axes[level].set, axes[level + 1].set];
        if !Sieve::applies(polynomial.degree_in(level + 1), sets) {
            return None;
        }
        let tuples: f64 = axes[..=level].iter().map(|axis| axis.set.len() as f64).product();
        let moduli =
            MODULI[..MOST_MODULI[level]].iter().enumerate().filter_map(|(at, &modulus)| {
                let patterns = Patterns::new(polynomial, modulus, sets, wishes.only_primitive)?;
                (at < FEW_MODULI || TUPLES_PER_STEP * patterns.steps() < tuples).then_some(patterns)
            });
        Some(Sieve {
            level,
            moduli: moduli.collect(),
            simd: kpol_support::simd::level(wishes.simd),
        })
    }

    pub(super) fn applies(degree: u32, [sieved, solved]: [&Set; 2]) -> bool {
        degree >= 2 && sieved.is_range() && solved.is_range() && sieved.len() >= SHORTEST
    }

    /// The sieve for some values of the earlier variables. `work` grows by the evaluations for each
    /// pattern that is made.
    pub(super) fn row(&self, earlier: &[Number], work: &mut u64) -> Row<'_> {
        let patterns = self.moduli.iter().filter_map(|patterns| patterns.at(earlier, work));
        let mut patterns: Vec<(f32, &Pattern)> = patterns
            .map(|pattern| (pattern.share, pattern))
            .filter(|(share, _)| *share < 1.0)
            .collect();
        patterns.sort_unstable_by_key(|(share, _)| share.to_bits());
        let mut left = 1.0;
        let first = patterns.iter().take_while(|(share, _)| {
            let is_needed = left > SPARSE;
            left *= share;
            is_needed
        });
        Row { in_blocks: first.count(), patterns, simd: self.simd }
    }
}

pub(super) struct Row<'a> {
    /// With the share that each leaves, the least first.
    patterns: Vec<(f32, &'a Pattern)>,
    /// How many of them are ANDed in whole blocks.
    in_blocks: usize,
    simd: Level,
}

impl Row<'_> {
    /// Appends the positions of a short range that may have a zero. Returns the blocks and the single
    /// words that it has looked at.
    pub(super) fn sift(&self, range: Range<u128>, left: &mut Vec<u128>) -> u64 {
        if self.patterns.first().is_some_and(|&(share, _)| share == 0.0) {
            return 1;
        }
        dispatch!(self.simd, simd => self.sift_blocks(simd, range, left))
    }

    #[inline(always)]
    fn sift_blocks<S: Simd>(&self, simd: S, range: Range<u128>, left: &mut Vec<u128>) -> u64 {
        let (first, rest) = self.patterns.split_at(self.in_blocks);
        let words = range.start / 64..range.end.div_ceil(64);
        let mut wheels: [(&[u64], usize, usize); MODULI.len()] = [(&[], 0, 0); MODULI.len()];
        for (wheel, (_, pattern)) in wheels.iter_mut().zip(first) {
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
                for (_, pattern) in rest {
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
