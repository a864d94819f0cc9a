//! Cutting a product into boxes by its first variables.
//!
//! Stored cuts rest on this.

use super::search::Digest;
use std::ops::Range;

/// One of `pieces` nearly equal parts of `0..length`, the longer ones first.
pub(super) fn share(length: u128, pieces: u64, piece: u64) -> Range<u128> {
    let (piece, count) = (u128::from(piece), u128::from(pieces));
    let start = |piece: u128| length / count * piece + piece.min(length % count);
    start(piece)..start(piece + 1)
}

/// A grid of boxes that covers a product.
pub(super) struct Slabs(Vec<Axis>);

struct Axis {
    length: u128,
    pieces: u64,
}

impl Slabs {
    /// From `wanted` to twice as many boxes, if the product has that many tuples. A set is cut only
    /// once those before it are down to single values.
    pub(super) fn new(lengths: impl Iterator<Item = u128>, mut wanted: u64) -> Slabs {
        let axes = lengths.map(|length| {
            let pieces = length.min(wanted.into()) as u64;
            wanted = wanted.div_ceil(pieces.max(1));
            Axis { length, pieces }
        });
        Slabs(axes.collect())
    }

    pub(super) fn count(&self) -> u64 {
        self.0.iter().map(|axis| axis.pieces).product()
    }

    /// One box. They are numbered in lexicographic order.
    pub(super) fn ranges(&self, mut index: u64) -> Vec<Range<u128>> {
        let mut ranges = vec![0..0; self.0.len()];
        for (range, &Axis { length, pieces }) in ranges.iter_mut().zip(&self.0).rev() {
            *range = share(length, pieces, index % pieces);
            index /= pieces;
        }
        ranges
    }

    pub(super) fn digest(&self, digest: &mut Digest) {
        (0..self.count())
            .flat_map(|index| self.ranges(index))
            .for_each(|range| digest.range(range));
    }
}
