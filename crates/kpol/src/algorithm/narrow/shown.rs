//! From solutions to the distinct values of some variables, or to those that are missing.

use super::program::Program;
use super::seen::Seen;
use crate::Integer;
use crate::algorithm::search::Output;
use crate::problem::view::View;
use std::ops::Range;

pub(super) struct Shown<'a> {
    variables: &'a [usize],
    /// The level of the last of them. Below it, one solution is enough.
    pub(super) level: usize,
    /// `None` if they come first in the order, and so come once.
    seen: Option<Seen>,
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

/// The bytes for remembering the shown values of some ranges of all variables, with so many solutions in them.
pub(super) fn bytes(program: &Program<'_>, ranges: &[Range<u128>], solutions: f64) -> f64 {
    match program.model.problem.view.variables() {
        Some(shown) if last_level(&program.order(), shown).1 => {
            Seen::bytes(&Vec::from_iter(shown.iter().map(|&v| ranges[v].clone())), solutions)
        }
        _ => 0.0,
    }
}

/// Whether the shown values within some limits are remembered anyway, or a small table can do that.
pub(super) fn can_remember(program: &Program<'_>, limits: &[Range<u128>]) -> bool {
    const SMALL_TABLE: f64 = (1 << 20) as f64;
    let Some(shown) = program.model.problem.view.variables() else { return false };
    let ranges = Vec::from_iter(shown.iter().map(|&v| limits[v].clone()));
    last_level(&program.order(), shown).1 || Seen::bytes(&ranges, f64::INFINITY) <= SMALL_TABLE
}

impl<'a> Shown<'a> {
    /// `None` if whole tuples are wanted. With `in_any_order`, even values that come once are remembered.
    pub(super) fn new(
        program: &Program<'a>,
        unit: &[Range<u128>],
        limits: &[Range<u128>],
        in_any_order: bool,
        output: &'a dyn Output,
    ) -> Option<Shown<'a>> {
        let view = &program.model.problem.view;
        let variables = view.variables()?;
        let (level, may_repeat) = last_level(&program.order(), variables);
        let limits = variables.iter().map(|&v| limits[v].clone()).collect();
        Some(Shown {
            variables,
            level,
            seen: (may_repeat || in_any_order).then(|| Seen::new(limits)),
            missing: matches!(view, View::Missing(_)).then(|| unit[variables[0]].clone()),
            output: program.lists.then_some(output),
            stop: output,
            count: Integer::new(),
        })
    }

    /// Whether a solution with these values was found before.
    #[inline]
    pub(super) fn has(&self, positions: &[u128]) -> bool {
        self.seen
            .as_ref()
            .is_some_and(|seen| seen.has(self.variables.iter().map(|&v| positions[v])))
    }

    /// If each value has a bit: the position of the first, and the words.
    pub(super) fn bits(&self) -> Option<(u128, &[u64])> {
        match self.seen.as_ref()? {
            Seen::Bits { ranges, words } => Some((ranges[0].start, words)),
            Seen::Members(_) => None,
        }
    }

    /// Takes the values of a solution, which are new.
    pub(super) fn take(&mut self, positions: &[u128]) {
        let shown = || self.variables.iter().map(|&v| positions[v]);
        self.seen.iter_mut().for_each(|seen| seen.insert(shown()));
        if self.missing.is_none() {
            self.count += 1;
            self.output.inspect(|output| output.zero(&Vec::from_iter(shown())));
        } else if self.seen.is_none() {
            self.miss_until(positions[self.variables[0]]);
        }
    }

    /// Takes the positions of a range that are `stride` apart, new or not, where one variable is shown and remembered.
    pub(super) fn take_all(&mut self, positions: Range<u128>, stride: u128) {
        let seen = self.seen.as_mut().expect("the values are remembered");
        let (mut new, output) = (0_u64, self.output.filter(|_| self.missing.is_none()));
        match output {
            None => seen.insert_all(positions, stride, |is_new, _| new += u64::from(is_new)),
            Some(output) => seen.insert_all(positions, stride, |is_new, position| {
                if is_new {
                    new += 1;
                    output.zero(&[position]);
                }
            }),
        }
        if self.missing.is_none() {
            self.count += new;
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
        if let Some(seen) = self.seen.take() {
            seen.for_each_single(|found| self.miss_until(found));
        }
        self.miss_until(end);
        self.count
    }
}
