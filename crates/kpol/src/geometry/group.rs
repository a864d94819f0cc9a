//! A maximal degenerate set of points, and its equation.

use super::Test;
use super::span::Span;
use super::vectors::homogeneous;
use kpol_algebra::{Integer, Number, Polynomial, Rational};
use kpol_incidence::PointSet;
use std::fmt;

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
    /// have coprime integer coefficients. A line in space has two.
    pub fn locus(&self) -> (Shape, Vec<Polynomial>) {
        let (dimension, lifts) = (self.points.dimension(), self.test.lifts());
        if let Some(line) = self.short_line().filter(|_| self.test == Test::Collinear) {
            return (Shape::Line, vec![line]);
        }
        let vectors = self.members.iter().map(|&point| homogeneous(self.points.at(point), lifts));
        let span = Span::of(vectors, self.test.size() - 1);
        // Unless the sum of squares is needed to tell the points apart, it has an equation.
        let round = lifts && span.pivots().all(|pivot| pivot != dimension + 1);
        let shape = match (round, span.rank() - usize::from(lifts)) {
            (true, ..=2) => Shape::Circle,
            (true, _) => Shape::Sphere,
            (false, ..=2) => Shape::Line,
            (false, _) => Shape::Plane,
        };
        let power = |axis: usize, power: u32| {
            (0..dimension).map(|v| if v == axis { power } else { 0 }).collect()
        };
        let polynomial = |form: Vec<Rational>| {
            let linear = (0..dimension).map(|axis| (power(axis, 1), form[axis + 1].clone()));
            let squares = (0..dimension)
                .filter(|_| lifts)
                .map(|axis| (power(axis, 2), form[dimension + 1].clone()));
            Polynomial::collect(
                dimension,
                linear.chain(squares).chain([(power(0, 0), form[0].clone())]),
            )
            .normalized()
            .1
        };
        (shape, span.equations(dimension + 1 + usize::from(lifts)).map(polynomial).collect())
    }

    /// The line through the first two points, if they are planar and have short whole coordinates.
    /// A listing of a grid has very many of these.
    fn short_line(&self) -> Option<Polynomial> {
        let short = |x: &Number| {
            x.small().filter(|x| x.1 == 1 && x.0.unsigned_abs() < 1 << 30).map(|x| x.0)
        };
        let [[x0, y0], [x1, y1]] = [0, 1].map(|i| match self.points.at(self.members[i]) {
            [x, y] => [short(x), short(y)],
            _ => [None; 2],
        });
        let (a, b) = (y1? - y0?, x0? - x1?);
        let unit = i64::from(Integer::from(a).gcd_u(b.unsigned_abs() as u32).to_u32()?)
            * if a == 0 { b.signum() } else { a.signum() };
        let (a, b) = (a / unit, b / unit);
        let terms = [([1, 0], a), ([0, 1], b), ([0, 0], -a * x0? - b * y0?)];
        Some(Polynomial::collect(2, terms.map(|(exponents, c)| (exponents.to_vec(), c.into()))))
    }
}
