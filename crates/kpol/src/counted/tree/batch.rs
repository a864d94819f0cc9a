//! One predicate for all cells, by Theorem 6: the tuples within a block of the first parameter are
//! the points, and those of the other parameters are the surfaces.

use crate::Sign;
use crate::counted::product;
use crate::problem::variables::within;
use kpol_algebra::Polynomial;
use kpol_decision::{Phase, Value};
use kpol_incidence::internal::all_signs;

/// A position in the sorted set of each parameter.
pub(super) type Curve = [usize; 3];

/// The sorted sets of the parameters, in blocks of consecutive values.
pub(super) struct Grid<'a> {
    pub(super) sets: &'a [Vec<Value>],
    pub(super) block: usize,
}

pub(super) struct Batch {
    /// For each parameter, the slots in which the polynomial has it, and the number of its tuples.
    parameters: Vec<(Vec<usize>, usize)>,
    /// By the tuple of each parameter, the last changing fastest.
    signs: Vec<Sign>,
}

impl Grid<'_> {
    /// All tuples within one block, each as its first value and the distances of the others from it.
    fn tuples(&self, parameter: usize, length: usize) -> Vec<Vec<Value>> {
        if length == 0 {
            return vec![Vec::new()];
        }
        let blocks = self.sets[parameter].chunks(self.block).flat_map(|block| {
            let values: Vec<Vec<Value>> = block.iter().map(|value| vec![value.clone()]).collect();
            product(&vec![&values[..]; length])
        });
        let relative = |mut tuple: Vec<Value>| {
            (1..length).for_each(|i| tuple[i] = &tuple[i] - &tuple[0]);
            tuple
        };
        blocks.map(relative).collect()
    }
}

impl Batch {
    pub(super) fn new(polynomial: &Polynomial, grid: &Grid<'_>, phase: &Phase<'_>) -> Batch {
        let (width, arity) = (grid.sets.len(), polynomial.arity());
        let (mut relative, mut order) = (polynomial.clone(), Vec::new());
        let (mut parameters, mut tuples) = (Vec::new(), Vec::new());
        for j in 0..width {
            let used: Vec<usize> =
                polynomial.variables().into_iter().filter(|v| v % width == j).collect();
            // The values in a block are close, so in distances the terms do not cancel.
            for &v in used.iter().skip(1) {
                let sum = &Polynomial::variable(arity, v) + &Polynomial::variable(arity, used[0]);
                relative = relative.substitute(v, &sum);
            }
            tuples.push(grid.tuples(j, used.len()));
            parameters.push((used.iter().map(|v| v / width).collect(), tuples[j].len()));
            order.extend(used);
        }
        let relative = within(&relative, &order);
        let surfaces = product(&tuples[1..].iter().map(Vec::as_slice).collect::<Vec<_>>());
        let rows = all_signs(&relative, [&tuples[0], &surfaces], phase, false);
        Batch {
            parameters,
            signs: (0..tuples[0].len()).flat_map(|point| rows.row(point)).collect(),
        }
    }

    pub(super) fn pairs(&self) -> u64 {
        self.signs.len() as u64
    }

    /// The sign for the curves in its slots, which are of one cell.
    pub(super) fn sign(&self, grid: &Grid<'_>, curve: impl Fn(usize) -> Curve) -> Sign {
        let place = self.parameters.iter().enumerate().fold(0, |place, (j, (slots, count))| {
            let block = slots.first().map_or(0, |&slot| curve(slot)[j] / grid.block);
            let length = grid.block.min(grid.sets[j].len() - block * grid.block);
            let within =
                slots.iter().fold(0, |at, &slot| at * length + curve(slot)[j] % grid.block);
            place * count + block * grid.block.pow(slots.len() as u32) + within
        });
        self.signs[place]
    }
}
