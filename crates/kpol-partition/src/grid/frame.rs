//! Exact re-centring: a box and its polynomial in doubles that tell the box's values apart.

use super::{BoxBound, Span};
use kpol_algebra::{Number, Rational, Sign};
use kpol_support::float::{UNDERFLOW, exponent, power_of_two, scaled};
use std::sync::Arc;

/// A box moved near the origin and scaled into [-1, 1], with the polynomial scaled to match. Both
/// are done exactly and rounded once. It serves every box inside this one.
#[derive(Clone, Debug)]
pub struct Frame {
    /// For each variable, what is subtracted and the power of two that is divided by.
    maps: Vec<(Option<Rational>, i64)>,
    /// For a box of a product: its ranges, and the coordinates of each variable that occurs.
    pub(super) spans: Vec<Span>,
    axes: Arc<Vec<Vec<f64>>>,
    /// At most 1 in size.
    pub(super) coefficients: Vec<f64>,
    /// The polynomial is 2^`shift` times what these coefficients give; `None` if it is zero here.
    pub shift: Option<i64>,
    /// A scaled value smaller than this is exactly zero.
    pub gap: f64,
}

impl Frame {
    /// The frame of a box of a product of sorted sets.
    pub fn new(bound: &BoxBound, sets: &[&[Number]], spans: &[Span]) -> Frame {
        let frame = Frame::around(bound, |v| {
            [spans[v].range().start, spans[v].range().end - 1].map(|end| &sets[v][end])
        });
        let mut axes = vec![Vec::new(); spans.len()];
        for &v in &bound.variables {
            axes[v] = sets[v][spans[v].range()].iter().map(|value| frame.local(v, value)).collect();
        }
        Frame { spans: spans.to_vec(), axes: Arc::new(axes), ..frame }
    }

    /// The frame of the box with these least and greatest coordinates.
    pub(crate) fn around<'a>(bound: &BoxBound, ends: impl Fn(usize) -> [&'a Number; 2]) -> Frame {
        let mut coefficients = bound.coefficients.clone();
        let mut origins = vec![None; bound.monomials[0].len()];
        let mut exponents = vec![None; origins.len()];
        for &v in &bound.variables {
            let [first, last] = ends(v).map(Number::rational);
            let width = Rational::from(&*last - &*first);
            let (near, far) =
                if first.cmp_abs(&last).is_le() { (first, last) } else { (last, first) };
            // Values of very different sizes keep their precision best about zero.
            let Some(shifts) = bound.shifts.as_ref().filter(|_| width.cmp_abs(&near).is_lt())
            else {
                exponents[v] = exponent(&far);
                continue;
            };
            for &(from, to) in &shifts[v] {
                let part = Rational::from(&*near * &coefficients[from as usize]);
                coefficients[to as usize] += part;
            }
            (origins[v], exponents[v]) = (Some(near.into_owned()), exponent(&width));
        }
        // The exponent by which each monomial was scaled; `None` if it vanishes on the box.
        let mut stretches = vec![Some(0)];
        for step in &bound.steps {
            let both = stretches[step.earlier].zip(exponents[step.variable]);
            stretches.push(both.map(|(earlier, own)| earlier + own * i64::from(step.power)));
        }
        let terms = || coefficients.iter().zip(&stretches);
        let shift = terms().filter_map(|(c, stretch)| Some(exponent(c)? + (*stretch)?)).max();
        let rounded = terms()
            .map(|(c, stretch)| shift.zip(*stretch).map_or(0.0, |(all, own)| scaled(c, all - own)));
        Frame {
            maps: origins
                .into_iter()
                .zip(exponents)
                .map(|(origin, exponent)| (origin, exponent.unwrap_or(0)))
                .collect(),
            spans: Vec::new(),
            axes: Arc::default(),
            coefficients: rounded.collect(),
            shift,
            gap: bound.gap.zip(shift).map_or(0.0, |(gap, shift)| power_of_two(gap - shift)),
        }
    }

    /// A value of a variable that occurs, in this frame.
    pub(crate) fn local(&self, variable: usize, value: &Number) -> f64 {
        match &self.maps[variable] {
            (None, exponent) => value.scaled(*exponent),
            (Some(origin), exponent) => {
                scaled(&Rational::from(&*value.rational() - origin), *exponent)
            }
        }
    }

    /// The sign at a point in this frame's coordinates, if doubles show it.
    pub(crate) fn sign_at(&self, bound: &BoxBound, point: &[f64]) -> Option<Sign> {
        let (mut value, mut size) = (0.0, 0.0);
        for (monomial, &coefficient) in bound.monomials.iter().zip(&self.coefficients) {
            let term = monomial
                .iter()
                .zip(point)
                .fold(coefficient, |term, (&power, x)| (0..power).fold(term, |term, _| term * x));
            (value, size) = (value + term, size + term.abs());
        }
        Sign::certain(value, size * bound.relative_error + UNDERFLOW)
    }

    /// The coordinates of part of one axis of a product, for a variable that occurs.
    #[inline]
    pub fn axis(&self, variable: usize, span: Span) -> &[f64] {
        &self.axes[variable][(span.start - self.spans[variable].start) as usize..]
            [..span.length as usize]
    }
}
