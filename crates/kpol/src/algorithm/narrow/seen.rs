//! A set of tuples of positions in a box: a bit for each tuple, or in a large box just the members.

use crate::memory;
use std::collections::BTreeSet;
use std::ops::Range;

/// The most tuples that get a bit each: 128 MB.
const MOST_BITS: f64 = (1_u64 << 30) as f64;
/// The bytes of a member, beside its positions.
const MEMBER_BYTES: usize = 48;

pub(super) enum Seen {
    Bits { ranges: Vec<Range<u128>>, words: Vec<u64> },
    Members(BTreeSet<Vec<u128>>),
}

/// The number of tuples, if each gets a bit.
fn bits(ranges: &[Range<u128>]) -> Option<usize> {
    let volume: f64 = ranges.iter().map(|range| (range.end - range.start) as f64).product();
    (volume <= MOST_BITS).then_some(volume as usize)
}

fn index(ranges: &[Range<u128>], tuple: impl Iterator<Item = u128>) -> usize {
    let digit = |index, (at, range): (u128, &Range<u128>)| {
        index * (range.end - range.start) + (at - range.start)
    };
    tuple.zip(ranges).fold(0, digit) as usize
}

impl Seen {
    pub(super) fn new(ranges: Vec<Range<u128>>) -> Seen {
        let Some(bits) = bits(&ranges) else { return Seen::Members(BTreeSet::new()) };
        let _claim = memory::claim(bits as u64 / 8);
        Seen::Bits { ranges, words: vec![0; bits.div_ceil(64)] }
    }

    /// What it takes with so many members.
    pub(super) fn bytes(ranges: &[Range<u128>], members: f64) -> f64 {
        let each = MEMBER_BYTES + ranges.len() * size_of::<u128>();
        bits(ranges).map_or(members * each as f64, |bits| bits as f64 / 8.0)
    }

    #[inline]
    pub(super) fn has(&self, tuple: impl Iterator<Item = u128>) -> bool {
        match self {
            Seen::Bits { ranges, words } => {
                let index = index(ranges, tuple);
                words[index / 64] >> (index % 64) & 1 == 1
            }
            Seen::Members(members) => members.contains(&Vec::from_iter(tuple)),
        }
    }

    pub(super) fn insert(&mut self, tuple: impl Iterator<Item = u128>) {
        match self {
            Seen::Bits { ranges, words } => {
                let index = index(ranges, tuple);
                words[index / 64] |= 1 << (index % 64);
            }
            Seen::Members(members) => {
                memory::watch();
                members.insert(tuple.collect());
            }
        }
    }

    /// In a box of one variable, adds the positions of a range that are `stride` apart. `visit` hears whether each was new.
    #[inline]
    pub(super) fn insert_all(
        &mut self,
        positions: Range<u128>,
        stride: u128,
        mut visit: impl FnMut(bool, u128),
    ) {
        let stride = usize::try_from(stride).unwrap_or(usize::MAX);
        match self {
            Seen::Bits { ranges, words } => {
                let first = ranges[0].start;
                for index in ((positions.start - first) as usize..(positions.end - first) as usize)
                    .step_by(stride)
                {
                    let (word, bit) = (&mut words[index / 64], 1 << (index % 64));
                    visit(*word & bit == 0, first + index as u128);
                    *word |= bit;
                }
            }
            Seen::Members(members) => {
                for position in positions.step_by(stride) {
                    memory::watch();
                    visit(members.insert(vec![position]), position);
                }
            }
        }
    }

    /// Gives `visit` the members of a box of one variable, in increasing order.
    pub(super) fn for_each_single(&self, mut visit: impl FnMut(u128)) {
        match self {
            Seen::Bits { ranges, words } => {
                let indices = (0..64 * words.len())
                    .filter(|index| words[index / 64] >> (index % 64) & 1 == 1);
                indices.for_each(|index| visit(ranges[0].start + index as u128));
            }
            Seen::Members(members) => members.iter().for_each(|member| visit(member[0])),
        }
    }
}
