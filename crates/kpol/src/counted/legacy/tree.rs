//! Theorems 3 and 4. Revision 1 is the live [`Tree`] with other [`Steps`].

mod crossing;

use crate::Sign;
use crate::counted::revision::Method;
use crate::counted::run::{Point, Run, product};
use crate::counted::tree::Tree;
use crate::counted::tree::batch::{Batch, Grid, Layout};
use crate::counted::tree::corners::Visit;
use crate::counted::tree::fredman::Fredman;
use crate::counted::tree::lines::Family;
use crate::counted::tree::steps::Steps;
use crate::counted::{Sink, Spec};
use crossing::Crossing;
use kpol_algebra::Polynomial;
use kpol_decision::{Phase, Value};
use kpol_incidence::internal::SignRows;

pub(super) struct FirstTree(Tree);

impl FirstTree {
    pub(super) fn new(spec: &Spec) -> Result<FirstTree, String> {
        // Its steps call their own engine.
        Tree::new(spec, super::SECOND_ENGINE).map(FirstTree)
    }
}

impl Method for FirstTree {
    fn block_size(&self) -> Option<usize> {
        self.0.block_size()
    }

    fn tests(&self, spec: &Spec) -> f64 {
        self.0.tests(spec)
    }

    fn run(&self, run: &mut Run<'_>) {
        self.0.search(&FirstSteps, run);
    }
}

/// Finds crossed cells by halving boxes, asks each tuple of curves in every order, and has no short
/// cut for lines.
struct FirstSteps;

impl Steps for FirstSteps {
    fn for_each_cell(
        &self,
        polynomial: &Polynomial,
        [xs, ys]: [&[Value]; 2],
        grid: &Grid<'_>,
        phase: &Phase<'_>,
        _: &Sink<'_>,
        visit: &mut Visit<'_>,
    ) {
        let column = |x: &Value| Vec::from_iter(ys.iter().map(|y| vec![x.clone(), y.clone()]));
        let points: Vec<Point> = xs.iter().flat_map(column).collect();
        Crossing::new(polynomial, &points, grid, phase).for_each_cell(visit);
    }

    fn batch(
        &self,
        predicate: &Polynomial,
        grid: &Grid<'_>,
        [phase, _]: [&Phase<'_>; 2],
        stopped: &dyn Fn() -> bool,
    ) -> Batch {
        let Layout { polynomial, parameters, tuples } = Layout::new(predicate, grid);
        let (points, surfaces) = (&tuples[0], &product(tuples[1..].iter()));
        let rows =
            SignRows::by_legacy_engine(&polynomial, [points, surfaces], phase, false, stopped);
        let signs: Vec<Sign> =
            crate::memory::collect((0..points.len()).flat_map(|point| rows.row(point)));
        Batch { parameters, pairs: signs.len() as u64, signs }
    }

    fn lines(&self, _: &[Vec<Polynomial>], _: &Grid<'_>, _: &Fredman<'_>) -> Option<Family> {
        None
    }
}
