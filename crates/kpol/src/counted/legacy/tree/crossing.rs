//! Which cells each point crosses, by the Bernstein coefficients of [`corners`](crate::counted::tree::corners).
//!
//! Boxes of whole blocks are halved down to single cells, and each asks the coefficients of each point.

use crate::Sign;
use crate::counted::run::{Point, for_each_choice};
use crate::counted::tree::batch::Grid;
use crate::counted::tree::corners::{Visit, bernstein};
use kpol_algebra::Polynomial;
use kpol_decision::{Phase, Value};
use kpol_incidence::internal::Columns;
use std::ops::Range;

pub(super) struct Crossing<'a> {
    grid: &'a Grid<'a>,
    phase: &'a Phase<'a>,
    /// The row of each point.
    points: Vec<Vec<Value>>,
    /// Corners first.
    coefficients: Vec<Coefficient>,
}

/// One Bernstein coefficient.
struct Coefficient {
    /// For each parameter, from 0 at its low end to its degree at its high end.
    index: Vec<usize>,
    /// What multiplies a point's row, in the two ends of each parameter.
    row: Vec<Polynomial>,
}

impl<'a> Crossing<'a> {
    /// The first two variables of `polynomial` are those of `points`.
    pub(super) fn new(
        polynomial: &Polynomial,
        points: &[Point],
        grid: &'a Grid<'a>,
        phase: &'a Phase<'a>,
    ) -> Self {
        let columns = Columns::new(polynomial, 2);
        let degrees: Vec<u32> = (2..polynomial.arity()).map(|v| polynomial.degree_in(v)).collect();
        let mut coefficients = Vec::new();
        for_each_choice(degrees.iter().map(|&degree| 0..degree as usize + 1), |index| {
            let row = columns.0[1].iter().map(|c| bernstein(c, &degrees, &index)).collect();
            coefficients.push(Coefficient { index, row });
            true
        });
        // Opposite corners are the likeliest to differ.
        coefficients[1..].reverse();
        let is_inner = |(&i, &degree): (&usize, &u32)| i != 0 && i != degree as usize;
        coefficients.sort_by_key(|c| c.index.iter().zip(&degrees).any(is_inner));
        let points = points.iter().map(|point| columns.row(0, point)).collect();
        Crossing { grid, phase, points, coefficients }
    }

    /// Calls `visit` on each crossed cell, with the points that cross it, while it returns `true`.
    pub(super) fn for_each_cell(&self, visit: &mut Visit<'_>) {
        let whole: Vec<_> = self.grid.sets.iter().map(|set| 0..set.len()).collect();
        self.descend(whole, &(0..self.points.len()).collect::<Vec<_>>(), visit);
    }

    fn descend(&self, spans: Vec<Range<usize>>, points: &[usize], visit: &mut Visit<'_>) -> bool {
        let points = self.crossers(&spans, points);
        if points.is_empty() {
            return true;
        }
        let blocks = |j: usize| spans[j].len().div_ceil(self.grid.block);
        let Some(j) = (0..spans.len()).max_by_key(|&j| blocks(j)).filter(|&j| blocks(j) > 1) else {
            return visit(&spans, &points);
        };
        let middle = spans[j].start + blocks(j) / 2 * self.grid.block;
        [spans[j].start..middle, middle..spans[j].end].into_iter().all(|half| {
            let mut spans = spans.clone();
            spans[j] = half;
            self.descend(spans, &points, visit)
        })
    }

    /// Those of `points` whose coefficients on a box have not one sign, in O(1) tests each.
    fn crossers(&self, spans: &[Range<usize>], points: &[usize]) -> Vec<usize> {
        let sets = spans.iter().zip(self.grid.sets);
        let ends: Vec<&Value> =
            sets.flat_map(|(s, set)| [&set[s.start], &set[s.end - 1]]).collect();
        // Along a parameter that has one value, all coefficients are equal.
        let is_needed =
            |c: &&Coefficient| c.index.iter().zip(spans).all(|(&i, s)| i == 0 || s.len() > 1);
        let row = |c: &Coefficient| c.row.iter().map(|p| Value::at(p, |v| ends[v])).collect();
        let rows: Vec<Vec<Value>> = self.coefficients.iter().filter(is_needed).map(row).collect();
        let crosses = |&point: &usize| {
            let mut signs = rows.iter().map(|row| self.phase.sign_of_dot(&self.points[point], row));
            signs.next().is_some_and(|first| first == Sign::Zero || signs.any(|sign| sign != first))
        };
        points.iter().copied().filter(crosses).collect()
    }
}
