//! Theorem 2, carried out by the engine of `kpol-incidence`.

use crate::search::{Output, Search};
use kpol_algebra::limits::VARIABLES;
use kpol_incidence::internal::{ProductSearch, Tally, Visitor};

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
        self.units() as u64
    }

    fn preparation(&self) -> u64 {
        self.planning_work
    }

    fn run(&self, unit: u64, output: &dyn Output) -> Tally {
        self.run(unit as usize, &Adapter(output))
    }
}
