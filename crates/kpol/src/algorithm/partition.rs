//! Theorem 2, carried out by the engine of `kpol-incidence`.

use crate::algorithm::search::{Output, Search, Tally};
use kpol_algebra::limits::VARIABLES;
use kpol_incidence::internal::{ProductSearch, Visitor};

struct Adapter<'a>(&'a dyn Output);

impl Visitor for Adapter<'_> {
    fn zero(&self, positions: &[u32]) {
        let mut wide = [0; VARIABLES];
        wide.iter_mut().zip(positions).for_each(|(wide, &position)| *wide = position.into());
        self.0.zero(&wide[..positions.len()]);
    }

    fn stopped(&self) -> bool {
        self.0.stopped()
    }
}

impl Search for ProductSearch<'_> {
    fn units(&self) -> u64 {
        self.units().len() as u64
    }

    fn preparation(&self) -> u64 {
        self.planning_work
    }

    fn run(&self, unit: u64, output: &dyn Output) -> Tally {
        let found = self.run(unit as usize, &Adapter(output));
        Tally { counts: found.value, work: found.work }
    }
}
