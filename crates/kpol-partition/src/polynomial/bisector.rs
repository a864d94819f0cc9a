//! A partitioning polynomial, with certified tests at points, on boxes and along segments.

use crate::PointSet;
use crate::grid::{BoxBound, Expansion, Frame};
use kpol_algebra::internal::vanishes_on_unit_interval;
use kpol_algebra::{FilteredPolynomial, Integer, Number, Polynomial, Rational, Sign};
use kpol_support::float::EPSILON;

/// Times that a segment is halved in doubles before it is tested exactly.
const HALVINGS: u32 = 5;

/// The distinct points, also in doubles, in the frame of their bounding box.
pub(super) struct Local<'a> {
    points: &'a PointSet,
    ids: Vec<u32>,
    extremes: Vec<[u32; 2]>,
    coordinates: Vec<f64>,
}

impl<'a> Local<'a> {
    pub(super) fn new(points: &'a PointSet, ids: Vec<u32>) -> Local<'a> {
        let mut local =
            Local { points, extremes: points.extremes(&ids), ids, coordinates: Vec::new() };
        if !local.ids.is_empty() {
            // The coordinates of a centred frame do not depend on its polynomial.
            let dimension = points.dimension();
            let sum = (0..dimension).fold(Polynomial::zero(dimension), |sum, v| {
                &sum + &Polynomial::variable(dimension, v)
            });
            let frame = local.frame(&BoxBound::new(&sum, None));
            let values = local.ids.iter().flat_map(|&id| points.at(id).iter().enumerate());
            local.coordinates = values.map(|(axis, value)| frame.local(axis, value)).collect();
        }
        local
    }

    fn frame(&self, bound: &BoxBound) -> Frame {
        Frame::around(bound, |axis| self.extremes[axis].map(|id| &self.points.at(id)[axis]))
    }

    pub(super) fn dimension(&self) -> usize {
        self.points.dimension()
    }

    pub(super) fn exact(&self, place: u32) -> &'a [Number] {
        self.points.at(self.ids[place as usize])
    }

    pub(super) fn near(&self, place: u32) -> &[f64] {
        &self.coordinates[place as usize * self.dimension()..][..self.dimension()]
    }
}

pub(super) struct Cutter {
    pub(super) polynomial: Polynomial,
    filtered: FilteredPolynomial,
    bound: BoxBound,
    frame: Frame,
}

impl Cutter {
    /// For a polynomial that is not constant, with the few monomials of a ham-sandwich cut.
    pub(super) fn new(polynomial: Polynomial, local: &Local<'_>) -> Cutter {
        let bound = BoxBound::new(&polynomial, None);
        assert!(bound.is_centred(), "the monomials of a cut are few and closed under division");
        Cutter {
            filtered: FilteredPolynomial::new(&polynomial),
            frame: local.frame(&bound),
            bound,
            polynomial,
        }
    }

    pub(super) fn sign(&self, local: &Local<'_>, place: u32) -> Sign {
        self.frame
            .sign_at(&self.bound, local.near(place))
            .unwrap_or_else(|| self.filtered.sign(|axis| &local.exact(place)[axis]))
    }

    /// Whether the box between these ends certainly misses the zero set.
    pub(super) fn misses_box(
        &self,
        ends: impl Fn(usize) -> [f64; 2],
        expansion: &mut Expansion,
    ) -> bool {
        expansion
            .test_between(&self.bound, &self.frame, ends)
            .is_some_and(|sign| sign != Sign::Zero)
    }

    /// Whether the segment between two points of one sign misses the zero set. `false` may be
    /// wrong, which only leaves two sets unjoined.
    pub(super) fn misses_segment(
        &self,
        local: &Local<'_>,
        ends: [u32; 2],
        expansion: &mut Expansion,
    ) -> bool {
        let [a, b] = ends.map(|place| local.near(place));
        let along = |share: f64, axis: usize| a[axis] + share * (b[axis] - a[axis]);
        let side = self.sign(local, ends[0]);
        let mut pending = vec![(0.0, 1.0, 0)];
        while let Some((start, end, halvings)) = pending.pop() {
            // The ends are within 3 EPSILON, and `along` adds three roundings.
            let widened = |axis: usize| {
                let (x, y, margin) = (
                    along(start, axis),
                    along(end, axis),
                    8.0 * EPSILON * (a[axis].abs() + b[axis].abs()),
                );
                [x.min(y) - margin, x.max(y) + margin]
            };
            if self.misses_box(widened, expansion) {
                continue;
            }
            let middle = 0.5 * (start + end);
            let point: Vec<f64> = (0..a.len()).map(|axis| along(middle, axis)).collect();
            if self.frame.sign_at(&self.bound, &point) == Some(-side) {
                return false;
            }
            if halvings == HALVINGS {
                return segment_misses(&self.polynomial, ends.map(|place| local.exact(place)));
            }
            pending.extend([(start, middle, halvings + 1), (middle, end, halvings + 1)]);
        }
        true
    }
}

/// Whether a closed segment misses a zero set, by the real roots of the polynomial along it.
pub(super) fn segment_misses(polynomial: &Polynomial, [from, to]: [&[Number]; 2]) -> bool {
    let steps: Vec<Rational> =
        from.iter().zip(to).map(|(a, b)| Rational::from(&*b.rational() - &*a.rational())).collect();
    let mut along = vec![Rational::new(); polynomial.degree() as usize + 1];
    for (exponents, coefficient) in polynomial.terms() {
        let mut term = vec![Rational::from(1)];
        for axis in
            (0..from.len()).flat_map(|axis| std::iter::repeat_n(axis, exponents[axis] as usize))
        {
            let start = from[axis].rational();
            term.push(Rational::new());
            for power in (0..term.len()).rev() {
                let raised = if power > 0 {
                    Rational::from(&term[power - 1] * &steps[axis])
                } else {
                    Rational::new()
                };
                term[power] = raised + Rational::from(&term[power] * &*start);
            }
        }
        along.iter_mut().zip(term).for_each(|(sum, part)| *sum += part * coefficient);
    }
    vanishes_on_unit_interval(&cleared(along)) == Ok(false)
}

/// Some fractions times their common denominator.
pub(super) fn cleared(values: Vec<Rational>) -> Vec<Integer> {
    let common = values.iter().fold(Integer::from(1), |common, value| common.lcm(value.denom()));
    values.into_iter().map(|value| (value * &common).into_numer_denom().0).collect()
}
