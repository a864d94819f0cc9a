//! Finishing a cell: its surfaces are sorted once, and each point asks only about a window of them.
//!
//! A point first seeks a *turn*, where its signs change along that order. The window reaches from there to
//! where the [estimate](super::estimate) has the sign of F. What dominance gives is not asked: a point is
//! positive wherever a lesser point is, and at each surface greater than one at which it is positive.

use super::dominance::{Answers, Dominance, zeros};
use super::estimate::Estimate;
use super::guess::Guess;
use super::taylor::{Cell, Slope};
use super::{Engine, Orders};
use kpol_algebra::{Rational, Sign};
use kpol_decision::{Value, draft};
use kpol_support::sorting::{merge_runs, seek};
use std::cmp::Ordering::{Equal, Greater, Less};
use std::ops::Range;

/// A cell is merged once a window is expected to hold at most this many surfaces.
const WINDOW: usize = 6;
/// A point with more surfaces in its window waits for a smaller cell.
const WIDEST_WINDOW: usize = 48;
/// A point is compared with so many of the points that were settled before it.
const RECENT_POINTS: usize = 32;

/// A point that is negative before these places, and positive after them.
struct Settled {
    point: u32,
    places: Range<usize>,
}

impl Engine<'_> {
    /// The estimate for a merge, if the windows would be short were the keys spread evenly.
    pub(super) fn estimate<'a>(
        &self,
        cell: &Cell<'a>,
        orders: &Orders<'_>,
    ) -> Option<Estimate<'a>> {
        if cell.is_a_sum() {
            return Some(Estimate::new(cell, None));
        }
        let spread = cell.sum(|c| (c.shifts[0] == 0).into())?;
        let width = spread * Value::constant(Rational::from((WINDOW, cell.frames[1].ids.len())));
        let proved = cell.slopes(1).filter(|slope| orders[1].slopes[slope.coordinate].is_some());
        let estimate = Estimate::new(cell, cell.steepest(proved));
        let rows: Vec<&[Value]> =
            cell.frames[0].rows[1..].iter().flatten().map(|row| &row[..]).collect();
        let margin = self.phase.sign_of_draft(estimate.margin(&rows, &width), cell.inputs());
        (margin == Sign::Positive).then_some(estimate)
    }

    /// The points in the order of their searches: in chains along one coordinate, if F has a slope. It only
    /// guides the guesses, so that slope need not be proved.
    fn route(&self, cell: &Cell<'_>, order: &Dominance<'_>) -> (Option<usize>, Vec<Vec<u32>>) {
        let (points, ids) = (&self.sides[0], &cell.frames[0].ids);
        if let Some((coordinate, chains)) = order.proved_chains(ids) {
            return (Some(coordinate), chains);
        }
        match cell.steepest(cell.slopes(0)) {
            Some(Slope { coordinate, sign, .. }) => {
                (Some(coordinate), points.chains(coordinate, sign, ids))
            }
            None => (None, vec![points.by_ranks(ids)]),
        }
    }

    /// Returns the points whose windows are too wide. It leaves them unsettled, and keeps what they were asked.
    pub(super) fn merge(
        &mut self,
        cell: &Cell<'_>,
        orders: &Orders<'_>,
        estimate: &Estimate<'_>,
    ) -> Vec<u32> {
        let (phase, [points, surfaces]) = (self.phase, self.sides);
        let middle = cell.frames[0].centre();
        let key = |id: u32| (id, draft::dot(middle, surfaces.row(id)));
        let runs = orders[1].chains(&cell.frames[1].ids);
        let runs = runs.into_iter().map(|run| run.into_iter().map(key).collect()).collect();
        let inputs = cell.frames[0].inputs + 2 * surfaces.inputs;
        let keys =
            merge_runs(runs, |a: (u32, draft::Draft<_>), b| match orders[1].compare(a.0, b.0) {
                Some(order) => order == Less,
                None => {
                    !self.stopped() && phase.sign_of_draft(a.1.minus(b.1), inputs) == Sign::Negative
                }
            });
        let list: Vec<u32> = keys.iter().map(|key| key.0).collect();
        self.output.list(&list);

        let (is_a_sum, inputs) = (cell.is_a_sum(), cell.inputs() + points.inputs + surfaces.inputs);
        let (coordinate, chains) = self.route(cell, &orders[0]);
        let (mut guess, mut answers) = (Guess::new(list.len()), Answers::new(&orders[1]));
        let (mut settled, mut wide) = (Vec::new(), Vec::new());
        for chain in chains {
            guess.begin_chain(chain.len());
            for point in chain {
                if self.stopped() {
                    return Vec::new();
                }
                answers.asked.clear();
                let mut sign =
                    |engine: &Self, at: usize| answers.sign(list[at], |id| engine.sign(point, id));
                let open = open_places(&orders[0], &settled, point, list.len());
                let rank = coordinate.map_or(0, |v| points.rank_of(v, point));
                let (start, stride) = guess.turn(rank);
                let turn = seek(open.clone(), start, stride, |at| sign(self, at).into());
                guess.found(rank, turn.start);
                if is_a_sum {
                    // The keys are in F's own order.
                    let places = zeros(turn, open, |at| sign(self, at));
                    self.settle_around(point, &places, list.len());
                    self.settle(point, Sign::Zero, places.clone());
                    settled.push(Settled { point, places });
                    continue;
                }
                // F has not the wrong sign at the turn, so beyond it the estimate can only be large in the right one.
                let excess = estimate.excess(points.row(point));
                let is_outside = |at: usize| {
                    phase.sign_of_draft(excess.at(keys[at].1), inputs) == Sign::Positive
                };
                let down = reach(&mut guess, turn.start - open.start, |steps| {
                    is_outside(turn.start - 1 - steps)
                });
                let up =
                    reach(&mut guess, open.end - turn.end, |steps| is_outside(turn.end + steps));
                let window = turn.start - down..turn.end + up;
                if window.len() > WIDEST_WINDOW {
                    self.waiting
                        .extend(answers.asked.iter().map(|&(id, sign)| ((point, id), sign)));
                    wide.push(point);
                    continue;
                }
                // From the turn outwards, since an answer near it implies the most.
                for at in (window.start..turn.start).rev() {
                    sign(self, at);
                }
                self.settle_around(point, &window, list.len());
                let (mut negatives, mut positives) = (0, 0);
                for at in window.clone() {
                    let sign = sign(self, at);
                    self.settle(point, sign, at..at + 1);
                    negatives +=
                        usize::from(sign == Sign::Negative && at == window.start + negatives);
                    positives = if sign == Sign::Positive { positives + 1 } else { 0 };
                }
                settled.push(Settled {
                    point,
                    places: window.start + negatives..window.end - positives,
                });
            }
        }
        wide
    }
}

/// The places outside which the last few points give the signs of another.
fn open_places(
    order: &Dominance<'_>,
    settled: &[Settled],
    point: u32,
    length: usize,
) -> Range<usize> {
    let (mut start, mut end) = (0, length);
    for other in settled.iter().rev().take(RECENT_POINTS) {
        let relation = order.compare(point, other.point);
        if matches!(relation, Some(Less | Equal)) {
            start = start.max(other.places.start);
        }
        if matches!(relation, Some(Greater | Equal)) {
            end = end.min(other.places.end);
        }
    }
    // The ends cross only if an altered transcript contradicts itself.
    start..end.max(start)
}

/// [`Guess::reach`], but the last place that there is `room` for joins the window. To prove it outside would
/// cost as much as to ask its sign.
fn reach(guess: &mut Guess, room: usize, is_outside: impl FnMut(usize) -> bool) -> usize {
    let steps = guess.reach(room.saturating_sub(1), is_outside);
    if steps + 1 < room { steps } else { room }
}
