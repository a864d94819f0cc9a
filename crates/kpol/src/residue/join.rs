//! The inner loops: the cells on which F vanishes modulo p, and in each the pairs on which it does
//! modulo p^2 and modulo the screen.

use super::block::{Block, Octet};
use super::local::Multiples;
use super::side::Side;
use fearless_simd::{Simd, f32x8, i32x8, prelude::*, u32x8};
use kpol_partition::internal::{LANES, grow};

/// Every prime is below this.
pub(super) const SLOTS: usize = 1 << 10;
/// A key is summed in single precision, and must stay below this.
///
/// Its quotient by p is then taken of the key plus a half, which is at least 1 / 2p from a whole
/// number. Two roundings move it by under 2^-23 of 2^21 / p, so the floor is right.
pub(super) const KEY_LIMIT: u32 = 1 << 21;
/// Classes scanned at once.
const STRIDE: usize = 4 * LANES;
const NONE: u32 = u32::MAX;

/// The second side, with the rows of its classes modulo p laid out for scanning.
pub(super) struct Table {
    pub(super) block: Block,
    /// For each `STRIDE` classes, each column in turn.
    columns: Vec<[u32; STRIDE]>,
}

impl Table {
    pub(super) fn new(block: Block, side: &Side) -> Table {
        let mut columns = vec![[0; STRIDE]; block.classes.len().div_ceil(STRIDE) * side.width];
        for (class, rows) in block.rows.chunks_exact(side.width * (side.axes.len() + 1)).enumerate()
        {
            for (column, &entry) in rows[..side.width].iter().enumerate() {
                columns[class / STRIDE * side.width + column][class % STRIDE] =
                    side.primes.main.remainder(entry.into());
            }
        }
        Table { block, columns }
    }

    /// Finds the classes whose rows have a dot product with `row` that the prime divides.
    #[inline(always)]
    pub(super) fn scan<S: Simd>(&self, simd: S, row: &[u32], prime: u32, found: &mut Vec<u32>) {
        let Multiples { inverse, limit } = Multiples::of(prime);
        let row: Vec<u32> = row.iter().map(|entry| (entry % prime).wrapping_mul(inverse)).collect();
        found.clear();
        for (columns, start) in self.columns.chunks_exact(row.len()).zip((0..).step_by(STRIDE)) {
            let mut sums = [u32x8::splat(simd, 0); STRIDE / LANES];
            for (column, &entry) in columns.iter().zip(&row) {
                for (sum, part) in sums.iter_mut().zip(column.as_chunks::<LANES>().0) {
                    *sum += u32x8::load_array_ref(simd, part) * entry;
                }
            }
            let mut hits = 0u64;
            for sum in sums.into_iter().rev() {
                hits = hits << LANES | sum.simd_le(limit).to_bitmask();
            }
            while hits != 0 {
                found.push(start + hits.trailing_zeros());
                hits &= hits - 1;
            }
        }
        while found.pop_if(|class| *class as usize >= self.block.classes.len()).is_some() {}
    }
}

pub(super) struct Join {
    keys: [Vec<[i32; LANES]>; 2],
    /// The last point of the second side with each key, and for each point the one before it.
    last: Box<[u32; SLOTS]>,
    before: Vec<u32>,
    pairs: Vec<[u32; 2]>,
    weights: Vec<f32>,
    fixed: Vec<u32>,
    row: Vec<Octet>,
    pub(super) work: u64,
}

#[inline(always)]
fn dot(a: &[u32], b: &[u32]) -> u64 {
    a.iter().zip(b).map(|(&a, &b)| u64::from(a) * u64::from(b)).sum()
}

#[inline(always)]
fn dot_octets(a: &Octet, b: &Octet) -> i32 {
    (0..LANES).map(|i| i32::from(a[i]) * i32::from(b[i])).sum()
}

impl Join {
    pub(super) fn new() -> Join {
        let (keys, before, pairs, weights, fixed, row, work) = Default::default();
        Join { keys, last: Box::new([NONE; SLOTS]), before, pairs, weights, fixed, row, work }
    }

