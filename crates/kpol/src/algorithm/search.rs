//! What every algorithm offers: independent units of work.

use crate::{Error, SignCounts};
use std::fmt::Display;
use std::ops::Range;

/// Tuples by sign, and the work that found them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tally {
    pub(crate) counts: SignCounts,
    /// As [`Answer::work`](crate::Answer::work) says.
    pub(crate) work: u64,
}

impl std::ops::AddAssign<&Tally> for Tally {
    fn add_assign(&mut self, other: &Tally) {
        self.counts += &other.counts;
        self.work += other.work;
    }
}

/// A search cut into units. What a unit finds depends on the problem and the plan alone, so units
/// can run in any order, on any thread or machine.
pub(crate) trait Search: Sync {
    fn units(&self) -> u64;

    /// Writes the bounds of the units, so that another cut gives another digest.
    fn digest(&self, digest: &mut Digest);

    /// The work that was done before any unit.
    fn preparation(&self) -> u64 {
        0
    }

    /// How many units fit in memory at once.
    fn most_threads(&self) -> usize {
        usize::MAX
    }

    /// Builds or [claims](crate::memory::claim) the tables that a unit will have for itself, so that
    /// a plan which does not fit is known before it runs.
    fn rehearse(&self) {}

    /// Builds the tables that the first units would build for all, so that their times are typical. It
    /// changes no count of work.
    fn warm_up(&self) {}

    /// Counts one unit. If zeros are to be listed, they also go to `output`.
    fn run(&self, unit: u64, output: &dyn Output) -> Tally;
}

/// Searches of disjoint parts of a task, one after another.
pub(crate) struct Chain<'a>(pub(crate) Vec<Box<dyn Search + 'a>>);

impl Search for Chain<'_> {
    fn units(&self) -> u64 {
        self.0.iter().map(|search| search.units()).sum()
    }

    fn digest(&self, digest: &mut Digest) {
        for search in &self.0 {
            digest.number(search.units().into());
            search.digest(digest);
        }
    }

    fn preparation(&self) -> u64 {
        self.0.iter().map(|search| search.preparation()).sum()
    }

    fn most_threads(&self) -> usize {
        self.0.iter().map(|search| search.most_threads()).min().unwrap_or(1)
    }

    fn rehearse(&self) {
        self.0.iter().for_each(|search| search.rehearse());
    }

    fn warm_up(&self) {
        self.0.iter().for_each(|search| search.warm_up());
    }

    fn run(&self, mut unit: u64, output: &dyn Output) -> Tally {
        for search in &self.0 {
            match unit.checked_sub(search.units()) {
                Some(later) => unit = later,
                None => return search.run(unit, output),
            }
        }
        unreachable!("a unit is below the number of units")
    }
}

/// Where a unit sends its zeros.
pub(crate) trait Output: Sync {
    /// One zero, as a position in the set of each of the task's variables.
    fn zero(&self, positions: &[u128]);

    /// Whether to give up. What the unit then returns is thrown away, apart from its work.
    fn stopped(&self) -> bool;

    /// Ends the search with an error: a value or a sign has passed a limit.
    fn fail(&self, error: Error);

    /// Every tuple of a box.
    fn zeros(&self, ranges: &[Range<u128>]) {
        crate::problem::boxes::for_each_tuple(ranges, |tuple, _| {
            self.zero(tuple);
            !self.stopped()
        });
    }
}

/// A 64-bit FNV-1a hash of the bounds of a search's units. Stored cuts rest on it.
///
/// The revision of a cut is what keeps a checkpoint right. This is a second guard, against a cut
/// that moved without one.
pub(crate) struct Digest(u64);

impl Digest {
    pub(crate) fn of(search: &dyn Search) -> u64 {
        let mut digest = Digest(0xcbf2_9ce4_8422_2325);
        search.digest(&mut digest);
        digest.0
    }

    fn bytes(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.0 = (self.0 ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        }
    }

    pub(super) fn number(&mut self, number: u128) {
        self.bytes(&number.to_le_bytes());
    }

    pub(super) fn range(&mut self, range: Range<u128>) {
        self.number(range.start);
        self.number(range.end);
    }

    /// A number or a polynomial, as it prints.
    pub(super) fn text(&mut self, value: impl Display) {
        self.bytes(format!("{value}\n").as_bytes());
    }
}
