//! The certified test of a polynomial against a box.

use super::{BoxBound, Frame, Span};
use kpol_algebra::Sign;
use kpol_support::float::{Interval, UNDERFLOW, power_of_two};
use kpol_support::grow;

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
    ranges: Vec<Interval>,
    monomials: Vec<Interval>,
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
    #[inline]
    pub(crate) fn test_between(
        &mut self,
        bound: &BoxBound,
        frame: &Frame,
        ends: impl Fn(usize) -> [f64; 2],
    ) -> Option<Sign> {
        if frame.shift.is_none() {
            return Some(Sign::Zero);
        }
        let ranges = grow(&mut self.ranges, bound.monomials[0].len());
        for &v in &bound.variables {
            let [a, b] = ends(v);
            ranges[v] =
                if a < b { Interval { low: a, high: b } } else { Interval { low: b, high: a } };
        }
        // Plain interval arithmetic is the tighter bound when a side spans orders of magnitude.
        let monomials = grow(&mut self.monomials, bound.monomials.len());
        monomials[0] = Interval::point(1.0);
        let (mut range, mut size) =
            (Interval::point(frame.coefficients[0]), frame.coefficients[0].abs());
        for (i, (step, &coefficient)) in
            bound.steps.iter().zip(&frame.coefficients[1..]).enumerate()
        {
            monomials[i + 1] = monomials[step.earlier] * ranges[step.variable].power(step.power);
            let term = monomials[i + 1] * Interval::point(coefficient);
            range = range + term;
            size += term.size();
        }
        self.error = size * bound.relative_error + UNDERFLOW;
        range.order(self.error).map(Sign::from).or_else(|| self.test_centred(bound, frame))
    }

    fn test_centred(&mut self, bound: &BoxBound, frame: &Frame) -> Option<Sign> {
        self.coefficients.clone_from(&frame.coefficients);
        let centre = grow(&mut self.centre, self.ranges.len());
        for &v in &bound.variables {
            let Some(shifts) = &bound.shifts else {
                (centre[v], self.ranges[v]) = (0.0, Interval::point(self.ranges[v].size()));
                continue;
            };
            (centre[v], self.ranges[v]) =
                (self.ranges[v].centre(), Interval::point(self.ranges[v].radius()));
            for &(from, to) in &shifts[v] {
                self.coefficients[to as usize] += centre[v] * self.coefficients[from as usize];
            }
        }
        let sizes = grow(&mut self.sizes, bound.monomials.len());
        sizes[0] = 1.0;
        for (i, step) in bound.steps.iter().enumerate() {
            sizes[i + 1] = (0..step.power)
                .fold(sizes[step.earlier], |size, _| size * self.ranges[step.variable].high);
        }
        sizes[0] = 0.0;
        sizes
            .iter_mut()
            .zip(&self.coefficients)
            .for_each(|(size, coefficient)| *size *= coefficient.abs());
        self.variation = sizes.iter().sum();
        let (value, reach) = (self.coefficients[0], self.variation + self.error);
        Sign::certain(value, reach)
            .or_else(|| (2.0 * (value.abs() + reach) < frame.gap).then_some(Sign::Zero))
    }

    /// Whether rounding hides so much of the box that a [`Frame`] of its own would pay.
    pub(crate) fn is_blurred(&self) -> bool {
        self.error > self.variation * power_of_two(-26)
    }

    /// The same for a box of a product, unless it has its own already.
    pub fn wants_frame(&self, bound: &BoxBound, frame: &Frame, spans: &[Span]) -> bool {
        self.is_blurred() && bound.variables.iter().any(|&v| frame.spans[v] != spans[v])
    }
}
