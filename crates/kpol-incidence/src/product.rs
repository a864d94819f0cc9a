//! Theorem 2: the engine on a Cartesian product, whose two halves are never built whole.
//!
//! The upper levels work on boxes of index ranges. A box on which every factor of the predicate has
//! one sign is counted by its volume. One on which a single factor is open, and nearly a sum of its
//! halves, is lifted to points and handed to the engine. Boxes on which several factors stay open lie
//! along an intersection of surfaces; they are few, and are cut until they are small.

mod cut;
mod leaf;
mod node;
mod units;

use crate::engine::{Family, Settings, Workspace};
use crate::halves::Halves;
use crate::{Measured, Options};
use cut::Layout;
use kpol_algebra::internal::{Goal, Lift, Predicate, gap_exponent};
use kpol_algebra::{Number, SignCounts};
use kpol_partition::internal::{BoxBound, Expansion, GridScratch, Span};
use node::{Node, Step};
use std::ops::{ControlFlow, Range};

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
}

/// A search of a product, cut into units that depend on the problem alone.
pub struct ProductSearch<'a> {
    sets: &'a [&'a [Number]],
    surfaces: Vec<Surface<'a>>,
    goal: Goal,
    settings: Settings,
    units: Vec<Node>,
    /// The work of cutting the units.
    pub planning_work: u64,
}

/// The memory of one unit.
#[derive(Default)]
struct Scratch {
    engine: Workspace,
    grid: GridScratch,
    /// For each factor, its expansion on the box in hand.
    expansions: Vec<Expansion>,
    spare: Vec<Node>,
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
            units: Vec::new(),
            planning_work: 0,
        };
        let Some(sign) = predicate.unit.filter(|_| sets.iter().all(|set| !set.is_empty())) else {
            return search;
        };
        let sizes: Vec<f64> = sets.iter().map(|set| set.len() as f64).collect();
        for factor in &predicate.factors {
            let gap = gap_exponent(&factor.polynomial, |v| sets[v].iter());
            let bound = BoxBound::new(&factor.polynomial, gap);
            let sides = Halves::choose(&factor.polynomial, &sizes).sides;
            search.surfaces.push(Surface {
                lift: Lift::new(bound.monomials(), sides.clone()),
                whole: Lift::new(bound.monomials(), [(0..sets.len()).collect(), Vec::new()]),
                layout: Layout::new(&bound, &sides),
                family: Family::new(factor, sides, gap),
                bound,
            });
        }
        search.plan_units(sign, units);
        search
    }

    /// Each unit as its box: the positions that it takes of each set.
    pub fn units(&self) -> impl ExactSizeIterator<Item = impl Iterator<Item = Range<usize>>> {
        self.units.iter().map(|node| node.spans.iter().map(|span| span.range()))
    }

    /// Searches one unit on this thread.
    pub fn run(&self, unit: usize, visitor: &dyn Visitor) -> Measured<SignCounts> {
        let mut scratch = Scratch::default();
        self.search(&mut self.units[unit].detached(), visitor, &mut scratch);
        Measured { value: scratch.counts, work: scratch.work }
    }

    fn search(&self, node: &mut Node, visitor: &dyn Visitor, scratch: &mut Scratch) {
        while !visitor.stopped() {
            match self.step(node, scratch) {
                Step::Nothing => {}
                Step::Whole => self.take_whole(node, visitor, scratch),
                Step::Merge(live) => self.merge(node, live, visitor, scratch),
                Step::Evaluate => self.evaluate(node, visitor, scratch),
                Step::Cut(cut) => {
                    let mut first = scratch.spare.pop().unwrap_or_default();
                    node.split_off_first(cut, &mut first);
                    self.search(&mut first, visitor, scratch);
                    scratch.spare.push(first);
                    continue;
                }
            }
            return;
        }
    }
}

/// Calls `visit` on each tuple of positions in a box, in lexicographic order, until it breaks.
/// The box has at most `limits::VARIABLES` sides.
fn for_each_tuple(spans: &[Span], mut visit: impl FnMut(&[u32]) -> ControlFlow<()>) {
    let mut buffer = [0; kpol_algebra::limits::VARIABLES];
    let tuple = &mut buffer[..spans.len()];
    tuple.iter_mut().zip(spans).for_each(|(position, span)| *position = span.start);
    while visit(tuple).is_continue() {
        let Some(v) = (0..spans.len()).rfind(|&v| tuple[v] + 1 < spans[v].start + spans[v].length)
        else {
            return;
        };
        tuple[v] += 1;
        (v + 1..spans.len()).for_each(|later| tuple[later] = spans[later].start);
    }
}
