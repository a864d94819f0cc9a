//! Theorems 2 and 6: the two halves are built, and each factor is one run of the counted engine. Revision 3.
//!
//! Only the sets are sorted. A half has their ranks, which order it along each of its coordinates.

use super::Spec;
use super::halves::Halves;
use super::revision::Method;
use super::run::Run;
use crate::problem::variables::within;
use crate::{Sign, memory};
use kpol_algebra::internal::{Factor, Outcomes, Predicate};
use kpol_incidence::internal::{self, Blocks, CountedSearch, SignRows};
use kpol_support::sorting::ranks;
use std::cell::OnceCell;
use std::ops::Range;

/// About the tests over the bound of Theorem 6, for each degree of F. It only guides `auto`, so it
/// may be tuned.
const OVERHEAD: f64 = 3.0;

/// A revision of the counted engine.
pub(super) type Engine = fn(&CountedSearch<'_>, &mut dyn Blocks);

pub(super) const LATEST_ENGINE: Engine = |search, output| search.run(output);

pub(super) struct Partition {
    halves: Halves,
    engine: Engine,
}

impl Partition {
    /// The engine sorts its surfaces, so those are the smaller half.
    pub(super) fn new(spec: &Spec, engine: Engine) -> Result<Partition, String> {
        let Halves(mut sides) = Halves::new(spec)?;
        if spec.points(&sides[0]) < spec.points(&sides[1]) {
            sides.reverse();
        }
        Ok(Partition { halves: Halves(sides), engine })
    }
}

impl Method for Partition {
    fn run(&self, run: &mut Run<'_>) {
        let Predicate { unit: Some(unit), factors } = run.spec.statement.factored() else { return };
        let (halves, spec, oracle, sink) = (&self.halves, run.spec, run.oracle, run.sink);
        let [sort, phase, all_pairs] =
            ["sort", "partition", "all pairs"].map(|name| oracle.phase(name));
        let sets = Vec::from_iter(run.sets.iter().map(|set| memory::collect(set.iter().cloned())));
        let points = halves.0.each_ref().map(|sets| run.points(sets));
        let variables = halves.variables(spec);
        let sorted = vec![OnceCell::new(); variables.len()];
        let ranking = |side: usize, coordinate: usize| {
            let own = &halves.0[side];
            let columns = own.iter().enumerate().flat_map(|(at, &set)| {
                (0..spec.variables(set).len()).map(move |column| (at, column))
            });
            let (at, column) =
                columns.clone().nth(coordinate).expect("it is a coordinate of that half");
            let members = &sets[own[at]];
            let ranks = sorted[spec.variables(own[at]).start + column].get_or_init(|| {
                ranks(members.len(), |a, b| match sink.stopped() {
                    true => std::cmp::Ordering::Equal,
                    false => sort.compare(&members[a][column], &members[b][column]),
                })
            });
            let period = spec.points(&own[at + 1..]) as usize;
            (0..points[side].len()).map(|point| ranks[point / period % members.len()]).collect()
        };
        let search = |factor: &Factor, output: &mut dyn Blocks| {
            halves.claim_engine(spec, factor);
            let search = CountedSearch {
                polynomial: &within(&factor.polynomial, &variables),
                sets: [&points[0], &points[1]],
                ranking: &ranking,
                phase: &phase,
                all_pairs: &all_pairs,
                stopped: &|| sink.stopped(),
            };
            (self.engine)(&search, output);
        };
        if let [only] = &factors[..] {
            let (tuple, outcomes) = (vec![0; sets.len()], only.outcomes.times(unit));
            let mut taker =
                Taker { halves, run, outcomes, surfaces: Vec::new(), tuple, counts: [0; 3] };
            search(only, &mut taker);
            return Sign::ALL
                .into_iter()
                .zip(taker.counts)
                .for_each(|(sign, pairs)| run.count(sign, pairs));
        }
        let rows = |factor: &Factor| {
            let mut rows = SignRows::new(points[0].len(), points[1].len());
            search(factor, &mut rows);
            rows
        };
        halves.take_rows(run, unit, &factors, &factors.iter().map(rows).collect::<Vec<_>>());
    }

    fn tests(&self, spec: &Spec) -> f64 {
        let [n, m] = self.halves.0.each_ref().map(|sets| spec.points(sets));
        let dimension = |sets: &Vec<usize>| {
            sets.iter().map(|&set| spec.variables(set).len()).sum::<usize>() as f64
        };
        let first = dimension(&self.halves.0[0]) as usize;
        let one = |factor: &Factor| {
            let polynomial = within(&factor.polynomial, &self.halves.variables(spec));
            let has = |exponents: &[u32]| exponents.iter().any(|&power| power > 0);
            let is_mixed = polynomial.terms().any(|(e, _)| has(&e[..first]) && has(&e[first..]));
            let bound = internal::leading_term([n, m], self.halves.0.each_ref().map(dimension));
            let cells =
                if is_mixed { OVERHEAD * f64::from(polynomial.degree()) * bound } else { 0.0 };
            (cells + OVERHEAD * n + m * m.log2()).min(n * m)
        };
        spec.statement.factored().factors.iter().map(one).sum::<f64>() + spec.sorting()
    }
}

/// Takes the signs of a single factor as they are found.
struct Taker<'a, 'b> {
    halves: &'a Halves,
    run: &'a mut Run<'b>,
    outcomes: Outcomes,
    surfaces: Vec<u32>,
    tuple: Vec<usize>,
    /// The pairs that are only counted, by sign. Two halves have no more than a word holds.
    counts: [usize; 3],
}

impl Blocks for Taker<'_, '_> {
    fn list(&mut self, surfaces: &[u32]) {
        surfaces.clone_into(&mut self.surfaces);
    }

    fn settle(&mut self, points: &[u32], sign: Sign, places: Range<usize>) {
        let Some(sign) = self.outcomes.of(sign) else { return };
        if !self.run.lists(sign) && !self.run.sink.shows_blocks() {
            self.counts[sign.index()] += points.len() * places.len();
            return;
        }
        for &point in points {
            self.run.place(&self.halves.0[0], point as usize, &mut self.tuple);
            self.halves.take(self.run, Some(sign), &self.surfaces[places.clone()], &mut self.tuple);
        }
    }
}
