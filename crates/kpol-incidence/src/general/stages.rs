//! The engine for each factor of the equation in turn. Usually there is one. Otherwise each block of
//! one factor's signs is a smaller problem for the next, as in a multilevel partition tree.

use super::{Block, Incidences};
use crate::PointSet;
use crate::engine::{Client, Engine, Family, Pairs};
use crate::indexed::{BySign, by_side};
use crate::staircase::Staircase;
use kpol_algebra::internal::{Factor, Outcomes, gap_exponent, outcome_at};
use kpol_algebra::{Number, Sign};
use kpol_support::{lock, report};
use rayon::prelude::*;
use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

/// Levels of cuts whose halves may run on different threads: enough tasks to balance many cores.
/// Later stages are inside such tasks already, and get half as many.
const FORKS: u32 = 10;
/// A block with fewer points than this on a side is evaluated pair by pair, since lifting the other
/// side would cost about as much. A rough choice.
const THIN: usize = 4;

type VisitBlock<'a> = dyn Fn(Block<'_>) -> ControlFlow<()> + Sync + 'a;
type VisitStaircase<'a> = dyn Fn(&Staircase, Outcomes) -> ControlFlow<()> + Sync + 'a;

/// Stands in for the search of a problem, to keep all signs beside answering the request.
pub(crate) trait Recording:
    std::fmt::Debug + Send + Sync + std::panic::RefUnwindSafe
{
    fn search(&self, problem: &Incidences, request: &Request<'_>) -> Pairs;
}

/// What is wanted beyond the three counts.
#[derive(Default)]
pub(crate) struct Request<'a> {
    /// The signs whose blocks go to `visit`.
    pub(crate) listed: BySign<bool>,
    pub(crate) visit: Option<&'a VisitBlock<'a>>,
    /// Takes whole cells, with the outcomes of their signs, in place of their blocks.
    pub(crate) staircases: Option<&'a VisitStaircase<'a>>,
    /// Whether the other two counts may be left wrong.
    pub(crate) only_zeros: bool,
    pub(crate) rows: Option<Rows<'a>>,
}

/// Where to count the pairs of each member of one side.
#[derive(Clone, Copy)]
pub(crate) struct Rows<'a> {
    pub(super) side: usize,
    pub(super) counts: &'a [[AtomicU64; 3]],
}

impl Rows<'_> {
    pub(crate) fn add_block(&self, sign: Sign, ids: [&[u32]; 2]) {
        let counts = BySign::only(sign, ids[1 - self.side].len() as u64);
        ids[self.side].iter().for_each(|&id| self.add(id, counts));
    }

    fn add(&self, id: u32, counts: BySign<u64>) {
        for (total, count) in self.counts[id as usize].iter().zip(counts.0) {
            if count > 0 {
                total.fetch_add(count, Ordering::Relaxed);
            }
        }
    }
}

/// One request on its way through the factors.
struct Stages<'a> {
    problem: &'a Incidences,
    sets: &'a [PointSet; 2],
    request: &'a Request<'a>,
    /// One for each factor.
    families: Vec<Family<'a>>,
    /// Whether a visitor has had enough.
    broken_off: AtomicBool,
    settings: crate::engine::Settings,
}

impl Incidences {
    pub(super) fn search(&self, request: &Request<'_>) -> Pairs {
        match &self.recorder {
            Some(recorder) => recorder.search(self, request),
            None => self.search_stages(request),
        }
    }

    pub(crate) fn search_stages(&self, request: &Request<'_>) -> Pairs {
        let [points, surfaces] = self.sets.each_ref().map(PointSet::ids);
        let all = volume([&points, &surfaces]);
        let unit = self.predicate.unit.filter(|_| all > 0);
        if let Some(monitor) = &self.monitor {
            report::begin(monitor, if unit.is_some() { 0 } else { all }, all);
        }
        let Some(sign) = unit else { return Pairs::default() };
        let stages = Stages {
            problem: self,
            sets: &self.sets,
            request,
            families: self.predicate.factors.iter().map(|f| family(f, &self.sets)).collect(),
            broken_off: AtomicBool::new(false),
            settings: (&self.options).into(),
        };
        if self.options.brute_force {
            let rows =
                points.par_chunks(1).map(|point| stages.evaluate(0, sign, [point, &surfaces]));
            return rows.reduce(Pairs::default, |a, b| a + b);
        }
        stages.run(0, sign, [&points, &surfaces], FORKS)
    }
}

fn volume([points, surfaces]: [&[u32]; 2]) -> u64 {
    points.len() as u64 * surfaces.len() as u64
}

fn side_of(sets: &[PointSet; 2], variable: usize) -> usize {
    usize::from(variable >= sets[0].dimension())
}

#[inline]
fn coordinate(sets: &[PointSet; 2], variable: usize, id: u32) -> &Number {
    let side = side_of(sets, variable);
    &sets[side].at(id)[variable - side * sets[0].dimension()]
}

fn family<'a>(factor: &'a Factor, sets: &[PointSet; 2]) -> Family<'a> {
    let ids = |v: usize| 0..sets[side_of(sets, v)].len() as u32;
    let gap = gap_exponent(&factor.polynomial, |v| ids(v).map(move |id| coordinate(sets, v, id)));
    let variables = factor.polynomial.variables().into_iter();
    Family::new(factor, variables.partition(|&v| side_of(sets, v) == 0).into(), gap)
}

