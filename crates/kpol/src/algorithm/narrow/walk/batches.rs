//! Where the walk and the [batches](crate::algorithm::narrow::batch) meet.
//!
//! Each level gathers candidates from many parents. When it has enough it tests them, and those that pass are
//! the parents of the next level. A row that the batches cannot take goes on in the walk, which may gather more.
//! Rows only ever go on to deeper levels, so no batch is in hand twice.

mod sources;

use super::Walk;
use super::candidates::Candidates;
use crate::algorithm::model::whole::Whole;
use crate::algorithm::narrow::batch::code::Values;
use crate::algorithm::narrow::batch::finder::Buffers;
use crate::algorithm::narrow::batch::rows::{Rows, choose, choose_true};
use crate::algorithm::narrow::batch::stage::{Source, Stage};
use crate::algorithm::narrow::batch::window::Window;
use crate::algorithm::narrow::batch::{BATCH, Kernel, LIMIT};
use crate::algorithm::narrow::program::Program;
use crate::algorithm::narrow::shown::Shown;
use fearless_simd::dispatch;
use std::mem::take;
use std::ops::Range;

/// Candidates wait no longer than the walk takes for so much work, so that a first zero comes soon.
const LONGEST_WAIT: u64 = 1 << 15;

#[derive(Default)]
pub(super) struct Batches<'a> {
    /// By level; `None` where the walk is on its own.
    levels: Vec<Option<Level<'a>>>,
    /// With `--only` or `--missing`: whether a batch may have rows of several shown tuples. If not, what is gathered
    /// below the shown variables is tested at once, so that the first solution ends the search for its tuple.
    pub(super) mixes_shown: bool,
    /// The work when the batches were last emptied.
    emptied_at: u64,
    /// The candidates that were tested in a batch.
    pub(super) tested: u64,
}

struct Level<'a> {
    kernel: &'a Kernel,
    stage: &'a Stage,
    window: Window<'a>,
    waiting: Rows,
    /// For finding the candidates of a batch of parents, and for testing a batch of them.
    finding: Scratch,
    testing: Scratch,
}

#[derive(Default)]
struct Scratch {
    values: Values,
    chosen: Vec<u32>,
    found: Vec<f64>,
    parent: Vec<f64>,
    divisors: Buffers,
}

impl<'a> Batches<'a> {
    /// `shown_level` is that of the last shown variable, and `can_remember` whether their tuples fit in a table.
    pub(super) fn new(
        program: &'a Program<'a>,
        kernel: &'a Kernel,
        limits: &[Range<u128>],
        shown_level: Option<usize>,
        can_remember: bool,
    ) -> Batches<'a> {
        let model = program.model;
        let level = |(level, stage): (usize, &'a Option<Stage>)| {
            let (stage, variable) = (stage.as_ref()?, program.steps[level].variable);
            let window = Window::new(
                &model.problem.sets[variable],
                &model.domains[variable],
                &limits[variable],
            )?;
            let mut waiting = Rows::default();
            waiting.reset(&stage.slots);
            Some(Level {
                kernel,
                stage,
                window,
                waiting,
                finding: Scratch::default(),
                testing: Scratch::default(),
            })
        };
        let mut levels = Vec::from_iter(kernel.stages.iter().enumerate().map(level));
        let mut mixes_shown = false;
        if let Some(shown) = shown_level {
            let is_solved = |level: &Option<Level<'_>>| {
                level
                    .as_ref()
                    .is_some_and(|level| matches!(level.stage.source, Source::Roots { .. }))
            };
            mixes_shown = can_remember
                && levels[shown].is_some()
                && levels[shown + 1..].iter().all(is_solved);
            levels[shown].take_if(|_| !mixes_shown);
        }
        Batches { levels, mixes_shown, ..Batches::default() }
    }

    fn level(&mut self, level: usize) -> &mut Level<'a> {
        self.levels[level].as_mut().expect("rows come only to a level that has a stage")
    }

    pub(super) fn has(&self, level: usize) -> bool {
        self.levels.get(level).is_some_and(Option::is_some)
    }
}

impl<'a> Walk<'a> {
    /// Whether one solution settles the tuple that is shown.
    pub(super) fn is_below_shown(&self, level: usize) -> bool {
        self.shown.as_ref().is_some_and(|shown| shown.level < level)
    }

