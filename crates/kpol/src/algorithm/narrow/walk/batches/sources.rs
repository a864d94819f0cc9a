//! The candidates of a batch of parents: roots, ranges, or what a finder picks from those.

use super::{Level, Scratch};
use crate::algorithm::narrow::batch::BATCH;
use crate::algorithm::narrow::batch::code::Output;
use crate::algorithm::narrow::batch::finder::{Divisors, Squares, Way};
use crate::algorithm::narrow::batch::rows::{Rows, choose, choose_true};
use crate::algorithm::narrow::batch::stage::{Patience, Root, Source};
use crate::algorithm::narrow::batch::window::Window;
use crate::algorithm::narrow::walk::Walk;
use fearless_simd::dispatch;
use std::mem::take;
use std::ops::Range;

/// So few values are tried sooner than a number is factored.
const FEWER_THAN_FACTORING: u64 = 32;
/// Before so many divisors are listed, the walk narrows their range.
const MANY_DIVISORS: f64 = 400.0;
/// No more squares are gathered for one parent, so that a batch stays small.
const MOST_SQUARES: f64 = 65_536.0;

/// A batch of parents on its way to a level.
struct Entry<'a, 'b> {
    level: usize,
    parents: &'b Rows,
    window: Window<'a>,
    scratch: Scratch,
}

impl<'a> Walk<'a> {
    pub(super) fn find_candidates(&mut self, level: usize, parents: &Rows) {
        let Level { kernel, stage, window, finding, .. } = self.batches.level(level);
        let (kernel, stage) = (*kernel, *stage);
        let mut entry = Entry { level, parents, window: window.clone(), scratch: take(finding) };
        self.work += parents.len() as u64;
        if !stage.entry.run(parents, entry.window.ends, kernel, &mut entry.scratch.values) {
            (0..parents.len()).for_each(|row| self.descend_alone(level, parents, row));
        } else {
            match &stage.source {
                Source::Roots { roots, is_open } => self.take_roots(&mut entry, roots, *is_open),
                Source::Range { ends, finder, patience } => {
                    // Each batch forgets a little, so that narrowing is tried again.

                    self.adapt_leaf(level, true);
                    match finder.as_ref().map(|finder| &finder.way) {
                        None => self.take_ranges(&mut entry, *ends, *patience),
                        Some(Way::Squares(squares)) => {
                            self.take_squares(&mut entry, *ends, *patience, squares)
                        }
                        Some(Way::Divisors(divisors)) => {
                            self.take_divisors(&mut entry, *ends, *patience, divisors)
                        }
                    }
                }
            }
        }
        self.batches.level(level).finding = entry.scratch;
    }

    fn take_roots(&mut self, entry: &mut Entry<'a, '_>, roots: &[Root], is_open: Output) {
        let Entry {
            level,
            parents,
            ref window,
            scratch: Scratch { ref values, ref mut chosen, .. },
        } = *entry;
        let (simd, is_open) = (self.batches.level(level).kernel.simd, values.of(is_open));
        let is_hard = |row: usize| {
            let is_far = |root: &Root| {
                let value = values.of(root.value)[row];
                values.of(root.holds)[row] != 0.0 && window.is_left_by(value, value)
            };
            is_open[row] != 0.0 || roots.iter().any(is_far)
        };
        let may_be_far =
            |root: &Root| window.is_left_by(-values.bound(root.value), values.bound(root.value));
        let has_hard = roots.iter().any(may_be_far)
            || dispatch!(simd, _ => !choose_true(is_open, chosen).is_empty());
        for root in roots {
            let (root, is_inside) = (values.of(root.value), values.of(root.is_inside));
            let rows = if has_hard || !window.is_consecutive() {
                choose(parents.len(), chosen, |row| {
                    is_inside[row] != 0.0 && window.has(root[row]) && !is_hard(row)
                })
            } else {
                dispatch!(simd, _ => choose_true(is_inside, chosen))
            };
            self.batches.level(level).waiting.add_rows(parents, rows, root);
            self.test_if_full(level);
        }
        if has_hard {
            (0..parents.len())
                .filter(|&row| is_hard(row))
                .for_each(|row| self.descend_alone(level, parents, row));
        }
    }

    fn take_ranges(&mut self, entry: &mut Entry<'a, '_>, ends: [Output; 2], patience: Patience) {
        let Entry {
            level,
            parents,
            ref window,
            scratch: Scratch { ref values, ref mut parent, .. },
        } = *entry;
        let only_counts = self.program.steps[level].only_counts
            && self.batches.level(level).stage.passes.is_empty();
        let simd = self.batches.level(level).kernel.simd;
        if only_counts
            && let Some(count) =
                dispatch!(simd, _ => window.count_all(values.of(ends[0]), values.of(ends[1])))
        {
            return self.add(count.into());
        }
        let mut counted = 0;
        for (row, (&low, &high)) in values.of(ends[0]).iter().zip(values.of(ends[1])).enumerate() {
            let offsets = Some(window.between(low, high)).filter(|_| !window.is_left_by(low, high));
            match offsets {
                Some(offsets) if only_counts => counted += u128::from(offsets.end - offsets.start),
                offsets => self.take_range(level, parents, row, offsets, patience, parent),
            }
        }
        if counted > 0 {
            self.add(counted);
        }
    }

