//! The candidate loop: F modulo a second prime, as a dot product of 16-bit rows.
//!
//! The rows of one side are copied into the slots of their keys, eight to a slot. A point of the
//! other side is then tested against its whole slot at once, with no branch on what is in it. Slots
//! are never emptied: an old row can only make a false suspect. A slot that overflows gets a row of
//! zeros, which makes every point of that key a suspect.

use fearless_simd::Level;
use kpol_support::modular::Montgomery;
use kpol_support::simd::LANES;

/// Eight entries of a point's row, each within about half the prime of zero.
pub(super) type RowVector = [i16; LANES];

/// Every main prime is below this. The best is about n^(2/3) for k = 4, so it serves up to n = 250,000.
pub(super) const SLOTS: usize = 1 << 12;
/// The slots of a small prime. With a table of a fixed length, the inner loops check no index.
const FEW_SLOTS: usize = 1 << 10;
/// The rows in a slot: one vector of 32-bit sums.
pub(super) const ROWS: usize = 8;
/// Stands in a slot before any real row, and is rarely orthogonal to one.
const FILLER: [i16; 2] = [733, -389];

/// Primes for which the dot product of two rows of this length fits 31 bits: it is about
/// 8 `vectors` (p/2)^2 at most, which is 1.8e9.
pub(super) fn primes(vectors: usize) -> std::ops::Range<u32> {
    let limit = (900_000_000 / vectors as u32).isqrt();
    limit / 2..limit
}

/// Two neighbouring columns of the rows in a slot.
#[derive(Clone, Copy)]
#[repr(align(32))]
struct Slot([[i16; 2]; ROWS]);

pub(super) struct Screen {
    prime: Montgomery,
    /// A multiple of the prime that makes a dot product positive.
    bias: u32,
    level: Level,
    /// By key, then by pair of columns.
    slots: Vec<Slot>,
    pairs: usize,
    counts: [u16; SLOTS],
    overflowed: Vec<usize>,
}

/// Calls a function with two constants: the pairs of columns, and the slots. Each is 0 if they are many.
macro_rules! by_shape {
    (@call ($($function:tt)*), $pairs:literal, $keys:tt, $arguments:tt) => {
        $($function)*::<$pairs, $keys> $arguments
    };
    ($screen:expr, [$($pairs:literal)*], $function:tt, $arguments:tt) => {
        match ($screen.pairs, $screen.slots.len() == FEW_SLOTS * $screen.pairs) {
            $(($pairs, true) => by_shape!(@call $function, $pairs, FEW_SLOTS, $arguments),)*
            $(($pairs, false) => by_shape!(@call $function, $pairs, 0, $arguments),)*
            _ => by_shape!(@call $function, 0, 0, $arguments),
        }
    };
    ($screen:expr, $($function:ident)::+($($argument:expr),*)) => {
        by_shape!($screen, [2 3 4 5 6], ($($function)::+), ($($argument),*))
    };
}

/// The length of a table with `KEYS` slots, or else `length`.
#[inline(always)]
fn table_length<const KEYS: usize>(pairs: usize, length: usize) -> usize {
    if KEYS > 0 { KEYS * pairs } else { length }
}

/// A key, in a form that is plainly in such a table.
#[inline(always)]
fn slot_of<const KEYS: usize>(key: i32) -> usize {
    key as usize % if KEYS > 0 { KEYS } else { SLOTS }
}

impl Screen {
    /// For rows of `width` entries, and this many keys.
    pub(super) fn new(prime: u32, width: usize, keys: usize, level: Level) -> Screen {
        Screen {
            prime: Montgomery::new(prime),
            bias: (1 << 31) / prime * prime,
            level,
            slots: vec![Slot([FILLER; ROWS]); keys.max(FEW_SLOTS) * width.div_ceil(2)],
            pairs: width.div_ceil(2),
            counts: [0; SLOTS],
            overflowed: Vec::new(),
        }
    }

    /// Whether the prime divides the dot product of two rows.
    #[inline(always)]
    pub(super) fn passes(&self, a: &[RowVector], b: &[RowVector]) -> bool {
        let sum = a
            .as_flattened()
            .iter()
            .zip(b.as_flattened())
            .map(|(&a, &b)| i32::from(a) * i32::from(b))
            .sum();
        self.prime.divides(self.bias.wrapping_add_signed(sum))
    }

    /// Puts rows in the slots of their keys, which are below `prime`.
    #[inline(always)]
    pub(super) fn load(&mut self, keys: &[i32], rows: &[RowVector], prime: usize) {
        // Counts are cleared in blocks of a fixed length, which needs no call.
        const CLEARED: usize = 128;
        self.mark_overflowed(FILLER);
        self.overflowed.clear();
        let counts = &mut self.counts.as_chunks_mut::<CLEARED>().0[..prime.div_ceil(CLEARED)];
        counts.iter_mut().for_each(|part| *part = [0; CLEARED]);
        by_shape!(self, Screen::put(self, keys, rows));
        self.mark_overflowed([0; 2]);
    }

    #[inline(always)]
    fn mark_overflowed(&mut self, entries: [i16; 2]) {
        for &key in &self.overflowed {
            self.slots[key * self.pairs..][..self.pairs]
                .iter_mut()
                .for_each(|slot| slot.0[0] = entries);
        }
    }

