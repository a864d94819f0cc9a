//! A search among the values of functions, whose zeros are traced back to those of the variables.

use super::search::{Digest, Output, Search, Tally};
use crate::Error;
use crate::problem::Origins;

pub(super) struct Traced<'a> {
    pub(super) search: &'a dyn Search,
    /// The problem's number for each variable of the search.
    pub(super) variables: &'a [usize],
    pub(super) origins: &'a Origins,
}

impl Search for Traced<'_> {
    fn units(&self) -> u64 {
        self.search.units()
    }

    fn digest(&self, digest: &mut Digest) {
        self.search.digest(digest);
    }

    fn preparation(&self) -> u64 {
        self.search.preparation()
    }

    fn most_threads(&self) -> usize {
        self.search.most_threads()
    }

    fn rehearse(&self) {
        self.search.rehearse();
    }

    fn warm_up(&self) {
        self.search.warm_up();
    }

    fn run(&self, unit: u64, output: &dyn Output) -> Tally {
        self.search.run(unit, &Back { traced: self, output })
    }
}

struct Back<'a> {
    traced: &'a Traced<'a>,
    output: &'a dyn Output,
}

impl Output for Back<'_> {
    fn zero(&self, positions: &[u128]) {
        let Traced { variables, origins, .. } = self.traced;
        let old = variables.iter().zip(positions).filter_map(|(&v, &at)| origins.position(v, at));
        self.output.zero(&old.collect::<Vec<_>>());
    }

    fn stopped(&self) -> bool {
        self.output.stopped()
    }

    fn fail(&self, error: Error) {
        self.output.fail(error);
    }
}
