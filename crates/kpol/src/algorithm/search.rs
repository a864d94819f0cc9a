//! What every algorithm offers: independent units of work.

use crate::SignCounts;
use std::ops::Range;

/// Tuples by sign, and the work that found them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    /// The counts.
    pub counts: SignCounts,
    /// Cell tests, points and surfaces handled at nodes, keys, and tuples evaluated.
    pub work: u64,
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

    /// The work that was done before any unit.
    fn preparation(&self) -> u64 {
        0
    }

    /// How many units fit in memory at once.
    fn most_threads(&self) -> usize {
        usize::MAX
    }

    /// Counts one unit. If zeros are to be listed, they also go to `output`.
    fn run(&self, unit: u64, output: &dyn Output) -> Tally;
}

/// Searches of disjoint parts of a task, one after another.
pub(crate) struct Chain<'a>(pub(crate) Vec<Box<dyn Search + 'a>>);

impl Search for Chain<'_> {
    fn units(&self) -> u64 {
        self.0.iter().map(|search| search.units()).sum()
    }

    fn preparation(&self) -> u64 {
        self.0.iter().map(|search| search.preparation()).sum()
    }

    fn most_threads(&self) -> usize {
        self.0.iter().map(|search| search.most_threads()).min().unwrap_or(1)
    }

    fn run(&self, mut unit: u64, output: &dyn Output) -> Tally {
        for search in &self.0 {
            match unit.checked_sub(search.units()) {
                Some(later) => unit = later,
                None => return search.run(unit, output),
            }
        }
        Tally::default()
    }
}

/// Where a unit sends its zeros.
pub(crate) trait Output: Sync {
    /// One zero, as a position in the set of each of the task's variables.
    fn zero(&self, positions: &[u128]);

    /// Whether to give up. What the unit then returns is thrown away, apart from its work.
    fn stopped(&self) -> bool;

    /// Every tuple of a box.
    fn zeros(&self, ranges: &[Range<u128>]) {
        crate::problem::boxes::for_each_tuple(ranges, |tuple, _| {
            self.zero(tuple);
            !self.stopped()
        });
    }
}
