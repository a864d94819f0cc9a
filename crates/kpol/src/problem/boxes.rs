//! Boxes of positions: a range of positions in each set.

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
