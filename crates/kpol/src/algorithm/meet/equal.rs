//! The pairs of one slice that have equal keys.
//!
//! Each side's hashes go through a Bloom filter of the other's, which leaves little but the true
//! matches. Those are then grouped by their exact keys. If the halves are twins, one side is enough, and
//! the filters look for hashes that come twice.

use super::half::{Half, Item, Span, total};
use super::hash::Hasher;
use super::key::Key;
use crate::Sign;
use crate::algorithm::matches::Matches;
use kpol_support::{grow, stop};

const NONE: u32 = u32::MAX;
/// A list of places has room for this many more. Seldom do more of 64 hashes pass a filter.
const SPARE_PLACES: usize = 6;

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

    /// Adds some hashes, and gives the places of those that may have been there before.
    #[inline(always)]
    fn repeats<'a>(&mut self, hashes: &[u32], repeats: &'a mut Vec<u32>) -> &'a [u32] {
        assert!(!self.0.is_empty());
        let (repeats, mut count) = (grow(repeats, hashes.len() + SPARE_PLACES), 0);
        for (hashes, start) in hashes.chunks(64).zip((0..).step_by(64)) {
            // No address of a write waits for a read of the filter, so the reads overlap.
            let (mut hits, (groups, rest)) = (0u64, hashes.as_chunks::<4>());
            let mut add = |filter: &mut Self, (word, bits): (usize, u64)| {
                hits = hits << 1 | u64::from(filter.0[word] & bits == bits);
                filter.0[word] |= bits;
            };
            for group in groups {
                group.map(|hash| self.locate(hash)).into_iter().for_each(|place| add(self, place));
            }
            for &hash in rest {
                let place = self.locate(hash);
                add(self, place);
            }
            count = push_places(hits.reverse_bits() >> (64 - hashes.len()), start, repeats, count);
        }
        &repeats[..count]
    }

    /// The places of the hashes that may be members.
    #[inline(always)]
    fn sift<'a>(&self, hashes: &[u32], passed: &'a mut Vec<u32>) -> &'a [u32] {
        assert!(!self.0.is_empty());
        let (passed, mut count) = (grow(passed, hashes.len() + SPARE_PLACES), 0);
        for (hashes, start) in hashes.chunks(64).zip((0..).step_by(64)) {
            // With no write among them, the reads of the filter overlap.
            let mut hits = 0u64;
            for &hash in hashes.iter().rev() {
                let (word, bits) = self.locate(hash);
                hits = hits << 1 | u64::from(self.0[word] & bits == bits);
            }
            count = push_places(hits, start, passed, count);
        }
        &passed[..count]
    }
}

/// Writes the place of each bit of `hits`, from `start` on, after the `count` in a list. Returns its new length.
#[inline(always)]
fn push_places(mut hits: u64, start: u32, list: &mut [u32], count: usize) -> usize {
    let end = count + hits.count_ones() as usize;
    // The first few are written whether or not they are there, which spares a mispredicted branch.
    for slot in &mut list[count..count + SPARE_PLACES] {
        (*slot, hits) = (start + hits.trailing_zeros(), hits & hits.wrapping_sub(1));
    }
    for slot in list[..end].iter_mut().skip(count + SPARE_PLACES) {
        (*slot, hits) = (start + hits.trailing_zeros(), hits & (hits - 1));
    }
    end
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

    let sides = [
        Passed { side: small, hashes: own, places: kept },
        Passed { side: 1 - small, hashes: other, places: probes },
    ];
    pair_up(halves, spans, sides, false, slots, matches);
}

/// The pairs of two different tuples, for halves that are twins.
pub(super) fn join_twins<K: Key>(
    halves: &[Half<'_, K>; 2],
    spans: &[Span],
    hasher: &Hasher,
    buffers: &mut Buffers,
    matches: &mut Matches<'_>,
) {
    let Buffers { hashes: [all, few], spare, filter, passed: [first, second], slots } = buffers;
    let hashes = hasher.hash(&halves[0], spans, all, spare);
    let places: Vec<u32> = fearless_simd::dispatch!(hasher.level, _simd => {
        // The first round leaves a few in a hundred, and the second little but true repeats.
        let places = repeated(hashes, 8, filter, &mut spare[0], first);
        few.clear();
        few.extend(places.iter().map(|&place| hashes[place as usize]));
        repeated(few, 32, filter, &mut spare[0], second).iter().map(|&at| places[at as usize]).collect()
    });
    let sides = [0, 1].map(|side| Passed { side, hashes, places: &places });
    pair_up(halves, [spans; 2], sides, true, slots, matches);
}

/// The places of every hash that comes twice, and of a few more. The filter has `bits` for each.
#[inline(always)]
fn repeated<'a>(
    hashes: &[u32],
    bits: usize,
    filter: &mut Vec<u64>,
    later: &mut Vec<u32>,
    all: &'a mut Vec<u32>,
) -> &'a [u32] {
    let later = Filter::new(filter, bits * hashes.len()).repeats(hashes, later);
    let mut members = Filter::new(filter, (32 * later.len()).min(8 * hashes.len()));
    members.fill(later, |place| hashes[place as usize]);
    members.sift(hashes, all)
}

/// The tuples of one side that the filters have left.
struct Passed<'a> {
    side: usize,
    hashes: &'a [u32],
    places: &'a [u32],
}

/// Groups the first side by exact key, in a table with linear probing, and lets the second probe it.
/// Twins have the same tuples on both, and none is paired with itself.
fn pair_up<K: Key>(
    halves: &[Half<'_, K>; 2],
    spans: [&[Span]; 2],
    sides: [Passed<'_>; 2],
    are_twins: bool,
    slots: &mut Vec<u32>,
    matches: &mut Matches<'_>,
) {
    let [
        Passed { side: small, hashes: own, places: kept },
        Passed { hashes: other, places: probes, .. },
    ] = sides;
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
        stop::poll();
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
        stop::poll();
        let mut is_equal = |known: &K| *known == halves[1 - small].key(find(place));
        let slot = slot(slots, &groups, other[place as usize], &mut is_equal);
        let Some(group) = groups.get(slots[slot] as usize) else { continue };
        count += u64::from(group.size - u32::from(are_twins));
        let mut next = group.last;
        while let Some(&(item, before)) = members.get(next as usize).filter(|_| !matches.stopped())
        {
            if !are_twins || item != find(place) {
                halves[small].place(item, &mut matches.positions);
                halves[1 - small].place(find(place), &mut matches.positions);
                matches.take(Sign::Zero);
            }
            next = before;
        }
    }
    if matches.only_counts() {
        matches.count(Sign::Zero, count);
    }
}
