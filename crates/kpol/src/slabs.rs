//! Boxes of positions: walking one, and cutting one into units by its first variables.

use kpol_algebra::Integer;
use kpol_algebra::limits::VARIABLES;
use std::ops::Range;

/// Calls `visit` on each tuple of a box in lexicographic order, while it returns `true`. Its second
/// argument is the first variable that differs from the tuple before.
pub(crate) fn for_each_tuple(
    ranges: &[Range<u128>],
    mut visit: impl FnMut(&[u128], usize) -> bool,
) {
    let mut buffer = [0; VARIABLES];
    let tuple = &mut buffer[..ranges.len()];
    let mut changed = 0;
    tuple.iter_mut().zip(ranges).for_each(|(position, range)| *position = range.start);
    let mut going = !ranges.iter().any(Range::is_empty);
    while going && visit(tuple, changed) {
        let next = (0..ranges.len()).rfind(|&v| tuple[v] + 1 < ranges[v].end);
        (going, changed) = (next.is_some(), next.unwrap_or(0));
        if going {
            tuple[changed] += 1;
            (changed + 1..ranges.len()).for_each(|later| tuple[later] = ranges[later].start);
        }
    }
}

/// The number of tuples in a box.
pub(crate) fn volume(ranges: &[Range<u128>]) -> Integer {
    ranges.iter().fold(Integer::from(1), |product, range| product * (range.end - range.start))
}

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
