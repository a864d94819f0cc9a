//! The engine for each factor of the equation in turn. Usually there is one. Otherwise each block of
//! one factor's signs is a smaller problem for the next, as in a multilevel partition tree.

use super::{Block, Incidences};
use crate::engine::{Client, Engine, Family, Pairs, by_side};
use crate::staircase::Staircase;
use kpol_algebra::internal::{Outcomes, gap_exponent};
use kpol_algebra::{Number, Sign};
use kpol_support::lock;
use rayon::prelude::*;
use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

/// Levels of cuts whose halves may run on different threads.
const FORKS: u32 = 10;
/// A block with fewer points than this on a side is evaluated pair by pair.
const THIN: usize = 4;

type VisitBlock<'a> = dyn Fn(Block<'_>) -> ControlFlow<()> + Sync + 'a;
type VisitStaircase<'a> = dyn Fn(&Staircase, Outcomes) -> ControlFlow<()> + Sync + 'a;

/// What is wanted beyond the three counts.
#[derive(Default)]
pub(crate) struct Request<'a> {
    /// The signs whose blocks go to `visit`.
    pub(crate) listed: [bool; 3],
    pub(crate) visit: Option<&'a VisitBlock<'a>>,
    /// Takes whole cells, with the outcomes of their signs, in place of their blocks.
    pub(crate) staircases: Option<&'a VisitStaircase<'a>>,
    /// Whether the other two counts may be left wrong.
    pub(crate) only_zeros: bool,
    /// A side, and the counts of each of its members.
    pub(crate) rows: Option<(usize, &'a [[AtomicU64; 3]])>,
}

struct Search<'a> {
    problem: &'a Incidences,
    request: &'a Request<'a>,
    families: Vec<Family<'a>>,
    stopped: AtomicBool,
}

impl Incidences {
    pub(crate) fn search(&self, request: &Request<'_>) -> Pairs {
        let ids = self.sets.each_ref().map(|set| set.ids());
        let Some(sign) = self.predicate.unit.filter(|_| ids.iter().all(|ids| !ids.is_empty()))
        else {
            return Pairs::default();
        };
        let families = self.predicate.factors.iter().map(|factor| {
            let values =
                |v: usize| ids[self.side_of(v)].iter().map(move |&id| self.coordinate(v, id));
            let sides = [0, 1].map(|side| {
                factor
                    .polynomial
                    .variables()
                    .into_iter()
                    .filter(|&v| self.side_of(v) == side)
                    .collect()
            });
            Family::new(factor, sides, gap_exponent(&factor.polynomial, values))
        });
        let search = Search {
            problem: self,
            request,
            families: families.collect(),
            stopped: AtomicBool::new(false),
        };
        if self.options.brute_force {
            let rows = ids[0].par_chunks(1).map(|point| search.evaluate(0, sign, [point, &ids[1]]));
            return rows.reduce(Pairs::default, |a, b| a + b);
        }
        search.stage(0, sign, [&ids[0], &ids[1]], FORKS)
    }

    fn side_of(&self, variable: usize) -> usize {
        usize::from(variable >= self.sets[0].dimension())
    }

    #[inline]
    fn coordinate(&self, variable: usize, id: u32) -> &Number {
        let side = self.side_of(variable);
        &self.sets[side].at(id)[variable - side * self.sets[0].dimension()]
    }
}

