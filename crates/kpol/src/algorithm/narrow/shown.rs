//! From solutions to the distinct values of some variables, or to those that are missing.

use super::program::Program;
use crate::algorithm::search::Output;
use crate::problem::view::View;
use crate::{Integer, memory};
use std::ops::Range;

pub(super) struct Shown<'a> {
    variables: &'a [usize],
    /// The level of the last of them. Below it, one solution is enough.
    pub(super) level: usize,
    /// Their ranges, as narrowed.
    limits: Vec<Range<u128>>,
    /// A bit for each tuple of those. It is empty if they come first in the order, and so come once.
    seen: Vec<u64>,
    /// If the missing values are wanted: the positions of the unit that are not yet accounted for.
    missing: Option<Range<u128>>,
    output: Option<&'a dyn Output>,
    stop: &'a dyn Output,
    count: Integer,
}

/// The level of the last shown variable, and whether another variable comes before it.
pub(super) fn last_level(order: &[usize], shown: &[usize]) -> (usize, bool) {
    let level = order.iter().rposition(|v| shown.contains(v)).expect("some variable is shown");
    (level, level >= shown.len())
}

fn volume(ranges: &[Range<u128>]) -> usize {
    let lengths = ranges.iter().map(|range| (range.end - range.start) as usize);
    lengths.fold(1, usize::saturating_mul)
}

/// The bytes of [`Shown::seen`] in one unit.
pub(super) fn bitmap_bytes(program: &Program<'_>, unit: &[Range<u128>]) -> u64 {
    let model = program.model;
    match model.problem.view.variables() {
        Some(shown) if last_level(&program.order(), shown).1 => {
            let within = |&v: &usize| {
                let (own, narrowed) = (&unit[v], &model.ranges[v]);
                let start = own.start.max(narrowed.start);
                start..own.end.min(narrowed.end).max(start)
            };
            volume(&Vec::from_iter(shown.iter().map(within))) as u64 / 8
        }
        _ => 0,
    }
}

impl<'a> Shown<'a> {
    /// `None` if whole tuples are wanted.
    pub(super) fn new(
        program: &Program<'a>,
        unit: &[Range<u128>],
        limits: &[Range<u128>],
        output: &'a dyn Output,
    ) -> Option<Shown<'a>> {
        let view = &program.model.problem.view;
        let variables = view.variables()?;
        let (level, may_repeat) = last_level(&program.order(), variables);
        let limits: Vec<Range<u128>> = variables.iter().map(|&v| limits[v].clone()).collect();
        let bits = if may_repeat { volume(&limits) } else { 0 };
        let missing = matches!(view, View::Missing(_)).then(|| unit[variables[0]].clone());
        let _claim = memory::claim(bits as u64 / 8);
        let (seen, count) = (vec![0; bits.div_ceil(64)], Integer::new());
        Some(Shown {
            variables,
            level,
            limits,
            seen,
            missing,
            output: program.lists.then_some(output),
            stop: output,
            count,
        })
    }

    fn index(&self, positions: &[u128]) -> usize {
        let digits = self.variables.iter().zip(&self.limits);
        digits.fold(0, |index, (&v, range)| {
            index * (range.end - range.start) + (positions[v] - range.start)
        }) as usize
    }

    /// Whether a solution with these values was found before.
    #[inline]
    pub(super) fn has(&self, positions: &[u128]) -> bool {
        !self.seen.is_empty()
            && self.seen[self.index(positions) / 64] >> (self.index(positions) % 64) & 1 == 1
    }

    /// Takes the values of a solution, which are new.
    pub(super) fn take(&mut self, positions: &[u128]) {
        if !self.seen.is_empty() {
            let index = self.index(positions);
            self.seen[index / 64] |= 1 << (index % 64);
        }
        if self.missing.is_none() {
            self.count += 1;
            let shown = || self.variables.iter().map(|&v| positions[v]).collect::<Vec<_>>();
            self.output.inspect(|output| output.zero(&shown()));
        } else if self.seen.is_empty() {
            self.miss_until(positions[self.variables[0]]);
        }
    }

    /// All from the last value that was found up to this one are missing.
    fn miss_until(&mut self, found: u128) {
        let rest = self.missing.as_mut().expect("the missing values are wanted");
        let gap = std::mem::replace(&mut rest.start, found + 1)..found;
        self.count += gap.end - gap.start;
        self.output.inspect(|output| output.zeros(std::slice::from_ref(&gap)));
    }

    /// How many values the unit has for the answer.
    pub(super) fn finish(mut self) -> Integer {
        // A search that was stopped has not shown any value to be missing.
        let Some(end) = self.missing.as_ref().map(|rest| rest.end).filter(|_| !self.stop.stopped())
        else {
            return self.count;
        };
        let (seen, start) = (std::mem::take(&mut self.seen), self.limits[0].start);
        let found = (0..64 * seen.len()).filter(|index| seen[index / 64] >> (index % 64) & 1 == 1);
        found
            .map(|index| start + index as u128)
            .chain([end])
            .for_each(|found| self.miss_until(found));
        self.count
    }
}
