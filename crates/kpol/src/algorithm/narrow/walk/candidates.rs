//! Which values of a range are worth trying: a list from a table, divisors or a sieve, or some classes.

use super::Walk;
use crate::algorithm::model::domain::Fraction;
use crate::algorithm::model::whole::Whole;
use crate::algorithm::narrow::divisors::Allowance;
use crate::algorithm::narrow::filter::{Classes, Filter};
use crate::algorithm::narrow::program::Step;
use crate::algorithm::narrow::sample::Chance;
use std::ops::Range;
use std::rc::Rc;

/// The longest range that is scanned whole, to be remembered.
const REMEMBERED: u128 = 1 << 19;
/// The share of the time of trying each value that is staked on finding the factors of a long number.
const STAKE: f64 = 0.25;

#[derive(Default)]
pub(super) struct Candidates {
    filters: Vec<FilterState>,
    /// If there is a list, it has the candidates; if not, the classes have.
    list: Option<Rc<[u128]>>,
    classes: Classes,
}

/// A filter often depends on only some of the earlier variables. While those stay, the values that
/// pass are a row of a table of zeros, which is found once and used again.
#[derive(Default)]
struct FilterState {
    values: Vec<Whole>,
    /// All that can pass with these values, within the limits of the unit.
    list: Option<Rc<[u128]>>,
    /// How many values were tried since they last changed.
    tried: u128,
    /// Whether the classes have only what passes.
    is_settled: bool,
}

impl Candidates {
    /// Puts the earlier variables into the filters, and returns the rough nanoseconds.
    pub(super) fn evaluate(&mut self, step: &Step, slots: &[Fraction]) -> u64 {
        self.filters.resize_with(step.filters.len(), FilterState::default);
        for (state, filter) in self.filters.iter_mut().zip(&step.filters) {
            state.values.resize(filter.forms().len(), Whole::default());
            for (kept, form) in state.values.iter_mut().zip(filter.forms()) {
                let value = form.value(slots);
                if *kept != value {
                    (*kept, state.list, state.tried) = (value, None, 0);
                }
            }
        }
        step.filters.iter().flat_map(Filter::forms).map(|form| form.effort + 2).sum()
    }

    fn listed(&self, range: &Range<u128>) -> Option<&[u128]> {
        let list = self.list.as_deref()?;
        Some(
            &list[list.partition_point(|&at| at < range.start)
                ..list.partition_point(|&at| at < range.end)],
        )
    }

    pub(super) fn count(&self, range: &Range<u128>) -> u128 {
        self.listed(range).map_or_else(
            || self.classes.within(range).map(|(_, count)| count).sum(),
            |list| list.len() as u128,
        )
    }

    /// Those of a range, as progressions: each with its first position, its stride and its length.
    pub(super) fn progressions(
        &self,
        range: &Range<u128>,
    ) -> impl Iterator<Item = (u128, u128, u128)> {
        let listed =
            self.listed(range).unwrap_or_default().iter().map(|&position| (position, 1, 1));
        let classes = self
            .classes
            .within(range)
            .take_while(|_| self.list.is_none())
            .filter(|&(_, count)| count > 0);
        listed.chain(
            classes.map(|(first, count)| {
                (first, if count == 1 { 1 } else { self.classes.stride }, count)
            }),
        )
    }

    pub(super) fn first(&self, range: &Range<u128>) -> Option<u128> {
        match self.listed(range) {
            Some(list) => list.first().copied(),
            None => self
                .classes
                .within(range)
                .filter(|&(_, count)| count > 0)
                .map(|(first, _)| first)
                .min(),
        }
    }

    pub(super) fn are_listed(&self) -> bool {
        self.list.is_some()
    }

    /// Whether every one of them passes the filters and the tables.
    pub(super) fn are_exact(&self, step: &Step) -> bool {
        step.tables.is_empty() && self.filters.iter().all(|filter| filter.is_settled)
    }
}

