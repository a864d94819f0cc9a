//! Exact re-centring: a box and its polynomial in doubles that tell the box's values apart.

use super::{BoxBound, Span};
use kpol_algebra::internal::{exponent, power_of_two, scaled};
use kpol_algebra::{Number, Rational};
use std::sync::Arc;

/// A box moved near the origin and scaled into [-1, 1], with the polynomial scaled to match. Both
/// are done exactly and rounded once. It serves every box inside this one.
#[derive(Clone, Debug)]
pub struct Frame {
    pub(super) spans: Vec<Span>,
    /// The coordinates on each axis; empty for a variable that does not occur.
    axes: Arc<Vec<Vec<f64>>>,
    /// At most 1 in size.
    pub(super) coefficients: Vec<f64>,
    /// The polynomial is 2^`shift` times what these coefficients give; `None` if it is zero here.
    pub(super) shift: Option<i64>,
    /// A scaled value smaller than this is exactly zero.
    pub gap: f64,
}

impl Frame {
    /// The frame of one box.
    pub fn new(bound: &BoxBound<'_>, spans: &[Span]) -> Frame {
        let mut coefficients = bound.coefficients.clone();
        let mut axes = vec![Vec::new(); spans.len()];
        let mut exponents = vec![None; spans.len()];
        for &v in &bound.variables {
            let values = &bound.sets[v][spans[v].range()];
            let (first, last) = (values[0].rational(), values[values.len() - 1].rational());
            let width = Rational::from(&*last - &*first);
            let (near, far) =
                if first.cmp_abs(&last).is_le() { (first, last) } else { (last, first) };
            // Values of very different sizes keep their precision best about zero.
            let Some(shifts) = bound.shifts.as_ref().filter(|_| width.cmp_abs(&near).is_lt())
            else {
                exponents[v] = exponent(&far);
                axes[v] =
                    values.iter().map(|value| value.scaled(exponents[v].unwrap_or(0))).collect();
                continue;
            };
            for &(from, to) in &shifts[v] {
                let part = Rational::from(&*near * &coefficients[from as usize]);
                coefficients[to as usize] += part;
            }
            exponents[v] = exponent(&width);
            let moved = |value: &Number| {
                scaled(&Rational::from(&*value.rational() - &*near), exponents[v].unwrap_or(0))
            };
            axes[v] = values.iter().map(moved).collect();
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
            spans: spans.to_vec(),
            axes: Arc::new(axes),
            coefficients: rounded.collect(),
            shift,
            gap: bound.gap.zip(shift).map_or(0.0, |(gap, shift)| power_of_two(gap - shift)),
        }
    }

    /// The coordinates of part of one axis, for a variable that occurs.
    #[inline]
    pub fn axis(&self, variable: usize, span: Span) -> &[f64] {
        &self.axes[variable][(span.start - self.spans[variable].start) as usize..]
            [..span.length as usize]
    }
}