    /// Hands over the candidates of a range, and says whether the batches could take them.
    pub(super) fn hand_over(
        &mut self,
        level: usize,
        candidates: &Candidates,
        range: &Range<u128>,
    ) -> bool {
        let is_settled_by_one = self.is_below_shown(level);
        let Some(Some(Level { stage, window, .. })) = self.batches.levels.get(level) else {
            return false;
        };
        let (stage, first_position) = (*stage, window.positions.start);
        if window.offsets(range).is_none() || (is_settled_by_one && self.batches.mixes_shown) {
            return false;
        }
        if stage.shows_progressions
            && self.batches.mixes_shown
            && window.is_progression()
            && !candidates.are_listed()
            && self.mark(level, candidates, range)
        {
            return true;
        }
        let mut parent = take(&mut self.batches.level(level).testing.parent);
        let fits = self.as_row(&stage.slots[..stage.slots.len() - 1], &mut parent);
        if fits {
            for (first, stride, count) in candidates.progressions(range) {
                self.gather(
                    level,
                    &parent,
                    (first - first_position) as u64,
                    stride as u64,
                    count as u64,
                );
            }
        }
        self.batches.level(level).testing.parent = parent;
        if is_settled_by_one {
            self.empty_batches(level);
        }
        fits
    }

    /// Marks the shown values of a range at once; see [`Stage::shows_progressions`]. Says whether it could.
    fn mark(&mut self, level: usize, candidates: &Candidates, range: &Range<u128>) -> bool {
        let last = self.program.steps.len() - 1;
        let ((step, domain), (last_step, last_domain)) = (self.step(level), self.step(last));
        let Some((least, Whole::Small(1))) = last_domain.integer_range() else { return false };
        let limits = self.limits[last_step.variable].clone();
        for (first, stride, count) in candidates.progressions(range) {
            // The positions that the first two candidates show, were the set endless.
            let [start, next] = [first, first + stride].map(|position| {
                self.slots[step.variable] = domain.at(if count > 1 { position } else { first });
                let shown = match &last_step.cuts[..] {
                    _ if level == last => self.slots[step.variable][0].clone(),
                    cuts => {
                        -&(&cuts[0].coefficients[0].value(&self.slots)
                            * &cuts[0].coefficients[1].value(&self.slots))
                    }
                };
                (&shown - least).small().and_then(|position| i64::try_from(position).ok())
            });
            // Marking a value again does no harm.
            let (Some(start), Some(next)) = (start, next) else { return false };
            let (gap, count) = (i128::from(next) - i128::from(start), count as i128);
            let lowest = i128::from(start) + gap.min(0) * (count - 1);
            let end = (lowest + gap.abs() * (count - 1) + 1).min(limits.end as i128);
            let gap = gap.abs().max(1);
            let skipped = ((limits.start as i128 - lowest).max(0) + gap - 1) / gap;
            if lowest + skipped * gap < end {
                let shown = self.shown.as_mut().expect("a variable is shown");
                shown.take_all((lowest + skipped * gap) as u128..end as u128, gap as u128);
            }
            self.work += count as u64;
            self.batches.tested += count as u64;
        }
        self.is_done |= self.output.stopped();
        true
    }

    /// The values of some slots, if a row can hold them.
    fn as_row(&self, slots: &[usize], row: &mut Vec<f64>) -> bool {
        let short = |&slot: &usize| match &self.slots[slot] {
            [Whole::Small(value), Whole::Small(1)] if value.abs() < LIMIT as i128 => {
                Some(*value as i64 as f64)
            }
            _ => None,
        };
        row.clear();
        row.extend(slots.iter().map_while(short));
        row.len() == slots.len()
    }

    /// Adds `count` members of the window as candidates of one parent, from an offset on and `stride` apart.
    #[inline]
    fn gather(
        &mut self,
        level: usize,
        parent: &[f64],
        mut first: u64,
        stride: u64,
        mut count: u64,
    ) {
        while count > 0 && !self.is_done {
            let Level { window, waiting, .. } = self.batches.level(level);
            let now = count.min(BATCH as u64);
            window.write(first, stride, waiting.add_siblings(parent, now as usize));
            count -= now;
            first += now * stride;
            self.test_if_full(level);
        }
    }

