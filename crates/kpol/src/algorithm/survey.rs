//! What the cost model knows of a task beyond its sizes, from a seeded sample of its tuples.

use crate::algorithm::meet::size_bits;
use crate::algorithm::task::Task;
use crate::{Number, Options, Problem, Sign};
use kpol_algebra::internal::{Factor, Goal};
use kpol_algebra::{Polynomial, Rational};
use kpol_support::Rng;

pub(crate) struct Survey<'a> {
    pub(crate) task: &'a Task,
    pub(crate) options: &'a Options,
    pub(crate) sizes: Vec<f64>,
    samples: usize,
    /// For each factor of the task, its variables as a mask and its sign at each sampled tuple.
    signs: Vec<(u64, Vec<Sign>)>,
}

pub(crate) fn mask(variables: &[usize]) -> u64 {
    variables.iter().map(|&v| 1 << v).sum()
}

impl<'a> Survey<'a> {
    pub(crate) fn new(task: &'a Task, options: &'a Options) -> Survey<'a> {
        let sizes = task.sizes();
        let terms: usize = task.predicate.factors.iter().map(|f| f.polynomial.terms().len()).sum();
        // No algorithm takes less than the square root of the tuples, so this costs little beside it.
        let samples = (sizes.iter().product::<f64>().sqrt() / 64.0)
            .min(2e5 / (terms + 50) as f64)
            .max(8.0) as usize;
        let mut rng = Rng::with_seed(options.seed);
        let mut draw = |_| task.sets.iter().map(|set| set.at(rng.long_index(set.len()))).collect();
        let tuples: Vec<Vec<Number>> = (0..samples).map(&mut draw).collect();
        let signs = task.predicate.factors.iter().map(|factor| {
            (
                mask(&factor.polynomial.variables()),
                tuples.iter().map(|tuple| factor.filtered.sign(|v| &tuple[v])).collect(),
            )
        });
        Survey { task, options, sizes, samples, signs: signs.collect() }
    }

    pub(crate) fn factors(&self) -> &'a [Factor] {
        &self.task.predicate.factors
    }

    pub(crate) fn terms(&self) -> f64 {
        self.factors().iter().map(|factor| factor.polynomial.terms().len() as f64).sum()
    }

    /// The tuples of the variables in a mask.
    pub(crate) fn volume(&self, variables: u64) -> f64 {
        (0..self.sizes.len()).filter(|v| variables >> v & 1 == 1).map(|v| self.sizes[v]).product()
    }

    /// The share of those that pass the conditions among these variables.
    pub(crate) fn share(&self, variables: u64) -> f64 {
        let within = self
            .factors()
            .iter()
            .zip(&self.signs)
            .filter(|(f, (own, _))| f.outcomes.excludes() && own & !variables == 0);
        let within: Vec<_> = within.collect();
        if within.is_empty() {
            return 1.0;
        }
        let passes = |&i: &usize| {
            within.iter().all(|(factor, (_, signs))| factor.outcomes.of(signs[i]).is_some())
        };
        ((0..self.samples).filter(passes).count() as f64 + 0.5) / (self.samples + 1) as f64
    }

    /// The bits of the number of values that a polynomial can take, if its inputs are on a lattice.
    pub(crate) fn value_bits(&self, polynomial: &Polynomial) -> f64 {
        let reach = |set: &crate::Set| Some(set.reach() * set.common_denominator()?);
        let reaches = self.task.sets.iter().map(reach).collect::<Option<Vec<Rational>>>();
        reaches.map_or(f64::INFINITY, |reaches| f64::from(size_bits(polynomial, &reaches)))
    }

    /// The share of all tuples at which one factor vanishes: as sampled, or as if its values were
    /// random. The zero polynomial stands for no factor.
    pub(crate) fn zero_share(&self, polynomial: &Polynomial) -> f64 {
        let Some(factor) = self.factors().iter().position(|f| f.polynomial == *polynomial) else {
            return 1.0;
        };
        let hits = self.signs[factor].1.iter().filter(|&&sign| sign == Sign::Zero).count();
        (hits.saturating_sub(1) as f64 / self.samples as f64)
            .max((1.0 - self.value_bits(polynomial)).exp2())
            .min(1.0)
    }

    /// The cost to `partition` of confirming and handing on the zeros, if they are listed.
    pub(crate) fn listing(&self) -> f64 {
        let shares = self
            .factors()
            .iter()
            .filter(|f| f.outcomes.vanishes())
            .map(|f| self.zero_share(&f.polynomial));
        if self.task.goal == Goal::ListZeros {
            100.0 * self.volume(u64::MAX) * self.share(u64::MAX) * shares.sum::<f64>()
        } else {
            0.0
        }
    }

    /// A guess at the zeros of the whole problem.
    pub(crate) fn zeros_in(&self, problem: &Problem) -> f64 {
        let shares =
            self.task.pieces().iter().map(|piece| self.zero_share(&piece.polynomial)).sum::<f64>();
        let shares = if self.task.predicate.unit == Some(Sign::Zero) { 1.0 } else { shares };
        problem.sets.iter().map(|set| set.len() as f64).product::<f64>()
            * shares
            * self.share(u64::MAX)
    }
}
