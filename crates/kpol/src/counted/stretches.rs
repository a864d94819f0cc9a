//! Cutting a sorted set where a polynomial changes sign. The fast `roots` has its own search, which may
//! be tuned.
//!
//! Where its derivative has one sign a polynomial is monotone, so a search finds where its own sign
//! changes. Working down from the highest derivative takes O(d² log n) tests for degree d.

use crate::{Integer, Sign};
use kpol_decision::Value;
use std::ops::Range;

/// The searches of one derivative whose results are remembered apart. A rough choice.
const REMEMBERED: usize = 4;

/// Consecutive positions with one sign.
#[derive(Clone)]
pub(super) struct Stretch {
    pub(super) positions: Range<usize>,
    pub(super) sign: Sign,
}

/// Cuts for one polynomial after another, all of one degree.
pub(super) struct Finder {
    /// For each derivative, where its searches last ended. Roots move little from tuple to tuple.
    guesses: Vec<[usize; REMEMBERED]>,
    /// The result so far, and the one that is being refined, kept for their memory.
    stretches: Vec<Stretch>,
    coarse: Vec<Stretch>,
}

impl Finder {
    pub(super) fn new(degree: usize) -> Finder {
        Finder { guesses: vec![[0; REMEMBERED]; degree], stretches: Vec::new(), coarse: Vec::new() }
    }

    /// The stretches of a range that is not empty, by `sign(order of derivative, position)`.
    pub(super) fn cut(
        &mut self,
        positions: Range<usize>,
        sign: impl Fn(usize, usize) -> Sign,
    ) -> impl Iterator<Item = Stretch> {
        let degree = self.guesses.len();
        if degree == 0 {
            self.stretches.push(Stretch { sign: sign(0, positions.start), positions });
        } else if positions.len() <= degree * degree {
            let single = |at: usize| Stretch { positions: at..at + 1, sign: sign(0, at) };
            self.stretches.extend(positions.map(single));
        } else {
            // The highest derivative is constant, and its sign is not needed.
            self.stretches.push(Stretch { positions, sign: Sign::Zero });
            (0..degree).rev().for_each(|order| self.refine(order, |at| sign(order, at)));
        }
        self.stretches.drain(..)
    }

    /// From the stretches of the next derivative to those of this one.
    fn refine(&mut self, order: usize, sign: impl Fn(usize) -> Sign) {
        std::mem::swap(&mut self.stretches, &mut self.coarse);
        let mut searches = 0;
        for Stretch { positions: Range { start, end }, .. } in self.coarse.drain(..) {
            let (first, last) = (sign(start), sign(end - 1));
            if first == last {
                self.stretches.push(Stretch { positions: start..end, sign: first });
                continue;
            }
            // The signs differ, so the monotone function is not constant and has one zero at most.
            let guess = &mut self.guesses[order][searches % REMEMBERED];
            let (change, found) = first_change([start, end - 1], [first, last], *guess, &sign);
            (*guess, searches) = (change, searches + 1);
            let rest = change + usize::from(found == Sign::Zero);
            let parts = [(start..change, first), (change..rest, Sign::Zero), (rest..end, last)];
            let parts = parts.map(|(positions, sign)| Stretch { positions, sign });
            self.stretches.extend(parts.into_iter().filter(|part| !part.positions.is_empty()));
        }
    }
}

/// The first position after `low` whose sign is not that at `low`, and its sign. The signs at both
/// ends are given and differ. Steps double outward from `guess`, then halve.
fn first_change(
    [mut low, mut high]: [usize; 2],
    [first, mut last]: [Sign; 2],
    guess: usize,
    sign: impl Fn(usize) -> Sign,
) -> (usize, Sign) {
    let (mut probe, mut step) = (guess, 1);
    while high - low > 1 {
        if probe <= low || probe >= high {
            (probe, step) = (low + (high - low) / 2, high - low);
        }
        match sign(probe) {
            found if found == first => (low, probe) = (probe, probe + step),
            found => (high, last, probe) = (probe, found, probe.saturating_sub(step)),
        }
        step *= 2;
    }
    (high, last)
}

/// For each of the first `orders`, that derivative of x^order, …, x^(terms - 1).
pub(super) fn derived_powers(x: &Value, terms: usize, orders: usize) -> Vec<Vec<Value>> {
    let powers = std::iter::successors(Some(Value::constant(1)), |power| Some(power * x));
    let powers: Vec<Value> = powers.take(terms).collect();
    let derivative = |order: usize, left: usize| {
        let factor: Integer = (left + 1..=left + order).map(Integer::from).product();
        &powers[left] * Value::constant(factor)
    };
    (0..orders)
        .map(|order| (0..terms - order).map(|left| derivative(order, left)).collect())
        .collect()
}

/// The common refinement of two cuts, each of which may have gaps. A part that gets no sign is a gap.
pub(super) fn overlay(
    [mut first, mut second]: [&[Stretch]; 2],
    combine: impl Fn(Sign, Sign) -> Option<Sign>,
    result: &mut Vec<Stretch>,
) {
    result.clear();
    while let (Some(a), Some(b)) = (first.first(), second.first()) {
        let positions =
            a.positions.start.max(b.positions.start)..a.positions.end.min(b.positions.end);
        if !positions.is_empty() {
            result.extend(combine(a.sign, b.sign).map(|sign| Stretch { positions, sign }));
        }
        if a.positions.end <= b.positions.end { first = &first[1..] } else { second = &second[1..] }
    }
}
