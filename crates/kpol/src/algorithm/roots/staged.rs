//! A factor in doubles, with its variables fixed one level at a time. Fixing one costs a product for
//! each coefficient that is left, so the inner levels, which are fixed most often, cost least.

use super::axis::Axis;
use crate::algorithm::runs::Univariate;
use crate::problem::variables::within;
use crate::{Number, Sign};
use kpol_algebra::internal::{Factor, Outcomes};
use kpol_algebra::limits::Limit;
use kpol_algebra::{FilteredPolynomial, Polynomial};
use kpol_support::float::{EPSILON, Sum, scaled};
use std::cell::Cell;
use std::collections::BTreeMap;
use std::sync::OnceLock;

pub(super) struct Staged {
    /// The level of its last variable.
    pub(super) level: usize,
    pub(super) outcomes: Outcomes,
    /// Its variables are levels.
    pub(super) polynomial: Polynomial,
    /// For each earlier level, what fixing it does to each coefficient.
    moves: Vec<Vec<Move>>,
    /// Row j holds i! / (i - j)! for i from j up: the multipliers of the j-th derivative.
    falling: Vec<Vec<f64>>,
    derivatives: Vec<OnceLock<FilteredPolynomial>>,
    /// A term meets 3 EPSILON in each of d + 1 conversions, and a half in each of: d products, 2 d
    /// steps of Horner's scheme, d + 1 roundings of its multiplier, and a sum for each term.
    relative_error: f64,
}

/// A coefficient, times a power of the variable, is added to one of the next stage.
struct Move {
    target: usize,
    power: u32,
}

/// The coefficients of a factor before each level is fixed. At its last level they go by power.
pub(super) struct Stages(Vec<Vec<Sum>>);

impl Staged {
    pub(super) fn new(factor: &Factor, order: &[usize]) -> Staged {
        let polynomial = within(&factor.polynomial, order);
        let level = polynomial.variables().pop().expect("a factor is not constant");
        let degree = polynomial.degree_in(level) as usize;
        // The exponents of the levels that are still free. Terms that agree in them share a coefficient.
        let mut tails: Vec<&[u32]> = polynomial.terms().map(|term| term.0).collect();
        let mut moves = Vec::new();
        for fixed in 0..level {
            let (mut places, mut shorter) = (BTreeMap::new(), Vec::new());
            let step = tails.iter().map(|&tail| {
                let place = *places.entry(&tail[1..]).or_insert_with(|| {
                    shorter.push(&tail[1..]);
                    shorter.len() - 1
                });
                Move {
                    target: if fixed + 1 == level { tail[1] as usize } else { place },
                    power: tail[0],
                }
            });
            moves.push(step.collect());
            tails = shorter;
        }
        let next_row = |row: &Vec<f64>| {
            (row.len() > 1).then(|| (1..row.len()).map(|i| row[i] * i as f64).collect())
        };
        Staged {
            level,
            outcomes: factor.outcomes,
            moves,
            falling: std::iter::successors(Some(vec![1.0; degree + 1]), next_row).collect(),
            derivatives: vec![OnceLock::new(); degree + 1],
            relative_error: (6.0 * f64::from(polynomial.degree() + 1)
                + factor.polynomial.terms().len() as f64)
                * EPSILON,
            polynomial,
        }
    }

    pub(super) fn stages(&self) -> Stages {
        let lengths = self.moves.iter().map(Vec::len).chain([self.falling.len()]);
        let mut stages: Vec<Vec<Sum>> =
            lengths.map(|length| vec![Sum::default(); length]).collect();
        for (place, (exponents, coefficient)) in self.polynomial.terms().enumerate() {
            stages[0][if self.level == 0 { exponents[0] as usize } else { place }] =
                Sum::term(scaled(coefficient, 0));
        }
        Stages(stages)
    }
}

impl Stages {
    /// Puts `value` for the variable of an earlier level than the factor's.
    #[inline]
    pub(super) fn fix(&mut self, factor: &Staged, level: usize, value: f64) {
        let (before, after) = self.0.split_at_mut(level + 1);
        let after = &mut after[0];
        after.fill(Sum::default());
        for (sum, &Move { target, power }) in before[level].iter().zip(&factor.moves[level]) {
            let power = (0..power).fold(1.0, |product, _| product * value);
            after[target] = after[target] + sum.times(power);
        }
    }

    /// The factor in its last variable, with the earlier ones at `point`.
    #[inline]
    pub(super) fn slice<'a>(
        &'a self,
        factor: &'a Staged,
        axis: &'a Axis<'a>,
        point: &'a [Number],
    ) -> Slice<'a> {
        Slice {
            confirmations: Cell::new(0),
            factor,
            coefficients: &self.0[factor.level],
            axis,
            point,
        }
    }
}

/// A polynomial in one variable, on a set.
pub(super) struct Slice<'a> {
    /// The signs that doubles left in doubt.
    pub(super) confirmations: Cell<u64>,
    factor: &'a Staged,
    coefficients: &'a [Sum],
    axis: &'a Axis<'a>,
    point: &'a [Number],
}

impl Univariate for Slice<'_> {
    type Refusal = Limit;

    fn is_long(&self) -> bool {
        self.axis.is_long()
    }

    fn degree(&self) -> usize {
        self.coefficients.len() - 1
    }

    #[inline]
    fn sign(&self, derivative: usize, position: u128) -> Result<Sign, Limit> {
        let x = self.axis.approximate(position);
        let terms = self.coefficients[derivative..].iter().zip(&self.factor.falling[derivative]);
        let horner =
            |sum: Sum, (term, multiplier): (&Sum, &f64)| sum.times(x) + term.times(*multiplier);
        let sum = terms.rev().fold(Sum::default(), horner);
        match sum.order(self.factor.relative_error) {
            Some(order) => Ok(order.into()),
            // Nothing underflows, so a size of zero means that every term is zero.
            None if sum.size == 0.0 => Ok(Sign::Zero),
            None => self.exact_sign(derivative, position),
        }
    }
}

impl Slice<'_> {
    #[cold]
    fn exact_sign(&self, derivative: usize, position: u128) -> Result<Sign, Limit> {
        let Staged { polynomial, level, derivatives, .. } = self.factor;
        let prepare = || {
            FilteredPolynomial::new(
                &(0..derivative).fold(polynomial.clone(), |p, _| p.derivative(*level)),
            )
        };
        self.confirmations.set(self.confirmations.get() + 1);
        let last = self.axis.set.at(position);
        derivatives[derivative]
            .get_or_init(prepare)
            .sign(|v| if v == *level { &last } else { &self.point[v] })
    }
}
