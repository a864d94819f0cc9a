//! Points as vectors: of integers if they are rational, and in machine words where they fit.
//!
//! Steps of elimination are taken here on words, since the search takes one for each vector and
//! each slope that repeats, and `Echelon` would allocate for every entry. The benchmark
//! `elimination` has both.

use kpol_algebra::limits::Limit;
use kpol_algebra::{FilteredPolynomial, Integer, Number, Polynomial, Sign};
use kpol_support::echelon::cleared;
use std::sync::LazyLock;

/// A 3 × 3 determinant of entries below this is below 6 × 2^123, and fits an `i128`.
const SHORT_ENTRY: u64 = 1 << 41;

/// 1, the coordinates, and with `lifted` the sum of their squares. Circles and spheres are the
/// hyperplanes of lifted points.
pub(super) fn homogeneous(point: &[Number], lifted: bool) -> Result<Vec<Number>, Limit> {
    let mut vector: Vec<Number> = [1.into()].into_iter().chain(point.iter().cloned()).collect();
    if lifted {
        vector.push(point.iter().try_fold(Number::default(), |sum, x| sum.plus(&x.times(x)?))?);
    }
    Ok(vector)
}

/// One vector for each point. Only their directions matter.
pub(super) struct Vectors {
    pub(super) width: usize,
    entries: Vec<Number>,
    /// Whether all entries are integers, as they are made if all are rational.
    pub(super) are_whole: bool,
}

/// Testing these needs no new number, which for irrational ones is the slow part.
static MINOR: LazyLock<FilteredPolynomial> = LazyLock::new(|| determinant("det([[a,b],[c,d]])"));
static DETERMINANT: LazyLock<FilteredPolynomial> =
    LazyLock::new(|| determinant("det([[a,b,c],[d,e,f],[g,h,i]])"));

fn determinant(text: &str) -> FilteredPolynomial {
    let names = ["a", "b", "c", "d", "e", "f", "g", "h", "i"];
    FilteredPolynomial::new(&Polynomial::parse(text, &names).expect("it is a determinant"))
}

/// a b - c d.
fn real_minor([a, b, c, d]: [&Number; 4]) -> Result<Number, Limit> {
    a.times(b)?.minus(&c.times(d)?)
}

/// The same for integers.
fn minor([a, b, c, d]: [&Number; 4]) -> Number {
    if let (Some((a, 1)), Some((b, 1)), Some((c, 1)), Some((d, 1))) =
        (a.small(), b.small(), c.small(), d.small())
    {
        return (i128::from(a) * i128::from(b) - i128::from(c) * i128::from(d)).into();
    }

    let product =
        |a: &Number, b: &Number| Integer::from(a.rational().numer() * b.rational().numer());
    (product(a, b) - product(c, d)).into()
}

/// A column that is independent of the first vector's pivot, among two of them.
fn second_pivot([a, b]: [&[Number]; 2]) -> Result<Option<usize>, Limit> {
    let first = pivot(a);
    for column in (0..a.len()).filter(|&column| column != first) {
        if MINOR.sign(|v| &[a, b][v / 2][[first, column][v % 2]])? != Sign::Zero {
            return Ok(Some(column));
        }
    }
    Ok(None)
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

/// One step of elimination: `vector` modulo `by`, without the column `pivot` that this clears. Each entry
/// comes as the operands of its minor.
#[inline]
fn reduced<'a>(
    vector: &'a [Number],
    by: &'a [Number],
    pivot: usize,
) -> impl Iterator<Item = [&'a Number; 4]> {
    let kept = (0..vector.len()).filter(move |&column| column != pivot);
    kept.map(move |column| [&vector[column], &by[pivot], &by[column], &vector[pivot]])
}

impl Vectors {
    pub(super) fn new(
        width: usize,
        vectors: impl Iterator<Item = Result<Vec<Number>, Limit>>,
    ) -> Result<Vectors, Limit> {
        let (mut entries, mut are_whole) = (Vec::new(), true);
        for vector in vectors {
            let vector = vector?;
            match vector.iter().map(Number::as_fraction).collect() {
                Some(fractions) => entries.extend(cleared(fractions).into_iter().map(Number::from)),
                None => {
                    are_whole = false;
                    entries.extend(vector);
                }
            }
        }
        Ok(Vectors { width, entries, are_whole })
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
    pub(super) fn seen_from(&self, point: usize) -> Result<Vectors, Limit> {
        let (own, pivot) = (self.at(point), pivot(self.at(point)));
        let entries =
            self.entries.chunks_exact(self.width).flat_map(|other| reduced(other, own, pivot));
        let entries = match self.are_whole {
            true => entries.map(minor).collect(),
            false => entries.map(real_minor).collect::<Result<_, _>>()?,
        };
        Ok(Vectors { width: self.width - 1, entries, ..*self })
    }

    /// Whether two that are not zero have one direction.
    pub(super) fn are_parallel(&self, points: [usize; 2]) -> Result<bool, Limit> {
        let [a, b] = points.map(|point| self.at(point));
        if self.are_whole {
            Ok(reduced(b, a, pivot(a)).all(|entry| is_zero(&minor(entry))))
        } else {
            Ok(second_pivot([a, b])?.is_none())
        }
    }

    /// Whether the third is in the span of the first two, which are independent.
    #[inline]
    pub(super) fn are_dependent(&self, points: [usize; 3]) -> Result<bool, Limit> {
        let vectors = [self.at(points[0]), self.at(points[1]), self.at(points[2])];
        if self.are_whole {
            Ok(are_dependent_integers(vectors))
        } else {
            are_dependent_reals(vectors)
        }
    }
}

fn are_dependent_reals([a, b, c]: [&[Number]; 3]) -> Result<bool, Limit> {
    let pivots = [pivot(a), second_pivot([a, b])?.expect("the first two are independent")];
    for column in (0..a.len()).filter(|column| !pivots.contains(column)) {
        let columns = [pivots[0], pivots[1], column];
        if DETERMINANT.sign(|v| &[a, b, c][v / 3][columns[v % 3]])? != Sign::Zero {
            return Ok(false);
        }
    }
    Ok(true)
}

#[inline]
fn are_dependent_integers([a, b, c]: [&[Number]; 3]) -> bool {
    if let (Some(a), Some(b), Some(c)) = (short(a), short(b), short(c)) {
        let minor = |i: usize, j: usize| a[i] * b[j] - a[j] * b[i];
        return minor(1, 2) * c[0] + minor(2, 0) * c[1] + minor(0, 1) * c[2] == 0;
    }
    let pivot = pivot(a);
    let mut columns = reduced(b, a, pivot).map(minor).zip(reduced(c, a, pivot).map(minor));
    // Until the second is nonzero the third must be zero too; from there on they keep one ratio.
    let Some((b0, c0)) = columns.find(|(b, c)| !is_zero(b) || !is_zero(c)) else { return true };
    !is_zero(&b0) && columns.all(|(b, c)| is_zero(&minor([&b, &c0, &b0, &c])))
}
