//! The steps of the decision tree for which there is more than one method, and the methods that it takes.

use super::batch::{Batch, Grid};
use super::corners::{self, Visit};
use super::fredman::Fredman;
use super::lines::Family;
use super::symmetric::Orders;
use crate::counted::Sink;
use crate::counted::partition::Engine;
use kpol_algebra::Polynomial;
use kpol_decision::{Phase, Value};

pub(in crate::counted) trait Steps {
    /// Visits each cell with the points of `plane` that cross it. The first two variables of
    /// `polynomial` are x and y, and points are numbered with y changing fastest.
    fn for_each_cell(
        &self,
        polynomial: &Polynomial,
        plane: [&[Value]; 2],
        grid: &Grid<'_>,
        phase: &Phase<'_>,
        sink: &Sink<'_>,
        visit: &mut Visit<'_>,
    );

    /// The sign of `predicate` on all curves that share a cell, unless it is `stopped`. The phases
    /// are those of a search, and of asking all pairs.
    fn batch(
        &self,
        predicate: &Polynomial,
        grid: &Grid<'_>,
        phases: [&Phase<'_>; 2],
        stopped: &dyn Fn() -> bool,
    ) -> Batch;

    /// A short cut for curves that are lines, with these coefficients by power of y and then of x.
    /// Without one they are arranged like any curves.
    fn lines(
        &self,
        coefficients: &[Vec<Polynomial>],
        grid: &Grid<'_>,
        fredman: &Fredman<'_>,
    ) -> Option<Family>;
}

/// Finds crossed cells by walks, and asks a symmetric predicate in one order only.
pub(super) struct Latest {
    orders: Orders,
    engine: Engine,
}

impl Latest {
    /// For one run, on curves with so many parameters.
    pub(super) fn new(parameters: usize, engine: Engine) -> Latest {
        Latest { orders: Orders::new(parameters), engine }
    }
}

impl Steps for Latest {
    fn for_each_cell(
        &self,
        polynomial: &Polynomial,
        plane: [&[Value]; 2],
        grid: &Grid<'_>,
        phase: &Phase<'_>,
        sink: &Sink<'_>,
        visit: &mut Visit<'_>,
    ) {
        corners::for_each_cell(polynomial, plane, grid, phase, sink, visit);
    }

    fn batch(
        &self,
        predicate: &Polynomial,
        grid: &Grid<'_>,
        phases: [&Phase<'_>; 2],
        stopped: &dyn Fn() -> bool,
    ) -> Batch {
        Batch::up_to_symmetry(predicate, (grid, &self.orders), self.engine, phases, stopped)
    }

    fn lines(
        &self,
        coefficients: &[Vec<Polynomial>],
        grid: &Grid<'_>,
        fredman: &Fredman<'_>,
    ) -> Option<Family> {
        Family::new(coefficients, grid.sets.len(), fredman)
    }
}