impl Search<'_> {
    /// The pairs of a block, on which the factors before `next` multiply to `sign`.
    fn stage(&self, next: usize, sign: Sign, ids: [&[u32]; 2], forks: u32) -> Pairs {
        let later = || self.families[next..].iter().map(|family| family.factor.outcomes);
        if self.request.only_zeros && sign != Sign::Zero && !later().any(Outcomes::vanishes) {
            return Pairs::default();
        }
        if later().all(|outcomes| sign == Sign::Zero && !outcomes.excludes()) {
            return self.take(sign, ids);
        }
        if ids.iter().any(|ids| ids.len() < THIN) {
            return self.evaluate(next, sign, ids);
        }
        let (family, is_last) = (&self.families[next], next + 1 == self.families.len());
        let outcomes = family.factor.outcomes.times(sign);
        let client = Stage { search: self, next, outcomes, is_last, inner: Mutex::default() };
        let listed = outcomes.0.map(|outcome| {
            outcome.is_some_and(|sign| !is_last || self.request.listed[sign.index()])
        });
        let rows = self.request.rows.filter(|_| is_last).map(|rows| rows.0);
        let own = Engine {
            family,
            client: &client,
            listed,
            rows,
            settings: (&self.problem.options).into(),
        }
        .run_on(ids, forks);
        let counts = if is_last { by_outcome(outcomes, own.counts) } else { [0; 3] };
        *lock(&client.inner) + Pairs { counts, work: own.work }
    }

    fn evaluate(&self, next: usize, sign: Sign, ids: [&[u32]; 2]) -> Pairs {
        let side = usize::from(ids[1].len() < ids[0].len());
        let mut pairs = Pairs::default();
        for own in ids[side].chunks(1).take_while(|_| !self.stopped.load(Ordering::Relaxed)) {
            let mut groups = [Vec::new(), Vec::new(), Vec::new()];
            for &other in ids[1 - side] {
                let pair = by_side(side, own[0], other);
                let outcome = self.families[next..].iter().try_fold(
                    sign,
                    |product, Family { factor, .. }| {
                        factor.outcomes.times(product).of(factor
                            .filtered
                            .sign(|v| self.problem.coordinate(v, pair[self.problem.side_of(v)])))
                    },
                );
                outcome.into_iter().for_each(|sign| groups[sign.index()].push(other));
            }
            pairs.work += ids[1 - side].len() as u64;
            for (sign, group) in
                Sign::ALL.into_iter().zip(&groups).filter(|(_, group)| !group.is_empty())
            {
                pairs += self.take(sign, by_side(side, own, group));
            }
        }
        pairs
    }

    /// A block whose final sign is known.
    fn take(&self, sign: Sign, ids: [&[u32]; 2]) -> Pairs {
        let only =
            |count: usize| Sign::ALL.map(|other| if other == sign { count as u64 } else { 0 });
        if let Some((side, _)) = self.request.rows {
            ids[side].iter().for_each(|&id| self.add_to_row(id, only(ids[1 - side].len())));
        }
        self.list(sign, ids);
        Pairs { counts: only(ids[0].len()).map(|count| count * ids[1].len() as u64), work: 0 }
    }

    fn list(&self, sign: Sign, [points, surfaces]: [&[u32]; 2]) {
        let visit = self
            .request
            .visit
            .filter(|_| self.request.listed[sign.index()] && !self.stopped.load(Ordering::Relaxed));
        if visit.is_some_and(|visit| visit(Block { sign, points, surfaces }).is_break()) {
            self.stopped.store(true, Ordering::Relaxed);
        }
    }

    fn add_to_row(&self, id: u32, counts: [u64; 3]) {
        let Some((_, rows)) = self.request.rows else { return };
        for (total, count) in rows[id as usize].iter().zip(counts).filter(|(_, count)| *count > 0) {
            total.fetch_add(count, Ordering::Relaxed);
        }
    }
}

/// Counts by a factor's sign, as counts by their outcome.
fn by_outcome(outcomes: Outcomes, counts: [u64; 3]) -> [u64; 3] {
    Sign::ALL.map(|sign| {
        outcomes
            .0
            .iter()
            .zip(counts)
            .filter(|(outcome, _)| **outcome == Some(sign))
            .map(|(_, count)| count)
            .sum()
    })
}

/// The engine's view of one stage.
struct Stage<'a> {
    search: &'a Search<'a>,
    next: usize,
    outcomes: Outcomes,
    is_last: bool,
    /// What the later stages found.
    inner: Mutex<Pairs>,
}

impl Client for Stage<'_> {
    fn coordinate(&self, variable: usize, id: u32) -> &Number {
        self.search.problem.coordinate(variable, id)
    }

    fn block(&self, sign: Sign, ids: [&[u32]; 2]) {
        match self.outcomes.of(sign) {
            Some(outcome) if self.is_last => self.search.list(outcome, ids),
            Some(outcome) => {
                let pairs = self.search.stage(self.next + 1, outcome, ids, FORKS / 2);
                *lock(&self.inner) += pairs;
            }
            None => {}
        }
    }

    fn staircase(&self, cell: &Staircase) -> bool {
        let visit = self.search.request.staircases.filter(|_| self.is_last);
        if visit.is_some_and(|visit| visit(cell, self.outcomes).is_break()) {
            self.search.stopped.store(true, Ordering::Relaxed);
        }
        visit.is_some()
    }

    fn row(&self, id: u32, counts: [u64; 3]) {
        self.search.add_to_row(id, by_outcome(self.outcomes, counts));
    }

    fn stopped(&self) -> bool {
        self.search.stopped.load(Ordering::Relaxed)
    }
}
