//! The pairs of one cell on which F vanishes modulo p^2.
//!
//! There F(r + p d) = F(r) + p ∇F(r) · d, which is a key modulo p for each half.

use super::block::Block;
use super::screen::{ROWS, Screen};
use super::side::Side;
use fearless_simd::{Simd, f32x8, i32x8, prelude::*};
use kpol_support::grow;
use kpol_support::simd::LANES;

/// A key is summed in single precision, and must stay below this.
///
/// Its quotient by p is then taken of the key plus a half, which is at least 1 / 2p from a whole
/// number. Two roundings move it by under 2^-23 of 2^21 / p, so the floor is right.
pub(super) const KEY_LIMIT: u32 = 1 << 21;

pub(super) struct Join {
    screen: Screen,
    keys: [Vec<[i32; LANES]>; 2],
    alarms: Vec<usize>,
    pub(super) work: u64,
}

/// The most points that are loaded at once. With more, too many slots would overflow.
pub(super) fn batch(prime: u32) -> usize {
    prime as usize * 4
}

/// Under 2^48 for a [usable](super::prime::is_usable) prime.
#[inline(always)]
fn dot(a: &[[u32; LANES]], b: &[[u32; LANES]]) -> u64 {
    let octet = |a: &[u32; LANES], b: &[u32; LANES]| {
        (0..LANES).map(|i| u64::from(a[i]) * u64::from(b[i])).sum::<u64>()
    };
    match (a, b) {
        ([a], [b]) => octet(a, b),
        _ => a.iter().zip(b).map(|(a, b)| octet(a, b)).sum(),
    }
}

impl Join {
    pub(super) fn new(screen: Screen) -> Join {
        Join { screen, keys: Default::default(), alarms: Vec::new(), work: 0 }
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, side: &Side, block: &Block, class: usize) {
        let (points, octets) = (block.classes[class].points(), side.octets());
        self.screen.prefetch(block.rows(side, class));
        block.digits.iter().for_each(|digits| self.screen.prefetch(&digits[points.clone()]));
        self.screen.prefetch(&block.screened[points.start * octets..points.end * octets]);
    }

    /// Gives `confirm` the screened pairs of a class of each block.
    #[inline(always)]
    pub(super) fn cell<S: Simd>(
        &mut self,
        simd: S,
        sides: &[Side; 2],
        [own, other]: [&Block; 2],
        classes: [usize; 2],
        confirm: &mut impl FnMut([usize; 2]),
    ) {
        let (prime, octets) = (sides[0].primes.main, sides[0].octets());
        let ranges = [own.classes[classes[0]].points(), other.classes[classes[1]].points()];
        let rows = [
            own.rows(&sides[0], classes[0]).split_at(octets),
            other.rows(&sides[1], classes[1]).split_at(octets),
        ];
        let constant = prime.of(prime.divide(dot(rows[0].0, rows[1].0)).0);
        for (side, block) in [own, other].into_iter().enumerate() {
            let weight = |axis: usize| {
                let weight =
                    prime.of(dot(&rows[side].1[axis * octets..][..octets], rows[1 - side].0));
                (if side == 0 { weight } else { prime.get() - weight }) as f32
            };
            let keys = grow(&mut self.keys[side], ranges[side].len().div_ceil(LANES));
            let digits =
                |axis: usize| block.digits[axis][ranges[side].start..].as_chunks::<LANES>().0;
            let sum = [if side == 0 { constant } else { 0 }, prime.get()];
            match block.digits.len() {
                1 => write_keys(simd, &[(digits(0), weight(0))], sum, keys),
                2 => write_keys(simd, &[(digits(0), weight(0)), (digits(1), weight(1))], sum, keys),
                3 => write_keys(
                    simd,
                    &[(digits(0), weight(0)), (digits(1), weight(1)), (digits(2), weight(2))],
                    sum,
                    keys,
                ),
                axes => write_keys(
                    simd,
                    &(0..axes).map(|axis| (digits(axis), weight(axis))).collect::<Vec<_>>(),
                    sum,
                    keys,
                ),
            }
        }

        let [keys, others] = &self.keys;
        let (keys, others) =
            (&keys.as_flattened()[..ranges[0].len()], &others[..ranges[1].len().div_ceil(LANES)]);
        let length = ranges[1].len();
        let (ours, theirs) = (
            &own.screened[ranges[0].start * octets..],
            &other.screened[ranges[1].start * octets..],
        );
        let most = batch(prime.get()).div_ceil(LANES);
        let size = if others.len() <= most {
            most
        } else {
            others.len().div_ceil(others.len().div_ceil(most))
        };
        self.work += 1 + (ranges[0].len() + ranges[1].len()) as u64;
        for (others, first) in others.chunks(size).zip((0..).step_by(size * LANES)) {
            self.screen.load(
                &others.as_flattened()[..(LANES * others.len()).min(length - first)],
                &theirs[first * octets..],
                prime.get() as usize,
            );
            self.screen.alarms(keys, ours, &mut self.alarms);
            self.work += (ROWS * keys.len()) as u64;
            for &p in &self.alarms {
                for (group, start) in others.iter().zip((first..).step_by(LANES)) {
                    let mut equal =
                        i32x8::load_array_ref(simd, group).simd_eq(keys[p]).to_bitmask();
                    while equal != 0 && start + (equal.trailing_zeros() as usize) < length {
                        let q = start + equal.trailing_zeros() as usize;
                        if self.screen.passes(&ours[p * octets..][..octets], &theirs[q * octets..])
                        {
                            confirm([p, q]);
                        }
                        (self.work, equal) = (self.work + 1, equal & (equal - 1));
                    }
                }
            }
        }
    }
}

#[inline(always)]
fn write_keys<S: Simd>(
    simd: S,
    axes: &[(&[[f32; LANES]], f32)],
    [constant, prime]: [u32; 2],
    keys: &mut [[i32; LANES]],
) {
    let (start, prime) = (f32x8::splat(simd, constant as f32 + 0.5), prime as f32);
    let reciprocal = 1.0 / prime;
    for (group, keys) in keys.iter_mut().enumerate() {
        let mut sum = start;
        for (digits, weight) in axes {
            sum = f32x8::load_array_ref(simd, &digits[group]).mul_add(*weight, sum);
        }
        (sum * reciprocal).floor().mul_add(-prime, sum).to_int::<i32x8<S>>().store_slice(keys);
    }
}
