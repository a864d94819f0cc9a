//! The three ways to finish a box: by its volume, by the engine, or tuple by tuple.

use super::node::Node;
use super::{Goal, ProductSearch, Scratch, Visitor, for_each_tuple};
use crate::engine::{Client, Engine, Precision};
use kpol_algebra::limits::VARIABLES;
use kpol_algebra::{Integer, Number, Sign};
use kpol_partition::internal::Span;
use kpol_support::grow;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering};

/// Marks a tuple that is left out, among signs as -1, 0 and 1.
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
        let free = || {
            (0..node.spans.len()).filter(|&v| !self.involves(node, v)).map(|v| node.spans[v].length)
        };
        match free()
            .try_fold(u128::from(tuples), |product, length| product.checked_mul(length.into()))
        {
            Some(total) => scratch.counts[sign] += total,
            None => {
                scratch.counts[sign] +=
                    free().fold(Integer::from(tuples), |product, length| product * length)
            }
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

    pub(super) fn merge(
        &self,
        node: &Node,
        place: usize,
        visitor: &dyn Visitor,
        scratch: &mut Scratch,
    ) {
        let open = &node.open[place];
        let (surface, expansion) = (&self.surfaces[open.factor], &scratch.expansions[open.factor]);
        let mut clouds = [scratch.engine.take_cloud(), scratch.engine.take_cloud()];
        let mut client = Leaf {
            search: self,
            node,
            place,
            strides: [0; VARIABLES],
            visitor,
            passed: AtomicU64::new(0),
        };
        for (side, cloud) in clouds.iter_mut().enumerate() {
            scratch.grid.lift(
                (&surface.bound, &open.frame, expansion),
                (&surface.lift, side),
                &node.spans,
                self.settings.level,
                cloud,
            );
            surface.lift.sides[side].iter().rfold(1, |stride, &v| {
                client.strides[v] = stride;
                stride * node.spans[v].length
            });
        }
        let outcomes = self.outcomes(open).times(node.sign);
        let guarded = node.open.len() > 1;
        let listed = outcomes.0.map(|outcome| {
            outcome == Some(Sign::Zero) && (guarded || self.goal == Goal::ListZeros)
        });
        let engine = Engine {
            family: &surface.family,
            client: &client,
            listed,
            rows: None,
            settings: self.settings,
        };
        let precision =
            Precision { slack: expansion.error, gap: open.frame.gap, shift: open.frame.shift };
        let pairs = engine.run(clouds.each_ref(), precision, 0, &mut scratch.engine);
        scratch.engine.give_back(clouds);
        scratch.work += pairs.work;
        if guarded {
            scratch.work += pairs.counts[Sign::Zero.index()];
            return self.count(node, Sign::Zero, client.passed.into_inner(), scratch);
        }
        for (outcome, count) in outcomes.0.into_iter().zip(pairs.counts) {
            outcome.into_iter().for_each(|sign| self.count(node, sign, count, scratch));
        }
    }

    pub(super) fn evaluate(&self, node: &Node, visitor: &dyn Visitor, scratch: &mut Scratch) {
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
            grid.lift(
                (&surface.bound, &open.frame, expansion),
                (&surface.whole, 0),
                spans,
                self.settings.level,
                &mut cloud,
            );
            let outcomes =
                self.outcomes(open).0.map(|outcome| outcome.map_or(LEFT_OUT, |sign| sign as i8));
            let doubt_is_zero = 4.0 * expansion.error < open.frame.gap;
            for (tuple, (sign, &value)) in signs.iter_mut().zip(cloud.column(0)).enumerate() {
                let mut own =
                    usize::from(value >= -expansion.error) + usize::from(value > expansion.error);
                if !doubt_is_zero && own == 1 && *sign != LEFT_OUT {
                    own = surface
                        .family
                        .factor
                        .filtered
                        .sign(|v| &self.sets[v][position(tuple, v) as usize])
                        .index();
                }
                *sign = if (*sign == LEFT_OUT) | (outcomes[own] == LEFT_OUT) {
                    LEFT_OUT
                } else {
                    *sign * outcomes[own]
                };
            }
            *work += signs.len() as u64;
        }
        engine.give_back([cloud]);
        if self.goal == Goal::ListZeros {
            let zeros = (0..signs.len()).filter(|&tuple| signs[tuple] == 0);
            zeros.for_each(|tuple| self.list_zero(node, |v| position(tuple, v), visitor));
        }
        let counts =
            Sign::ALL.map(|sign| signs.iter().filter(|&&other| other == sign as i8).count() as u64);
        Sign::ALL
            .into_iter()
            .zip(counts)
            .for_each(|(sign, count)| self.count(node, sign, count, scratch));
    }
}

fn list(spans: &[Span], visitor: &dyn Visitor) {
    for_each_tuple(spans, |tuple| {
        visitor.zero(tuple);
        if visitor.stopped() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
}

/// A box as the engine sees it: ids are positions in the grid of a half.
struct Leaf<'a> {
    search: &'a ProductSearch<'a>,
    node: &'a Node,
    /// The place of the engine's factor among the open ones.
    place: usize,
    strides: [u32; VARIABLES],
    visitor: &'a dyn Visitor,
    /// Zeros that the other open factors let through.
    passed: AtomicU64,
}

impl Leaf<'_> {
    fn position(&self, variable: usize, id: u32) -> u32 {
        let span = self.node.spans[variable];
        span.start + id / self.strides[variable] % span.length
    }
}

impl Client for Leaf<'_> {
    fn coordinate(&self, variable: usize, id: u32) -> &Number {
        &self.search.sets[variable][self.position(variable, id) as usize]
    }

    fn block(&self, _: Sign, ids: [&[u32]; 2]) {
        let (search, node) = (self.search, self.node);
        let sides = &search.surfaces[node.open[self.place].factor].lift.sides;
        let guards = || {
            node.open.iter().enumerate().filter(|guard| guard.0 != self.place).map(|guard| guard.1)
        };
        let (mut tuple, mut passed) = ([0; VARIABLES], 0);
        for &first in ids[0].iter().take_while(|_| !self.stopped()) {
            sides[0].iter().for_each(|&v| tuple[v] = self.position(v, first));
            for &second in ids[1] {
                sides[1].iter().for_each(|&v| tuple[v] = self.position(v, second));
                let mut factors = guards().map(|guard| search.surfaces[guard.factor].family.factor);
                if factors.all(|f| {
                    f.outcomes.of(f.filtered.sign(|v| &search.sets[v][tuple[v] as usize])).is_some()
                }) {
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
        self.visitor.stopped()
    }
}
