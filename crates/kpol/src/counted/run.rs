//! A counted run in progress: its hidden inputs, and what every algorithm does with them.

use super::{Sink, Spec, log, transcript};
use crate::problem::boxes::for_each_tuple;
use crate::run::answer::{Record, Tally};
use crate::{Error, Number, Question, Sign, memory};
use kpol_algebra::internal::{Factor, Outcomes};
use kpol_decision::{Oracle, Phase, Value};
use kpol_support::Rng;
use kpol_support::sorting::merge_sort;
use std::cmp::Ordering;
use std::ops::Range;

/// A member of a set, or of a product of sets, by its coordinates.
pub(super) type Point = Vec<Value>;

pub(super) struct Run<'a> {
    pub(super) spec: &'a Spec,
    pub(super) oracle: &'a Oracle,
    pub(super) sink: &'a Sink<'a>,
    pub(super) sets: Vec<Vec<Point>>,
    /// Where each member stands in the caller's set. Only the output uses it.
    positions: Vec<Vec<usize>>,
    conditions: Phase<'a>,
    tally: Tally,
}

impl Spec {
    /// Runs on the numbers `coordinate(variable, position)`, with a transcript if `records`.
    pub(crate) fn run(
        &self,
        records: bool,
        coordinate: impl Fn(usize, usize) -> Number,
        sink: &Sink<'_>,
    ) -> Result<(Tally, Record), Error> {
        let oracle = if records { Oracle::recording() } else { Oracle::new() }.within_limits();
        self.run_with(&oracle, |name, v, at| oracle.input(name, coordinate(v, at)), sink)
    }

    /// Runs on the values `input(name, variable, position)`.
    pub(super) fn run_with(
        &self,
        oracle: &Oracle,
        input: impl Fn(&str, usize, usize) -> Value,
        sink: &Sink<'_>,
    ) -> Result<(Tally, Record), Error> {
        let method =
            self.method().map_err(|reason| Error::Refused { algorithm: self.algorithm, reason })?;
        let names = self.statement.equation.variables();
        // A name counts the shuffled order, since the position would give the rank away.
        let member = |set: usize, (index, &at): (usize, &usize)| {
            let hidden = |v: usize| {
                let name = format!("{}_{}", names[v], index + 1);
                log::input(&name, at);
                input(&name, v, at)
            };
            self.variables(set).map(hidden).collect()
        };
        let positions: Vec<Vec<usize>> =
            (0..).zip(&self.sizes).map(|(set, &size)| shuffled(size, self.seed, set)).collect();
        let members = |set: usize| match set.checked_sub(self.input_sizes().len()) {
            Some(constant) => vec![vec![Value::constant(self.constants[constant].clone())]],
            None => {
                memory::collect(positions[set].iter().enumerate().map(|place| member(set, place)))
            }
        };
        let mut run = Run {
            spec: self,
            oracle,
            sink,
            sets: (0..positions.len()).map(members).collect(),
            positions,
            conditions: oracle.phase("conditions"),

            tally: Tally::default(),
        };
        match self.statement.factored().unit {
            // A product of no sets has one tuple.
            Some(sign) if self.sizes.is_empty() => run.take(sign, &[]),
            Some(_) if !self.sizes.contains(&0) => method.run(&mut run),
            _ => {}
        }
        let counts = oracle.counts().map_err(|error| match error {
            kpol_decision::Error::Limit(limit) => limit.into(),
            other => Error::Transcript(other),
        })?;
        log::finished(self, &counts);
        let transcript = oracle.transcript().map(|answers| transcript::describe(self, answers));
        Ok((Tally { work: counts.total, ..run.tally }, Record { counts, transcript }))
    }
}

/// A permutation that is the same on every machine, by Fisher and Yates' method.
fn shuffled(size: usize, seed: u64, set: u64) -> Vec<usize> {
    let mut rng = Rng::with_seed(seed.wrapping_add(set));
    let mut positions = memory::collect(0..size);
    (1..size).for_each(|last| positions.swap(last, rng.index(last + 1)));
    positions
}

