//! The distinct points that a polynomial partition works on.

use crate::PointSet;
use crate::grid::{BoxBound, Frame};
use crate::points::BoundingBox;
use kpol_algebra::{Number, Polynomial};

/// Some points, at least one. Equal ones share a site, and sites are numbered from 0.
pub(super) struct Sites<'a> {
    points: &'a PointSet,
    /// The points at each site.
    copies: Vec<&'a [u32]>,
    bounds: BoundingBox,
    /// The coordinates of each site in turn, in the frame of the bounding box.
    coordinates: Vec<f64>,
}

impl<'a> Sites<'a> {
    pub(super) fn new(points: &'a PointSet, ids: &'a mut [u32]) -> Sites<'a> {
        ids.sort_unstable_by_key(|&id| (points.at(id), id));
        let copies = ids.chunk_by(|&a, &b| points.at(a) == points.at(b)).collect();
        let bounds = BoundingBox::of(points, ids);
        let mut sites = Sites { points, copies, bounds, coordinates: Vec::new() };
        // The coordinates of a centred frame do not depend on its polynomial, so any will do in
        // which every variable occurs.
        let mut sum = Polynomial::zero(points.dimension());
        for v in 0..points.dimension() {
            sum += &Polynomial::variable(points.dimension(), v);
        }
        let frame = sites.frame(&BoxBound::new(&sum, None));
        let values = (0..sites.len() as u32).flat_map(|site| sites.exact(site).iter().enumerate());
        sites.coordinates = values.map(|(axis, value)| frame.coordinate(axis, value)).collect();
        sites
    }

    pub(super) fn frame(&self, bound: &BoxBound) -> Frame {
        Frame::around(bound, |axis| self.bounds.ends(self.points, axis))
    }

    pub(super) fn len(&self) -> usize {
        self.copies.len()
    }

    pub(super) fn dimension(&self) -> usize {
        self.points.dimension()
    }

    pub(super) fn points_at(&self, site: u32) -> &'a [u32] {
        self.copies[site as usize]
    }

    pub(super) fn points_at_all(&self, sites: &[u32]) -> Vec<u32> {
        sites.iter().flat_map(|&site| self.points_at(site)).copied().collect()
    }

    pub(super) fn exact(&self, site: u32) -> &'a [Number] {
        self.points.at(self.points_at(site)[0])
    }

    pub(super) fn rounded(&self, site: u32) -> &[f64] {
        &self.coordinates[site as usize * self.dimension()..][..self.dimension()]
    }
}
