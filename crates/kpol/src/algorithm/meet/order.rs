//! The pairs of one slice by the order of their keys.

use super::half::{Half, Span, total};
use super::key::Key;
use std::ops::Range;

/// A table with a place for every key is used if it has at most this many for each tuple.
/// Its two columns then take the 32 bytes a tuple that the layout allows for a join.
const PLACES_PER_TUPLE: u64 = 4;

/// The range of the keys of these tuples, if they are integers so crowded that a table pays.
pub(super) fn crowded<K: Key>(
    halves: &[Half<'_, K>; 2],
    spans: [&[Span]; 2],
) -> Option<Range<i64>> {
    let most = PLACES_PER_TUPLE * (total(spans[0]) + total(spans[1])) as u64;
    let (mut low, mut high) = (i64::MAX, i64::MIN);
    for (half, spans) in halves.iter().zip(spans) {
        for span in spans {
            low = low.min(half.key(span.item(0)).short()?);
            high = high.max(half.key(span.last()).short()?);
            if high.abs_diff(low) > most {
                return None;
            }
        }
    }
    Some(low..high + 1)
}

/// How many pairs have the first key below, equal to and above the second, from such a table.
pub(super) fn by_table<K: Key>(
    halves: &[Half<'_, K>; 2],
    spans: [&[Span]; 2],
    keys: Range<i64>,
) -> [u64; 3] {
    let [first, second] = [0, 1].map(|side| {
        let mut table = vec![0u32; (keys.end - keys.start) as usize];
        for item in spans[side].iter().flat_map(|span| span.items()) {
            let key = halves[side].key(item).short().expect("crowded keys are short");
            table[(key - keys.start) as usize] += 1;
        }
        table
    });
    let (mut passed, mut below, mut equal) = (0, 0, 0);
    for (own, other) in first.into_iter().map(u64::from).zip(second.into_iter().map(u64::from)) {
        (below, equal, passed) = (below + passed * other, equal + own * other, passed + own);
    }
    [below, equal, passed * total(spans[1]) as u64 - below - equal]
}

/// The same by sorting.
pub(super) fn by_sorting<K: Key>(halves: &[Half<'_, K>; 2], spans: [&[Span]; 2]) -> [u64; 3] {
    let [first, second] = [0, 1].map(|side| {
        let mut keys = Vec::with_capacity(total(spans[side]));
        spans[side]
            .iter()
            .for_each(|span| keys.extend(span.items().map(|item| halves[side].key(item))));
        keys.sort_unstable();
        keys
    });
    // How many pairs have a first key that comes `before` the second, by a merge without branches.
    let pairs = |before: fn(&K, &K) -> bool| {
        let (mut i, mut j, mut count) = (0, 0, 0);
        while i < first.len() && j < second.len() {
            let advances = usize::from(before(&first[i], &second[j]));
            count += (advances * (second.len() - j)) as u64;
            (i, j) = (i + advances, j + 1 - advances);
        }
        count
    };
    let (below, at_most) = (pairs(K::lt), pairs(K::le));
    [below, at_most - below, first.len() as u64 * second.len() as u64 - at_most]
}
