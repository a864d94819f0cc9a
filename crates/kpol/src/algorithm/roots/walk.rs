//! The walk over a box. Variables are fixed one after another, each at its level. A factor is solved
//! as soon as only one of its variables is free, which also skips the values that a condition or a
//! divisor leaves out.

use super::axis::Axis;
use super::sieve::{Sieve, Sifter, Wishes};
use super::staged::{Staged, Stages};
use crate::algorithm::runs::{Locator, Run};
use crate::algorithm::search::{Output, Tally};
use crate::algorithm::task::Task;
use crate::problem::boxes::volume;
use crate::{Number, Sign};
use kpol_algebra::internal::Goal;
use kpol_algebra::limits::Limit;
use std::ops::Range;

/// About how many values a row looks at.
const SIGNS_IN_ROW: f64 = 32.0;

pub(crate) struct Roots<'a> {
    task: &'a Task,
    /// The variable of each level.
    order: Vec<usize>,
    axes: Vec<Axis<'a>>,
    /// By level, and within a level those that can vanish first.
    factors: Vec<Staged>,
    sieve: Option<Sieve>,
    /// Whether every factor cuts the runs of the last variable, even one that changes no outcome.
    cuts_all: bool,
}

impl Roots<'_> {
    /// Solves for variable `last` of a task that has at least one.
    pub(crate) fn new(task: &Task, last: usize, wishes: Wishes) -> Roots<'_> {
        Roots::for_rows(task, last, wishes, f64::INFINITY)
    }

    /// The same, for walks over so many tuples of the other variables in all.
    fn for_rows(task: &Task, last: usize, wishes: Wishes, rows: f64) -> Roots<'_> {
        let order: Vec<usize> = (0..task.sets.len()).filter(|&v| v != last).chain([last]).collect();
        let mut factors: Vec<Staged> =
            task.predicate.factors.iter().map(|factor| Staged::new(factor, &order)).collect();
        factors.sort_by_key(|factor| (factor.level, !factor.outcomes.vanishes()));
        let degree = task.predicate.factors.iter().map(|f| f.polynomial.degree()).fold(1, u32::max);
        let axes: Vec<Axis<'_>> =
            order.iter().map(|&v| Axis::new(&task.sets[v], degree, SIGNS_IN_ROW * rows)).collect();
        // The sieve passes over tuples, so it serves only when the zeros of one factor are all that counts.
        let sieve = match &factors.iter().filter(|f| f.outcomes.vanishes()).collect::<Vec<_>>()[..]
        {
            [only] if task.goal != Goal::CountSigns && task.predicate.unit != Some(Sign::Zero) => {
                Sieve::new(
                    &only.polynomial,
                    &Vec::from_iter(axes.iter().map(|axis| axis.set)),
                    wishes,
                )
            }
            _ => None,
        };
        Roots { task, axes, sieve, cuts_all: false, factors, order }
    }

    /// Gives the tuples of a box that pass the conditions of `task` to `output`, as boxes that are
    /// runs of its last variable. No factor or derivative of one changes sign along a run.
    pub(crate) fn for_each_run(task: &Task, ranges: Vec<Range<u128>>, output: &dyn Output) -> u64 {
        let last = ranges.len() - 1;
        let rows = ranges[..last].iter().map(|range| (range.end - range.start) as f64).product();
        Roots { cuts_all: true, ..Roots::for_rows(task, last, Wishes::default(), rows) }
            .walk(ranges, output)
            .work
    }

    pub(super) fn warm_up(&self) {
        self.sieve.iter().for_each(Sieve::warm_up);
    }

    /// Searches the whole product.
    pub(crate) fn walk_all(&self, output: &dyn Output) -> Tally {
        self.walk(self.axes.iter().map(|axis| 0..axis.set.len()).collect(), output)
    }

    /// Searches a box, which has a range for each level.
    pub(super) fn walk(&self, ranges: Vec<Range<u128>>, output: &dyn Output) -> Tally {
        let mut walk = Walk {
            roots: self,
            output,
            positions: vec![0; ranges.len()],
            point: vec![Number::default(); ranges.len()],
            runs: vec![Vec::new(); ranges.len()],
            ranges,
            stages: self.factors.iter().map(Staged::stages).collect(),
            locators: self.factors.iter().map(|_| Locator::default()).collect(),
            spare: Vec::new(),
            sifter: Sifter::default(),
            tally: Tally::default(),
        };
        if let Some(sign) = self.task.predicate.unit {
            walk.descend(0, 0, sign);
        }
        walk.tally.work += walk.locators.iter().map(|locator| locator.evaluations).sum::<u64>();
        walk.tally.work += walk.sifter.work;
        walk.tally
    }
}

