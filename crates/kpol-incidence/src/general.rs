//! The questions that can be asked of two arbitrary point sets.

mod stages;

use crate::{Error, Options, PointSet};
use kpol_algebra::internal::Predicate;
use kpol_algebra::{Equation, Integer, Sign, SignCounts};
use kpol_support::lock;
use rayon::slice::ParallelSliceMut;
pub(crate) use stages::Request;
use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

const ZEROS: [bool; 3] = [false, true, false];

/// One of the two sets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// The first, whose coordinates are the first variables.
    Points = 0,
    /// The second.
    Surfaces = 1,
}

/// Points and surfaces, by their numbers from 0, such that every pair has the same sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Block<'a> {
    /// The sign.
    pub sign: Sign,
    /// The points, in no fixed order; at least one.
    pub points: &'a [u32],
    /// The surfaces, likewise.
    pub surfaces: &'a [u32],
}

impl Block<'_> {
    /// Each point with each surface.
    pub fn pairs(&self) -> impl Iterator<Item = [usize; 2]> {
        self.points
            .iter()
            .flat_map(|&p| self.surfaces.iter().map(move |&q| [p as usize, q as usize]))
    }
}

/// An answer, with the work that found it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Measured<T> {
    /// The answer.
    pub value: T,
    /// Cell tests, points and surfaces handled at nodes, and pairs evaluated. It is the same for
    /// any number of threads, unless the search stopped early.
    pub work: u64,
}

/// An equation between two point sets. Each point of the second stands for the surface on which the
/// equation vanishes; which set is primal in a cell is decided there, by size. A pair at which a
/// divisor is zero is left out of every answer.
#[derive(Debug)]
pub struct Incidences {
    predicate: Predicate,
    pub(crate) sets: [PointSet; 2],
    options: Options,
}

impl Incidences {
    /// The variables of `equation` are the coordinates of a point, then those of a surface.
    ///
    /// # Errors
    /// If they are not as many.
    pub fn new(
        equation: &Equation,
        points: PointSet,
        surfaces: PointSet,
        options: &Options,
    ) -> Result<Incidences, Error> {
        let (variables, coordinates) =
            (equation.variables().len(), points.dimension() + surfaces.dimension());
        if variables != coordinates {
            return Err(Error::Arity { variables, coordinates });
        }
        let mut predicate = Predicate::new(equation);
        // Factors in few variables make few blocks for the others to work on.
        predicate.factors.sort_by_cached_key(|factor| factor.polynomial.variables().len());
        Ok(Incidences { predicate, sets: [points, surfaces], options: options.clone() })
    }

    /// The numbers of points and of surfaces.
    pub fn sizes(&self) -> [usize; 2] {
        self.sets.each_ref().map(PointSet::len)
    }

    /// How many pairs have each sign, in memory linear in the two sizes.
    pub fn count_signs(&self) -> Measured<SignCounts> {
        let pairs = self.search(&Request::default());
        Measured { value: pairs.counts.into(), work: pairs.work }
    }

    /// For each member of one set, its pairs of each sign, in the order of [`Sign::ALL`].
    pub fn count_per_row(&self, side: Side) -> Measured<Vec<[u64; 3]>> {
        let rows: Vec<[AtomicU64; 3]> =
            (0..self.sets[side as usize].len()).map(|_| Default::default()).collect();
        let pairs =
            self.search(&Request { rows: Some((side as usize, &rows)), ..Request::default() });
        Measured {
            value: rows
                .iter()
                .map(|row| row.each_ref().map(|count| count.load(Ordering::Relaxed)))
                .collect(),
            work: pairs.work,
        }
    }

    /// One incident point and surface, stopping there. Which may differ from run to run.
    pub fn first(&self) -> Measured<Option<[usize; 2]>> {
        let found = Mutex::new(None);
        let search = self.for_each_incidence(|block| {
            *lock(&found) = block.pairs().next();
            ControlFlow::Break(())
        });
        Measured { value: *lock(&found), work: search.work }
    }

    /// Every incident point and surface, sorted.
    ///
    /// # Errors
    /// If they outgrow [`Options::memory`].
    pub fn list(&self) -> Result<Measured<Vec<[usize; 2]>>, Error> {
        let (memory, found) = (self.options.memory, Mutex::new(Some(Vec::new())));
        let search = self.for_each_incidence(|block| {
            let (mut found, more) =
                (lock(&found), block.points.len().saturating_mul(block.surfaces.len()));
            let room = memory / size_of::<[usize; 2]>() as u64;
            found.take_if(|pairs| {
                pairs.len().saturating_add(more) as u64 > room || pairs.try_reserve(more).is_err()
            });
            found.as_mut().map_or(ControlFlow::Break(()), |pairs| {
                pairs.extend(block.pairs());
                ControlFlow::Continue(())
            })
        });
        let mut value = lock(&found).take().ok_or(Error::TooManyIncidences { memory })?;
        value.par_sort_unstable();
        Ok(Measured { value, work: search.work })
    }

    /// Streams the incidences as disjoint blocks, from many threads, until `visit` breaks. Returns
    /// their number, or a part of it after a break.
    pub fn for_each_incidence(
        &self,
        visit: impl Fn(Block<'_>) -> ControlFlow<()> + Sync,
    ) -> Measured<Integer> {
        let pairs = self.search(&Request {
            listed: ZEROS,
            visit: Some(&visit),
            only_zeros: true,
            ..Request::default()
        });
        Measured { value: pairs.counts[Sign::Zero.index()].into(), work: pairs.work }
    }

    /// Streams the compact encoding of Theorem 6, from many threads, until `visit` breaks: each
    /// pair is in exactly one block. Returns the counts, or a part of them after a break.
    pub fn for_each_block(
        &self,
        visit: impl Fn(Block<'_>) -> ControlFlow<()> + Sync,
    ) -> Measured<SignCounts> {
        let pairs =
            self.search(&Request { listed: [true; 3], visit: Some(&visit), ..Request::default() });
        Measured { value: pairs.counts.into(), work: pairs.work }
    }
}
