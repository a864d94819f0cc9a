//! Finishing a cell: its surfaces are sorted once, and each point asks about all of a window of them.

use super::{Legacy, slope};
use crate::counted::search::Engine;
use crate::counted::search::estimate::Estimate;
use crate::counted::search::guess::Guess;
use crate::counted::search::taylor::Cell;
use kpol_algebra::Sign;
use kpol_decision::draft;
use kpol_support::sorting::{merge_runs, seek};
use std::cmp::Ordering;
use std::ops::Range;

const WIDEST_WINDOW: usize = 48;

impl Legacy<'_> {
    /// Returns the points whose windows are too wide, which it leaves unsettled.
    pub(super) fn merge(&mut self, cell: &Cell<'_>) -> Vec<u32> {
        let (phase, [points, surfaces]) = (self.0.phase, self.0.sides);
        let steepest = slope(cell, 1).and_then(|(slope, is_monotone)| is_monotone.then_some(slope));
        let middle = cell.frames[0].centre();
        let key = |id: u32| (id, draft::dot(middle, surfaces.row(id)));
        // Along a chain the keys are in order already.
        let runs = match steepest {
            Some(slope) => surfaces.chains(slope.coordinate, slope.sign, &cell.frames[1].ids),
            None => cell.frames[1].ids.iter().map(|&id| vec![id]).collect(),
        };
        let runs = runs.into_iter().map(|run| run.into_iter().map(key).collect()).collect();
        let inputs = cell.frames[0].inputs + 2 * surfaces.inputs;
        let keys = merge_runs(runs, |a: (u32, draft::Draft<_>), b| {
            !self.0.stopped() && phase.sign_of_draft(a.1.minus(b.1), inputs) == Sign::Negative
        });
        let order: Vec<u32> = keys.iter().map(|key| key.0).collect();
        self.0.output.list(&order);

        let estimate = Estimate::new(cell, steepest);
        let (is_a_sum, inputs) = (cell.is_a_sum(), cell.inputs() + points.inputs + surfaces.inputs);
        let (coordinate, chains) = match slope(cell, 0) {
            Some((slope, _)) => (
                Some(slope.coordinate),
                points.chains(slope.coordinate, slope.sign, &cell.frames[0].ids),
            ),
            None => (None, vec![cell.frames[0].ids.clone()]),
        };
        let (mut guess, mut wide) = (Guess::new(order.len()), Vec::new());
        // The point for which each place was last asked, with the answer, so that none is asked twice.
        let mut asked = vec![(u32::MAX, Sign::Zero); order.len()];
        for chain in chains {
            guess.begin_chain(chain.len());
            for point in chain {
                if self.0.stopped() {
                    return Vec::new();
                }
                let mut sign = |engine: &Engine<'_>, at: usize| {
                    if asked[at].0 != point {
                        asked[at] = (point, engine.sign(point, order[at]));
                    }
                    asked[at].1
                };
                let rank = coordinate.map_or(0, |coordinate| points.rank_of(coordinate, point));
                let (start, stride) = guess.turn(rank);
                let turn = seek(0..order.len(), start, stride, |at| sign(&self.0, at).into());
                guess.found(rank, turn.start);
                if is_a_sum {
                    // The keys are F's own order, so the first place that is not zero ends the zeros.
                    let zeros = widened(turn, order.len(), |room, place| {
                        let ends = |steps| match sign(&self.0, place(steps)) {
                            Sign::Zero => Ordering::Less,
                            _ => Ordering::Greater,
                        };
                        seek(0..room, 0, 1, ends).start
                    });
                    self.0.settle_around(point, &zeros, order.len());
                    self.0.settle(point, Sign::Zero, zeros);
                    continue;
                }
                let excess = estimate.excess(points.row(point));
                let is_outside = |at: usize| {
                    phase.sign_of_draft(excess.at(keys[at].1), inputs) == Sign::Positive
                };
                let window = widened(turn, order.len(), |room, place| {
                    guess.reach(room, |steps| is_outside(place(steps)))
                });
                if window.len() > WIDEST_WINDOW {
                    wide.push(point);
                    continue;
                }
                self.0.settle_around(point, &window, order.len());
                window.for_each(|at| self.0.settle(point, sign(&self.0, at), at..at + 1));
            }
        }
        wide
    }
}

/// Widens the turn on each side by the steps that `reach` gives. That takes the room on one side, and the
/// place after so many steps.
fn widened(
    turn: Range<usize>,
    length: usize,
    mut reach: impl FnMut(usize, &dyn Fn(usize) -> usize) -> usize,
) -> Range<usize> {
    let down = reach(turn.start, &|steps| turn.start - 1 - steps);
    let up = reach(length - turn.end, &|steps| turn.end + steps);
    turn.start - down..turn.end + up
}