    /// Kept out of line, so that its loop has the registers to itself.
    #[inline(never)]
    fn put<const PAIRS: usize, const KEYS: usize>(&mut self, keys: &[i32], rows: &[RowVector]) {
        let pairs = if PAIRS > 0 { PAIRS } else { self.pairs };
        let length = table_length::<KEYS>(pairs, self.slots.len());
        let slots = &mut self.slots[..length];
        for (&key, row) in keys.iter().zip(rows.chunks_exact(pairs.div_ceil(LANES / 2))) {
            let (key, row) =
                (slot_of::<KEYS>(key), &row.as_flattened().as_chunks::<2>().0[..pairs]);
            let count = usize::from(self.counts[key]);
            // A read may have to wait for the address of an earlier write, so the reads go first.
            let early: [[i16; 2]; PAIRS] = std::array::from_fn(|pair| row[pair]);
            self.counts[key] = count as u16 + 1;
            for (slot, &entries) in slots[key * pairs..(key + 1) * pairs]
                .iter_mut()
                .zip(if PAIRS > 0 { &early[..] } else { row })
            {
                slot.0[count % ROWS] = entries;
            }
            if count == ROWS {
                note(&mut self.overflowed, key);
            }
        }
    }

    /// Asks for memory that the next cell will read.
    #[inline(always)]
    pub(super) fn prefetch<T>(&self, items: &[T]) {
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = self.level.as_avx2() {
            x86::prefetch(avx2, items.as_ptr().cast(), size_of_val(items).min(1 << 12));
        }
        let _ = (items, self.level);
    }

    /// Finds the points that may pass against a loaded row with their key.
    #[inline(always)]
    pub(super) fn suspects(&self, keys: &[i32], rows: &[RowVector], suspects: &mut Vec<usize>) {
        suspects.clear();
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = self.level.as_avx2() {
            return by_shape!(self, x86::suspects(avx2, self, keys, rows, suspects));
        }
        let points = keys.iter().zip(rows.chunks_exact(self.pairs.div_ceil(LANES / 2)));
        for (point, (&key, own)) in points.enumerate() {
            let mut sums = [self.bias; ROWS];
            for (slot, own) in self.slots[key as usize * self.pairs..][..self.pairs]
                .iter()
                .zip(own.as_flattened().as_chunks::<2>().0)
            {
                let dot = |stored: [i16; 2]| {
                    (0..2).map(|i| i32::from(stored[i]) * i32::from(own[i])).sum()
                };
                (0..ROWS)
                    .for_each(|row| sums[row] = sums[row].wrapping_add_signed(dot(slot.0[row])));
            }
            if sums.iter().fold(false, |any, &sum| any | self.prime.divides(sum)) {
                note(suspects, point);
            }
        }
    }
}

#[cold]
#[inline(never)]
fn note(list: &mut Vec<usize>, rare: usize) {
    list.push(rare);
}

/// Multiplying and adding neighbouring 16-bit lanes is one instruction, which has no portable name.
#[cfg(target_arch = "x86_64")]
mod x86 {
    use super::{LANES, RowVector, Screen, slot_of, table_length};
    use fearless_simd::{i16x16, prelude::*};
    use std::arch::x86_64::*;

    fearless_simd::kernel!(
        #[inline(always)]
        pub(super) fn prefetch(avx2: Avx2, start: *const i8, bytes: usize) {
            for line in (0..bytes).step_by(256) {
                (0..4).for_each(|i| _mm_prefetch::<_MM_HINT_T1>(start.wrapping_add(line + 64 * i)));
            }
        }
    );

    fearless_simd::kernel!(
        #[inline(never)]
        pub(super) fn suspects<const PAIRS: usize, const KEYS: usize>(
            avx2: Avx2,
            screen: &Screen,
            keys: &[i32],
            rows: &[RowVector],
            suspects: &mut Vec<usize>,
        ) {
            let words = [screen.bias, screen.prime.inverse, screen.prime.greatest_quotient];
            let [bias, inverse, limit] = words.map(|word| _mm256_set1_epi32(word as i32));
            let pairs = if PAIRS > 0 { PAIRS } else { screen.pairs };
            let slots = &screen.slots[..table_length::<KEYS>(pairs, screen.slots.len())];
            let points = keys.iter().zip(rows.chunks_exact(pairs.div_ceil(LANES / 2)));
            for (point, (&key, own)) in points.enumerate() {
                let own = own.as_flattened().as_chunks::<2>().0;
                let (mut sums, first) = (bias, slot_of::<KEYS>(key) * pairs);
                for (slot, own) in slots[first..first + pairs].iter().zip(own) {
                    let own = _mm256_set1_epi32(i32::from(own[0] as u16) | i32::from(own[1]) << 16);
                    let stored = i16x16::from_slice(avx2, slot.0.as_flattened()).into();
                    sums = _mm256_add_epi32(sums, _mm256_madd_epi16(own, stored));
                }
                let quotients = _mm256_mullo_epi32(sums, inverse);
                let small = _mm256_cmpeq_epi32(_mm256_min_epu32(quotients, limit), quotients);
                if _mm256_movemask_epi8(small) != 0 {
                    super::note(suspects, point);
                }
            }
        }
    );
}
