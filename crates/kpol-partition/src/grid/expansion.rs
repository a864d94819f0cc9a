//! The certified test of a polynomial against a box.
//!
//! Stored cuts rest on every double computed here, and so on the constants.

use super::{BoxBound, Frame, ShiftStep, Span};
use kpol_algebra::Sign;
use kpol_support::float::{Interval, UNDERFLOW, power_of_two};
use kpol_support::grow;

/// A frame is too coarse once the error is this share of the variation: half of a double's bits
/// are then lost. A smaller share would make more frames, and a greater leave more signs in doubt.
const COARSE: f64 = power_of_two(-26);

/// A polynomial about the centre of a box, in the units of a [`Frame`]. Reused from box to box.
#[derive(Debug, Default)]
pub struct Expansion {
    /// The centre, by variable.
    pub centre: Vec<f64>,
    /// The coefficients, by monomial.
    pub coefficients: Vec<f64>,
    /// The largest size of each term on the box; 0 for the constant.
    pub sizes: Vec<f64>,
    /// Their sum: how far the polynomial can be from its value at the centre.
    pub variation: f64,
    /// Bounds the distance from the exact polynomial of any evaluation of this one on the box.
    pub error: f64,
    /// The box, by variable, and the range of each monomial on it.
    ranges: Vec<Interval>,
    monomials: Vec<Interval>,
    /// The largest distance from the centre, by variable.
    radii: Vec<f64>,
}

impl Expansion {
    /// The sign on the whole box, if the bounds show that it has one. If they do not, the fields
    /// describe the box.
    pub fn test(&mut self, bound: &BoxBound, frame: &Frame, spans: &[Span]) -> Option<Sign> {
        self.test_between(bound, frame, |v| {
            let axis = frame.axis(v, spans[v]);
            [axis[0], axis[axis.len() - 1]]
        })
    }

    /// The same for the box with these two ends, in either order, in the frame's coordinates.
    ///
    /// Interval arithmetic comes first, at one product for each monomial; it is the tighter bound
    /// when a side spans orders of magnitude. The Taylor shift costs the degree times as much.
    #[inline]
    pub fn test_between(
        &mut self,
        bound: &BoxBound,
        frame: &Frame,
        ends: impl Fn(usize) -> [f64; 2],
    ) -> Option<Sign> {
        if frame.shift.is_none() {
            return Some(Sign::Zero);
        }
        let ranges = grow(&mut self.ranges, bound.arity());
        for &v in &bound.variables {
            let [a, b] = ends(v);
            ranges[v] =
                if a < b { Interval { low: a, high: b } } else { Interval { low: b, high: a } };
        }
        self.test_intervals(bound, frame).or_else(|| self.test_centred(bound, frame))
    }

    /// Adds up the ranges of the terms. It also sets the error, which holds for both tests.
    #[inline]
    fn test_intervals(&mut self, bound: &BoxBound, frame: &Frame) -> Option<Sign> {
        let ranges = &self.ranges[..];
        let monomials = grow(&mut self.monomials, bound.monomials.len());
        monomials[0] = Interval::point(1.0);
        let (mut range, mut size) =
            (Interval::point(frame.coefficients[0]), frame.coefficients[0].abs());
        for (i, (step, &coefficient)) in
            bound.steps.iter().zip(&frame.coefficients[1..]).enumerate()
        {
            let power = ranges[step.variable].rough_power(step.power);
            monomials[i + 1] = monomials[step.earlier].rough_times(power);
            let term = monomials[i + 1].rough_times(Interval::point(coefficient));
            range = range.rough_plus(term);
            size += term.size();
        }
        self.error = size * bound.relative_error + UNDERFLOW;
        range.order(self.error).map(Sign::from)
    }

    /// Shifts to the centre, and weighs the value there against the sizes of all other terms.
    fn test_centred(&mut self, bound: &BoxBound, frame: &Frame) -> Option<Sign> {
        self.coefficients.clone_from(&frame.coefficients);
        let centre = grow(&mut self.centre, self.ranges.len());
        let radii = grow(&mut self.radii, self.ranges.len());
        for &v in &bound.variables {
            let Some(shifts) = &bound.shifts else {
                (centre[v], radii[v]) = (0.0, self.ranges[v].size());
                continue;
            };
            (centre[v], radii[v]) = (self.ranges[v].centre(), self.ranges[v].radius());
            for &ShiftStep { from, to } in &shifts[v] {
                self.coefficients[to as usize] += centre[v] * self.coefficients[from as usize];
            }
        }
        let sizes = grow(&mut self.sizes, bound.monomials.len());
        sizes[0] = 1.0;
        for (i, step) in bound.steps.iter().enumerate() {
            sizes[i + 1] =
                (0..step.power).fold(sizes[step.earlier], |size, _| size * radii[step.variable]);
        }
        sizes[0] = 0.0;
        for (size, coefficient) in sizes.iter_mut().zip(&self.coefficients) {
            *size *= coefficient.abs();
        }
        self.variation = sizes.iter().sum();
        let (value, reach) = (self.coefficients[0], self.variation + self.error);
        // Values that all lie inside the gap are zero; the 2 covers the rounding of this sum.
        Sign::certain(value, reach)
            .or_else(|| (2.0 * (value.abs() + reach) < frame.gap).then_some(Sign::Zero))
    }

    /// Whether rounding hides so much of the box that a [`Frame`] of its own would pay.
    pub(crate) fn is_imprecise(&self) -> bool {
        self.error > self.variation * COARSE
    }

    /// The same for a box of a product, unless it has its own already.
    pub fn wants_frame(&self, bound: &BoxBound, frame: &Frame, spans: &[Span]) -> bool {
        self.is_imprecise() && bound.variables.iter().any(|&v| frame.spans[v] != spans[v])
    }
}
