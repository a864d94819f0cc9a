//! Points lifted by a few polynomials. Their bounding box is a semi-algebraic cell: an intersection
//! of slabs, one for each polynomial.

use fearless_simd::{Level, Simd, dispatch, f64x8, prelude::*};
use kpol_support::float::Interval;
use kpol_support::grow;
use kpol_support::simd::LANES;

/// Points by columns, each padded to whole vectors with copies of the last point.
///
/// To fill one: [`Cloud::reset`], write the ids and the columns, [`Cloud::seal`].
#[derive(Clone, Debug, Default)]
pub struct Cloud {
    ids: Vec<u32>,
    length: usize,
    stride: usize,
    /// The columns in turn, and one vector to spare.
    values: Vec<f64>,
    bounds: Vec<Interval>,
}

impl Cloud {
    /// Makes room for `length` points, at least one, keeping the memory.
    pub fn reset(&mut self, length: usize, columns: usize) {
        (self.length, self.stride) = (length, length.next_multiple_of(LANES));
        grow(&mut self.ids, length);
        grow(&mut self.values, columns * self.stride + LANES);
        self.bounds.resize(columns, Interval::default());
    }

    /// The caller's name for each point.
    #[inline]
    pub fn ids(&self) -> &[u32] {
        &self.ids[..self.length]
    }

    /// The names, for writing.
    pub fn ids_mut(&mut self) -> &mut [u32] {
        &mut self.ids[..self.length]
    }

    /// The padded length of a column.
    #[inline]
    pub fn stride(&self) -> usize {
        self.stride
    }

    /// The range of each column.
    #[inline]
    pub fn bounds(&self) -> &[Interval] {
        &self.bounds
    }

    /// One padded column.
    #[inline]
    pub fn column(&self, column: usize) -> &[f64] {
        &self.values[column * self.stride..][..self.stride]
    }

    /// One padded column, for writing.
    pub fn column_mut(&mut self, column: usize) -> &mut [f64] {
        &mut self.values[column * self.stride..][..self.stride]
    }

    /// A column and one vector beyond it, for writers that overrun and fill columns in order.
    pub(crate) fn column_with_margin(&mut self, column: usize) -> &mut [f64] {
        &mut self.values[column * self.stride..][..self.stride + LANES]
    }

    /// Adds `factor` times column `source` to another column.
    pub fn add_column(&mut self, target: usize, factor: f64, source: usize) {
        let ranges =
            [target, source].map(|column| column * self.stride..(column + 1) * self.stride);
        let [target, source] = self.values.get_disjoint_mut(ranges).expect("two different columns");
        target.iter_mut().zip(source).for_each(|(target, source)| *target += factor * *source);
    }

    /// Pads the columns and finds their bounds.
    pub fn seal(&mut self, level: Level) {
        dispatch!(level, simd => self.seal_with(simd));
    }

    #[inline(always)]
    fn seal_with<S: Simd>(&mut self, simd: S) {
        for (column, bound) in self.values.chunks_exact_mut(self.stride).zip(&mut self.bounds) {
            let last = column[self.length - 1];
            column[self.length..].fill(last);
            let (mut low, mut high) = (f64x8::splat(simd, last), f64x8::splat(simd, last));
            for chunk in column.chunks_exact(LANES) {
                let values = f64x8::from_slice(simd, chunk);
                (low, high) = (low.min(values), high.max(values));
            }
            *bound = Interval { low: low.reduce_min(), high: high.reduce_max() };
        }
    }

    /// Becomes the points of `source` at `positions`, at least one.
    pub fn gather(&mut self, source: &Cloud, positions: &[u32], level: Level) {
        self.reset(positions.len(), source.bounds.len());
        copy_at(&mut self.ids, source.ids(), positions);
        for column in 0..source.bounds.len() {
            copy_at(self.column_mut(column), source.column(column), positions);
        }
        self.seal(level);
    }
}

fn copy_at<T: Copy>(target: &mut [T], source: &[T], positions: &[u32]) {
    for (slot, &position) in target.iter_mut().zip(positions) {
        *slot = source[position as usize];
    }
}
