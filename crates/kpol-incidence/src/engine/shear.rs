//! Gaussian elimination on the mixed columns of a cell, in doubles or exactly.
//!
//! Taking λ u_i from u_j and adding λ v_j to v_i keeps every product u · v. With λ the slope of u_j
//! between the two points where u_i is least and greatest, u_j then agrees at those points, and is
//! constant if it was a function of degree 1 of u_i. One pivot i costs points × columns operations.

use std::ops::{Div, Neg, Sub};

/// The columns of one side.
pub(super) trait Columns {
    type Entry: Clone
        + Neg<Output = Self::Entry>
        + for<'a> Sub<&'a Self::Entry, Output = Self::Entry>
        + for<'a> Div<&'a Self::Entry, Output = Self::Entry>;

    fn width(&self) -> usize;
    fn entries(&self, column: usize) -> &[Self::Entry];
    /// Where a column is least and where greatest, unless it varies too little to divide by.
    fn extremes(&self, column: usize) -> Option<[usize; 2]>;
    /// Adds `factor` times the column `source` to another.
    fn add_multiple(&mut self, target: usize, factor: &Self::Entry, source: usize);
}

/// Eliminates `pivot` from the later columns of the points, and returns the λ of each.
pub(super) fn shear<C: Columns>(sides: &mut [C; 2], pivot: usize) -> Option<Vec<C::Entry>> {
    let [points, surfaces] = sides;
    let [low, high] = points.extremes(pivot)?;
    let rise = |column: usize| points.entries(column)[high].clone() - &points.entries(column)[low];
    let run = rise(pivot);
    let slopes: Vec<_> = (pivot + 1..points.width()).map(|column| rise(column) / &run).collect();
    for (column, slope) in (pivot + 1..).zip(&slopes) {
        points.add_multiple(column, &-slope.clone(), pivot);
        surfaces.add_multiple(pivot, slope, column);
    }
    Some(slopes)
}
