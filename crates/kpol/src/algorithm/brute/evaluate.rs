//! The sign of each tuple of a box.

use crate::algorithm::search::{Digest, Output, Search, Tally};
use crate::algorithm::slabs::Slabs;
use crate::problem::boxes::for_each_tuple;
use crate::problem::{OneEquation, are_distinct, is_primitive};
use crate::{Condition, Number, Problem, Sign};
use kpol_algebra::FilteredPolynomial;
use kpol_algebra::internal::Goal;
use kpol_algebra::limits::Limit;

pub(super) struct Brute<'a> {
    problem: &'a Problem,
    unit: Sign,
    factors: Vec<(FilteredPolynomial, u32)>,
    /// The divisors and the conditions, each with the signs that pass.
    requirements: Vec<(FilteredPolynomial, [bool; 3])>,
    slabs: Slabs,
    goal: Goal,
}

impl<'a> Brute<'a> {
    pub(super) fn new(
        problem: &'a Problem,
        single: &OneEquation,
        goal: Goal,
        slabs: Slabs,
    ) -> Brute<'a> {
        const NONZERO: [bool; 3] = [true, false, true];
        let OneEquation { equation, conditions, .. } = single;
        let comparisons = || conditions.iter().flat_map(Condition::comparisons);
        let divisors = equation.divisors().iter().chain(comparisons().flat_map(|c| &c.divisors));
        let requirements = divisors
            .map(|divisor| (divisor, NONZERO))
            .chain(comparisons().map(|comparison| (&comparison.polynomial, comparison.allowed)));
        Brute {
            problem,
            unit: equation.unit(),
            factors: equation
                .factors()
                .map(|(factor, exponent)| (FilteredPolynomial::new(factor), exponent))
                .collect(),
            requirements: requirements
                .map(|(polynomial, allowed)| (FilteredPolynomial::new(polynomial), allowed))
                .collect(),
            slabs,
            goal,
        }
    }

    /// The sign of a tuple, or `None` if it is left out. A requirement that fails makes a doubt about another
    /// no matter, and so does a sign that is not zero when only zeros count.
    fn outcome(&self, point: &[Number]) -> Result<Option<Sign>, Limit> {
        let sign = |polynomial: &FilteredPolynomial| polynomial.sign(|v| &point[v]);
        let mut refusal = None;
        for (polynomial, allowed) in &self.requirements {
            match sign(polynomial) {
                Ok(sign) if allowed[sign.index()] => {}
                Ok(_) => return Ok(None),
                Err(limit) => refusal = Some(limit),
            }
        }
        let statement = &self.problem.statement;
        if (statement.distinct && !are_distinct(point)?)
            || (statement.primitive && !is_primitive(point))
        {
            return Ok(None);
        }
        let mut product = self.unit;
        for (factor, exponent) in &self.factors {
            let sign = sign(factor)?;
            product = if exponent % 2 == 1 { product * sign } else { product * sign * sign };
        }
        match refusal {
            Some(limit) if product == Sign::Zero || self.goal == Goal::CountSigns => Err(limit),
            _ => Ok(Some(product)),
        }
    }
}

impl Search for Brute<'_> {
    fn units(&self) -> u64 {
        self.slabs.count()
    }

    fn digest(&self, digest: &mut Digest) {
        self.slabs.digest(digest);
    }

    fn run(&self, unit: u64, output: &dyn Output) -> Tally {
        let sets = &self.problem.sets;
        let mut point = vec![Number::default(); sets.len()];
        let (mut counts, mut work) = ([0u64; 3], 0);
        for_each_tuple(&self.slabs.ranges(unit), |tuple, changed| {
            (changed..sets.len()).for_each(|v| point[v] = sets[v].at(tuple[v]));
            work += 1;
            match self.outcome(&point) {
                Ok(Some(sign)) => {
                    counts[sign.index()] += 1;
                    if sign == Sign::Zero && self.goal == Goal::ListZeros {
                        output.zero(tuple);
                    }
                }
                Ok(None) => {}
                Err(limit) => output.fail(limit.into()),
            }
            !output.stopped()
        });
        Tally { counts: counts.into(), work }
    }
}