    /// Tries each member of one parent's range, unless they are too many or, with `None`, not all in the window.
    #[inline]
    fn take_range(
        &mut self,
        level: usize,
        parents: &Rows,
        row: usize,
        offsets: Option<Range<u64>>,
        patience: Patience,
        parent: &mut Vec<f64>,
    ) {
        let most = patience.most(self.leaves[level] - self.step(level).0.leaf);
        match offsets {
            Some(offsets) if offsets.is_empty() => {}
            Some(Range { start, end }) if (end - start) as i64 as f64 <= most => {
                parents.read(row, parent);
                self.gather(level, parent, start, 1, end - start);
            }
            _ => self.descend_alone(level, parents, row),
        }
    }

    fn take_squares(
        &mut self,
        entry: &mut Entry<'a, '_>,
        ends: [Output; 2],
        patience: Patience,
        squares: &Squares,
    ) {
        let Entry {
            level,
            parents,
            ref window,
            scratch: Scratch { ref values, ref mut chosen, ref mut found, ref mut parent, .. },
        } = *entry;
        let ([lows, highs], columns) = (ends.map(|end| values.of(end)), squares.columns(values));
        chosen.clear();
        found.clear();
        for row in 0..parents.len() {
            let (low, high, line) = (
                lows[row],
                highs[row],
                [columns[0][row], columns[1][row], columns[2][row], columns[3][row]],
            );
            let offsets = Some(window.between(low, high)).filter(|_| !window.is_left_by(low, high));
            match (&offsets, Squares::count(line)) {
                (Some(offsets), Some(count))
                    if count < ((offsets.end - offsets.start) as i64 as f64).min(MOST_SQUARES) =>
                {
                    Squares::for_each(line, |x| {
                        if low <= x && x <= high && window.has(x) {
                            chosen.push(row as u32);
                            found.push(x);
                        }
                    });
                }
                _ => self.take_range(level, parents, row, offsets, patience, parent),
            }
            if found.len() >= BATCH || row + 1 == parents.len() {
                for (rows, values) in chosen.chunks(BATCH).zip(found.chunks(BATCH)) {
                    self.batches.level(level).waiting.add_children(parents, rows, values);
                    self.test_if_full(level);
                }
                chosen.clear();
                found.clear();
            }
        }
    }

    fn take_divisors(
        &mut self,
        entry: &mut Entry<'a, '_>,
        ends: [Output; 2],
        patience: Patience,
        finder: &Divisors,
    ) {
        let Entry {
            level,
            parents,
            ref window,
            scratch: Scratch { ref values, ref mut found, ref mut parent, ref mut divisors, .. },
        } = *entry;
        let kernel = self.batches.level(level).kernel;
        let factoring =
            kernel.primes.factoring_up_to(finder.greatest_part(values) as u64, parents.len());
        for (row, (&low, &high)) in values.of(ends[0]).iter().zip(values.of(ends[1])).enumerate() {
            let offsets = Some(window.between(low, high)).filter(|_| !window.is_left_by(low, high));
            let is_long = offsets
                .as_ref()
                .is_none_or(|offsets| offsets.end - offsets.start > FEWER_THAN_FACTORING);
            let count =
                if is_long { finder.factor(values, row, factoring, divisors) } else { None };
            let Some(count) = count else {
                self.take_range(level, parents, row, offsets, patience, parent);
                continue;
            };
            let mut offsets = window.between(low, high);
            if count > MANY_DIVISORS {
                offsets = self.narrowed(level, parents, row, window, offsets);
            }
            if (offsets.end - offsets.start) as f64 <= count {
                parents.read(row, parent);
                self.gather(level, parent, offsets.start, 1, offsets.end - offsets.start);
                continue;
            }
            let mut ends = [0.0; 2];
            window.write(offsets.start, offsets.end - 1 - offsets.start, &mut ends);
            dispatch!(kernel.simd, _ => finder.list(values, row, ends, divisors, found));
            if !window.is_consecutive() {
                found.retain(|&value| window.has(value));
            }
            self.work += count as u64;
            parents.read(row, parent);
            for some in found.chunks(BATCH) {
                self.batches
                    .level(level)
                    .waiting
                    .add_siblings(parent, some.len())
                    .copy_from_slice(some);
                self.test_if_full(level);
            }
        }
    }

    /// What intervals leave of one parent's range.
    fn narrowed(
        &mut self,
        level: usize,
        parents: &Rows,
        row: usize,
        window: &Window<'_>,
        offsets: Range<u64>,
    ) -> Range<u64> {
        let ([start, end], mut left) = (
            [offsets.start, offsets.end].map(|offset| window.positions.start + u128::from(offset)),
            0..0,
        );
        if start < end {
            self.at_row(level, parents, row, |walk| {
                walk.within_narrowed(level, start..end, true, |_, range| {
                    left = window.offsets(&range).expect("it only shrinks")
                });
            });
        }
        left
    }
}