    #[inline]
    fn test_if_full(&mut self, level: usize) {
        if self.batches.level(level).waiting.len() >= BATCH {
            self.test_waiting(level);
        }
    }

    /// Tests all that waits at a level and below it.
    pub(super) fn empty_batches(&mut self, from: usize) {
        for level in from..self.batches.levels.len() {
            if self.batches.levels[level].as_ref().is_some_and(|own| own.waiting.len() > 0) {
                self.test_waiting(level);
            }
        }
        self.batches.emptied_at = self.work;
    }

    #[inline]
    pub(super) fn empty_stale_batches(&mut self, from: usize) {
        // Below the shown variables, the walk in hand would take any solution for its own.
        if self.work - self.batches.emptied_at > LONGEST_WAIT && !self.is_below_shown(from) {
            self.empty_batches(from);
        }
    }

    /// Tests the candidates that wait at a level, and goes on with those that pass. The walk keeps its place.
    fn test_waiting(&mut self, level: usize) {
        let own = self.batches.level(level);
        let (kernel, stage, mut rows, mut scratch) =
            (own.kernel, own.stage, take(&mut own.waiting), take(&mut own.testing));
        if !self.is_done {
            let place = (self.slots.clone(), self.positions.clone());
            self.work += rows.len() as u64;
            self.batches.tested += rows.len() as u64;
            self.test(level, kernel, stage, &mut rows, &mut scratch);
            self.go_on_with(level, &mut rows, &mut scratch);
            (self.slots, self.positions) = place;
            self.is_done |= self.output.stopped();
        }
        rows.reset(&stage.slots);
        let own = self.batches.level(level);
        (own.waiting, own.testing) = (rows, scratch);
    }

    /// Keeps the rows that pass, with their columns. The walk takes those whose numbers are too long.
    fn test(
        &mut self,
        level: usize,
        kernel: &Kernel,
        stage: &Stage,
        rows: &mut Rows,
        scratch: &mut Scratch,
    ) {
        let Scratch { values, chosen, .. } = scratch;
        for pass in &stage.passes {
            if rows.len() == 0 {
                return;
            }
            if !pass.code.run(rows, [0.0; 2], kernel, values) {
                (0..rows.len()).for_each(|row| self.test_alone(level, rows, row));
                return rows.keep(&[]);
            }
            let passes = values.of(pass.passes);
            let Some((slot, column)) = pass.column else {
                dispatch!(kernel.simd, _ => keep_true(rows, passes, chosen));
                continue;
            };
            if values.bound(column) < LIMIT {
                rows.add_column(slot, values.of(column));
                dispatch!(kernel.simd, _ => keep_true(rows, passes, chosen));
                continue;
            }
            let fits = |row: usize| values.of(column)[row].abs() < LIMIT;
            (0..rows.len())
                .filter(|&row| passes[row] != 0.0 && !fits(row))
                .for_each(|row| self.test_alone(level, rows, row));
            rows.add_column(slot, values.of(column));
            rows.keep(choose(rows.len(), chosen, |row| passes[row] != 0.0 && fits(row)));
        }
    }

    /// Searches below rows that have passed a level.
    fn go_on_with(&mut self, level: usize, rows: &mut Rows, scratch: &mut Scratch) {
        let is_last = level + 1 == self.program.free_from;
        if rows.len() == 0 {
            return;
        } else if is_last {
            return self.take_rows(rows, &mut scratch.chosen);
        }
        if self.shown.as_ref().is_some_and(|shown| shown.level == level) {
            rows.keep(self.unsettled(rows, &mut scratch.chosen));
        }
        if self.batches.has(level + 1) {
            self.find_candidates(level + 1, rows);
        } else {
            (0..rows.len()).for_each(|row| self.descend_alone(level + 1, rows, row));
        }
    }

