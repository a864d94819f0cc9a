//! The three ways to finish a box: by its volume, by the engine, or tuple by tuple.

use super::node::Node;
use super::{Goal, ProductSearch, Scratch, Visitor};
use crate::engine::{Client, Engine, Known, Precision};
use crate::indexed::BySign;
use crate::refusal::Refusal;
use kpol_algebra::internal::outcome_at;
use kpol_algebra::limits::{Limit, VARIABLES};
use kpol_algebra::{Integer, Number, Sign};
use kpol_partition::internal::Span;
use kpol_support::float::unscaled;
use kpol_support::grow;
use std::sync::atomic::{AtomicU64, Ordering};

/// Marks a tuple that is left out, among signs as -1, 0 and 1. Bytes let the loops be vectorised.
const LEFT_OUT: i8 = 2;

impl ProductSearch<'_> {
    pub(super) fn take_whole(&self, node: &Node, visitor: &dyn Visitor, scratch: &mut Scratch) {
        self.count(node, node.sign, 1, scratch);
        if node.sign == Sign::Zero && self.goal == Goal::ListZeros {
            list(&node.spans, visitor);
        }
    }

    /// Adds tuples of the open factors' variables, each with every value of the other variables.
    fn count(&self, node: &Node, sign: Sign, tuples: u64, scratch: &mut Scratch) {
        let free = (0..node.spans.len()).filter(|&v| !self.involves(node, v));
        let lengths = free.map(|v| node.spans[v].length);
        let count = &mut scratch.counts[sign];
        match lengths.clone().try_fold(u128::from(tuples), |all, n| all.checked_mul(n.into())) {
            Some(total) => *count += total,
            None => *count += lengths.fold(Integer::from(tuples), |all, n| all * n),
        }
    }

    /// Lists a zero given in the open factors' variables, with every value of the others.
    fn list_zero(&self, node: &Node, position: impl Fn(usize) -> u32, visitor: &dyn Visitor) {
        let mut spans = [Span { start: 0, length: 1 }; VARIABLES];
        for (v, &span) in node.spans.iter().enumerate() {
            spans[v] =
                if self.involves(node, v) { Span { start: position(v), length: 1 } } else { span };
        }
        list(&spans[..node.spans.len()], visitor);
    }

    /// Lifts the two halves of the box for the open factor at `place`, and runs the engine on them.
    /// The other open factors are guards: each zero is tested against them.
    pub(super) fn merge(
        &self,
        node: &Node,
        place: usize,
        visitor: &dyn Visitor,
        scratch: &mut Scratch,
    ) -> Result<(), Limit> {
        let open = &node.open[place];
        let (surface, expansion) = (&self.surfaces[open.factor], &scratch.expansions[open.factor]);
        let mut clouds = [scratch.engine.take_cloud(), scratch.engine.take_cloud()];
        let (expanded, level) = ((&surface.bound, &*open.frame, expansion), self.settings.level);
        let mut strides = [0; VARIABLES];
        for (side, cloud) in clouds.iter_mut().enumerate() {
            scratch.grid.lift(expanded, (&surface.lift, side), &node.spans, level, cloud);
            let mut stride = 1;
            for &v in surface.lift.sides[side].iter().rev() {
                strides[v] = stride;
                stride *= node.spans[v].length;
            }
        }
        let refusal = &scratch.refusal;
        let client = Leaf {
            search: self,
            node,
            place,
            strides,
            visitor,
            refusal,
            passed: AtomicU64::new(0),
        };
        let outcomes = self.outcomes(open).times(node.sign);
        let guarded = node.open.len() > 1;
        let needs_zeros = guarded || self.goal == Goal::ListZeros;
        let engine = Engine {
            family: &surface.family,
            client: &client,
            listed: BySign::from_fn(|sign| needs_zeros && outcomes.of(sign) == Some(Sign::Zero)),
            rows: None,
            settings: self.settings.clone(),
            refusal,
        };
        let precision = Precision {
            slack: expansion.error,
            gap: open.frame.gap,
            shift: open.frame.shift,
            is_ranked: false,
        };
        let pairs = engine.run(
            clouds.each_ref(),
            precision,
            Known {
                has_ties: node.descent.is_sorting(),
                is_square: surface.beside_square(expansion, &self.kernel).is_some(),
            },
            &mut scratch.engine,
        );
        scratch.engine.give_back(clouds);
        scratch.work += pairs.work;
        if let Some(limit) = refusal.limit() {
            return Err(limit);
        }
        if guarded {
            scratch.work += pairs.counts[Sign::Zero];
            self.count(node, Sign::Zero, client.passed.into_inner(), scratch);
            return Ok(());
        }
        for sign in Sign::ALL {
            if let Some(outcome) = outcomes.of(sign) {
                self.count(node, outcome, pairs.counts[sign], scratch);
            }
        }
        Ok(())
    }

    /// Finds each open factor at every tuple of their variables: in doubles, and exactly in doubt.
    pub(super) fn evaluate(
        &self,
        node: &Node,
        visitor: &dyn Visitor,
        scratch: &mut Scratch,
    ) -> Result<(), Limit> {
        let Scratch { spans, signs, grid, expansions, engine, work, .. } = scratch;
        spans.clone_from(&node.spans);
        (0..spans.len()).filter(|&v| !self.involves(node, v)).for_each(|v| spans[v].length = 1);
        let position = |tuple: usize, v: usize| {
            let stride: u32 = spans[v + 1..].iter().map(|span| span.length).product();
            spans[v].start + tuple as u32 / stride % spans[v].length
        };
        let signs = grow(signs, spans.iter().map(|span| span.length as usize).product());
        signs.fill(node.sign as i8);
        let mut cloud = engine.take_cloud();
        for open in &node.open {
            let (surface, expansion) = (&self.surfaces[open.factor], &expansions[open.factor]);
            let expanded = (&surface.bound, &*open.frame, expansion);
            grid.lift(expanded, (&surface.whole, 0), spans, self.settings.level, &mut cloud);
            let (factor, error) = (surface.family.factor, expansion.error);
            let outcomes = factor.outcomes.0.map(|sign| sign.map_or(LEFT_OUT, |sign| sign as i8));
            // A value in doubt is within twice the error of zero; twice that again covers rounding.
            let doubt_is_zero = 4.0 * error < open.frame.gap;
            let bound = unscaled(2.0 * error, open.frame.shift);
            for (tuple, (sign, &value)) in signs.iter_mut().zip(cloud.column(0)).enumerate() {
                // The index of the factor's sign, with zero for doubt.
                let mut own = usize::from(value >= -error) + usize::from(value > error);
                if !doubt_is_zero && own == Sign::Zero.index() && *sign != LEFT_OUT {
                    own = factor
                        .filtered
                        .sign_within(bound, |v| &self.sets[v][position(tuple, v) as usize])?
                        .index();
                }
                let left_out = (*sign == LEFT_OUT) | (outcomes[own] == LEFT_OUT);
                *sign = if left_out { LEFT_OUT } else { *sign * outcomes[own] };
            }
            *work += signs.len() as u64;
        }
        engine.give_back([cloud]);
        if self.goal == Goal::ListZeros {
            let zeros = (0..signs.len()).filter(|&tuple| signs[tuple] == 0);
            zeros.for_each(|tuple| self.list_zero(node, |v| position(tuple, v), visitor));
        }
        let counts = BySign::from_fn(|sign| signs.iter().filter(|&&s| s == sign as i8).count());
        for sign in Sign::ALL {
            self.count(node, sign, counts[sign] as u64, scratch);
        }
        Ok(())
    }
}