/// One box in progress. Stages and locators are by factor, and the rest by level.
struct Walk<'a> {
    roots: &'a Roots<'a>,
    output: &'a dyn Output,
    ranges: Vec<Range<u128>>,
    positions: Vec<u128>,
    point: Vec<Number>,
    stages: Vec<Stages>,
    locators: Vec<Locator>,
    runs: Vec<Vec<Run>>,
    spare: Vec<Run>,
    sifter: Sifter<'a>,
    tally: Tally,
}

impl Walk<'_> {
    /// Takes the variable of `level`, with the factors before `next` already multiplied into `sign`.
    fn descend(&mut self, level: usize, mut next: usize, sign: Sign) {
        let (Roots { factors, axes, sieve, cuts_all, .. }, output) = (self.roots, self.output);
        let mut runs = std::mem::take(&mut self.runs[level]);
        runs.clear();
        runs.push(Run { start: self.ranges[level].start, end: self.ranges[level].end, sign });
        while factors.get(next).is_some_and(|factor| factor.level == level) && !runs.is_empty() {
            if let Err(limit) = self.refine(&mut runs, next) {
                return output.fail(limit.into());
            }
            next += 1;
        }
        for run in &runs {
            // No later factor can change a zero, unless it leaves the tuple out.
            let settled = factors[next..]
                .iter()
                .all(|later| run.sign == Sign::Zero && !later.outcomes.excludes());
            if settled && (!cuts_all || level + 1 == axes.len()) {
                self.take(level, run);
            } else if let Some(sieve) = sieve.as_ref().filter(|sieve| sieve.level() == level) {
                let (mut sifter, row) =
                    (std::mem::take(&mut self.sifter), self.positions[..level].to_vec());
                sieve.sift(&row, run.start..run.end, &mut sifter, |left| {
                    for &position in left.iter().take_while(|_| !output.stopped()) {
                        self.fix(level, position, next, run.sign);
                    }
                    !output.stopped()
                });
                self.sifter = sifter;
            } else {
                for position in (run.start..run.end).take_while(|_| !output.stopped()) {
                    self.fix(level, position, next, run.sign);
                }
            }
        }
        self.runs[level] = runs;
    }

    /// Cuts runs where one factor changes sign, and drops those that can no longer count.
    #[inline]
    fn refine(&mut self, runs: &mut Vec<Run>, index: usize) -> Result<(), Limit> {
        let Roots { factors, axes, task, .. } = self.roots;
        let factor = &factors[index];
        let only_zeros = task.goal != Goal::CountSigns
            && !factors[index + 1..].iter().any(|later| later.outcomes.vanishes());
        self.spare.clear();
        for run in runs.iter() {
            let slice = self.stages[index].slice(factor, &axes[factor.level], &self.point);
            for part in self.locators[index].runs(&slice, run.start..run.end)? {
                if let Some(sign) = factor.outcomes.of(part.sign).map(|outcome| outcome * run.sign)
                    && (sign == Sign::Zero || !only_zeros)
                {
                    self.spare.push(Run { sign, ..*part });
                }
            }
            self.tally.work += slice.confirmations.get();
        }
        std::mem::swap(runs, &mut self.spare);
        Ok(())
    }

    /// Gives the variable of `level` one value, and goes on to the next.
    fn fix(&mut self, level: usize, position: u128, next: usize, sign: Sign) {
        let Roots { factors, axes, .. } = self.roots;
        (self.positions[level], self.point[level]) = (position, axes[level].set.at(position));
        let value = axes[level].approximate(position);
        for (stages, factor) in self.stages[next..].iter_mut().zip(&factors[next..]) {
            stages.fix(factor, level, value);
        }
        self.tally.work += 1;
        self.descend(level + 1, next, sign);
    }

    /// Counts a run of one level, with every value of the later ones.
    fn take(&mut self, level: usize, run: &Run) {
        if level + 1 == self.ranges.len() {
            self.tally.counts[run.sign] += run.end - run.start;
        } else {
            self.tally.counts[run.sign] +=
                volume(&self.ranges[level + 1..]) * (run.end - run.start);
        }
        if run.sign == Sign::Zero && self.roots.task.goal == Goal::ListZeros {
            let mut ranges = self.ranges.clone();
            for (at, &v) in self.roots.order.iter().enumerate() {
                ranges[v] = match at.cmp(&level) {
                    std::cmp::Ordering::Less => self.positions[at]..self.positions[at] + 1,
                    std::cmp::Ordering::Equal => run.start..run.end,
                    std::cmp::Ordering::Greater => self.ranges[at].clone(),
                };
            }
            self.output.zeros(&ranges);
        }
    }
}
