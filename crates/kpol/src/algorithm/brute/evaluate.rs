//! The sign of each tuple of a box.

use crate::algorithm::search::{Digest, Output, Search, Tally};
use crate::algorithm::slabs::Slabs;
use crate::problem::boxes::for_each_tuple;
use crate::problem::{Statement, is_primitive};
use crate::{Condition, Number, Problem, Sign};
use kpol_algebra::FilteredPolynomial;
use kpol_algebra::internal::Goal;

pub(super) struct Brute<'a> {
    problem: &'a Problem,
    factors: Vec<(FilteredPolynomial, u32)>,
    divisors: Vec<FilteredPolynomial>,
    /// Each with the signs that pass.
    comparisons: Vec<(FilteredPolynomial, [bool; 3])>,
    slabs: Slabs,
    goal: Goal,
}

impl Brute<'_> {
    pub(super) fn new(problem: &Problem, goal: Goal, slabs: Slabs) -> Brute<'_> {
        let equation = problem.equation();
        let comparisons = || problem.statement.conditions.iter().flat_map(Condition::comparisons);
        let divisors = equation.divisors().iter().chain(comparisons().flat_map(|c| &c.divisors));
        Brute {
            problem,
            factors: equation
                .factors()
                .map(|(factor, exponent)| (FilteredPolynomial::new(factor), exponent))
                .collect(),
            divisors: divisors.map(FilteredPolynomial::new).collect(),
            comparisons: comparisons()
                .map(|c| (FilteredPolynomial::new(&c.polynomial), c.allowed))
                .collect(),
            slabs,
            goal,
        }
    }

    /// The sign of a tuple, or `None` if it is left out.
    fn outcome(&self, point: &[Number]) -> Option<Sign> {
        let sign = |polynomial: &FilteredPolynomial| polynomial.sign(|v| &point[v]);
        if self.divisors.iter().any(|divisor| sign(divisor) == Sign::Zero) {
            return None;
        }
        let Statement { equation, distinct, primitive, .. } = &self.problem.statement;
        if !self.comparisons.iter().all(|(polynomial, allowed)| allowed[sign(polynomial).index()])
            || (*distinct && (0..point.len()).any(|v| point[..v].contains(&point[v])))
            || (*primitive && !is_primitive(point))
        {
            return None;
        }
        Some(self.factors.iter().fold(equation.unit(), |product, (factor, exponent)| {
            let sign = sign(factor);
            if exponent % 2 == 1 { product * sign } else { product * sign * sign }
        }))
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
            if let Some(sign) = self.outcome(&point) {
                counts[sign.index()] += 1;
                if sign == Sign::Zero && self.goal == Goal::ListZeros {
                    output.zero(tuple);
                }
            }
            !output.stopped()
        });
        Tally { counts: counts.into(), work }
    }
}