impl Walk<'_> {
    /// Takes the cheapest way to the candidates of a range.
    pub(super) fn choose_candidates(
        &mut self,
        level: usize,
        candidates: &mut Candidates,
        range: &Range<u128>,
    ) {
        let (step, domain) = self.step(level);
        let Candidates { filters, list, classes } = candidates;
        let limits = self.limits[step.variable].clone();
        filters.iter_mut().for_each(|state| state.is_settled = false);
        classes.reset();
        *list = step.tables.first().map(|table| table.following(&self.positions, range).collect());
        if list.is_some() {
            self.effort += 200;
            return;
        }
        let most_staked =
            self.sampler.as_ref().map_or(f64::INFINITY, |sampler| sampler.most_staked);
        // What it takes to try each value. A way round that may cost as much.
        let trying = |filter: &Filter, classes: &Classes| {
            let each = if filter.is_square() && domain.integer_range().is_some() {
                2.0
            } else {
                filter.effort() as f64
            };
            let values: f64 = classes.within(range).map(|(_, count)| count as f64).sum();
            Allowance {
                most: each * values,
                stake: (STAKE * each * values).min(most_staked),
                spent: 0,
                work: 0,
            }
        };
        for (state, filter) in
            filters.iter_mut().zip(&step.filters).filter(|(_, filter)| !filter.is_square())
        {
            let mut allowance = trying(filter, classes);
            state.is_settled =
                filter.slice(&state.values, domain).refine(classes, &mut allowance).is_some();
            self.effort += allowance.spent;
        }
        for (state, filter) in
            filters.iter_mut().zip(&step.filters).filter(|(state, _)| !state.is_settled)
        {
            let slice = filter.slice(&state.values, domain);
            let mut allowance = trying(filter, classes);
            // Like one who rents skis, it buys the whole list once it has spent as much on parts.
            state.tried = state.tried.saturating_add(range.end - range.start);
            if state.list.is_none() || self.sampler.is_some() {
                let mut found = (allowance.most > 500.0)
                    .then(|| slice.shortlist(&limits, &mut allowance))
                    .flatten();
                let length = limits.end - limits.start;
                if found.is_none()
                    && state.tried >= 2 * length
                    && length <= REMEMBERED
                    && self.sampler.is_none()
                {
                    let mut all = Vec::new();
                    found = slice.scan(limits.start, 1, length, &mut all).map(|_| all);
                    self.work += length as u64;
                }
                (state.list, self.work) = (found.map(Rc::from), self.work + allowance.work);
                // A descent counts the list once for each time that its values change.
                let sampler = self.sampler.as_ref().filter(|_| state.list.is_some());
                let uses = sampler.map_or(1.0, |sampler| {
                    sampler.chance.weight() / sampler.weights[filter.known_from]
                });
                self.weighted(Chance::alike(uses), |walk| walk.effort += allowance.spent);
            }
            if state.list.is_some() {
                list.clone_from(&state.list);
                break;
            }
        }
        if list.is_some() {
            filters.iter_mut().for_each(|state| state.is_settled = false);
        }
    }

    /// Replaces `passed` by the candidates of a range that pass every filter and table, in order.
    pub(super) fn list_candidates(
        &mut self,
        level: usize,
        candidates: &Candidates,
        range: &Range<u128>,
        passed: &mut Vec<u128>,
    ) {
        let (step, domain) = self.step(level);
        let open =
            || candidates.filters.iter().zip(&step.filters).filter(|(state, _)| !state.is_settled);
        let scanned = open().position(|(_, filter)| filter.is_square());
        let scanner = scanned
            .and_then(|at| open().nth(at))
            .map(|(state, filter)| filter.slice(&state.values, domain));
        passed.clear();
        if let Some(list) = candidates.listed(range) {
            passed.extend(list);
        } else {
            let stride = candidates.classes.stride;
            for (first, count) in candidates.classes.within(range) {
                match scanner.and_then(|slice| slice.scan(first, stride, count, passed)) {
                    Some(effort) => {
                        (self.effort, self.work) = (self.effort + effort, self.work + count as u64)
                    }
                    None => passed.extend((0..count).map(|j| first + j * stride)),
                }
            }
            if candidates.classes.residues.len() > 1 {
                passed.sort_unstable();
            }
        }
        self.effort += 20 + passed.len() as u64;
        for (state, filter) in open() {
            self.work += passed.len() as u64;
            self.effort += passed.len() as u64 * filter.effort();
            let slice = filter.slice(&state.values, domain);
            passed.retain(|&position| slice.passes(&domain.at(position)));
        }
        for table in step.tables.iter().skip(1) {
            self.effort += passed.len() as u64 * 100;
            passed.retain(|&at| table.following(&self.positions, &(at..at + 1)).next().is_some());
        }
    }

    /// The same for a range of one position.
    #[inline]
    pub(super) fn passes_alone(&mut self, level: usize, candidates: &Candidates, at: u128) -> bool {
        let (step, domain) = self.step(level);
        self.effort +=
            step.filters.iter().map(Filter::effort).sum::<u64>() + 100 * step.tables.len() as u64;
        let mut filters = candidates.filters.iter().zip(&step.filters);
        filters.all(|(state, filter)| filter.slice(&state.values, domain).passes(&domain.at(at)))
            && step
                .tables
                .iter()
                .all(|table| table.following(&self.positions, &(at..at + 1)).next().is_some())
    }
}
