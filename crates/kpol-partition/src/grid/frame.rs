//! Exact re-centring: a box and its polynomial in doubles that tell the box's values apart.
//!
//! Stored cuts rest on every double computed here, and so on the constants.

use super::{BoxBound, ShiftStep, Span};
use kpol_algebra::internal::endlessly;
use kpol_algebra::{Number, Rational, Sign};
use kpol_support::float::{Sum, UNDERFLOW, exponent, power_of_two, scaled};
use std::sync::Arc;

/// An irrational end of a box is moved outward to a fraction that agrees with it in this many bits.
const END_BITS: u32 = 110;

/// A box moved near the origin and scaled into [-1, 1], with the polynomial scaled to match. Both
/// are done exactly and rounded once. It serves every box inside this one.
#[derive(Clone, Debug)]
pub struct Frame {
    /// By variable.
    maps: Vec<AxisMap>,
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

/// The map x ↦ (x - `origin`) / 2^`exponent`.
#[derive(Clone, Debug, Default)]
struct AxisMap {
    origin: Option<Rational>,
    /// `None` if every value of the box goes to zero.
    exponent: Option<i64>,
}

impl AxisMap {
    /// The map of the values between two ends. The origin moves to the end nearer zero only if
    /// that is allowed and they are within a factor of two: values of very different sizes keep
    /// their precision best about zero.
    fn between(ends: [&Number; 2], may_move: bool) -> AxisMap {
        let ([first, _], [_, last]) = (ends[0].bounds(END_BITS), ends[1].bounds(END_BITS));
        let width = Rational::from(&last - &first);
        let (near, far) = if first.cmp_abs(&last).is_le() { (first, last) } else { (last, first) };
        if may_move && width.cmp_abs(&near).is_lt() {
            AxisMap { origin: Some(near), exponent: exponent(&width) }
        } else {
            AxisMap { origin: None, exponent: exponent(&far) }
        }
    }
}

impl Frame {
    /// The frame of a box of a product of sorted sets.
    pub fn new(bound: &BoxBound, sets: &[&[Number]], spans: &[Span]) -> Frame {
        let frame = Frame::around(bound, |v| {
            [spans[v].range().start, spans[v].range().end - 1].map(|end| &sets[v][end])
        });
        let mut axes = vec![Vec::new(); spans.len()];
        for &v in &bound.variables {
            axes[v] =
                sets[v][spans[v].range()].iter().map(|value| frame.coordinate(v, value)).collect();
        }
        Frame { spans: spans.to_vec(), axes: Arc::new(axes), ..frame }
    }

    /// The frame of the box with these least and greatest coordinates.
    ///
    /// It takes one Taylor shift in exact fractions, so it costs far more than the test of a box.
    pub fn around<'a>(bound: &BoxBound, ends: impl Fn(usize) -> [&'a Number; 2]) -> Frame {
        let mut coefficients = bound.coefficients.clone();
        let mut maps = vec![AxisMap::default(); bound.arity()];
        for &v in &bound.variables {
            maps[v] = AxisMap::between(ends(v), bound.is_centred());
            if let (Some(origin), Some(shifts)) = (&maps[v].origin, &bound.shifts) {
                for &ShiftStep { from, to } in &shifts[v] {
                    let part = Rational::from(origin * &coefficients[from as usize]);
                    coefficients[to as usize] += part;
                }
            }
        }
        // The exponent by which each monomial was scaled; `None` if it vanishes on the box.
        let mut stretches = vec![Some(0)];
        for step in &bound.steps {
            let both = stretches[step.earlier].zip(maps[step.variable].exponent);
            stretches.push(both.map(|(earlier, own)| earlier + own * i64::from(step.power)));
        }
        let terms = || coefficients.iter().zip(&stretches);
        // Dividing by 2^shift brings the largest term below 1.
        let shift = terms().filter_map(|(c, stretch)| Some(exponent(c)? + (*stretch)?)).max();
        let rounded = terms()
            .map(|(c, stretch)| shift.zip(*stretch).map_or(0.0, |(all, own)| scaled(c, all - own)));
        Frame {
            maps,
            spans: Vec::new(),
            axes: Arc::default(),
            coefficients: rounded.collect(),
            shift,
            gap: bound.gap.zip(shift).map_or(0.0, |(gap, shift)| power_of_two(gap - shift)),
        }
    }

    /// A value of a variable that occurs, in this frame.
    pub fn coordinate(&self, variable: usize, value: &Number) -> f64 {
        let AxisMap { origin, exponent } = &self.maps[variable];
        let Some(exponent) = *exponent else { return 0.0 };
        match origin {
            None => value.scaled(exponent),
            Some(origin) if value.is_rational() => {
                scaled(&Rational::from(&*value.rational() - origin), exponent)
            }
            // The origin is a short fraction, and an irrational number is soon told from one.
            Some(origin) => endlessly(|| value.minus(&origin.into())).scaled(exponent),
        }
    }

    /// The sign at a point in this frame's coordinates, if doubles show it.
    pub(crate) fn sign_at(&self, bound: &BoxBound, point: &[f64]) -> Option<Sign> {
        let mut sum = Sum::default();
        for (monomial, &coefficient) in bound.monomials.iter().zip(&self.coefficients) {
            let mut term = coefficient;
            for (&power, x) in monomial.iter().zip(point) {
                (0..power).for_each(|_| term *= x);
            }
            sum = sum + Sum::term(term);
        }
        Sign::certain(sum.value, sum.size * bound.relative_error + UNDERFLOW)
    }

    /// The coordinates of part of one axis of a product, for a variable that occurs.
    #[inline]
    pub fn axis(&self, variable: usize, span: Span) -> &[f64] {
        &self.axes[variable][(span.start - self.spans[variable].start) as usize..]
            [..span.length as usize]
    }
}
