//! Lemma 9: point location by levels. Building takes the order type alone, and so asks nothing.
//!
//! In a slab, level k is the chain of pieces of arcs that have k arcs below them. A query searches
//! the slabs, then the levels, and on each level it meets, the vertices.

use super::abscissa::Event;
use super::order_type::{Fibre, OrderType, Owner, Pair, Pattern};
use kpol_support::sorting::bisect;
use rustc_hash::FxHashMap as HashMap;
use std::cmp::Ordering;

/// One of a curve's arcs in a slab, counted from the bottom.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Arc {
    pub(super) curve: usize,
    pub(super) index: usize,
}

/// What can be asked about the point to locate.
pub(super) trait Point {
    /// Its x against an event.
    fn across(&mut self, event: Event) -> Ordering;
    /// Its y against an arc of the slab that it is strictly inside.
    fn upward(&mut self, arc: Arc, fibre: Fibre) -> Ordering;
    fn is_on(&mut self, curve: usize) -> bool;
}

#[derive(Default)]
struct Level {
    arcs: Vec<Arc>,
    /// Where each arc but the last hands over to the next.
    vertices: Vec<Event>,
}

pub(super) struct Levels {
    order_type: OrderType,
    slabs: Vec<Vec<Level>>,
}

/// Where a piece begins: at a meeting point, or with none, at the left side of the slab.
#[derive(PartialEq, Eq, Hash)]
struct Start {
    level: usize,
    point: Option<usize>,
}

/// A part of an arc that stays on one level.
struct Piece {
    arc: Arc,
    /// The meeting point at its right end, or with none, the right side of the slab.
    end: Option<usize>,
}

/// How many arcs of the other curve of a pair are below `arc`, when they are in this order.
fn below(arc: Arc, pair: &Pair, pattern: &Pattern) -> usize {
    let owner = if pair.curves[0] == arc.curve { Owner::First } else { Owner::Second };
    let mut places = (0..pattern.len()).filter(|&place| pattern[place] == owner);
    // The arc is missing only if an altered transcript contradicts itself.
    places.nth(arc.index).map_or(0, |place| place - arc.index)
}

/// For each vertex, one representative of those that some chain of curves shows to have its x.
fn meeting_points(order_type: &OrderType) -> Vec<usize> {
    let mut parents: Vec<usize> = (0..order_type.vertices.len()).collect();
    let find = |parents: &[usize], mut vertex: usize| {
        while parents[vertex] != vertex {
            vertex = parents[vertex];
        }
        vertex
    };
    for link in order_type.along.iter().flatten().flat_map(|group| group.windows(2)) {
        let [a, b] = [link[0], link[1]].map(|vertex| find(&parents, vertex));
        parents[a.max(b)] = a.min(b);
    }
    (0..parents.len()).map(|vertex| find(&parents, vertex)).collect()
}

impl Levels {
    pub(super) fn new(order_type: OrderType) -> Levels {
        let points = meeting_points(&order_type);
        let slabs = (0..=order_type.walls.len()).map(|slab| build(&order_type, &points, slab));
        Levels { slabs: slabs.collect(), order_type }
    }

    /// The curves through a point, in O(log² m) tests for m curves, and O(log m) for each found.
    pub(super) fn curves_through(&self, point: &mut impl Point) -> Vec<usize> {
        let OrderType { everywhere, walls, fibres, .. } = &self.order_type;
        let slab = bisect(walls, |&wall| point.across(wall).is_gt());
        if walls.get(slab).is_some_and(|&wall| point.across(wall).is_eq()) {
            // Arcs end here, and only here can there be an isolated point or a vertical line.
            return (0..fibres.len()).filter(|&curve| point.is_on(curve)).collect();
        }
        let levels = &self.slabs[slab];
        let mut against = |level: usize| {
            let Level { arcs, vertices } = levels.get(level)?;
            // At a vertex, every level takes the arc that comes from the left. A level lacks an arc
            // only if an altered transcript contradicts itself.
            let arc = *arcs.get(bisect(vertices, |&vertex| point.across(vertex).is_gt()))?;
            Some((arc.curve, point.upward(arc, fibres[arc.curve][slab])))
        };
        let (mut low, mut high, mut found) = (0, levels.len(), everywhere.clone());
        while low < high {
            let middle = (low + high) / 2;
            match against(middle) {
                Some((curve, Ordering::Equal)) => {
                    // The levels through the point are consecutive.
                    let mut meets = |level| against(level).filter(|m| m.1.is_eq()).map(|m| m.0);
                    found.push(curve);
                    found.extend((low..middle).rev().map_while(&mut meets));
                    found.extend((middle + 1..high).map_while(&mut meets));
                    break;
                }
                Some((_, Ordering::Greater)) => low = middle + 1,
                _ => high = middle,
            }
        }
        found
    }
}

/// The levels of a slab: its arcs are cut into pieces, and the pieces of each level chained.
fn build(order_type: &OrderType, points: &[usize], slab: usize) -> Vec<Level> {
    let (mut pieces, mut arcs) = (HashMap::default(), 0);
    for (curve, fibres) in order_type.fibres.iter().enumerate() {
        for index in 0..fibres[slab].arcs {
            follow(order_type, points, slab, Arc { curve, index }, &mut pieces);
            arcs += 1;
        }
    }
    let chain = |level: usize| {
        let (mut chained, mut point) = (Level::default(), None);
        while let Some(Piece { arc, end }) = pieces.remove(&Start { level, point }) {
            chained.arcs.push(arc);
            chained.vertices.extend(end.map(|point| order_type.vertices[point].event));
            point = end;
        }
        chained
    };
    (0..arcs).map(chain).collect()
}

/// Walks along an arc, and ends a piece wherever the number of arcs below it changes.
fn follow(
    OrderType { pairs, vertices, along, .. }: &OrderType,
    points: &[usize],
    slab: usize,
    arc: Arc,
    pieces: &mut HashMap<Start, Piece>,
) {
    let at_entry = |pair: &Pair| {
        if pair.curves.contains(&arc.curve) { below(arc, pair, &pair.entries[slab]) } else { 0 }
    };
    let mut by_pair: Vec<usize> = pairs.iter().map(at_entry).collect();
    let mut start = Start { level: arc.index + by_pair.iter().sum::<usize>(), point: None };
    for group in along[arc.curve].iter().filter(|group| vertices[group[0]].slab == slab) {
        let mut level = start.level;
        for vertex in group.iter().map(|&id| &vertices[id]) {
            let now = below(arc, &pairs[vertex.pair], &vertex.after);
            level = level + now - std::mem::replace(&mut by_pair[vertex.pair], now);
        }
        if level != start.level {
            let point = Some(points[group[0]]);
            pieces.insert(start, Piece { arc, end: point });
            start = Start { level, point };
        }
    }
    pieces.insert(start, Piece { arc, end: None });
}
