//! Finding the cells on which F vanishes modulo p.

use super::block::Block;
use super::side::Side;
use crate::memory;
use fearless_simd::{Simd, prelude::*, u32x8};
use kpol_support::modular::Montgomery;
use kpol_support::simd::LANES;

/// Classes scanned at once: four vectors, so that their products overlap.
const STRIDE: usize = 4 * LANES;

/// The second side, with the rows of its classes modulo p laid out for scanning.
pub(super) struct Table {
    pub(super) block: Block,
    /// For each `STRIDE` classes, each column in turn.
    columns: Vec<[u32; STRIDE]>,
    prime: Montgomery,
    /// That of building it.
    pub(super) work: u64,
}

impl Table {
    pub(super) fn new(block: Block, side: &Side, work: u64) -> Table {
        let length = block.classes.len().div_ceil(STRIDE) * side.width;
        let mut columns = memory::collect(std::iter::repeat_n([0; STRIDE], length));
        for class in 0..block.classes.len() {
            for (column, &entry) in
                block.rows(side, class).as_flattened()[..side.width].iter().enumerate()
            {
                columns[class / STRIDE * side.width + column][class % STRIDE] =
                    side.primes.main.of(entry.into());
            }
        }
        Table { block, columns, prime: Montgomery::new(side.primes.main.get()), work }
    }

    /// Finds the classes whose rows have a dot product with `row` that the prime divides. That is
    /// [`Montgomery::divides`], with the inverse multiplied into `row` beforehand.
    #[inline(always)]
    pub(super) fn scan<S: Simd>(&self, simd: S, row: &[u32], found: &mut Vec<u32>) {
        let Montgomery { modulus, inverse, greatest_quotient } = self.prime;
        let row: Vec<u32> =
            row.iter().map(|entry| modulus.of((*entry).into()).wrapping_mul(inverse)).collect();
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
                hits = hits << LANES | sum.simd_le(greatest_quotient).to_bitmask();
            }
            while hits != 0 {
                found.push(start + hits.trailing_zeros());
                hits &= hits - 1;
            }
        }
        // The padding of the last group is zero, and so was found.
        while found.pop_if(|class| *class as usize >= self.block.classes.len()).is_some() {}
    }
}
