//! A partitioning polynomial, with certified tests at points, on boxes and along segments.

use super::sites::Sites;
use crate::grid::{BoxBound, Expansion, Frame};
use kpol_algebra::internal::{endlessly, vanishes_on_unit_interval};
use kpol_algebra::{FilteredPolynomial, Number, Polynomial, Rational, Sign};
use kpol_support::echelon::cleared;
use kpol_support::float::EPSILON;

/// Times that a segment is halved in doubles before it is tested exactly. It roughly weighs 2^5
/// tests of boxes against one isolation of roots.
const HALVINGS: u32 = 5;

pub(super) struct Bisector {
    pub(super) polynomial: Polynomial,
    filtered: FilteredPolynomial,
    bound: BoxBound,
    frame: Frame,
}

impl Bisector {
    /// For a polynomial that is not constant, with the few monomials of a ham-sandwich cut.
    pub(super) fn new(polynomial: Polynomial, sites: &Sites<'_>) -> Bisector {
        let bound = BoxBound::new(&polynomial, None);
        assert!(bound.is_centred(), "the monomials of a cut are few and closed under division");
        Bisector {
            filtered: FilteredPolynomial::new(&polynomial),
            frame: sites.frame(&bound),
            bound,
            polynomial,
        }
    }

    pub(super) fn sign(&self, sites: &Sites<'_>, site: u32) -> Sign {
        self.frame
            .sign_at(&self.bound, sites.rounded(site))
            .unwrap_or_else(|| endlessly(|| self.filtered.sign(|axis| &sites.exact(site)[axis])))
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

    /// Whether the segment between two sites of one sign misses the zero set. `false` may be
    /// wrong, which only leaves two sets unjoined.
    ///
    /// Halves the segment until the box of each part misses, or a midpoint has the other sign.
    pub(super) fn misses_segment(
        &self,
        sites: &Sites<'_>,
        ends: [u32; 2],
        expansion: &mut Expansion,
    ) -> bool {
        let [a, b] = ends.map(|site| sites.rounded(site));
        let along = |share: f64, axis: usize| a[axis] + share * (b[axis] - a[axis]);
        let side = self.sign(sites, ends[0]);
        let mut pending = vec![(0.0, 1.0, 0)];
        while let Some((start, end, halvings)) = pending.pop() {
            // The ends are within 3 EPSILON, and `along` adds three roundings.
            let widened = |axis: usize| {
                let (x, y) = (along(start, axis), along(end, axis));
                let margin = 8.0 * EPSILON * (a[axis].abs() + b[axis].abs());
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
                return segment_misses(&self.polynomial, ends.map(|site| sites.exact(site)));
            }
            pending.extend([(start, middle, halvings + 1), (middle, end, halvings + 1)]);
        }
        true
    }
}

/// Whether a closed segment is proved to miss a zero set, by the real roots of the polynomial along it.
/// One with an irrational end is not.
pub(super) fn segment_misses(polynomial: &Polynomial, [from, to]: [&[Number]; 2]) -> bool {
    if !from.iter().chain(to).all(Number::is_rational) {
        return false;
    }
    let steps: Vec<Rational> =
        from.iter().zip(to).map(|(a, b)| Rational::from(&*b.rational() - &*a.rational())).collect();
    // The coefficients of the polynomial at from + t steps, by powers of t.
    let mut along = vec![Rational::new(); polynomial.degree() as usize + 1];
    for (exponents, coefficient) in polynomial.terms() {
        let mut monomial = vec![Rational::from(1)];
        for ((start, step), &exponent) in from.iter().zip(&steps).zip(exponents) {
            (0..exponent).for_each(|_| multiply_by_linear(&mut monomial, &start.rational(), step));
        }
        along.iter_mut().zip(monomial).for_each(|(sum, part)| *sum += part * coefficient);
    }
    vanishes_on_unit_interval(&cleared(along)) == Ok(false)
}

/// Multiplies a polynomial in t, lowest coefficient first, by `start` + t `step`.
fn multiply_by_linear(coefficients: &mut Vec<Rational>, start: &Rational, step: &Rational) {
    let mut carried = Rational::new();
    for coefficient in coefficients.iter_mut() {
        let raised = Rational::from(&*coefficient * step);
        *coefficient *= start;
        *coefficient += std::mem::replace(&mut carried, raised);
    }
    coefficients.push(carried);
}
