//! Tuples of positions packed into words, so that sorting the words sorts the tuples.
//! Stored cuts rest on this layout, since a journal holds such rows.

use crate::{Number, Set};
use rayon::slice::ParallelSliceMut;

/// The layout of a row: each position takes the bits that its set needs, first variable highest.
#[derive(Clone, Debug)]
pub(crate) struct Packing {
    sets: Vec<Set>,
    fields: Vec<Field>,
    words: usize,
}

/// The bits of one variable.
#[derive(Clone, Copy, Debug, Default)]
struct Field {
    /// The lowest, counted from the end of the row.
    low: usize,
    bits: usize,
}

impl Packing {
    /// For tuples of these sets.
    pub(crate) fn new(sets: &[Set]) -> Packing {
        let mut fields = vec![Field::default(); sets.len()];
        let mut total = 0;
        for (field, set) in fields.iter_mut().zip(sets).rev() {
            let bits = (u128::BITS - set.len().saturating_sub(1).leading_zeros()) as usize;
            *field = Field { low: total, bits };
            total += field.bits;
        }
        Packing { sets: sets.to_vec(), fields, words: total.div_ceil(64).max(1) }
    }

    /// The words in a row.
    pub(crate) fn words(&self) -> usize {
        self.words
    }

    /// The parts of a field: the word, the shift in the word, and the shift in the position.
    fn pieces(&self, Field { low, bits }: Field) -> impl Iterator<Item = (usize, usize, usize)> {
        let words = if bits == 0 { 0..0 } else { low / 64..(low + bits).div_ceil(64) };
        words.map(move |word| {
            (self.words - 1 - word, low.saturating_sub(64 * word), (64 * word).saturating_sub(low))
        })
    }

    /// Appends one row.
    pub(crate) fn push(&self, positions: &[u128], rows: &mut Vec<u64>) {
        let start = rows.len();
        rows.resize(start + self.words, 0);
        for (&position, &field) in positions.iter().zip(&self.fields) {
            self.pieces(field).for_each(|(word, up, down)| {
                rows[start + word] |= ((position >> down) as u64) << up
            });
        }
    }

    /// The positions in one row.
    pub(crate) fn positions(&self, row: &[u64]) -> impl Iterator<Item = u128> {
        self.fields.iter().map(|&field| {
            let pieces =
                self.pieces(field).map(|(word, up, down)| u128::from(row[word] >> up) << down);
            pieces.fold(0, |position, piece| position | piece) & ((1 << field.bits) - 1)
        })
    }

    /// Whether these words are one or more rows, with every position inside its set.
    pub(crate) fn holds(&self, rows: &[u64]) -> bool {
        let is_inside =
            |row: &[u64]| self.positions(row).zip(&self.sets).all(|(at, set)| at < set.len());
        !rows.is_empty()
            && rows.len().is_multiple_of(self.words)
            && rows.chunks(self.words).all(is_inside)
    }

    /// The values of one row.
    pub(crate) fn values(&self, row: &[u64]) -> impl Iterator<Item = Number> {
        self.positions(row).zip(&self.sets).map(|(position, set)| set.at(position))
    }

    /// What sorting takes beside the rows: for wide ones, a reference to each and then a copy.
    pub(crate) fn bytes_to_sort(&self, rows: &[u64]) -> u64 {
        let references = rows.len() / self.words * size_of::<&[u64]>();
        if self.words > 2 { (references + size_of_val(rows)) as u64 } else { 0 }
    }

    /// The same as [`Packing::sort`], on this thread. One that holds a lock of a running search must not
    /// wait on the pool, where it could be handed a unit that wants the same lock.
    pub(crate) fn sort_alone(&self, rows: &mut Vec<u64>) {
        self.sort_on(false, rows);
    }

    /// Sorts rows by value, first variable first.
    pub(crate) fn sort(&self, rows: &mut Vec<u64>) {
        self.sort_on(true, rows);
    }

    fn sort_on(&self, pool: bool, rows: &mut Vec<u64>) {
        fn sort<T: Ord + Send>(pool: bool, rows: &mut [T]) {
            if pool { rows.par_sort_unstable() } else { rows.sort_unstable() }
        }
        match self.words {
            1 => sort(pool, rows),
            2 => sort(pool, rows.as_chunks_mut::<2>().0),
            words => {
                let mut sorted: Vec<&[u64]> = rows.chunks_exact(words).collect();
                sort(pool, &mut sorted);
                *rows = sorted.concat();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_unpack_and_sort_as_their_tuples() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let sets: Vec<Set> = (0..rng.usize(..6))
                .map(|_| Set::range(0, (1i128 << rng.u32(..120)) - 1, 1).unwrap())
                .collect();
            let mut tuples: Vec<Vec<u128>> =
                (0..9).map(|_| sets.iter().map(|set| rng.u128(..set.len())).collect()).collect();
            let (packing, mut rows) = (Packing::new(&sets), Vec::new());
            tuples.iter().for_each(|tuple| packing.push(tuple, &mut rows));
            tuples.sort();
            packing.sort(&mut rows);
            let unpacked: Vec<Vec<u128>> =
                rows.chunks(packing.words()).map(|row| packing.positions(row).collect()).collect();
            assert_eq!(unpacked, tuples);
        }
    }
}
