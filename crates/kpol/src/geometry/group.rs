//! A maximal degenerate set of points, and its equation.

use super::Test;
use super::span::Span;
use super::vectors::homogeneous;
use kpol_algebra::internal::endlessly;
use kpol_algebra::limits::Limit;
use kpol_algebra::{Integer, Number, Polynomial, Rational};
use kpol_incidence::PointSet;
use std::fmt;

/// Differences of coordinates below this fit 31 bits, and the constant of their line an `i64`.
const SHORT_COORDINATE: u64 = 1 << 30;

/// What a group lies on. It prints as its name in lower case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shape {
    /// A line.
    Line,
    /// A circle.
    Circle,
    /// A plane.
    Plane,
    /// A sphere.
    Sphere,
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

/// All the points on one line, circle, plane or sphere, which they determine.
#[derive(Clone, Copy, Debug)]
pub struct Group<'a> {
    pub(super) points: &'a PointSet,
    pub(super) test: Test,
    pub(super) members: &'a [u32],
}

impl Group<'_> {
    /// The numbers of its points, in increasing order.
    pub fn points(&self) -> impl ExactSizeIterator<Item = usize> {
        self.members.iter().map(|&point| point as usize)
    }

    /// What it lies on, and polynomials in the coordinates whose common zeros are just that. They
    /// have coprime integer coefficients. A line in space has two. If there are no such polynomials,
    /// since its points are irrational, the list is empty, and [`Group::coefficients`] has the equations.
    pub fn locus(&self) -> (Shape, Vec<Polynomial>) {
        endlessly(|| self.try_locus())
    }

    /// As [`Group::locus`], within the limit on precision.
    #[doc(hidden)]
    pub fn try_locus(&self) -> Result<(Shape, Vec<Polynomial>), Limit> {
        if self.test == Test::Collinear
            && let Some(line) = self.short_line()
        {
            return Ok((Shape::Line, vec![line]));
        }
        let (shape, forms) = self.try_coefficients()?;
        let polynomials = forms.iter().map(|form| equation(form, self.points.dimension()));
        Ok((shape, polynomials.collect::<Option<_>>().unwrap_or_default()))
    }

    /// What it lies on, and equations for that in any numbers. Each is a constant, a coefficient for each
    /// coordinate, and under the tests for circles and spheres one for the sum of their squares.
    pub fn coefficients(&self) -> (Shape, Vec<Vec<Number>>) {
        endlessly(|| self.try_coefficients())
    }

    /// The same, but it cannot take long.
    ///
    /// # Errors
    /// If irrational coordinates pass the limit on precision.
    pub fn try_coefficients(&self) -> Result<(Shape, Vec<Vec<Number>>), Limit> {
        let (dimension, lifts) = (self.points.dimension(), self.test.lifts());
        let vectors = self.members.iter().map(|&point| homogeneous(self.points.at(point), lifts));
        let span = Span::of(vectors, self.test.size() - 1)?;
        // Unless the sum of squares is needed to tell the points apart, it has an equation.
        let round = lifts && !span.is_pivot(dimension + 1);
        let shape = match (round, span.rank() - usize::from(lifts)) {
            (true, ..=2) => Shape::Circle,
            (true, _) => Shape::Sphere,
            (false, ..=2) => Shape::Line,
            (false, _) => Shape::Plane,
        };
        Ok((shape, span.kernel(dimension + 1 + usize::from(lifts))?))
    }

    /// The line through the first two points, if they are planar and have short whole coordinates.
    /// A listing of a grid has very many of these.
    fn short_line(&self) -> Option<Polynomial> {
        let short =
            |x: &Number| i64::try_from(x).ok().filter(|x| x.unsigned_abs() < SHORT_COORDINATE);
        let point = |member: usize| match self.points.at(self.members[member]) {
            [x, y] => short(x).zip(short(y)),
            _ => None,
        };
        let ((x0, y0), (x1, y1)) = (point(0)?, point(1)?);
        let (a, b) = (y1 - y0, x0 - x1);
        // The form of `Polynomial::normalized`: coprime, and the leading term positive.
        let divisor = Integer::from(a).gcd_u(b.unsigned_abs() as u32).to_i64()?;
        let unit = divisor * if a == 0 { b.signum() } else { a.signum() };
        let (a, b) = (a / unit, b / unit);
        let terms = [([1, 0], a), ([0, 1], b), ([0, 0], -a * x0 - b * y0)];
        Some(Polynomial::collect(2, terms.map(|(exponents, c)| (exponents.to_vec(), c.into()))))
    }
}

/// A linear form on [`homogeneous`] vectors, as a polynomial in the coordinates, if it is rational.
fn equation(form: &[Number], dimension: usize) -> Option<Polynomial> {
    let form: Vec<Rational> = form.iter().map(Number::as_fraction).collect::<Option<_>>()?;
    let mut polynomial = Polynomial::constant(dimension, &form[0]);
    for axis in 0..dimension {
        let power = |power| (0..dimension).map(|v| if v == axis { power } else { 0 }).collect();
        polynomial.add_term(power(1), (&form[axis + 1]).into());
        if let Some(of_squares) = form.get(dimension + 1) {
            polynomial.add_term(power(2), of_squares.into());
        }
    }
    Some(polynomial.normalized().1)
}
