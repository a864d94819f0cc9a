//! Points as integer vectors, in machine words where they fit.
//!
//! Steps of elimination are taken here on words, since the search takes one for each vector and
//! each slope that repeats, and `Echelon` would allocate for every entry. The benchmark
//! `elimination` has both.

use kpol_algebra::{Integer, Number, Rational, Sign};
use kpol_support::echelon::cleared;

/// A 3 × 3 determinant of entries below this is below 6 × 2^123, and fits an `i128`.
const SHORT_ENTRY: u64 = 1 << 41;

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
    if let (Some((a, _)), Some((b, _)), Some((c, _)), Some((d, _))) =
        (a.small(), b.small(), c.small(), d.small())
    {
        return (i128::from(a) * i128::from(b) - i128::from(c) * i128::from(d)).into();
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
    let is_short = (x.unsigned_abs() | y.unsigned_abs() | z.unsigned_abs()) < SHORT_ENTRY;
    is_short.then_some([x.into(), y.into(), z.into()])
}

fn is_zero(x: &Number) -> bool {
    x.sign() == Sign::Zero
}

/// The first column in which a vector is not zero.
fn pivot(vector: &[Number]) -> usize {
    vector.iter().position(|x| !is_zero(x)).expect("nothing is seen from a zero vector")
}

/// One step of elimination: `vector` modulo `by`, without the column `pivot` that this clears.
#[inline]
fn reduced(vector: &[Number], by: &[Number], pivot: usize) -> impl Iterator<Item = Number> {
    let kept = (0..vector.len()).filter(move |&column| column != pivot);
    kept.map(move |column| minor([&vector[column], &by[pivot], &by[column], &vector[pivot]]))
}

impl Vectors {
    pub(super) fn new(width: usize, vectors: impl Iterator<Item = Vec<Rational>>) -> Vectors {
        Vectors { width, entries: vectors.flat_map(cleared).map(Number::from).collect() }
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
        let entries =
            self.entries.chunks_exact(self.width).flat_map(|other| reduced(other, own, pivot));
        Vectors { width: self.width - 1, entries: entries.collect() }
    }

    /// Whether two that are not zero have one direction.
    pub(super) fn are_parallel(&self, points: [usize; 2]) -> bool {
        let [a, b] = points.map(|point| self.at(point));
        reduced(b, a, pivot(a)).all(|x| is_zero(&x))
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
        let mut columns = reduced(b, a, pivot).zip(reduced(c, a, pivot));
        // Until the second is nonzero the third must be zero too; from there on they keep one ratio.
        let Some((b0, c0)) = columns.find(|(b, c)| !is_zero(b) || !is_zero(c)) else { return true };
        !is_zero(&b0) && columns.all(|(b, c)| is_zero(&minor([&b, &c0, &b0, &c])))
    }
}
