//! The tuples that are nearly degenerate: some point is within a distance of the line, circle, plane or
//! sphere through the others. Doubles pick the candidates, and settle those that they can with proof.

mod distance;
mod search;

use super::Test;
use super::blurred::{Arcs, ball};
use super::distinct::Distinct;

use crate::{Error, Integer, Number, Options, Question, Sign};
use distance::{Apex, Exact, any};
use kpol_algebra::limits::Limit;
use kpol_incidence::PointSet;
use kpol_support::float::Ball;
use kpol_support::sorting::try_sort;
use kpol_support::{lock, report};
use rayon::prelude::*;
use search::{Blurred, Candidates, blurred};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock};

/// Some rows, and their distance from being degenerate.
type NearTuple = (Vec<usize>, Number);

/// What a listed tuple takes with a rational distance, and with an irrational one.
const TUPLE_BYTES: [u64; 2] = [160, 2_000];
/// What the tuples may take however low the limit, so that a short listing is never refused.
const LEAST_MEMORY: u64 = 1 << 20;

/// What [`near_degeneracies`] found. Points are numbered from 0, and a repeated one by its first row.
#[derive(Clone, Debug)]
pub struct NearDegeneracies {
    tuples: Integer,
    nearest: Vec<NearTuple>,
    repeats: Vec<Vec<usize>>,
    work: u64,
}

impl NearDegeneracies {
    /// The number of unordered tuples of distinct points. After [`Question::First`] it is 0 or 1.
    pub fn tuples(&self) -> &Integer {
        &self.tuples
    }

    /// The listed tuples, nearest first. Each has its points in increasing order, and the least distance of
    /// one from the shape through the others.
    pub fn nearest(&self) -> impl ExactSizeIterator<Item = (&[usize], &Number)> {
        self.nearest.iter().map(|(points, distance)| (&points[..], distance))
    }

    /// The rows of each point that was given more than once.
    pub fn repeats(&self) -> &[Vec<usize>] {
        &self.repeats
    }

    /// Points mapped and tuples tested. It is the same for any number of threads, unless the search stopped
    /// early.
    pub fn work(&self) -> u64 {
        self.work
    }
}

/// Finds, exactly, the tuples in which some point is at most `distance` from the line, circle, plane or
/// sphere through the others. `question` asks for all of them, for one, or for their number. Options and
/// progress are as for [`degeneracies`](super::degeneracies).
///
/// ```
/// use kpol::geometry::{Test, near_degeneracies};
/// use kpol::{Question, incidence::PointSet};
///
/// let points = PointSet::from_rows(2, [[0, 0], [50, 1], [100, 0], [0, 70]])?;
/// let near = near_degeneracies(&points, Test::Collinear, &1.into(), Question::List, &Default::default())?;
/// assert!(near.nearest().eq([(&[0, 1, 2][..], &1.into())]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the distance is negative, signs are asked, or as [`degeneracies`](super::degeneracies).
pub fn near_degeneracies(
    points: &PointSet,
    test: Test,
    distance: &Number,
    question: Question,
    options: &Options,
) -> Result<NearDegeneracies, Error> {
    test.check_dimension(points.dimension())?;
    if distance.sign() == Sign::Negative {
        return Err(super::Error::NegativeDistance.into());
    } else if question == Question::Signs {
        return Err(Error::NoSigns);
    }
    // About what a search on two threads takes for each coordinate.
    crate::memory::check(144 * (points.len() * points.dimension()) as u64)?;
    let Distinct { rows, repeats } = Distinct::of(points)?;
    let search = NearSearch::new(points, &rows, test, distance, question, options)?;
    options.monitor.iter().for_each(|monitor| report::begin(monitor, 0, rows.len() as u64));
    let firsts = (0..rows.len()).into_par_iter().with_max_len(1);
    let (count, work) = firsts
        .map_init(Arcs::default, |arcs, first| search.from(first, arcs))
        .reduce(|| (0, 0), |a, b| (a.0 + b.0, a.1 + b.1));
    if options.is_cancelled() {
        return Err(Error::Cancelled);
    } else if let Some(error) = search.failure.get() {
        return Err(error.clone());
    }
    let mut nearest = std::mem::take(&mut lock(&search.listing).0);
    try_sort(&mut nearest, |a, b| {
        a.1.try_cmp(&b.1).map(|order| order.then_with(|| a.0.cmp(&b.0)))
    })?;
    let most = if question == Question::First { 1 } else { usize::MAX };
    nearest.truncate(most);
    Ok(NearDegeneracies { tuples: count.min(most as u64).into(), nearest, repeats, work })
}

