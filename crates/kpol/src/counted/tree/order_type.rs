//! The order type of an arrangement of algebraic curves, from predicates on at most three of them.
//!
//! Vertical lines cut the plane into slabs wherever one curve has a vertical tangent, asymptote or
//! component, or a singular or isolated point. In a slab each curve is a fixed number of disjoint
//! x-monotone arcs. The arcs of two curves can change order only at their vertices: the x at which
//! the gcd of the two in y grows. Tangencies and shared components need no case of their own.

use super::abscissa::{Axis, Event};
use super::bezout::minors;
use super::real_roots::{Place, Roots};
use super::ring::Ring;
use crate::Sign;
use kpol_support::sorting::{bisect, ranks};
use rustc_hash::FxHashMap as HashMap;
use std::cmp::Ordering;
use std::rc::Rc;

/// Whose each arc of two curves is, from the bottom up. Where two coincide, that of the first curve
/// is taken to be lower.
pub(super) type Pattern = Rc<[Owner]>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Owner {
    First,
    Second,
}

/// One curve in one slab.
#[derive(Clone, Copy)]
pub(super) struct Fibre {
    pub(super) arcs: usize,
    /// The degree in y, and the sign of that power's coefficient.
    pub(super) degree: usize,
    pub(super) lead: Sign,
    /// Whether no root in y is repeated.
    pub(super) simple: bool,
}

/// An x at which the arcs of a pair may change order.
pub(super) struct Vertex {
    pub(super) event: Event,
    pub(super) slab: usize,
    pub(super) pair: usize,
    /// The order of the pair just right of it.
    pub(super) after: Pattern,
}

pub(super) struct Pair {
    pub(super) curves: [usize; 2],
    /// Their order at the left side of each slab.
    pub(super) entries: Vec<Pattern>,
}

/// All that was learnt of an arrangement. It holds no input and can ask nothing.
#[derive(Default)]
pub(super) struct OrderType {
    /// The curves that are the whole plane.
    pub(super) everywhere: Vec<usize>,
    /// The lines between the slabs, from left to right.
    pub(super) walls: Vec<Event>,
    /// By curve, then by slab.
    pub(super) fibres: Vec<Vec<Fibre>>,
    pub(super) pairs: Vec<Pair>,
    /// Those strictly inside a slab.
    pub(super) vertices: Vec<Vertex>,
    /// For each curve, its vertices from left to right, grouped where they have one x.
    pub(super) along: Vec<Vec<Vec<usize>>>,
}

/// An event, and the first slab that lies wholly to its right.
#[derive(Clone, Copy)]
struct Change {
    slab: usize,
    event: Event,
}

struct Builder<'a, R: Ring> {
    axis: Axis<'a, R>,
    /// The coefficients of each curve in y, without those at the top that vanish for every x.
    curves: Vec<Vec<usize>>,
    /// For two sources, where the roots of the first stand among those of the second.
    places: HashMap<[usize; 2], Vec<Place>>,
}

/// Each curve is its coefficients by power of y, then of x. Also gives the sources of the events.
///
/// For m curves it takes O(m² log m) predicates, most of them to sort the vertices along each curve.
pub(super) fn find<R: Ring>(
    ring: &R,
    curves: &[Vec<Vec<R::Item>>],
) -> (OrderType, Vec<Roots<R::Item>>) {
    let mut builder =
        Builder { axis: Axis::new(ring), curves: Vec::new(), places: HashMap::default() };
    let events: Vec<Vec<Event>> = curves.iter().map(|curve| builder.add_curve(curve)).collect();
    let changes = builder.sort_events(&events);
    let mut found = OrderType { walls: walls(&changes), ..OrderType::default() };
    for (curve, changes) in changes.iter().enumerate() {
        found.fibres.push(by_slab(found.walls.len(), changes, |_, at| builder.fibre(curve, at)));
    }
    let has_arcs = |&curve: &usize| found.fibres[curve].iter().any(|fibre| fibre.arcs > 0);
    let with_arcs: Vec<usize> = (0..curves.len()).filter(has_arcs).collect();
    for (earlier, &second) in with_arcs.iter().enumerate() {
        for &first in &with_arcs[..earlier] {
            builder.add_pair([first, second], &changes, &mut found);
        }
    }
    let mut on_curve = vec![Vec::new(); curves.len()];
    for (id, vertex) in found.vertices.iter().enumerate() {
        found.pairs[vertex.pair].curves.iter().for_each(|&curve| on_curve[curve].push(id));
    }
    found.along =
        on_curve.into_iter().map(|ids| builder.sort_vertices(ids, &found.vertices)).collect();
    found.everywhere =
        (0..curves.len()).filter(|&curve| builder.curves[curve].is_empty()).collect();
    (found, builder.axis.sources)
}

/// One event for each x at which some curve changes, from left to right.
fn walls(changes: &[Vec<Change>]) -> Vec<Event> {
    let mut all = changes.concat();
    all.sort_by_key(|change| change.slab);
    all.dedup_by_key(|change| change.slab);
    all.into_iter().map(|change| change.event).collect()
}

/// Something that changes only at `changes`, at the left side of each slab. Of several changes
/// before one slab, the last in the list must be the one furthest right.
fn by_slab<T: Clone>(
    walls: usize,
    changes: &[Change],
    mut after: impl FnMut(usize, Option<Event>) -> T,
) -> Vec<T> {
    let mut values = vec![after(0, None)];
    for slab in 1..=walls {
        values.push(match changes.iter().rfind(|change| change.slab == slab) {
            Some(change) => after(slab, Some(change.event)),
            None => values[slab - 1].clone(),
        });
    }
    values
}