    /// Gives `confirm` the surviving pairs of the one class of `own` and a class of `other`.
    ///
    /// On that cell F(r + p d) = F(r) + p ∇F(r) · d modulo p^2, a key for each half.
    #[inline(always)]
    pub(super) fn cell<S: Simd>(
        &mut self,
        simd: S,
        sides: &[Side; 2],
        [own, other]: [&Block; 2],
        class: usize,
        confirm: &mut impl FnMut([u32; 2]),
    ) {
        let (prime, width) = (sides[0].primes.main, sides[0].width);
        let classes = [&own.classes[0], &other.classes[class]];
        let stride = width * (sides[1].axes.len() + 1);
        let rows =
            [own.rows.split_at(width), other.rows[class * stride..][..stride].split_at(width)];
        let constant = prime.remainder(prime.quotient(dot(rows[0].0, rows[1].0)));
        for (side, block) in [own, other].into_iter().enumerate() {
            self.weights.clear();
            for slope in rows[side].1.chunks_exact(width) {
                let weight = prime.remainder(dot(slope, rows[1 - side].0));
                self.weights.push(if side == 0 { weight } else { prime.value - weight } as f32);
            }
            let digits = &block.digits[classes[side].start / LANES * self.weights.len()..];
            let keys = grow(&mut self.keys[side], classes[side].length.div_ceil(LANES));
            write_keys(
                simd,
                digits,
                &self.weights,
                [if side == 0 { constant } else { 0 }, prime.value],
                keys,
            );
        }

        let [keys, others] =
            [0, 1].map(|side| &self.keys[side].as_flattened()[..classes[side].length]);
        let (last, before) = (&mut *self.last, grow(&mut self.before, others.len()));
        for (point, (&key, before)) in others.iter().zip(&mut *before).enumerate() {
            *before = std::mem::replace(&mut last[key as usize % SLOTS], point as u32);
        }
        let (pairs, mut count) = (grow(&mut self.pairs, keys.len()), 0);
        for (point, &key) in keys.iter().enumerate() {
            let partner = last[key as usize % SLOTS];
            pairs[count] = [point as u32, partner];
            count += usize::from(partner != NONE);
        }
        last[..(prime.value as usize).next_multiple_of(STRIDE)]
            .as_chunks_mut::<STRIDE>()
            .0
            .iter_mut()
            .for_each(|part| *part = [NONE; STRIDE]);
        self.work += 1 + (keys.len() + others.len()) as u64;

        let (screen, octets) = (sides[0].primes.screen.value, width.div_ceil(LANES));
        let theirs = &other.screened[classes[1].start * octets..];
        let pairs = &mut pairs[..count];
        self.work += if octets == 1 && !own.screened.is_empty() {
            let (multiples, bias) = (Multiples::of(screen), (1 << 31) / screen * screen);

            follow(
                pairs,
                before,
                #[inline(always)]
                |p, q| {
                    multiples.contains(
                        bias.wrapping_add_signed(dot_octets(&own.screened[p], &theirs[q])),
                    )
                },
                confirm,
            )
        } else {
            let (row, fixed) = (grow(&mut self.row, octets), &mut self.fixed);
            let passes = |p: usize, q: usize| {
                let row = own.screened.get(p * octets..(p + 1) * octets).unwrap_or_else(|| {
                    own.screen_row(&sides[0], p, fixed, row);
                    row
                });
                let sum: i64 = row
                    .iter()
                    .zip(&theirs[q * octets..])
                    .map(|(a, b)| i64::from(dot_octets(a, b)))
                    .sum();
                sum % i64::from(screen) == 0
            };
            follow(pairs, before, passes, confirm)
        };
    }
}

/// Screens each pair and moves it on along its chain, in rounds, so that no branch depends on the
/// length of a chain. Returns the number screened.
#[inline(always)]
fn follow(
    mut pairs: &mut [[u32; 2]],
    before: &[u32],
    mut passes: impl FnMut(usize, usize) -> bool,
    confirm: &mut impl FnMut([u32; 2]),
) -> u64 {
    let mut screened = 0;
    while !pairs.is_empty() {
        let mut count = 0;
        for i in 0..pairs.len() {
            let [p, q] = pairs[i];
            if passes(p as usize, q as usize) {
                confirm([p, q]);
            }
            pairs[count] = [p, before[q as usize]];
            count += usize::from(before[q as usize] != NONE);
        }
        screened += pairs.len() as u64;
        pairs = &mut pairs[..count];
    }
    screened
}

#[inline(always)]
fn write_keys<S: Simd>(
    simd: S,
    digits: &[[f32; LANES]],
    weights: &[f32],
    [constant, prime]: [u32; 2],
    keys: &mut [[i32; LANES]],
) {
    let (start, prime) = (f32x8::splat(simd, constant as f32 + 0.5), prime as f32);
    let reciprocal = 1.0 / prime;
    for (group, keys) in keys.iter_mut().enumerate() {
        let mut sum = start;
        for (digits, &weight) in digits[group * weights.len()..].iter().zip(weights) {
            sum = f32x8::load_array_ref(simd, digits).mul_add(weight, sum);
        }
        (sum * reciprocal).floor().mul_add(-prime, sum).to_int::<i32x8<S>>().store_slice(keys);
    }
}
