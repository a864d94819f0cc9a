//! Dropping the points that have one sign against a whole box of surfaces, by two searches in each chain.

use super::{Legacy, slope};
use crate::counted::search::bounds::bounds;
use crate::counted::search::taylor::{Cell, Slope};
use kpol_algebra::Sign;
use kpol_decision::{Value, draft};
use kpol_support::sorting::seek;
use std::cmp::Ordering::{Greater, Less};

impl Legacy<'_> {
    /// Returns the points that are kept.
    pub(super) fn sift(&mut self, cell: &Cell<'_>) -> Vec<u32> {
        let swing = |slope: Slope<'_>| {
            let swing = cell.sum(|c| (c.is_mixed() && c.shifts[1] == slope.shift).into());
            if cell.is_at_most([&swing, &Some(slope.size.clone())]) { None } else { swing }
        };
        let ([points, surfaces], [lower, upper]) = (cell.frames, bounds(cell, 1, swing));
        let inputs = self.0.sides[0].inputs + cell.inputs();
        let sign = |point: u32, bound: &[Value]| {
            self.0.phase.sign_of_draft(draft::dot(self.0.sides[0].row(point), bound), inputs)
        };
        let (mut negative, mut kept, mut positive) = (Vec::new(), Vec::new(), Vec::new());
        let (mut negatives, mut positives) = (0, 0);
        let turn = |has_turned: bool| if has_turned { Greater } else { Less };
        let mut sift = |chain: &[u32]| {
            let is_positive = |at: usize| turn(sign(chain[at], &lower) == Sign::Positive);
            let end =
                seek(0..chain.len(), chain.len().saturating_sub(positives), 1, is_positive).start;
            let start =
                seek(0..end, negatives, 1, |at| turn(sign(chain[at], &upper) != Sign::Negative))
                    .start;
            (negatives, positives) = (start, chain.len() - end);
            negative.extend(&chain[..start]);
            kept.extend(&chain[start..end]);
            positive.extend(&chain[end..]);
        };
        match slope(cell, 0) {
            Some((slope, true)) => {
                self.0.sides[0]
                    .chains(slope.coordinate, slope.sign, &points.ids)
                    .iter()
                    .for_each(|chain| sift(chain));
            }
            _ => points.ids.chunks(1).for_each(sift),
        }
        self.0.output.list(&surfaces.ids);
        for (sign, points) in [(Sign::Negative, negative), (Sign::Positive, positive)] {
            if !points.is_empty() {
                self.0.output.settle(&points, sign, 0..surfaces.ids.len());
            }
        }
        kept
    }
}
