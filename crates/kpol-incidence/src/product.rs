//! Theorem 2: the engine on a Cartesian product, whose two halves are never built whole.
//!
//! The upper levels work on boxes of index ranges. A box on which every factor of the predicate has
//! one sign is counted by its volume. One on which a single factor is open, and nearly a sum of its
//! halves, is lifted to points and handed to the engine. Boxes on which several factors stay open lie
//! along an intersection of surfaces; they are few, and are cut until they are small.

mod cut;
mod descent;
mod leaf;
mod node;
mod square;
#[cfg(test)]
mod tests;
mod thresholds;
mod units;

use crate::engine::{Family, Settings, Workspace};
use crate::halves::Halves;
use crate::refusal::Refusal;
use crate::{Measured, Options};
use cut::Layout;
use kpol_algebra::internal::{Factor, Goal, Lift, Predicate, gap_exponent};
use kpol_algebra::limits::Limit;
use kpol_algebra::{Number, SignCounts};
use kpol_partition::internal::{
    BoxBound, Dominance, Expansion, Frame, GridScratch, Span, TieProbe,
};
use node::{Node, Step};
use square::Square;
use std::ops::Range;
use thresholds::{KERNEL, Thresholds};

/// Receives zeros, and can end the search.
pub trait Visitor: Sync {
    /// One zero, as a position in each set.
    fn zero(&self, positions: &[u32]);
    /// Whether to give up; the counts then mean nothing.
    fn stopped(&self) -> bool;
}

/// One factor, prepared for boxes and for the engine.
struct Surface<'a> {
    bound: BoxBound,
    family: Family<'a>,
    /// The lift of its expansions to the two halves.
    lift: Lift,
    /// Its expansions as one column in all the variables.
    whole: Lift,
    layout: Layout,
    square: Option<Square>,
}

impl<'a> Surface<'a> {
    fn new(factor: &'a Factor, sets: &[&[Number]]) -> Surface<'a> {
        let sizes: Vec<f64> = sets.iter().map(|set| set.len() as f64).collect();
        let gap = gap_exponent(&factor.polynomial, |v| sets[v].iter());
        let bound = BoxBound::new(&factor.polynomial, gap);
        let sides = Halves::choose(&factor.polynomial, &sizes).sides;
        Surface {
            lift: Lift::new(bound.monomials(), sides.clone()),
            whole: Lift::new(bound.monomials(), [(0..sets.len()).collect(), Vec::new()]),
            layout: Layout::new(&bound, &sides),
            square: Square::new(&bound),
            family: Family::new(factor, sides, gap),
            bound,
        }
    }
}

/// The box of a whole product.
fn whole(sets: &[&[Number]]) -> Vec<Span> {
    sets.iter().map(|set| Span { start: 0, length: set.len() as u32 }).collect()
}

/// A search of a product, cut into units that depend on the problem alone.
pub struct ProductSearch<'a> {
    sets: &'a [&'a [Number]],
    /// One for each factor.
    surfaces: Vec<Surface<'a>>,
    goal: Goal,
    settings: Settings,
    kernel: Thresholds,
    /// For each set, whether its values span orders of magnitude.
    is_wide: Vec<bool>,
    units: Vec<Node>,
    /// The work of cutting the units.
    pub planning_work: u64,
}

/// The memory of one unit.
#[derive(Default)]
struct Scratch {
    engine: Workspace,
    refusal: Refusal,
    grid: GridScratch,
    /// For each factor, its expansion on the box in hand.
    expansions: Vec<Expansion>,
    dominance: Dominance,
    probe: TieProbe,
    spare: Vec<Node>,
    /// The box that is evaluated tuple by tuple, and the sign of each.
    spans: Vec<Span>,
    signs: Vec<i8>,
    counts: SignCounts,
    work: u64,
}

impl<'a> ProductSearch<'a> {
    /// Prepares a search of `sets`, each sorted, without repeats, and shorter than 2^32, in about
    /// `units` parts.
    pub fn new(
        predicate: &'a Predicate,
        sets: &'a [&'a [Number]],
        goal: Goal,
        units: usize,
        options: &Options,
    ) -> ProductSearch<'a> {
        let mut search = ProductSearch {
            sets,
            surfaces: Vec::new(),
            goal,
            settings: options.into(),
            kernel: KERNEL,
            is_wide: sets.iter().map(|set| Dominance::is_wide(set)).collect(),
            units: Vec::new(),
            planning_work: 0,
        };
        if let Some(sign) = predicate.unit.filter(|_| sets.iter().all(|set| !set.is_empty())) {
            search.surfaces = predicate.factors.iter().map(|f| Surface::new(f, sets)).collect();
            (search.units, search.planning_work) = search.cut_into_units(sign, units);
        }
        search
    }

    /// Whether very many tuples of `sets`, none of which is empty, seem to tie. Their search is then quicker in few
    /// units, which keep classes of ties whole. It takes time linear in the sets.
    pub fn has_many_ties(predicate: &Predicate, sets: &[&[Number]]) -> bool {
        let spans = whole(sets);
        let mut surfaces = predicate.factors.iter().map(|factor| Surface::new(factor, sets));
        surfaces
            .any(|surface| surface.has_many_ties(&Frame::new(&surface.bound, sets, &spans), &spans))
    }

    /// Each unit as its box: the positions that it takes of each set.
    pub fn units(&self) -> impl ExactSizeIterator<Item = impl Iterator<Item = Range<usize>>> {
        self.units.iter().map(|node| node.spans.iter().map(|span| span.range()))
    }

    /// Searches one unit on this thread.
    ///
    /// # Errors
    /// If a sign passes the limit on precision.
    pub fn run(&self, unit: usize, visitor: &dyn Visitor) -> Result<Measured<SignCounts>, Limit> {
        let mut scratch = Scratch { refusal: Refusal::watching(), ..Scratch::default() };
        self.search(&mut self.units[unit].detached(), visitor, &mut scratch)?;
        Ok(Measured { value: scratch.counts, work: scratch.work })
    }

    /// Depth first: the first part of a cut by recursion, and the second by the loop.
    fn search(
        &self,
        node: &mut Node,
        visitor: &dyn Visitor,
        scratch: &mut Scratch,
    ) -> Result<(), Limit> {
        loop {
            if visitor.stopped() {
                return Ok(());
            }
            match self.step(node, &self.kernel, scratch)? {
                Step::Nothing => {}
                Step::Whole => self.take_whole(node, visitor, scratch),
                Step::Merge(place) => self.merge(node, place, visitor, scratch)?,
                Step::Evaluate => self.evaluate(node, visitor, scratch)?,
                Step::Cut(cut) => {
                    let mut first = scratch.spare.pop().unwrap_or_default();
                    node.split_off_first(cut, &mut first);
                    self.search(&mut first, visitor, scratch)?;
                    scratch.spare.push(first);
                    continue;
                }
            }
            return Ok(());
        }
    }
}
