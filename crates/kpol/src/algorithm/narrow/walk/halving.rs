//! Halving a range while intervals refute parts of it, and taking the values that are left.

use super::{Level, Walk};
use crate::algorithm::narrow::sample::Chance;
use crate::algorithm::narrow::screen::Screen;
use std::ops::Range;

/// Where the kernel takes the values, the ranges that are not halved further grow up to this while halving gains nothing.
const LONGEST_LEAF: u128 = 1 << 14;
/// Where one solution is enough, so many values are tried before a batch is.
const FIRST_TRIES: usize = 8;

impl Walk<'_> {
    /// Halves a range until its candidates are few, and takes those.
    pub(super) fn halve(&mut self, level: usize, state: &mut Level, range: Range<u128>) {
        let (step, _) = self.step(level);
        let count = state.candidates.count(&range);
        if count == 0 || self.is_done {
            return;
        }
        if step.only_counts && state.candidates.are_exact(step) {
            return self.add(count);
        }
        self.empty_stale_batches(level);
        if let Some(Some(screen)) = self.screens.get(level).filter(|_| count <= self.leaves[level])
        {
            return self.take_screened(level, screen, state, &range);
        }
        if count <= self.leaves[level] || (state.candidates.are_listed() && !step.explodes) {
            // What explodes is worked out only for a value that has passed the intervals alone.
            let alone =
                state.candidates.first(&range).filter(|_| step.explodes).map(|at| at..at + 1);
            let is_narrower = alone.as_ref().is_some_and(|alone| *alone != range);
            return self.within_narrowed(
                level,
                alone.unwrap_or(range),
                is_narrower,
                |walk, range| walk.take_leaf(level, state, &range),
            );
        }
        let middle = range.start + (range.end - range.start) / 2;
        let mut halves = [range.start..middle, middle..range.end];
        let chance = if self.sampler.is_some() {
            self.drop_a_half(level, state, &mut halves)
        } else {
            Chance::SURE
        };
        for half in halves.into_iter().filter(|half| !half.is_empty()) {
            let (length, mut left) = (half.end - half.start, 0);
            self.weighted(chance, |walk| {
                walk.within_narrowed(level, half, true, |walk, half| {
                    left = half.end - half.start;
                    walk.halve(level, state, half)
                })
            });
            if count <= 4 * self.leaves[level] {
                self.adapt_leaf(level, left <= length / 2);
            }
        }
    }

    /// Narrowing a short half takes as long as the kernel does for hundreds of values. So it is kept only
    /// while it has some effect.
    pub(super) fn adapt_leaf(&mut self, level: usize, had_effect: bool) {
        let is_screened = self.screens.get(level).is_some_and(Option::is_some);
        if is_screened || (self.batches.has(level) && !self.is_below_shown(level)) {
            let (leaf, least) = (self.leaves[level], self.step(level).0.leaf);
            self.leaves[level] = if had_effect {
                (leaf - leaf / 4).max(least)
            } else {
                (leaf + leaf / 4 + 1).min(LONGEST_LEAF)
            };
        }
    }

    /// Takes the candidates of a range that pass the screen, and then the intervals.
    fn take_screened(
        &mut self,
        level: usize,
        screen: &Screen,
        state: &mut Level,
        range: &Range<u128>,
    ) {
        let ((step, domain), Level { candidates, passed, .. }) = (self.step(level), state);
        self.list_candidates(level, candidates, range, passed);
        self.work += passed.len() as u64;
        for &position in passed.iter() {
            self.slots[step.variable] = domain.at(position);
            if screen.passes(&self.slots) {
                self.within_narrowed(level, position..position + 1, true, |walk, _| {
                    walk.try_value(level, position)
                });
            } else {
                self.screened += 1;
                self.is_done |= self.output.stopped();
            }
            if self.is_done {
                break;
            }
        }
    }

    #[inline]
    fn try_value(&mut self, level: usize, position: u128) {
        if self.fix(level, position) {
            self.go_on(level);
        }
        self.is_done |= self.output.stopped();
    }

    fn take_leaf(&mut self, level: usize, state: &mut Level, range: &Range<u128>) {
        let Level { candidates, passed, .. } = state;
        let one_is_enough = self.is_below_shown(level);
        if !one_is_enough && self.hand_over(level, candidates, range) {
            return;
        }
        self.list_candidates(level, candidates, range, passed);
        if self.step(level).0.only_counts {
            self.add(passed.len() as u128);
        } else if self.sampler.is_some() {
            self.take_one(level, passed);
        } else {
            for (tried, &position) in passed.iter().enumerate() {
                if one_is_enough
                    && tried == FIRST_TRIES
                    && self.hand_over(level, candidates, &(position..range.end))
                {
                    break;
                }
                self.try_value(level, position);
                if self.is_done {
                    break;
                }
            }
        }
        self.is_done |= self.output.stopped();
    }
}
