//! Revision 2 of the counted engine, which only replays reach. It drops only points, passes no slope on to
//! smaller cells, and infers no sign from another.
//!
//! It is part of revision 2 of the counted `partition` and `decision-tree`.

mod merge;
mod sift;

use super::taylor::{Cell, Expansion, Slope};
use super::{Blocks, CountedSearch, Engine, Frame, is_small};
use kpol_decision::Value;

const POINTS_PER_SURFACE: usize = 2;
const WINDOW: usize = 12;

impl CountedSearch<'_> {
    /// [`CountedSearch::run`] as it was in revision 2.
    pub fn run_legacy(&self, output: &mut dyn Blocks) {
        self.start(output, |engine, expansion, frames| {
            Legacy(engine).sift_and_search(expansion, frames);
        });
    }
}

/// The steepest slope of one side, and whether it is proved to keep its sign on the whole cell.
fn slope<'a>(cell: &'a Cell<'_>, side: usize) -> Option<(Slope<'a>, bool)> {
    let steepest = cell.steepest(cell.slopes(side))?;
    Some((steepest, cell.is_monotone(side, steepest)))
}

/// Whether few surfaces have keys within the mixed part of F, if the keys are spread evenly.
fn has_short_windows(cell: &Cell<'_>) -> bool {
    let scaled = |sum: Option<Value>, by: usize| sum.map(|sum| sum * Value::constant(by as u64));
    let mixed = scaled(cell.sum(|c| c.is_mixed().into()), cell.frames[1].ids.len());
    cell.is_at_most([&mixed, &scaled(cell.sum(|c| (c.shifts[0] == 0).into()), WINDOW)])
}

struct Legacy<'a>(Engine<'a>);

impl Legacy<'_> {
    /// Settles points against surfaces that they have not yet been sifted by.
    fn sift_and_search(&mut self, expansion: &Expansion, frames: [&Frame; 2]) {
        if self.0.stopped() {
            return;
        }
        let cell = Cell::new(expansion, frames, self.0.phase, |_, _| None);
        let kept = self.sift(&cell);
        if kept.len() == frames[0].ids.len() {
            self.finish_or_cut(&cell);
        } else if !kept.is_empty() {
            self.search(expansion, kept, frames[1]);
        }
    }

    /// Settles points that may all cross the box of the surfaces.
    fn search(&mut self, expansion: &Expansion, points: Vec<u32>, surfaces: &Frame) {
        if is_small([points.len(), surfaces.ids.len()], expansion) {
            self.0.evaluate(&points, &surfaces.ids);
        } else if !self.0.stopped() {
            let points = self.0.frame(expansion, 0, points);
            self.finish_or_cut(&Cell::new(expansion, [&points, surfaces], self.0.phase, |_, _| {
                None
            }));
        }
    }

    fn finish_or_cut(&mut self, cell: &Cell<'_>) {
        let (expansion, [points, surfaces]) = (cell.expansion, cell.frames);
        let (n, m) = (points.ids.len(), surfaces.ids.len());
        if cell.is_a_sum() || (4 * n >= m && has_short_windows(cell)) {
            let wide = self.merge(cell);
            if !wide.is_empty() {
                self.cut_surfaces(cell, &self.0.frame(expansion, 0, wide));
            }
        } else if n > POINTS_PER_SURFACE * m {
            for half in self.0.sides[0].cut(cell.coordinate_to_cut(0), &points.ids) {
                self.search(expansion, half, surfaces);
            }
        } else {
            self.cut_surfaces(cell, points);
        }
    }

    fn cut_surfaces(&mut self, cell: &Cell<'_>, points: &Frame) {
        for half in self.0.sides[1].cut(cell.coordinate_to_cut(1), &cell.frames[1].ids) {
            if is_small([points.ids.len(), half.len()], cell.expansion) {
                self.0.evaluate(&points.ids, &half);
            } else {
                self.sift_and_search(
                    cell.expansion,
                    [points, &self.0.frame(cell.expansion, 1, half)],
                );
            }
        }
    }
}
