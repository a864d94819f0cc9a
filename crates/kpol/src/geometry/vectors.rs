//! Points as integer vectors, in machine words where they fit.

use crate::Number;
use kpol_algebra::{Integer, Rational};

/// 1, the coordinates, and with `lifted` the sum of their squares. Circles and spheres are the
/// hyperplanes of lifted points.
pub(super) fn homogeneous(point: &[Number], lifted: bool) -> Vec<Rational> {
    let coordinates = point.iter().map(|x| x.rational().into_owned());
    let squares = lifted.then(|| coordinates.clone().map(Rational::square).sum());
    [1.into()].into_iter().chain(coordinates).chain(squares).collect()
}

/// One integer vector for each point. Only their directions matter.
pub(super) struct Vectors {
    pub(super) width: usize,
    entries: Vec<Number>,
}

/// a b - c d, of integers.
fn minor([a, b, c, d]: [&Number; 4]) -> Number {
    if let (Some(a), Some(b), Some(c), Some(d)) = (a.small(), b.small(), c.small(), d.small()) {
        return (i128::from(a.0) * i128::from(b.0) - i128::from(c.0) * i128::from(d.0)).into();
    }
    let product =
        |a: &Number, b: &Number| Integer::from(a.rational().numer() * b.rational().numer());
    (product(a, b) - product(c, d)).into()
}

/// Three entries, if they are short enough for a determinant to fit.
#[inline(always)]
fn short(vector: &[Number]) -> Option<[i128; 3]> {
    let [x, y, z] = vector else { return None };
    let [x, y, z] = [x.small()?.0, y.small()?.0, z.small()?.0];
    ((x.unsigned_abs() | y.unsigned_abs() | z.unsigned_abs()) < 1 << 41).then_some([
        x.into(),
        y.into(),
        z.into(),
    ])
}

fn is_zero(x: &Number) -> bool {
    x.sign() == crate::Sign::Zero
}

/// The column that a nonzero vector clears from others.
fn pivot(vector: &[Number]) -> usize {
    vector.iter().take_while(|x| is_zero(x)).count()
}

impl Vectors {
    pub(super) fn new(width: usize, vectors: impl Iterator<Item = Vec<Rational>>) -> Vectors {
        let whole = |vector: Vec<Rational>| {
            let common = vector.iter().fold(Integer::from(1), |common, x| common.lcm(x.denom()));
            vector.into_iter().map(move |x| Number::from(x * &common))
        };
        Vectors { width, entries: vectors.flat_map(whole).collect() }
    }

    pub(super) fn len(&self) -> usize {
        self.entries.len() / self.width
    }

    #[inline]
    pub(super) fn at(&self, point: usize) -> &[Number] {
        &self.entries[point * self.width..][..self.width]
    }

    pub(super) fn is_zero(&self, point: usize) -> bool {
        self.at(point).iter().all(is_zero)
    }

    /// All of them as seen from one that is not zero: modulo it, with one entry fewer.
    pub(super) fn seen_from(&self, point: usize) -> Vectors {
        let (own, pivot) = (self.at(point), pivot(self.at(point)));
        let entries = self.entries.chunks_exact(self.width).flat_map(|other| {
            let kept = (0..self.width).filter(move |&column| column != pivot);
            kept.map(move |column| {
                minor([&other[column], &own[pivot], &own[column], &other[pivot]])
            })
        });
        Vectors { width: self.width - 1, entries: entries.collect() }
    }

    /// Whether two that are not zero have one direction.
    pub(super) fn are_parallel(&self, points: [usize; 2]) -> bool {
        let [a, b] = points.map(|point| self.at(point));
        let pivot = pivot(a);
        (0..self.width)
            .all(|column| is_zero(&minor([&b[column], &a[pivot], &a[column], &b[pivot]])))
    }

    /// Whether the third is in the span of the first two, which are independent.
    #[inline]
    pub(super) fn are_dependent(&self, points: [usize; 3]) -> bool {
        let [a, b, c] = [self.at(points[0]), self.at(points[1]), self.at(points[2])];
        if let (Some(a), Some(b), Some(c)) = (short(a), short(b), short(c)) {
            let minor = |i: usize, j: usize| a[i] * b[j] - a[j] * b[i];
            return minor(1, 2) * c[0] + minor(2, 0) * c[1] + minor(0, 1) * c[2] == 0;
        }
        let pivot = pivot(a);
        let seen = |other: &[Number], column: usize| {
            minor([&other[column], &a[pivot], &a[column], &other[pivot]])
        };
        let mut columns = (0..self.width)
            .filter(|&column| column != pivot)
            .map(|column| (seen(b, column), seen(c, column)));
        // Until the second is nonzero the third must be zero too; from there on they keep one ratio.
        let Some((b0, c0)) = columns.find(|(b, c)| !is_zero(b) || !is_zero(c)) else { return true };
        !is_zero(&b0) && columns.all(|(b, c)| is_zero(&minor([&b, &c0, &b0, &c])))
    }
}
