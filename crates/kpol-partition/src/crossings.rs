//! Measuring a partition against surfaces.

use crate::error::check_dimension;
use crate::grid::Expansion;
use crate::points::BoundingBox;
use crate::surface::Surface;
use crate::{Error, PointSet};
use kpol_algebra::Polynomial;

/// How a family of surfaces meets the cells of a partition.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Crossings {
    /// The number of cells.
    pub cells: usize,
    /// The most cells in which one surface gives the points different signs. Such a surface
    /// crosses every connected set that holds them.
    pub crossing_number: usize,
    /// The most cells that one surface left in doubt by the test of their boxes. A query pays for
    /// these.
    pub visited: usize,
}

impl Crossings {
    /// For cells that each have a point or more.
    pub(crate) fn measure(
        points: &PointSet,
        cells: &[&[u32]],
        surfaces: &[Polynomial],
    ) -> Result<Crossings, Error> {
        let boxes: Vec<_> = cells.iter().map(|ids| BoundingBox::of(points, ids)).collect();
        let mut most = Crossings { cells: cells.len(), ..Crossings::default() };
        let mut expansion = Expansion::default();
        for polynomial in surfaces {
            check_dimension(points.dimension(), polynomial.arity())?;
            let surface = Surface::new(polynomial, points);
            let (mut visited, mut crossed) = (0, 0);
            for (ids, bounds) in cells.iter().zip(&boxes) {
                if surface.test(bounds, &mut None, &mut expansion).is_none() {
                    let first = surface.sign(ids[0]);
                    visited += 1;
                    crossed += usize::from(ids.iter().any(|&id| surface.sign(id) != first));
                }
            }
            most.visited = most.visited.max(visited);
            most.crossing_number = most.crossing_number.max(crossed);
        }
        Ok(most)
    }
}
