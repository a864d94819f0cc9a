//! The certified test of a surface against the bounding box of some points.

use crate::PointSet;
use crate::grid::{BoxBound, Expansion, Frame};
use crate::points::BoundingBox;
use kpol_algebra::internal::endlessly;
use kpol_algebra::{FilteredPolynomial, Polynomial, Sign};
use std::rc::Rc;

pub(crate) struct Surface<'a> {
    points: &'a PointSet,
    filtered: FilteredPolynomial,
    bound: BoxBound,
}

impl<'a> Surface<'a> {
    pub(crate) fn new(polynomial: &Polynomial, points: &'a PointSet) -> Surface<'a> {
        let filtered = FilteredPolynomial::new(polynomial);
        Surface { points, filtered, bound: BoxBound::new(polynomial, None) }
    }

    pub(crate) fn sign(&self, id: u32) -> Sign {
        endlessly(|| self.filtered.sign(|axis| &self.points.at(id)[axis]))
    }

    /// The sign on a whole box, if it shows. `frame` is of a box around this one, if any has needed
    /// one yet, and is replaced if it is too coarse.
    pub(crate) fn test(
        &self,
        bounds: &BoundingBox,
        frame: &mut Option<Rc<Frame>>,
        expansion: &mut Expansion,
    ) -> Option<Sign> {
        let ends = |axis: usize| bounds.ends(self.points, axis);
        // This also takes every constant polynomial, which has no frame.
        if self.bound.variables().iter().all(|&axis| bounds.is_flat(self.points, axis)) {
            return Some(endlessly(|| self.filtered.sign(|axis| ends(axis)[0])));
        }
        let test_in = |frame: &Frame, expansion: &mut Expansion| {
            let ends = |axis| ends(axis).map(|end| frame.coordinate(axis, end));
            expansion.test_between(&self.bound, frame, ends)
        };
        if let Some(frame) = frame {
            let sign = test_in(frame, expansion);
            if sign.is_some() || !expansion.is_imprecise() {
                return sign;
            }
        }
        test_in(frame.insert(Rc::new(Frame::around(&self.bound, ends))), expansion)
    }
}
