//! The certified test of a surface against the bounding box of some points.

use crate::PointSet;
use crate::grid::{BoxBound, Expansion, Frame};
use kpol_algebra::{FilteredPolynomial, Polynomial, Sign};
use std::rc::Rc;

pub(crate) struct Surface<'a> {
    points: &'a PointSet,
    filtered: FilteredPolynomial,
    /// `Err` holds the sign of a constant.
    bound: Result<BoxBound, Sign>,
}

/// A frame, once some box around the one in hand has needed one.
pub(crate) type Inherited = Option<Rc<Frame>>;

impl<'a> Surface<'a> {
    pub(crate) fn new(polynomial: &Polynomial, points: &'a PointSet) -> Surface<'a> {
        let bound = polynomial
            .as_constant()
            .map_or_else(|| Ok(BoxBound::new(polynomial, None)), |c| Err(c.cmp0().into()));
        Surface { points, filtered: FilteredPolynomial::new(polynomial), bound }
    }

    pub(crate) fn sign(&self, id: u32) -> Sign {
        self.filtered.sign(|axis| &self.points.at(id)[axis])
    }

    /// The sign on the whole box between some [extremes](PointSet::extremes), if it shows. `frame`
    /// is of a box around this one, and is replaced if it is too coarse.
    pub(crate) fn test(
        &self,
        extremes: &[[u32; 2]],
        frame: &mut Inherited,
        expansion: &mut Expansion,
    ) -> Option<Sign> {
        let bound = match &self.bound {
            Ok(bound) => bound,
            Err(sign) => return Some(*sign),
        };
        let ends = |axis: usize| extremes[axis].map(|id| &self.points.at(id)[axis]);
        if bound.variables().iter().all(|&axis| ends(axis)[0] == ends(axis)[1]) {
            return Some(self.filtered.sign(|axis| ends(axis)[0]));
        }
        if let Some(frame) = frame {
            let sign = expansion
                .test_between(bound, frame, |axis| ends(axis).map(|end| frame.local(axis, end)));
            if sign.is_some() || !expansion.is_blurred() {
                return sign;
            }
        }
        let frame = frame.insert(Rc::new(Frame::around(bound, ends)));
        expansion.test_between(bound, frame, |axis| ends(axis).map(|end| frame.local(axis, end)))
    }
}
