//! The degenerate subsets of arbitrary points, by the known methods; they owe nothing to Theorem 2.
//!
//! A test asks for r + 1 vectors of rank r or less. Seen from one of them the rank drops by one, so
//! fixing the first r - 2 leaves collinear triples in a plane, and these show as equal slopes about
//! each point. That takes n^r steps. A group is reported from its first basis alone, so once.

mod crowded;
mod search;
mod triples;

use super::Test;
use super::distinct::Distinct;
use super::group::Group;
use super::span::Span;
use super::vectors::{Vectors, homogeneous};

use crate::{Error, Integer, Options, Question};
use kpol_incidence::PointSet;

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
    /// Every line, circle, plane or sphere that the points span, also with just the points that it
    /// takes to span it: one fewer than [`Test::size`].
    Spanned,
    /// One of those, as [`Report::FirstOfAtLeast`] gives it.
    FirstSpanned,
}

impl Report {
    /// The report that answers a question about the groups of `at_least` points, by default those of a
    /// degenerate tuple. Counts are of tuples, whatever `at_least` says.
    pub fn of(question: Question, test: Test, at_least: Option<usize>) -> Report {
        let least = at_least.unwrap_or(test.size());
        match (question, least < test.size()) {
            (Question::Count | Question::Signs, _) => Report::Count,
            (Question::First, true) => Report::FirstSpanned,
            (Question::First, false) => Report::FirstOfAtLeast(least),
            (Question::List, true) => Report::Spanned,
            (Question::List, false) => Report::AtLeast(least),
        }
    }
}

/// The groups that a [`Report`] asks for.
#[derive(Clone, Copy)]
struct Wanted {
    /// The fewest points of one; `None` if none is wanted.
    smallest: Option<usize>,
    only_one: bool,
}

/// The result of a search, with the distinct points numbered from 0.
struct Found {
    tuples: Integer,
    groups: Vec<Box<[u32]>>,
    work: u64,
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

/// Checks points for general position, exactly. Of `options`, the seed, memory, SIMD and monitor
/// matter. The monitor's progress has one step for each distinct point, the longest first.
///
/// # Errors
/// If the test is for another dimension, the groups outgrow [`Options::memory`], irrational
/// numbers pass the limit on precision, or
/// [`Options::monitor`] cancels the search.
pub fn degeneracies(
    points: &PointSet,
    test: Test,
    report: Report,
    options: &Options,
) -> Result<Degeneracies, Error> {
    test.check_dimension(points.dimension())?;
    // About what a search on two threads takes for each coordinate.
    crate::memory::check(144 * (points.len() * points.dimension()) as u64)?;
    let Distinct { rows, repeats } = Distinct::of(points)?;

    let smallest = match report {
        Report::Count => None,
        Report::AtLeast(least) | Report::FirstOfAtLeast(least) => Some(least.max(test.size())),
        Report::Spanned | Report::FirstSpanned => Some(test.size() - 1),
    };
    let wanted = Wanted {
        smallest,
        only_one: matches!(report, Report::FirstOfAtLeast(_) | Report::FirstSpanned),
    };
    let found = search_distinct(points, &rows, test, wanted, options);
    // A cancelled search has skipped steps, so nothing of it may come out.
    if options.is_cancelled() {
        return Err(Error::Cancelled);
    }
    let Found { tuples, mut groups, work } = found?;
    for point in groups.iter_mut().flatten() {
        *point = rows[*point as usize];
    }
    groups.sort_unstable_by(|a, b| b.len().cmp(&a.len()).then_with(|| a.cmp(b)));
    if wanted.only_one {
        groups.truncate(1);
    }
    Ok(Degeneracies { points: points.clone(), test, tuples, groups, repeats, work })
}

/// Searches the points in `rows`, which all differ.
fn search_distinct(
    points: &PointSet,
    rows: &[u32],
    test: Test,
    wanted: Wanted,
    options: &Options,
) -> Result<Found, Error> {
    let (count, size) = (rows.len(), test.size());
    let vectors = || rows.iter().map(|&row| homogeneous(points.at(row), test.lifts()));
    let has_full_rank = Span::of(vectors(), size)?.rank() == size;
    if let Some(monitor) = &options.monitor {
        let done = if has_full_rank { 0 } else { count };
        kpol_support::report::begin(monitor, done as u64, count as u64);
    }
    if has_full_rank {
        let width = points.dimension() + 1 + usize::from(test.lifts());
        return search::run(&Vectors::new(width, vectors())?, size, wanted, options);
    }
    // Every tuple is degenerate, and all points are one group.
    let is_wanted = wanted.smallest.is_some_and(|smallest| count >= smallest);
    let groups = if is_wanted { vec![(0..count as u32).collect()] } else { Vec::new() };
    Ok(Found { tuples: Integer::from(count).binomial(size as u32), groups, work: count as u64 })
}