impl<R: Ring> Builder<'_, R> {
    /// Returns the x at which the curve has fewer distinct complex roots in y than elsewhere.
    fn add_curve(&mut self, curve: &[Vec<R::Item>]) -> Vec<Event> {
        let mut p: Vec<usize> = curve.iter().map(|c| self.axis.insert(c.clone())).collect();
        let ring = self.axis.after(None);
        while p.pop_if(|top| ring.sign(top) == Sign::Zero).is_some() {}
        let candidates =
            if p.len() <= 2 { p.clone() } else { minors(&ring, &p, &ring.derivative(&p)) };
        self.curves.push(p);
        self.add_source(&candidates)
    }

    /// Ranks the events of all curves together, which numbers the slabs.
    fn sort_events(&mut self, events: &[Vec<Event>]) -> Vec<Vec<Change>> {
        let all = events.concat();
        let mut ranks = ranks(all.len(), |a, b| self.compare(all[a], all[b])).into_iter();
        let change = |(&event, rank): (&Event, u32)| Change { slab: rank as usize + 1, event };
        events.iter().map(|own| own.iter().zip(&mut ranks).map(change).collect()).collect()
    }

    /// Finds the vertices of two curves, and their order at the left side of each slab. `own` has
    /// the changes of every curve by itself.
    fn add_pair(&mut self, curves: [usize; 2], own: &[Vec<Change>], found: &mut OrderType) {
        let OrderType { walls, fibres, pairs, vertices, .. } = found;
        let [p, q] = curves.map(|curve| &self.curves[curve]);
        let mut changes = Vec::new();
        for event in self.add_source(&minors(&self.axis.after(None), p, q)) {
            let slab = bisect(walls, |&wall| self.compare(event, wall).is_gt());
            let on_wall = walls.get(slab).is_some_and(|&wall| self.compare(event, wall).is_eq());
            changes.push(Change { slab: slab + 1, event });
            if !on_wall && curves.iter().all(|&curve| fibres[curve][slab].arcs > 0) {
                let after = self.pattern(curves, Some(event));
                vertices.push(Vertex { event, slab, pair: pairs.len(), after });
            }
        }
        // These are on walls, and so at least as far right as the others before their slabs.
        changes.extend(curves.iter().flat_map(|&curve| &own[curve]));
        let entries = by_slab(walls.len(), &changes, |slab, event| {
            match curves.map(|curve| fibres[curve][slab].arcs) {
                [0, arcs] => vec![Owner::Second; arcs].into(),
                [arcs, 0] => vec![Owner::First; arcs].into(),
                _ => self.pattern(curves, event),
            }
        });
        pairs.push(Pair { curves, entries });
    }

    /// Some vertices from left to right, grouped where they have one x.
    fn sort_vertices(&mut self, ids: Vec<usize>, vertices: &[Vertex]) -> Vec<Vec<usize>> {
        let ranks = ranks(ids.len(), |a, b| {
            let (a, b) = (&vertices[ids[a]], &vertices[ids[b]]);
            a.slab.cmp(&b.slab).then_with(|| self.compare(a.event, b.event))
        });
        let count = ranks.iter().map(|&rank| rank as usize + 1).fold(0, usize::max);
        let mut groups = vec![Vec::new(); count];
        ranks.into_iter().zip(ids).for_each(|(rank, id)| groups[rank as usize].push(id));
        groups
    }

    /// The roots of the last candidate that is not the zero polynomial.
    fn add_source(&mut self, candidates: &[usize]) -> Vec<Event> {
        let ring = self.axis.after(None);
        let Some(&last) = candidates.iter().rfind(|p| ring.sign(p) != Sign::Zero) else {
            return Vec::new();
        };
        let roots = Roots::new(self.axis.ring, self.axis.get(last).to_vec());
        let source = self.axis.sources.len();
        let events = (0..roots.count()).map(|root| Event { source, root }).collect();
        self.axis.sources.push(roots);
        events
    }

    /// The order of two events. The roots of the source of lower degree are placed, all at once.
    fn compare(&mut self, a: Event, b: Event) -> Ordering {
        let sources = &self.axis.sources;
        let cost = |event: Event| (sources[event.source].derivatives.len(), event.source);
        match cost(a).cmp(&cost(b)) {
            Ordering::Equal => a.root.cmp(&b.root),
            Ordering::Greater => self.compare(b, a).reverse(),
            Ordering::Less => {
                let among = || sources[a.source].among(self.axis.ring, &sources[b.source]);
                self.places.entry([a.source, b.source]).or_insert_with(among)[a.root]
                    .against(b.root)
            }
        }
    }

    /// A curve just right of an event, or with none, far to the left.
    fn fibre(&self, curve: usize, after: Option<Event>) -> Fibre {
        let roots = Roots::new(&self.axis.after(after), self.curves[curve].clone());
        let degree = roots.derivatives.len();
        Fibre { arcs: roots.count(), degree, lead: roots.lead, simple: roots.all_simple() }
    }

    /// Two curves, likewise.
    fn pattern(&self, curves: [usize; 2], after: Option<Event>) -> Pattern {
        let ring = self.axis.after(after);
        let [first, second] = curves.map(|curve| Roots::new(&ring, self.curves[curve].clone()));
        let mut pattern = vec![Owner::Second; second.count()];
        for (arc, place) in first.among(&ring, &second).into_iter().enumerate() {
            pattern.insert(arc + place.below, Owner::First);
        }
        pattern.into()
    }
}
