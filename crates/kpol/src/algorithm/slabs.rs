//! Boxes of positions: walking one, and cutting one into units by its first variables.

use std::ops::Range;

/// One of `pieces` nearly equal parts of `0..length`.
pub(crate) fn share(length: u128, pieces: u64, piece: u64) -> Range<u128> {
    let (piece, count) = (u128::from(piece), u128::from(pieces));
    let start = |piece: u128| length / count * piece + piece.min(length % count);
    start(piece)..start(piece + 1)
}

/// A grid of boxes that covers a product.
pub(crate) struct Slabs {
    /// The length of each set, and the number of pieces it is cut into.
    axes: Vec<(u128, u64)>,
}

impl Slabs {
    /// From `wanted` to twice as many boxes, if the product has that many tuples.
    pub(crate) fn new(lengths: impl Iterator<Item = u128>, mut wanted: u64) -> Slabs {
        let axes = lengths.map(|length| {
            let pieces = length.min(wanted.into()) as u64;
            wanted = wanted.div_ceil(pieces.max(1));
            (length, pieces)
        });
        Slabs { axes: axes.collect() }
    }

    pub(crate) fn count(&self) -> u64 {
        self.axes.iter().map(|axis| axis.1).product()
    }

    /// One box. They are numbered in lexicographic order.
    pub(crate) fn ranges(&self, mut index: u64) -> Vec<Range<u128>> {
        let mut ranges = vec![0..0; self.axes.len()];
        for (range, &(length, pieces)) in ranges.iter_mut().zip(&self.axes).rev() {
            *range = share(length, pieces, index % pieces);
            index /= pieces;
        }
        ranges
    }
}
