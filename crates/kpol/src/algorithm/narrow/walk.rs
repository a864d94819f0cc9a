//! The search of one box, depth first. With a [`Sampler`], the same code makes one random descent.

mod batches;
mod candidates;
mod descent;
mod halving;

use super::batch::Kernel;
use super::program::{FEW, Program, Step};
use super::sample::Sampler;
use super::screen::Screen;
use super::shown::{self, Shown};
use crate::algorithm::model::domain::{Domain, Fraction};
use crate::algorithm::model::form::Form;
use crate::algorithm::model::solve::Solver;
use crate::algorithm::model::tree::{Tree, enclose_monomial, narrow};
use crate::algorithm::model::whole::Whole;
use crate::algorithm::search::Output;
use crate::problem::is_primitive;
use crate::{Integer, Number, Set};
use batches::Batches;
use candidates::Candidates;
use kpol_algebra::limits::Limit;
use kpol_support::float::Interval;
use std::ops::Range;

/// Rounds of narrowing at a node. Most of the gain is in the first two.
const ROUNDS: usize = 6;
/// A range that is still longer than this may owe it to rounding, and gets an exact test.
const WIDE: u128 = 1 << 16;

pub(super) struct Walk<'a> {
    program: &'a Program<'a>,
    trees: Vec<Vec<&'a Tree>>,
    output: &'a dyn Output,
    /// By variable: the positions to search, and the one that it is fixed at.
    limits: Vec<Range<u128>>,
    positions: Vec<u128>,
    slots: Vec<Fraction>,
    /// A stack of boxes, each with an interval for every slot and each inside the one before.
    boxes: Vec<Interval>,
    levels: Vec<Option<Box<Level>>>,
    intervals: Vec<Interval>,
    arguments: Vec<Fraction>,
    numbers: Vec<Number>,
    shown: Option<Shown<'a>>,
    batches: Batches<'a>,
    /// By level, if there is a kernel; and how many values they have refuted.
    screens: &'a [Option<Screen>],
    screened: u64,
    /// By level: a range of more values than this is halved.
    leaves: Vec<u128>,
    /// Whether the levels in hand are to be left: for a stop, or since one solution is enough.
    is_done: bool,
    has_witness: bool,
    count: Integer,
    singles: u64,
    work: u64,
    /// Rough nanoseconds, which only a sampler reads.
    effort: u64,
    pub(super) sampler: Option<Sampler>,
}

/// The buffers of one level.
#[derive(Default)]
struct Level {
    runs: Vec<Range<u128>>,
    coefficients: Vec<Whole>,
    solver: Solver,
    candidates: Candidates,
    passed: Vec<u128>,
}

/// What the search of a box has found.
pub(super) struct Searched {
    pub(super) count: Integer,
    pub(super) work: u64,
    /// How many candidates were tested in a batch, or refuted by a screen.
    #[cfg_attr(not(test), expect(dead_code, reason = "it shows tests that the kernel ran"))]
    pub(super) by_kernel: u64,
}

/// With no kernel, each tuple is taken alone and in numbers of any size.
pub(super) fn search<'a>(
    program: &'a Program<'a>,
    kernel: Option<&'a Kernel>,
    unit: &[Range<u128>],
    output: &'a dyn Output,
) -> Searched {
    let mut walk = Walk::new(program, unit, output);
    if let Some(kernel) = kernel {
        let can_remember = shown::can_remember(program, &walk.limits);
        walk.batches = Batches::new(
            program,
            kernel,
            &walk.limits,
            program.shown_levels.last().copied(),
            can_remember,
        );
        walk.screens = &kernel.screens;
    }
    walk.shown = Shown::new(program, unit, &walk.limits, walk.batches.mixes_shown, output);
    walk.run();
    walk.empty_batches(0);
    let count = walk.shown.map_or(walk.count + walk.singles, Shown::finish);
    Searched { count, work: walk.work, by_kernel: walk.batches.tested + walk.screened }
}

