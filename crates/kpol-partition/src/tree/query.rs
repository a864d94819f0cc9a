//! Queries. The tree asks a surface only for its sign on a box or at a point.

use super::{Cell, PartitionTree};
use crate::error::check_dimension;
use crate::grid::{Expansion, Frame};
use crate::surface::Surface;
use crate::{Crossings, Error};
use kpol_algebra::internal::{Outcomes, Predicate};
use kpol_algebra::{Condition, Equation, Polynomial, Sign, SignCounts};
use std::rc::Rc;

/// A cell that a query has reached.
struct Visit<'a> {
    cell: &'a Cell,
    /// The product of the outcomes of the factors that have one sign on the whole cell.
    sign: Sign,
    /// The other factors.
    open: Vec<OpenFactor<'a>>,
}

#[derive(Clone)]
struct OpenFactor<'a> {
    surface: &'a Surface<'a>,
    outcomes: Outcomes,
    frame: Option<Rc<Frame>>,
}

impl<'a> Visit<'a> {
    /// Settles the factors whose surfaces miss the cell's box; `None` if one leaves the cell out.
    fn settled(mut self, expansion: &mut Expansion) -> Option<Visit<'a>> {
        let mut at = 0;
        while let Some(factor) = self.open.get_mut(at) {
            match factor.surface.test(&self.cell.bounds, &mut factor.frame, expansion) {
                Some(sign) => self.sign = self.sign * self.open.remove(at).outcomes.of(sign)?,
                None => at += 1,
            }
        }
        Some(self)
    }

    /// The outcome at one point of the cell.
    fn outcome(&self, id: u32) -> Option<Sign> {
        self.open.iter().try_fold(self.sign, |product, factor| {
            Some(product * factor.outcomes.of(factor.surface.sign(id))?)
        })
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
        let (mut pending, mut cells) = (Vec::from_iter(self.cells.first()), Vec::new());
        while let Some(cell) = pending.pop() {
            if cell.children.is_empty() || cell.points.len().saturating_mul(r) <= self.order.len() {
                cells.push(self.ids(cell));
            } else {
                pending.extend(self.children(cell));
            }
        }
        Crossings::measure(&self.points, &cells, surfaces)
    }

    fn sides(&self, polynomial: &Polynomial) -> Result<Predicate, Error> {
        check_dimension(self.points.dimension(), polynomial.arity())?;
        Ok(Predicate::new(&Equation::from(polynomial.clone())))
    }

    fn conjunction(&self, conditions: &[Condition]) -> Result<Predicate, Error> {
        let mut predicate = Predicate::constant(Some(Sign::Positive));
        for condition in conditions {
            check_dimension(self.points.dimension(), condition.arity())?;
            predicate.require(condition);
        }
        Ok(predicate)
    }

    fn collect(&self, predicate: &Predicate, wanted: Sign) -> Vec<usize> {
        let mut found = Vec::new();
        self.walk(predicate, &mut |sign, ids| {
            if sign == wanted {
                found.extend(ids.iter().map(|&id| id as usize));
            }
        });
        found.sort_unstable();
        found
    }

    /// Gives `take` every point that is not left out, in groups of one sign.
    ///
    /// It descends only into the cells whose boxes a surface may cross.
    fn walk(&self, predicate: &Predicate, take: &mut dyn FnMut(Sign, &[u32])) {
        let (Some(root), Some(sign)) = (self.cells.first(), predicate.unit) else { return };
        let factors = predicate.factors.iter();
        let surfaces: Vec<_> =
            factors.clone().map(|f| Surface::new(&f.polynomial, &self.points)).collect();
        let open = factors.zip(&surfaces).map(|(f, surface)| OpenFactor {
            surface,
            outcomes: f.outcomes,
            frame: None,
        });
        let mut pending = vec![Visit { cell: root, sign, open: open.collect() }];
        let mut expansion = Expansion::default();
        while let Some(visit) = pending.pop() {
            let Some(visit) = visit.settled(&mut expansion) else { continue };
            let (ids, children) = (self.ids(visit.cell), self.children(visit.cell));
            if visit.open.is_empty() {
                take(visit.sign, ids);
            } else if children.is_empty() {
                for &id in ids {
                    if let Some(sign) = visit.outcome(id) {
                        take(sign, &[id]);
                    }
                }
            } else {
                let below = |cell| Visit { cell, sign: visit.sign, open: visit.open.clone() };
                pending.extend(children.iter().map(below));
            }
        }
    }
}
