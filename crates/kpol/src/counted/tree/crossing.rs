//! Which cells the dual curve or surface of each point (a, b) crosses.
//!
//! On a box, F(a, b, ·) is a weighted mean of its Bernstein coefficients, so if they have one sign
//! it has no zero there. Boxes of whole blocks are halved down to single cells. The test is exact
//! when F has degree 1 in each parameter; otherwise it also keeps some cells that are only near.

use super::batch::Grid;
use crate::Sign;
use crate::problem::boxes::for_each_tuple;
use kpol_algebra::{Integer, Polynomial, Rational};
use kpol_decision::{Phase, Value};
use kpol_incidence::internal::Columns;
use std::ops::Range;

/// Takes a cell and the points that cross it, and says whether to go on.
type Visit<'a> = dyn FnMut(&[Range<usize>], &[usize]) -> bool + 'a;

pub(super) struct Crossing<'a> {
    grid: &'a Grid<'a>,
    phase: Phase<'a>,
    /// The row of each point.
    points: Vec<Vec<Value>>,
    /// Each Bernstein coefficient, corners first: its index, and the other row, in the two ends of
    /// each parameter.
    coefficients: Vec<(Vec<u128>, Vec<Polynomial>)>,
}

impl<'a> Crossing<'a> {
    /// The first two variables of `polynomial` are those of `points`.
    pub(super) fn new(
        polynomial: &Polynomial,
        points: &[Vec<Value>],
        grid: &'a Grid<'a>,
        phase: Phase<'a>,
    ) -> Self {
        let columns = Columns::new(polynomial, 2);
        let degrees: Vec<u32> = (2..polynomial.arity()).map(|v| polynomial.degree_in(v)).collect();
        let mut coefficients = Vec::new();
        for_each_tuple(
            &degrees.iter().map(|&d| 0..u128::from(d) + 1).collect::<Vec<_>>(),
            |index, _| {
                let row = columns.0[1].iter().map(|column| bernstein(column, &degrees, index));
                coefficients.push((index.to_vec(), row.collect()));
                true
            },
        );
        // Opposite corners are the likeliest to differ.
        coefficients[1..].reverse();
        coefficients.sort_by_key(|(index, _)| {
            index.iter().zip(&degrees).any(|(&i, &degree)| i != 0 && i != u128::from(degree))
        });
        let points = points.iter().map(|point| columns.row(0, point)).collect();
        Crossing { grid, phase, points, coefficients }
    }

    /// Calls `visit` on each crossed cell, with the points that cross it, while it returns `true`.
    pub(super) fn for_each_cell(&self, visit: &mut Visit<'_>) {
        let whole: Vec<_> = self.grid.sets.iter().map(|set| 0..set.len()).collect();
        self.descend(whole, &(0..self.points.len()).collect::<Vec<_>>(), visit);
    }

    fn descend(&self, spans: Vec<Range<usize>>, points: &[usize], visit: &mut Visit<'_>) -> bool {
        let ends =
            spans.iter().zip(self.grid.sets).flat_map(|(s, set)| [&set[s.start], &set[s.end - 1]]);
        let ends: Vec<&Value> = ends.collect();
        let distinct = self.coefficients.iter().filter(|(index, _)| {
            index.iter().zip(&spans).all(|(&i, span)| i == 0 || span.len() > 1)
        });
        let rows: Vec<Vec<Value>> = distinct
            .map(|(_, row)| row.iter().map(|c| Value::at(c, |v| ends[v])).collect())
            .collect();
        let crosses = |&point: &usize| {
            let mut signs = rows.iter().map(|row| self.phase.sign_of_dot(&self.points[point], row));
            signs.next().is_some_and(|first| first == Sign::Zero || signs.any(|sign| sign != first))
        };
        let points: Vec<usize> = points.iter().copied().filter(crosses).collect();
        let blocks = |j: usize| spans[j].len().div_ceil(self.grid.block);
        match (0..spans.len()).max_by_key(|&j| blocks(j)).filter(|&j| blocks(j) > 1) {
            _ if points.is_empty() => true,
            None => visit(&spans, &points),
            Some(j) => {
                let middle = spans[j].start + blocks(j) / 2 * self.grid.block;
                [spans[j].start..middle, middle..spans[j].end].into_iter().all(|half| {
                    let mut spans = spans.clone();
                    spans[j] = half;
                    self.descend(spans, &points, visit)
                })
            }
        }
    }
}

/// A positive multiple, the same for every polynomial, of one Bernstein coefficient. With ends l and
/// h, that of z^m is the coefficient of t^m in (1 + l t)^(degree - index) (1 + h t)^index, over
/// C(degree, m).
fn bernstein(polynomial: &Polynomial, degrees: &[u32], index: &[u128]) -> Polynomial {
    let arity = 2 * degrees.len();
    let choose = |n: u32, k: u32| Integer::from(n).binomial(k);
    let mut sum = Polynomial::zero(arity);
    for (exponents, coefficient) in polynomial.terms() {
        let mut term = Polynomial::constant(arity, coefficient);
        for (j, (&power, &degree)) in exponents.iter().zip(degrees).enumerate() {
            let scale = Integer::from(Integer::factorial(degree)) / choose(degree, power);
            let ways = (0..=power).map(|high| {
                let mut monomial = vec![0; arity];
                (monomial[2 * j], monomial[2 * j + 1]) = (power - high, high);
                let count =
                    choose(index[j] as u32, high) * choose(degree - index[j] as u32, power - high);
                (monomial, Rational::from(count * &scale))
            });
            term = &term * &Polynomial::collect(arity, ways);
        }
        sum += &term;
    }
    sum
}
