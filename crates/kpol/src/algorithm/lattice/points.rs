//! The exact end of the search: which of the proposed points are zeros that a cell holds.
//!
//! Near a flex or a line of zeros, a frame of little volume holds long rows of lattice points. Such a
//! row is solved as a polynomial in one variable.

use super::cell::Point;
use super::chart::{Chart, Test};
use super::frame::{Basis, Frame, Placed};
use super::judge::Open;
use super::screen::{Block, Coordinates, Screen};
use crate::algorithm::model::domain::Domain;
use crate::algorithm::model::solve::Solver;
use crate::algorithm::model::whole::Whole;
use crate::algorithm::search::{Output, Tally};
use crate::{Integer, Set, Sign};
use fearless_simd::{Level, dispatch};

/// A shorter row is screened point by point.
const LONG_ROW: usize = 256;

pub(super) struct Finder<'a> {
    chart: &'a Chart,
    pub(super) output: &'a dyn Output,
    lists: bool,
    pub(super) level: Level,
    pub(super) basis: Basis,
    pub(super) screen: Screen,
    passed: Vec<(Coordinates, u32)>,
    solver: Solver,
    positions: Vec<u128>,
    zeros: Whole,
    /// Cells, slabs, screened points, confirmations and rows.
    pub(super) work: u64,
}

impl<'a> Finder<'a> {
    pub(super) fn new(chart: &'a Chart, output: &'a dyn Output, lists: bool, level: Level) -> Self {
        let (basis, passed, solver, positions, zeros, work) = Default::default();
        let screen = Screen::new(&chart.surface);
        Finder {
            chart,
            output,
            lists,
            level,
            basis,
            screen,
            passed,
            solver,
            positions,
            zeros,
            work,
        }
    }

    pub(super) fn finish(self) -> Tally {
        let mut tally = Tally { work: self.work, ..Tally::default() };
        tally.counts[Sign::Zero] += &*self.zeros.integer();
        tally
    }

    fn tests<'b>(&self, open: &'b Open) -> impl Iterator<Item = &'a Test> + use<'a, 'b> {
        let chart = self.chart;
        open.conditions.iter().map(|&at| &chart.conditions[at]).chain([&chart.surface])
    }

    fn list(&mut self, point: &Point) {
        self.chart.positions(point, &mut self.positions);
        self.output.zero(&self.positions);
    }

    /// Empties the screen. The cell has `count` slabs along an axis, and a point counts only if the
    /// slab that proposed it holds it.
    pub(super) fn confirm(&mut self, open: &Open, placed: &Placed, (axis, count): (usize, u32)) {
        let mut passed = std::mem::take(&mut self.passed);
        let screened = dispatch!(self.level, _ => self.screen.sift(placed, &mut passed));
        self.work += (screened + passed.len()) as u64;
        for proposals in passed.chunk_by(|a, b| a.1 == b.1) {
            kpol_support::stop::poll();
            let slab = open.cell.part(axis, proposals[0].1, count);
            for (coordinates, _) in proposals {
                let point = placed.point(&coordinates.map(|u| Whole::Small(u.into())));
                let is_held = slab.margins(&point).iter().all(|m| m.sign() != Sign::Negative);
                if is_held && self.tests(open).all(|test| test.passes(&point)) {
                    self.zeros = &self.zeros + &Whole::ONE;
                    if self.lists {
                        self.list(&point);
                    }
                }
            }
        }
        passed.clear();
        self.passed = passed;
    }

    /// Finds the zeros of a cell, which all lie in a frame. The screen must be empty.
    pub(super) fn search_frame(&mut self, open: &Open, frame: &Frame) {
        let placed = frame.place(&mut self.basis);
        let ranges = placed.ranges();
        let counts = ranges.each_ref().map(|[low, high]| Integer::from(high - low) + 1_u8);
        if counts.iter().any(|count| *count <= 0) {
            return;
        }
        // The origin is near the middle, so a short range has small ends.
        if counts.iter().all(|count| *count < LONG_ROW) {
            let [planes, rows, length] = counts.map(|count| count.to_usize_wrapping());
            let [first, second, third] = ranges.map(|[low, _]| low.to_i64_wrapping());
            for plane in first..first + planes as i64 {
                let steps = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
                let block =
                    Block { corner: [plane, second, third], steps, counts: [1, rows, length] };
                self.screen.push(self.level, &block, 0);
                self.confirm(open, &placed, (0, 1));
            }
            return;
        }
        let row = Set::range(0, counts[2].clone() - 1_u8, 1);
        let row = row.expect("a reduced basis is about as short as the box's own");
        let [first, second, third] = ranges.map(|ends| ends.map(Whole::from));
        let (domain, output) = (Domain::new(&row), self.output);
        let values = |[low, high]: [Whole; 2]| {
            let all = std::iter::successors(Some(low), |u| Some(u + &Whole::ONE));
            all.take_while(move |u| *u <= high && !output.stopped())
        };
        for u in values(first) {
            for v in values(second.clone()) {
                let start = placed.point(&[u.clone(), v, third[0].clone()]);
                self.search_row(open, &domain, &start, &placed.steps[2]);
            }
        }
    }

    /// The points `start + k step`, for k in a domain that counts from 0.
    fn search_row(&mut self, open: &Open, domain: &Domain<'_>, start: &Point, step: &Point) {
        let at = |k: u128| [0, 1, 2].map(|axis| &start[axis] + &(&step[axis] * &k.into()));
        let mut runs = Vec::from_iter(Some(0..domain.len()));
        self.work += 1;
        for (first, next) in open.cell.margins(start).into_iter().zip(open.cell.margins(&at(1))) {
            let slope = &next - &first;
            self.solver.cut(domain, &[first, slope], [false, true, true], &mut runs);
        }
        for test in self.tests(open) {
            if !runs.is_empty() {
                self.solver.cut(domain, &test.along(start, step), test.allowed, &mut runs);
            }
        }
        for run in runs {
            self.zeros = &self.zeros + &(run.end - run.start).into();
            let (lists, output) = (self.lists, self.output);
            run.take_while(|_| lists && !output.stopped()).for_each(|k| self.list(&at(k)));
        }
    }
}
