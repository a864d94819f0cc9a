//! What follows, without a test, from the slopes that keep their signs on a cell.
//!
//! If F rises in some coordinates, falls in others, and two members agree in the rest, their ranks alone
//! may show that F is greater at one of them, whatever the member of the other side. That stays true in every
//! smaller cell, so each slope is proved once.

use super::side::Side;
use super::taylor::Cell;
use kpol_algebra::Sign;
use kpol_support::sorting::seek;
use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::ops::Range;

/// The answers that are kept from one chain to the next.
const RECENT_ANSWERS: usize = 8;

/// A partial order of the members of one side, in which F is strictly increasing.
#[derive(Clone)]
pub(super) struct Dominance<'a> {
    side: &'a Side<'a>,
    /// For each coordinate, the sign of F's slope if it is proved to be the same on the whole cell.
    pub(super) slopes: Vec<Option<Sign>>,
}

impl<'a> Dominance<'a> {
    /// With no slope proved.
    pub(super) fn new(side: &'a Side<'a>) -> Dominance<'a> {
        Dominance { side, slopes: vec![None; side.dimension()] }
    }

    /// Tries to prove the slopes that are still open, on a smaller cell.
    pub(super) fn extend(&mut self, cell: &Cell<'_>, side: usize) {
        for slope in cell.slopes(side) {
            if self.slopes[slope.coordinate].is_none() && cell.is_monotone(side, slope) {
                self.slopes[slope.coordinate] = Some(slope.sign);
            }
        }
    }

    /// The order of the values of F at two members, if their ranks show it.
    #[inline]
    pub(super) fn compare(&self, a: u32, b: u32) -> Option<Ordering> {
        let mut so_far = Equal;
        for (v, slope) in self.slopes.iter().enumerate() {
            let by_rank = self.side.rank_of(v, a).cmp(&self.side.rank_of(v, b));
            if by_rank == Equal {
                continue;
            }
            let own = if (*slope)? == Sign::Positive { by_rank } else { by_rank.reverse() };
            if own == so_far.reverse() {
                return None;
            }
            so_far = own;
        }
        Some(so_far)
    }

    /// The chains of some members along the proved slope that gives the fewest, with its coordinate.
    pub(super) fn proved_chains(&self, ids: &[u32]) -> Option<(usize, Vec<Vec<u32>>)> {
        let along =
            |(v, slope): (usize, &Option<Sign>)| Some((v, self.side.chains(v, (*slope)?, ids)));
        self.slopes.iter().enumerate().filter_map(along).min_by_key(|(_, chains)| chains.len())
    }

    /// Some members in lists, along each of which F does not fall. With no slope proved each member is alone,
    /// and follows a neighbour, so that a search can start where the last one ended.
    pub(super) fn chains(&self, ids: &[u32]) -> Vec<Vec<u32>> {
        match self.proved_chains(ids) {
            Some((_, chains)) => chains,
            None => self.side.by_ranks(ids).into_iter().map(|id| vec![id]).collect(),
        }
    }
}

/// The signs that were asked of one increasing function, such as F with a member of the other side.
pub(super) struct Answers<'a> {
    order: &'a Dominance<'a>,
    pub(super) asked: Vec<(u32, Sign)>,
}

impl<'a> Answers<'a> {
    pub(super) fn new(order: &'a Dominance<'a>) -> Answers<'a> {
        Answers { order, asked: Vec::new() }
    }

    /// The sign at a member. It is asked only if it follows from no answer.
    #[inline]
    pub(super) fn sign(&mut self, id: u32, ask: impl FnOnce(u32) -> Sign) -> Sign {
        let implied = |&(other, sign): &(u32, Sign)| match self.order.compare(id, other)? {
            Less => (sign != Sign::Positive).then_some(Sign::Negative),
            Equal => Some(sign),
            Greater => (sign != Sign::Negative).then_some(Sign::Positive),
        };
        if let Some(sign) = self.asked.iter().rev().find_map(implied) {
            return sign;
        }
        let sign = ask(id);
        self.asked.push((id, sign));
        sign
    }

    /// Forgets all but the last few, so that looking through them stays quick.
    pub(super) fn begin_chain(&mut self) {
        self.asked.drain(..self.asked.len().saturating_sub(RECENT_ANSWERS));
    }
}

/// All zeros among some places at which the signs do not fall, from the `turn` that [`seek`] found there.
pub(super) fn zeros(
    turn: Range<usize>,
    places: Range<usize>,
    mut sign: impl FnMut(usize) -> Sign,
) -> Range<usize> {
    if turn.is_empty() {
        return turn;
    }
    let is_past = |has_passed: bool| if has_passed { Greater } else { Less };
    let start = seek(places.start..turn.start, turn.start, 1, |at| is_past(sign(at) == Sign::Zero));
    let end = seek(turn.end..places.end, turn.end, 1, |at| is_past(sign(at) != Sign::Zero));
    start.start..end.start
}
