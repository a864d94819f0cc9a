//! One share of a search's units.

use std::fmt;

/// One of several disjoint shares of a search, for [`Plan::shard`](crate::Plan::shard). It prints
/// as `3/16`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    index: u64,
    count: u64,
}

impl Shard {
    /// The one share that is the whole search.
    pub const WHOLE: Shard = Shard { index: 0, count: 1 };
    /// The most shares of one search.
    pub const MOST: u64 = 1 << 20;

    /// Share `index` of `count`, from 0. `None` if there is no such share, or too many.
    pub fn new(index: u64, count: u64) -> Option<Shard> {
        (index < count && count <= Shard::MOST).then_some(Shard { index, count })
    }

    /// Which share it is, from 0.
    pub fn index(self) -> u64 {
        self.index
    }

    /// How many shares there are.
    pub fn count(self) -> u64 {
        self.count
    }

    /// Enough units for the shards to be even: with 256 each, they differ by a few percent.
    pub(crate) fn least_units(self) -> u64 {
        if self.count == 1 { 1 } else { (256 * self.count).min(4 * Shard::MOST) }
    }

    /// Each `count` consecutive units go one to each shard. The deal starts at a place scrambled by
    /// 2^64 over the golden ratio, so that no period in the cost of units lines up with it.
    /// Stored cuts rest on this.
    pub(crate) fn owns(self, unit: u64) -> bool {
        let start = (unit / self.count).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32;
        (unit + start) % self.count == self.index
    }

    /// Its own among this many units.
    pub(crate) fn units(self, all: u64) -> impl Iterator<Item = u64> + Clone {
        (0..all).filter(move |&unit| self.owns(unit))
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}
