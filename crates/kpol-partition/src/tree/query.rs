//! Queries. The tree asks a surface only for its sign on a box or at a point.

use super::{Cell, PartitionTree};
use crate::error::check_dimension;
use crate::grid::Expansion;
use crate::surface::{Inherited, Surface};
use crate::{Error, PointSet};
use kpol_algebra::internal::{Outcomes, Predicate};
use kpol_algebra::{Condition, Equation, Polynomial, Sign, SignCounts};

/// How a family of surfaces meets the cells of a partition.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Crossings {
    /// The number of cells.
    pub cells: usize,
    /// The most cells in which one surface gives the points different signs. Such a surface
    /// crosses every connected set that holds them.
    pub crossing_number: usize,
    /// The most cells that one surface left in doubt by the test of their boxes. A query pays for
    /// these.
    pub visited: usize,
}

impl Crossings {
    pub(crate) fn measure(
        points: &PointSet,
        cells: &[&[u32]],
        surfaces: &[Polynomial],
    ) -> Result<Crossings, Error> {
        let boxes: Vec<_> = cells.iter().map(|ids| points.extremes(ids)).collect();
        let mut most = Crossings { cells: cells.len(), ..Crossings::default() };
        let mut expansion = Expansion::default();
        for polynomial in surfaces {
            check_dimension(points.dimension(), polynomial.arity())?;
            let surface = Surface::new(polynomial, points);
            let open = cells
                .iter()
                .zip(&boxes)
                .filter(|(_, ends)| surface.test(ends, &mut None, &mut expansion).is_none());
            let crossed: Vec<bool> = open
                .map(|(ids, _)| ids.iter().any(|&id| surface.sign(id) != surface.sign(ids[0])))
                .collect();
            most.visited = most.visited.max(crossed.len());
            most.crossing_number =
                most.crossing_number.max(crossed.into_iter().filter(|&crossed| crossed).count());
        }
        Ok(most)
    }
}

impl PartitionTree {
    /// How many points give `polynomial` each sign.
    ///
    /// # Errors
    /// If it has not one variable for each coordinate; so too for the other queries.
    pub fn count(&self, polynomial: &Polynomial) -> Result<SignCounts, Error> {
        let mut counts = [0; 3];
        self.walk(&self.sides(polynomial)?, &mut |sign, ids| counts[sign.index()] += ids.len());
        Ok(counts.into())
    }

    /// The points that give `polynomial` one sign, in increasing order.
    pub fn report(&self, polynomial: &Polynomial, sign: Sign) -> Result<Vec<usize>, Error> {
        Ok(self.collect(&self.sides(polynomial)?, sign))
    }

    /// How many points pass all of `conditions`.
    pub fn count_inside(&self, conditions: &[Condition]) -> Result<usize, Error> {
        let mut count = 0;
        self.walk(&self.conjunction(conditions)?, &mut |_, ids| count += ids.len());
        Ok(count)
    }

    /// The points that pass all of `conditions`, in increasing order.
    pub fn report_inside(&self, conditions: &[Condition]) -> Result<Vec<usize>, Error> {
        Ok(self.collect(&self.conjunction(conditions)?, Sign::Positive))
    }

    /// Measures `surfaces` against the largest cells that have at most 1/`r` of the points, or
    /// are leaves.
    pub fn crossings(&self, r: usize, surfaces: &[Polynomial]) -> Result<Crossings, Error> {
        let (mut pending, mut cells): (Vec<&Cell>, _) =
            (self.cells.first().into_iter().collect(), Vec::new());
        while let Some(cell) = pending.pop() {
            if cell.children.is_empty() || cell.points.len().saturating_mul(r) <= self.order.len() {
                cells.push(self.ids(cell));
            } else {
                pending.extend(&self.cells[cell.children.clone()]);
            }
        }
        Crossings::measure(&self.points, &cells, surfaces)
    }

    fn sides(&self, polynomial: &Polynomial) -> Result<Predicate, Error> {
        check_dimension(self.points.dimension(), polynomial.arity())?;
        Ok(Predicate::new(&Equation::from(polynomial.clone())))
    }

    fn conjunction(&self, conditions: &[Condition]) -> Result<Predicate, Error> {
        let mut predicate = Predicate { unit: Some(Sign::Positive), factors: Vec::new() };
        for condition in conditions {
            check_dimension(self.points.dimension(), condition.arity())?;
            predicate.require(condition);
        }
        Ok(predicate)
    }

    fn collect(&self, predicate: &Predicate, wanted: Sign) -> Vec<usize> {
        let mut found = Vec::new();
        self.walk(predicate, &mut |sign, ids| {
            found.extend(ids.iter().take_while(|_| sign == wanted).map(|&id| id as usize))
        });
        found.sort_unstable();
        found
    }

    /// Gives `take` every point that is not left out, in groups of one sign.
    fn walk(&self, predicate: &Predicate, take: &mut dyn FnMut(Sign, &[u32])) {
        let surfaces: Vec<_> = predicate
            .factors
            .iter()
            .map(|f| (Surface::new(&f.polynomial, &self.points), f.outcomes))
            .collect();
        let open: Vec<(&(Surface<'_>, Outcomes), Inherited)> =
            surfaces.iter().map(|surface| (surface, None)).collect();
        let mut pending: Vec<_> = self
            .cells
            .first()
            .zip(predicate.unit)
            .map(|(root, sign)| (root, sign, open))
            .into_iter()
            .collect();
        let mut expansion = Expansion::default();
        while let Some((cell, sign, mut open)) = pending.pop() {
            let mut outcome = Some(sign);
            open.retain_mut(|((surface, outcomes), frame)| {
                let sign =
                    outcome.and_then(|_| surface.test(&cell.extremes, frame, &mut expansion));
                sign.inspect(|&sign| {
                    outcome = outcome.and_then(|product| outcomes.times(product).of(sign))
                })
                .is_none()
            });
            match outcome {
                None => {}
                Some(sign) if open.is_empty() => take(sign, self.ids(cell)),
                Some(sign) if cell.children.is_empty() => {
                    for id in self.ids(cell) {
                        let outcome =
                            open.iter().try_fold(sign, |product, ((surface, outcomes), _)| {
                                outcomes.times(product).of(surface.sign(*id))
                            });
                        outcome.into_iter().for_each(|sign| take(sign, std::slice::from_ref(id)));
                    }
                }
                Some(sign) => pending.extend(
                    self.cells[cell.children.clone()]
                        .iter()
                        .map(|child| (child, sign, open.clone())),
                ),
            }
        }
    }
}