impl Stages<'_> {
    /// The pairs of a block, on which the factors before `next` multiply to `sign`.
    fn run(&self, next: usize, sign: Sign, ids: [&[u32]; 2], forks: u32) -> Pairs {
        let later = || self.families[next..].iter().map(|family| family.factor.outcomes);
        if self.request.only_zeros && sign != Sign::Zero && !later().any(Outcomes::vanishes) {
            self.advance(volume(ids));
            return Pairs::default();
        }
        // No factor is left that could change the outcome.
        if later().all(|outcomes| sign == Sign::Zero && !outcomes.excludes()) {
            self.advance(volume(ids));
            return self.take(sign, ids);
        }
        if ids.iter().any(|ids| ids.len() < THIN) {
            return self.evaluate(next, sign, ids);
        }
        let (family, is_last) = (&self.families[next], next + 1 == self.families.len());
        let outcomes = family.factor.outcomes.times(sign);
        let client =
            Stage { stages: self, factor: next, outcomes, is_last, later: Mutex::default() };
        let is_needed = |outcome: Sign| !is_last || self.request.listed[outcome];
        let engine = Engine {
            family,
            client: &client,
            listed: BySign::from_fn(|sign| outcomes.of(sign).is_some_and(is_needed)),
            rows: self.request.rows.filter(|_| is_last).map(|rows| rows.side),
            settings: self.settings.clone(),
            refusal: &self.problem.refusal,
        };
        let own = engine.run_on(ids, forks);
        let counts = if is_last { client.by_outcome(own.counts) } else { BySign::default() };
        *lock(&client.later) + Pairs { counts, work: own.work }
    }

    /// [`Stages::run`] pair by pair. Each member of the shorter side makes a block of each sign.
    fn evaluate(&self, next: usize, sign: Sign, ids: [&[u32]; 2]) -> Pairs {
        let side = usize::from(ids[1].len() < ids[0].len());
        let (others, mut pairs) = (ids[1 - side], Pairs::default());
        for own in ids[side].chunks(1).take_while(|_| !self.stopped()) {
            let mut groups = BySign::<Vec<u32>>::default();
            for &other in others {
                let pair = by_side(side, own[0], other);
                let value = |v: usize| coordinate(self.sets, v, pair[side_of(self.sets, v)]);
                let factors = self.families[next..].iter().map(|family| family.factor);
                let outcome = || outcome_at(sign, factors.clone(), value);
                if let Some(outcome) = self.problem.refusal.decide(outcome).flatten() {
                    groups[outcome].push(other);
                }
            }
            pairs.work += others.len() as u64;
            for sign in Sign::ALL.into_iter().filter(|&sign| !groups[sign].is_empty()) {
                pairs += self.take(sign, by_side(side, own, &groups[sign]));
            }
            self.advance(others.len() as u64);
        }
        pairs
    }

    /// A block whose final sign is known.
    fn take(&self, sign: Sign, ids: [&[u32]; 2]) -> Pairs {
        self.request.rows.inspect(|rows| rows.add_block(sign, ids));
        self.list(sign, ids);
        Pairs { counts: BySign::only(sign, volume(ids)), work: 0 }
    }

    fn list(&self, sign: Sign, [points, surfaces]: [&[u32]; 2]) {
        if let Some(visit) = self.request.visit.filter(|_| self.request.listed[sign])
            && !self.stopped()
        {
            self.heed(visit(Block { sign, points, surfaces }));
        }
    }

    fn heed(&self, flow: ControlFlow<()>) {
        if flow.is_break() {
            self.broken_off.store(true, Ordering::Relaxed);
        }
    }

    fn stopped(&self) -> bool {
        self.broken_off.load(Ordering::Relaxed) || self.problem.is_cancelled()
    }

    /// Reports pairs that no later stage will see.
    fn advance(&self, pairs: u64) {
        if let Some(monitor) = &self.problem.monitor {
            report::advance(monitor, pairs);
        }
    }
}

/// The engine's view of one factor on one block.
struct Stage<'a> {
    stages: &'a Stages<'a>,
    factor: usize,
    /// With the earlier factors multiplied in.
    outcomes: Outcomes,
    is_last: bool,
    /// What the later stages found.
    later: Mutex<Pairs>,
}

impl Stage<'_> {
    /// The total of those `counts`, by the factor's sign, that have this outcome.
    fn having(&self, outcome: Option<Sign>, counts: BySign<u64>) -> u64 {
        let signs = Sign::ALL.into_iter().filter(|&sign| self.outcomes.of(sign) == outcome);
        signs.map(|sign| counts[sign]).sum()
    }

    fn by_outcome(&self, counts: BySign<u64>) -> BySign<u64> {
        BySign::from_fn(|outcome| self.having(Some(outcome), counts))
    }
}

impl Client for Stage<'_> {
    fn coordinate(&self, variable: usize, id: u32) -> &Number {
        coordinate(self.stages.sets, variable, id)
    }

    fn block(&self, sign: Sign, ids: [&[u32]; 2]) {
        match self.outcomes.of(sign) {
            Some(outcome) if self.is_last => self.stages.list(outcome, ids),
            Some(outcome) => {
                let pairs = self.stages.run(self.factor + 1, outcome, ids, FORKS / 2);
                *lock(&self.later) += pairs;
            }
            None => {}
        }
    }

    fn staircase(&self, cell: &Staircase) -> bool {
        let Some(visit) = self.stages.request.staircases.filter(|_| self.is_last) else {
            return false;
        };
        self.stages.heed(visit(cell, self.outcomes));
        true
    }

    fn row(&self, id: u32, counts: BySign<u64>) {
        let rows = self.stages.request.rows.expect("the engine counts rows only on request");
        rows.add(id, self.by_outcome(counts));
    }

    fn progress(&self, counts: BySign<u64>) {
        let all = counts.0.iter().sum();
        self.stages.advance(if self.is_last { all } else { self.having(None, counts) });
    }

    fn stopped(&self) -> bool {
        self.stages.stopped()
    }
}
