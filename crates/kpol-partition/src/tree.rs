//! A partition tree: building it, and checking it.

mod query;

pub use query::Crossings;

use crate::error::invariant;
use crate::polynomial::polynomial_cut;
use crate::{Error, Partition, PointSet};
use std::ops::Range;

/// A cell with this many points, or with only equal ones, is not cut.
const LEAF_POINTS: usize = 16;

/// A hierarchy of cells over a fixed point set, in linear space.
#[derive(Clone, Debug)]
pub struct PartitionTree {
    points: PointSet,
    /// The points, so ordered that those of each cell are consecutive.
    order: Vec<u32>,
    /// The root first, unless there are no points.
    cells: Vec<Cell>,
}

#[derive(Clone, Debug)]
struct Cell {
    points: Range<usize>,
    children: Range<usize>,
    extremes: Vec<[u32; 2]>,
}

impl PartitionTree {
    /// Builds the tree. `seed` steers the random choices of a polynomial partition.
    pub fn new(points: PointSet, partition: Partition, seed: u64) -> PartitionTree {
        let mut tree = PartitionTree { order: points.ids(), cells: Vec::new(), points };
        // For each cell, the axis that an adaptive cut tries first.
        let mut axes = vec![0];
        tree.push_cell(0..tree.order.len());
        let mut next = 0;
        while let Some(cell) = tree.cells.get(next) {
            let range = cell.points.clone();
            let dimension = tree.points.dimension();
            let axis = (0..dimension)
                .map(|turn| (axes[next] + turn) % dimension)
                .find(|&axis| !tree.is_flat(cell, axis));
            if let Some(axis) = axis.filter(|_| range.len() > LEAF_POINTS) {
                let ids = &mut tree.order[range.clone()];
                let lengths = match partition {
                    Partition::Adaptive => median_cut(&tree.points, ids, axis).to_vec(),
                    Partition::Polynomial => {
                        let parts = polynomial_cut(&tree.points, ids, seed ^ next as u64);
                        ids.copy_from_slice(&parts.concat());
                        parts.iter().map(Vec::len).collect()
                    }
                };
                tree.cells[next].children = tree.cells.len()..tree.cells.len() + lengths.len();
                lengths.iter().fold(range.start, |start, length| {
                    tree.push_cell(start..start + length);
                    start + length
                });
                axes.resize(tree.cells.len(), axis + 1);
            }
            next += 1;
        }
        tree
    }

    fn push_cell(&mut self, points: Range<usize>) {
        if !points.is_empty() {
            self.cells.push(Cell {
                extremes: self.points.extremes(&self.order[points.clone()]),
                points,
                children: 0..0,
            });
        }
    }

    fn is_flat(&self, cell: &Cell, axis: usize) -> bool {
        let [low, high] = cell.extremes[axis].map(|id| &self.points.at(id)[axis]);
        low == high
    }

    fn ids(&self, cell: &Cell) -> &[u32] {
        &self.order[cell.points.clone()]
    }

    /// The points.
    pub fn points(&self) -> &PointSet {
        &self.points
    }

    /// The points, so ordered that those of each cell are consecutive.
    #[doc(hidden)]
    pub fn into_order(self) -> Vec<u32> {
        self.order
    }

    /// The number of levels; 0 without points.
    pub fn depth(&self) -> usize {
        let mut depths = vec![1; self.cells.len()];
        for (index, cell) in self.cells.iter().enumerate() {
            let below = depths[index] + 1;
            depths[cell.children.clone()].fill(below);
        }
        depths.into_iter().max().unwrap_or(0)
    }

    /// Checks that the cells partition the points and that each box holds its own.
    ///
    /// # Errors
    /// [`Error::Invariant`] if not, which would be a fault of this crate.
    pub fn check(&self) -> Result<(), Error> {
        let mut sorted = self.order.clone();
        sorted.sort_unstable();
        invariant(sorted == self.points.ids(), "each point is in the tree once")?;
        invariant(
            self.cells.first().map_or(0, |root| root.points.len()) == sorted.len(),
            "the root has every point",
        )?;
        for cell in &self.cells {
            for (axis, ends) in cell.extremes.iter().enumerate() {
                let [low, high] = ends.map(|id| &self.points.at(id)[axis]);
                let inside = |&id: &u32| (low..=high).contains(&&self.points.at(id)[axis]);
                invariant(self.ids(cell).iter().all(inside), "a cell's box holds its points")?;
            }
            let children = &self.cells[cell.children.clone()];
            if children.is_empty() {
                let equal = (0..self.points.dimension()).all(|axis| self.is_flat(cell, axis));
                invariant(
                    cell.points.len() <= LEAF_POINTS || equal,
                    "a leaf is small, or its points are equal",
                )?;
            } else {
                let tiled =
                    children.iter().flat_map(|child| child.points.clone()).eq(cell.points.clone());
                invariant(
                    tiled && children.len() > 1,
                    "two or more children share a cell's points",
                )?;
            }
        }
        Ok(())
    }
}

/// Puts the lower half along an axis first, and returns the lengths of the halves.
fn median_cut(points: &PointSet, ids: &mut [u32], axis: usize) -> [usize; 2] {
    let half = ids.len() / 2;
    ids.select_nth_unstable_by_key(half, |&id| (&points.at(id)[axis], points.at(id)));
    [half, ids.len() - half]
}