/// What all threads of one search share.
struct NearSearch<'a> {
    points: &'a PointSet,
    rows: &'a [u32],
    test: Test,
    question: Question,
    options: &'a Options,
    /// The square of the distance.
    square: Exact,
    /// The same and the points, moved near the origin and scaled to about 1; and those blurred.
    rough_square: Ball,
    rough: Vec<Vec<Ball>>,
    blurred: Vec<Blurred>,
    /// The tuples, and their bytes.
    listing: Mutex<(Vec<NearTuple>, u64)>,
    has_enough: AtomicBool,
    failure: OnceLock<Error>,
}

impl<'a> NearSearch<'a> {
    fn new(
        points: &'a PointSet,
        rows: &'a [u32],
        test: Test,
        distance: &Number,
        question: Question,
        options: &'a Options,
    ) -> Result<NearSearch<'a>, Error> {
        let moved = |&row: &u32| {
            points.at(row).iter().zip(points.at(0)).map(|(x, origin)| x.minus(origin)).collect()
        };
        let moved: Vec<Vec<Number>> = rows.iter().map(moved).collect::<Result<_, _>>()?;
        let shift = moved
            .iter()
            .flatten()
            .chain([distance])
            .filter_map(Number::exponent)
            .max()
            .unwrap_or(0);
        let rough: Vec<Vec<Ball>> =
            moved.iter().map(|point| point.iter().map(|x| ball(x, shift)).collect()).collect();
        let blur = ball(distance, shift);
        Ok(NearSearch {
            square: distance.times(distance),
            rough_square: blur.times(blur),
            blurred: rough.iter().map(|point| blurred(point, blur, test)).collect(),
            listing: Mutex::default(),
            has_enough: false.into(),
            failure: OnceLock::new(),
            points,
            rows,
            test,
            question,
            options,
            rough,
        })
    }

    fn is_stopped(&self) -> bool {
        self.has_enough.load(Relaxed) || self.failure.get().is_some() || self.options.is_cancelled()
    }

    /// The tuples that begin with one point, and the work.
    fn from(&self, first: usize, arcs: &mut Arcs) -> (u64, u64) {
        let mut count = 0;
        let visit = &mut |tuple: &[usize]| {
            match self.take(tuple) {
                Ok(is_near) => count += u64::from(is_near),
                Err(error) => drop(self.failure.get_or_init(|| error)),
            }
            !self.is_stopped()
        };
        let mut candidates = Candidates {
            test: self.test,
            visit,
            is_stopped: &|| self.is_stopped(),
            arcs,
            tuple: Vec::new(),
            work: 0,
        };
        candidates.after(&self.blurred[first..], first);
        let work = candidates.work;
        self.options.monitor.iter().for_each(|monitor| report::advance(monitor, 1));
        (count, work)
    }

    /// Whether a tuple is near enough. It is then listed, if that is asked.
    fn take(&self, tuple: &[usize]) -> Result<bool, Error> {
        let rough: Vec<&[Ball]> = tuple.iter().map(|&point| &self.rough[point][..]).collect();
        let is_near =
            any(Apex::each(&rough, self.test).map(|apex| apex.is_within(&self.rough_square)));
        if is_near == Some(false) || (is_near == Some(true) && self.question == Question::Count) {
            return Ok(is_near == Some(true));
        }
        let row =
            |&point: &usize| self.points.at(self.rows[point]).iter().cloned().map(Ok).collect();
        let exact: Vec<Vec<Exact>> = tuple.iter().map(row).collect();
        let exact: Vec<&[Exact]> = exact.iter().map(Vec::as_slice).collect();
        let is_near = is_near
            .or_else(|| any(Apex::each(&exact, self.test).map(|apex| apex.is_within(&self.square))))
            .ok_or(Limit::Precision)?;
        if !is_near || self.question == Question::Count {
            return Ok(is_near);
        }
        let distances = Apex::each(&exact, self.test).map(|apex| apex.distance());
        let distance = least(distances.collect::<Result<_, _>>()?)?;
        let (tuples, bytes) = &mut *lock(&self.listing);
        *bytes += TUPLE_BYTES[usize::from(!distance.is_rational())];
        tuples.push((tuple.iter().map(|&point| self.rows[point] as usize).collect(), distance));
        self.has_enough.store(self.question == Question::First, Relaxed);
        if tuples.len().is_multiple_of(1 << 10) {
            crate::memory::check_growth(*bytes)?;
        }
        let memory = self.options.memory;
        if *bytes > memory.max(LEAST_MEMORY) {
            Err(super::Error::TooManyGroups { memory }.into())
        } else {
            Ok(true)
        }
    }
}

/// The first of the least of one number or more.
fn least(mut numbers: Vec<Number>) -> Result<Number, Limit> {
    let first = numbers.remove(0);
    numbers
        .into_iter()
        .try_fold(first, |least, next| Ok(if next.try_cmp(&least)?.is_lt() { next } else { least }))
}
