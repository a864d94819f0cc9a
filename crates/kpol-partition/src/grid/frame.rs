//! Exact re-centring: a box and its polynomial in doubles that tell the box's values apart.
//!
//! Stored cuts rest on every double computed here, and so on the constants.

use super::{BoxBound, ShiftStep, Span};
use kpol_algebra::internal::endlessly;
use kpol_algebra::{Integer, Number, Rational, Sign};
use kpol_support::float::{Sum, UNDERFLOW, exponent, power_of_two, scaled};
use std::sync::Arc;

/// An irrational end of a box is moved outward to a fraction that agrees with it in this many bits.
const END_BITS: u32 = 110;

/// A box moved near the origin and scaled into [-1, 1], with the polynomial scaled to match. Both
/// are done exactly and rounded once. It serves every box inside this one.
#[derive(Clone, Debug)]
pub struct Frame {
    /// By variable.
    maps: Vec<Arc<AxisMap>>,
    /// For a box of a product: its ranges, and the coordinates of each variable that occurs.
    pub(super) spans: Vec<Span>,
    axes: Vec<Arc<[f64]>>,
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
        Frame::of_box(bound, sets, spans, None)
    }

    /// The same for a box inside this frame's. It shares each axis that is still whole.
    pub fn inside(&self, bound: &BoxBound, sets: &[&[Number]], spans: &[Span]) -> Frame {
        Frame::of_box(bound, sets, spans, Some(self))
    }

    /// How many coordinates [`Frame::inside`] has to work out.
    pub fn new_values(&self, bound: &BoxBound, spans: &[Span]) -> u64 {
        let cut = bound.variables.iter().filter(|&&v| self.spans[v] != spans[v]);
        cut.map(|&v| u64::from(spans[v].length)).sum()
    }

    fn of_box(
        bound: &BoxBound,
        sets: &[&[Number]],
        spans: &[Span],
        outer: Option<&Frame>,
    ) -> Frame {
        let values = |v: usize| &sets[v][spans[v].range()];
        let sharing = |v: usize| outer.filter(|outer| outer.spans[v] == spans[v]);
        let frame = Frame::mapped(bound, |v| match sharing(v) {
            Some(outer) => outer.maps[v].clone(),
            None => {
                let ends = [0, values(v).len() - 1].map(|end| &values(v)[end]);
                AxisMap::between(ends, bound.is_centred()).into()
            }
        });
        let mut axes = vec![Arc::default(); spans.len()];
        for &v in &bound.variables {
            axes[v] = match sharing(v) {
                Some(outer) => outer.axes[v].clone(),
                None => {
                    let heeded = values(v).iter().inspect(|_| kpol_support::stop::poll());
                    heeded.map(|value| frame.coordinate(v, value)).collect()
                }
            };
        }
        Frame { spans: spans.to_vec(), axes, ..frame }
    }

    /// The frame of the box with these least and greatest coordinates.
    ///
    /// It takes one Taylor shift in exact fractions, so it costs far more than the test of a box.
    pub fn around<'a>(bound: &BoxBound, ends: impl Fn(usize) -> [&'a Number; 2]) -> Frame {
        Frame::mapped(bound, |v| AxisMap::between(ends(v), bound.is_centred()).into())
    }

    fn mapped(bound: &BoxBound, map: impl Fn(usize) -> Arc<AxisMap>) -> Frame {
        let mut maps = vec![Arc::<AxisMap>::default(); bound.arity()];
        bound.variables.iter().for_each(|&v| maps[v] = map(v));
        let coefficients = shifted_coefficients(bound, &maps);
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
            axes: Vec::new(),
            coefficients: rounded.collect(),
            shift,
            gap: bound.gap.zip(shift).map_or(0.0, |(gap, shift)| power_of_two(gap - shift)),
        }
    }

    /// A value of a variable that occurs, in this frame.
    pub fn coordinate(&self, variable: usize, value: &Number) -> f64 {
        let AxisMap { origin, exponent } = &*self.maps[variable];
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

/// The coefficients of the polynomial about the origins of `maps`.
fn shifted_coefficients(bound: &BoxBound, maps: &[Arc<AxisMap>]) -> Vec<Rational> {
    let Some(shifts) = &bound.shifts else { return bound.coefficients.clone() };
    let origins =
        || maps.iter().zip(shifts).filter_map(|(map, steps)| Some((map.origin.as_ref()?, steps)));
    let steps = || {
        origins().flat_map(|(origin, steps)| {
            steps.iter().map(move |&ShiftStep { from, to }| (origin, [from as usize, to as usize]))
        })
    };
    let is_whole = |value: &Rational| *value.denom() == 1;
    if !(origins().all(|(origin, _)| is_whole(origin)) && bound.coefficients.iter().all(is_whole)) {
        let mut coefficients = bound.coefficients.clone();
        for (origin, [from, to]) in steps() {
            let part = Rational::from(origin * &coefficients[from]);
            coefficients[to] += part;
        }
        return coefficients;
    }
    // Integers are several times as fast, with no fraction to reduce.
    let mut coefficients: Vec<Integer> =
        bound.coefficients.iter().map(|c| c.numer().clone()).collect();
    for (origin, places) in steps() {
        let [from, to] = coefficients.get_disjoint_mut(places).expect("a step lowers a power");
        *to += origin.numer() * &*from;
    }
    coefficients.into_iter().map(Rational::from).collect()
}
