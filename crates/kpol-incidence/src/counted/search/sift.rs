//! Dropping the members of one side that have one sign against the whole box of the other.
//!
//! Along a chain, a member that is positive makes all after it so, and one that is negative all before it. So
//! a chain takes a short search for each sign, from where that of the last chain ended.

use super::bounds::bounds;
use super::dominance::Answers;
use super::taylor::{Cell, Coefficient, Slope};
use super::{Engine, Orders};
use kpol_algebra::Sign;
use kpol_decision::{Value, draft};
use kpol_support::sorting::seek;

/// So few chains are searched without first asking whether that may pay.
const FEW_CHAINS: usize = 12;
/// It pays if members begin to drop within one part in so many of the way from the centre to a corner.
const PARTS: usize = 4;

impl Engine<'_> {
    /// Whether a fair part of the box of `side` seems to have this sign against the whole other box. It takes
    /// one test, and a wrong guess costs only tests.
    fn is_promising(&self, cell: &Cell<'_>, side: usize, sign: Sign) -> bool {
        let at_centre = Value::dot(cell.frames[0].centre(), cell.frames[1].centre());
        let is_own = |c: &Coefficient| c.shifts[1 - side] == 0;
        let [own, others] = [cell.sum(|c| is_own(c).into()), cell.sum(|c| (!is_own(c)).into())]
            .map(|sum| sum.unwrap_or_else(|| Value::constant(0)));
        let lead = at_centre * Value::constant(sign as i32) - others;
        let margin = lead * Value::constant(PARTS as u64) + own;
        self.phase.sign_of_draft(draft::of(&margin), cell.inputs()) == Sign::Positive
    }

    /// Settles the members of `side` that are found to have one of `signs`, and returns the others.
    pub(super) fn sift(
        &mut self,
        cell: &Cell<'_>,
        orders: &Orders<'_>,
        side: usize,
        signs: &[Sign],
    ) -> Vec<u32> {
        let (own, phase, other) = (&self.sides[side], self.phase, 1 - side);
        // A slope that is not proved has just been found to be at most its sway.
        let swing = |slope: Slope<'_>| match orders[other].slopes[slope.coordinate] {
            Some(_) => None,
            None => cell.sway(other, slope.coordinate),
        };
        let [lower, upper] = bounds(cell, other, swing);
        let inputs = own.inputs + cell.inputs();
        let mut chains = orders[side].chains(&cell.frames[side].ids);
        for &sign in signs {
            if chains.len() > FEW_CHAINS && !self.is_promising(cell, side, sign) {
                continue;
            }
            let bound: &[Value] = if sign == Sign::Positive { &lower } else { &upper };
            // Only an answer of `sign` is a proof. Any other keeps a member, which is always safe.
            let ask = |id: u32| {
                let found = phase.sign_of_draft(draft::dot(own.row(id), bound), inputs);
                if found == sign { sign } else { -sign }
            };
            let (mut answers, mut dropped, mut lately) = (Answers::new(&orders[side]), vec![], 0);
            for chain in &mut chains {
                answers.begin_chain();
                let length = chain.len();
                let guess =
                    if sign == Sign::Positive { length.saturating_sub(lately) } else { lately };
                let turn =
                    seek(0..length, guess, 1, |at| answers.sign(chain[at], ask).into()).start;
                let places = if sign == Sign::Positive { turn..length } else { 0..turn };
                lately = places.len();
                dropped.extend(chain.drain(places));
            }
            self.settle_block(side, &dropped, &cell.frames[other].ids, sign);
        }
        chains.concat()
    }
}