/// Gives the visitor every tuple of a box, in lexicographic order, until it stops.
fn list(spans: &[Span], visitor: &dyn Visitor) {
    let mut buffer = [0; VARIABLES];
    let tuple = &mut buffer[..spans.len()];
    tuple.iter_mut().zip(spans).for_each(|(position, span)| *position = span.start);
    loop {
        visitor.zero(tuple);
        let next = (0..spans.len()).rfind(|&v| tuple[v] + 1 < spans[v].start + spans[v].length);
        let Some(v) = next.filter(|_| !visitor.stopped()) else { return };
        tuple[v] += 1;
        (v + 1..spans.len()).for_each(|later| tuple[later] = spans[later].start);
    }
}

/// A box as the engine sees it: ids are positions in the grid of a half.
struct Leaf<'a> {
    search: &'a ProductSearch<'a>,
    node: &'a Node,
    /// The place of the engine's factor among the open ones.
    place: usize,
    /// By variable, the difference in id between neighbouring positions.
    strides: [u32; VARIABLES],
    visitor: &'a dyn Visitor,
    refusal: &'a Refusal,
    /// Zeros that the other open factors let through.
    passed: AtomicU64,
}

impl Leaf<'_> {
    fn position(&self, variable: usize, id: u32) -> u32 {
        let span = self.node.spans[variable];
        span.start + id / self.strides[variable] % span.length
    }

    /// Whether no guard leaves the tuple out.
    fn passes(&self, tuple: &[u32]) -> bool {
        let ProductSearch { sets, surfaces, .. } = self.search;
        let guards = self.node.open.iter().enumerate().filter(|&(place, _)| place != self.place);
        let factors = guards.map(|(_, guard)| surfaces[guard.factor].family.factor);
        let outcome = || outcome_at(Sign::Zero, factors.clone(), |v| &sets[v][tuple[v] as usize]);
        self.refusal.decide(outcome).flatten().is_some()
    }
}

impl Client for Leaf<'_> {
    fn coordinate(&self, variable: usize, id: u32) -> &Number {
        &self.search.sets[variable][self.position(variable, id) as usize]
    }

    fn block(&self, _: Sign, ids: [&[u32]; 2]) {
        let (search, node) = (self.search, self.node);
        let sides = &search.surfaces[node.open[self.place].factor].lift.sides;
        let (mut tuple, mut passed) = ([0; VARIABLES], 0);
        for &first in ids[0].iter().take_while(|_| !self.stopped()) {
            sides[0].iter().for_each(|&v| tuple[v] = self.position(v, first));
            for &second in ids[1] {
                sides[1].iter().for_each(|&v| tuple[v] = self.position(v, second));
                if self.passes(&tuple) {
                    passed += 1;
                    if search.goal == Goal::ListZeros {
                        search.list_zero(node, |v| tuple[v], self.visitor);
                    }
                }
            }
        }
        self.passed.fetch_add(passed, Ordering::Relaxed);
    }

    fn stopped(&self) -> bool {
        self.visitor.stopped() || self.refusal.limit().is_some()
    }
}