impl Run<'_> {
    /// Whether to give up. No zero is handed on after that, so a step may end with a wrong result.
    pub(super) fn stopped(&self) -> bool {
        self.oracle.has_failed() || self.sink.stopped()
    }

    /// One test, for a sort; once stopped it asks nothing, so that the sort ends soon.
    pub(super) fn compare(&self, phase: &Phase<'_>, a: &Value, b: &Value) -> Ordering {
        if self.stopped() { Ordering::Equal } else { phase.compare(a, b) }
    }

    /// Puts each set of numbers in increasing order.
    pub(super) fn sort(&mut self) {
        let phase = self.oracle.phase("sort");
        for set in 0..self.sets.len() {
            // The members are moved out, merged in a copy, and moved back.
            drop(memory::claim_each(3 * self.sets[set].len(), size_of::<(Point, usize)>()));
            let mut members: Vec<_> =
                self.sets[set].drain(..).zip(self.positions[set].drain(..)).collect();
            merge_sort(&mut members, |(a, _), (b, _)| self.compare(&phase, &a[0], &b[0]));
            (self.sets[set], self.positions[set]) = members.into_iter().unzip();
        }
    }

    /// Whether tuples of this sign are wanted one by one, and not only counted.
    pub(super) fn lists(&self, sign: Sign) -> bool {
        sign == Sign::Zero && matches!(self.spec.question, Question::List | Question::First)
    }

    /// Whether they matter at all.
    pub(super) fn wants(&self, sign: Sign) -> bool {
        sign == Sign::Zero || self.spec.question == Question::Signs
    }

    /// Tuples of a sign that is not [listed](Run::lists).
    pub(super) fn count(&mut self, sign: Sign, tuples: usize) {
        self.tally.counts[sign] += tuples;
    }

    /// One tuple, as a member of each set.
    pub(super) fn take(&mut self, sign: Sign, tuple: &[usize]) {
        self.count(sign, 1);
        if self.lists(sign) && !self.stopped() {
            let inputs = &self.positions[..self.spec.input_sizes().len()];
            self.sink.zero(tuple.iter().zip(inputs).map(|(&member, at)| at[member]));
        }
    }

    /// [`Run::take`] with the outcomes of `others` multiplied in, each asked on its own.
    pub(super) fn take_if(&mut self, others: &[Factor], sign: Sign, tuple: &[usize]) {
        let value = |factor: &Factor| Value::at(&factor.polynomial, |v| &self.sets[v][tuple[v]][0]);
        let signs = others.iter().map(|f| (f.outcomes, self.conditions.sign(&value(f))));
        if let Some(sign) = Outcomes::product(sign, signs) {
            self.take(sign, tuple);
        }
    }

    /// Hands the pairs of one member with some of the other set to a sink that wants all signs.
    pub(super) fn show_block(
        &self,
        sign: Sign,
        one: (usize, usize),
        (set, others): (usize, &[u32]),
    ) {
        if self.sink.shows_blocks() && !self.stopped() {
            let own = [self.positions[one.0][one.1] as u32];
            let others: Vec<u32> =
                others.iter().map(|&at| self.positions[set][at as usize] as u32).collect();
            self.sink.block(sign, if set == 1 { [&own, &others] } else { [&others, &own] });
        }
    }

    /// The members of a set of numbers.
    pub(super) fn numbers(&self, set: usize) -> Vec<Value> {
        memory::collect(self.sets[set].iter().map(|member| member[0].clone()))
    }

    /// The points of the product of some sets, the last changing fastest.
    pub(super) fn points(&self, sets: &[usize]) -> Vec<Point> {
        product(sets.iter().map(|&set| &self.sets[set]))
    }

    /// Writes the members of one of [`Run::points`] into a tuple.
    pub(super) fn place(&self, sets: &[usize], mut point: usize, tuple: &mut [usize]) {
        for &set in sets.iter().rev() {
            (tuple[set], point) = (point % self.sets[set].len(), point / self.sets[set].len());
        }
    }
}

/// Each choice of one member of every list, joined, the last list changing fastest.
pub(super) fn product<'a>(lists: impl Iterator<Item = &'a Vec<Point>>) -> Vec<Point> {
    lists.fold(vec![Point::new()], |points, list| {
        let pairs = points.iter().flat_map(|point| list.iter().map(move |more| (point, more)));
        memory::collect(pairs.map(|(point, more)| [&point[..], more].concat()))
    })
}

/// Calls `visit` on each choice from every range, the last changing fastest, while it returns `true`.
pub(super) fn for_each_choice(
    ranges: impl Iterator<Item = Range<usize>>,
    mut visit: impl FnMut(Vec<usize>) -> bool,
) {
    let ranges: Vec<_> = ranges.map(|range| range.start as u128..range.end as u128).collect();
    for_each_tuple(&ranges, |tuple, _| visit(tuple.iter().map(|&at| at as usize).collect()));
}