impl<'a> Walk<'a> {
    pub(super) fn new(
        program: &'a Program<'a>,
        unit: &[Range<u128>],
        output: &'a dyn Output,
    ) -> Walk<'a> {
        let model = program.model;
        let limits = model.common(unit);
        let mut boxes = model.bounds.clone();
        for ((bounds, domain), range) in boxes.iter_mut().zip(&model.domains).zip(&limits) {
            *bounds = domain.enclose(range);
        }
        Walk {
            program,
            trees: program.trees_by_level(),
            output,
            positions: vec![0; limits.len()],
            slots: vec![[Whole::default(), Whole::ONE]; model.slots()],
            levels: limits.iter().map(|_| Some(Box::default())).collect(),
            limits,
            boxes,
            intervals: Vec::new(),
            arguments: Vec::new(),
            numbers: Vec::new(),
            shown: None,
            batches: Batches::default(),
            screens: &[],
            screened: 0,
            leaves: program.steps.iter().map(|step| step.leaf).collect(),
            is_done: false,
            has_witness: false,
            count: Integer::new(),
            singles: 0,
            work: 0,
            effort: 0,
            sampler: None,
        }
    }

    pub(super) fn run(&mut self) {
        self.sampler.iter_mut().for_each(Sampler::begin);
        if !self.limits.iter().any(Range::is_empty) {
            self.descend(0);
        }
        self.cost();
    }

    fn step(&self, level: usize) -> (&'a Step, &'a Domain<'a>) {
        let step = &self.program.steps[level];
        (step, &self.program.model.domains[step.variable])
    }

    /// Searches from a level on, with the variables before it fixed.
    fn descend(&mut self, level: usize) {
        if let Some(sampler) = &mut self.sampler {
            sampler.weights[level] = sampler.chance.weight();
            sampler.totals.entries[level] += sampler.weights[level];
        }
        if level == self.program.free_from {
            return self.take();
        }
        self.descend_within(level, self.limits[self.step(level).0.variable].clone());
    }

    /// The same, with the variable of the level in a range.
    fn descend_within(&mut self, level: usize, range: Range<u128>) {
        let (step, domain) = self.step(level);
        // The buffers are in use if a batch gives back one of the candidates that this level gathered.
        let mut state = self.levels[level].take().unwrap_or_default();
        let Level { runs, coefficients, solver, .. } = &mut *state;
        runs.clear();
        runs.push(range);
        self.effort += 15;
        for cut in &step.cuts {
            coefficients.clear();
            coefficients.extend(cut.coefficients.iter().map(|form| form.value(&self.slots)));
            self.effort += cut.coefficients.iter().map(|form| form.effort).sum::<u64>();
            self.effort += solver.cut(domain, coefficients, cut.allowed, runs);
            self.work += 1;
            if runs.is_empty() {
                break;
            }
        }
        if !state.runs.is_empty() && !step.filters.is_empty() {
            self.effort += state.candidates.evaluate(step, &self.slots);
        }
        for at in 0..state.runs.len() {
            let run = state.runs[at].clone();
            if !self.is_done {
                self.search_run(level, &mut state, run);
            }
        }
        self.levels[level] = Some(state);
    }

    fn search_run(&mut self, level: usize, state: &mut Level, run: Range<u128>) {
        let (step, _) = self.step(level);
        let length = run.end - run.start;
        if length == 1 && !step.explodes {
            return self.counted_below(level, |walk| {
                if walk.passes_alone(level, &state.candidates, run.start)
                    && walk.fix(level, run.start)
                {
                    walk.go_on(level);
                }
            });
        }
        let mut left = 0;
        self.within_narrowed(level, run, step.explodes || length > FEW, |walk, range| {
            left = range.end - range.start;
            if range.end - range.start > WIDE && walk.is_refuted_exactly(step) {
                return;
            }
            walk.choose_candidates(level, &mut state.candidates, &range);
            walk.counted_below(level, |walk| walk.halve(level, state, range));
        });
        if length <= 4 * self.leaves[level] {
            self.adapt_leaf(level, left <= length / 2);
        }
    }

    /// Calls `search` on what narrowing leaves of a range, with its box on top of the stack.
    fn within_narrowed(
        &mut self,
        level: usize,
        range: Range<u128>,
        is_worth_it: bool,
        search: impl FnOnce(&mut Self, Range<u128>),
    ) {
        let (Program { model, steps, .. }, (step, domain)) = (self.program, self.step(level));
        if !step.narrows || !is_worth_it {
            return search(self, range);
        }
        let top = self.boxes.len();
        self.boxes.extend_from_within(top - model.slots()..);
        let bounds = &mut self.boxes[top..];
        let columns =
            steps[..level].iter().flat_map(|step| &step.columns).map(|column| steps.len() + column);
        for slot in steps[..level].iter().map(|step| step.variable).chain(columns) {
            bounds[slot] = match model.domains.get(slot).filter(|domain| domain.is_real()) {
                Some(real) => real.enclose(&(self.positions[slot]..self.positions[slot] + 1)),
                None => self.slots[slot][0].enclose(&self.slots[slot][1]),
            };
        }
        (self.work, self.effort) = (self.work + 1, self.effort + 100);
        if let Some(own) = domain.enclose(&range).meet(bounds[step.variable]) {
            bounds[step.variable] = own;
            let narrowed =
                narrow(&self.trees[level], bounds, &model.is_whole, ROUNDS, &mut self.intervals);
            self.effort += narrowed.effort;
            let range = match bounds[step.variable] {
                _ if !narrowed.is_possible => 0..0,
                same if same == domain.enclose(&range) => range,
                less => domain.within(less, range),
            };
            if !range.is_empty() {
                search(self, range);
            }
        }
        self.boxes.truncate(top);
    }

    /// Whether an equation cannot hold on the box, by its exact coefficients. Doubles cannot tell
    /// 1 - 1/2 - 1/3 - 1/6 from a tiny rest, which huge values of the later variables could fill.
    fn is_refuted_exactly(&mut self, step: &Step) -> bool {
        let bounds = &self.boxes[self.boxes.len() - self.slots.len()..];
        step.residuals.iter().any(|terms| {
            self.effort += terms.iter().map(|(_, form)| 20 + form.effort).sum::<u64>();
            let term = |(monomial, form): &(Vec<u32>, Form)| {
                form.value(&self.slots)
                    .enclose(&Whole::ONE)
                    .times(enclose_monomial(monomial, bounds))
            };
            terms.iter().map(term).reduce(Interval::plus).is_some_and(|sum| !sum.holds(0.0))
        })
    }

    /// Gives the variable of a level a value, and says whether that passes the checks there.
    fn fix(&mut self, level: usize, position: u128) -> bool {
        let (Program { model, steps, .. }, (step, domain)) = (self.program, self.step(level));
        (self.work, self.effort) = (self.work + 1, self.effort + 20);
        (self.positions[step.variable], self.slots[step.variable]) =
            (position, domain.at(position));
        if model.problem.statement.distinct {
            self.effort += 2 * level as u64;
            match self.repeats_a_value(level) {
                Ok(false) => {}
                Ok(true) => return false,
                Err(limit) => return self.fail(limit.into()),
            }
        }
        for &index in &step.columns {
            let column = &model.columns[index];
            self.effort += column.effort();
            match column.value(&self.slots, &mut self.arguments) {
                Ok(Some(value)) => self.slots[steps.len() + index] = value,
                Ok(None) => return false,
                Err(error) => return self.fail(error),
            }
        }
        let passes_checks = step.checks.iter().all(|check| {
            self.effort += check.effort();
            check.passes(&self.slots)
        });
        passes_checks && self.passes_reals(&step.reals)
    }

    /// Whether the variable of a level has the value of an earlier one.
    fn repeats_a_value(&self, level: usize) -> Result<bool, Limit> {
        let (Program { model, steps, .. }, (step, domain)) = (self.program, self.step(level));
        let [above, below] = &self.slots[step.variable];
        let value = |v: usize| model.problem.sets[v].at(self.positions[v]);
        for v in steps[..level].iter().map(|earlier| earlier.variable) {
            let is_same = match &self.slots[v] {
                _ if domain.is_real() || model.domains[v].is_real() => {
                    value(v).try_cmp(&value(step.variable))?.is_eq()
                }
                [p, q] if q == below => p == above,
                [p, q] => p * below == above * q,
            };
            if is_same {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether some of the model's real relations hold. One that fails makes an error of another no matter.
    fn passes_reals(&mut self, indices: &[usize]) -> bool {
        let (model, mut failure) = (self.program.model, None);
        for real in indices.iter().map(|&index| &model.reals[index]) {
            self.effort += real.effort;
            match real.passes(&model.problem.sets, &self.positions, &mut self.numbers) {
                Ok(true) => {}
                Ok(false) => return false,
                Err(error) => failure = Some(error),
            }
        }
        failure.is_none_or(|error| self.fail(error))
    }

    /// Ends the search, and says that the value in hand does not pass.
    fn fail(&mut self, error: kpol_algebra::Error) -> bool {
        self.output.fail(error.into());
        self.is_done = true;
        false
    }

    /// Searches below a variable that was just fixed.
    #[inline]
    fn go_on(&mut self, level: usize) {
        if self.shown.as_ref().is_some_and(|shown| shown.level == level) {
            self.find_witness(|walk| walk.descend(level + 1));
        } else {
            self.descend(level + 1);
        }
    }

    /// With the shown variables fixed, takes them if `search` finds a solution and none was found before.
    #[inline]
    fn find_witness(&mut self, search: impl FnOnce(&mut Self)) {
        if self.shown.as_ref().is_some_and(|shown| shown.has(&self.positions)) {
            return;
        }
        search(self);
        if let (true, Some(shown)) = (std::mem::take(&mut self.has_witness), &mut self.shown) {
            shown.take(&self.positions);
            self.is_done = false;
        }
    }

    /// Takes a tuple that has passed every level.
    fn take(&mut self) {
        let Program { model, steps, lists, .. } = self.program;
        if model.problem.statement.primitive {
            self.effort += 30 * steps.len() as u64;
            let by_slots = || {
                self.slots[..steps.len()]
                    .iter()
                    .try_fold(Whole::default(), |gcd, [p, q]| Some(gcd.gcd(&p.over(q)?)))
                    == Some(Whole::ONE)
            };
            let by_values = || {
                is_primitive(&Vec::from_iter(
                    model.problem.sets.iter().zip(&self.positions).map(|(set, &at)| set.at(at)),
                ))
            };
            if !if model.problem.sets.iter().all(Set::is_rational) {
                by_slots()
            } else {
                by_values()
            } {
                return;
            }
        }
        if self.shown.is_some() {
            (self.has_witness, self.is_done) = (true, true);
        } else if *lists && self.sampler.is_none() {
            self.output.zero(&self.positions);
        }
        self.add(1);
    }

    /// Counts solutions, each with every value of the variables that nothing is asked of.
    fn add(&mut self, count: u128) {
        let free = self.program.steps[self.program.free_from..]
            .iter()
            .map(|step| &self.limits[step.variable]);
        let lengths = free.map(|range| range.end - range.start);
        if let Some(sampler) = &mut self.sampler {
            sampler.totals.solutions += lengths
                .fold(sampler.chance.weight() * count as f64, |product, length| {
                    product * length as f64
                });
        } else if count == 1 && lengths.len() == 0 {
            self.singles += 1;
        } else if lengths.len() == 0 {
            self.count += count;
        } else {
            self.count += lengths.fold(Integer::from(count), |product, length| product * length);
        }
    }
}