    /// Takes whole solutions.
    fn take_rows(&mut self, rows: &Rows, chosen: &mut Vec<u32>) {
        if self.shown.is_none() {
            for row in (0..rows.len()).take_while(|_| self.program.lists) {
                (0..self.program.steps.len())
                    .for_each(|level| self.place_variable(level, rows, row));
                self.output.zero(&self.positions);
            }
            self.add(rows.len() as u128);
        } else if self.batches.mixes_shown {
            for &row in self.unsettled(rows, chosen) {
                // An earlier row of this batch may have settled it since.
                if !self.place_shown(rows, row as usize) {
                    self.shown.iter_mut().for_each(|shown| shown.take(&self.positions));
                }
            }
        } else {
            (self.has_witness, self.is_done) = (true, true);
        }
    }

    /// The rows whose shown values have no solution yet.
    fn unsettled<'b>(&mut self, rows: &Rows, chosen: &'b mut Vec<u32>) -> &'b [u32] {
        // One variable on a range has its bit at once.
        if let (&[level], Some((first, words))) =
            (&self.program.shown_levels[..], self.shown.as_ref().and_then(Shown::bits))
            && let Some(shift) =
                self.batches.levels[level].as_ref().and_then(|own| own.window.shift(first))
        {
            let values = rows.column(self.program.steps[level].variable);
            let is_clear = |bit: usize| words[bit / 64] >> (bit % 64) & 1 == 0;
            return choose(values.len(), chosen, |row| {
                is_clear((values[row] - shift) as i64 as usize)
            });
        }
        choose(rows.len(), chosen, |row| !self.place_shown(rows, row))
    }

    /// Sets the position of one variable to that of a row.
    #[inline]
    fn place_variable(&mut self, level: usize, rows: &Rows, row: usize) {
        let variable = self.program.steps[level].variable;
        let value = rows.column(variable)[row];
        self.positions[variable] = match &self.batches.levels[level] {
            Some(own) => own.window.position(value),
            None => {
                self.step(level)
                    .1
                    .locate(
                        &[Whole::Small((value as i64).into()), Whole::ONE],
                        &self.limits[variable],
                    )
                    .start
            }
        };
    }

    /// The same for the shown variables. Says whether a solution with them was found before.
    #[inline]
    fn place_shown(&mut self, rows: &Rows, row: usize) -> bool {
        for &level in &self.program.shown_levels {
            self.place_variable(level, rows, row);
        }
        self.shown.as_ref().is_some_and(|shown| shown.has(&self.positions))
    }

    /// Calls `search` with the variables before a level, and their columns, fixed as in a row.
    fn at_row(&mut self, level: usize, rows: &Rows, row: usize, search: impl FnOnce(&mut Self)) {
        if self.is_done {
            return;
        }
        (0..level).for_each(|earlier| self.place_variable(earlier, rows, row));
        for &slot in rows.slots() {
            self.slots[slot] = [Whole::Small((rows.column(slot)[row] as i64).into()), Whole::ONE];
        }
        // The boxes on the stack are of other tuples.
        let top = self.boxes.len();
        self.boxes.extend_from_within(..self.slots.len());
        search(self);
        self.boxes.truncate(top);
        self.is_done |= self.output.stopped();
    }

    /// The walk searches from a level on, for a row that has passed those before.
    fn descend_alone(&mut self, level: usize, rows: &Rows, row: usize) {
        self.at_row(level, rows, row, |walk| walk.resume(level, |walk| walk.descend(level)));
    }

    /// The walk tests a candidate of a level, and searches below it.
    fn test_alone(&mut self, level: usize, rows: &Rows, row: usize) {
        self.at_row(level, rows, row, |walk| {
            walk.place_variable(level, rows, row);
            let position = walk.positions[walk.program.steps[level].variable];
            walk.resume(level, |walk| walk.descend_within(level, position..position + 1));
        });
    }

    /// Calls `search`, which begins at a level, as the walk would have come to it.
    fn resume(&mut self, level: usize, search: impl FnOnce(&mut Self)) {
        if self.is_below_shown(level) && self.batches.mixes_shown {
            self.find_witness(search);
        } else {
            search(self);
        }
    }
}

#[inline(always)]
fn keep_true(rows: &mut Rows, truths: &[f64], chosen: &mut Vec<u32>) {
    if truths.iter().fold(false, |any, &truth| any | (truth == 0.0)) {
        rows.keep(choose_true(truths, chosen));
    }
}
