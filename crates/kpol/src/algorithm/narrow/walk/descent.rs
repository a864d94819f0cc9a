//! Where a random descent parts from the search: it takes one branch, and weighs what it spends.

use super::{Level, Walk};
use crate::algorithm::narrow::sample::Chance;
use std::ops::Range;

/// Up to so many values are all checked first, so that fewer descents end early.
const CHECKED: usize = 32;

impl Walk<'_> {
    /// The cost so far; 0 outside a descent.
    #[inline]
    pub(super) fn cost(&mut self) -> f64 {
        self.sampler.as_mut().map_or(0.0, |sampler| sampler.settle(&mut self.effort))
    }

    /// Runs a branch that is taken with some chance.
    #[inline]
    pub(super) fn weighted(&mut self, chance: Chance, search: impl FnOnce(&mut Self)) {
        let Some(before) = self.sampler.as_ref().map(|sampler| sampler.chance) else {
            return search(self);
        };
        self.cost();
        self.sampler.iter_mut().for_each(|sampler| sampler.chance = before.and(chance));
        search(self);
        self.cost();
        self.sampler.iter_mut().for_each(|sampler| sampler.chance = before);
    }

    /// Runs the values of a level, and notes what they cost.
    #[inline]
    pub(super) fn counted_below(&mut self, level: usize, search: impl FnOnce(&mut Self)) {
        let before = self.cost();
        search(self);
        let after = self.cost();
        self.sampler.iter_mut().for_each(|sampler| sampler.totals.below[level] += after - before);
    }

    /// Whether the first of two positions has the greater value, in size.
    fn sizes_fall(&self, level: usize, first: u128, last: u128) -> bool {
        let bounds = self.step(level).1.enclose(&(first..last + 1));
        -bounds.low > bounds.high
    }

    /// Empties one of two halves, if narrowing leaves something of both.
    pub(super) fn drop_a_half(
        &mut self,
        level: usize,
        state: &Level,
        halves: &mut [Range<u128>; 2],
    ) -> Chance {
        let mut survivors = 0;
        for half in halves.clone() {
            let count =
                |_: &mut Self, half| survivors += usize::from(state.candidates.count(&half) > 0);
            // The search itself makes no such trial.
            self.weighted(Chance::alike(f64::INFINITY), |walk| {
                walk.within_narrowed(level, half, true, count)
            });
        }
        let sizes_fall = self.sizes_fall(level, halves[0].start, halves[1].end - 1);
        let Some(sampler) = self.sampler.as_mut().filter(|_| survivors == 2) else {
            return Chance::SURE;
        };
        let (taken, chance) = sampler.half();
        halves[(1 - taken) ^ usize::from(sizes_fall)] = 0..0;
        chance
    }

    /// Goes on with one of some positions, for them all.
    pub(super) fn take_one(&mut self, level: usize, positions: &mut Vec<u128>) {
        let step = self.step(level).0;
        let can_fail = self.program.model.problem.statement.distinct || !step.columns.is_empty();
        let is_checked = can_fail && positions.len() <= CHECKED;
        if is_checked {
            positions.retain(|&position| self.fix(level, position));
        }
        let (Some(&first), Some(&last)) = (positions.first(), positions.last()) else { return };
        if self.sizes_fall(level, first, last) {
            positions.reverse();
        }
        let (rank, chance) =
            self.sampler.as_mut().expect("this is a descent").branch(positions.len());
        self.weighted(chance, |walk| {
            let mut passes = false;
            let again = Chance::alike(if is_checked { f64::INFINITY } else { 1.0 });
            walk.weighted(again, |walk| passes = walk.fix(level, positions[rank]));
            if passes {
                walk.descend(level + 1);
            }
        });
    }
}
