//! Revision 1 of the cut into units.

use super::cell::Cell;
use super::chart::{Atlas, Chart};
use super::judge::Open;
use crate::algorithm::search::Digest;
use crate::algorithm::slabs::Slabs;
use crate::problem::boxes::for_each_tuple;
use std::collections::BTreeMap;

/// So many tuples of the fixed variables are units enough.
const MANY_TUPLES: f64 = 64.0;
/// Cutting is exact work on one thread, and a cell takes about 300 bytes.
const MOST_CELLS: u64 = 1 << 14;
/// A cell that spans fewer points is not halved.
const LEAST_BREADTH: f64 = 16.0;

pub(super) enum Cut {
    /// Boxes of tuples of the fixed variables.
    Tuples(Slabs),
    /// The cells that may have a zero, each with the number of its chart. The narrowest come first.
    Cells { charts: Vec<Chart>, cells: Vec<(usize, Cell)> },
}

impl Cut {
    pub(super) fn new(atlas: &Atlas<'_>, wanted: u64) -> Cut {
        let tuples = atlas.tuples();
        let count: f64 = tuples.iter().map(|range| range.end as f64).product();
        if count >= MANY_TUPLES.min(wanted as f64) {
            return Cut::Tuples(Slabs::new(tuples.iter().map(|range| range.end), wanted));
        }
        let (mut charts, mut cells) = (Vec::new(), Cells::default());
        for_each_tuple(&tuples, |tuple, _| {
            for (chart, shells) in atlas.charts(tuple) {
                charts.push(chart);
                let at = charts.len() - 1;
                shells
                    .into_iter()
                    .for_each(|cell| cells.add(&charts, at, Open::new(&charts[at], cell)));
            }
            true
        });
        while (cells.by_breadth.len() as u64) < wanted.min(MOST_CELLS)
            && let Some(broadest) = cells.by_breadth.last_entry()
            && f64::from_bits(broadest.key().0) >= LEAST_BREADTH
        {
            let (at, open) = broadest.remove();
            let [s, t] = open.cell.breadths();
            open.halves(usize::from(t > s))
                .into_iter()
                .for_each(|half| cells.add(&charts, at, half));
        }
        let cells = cells.by_breadth.into_values().map(|(at, open)| (at, open.cell)).collect();
        Cut::Cells { charts, cells }
    }

    pub(super) fn count(&self) -> u64 {
        match self {
            Cut::Tuples(slabs) => slabs.count(),
            Cut::Cells { cells, .. } => cells.len().max(1) as u64,
        }
    }

    pub(super) fn digest(&self, digest: &mut Digest) {
        match self {
            Cut::Tuples(slabs) => slabs.digest(digest),
            Cut::Cells { cells, .. } => cells.iter().for_each(|(at, cell)| {
                digest.number(*at as u128);
                cell.digest(digest);
            }),
        }
    }
}

#[derive(Default)]
struct Cells {
    /// By the bits of the greater breadth, which sort as it does, and then by age.
    by_breadth: BTreeMap<(u64, u64), (usize, Open)>,
    made: u64,
}

impl Cells {
    fn add(&mut self, charts: &[Chart], at: usize, mut open: Open) {
        kpol_support::stop::poll();
        if open.surface(&charts[at]).is_some() {
            let [s, t] = open.cell.breadths();
            self.made += 1;
            self.by_breadth.insert((s.max(t).to_bits(), self.made), (at, open));
        }
    }
}
