//! One predicate for all cells, by Theorem 6: the tuples within a block of the first parameter are
//! the points, and those of the other parameters are the surfaces.
//!
//! A predicate is a polynomial in the parameters of up to [`SLOTS`] curves. Its variable
//! `slot * parameters + j` is parameter j of the curve in that slot.

use crate::Sign;
use crate::counted::run::{Point, product};
use crate::problem::variables::within;
use kpol_algebra::Polynomial;
use kpol_decision::Value;

/// The order type of an arrangement rests on predicates of at most this many curves.
pub(super) const SLOTS: usize = 3;

/// A position in the sorted set of each of the first three parameters. With only two, the last is 0.
pub(super) type Curve = [usize; 3];

/// A curve's position in the set of a parameter. Any after the third is a constant, which has one value.
pub(super) fn position(curve: Curve, parameter: usize) -> usize {
    curve.get(parameter).copied().unwrap_or(0)
}

/// The sorted sets of the parameters, in blocks of consecutive values. A cell is a block of each.
pub(in crate::counted) struct Grid<'a> {
    pub(in crate::counted) sets: &'a [Vec<Value>],
    pub(in crate::counted) block: usize,
}

pub(in crate::counted) struct Batch {
    pub(in crate::counted) parameters: Vec<Parameter>,
    /// The pairs that had to be settled.
    pub(in crate::counted) pairs: u64,
    /// By the tuple of each parameter, the last changing fastest.
    pub(in crate::counted) signs: Vec<Sign>,
}

pub(in crate::counted) struct Parameter {
    /// The slots in which the predicate has it.
    pub(super) slots: Vec<usize>,
    /// The number of its tuples, which have a value for each of those.
    tuples: usize,
}

impl Grid<'_> {
    /// All tuples within one block, each as its first value and the distances of the others from it.
    fn tuples(&self, parameter: usize, length: usize) -> Vec<Point> {
        if length == 0 {
            return vec![Point::new()];
        }
        let blocks = self.sets[parameter].chunks(self.block).flat_map(|block| {
            let values: Vec<Point> = block.iter().map(|value| vec![value.clone()]).collect();
            product(std::iter::repeat_n(&values, length))
        });
        let relative = |mut tuple: Point| {
            (1..length).for_each(|i| tuple[i] = &tuple[i] - &tuple[0]);
            tuple
        };
        crate::memory::collect(blocks.map(relative))
    }

    /// The place among [`Grid::tuples`] of some positions in one block.
    pub(super) fn place(
        &self,
        parameter: usize,
        positions: impl ExactSizeIterator<Item = usize>,
    ) -> usize {
        let (full, mut positions) = (self.block.pow(positions.len() as u32), positions.peekable());
        let Some(block) = positions.peek().map(|first| first / self.block) else { return 0 };
        // Only the last block can be short.
        let length = self.block.min(self.sets[parameter].len() - block * self.block);
        block * full + positions.fold(0, |place, at| place * length + at % self.block)
    }
}

/// A predicate in the coordinates of [`Grid::tuples`], one parameter after another.
pub(in crate::counted) struct Layout {
    pub(in crate::counted) polynomial: Polynomial,
    pub(in crate::counted) parameters: Vec<Parameter>,
    pub(in crate::counted) tuples: Vec<Vec<Point>>,
}

impl Layout {
    pub(in crate::counted) fn new(predicate: &Polynomial, grid: &Grid<'_>) -> Layout {
        let (width, arity) = (grid.sets.len(), predicate.arity());
        let (mut relative, mut order) = (predicate.clone(), Vec::new());
        let (mut parameters, mut tuples) = (Vec::new(), Vec::new());
        for j in 0..width {
            let used: Vec<usize> =
                predicate.variables().into_iter().filter(|v| v % width == j).collect();
            // The values in a block are close, so in distances the terms do not cancel.
            for &v in used.iter().skip(1) {
                let sum = &Polynomial::variable(arity, v) + &Polynomial::variable(arity, used[0]);
                relative = relative.substitute(v, &sum);
            }
            tuples.push(grid.tuples(j, used.len()));
            let slots = used.iter().map(|v| v / width).collect();
            parameters.push(Parameter { slots, tuples: tuples[j].len() });
            order.extend(used);
        }
        Layout { polynomial: within(&relative, &order), parameters, tuples }
    }
}

impl Batch {
    /// The sign for the curves in its slots, which are of one cell. It asks nothing.
    pub(super) fn sign(&self, grid: &Grid<'_>, curve: impl Fn(usize) -> Curve) -> Sign {
        let mut place = 0;
        for (j, Parameter { slots, tuples }) in self.parameters.iter().enumerate() {
            place =
                place * tuples + grid.place(j, slots.iter().map(|&slot| position(curve(slot), j)));
        }
        self.signs[place]
    }
}
