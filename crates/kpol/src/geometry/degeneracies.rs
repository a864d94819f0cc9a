//! The degenerate subsets of arbitrary points, by the known methods; they owe nothing to Theorem 2.
//!
//! A test asks for r + 1 vectors of rank r or less. Seen from one of them the rank drops by one, so
//! fixing the first r - 2 leaves collinear triples in a plane, and these show as equal slopes about
//! each point. That takes n^r steps. A group is reported from its first basis alone, so once.

mod search;

use super::group::Group;
use super::span::Span;
use super::vectors::{Vectors, homogeneous};
use crate::{Error, Integer, Options};
use kpol_incidence::PointSet;

/// Which subsets are degenerate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Test {
    /// Three points on a line, in any dimension.
    Collinear,
    /// Four points of the plane on a circle or a line.
    Cocircular,
    /// Four points of space on a plane.
    Coplanar,
    /// Five points of space on a sphere or a plane.
    Cospherical,
}

impl Test {
    /// The number of points in a degenerate tuple.
    pub fn size(self) -> usize {
        match self {
            Test::Collinear => 3,
            Test::Cocircular | Test::Coplanar => 4,
            Test::Cospherical => 5,
        }
    }

    pub(super) fn lifts(self) -> bool {
        matches!(self, Test::Cocircular | Test::Cospherical)
    }
}

/// What to find beside the number of degenerate tuples.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Report {
    /// No group.
    Count,
    /// Every group of at least this many points. No group is smaller than [`Test::size`].
    AtLeast(usize),
    /// One such group, stopping there. The number of tuples then covers only a part of the search.
    FirstOfAtLeast(usize),
}

/// What [`degeneracies`] found. Points are numbered from 0, and a repeated one by its first row.
#[derive(Clone, Debug)]
pub struct Degeneracies {
    points: PointSet,
    test: Test,
    tuples: Integer,
    groups: Vec<Box<[u32]>>,
    repeats: Vec<Vec<usize>>,
    work: u64,
}

impl Degeneracies {
    /// The number of unordered tuples of distinct points on which the test's determinant vanishes.
    pub fn tuples(&self) -> &Integer {
        &self.tuples
    }

    /// The maximal groups, largest first.
    pub fn groups(&self) -> impl ExactSizeIterator<Item = Group<'_>> {
        self.groups.iter().map(|members| Group { points: &self.points, test: self.test, members })
    }

    /// The rows of each point that was given more than once.
    pub fn repeats(&self) -> &[Vec<usize>] {
        &self.repeats
    }

    /// Vectors and slopes computed. It is the same for any number of threads, unless the search
    /// stopped early.
    pub fn work(&self) -> u64 {
        self.work
    }
}

/// Checks points for general position, exactly. Of `options`, the seed, memory and SIMD matter.
///
/// # Errors
/// If the test is for another dimension, or the groups outgrow [`Options::memory`].
pub fn degeneracies(
    points: &PointSet,
    test: Test,
    report: Report,
    options: &Options,
) -> Result<Degeneracies, Error> {
    let (found, width) = (points.dimension(), points.dimension() + 1 + usize::from(test.lifts()));
    if test != Test::Collinear && width != test.size() {
        return Err(
            super::Error::WrongDimension { expected: found + test.size() - width, found }.into()
        );
    }
    let mut order = points.ids();
    order.sort_by_key(|&row| points.at(row));
    let mut equal: Vec<&[u32]> = order.chunk_by(|&a, &b| points.at(a) == points.at(b)).collect();
    equal.sort_unstable();
    let rows: Vec<u32> = equal.iter().map(|rows| rows[0]).collect();
    let repeats = equal
        .iter()
        .filter(|rows| rows.len() > 1)
        .map(|rows| rows.iter().map(|&row| row as usize).collect());
    let least = match report {
        Report::Count => None,
        Report::AtLeast(least) | Report::FirstOfAtLeast(least) => Some(least.max(test.size())),
    };
    let only_one = matches!(report, Report::FirstOfAtLeast(_));
    let vectors = || rows.iter().map(|&row| homogeneous(points.at(row), test.lifts()));
    let (tuples, mut groups, work) = if Span::of(vectors(), test.size()).rank() < test.size() {
        let all =
            least.filter(|&least| rows.len() >= least).map(|_| (0..rows.len() as u32).collect());
        (
            Integer::from(rows.len()).binomial(test.size() as u32),
            Vec::from_iter(all),
            rows.len() as u64,
        )
    } else {
        search::run(&Vectors::new(width, vectors()), test.size(), least, only_one, options)?
    };
    groups
        .iter_mut()
        .flat_map(|group: &mut Box<[u32]>| group.iter_mut())
        .for_each(|point| *point = rows[*point as usize]);
    groups.sort_unstable_by(|a, b| b.len().cmp(&a.len()).then_with(|| a.cmp(b)));
    groups.truncate(if only_one { 1 } else { usize::MAX });
    Ok(Degeneracies {
        points: points.clone(),
        test,
        tuples,
        groups,
        repeats: repeats.collect(),
        work,
    })
}
