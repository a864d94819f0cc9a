//! The pairs of one slice that have equal keys.
//!
//! Each side's hashes go through a Bloom filter of the other's, which leaves little but the true
//! matches. Those are then grouped by their exact keys.

use super::half::{Half, Item, Span, total};
use super::hash::Hasher;
use super::key::Key;
use crate::Sign;
use crate::algorithm::matches::Matches;
use kpol_support::grow;

const NONE: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Buffers {
    hashes: [Vec<u32>; 2],
    spare: [Vec<u32>; 2],
    filter: Vec<u64>,
    /// The places in `hashes` that passed.
    passed: [Vec<u32>; 2],
    slots: Vec<u32>,
}

/// A Bloom filter with two bits of one word for each member. The low bits of a hash pick the word,
/// and its top twelve the bits.
struct Filter<'a>(&'a mut [u64]);

impl Filter<'_> {
    fn new(words: &mut Vec<u64>, bits: usize) -> Filter<'_> {
        let words = grow(words, (bits / 64).next_power_of_two());
        words.fill(0);
        Filter(words)
    }

    #[inline(always)]
    fn locate(&self, hash: u32) -> (usize, u64) {
        (hash as usize & (self.0.len() - 1), 1 << (hash >> 25 & 63) | 1 << (hash >> 19 & 63))
    }

    /// Four at a time, so that their places are worked out before any is written.
    #[inline(always)]
    fn fill<T: Copy>(&mut self, items: &[T], hash: impl Fn(T) -> u32) {
        assert!(!self.0.is_empty());
        let (groups, rest) = items.as_chunks::<4>();
        for group in groups {
            group
                .map(|item| self.locate(hash(item)))
                .into_iter()
                .for_each(|(word, bits)| self.0[word] |= bits);
        }
        for &item in rest {
            let (word, bits) = self.locate(hash(item));
            self.0[word] |= bits;
        }
    }

    /// The places of the hashes that may be members.
    #[inline(always)]
    fn sift<'a>(&self, hashes: &[u32], passed: &'a mut Vec<u32>) -> &'a [u32] {
        assert!(!self.0.is_empty());
        let (passed, mut count) = (grow(passed, hashes.len()), 0);
        for (hashes, start) in hashes.chunks(64).zip((0..).step_by(64)) {
            // With no write among them, the reads of the filter overlap.
            let mut hits = 0u64;
            for &hash in hashes.iter().rev() {
                let (word, bits) = self.locate(hash);
                hits = hits << 1 | u64::from(self.0[word] & bits == bits);
            }
            while hits != 0 {
                (passed[count], count, hits) =
                    (start + hits.trailing_zeros(), count + 1, hits & (hits - 1));
            }
        }
        &passed[..count]
    }
}

/// The tuple at each of some increasing places among those of `spans`.
fn finder(mut spans: &[Span]) -> impl FnMut(u32) -> Item {
    let mut passed = 0;
    move |place| {
        while place - passed >= spans[0].len() as u32 {
            (passed, spans) = (passed + spans[0].len() as u32, &spans[1..]);
        }
        spans[0].item(place - passed)
    }
}

/// The tuples of the smaller side that have one key.
struct Group<K> {
    hash: u32,
    key: K,
    size: u32,
    /// Its last member, which links to the one before.
    last: u32,
}

/// In time linear in the tuples and the matches. The smaller side is `own`, and the other probes it.
pub(super) fn join<K: Key>(
    halves: &[Half<'_, K>; 2],
    spans: [&[Span]; 2],
    hasher: &Hasher,
    buffers: &mut Buffers,
    matches: &mut Matches<'_>,
) {
    let small = usize::from(total(spans[1]) < total(spans[0]));
    let Buffers { hashes: [first, second], spare, filter, passed: [kept, probes], slots } = buffers;
    let own = hasher.hash(&halves[small], spans[small], first, spare);
    let other = hasher.hash(&halves[1 - small], spans[1 - small], second, spare);
    let (kept, probes) = fearless_simd::dispatch!(hasher.level, _simd => {
            // Six bits a member stay in the cache, and pass under a tenth of the probes. Few are then left,
    // so the second filter can afford 32 bits for each.
    let mut members = Filter::new(filter, 6 * own.len() + other.len() / 4);
            members.fill(own, |hash| hash);
            let probes = members.sift(other, probes);
            let mut members = Filter::new(filter, (32 * probes.len()).min(8 * own.len()));
            members.fill(probes, |place| other[place as usize]);
            (members.sift(own, kept), probes)
        });

    // What passed is grouped by exact key, in a table with linear probing.
    matches.tally.work += (kept.len() + probes.len()) as u64;
    let slots = grow(slots, (2 * kept.len() + probes.len() / 2).next_power_of_two());
    slots.fill(NONE);
    let (mut groups, mut members) = (Vec::<Group<K>>::new(), Vec::with_capacity(kept.len()));
    let mask = slots.len() - 1;
    // The slot of a key's group, or the empty one where it belongs.
    let slot = |slots: &[u32], groups: &[Group<K>], hash: u32, key: &mut dyn FnMut(&K) -> bool| {
        let mut slot = (hash >> 3) as usize & mask;
        while groups
            .get(slots[slot] as usize)
            .is_some_and(|group| group.hash != hash || !key(&group.key))
        {
            slot = (slot + 1) & mask;
        }
        slot
    };
    let mut find = finder(spans[small]);
    for &place in kept {
        let (item, hash) = (find(place), own[place as usize]);
        let key = halves[small].key(item);
        let slot = slot(slots, &groups, hash, &mut |known| *known == key);
        if slots[slot] == NONE {
            slots[slot] = groups.len() as u32;
            groups.push(Group { hash, key, size: 0, last: NONE });
        }
        let group = &mut groups[slots[slot] as usize];
        group.size += 1;
        if !matches.only_counts() {
            members.push((item, std::mem::replace(&mut group.last, members.len() as u32)));
        }
    }
    // Each probe meets the whole group of its key.
    let (mut find, mut count) = (finder(spans[1 - small]), 0u64);
    for &place in probes {
        let mut is_equal = |known: &K| *known == halves[1 - small].key(find(place));
        let slot = slot(slots, &groups, other[place as usize], &mut is_equal);
        let Some(group) = groups.get(slots[slot] as usize) else { continue };
        count += u64::from(group.size);
        let mut next = group.last;
        while let Some(&(item, before)) = members.get(next as usize).filter(|_| !matches.stopped())
        {
            halves[small].place(item, &mut matches.positions);
            halves[1 - small].place(find(place), &mut matches.positions);
            matches.take(Sign::Zero);
            next = before;
        }
    }
    if matches.only_counts() {
        matches.count(Sign::Zero, count);
    }
}
