//! Points with exact coordinates.

use crate::Error;
use crate::error::check_dimension;
use kpol_algebra::Number;
use kpol_algebra::limits::VARIABLES;
use std::sync::Arc;

/// A list of points of one dimension, numbered from 0. Repeated points are separate points, and
/// clones share their coordinates.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PointSet {
    dimension: usize,
    coordinates: Arc<Vec<Number>>,
}

impl PointSet {
    /// From the coordinates of the first point, then those of the second, and so on.
    ///
    /// # Errors
    /// If the last point is incomplete, or the dimension or the number of points is past a limit.
    pub fn new(dimension: usize, coordinates: Vec<Number>) -> Result<PointSet, Error> {
        if !(1..=VARIABLES).contains(&dimension) {
            return Err(Error::UnusableDimension(dimension));
        }
        if !coordinates.len().is_multiple_of(dimension) {
            return Err(Error::Dimension {
                expected: dimension,
                found: coordinates.len() % dimension,
            });
        }
        if coordinates.len() / dimension >= 1 << 31 {
            return Err(Error::TooManyPoints);
        }
        Ok(PointSet::from_parts(dimension, coordinates))
    }

    /// From one row of coordinates for each point.
    ///
    /// # Errors
    /// As [`PointSet::new`], and if a row has another length than `dimension`.
    pub fn from_rows(
        dimension: usize,
        rows: impl IntoIterator<Item: IntoIterator<Item: Into<Number>>>,
    ) -> Result<PointSet, Error> {
        let mut coordinates = Vec::new();
        for row in rows {
            let before = coordinates.len();
            coordinates.extend(row.into_iter().map(Into::into));
            check_dimension(dimension, coordinates.len() - before)?;
        }
        PointSet::new(dimension, coordinates)
    }

    /// [`PointSet::new`] for parts that are known to fit.
    #[doc(hidden)]
    pub fn from_parts(dimension: usize, coordinates: Vec<Number>) -> PointSet {
        PointSet { dimension, coordinates: Arc::new(coordinates) }
    }

    /// The number of coordinates of a point.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The number of points.
    pub fn len(&self) -> usize {
        self.coordinates.len() / self.dimension
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.coordinates.is_empty()
    }

    /// The points in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[Number]> + Clone {
        self.coordinates.chunks_exact(self.dimension)
    }

    /// The point with a number below the length.
    #[doc(hidden)]
    #[inline]
    pub fn at(&self, id: u32) -> &[Number] {
        &self.coordinates[id as usize * self.dimension..][..self.dimension]
    }

    /// The numbers of all points.
    #[doc(hidden)]
    pub fn ids(&self) -> Vec<u32> {
        (0..self.len() as u32).collect()
    }
}

/// The least box around some points of a set: for each axis, a point at its lower and its upper end.
#[derive(Clone, Debug)]
pub(crate) struct BoundingBox(Vec<[u32; 2]>);

impl BoundingBox {
    pub(crate) fn of(points: &PointSet, ids: &[u32]) -> BoundingBox {
        let ends = |axis: usize| {
            let value = |id: &&u32| &points.at(**id)[axis];
            [ids.iter().min_by_key(value), ids.iter().max_by_key(value)]
                .map(|end| *end.expect("a box has a point"))
        };
        BoundingBox((0..points.dimension).map(ends).collect())
    }

    /// The least and the greatest value on an axis.
    #[inline]
    pub(crate) fn ends<'a>(&self, points: &'a PointSet, axis: usize) -> [&'a Number; 2] {
        self.0[axis].map(|id| &points.at(id)[axis])
    }

    /// Whether those are equal.
    pub(crate) fn is_flat(&self, points: &PointSet, axis: usize) -> bool {
        let [low, high] = self.ends(points, axis);
        low == high
    }
}
