//! Lemma 9: point location by levels. Building takes the order type alone, and so asks nothing.
//!
//! In a slab, level k is the chain of pieces of arcs that have k arcs below them. A query searches
//! the slabs, then the levels, and on each level it meets, the vertices.

use super::abscissa::Event;
use super::order_type::{Fibre, OrderType, Pattern};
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

/// How many arcs of the other curve are below one arc of the first or second.
fn below(pattern: &Pattern, second: bool, index: usize) -> usize {
    let mut own = pattern.iter().enumerate().filter(|entry| *entry.1 == second);
    own.nth(index).map_or(0, |(place, _)| place - index)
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

    /// The curves through a point.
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
            // At a vertex, every level takes the arc that comes from the left.
            let arc = *arcs.get(bisect(vertices, |&vertex| point.across(vertex).is_gt()))?;
            Some((arc.curve, point.upward(arc, fibres[arc.curve][slab])))
        };
        let (mut low, mut high, mut found) = (0, levels.len(), everywhere.clone());
        while low < high {
            let middle = (low + high) / 2;
            match against(middle) {
                Some((curve, Ordering::Equal)) => {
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

/// Follows each arc through its vertices, then chains the pieces that have one level.
fn build(order_type: &OrderType, points: &[usize], slab: usize) -> Vec<Level> {
    let OrderType { fibres, pairs, vertices, along, .. } = order_type;
    // By level and meeting point at the left end: the arc, and the meeting point at the right end.
    let mut pieces = HashMap::default();
    let mut current = Vec::new();
    let arcs = fibres
        .iter()
        .enumerate()
        .flat_map(|(curve, fibres)| (0..fibres[slab].arcs).map(move |index| Arc { curve, index }));
    for arc in arcs.clone() {
        let count =
            |pair: usize, pattern| below(pattern, pairs[pair].curves[1] == arc.curve, arc.index);
        current.clear();
        current.extend(pairs.iter().enumerate().map(|(id, pair)| {
            if pair.curves.contains(&arc.curve) { count(id, &pair.entries[slab]) } else { 0 }
        }));
        let (mut level, mut start) = (arc.index + current.iter().sum::<usize>(), None);
        for group in along[arc.curve].iter().filter(|group| vertices[group[0]].slab == slab) {
            let before = level;
            for vertex in group.iter().map(|&id| &vertices[id]) {
                let now = count(vertex.pair, &vertex.after);
                level = level + now - std::mem::replace(&mut current[vertex.pair], now);
            }
            if level != before {
                pieces.insert((before, start), (arc, Some(points[group[0]])));
                start = Some(points[group[0]]);
            }
        }
        pieces.insert((level, start), (arc, None));
    }
    let chain = |height: usize| {
        let (mut level, mut start) = (Level::default(), None);
        while let Some((arc, end)) = pieces.remove(&(height, start)) {
            level.arcs.push(arc);
            level.vertices.extend(end.map(|point| vertices[point].event));
            start = end;
        }
        level
    };
    (0..arcs.count()).map(chain).collect()
}
