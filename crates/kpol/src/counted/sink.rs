//! Where a counted run sends its zeros.

use crate::problem::Origins;
use crate::run::driver::Observer;
use crate::run::packing::Packing;
use crate::{Set, Sign, memory};
use kpol_incidence::Block;

pub(crate) struct Sink<'a> {
    observer: &'a dyn Observer,
    packing: Packing,
    origins: Option<&'a Origins>,
    /// For two sets of points, takes the signs of all pairs.
    pub(super) blocks: Option<&'a dyn Fn(Block<'_>)>,
}

impl<'a> Sink<'a> {
    /// For an answer in `sets`. With `origins`, the run has other sets that stand for those.
    pub(crate) fn new(
        observer: &'a dyn Observer,
        sets: &[Set],
        origins: Option<&'a Origins>,
    ) -> Sink<'a> {
        Sink { observer, packing: Packing::new(sets), origins, blocks: None }
    }

    pub(super) fn zero(&self, positions: impl Iterator<Item = usize>) {
        let old = |(v, at): (usize, usize)| {
            self.origins.map_or(Some(at as u128), |origins| origins.position(v, at as u128))
        };
        let mut row = Vec::new();
        self.packing.push(&positions.enumerate().filter_map(old).collect::<Vec<_>>(), &mut row);
        self.observer.zeros(0, &row);
    }

    pub(super) fn shows_blocks(&self) -> bool {
        self.blocks.is_some()
    }

    pub(super) fn block(&self, sign: Sign, ids: [&[u32]; 2]) {
        self.blocks.inspect(|visit| visit(Block::new(sign, ids)));
    }

    /// Every counted algorithm asks this often, so it is also where their memory is watched.
    pub(super) fn stopped(&self) -> bool {
        memory::watch();
        self.observer.stopped()
    }
}
