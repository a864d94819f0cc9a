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

/// The arcs of two curves from the bottom up: `true` for one of the second. Where two coincide,
/// that of the first curve is taken to be lower.
pub(super) type Pattern = Rc<[bool]>;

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

struct Survey<'a, R: Ring> {
    axis: Axis<'a, R>,
    /// The coefficients of each curve in y, without those at the top that vanish for every x.
    curves: Vec<Vec<usize>>,
    places: HashMap<[usize; 2], Vec<Place>>,
}

/// Each curve is its coefficients by power of y, then of x. Also gives the event polynomials.
pub(super) fn find<R: Ring>(
    ring: &R,
    curves: &[Vec<Vec<R::Item>>],
) -> (OrderType, Vec<Roots<R::Item>>) {
    let mut survey =
        Survey { axis: Axis::new(ring), curves: Vec::new(), places: HashMap::default() };
    let own: Vec<Vec<Event>> = curves.iter().map(|curve| survey.add_curve(curve)).collect();
    let all = own.concat();
    let mut wall_of = ranks(all.len(), |a, b| survey.compare(all[a], all[b])).into_iter();
    let mut fibres: Vec<Vec<Fibre>> = Vec::new();
    // For each curve, its own events, each with the slab that begins there.
    let mut turns: Vec<Vec<(usize, Event)>> = Vec::new();
    for events in &own {
        turns.push(events.iter().zip(&mut wall_of).map(|(&e, at)| (at as usize + 1, e)).collect());
    }
    let mut walls = turns.concat();
    walls.sort_by_key(|wall| wall.0);
    walls.dedup_by_key(|wall| wall.0);
    let walls: Vec<Event> = walls.into_iter().map(|wall| wall.1).collect();
    for (curve, turns) in turns.iter().enumerate() {
        fibres.push(by_slab(walls.len(), turns, |_, event| survey.fibre(curve, event)));
    }

    let has_arcs = |curve: &usize| fibres[*curve].iter().any(|fibre| fibre.arcs > 0);
    let drawn: Vec<usize> = (0..curves.len()).filter(has_arcs).collect();
    let (mut pairs, mut vertices) = (Vec::new(), Vec::new());
    let mut on_curve = vec![Vec::new(); curves.len()];
    for curves in
        drawn.iter().flat_map(|&j| drawn.iter().filter(move |&&i| i < j).map(move |&i| [i, j]))
    {
        // Of several events before a slab, the last in this list is the one furthest right.
        let mut changes = Vec::new();
        for event in survey.add_pair(curves) {
            let slab = bisect(&walls, |&wall| survey.compare(event, wall).is_gt());
            let on_wall = walls.get(slab).is_some_and(|&wall| survey.compare(event, wall).is_eq());
            changes.push((slab + 1, event));
            if !on_wall && curves.iter().all(|&curve| fibres[curve][slab].arcs > 0) {
                curves.iter().for_each(|&curve| on_curve[curve].push(vertices.len()));
                let after = survey.pattern(curves, Some(event));
                vertices.push(Vertex { event, slab, pair: pairs.len(), after });
            }
        }
        changes.extend(curves.iter().flat_map(|&curve| &turns[curve]));
        let entries = by_slab(walls.len(), &changes, |slab, event| {
            match curves.map(|curve| fibres[curve][slab].arcs) {
                [0, arcs] => vec![true; arcs].into(),
                [arcs, 0] => vec![false; arcs].into(),
                _ => survey.pattern(curves, event),
            }
        });
        pairs.push(Pair { curves, entries });
    }

    let mut sorted = |ids: Vec<usize>| {
        let ranks = ranks(ids.len(), |a, b| {
            let (a, b): (&Vertex, &Vertex) = (&vertices[ids[a]], &vertices[ids[b]]);
            a.slab.cmp(&b.slab).then_with(|| survey.compare(a.event, b.event))
        });
        let mut groups = vec![Vec::new(); ranks.iter().max().map_or(0, |&last| last as usize + 1)];
        ranks.into_iter().zip(ids).for_each(|(rank, id)| groups[rank as usize].push(id));
        groups
    };
    let along = on_curve.into_iter().map(&mut sorted).collect();
    let everywhere = (0..curves.len()).filter(|&curve| survey.curves[curve].is_empty()).collect();
    (OrderType { everywhere, walls, fibres, pairs, vertices, along }, survey.axis.sources)
}

/// Something that changes only at `changes`, at the left side of each slab.
fn by_slab<T: Clone>(
    walls: usize,
    changes: &[(usize, Event)],
    mut after: impl FnMut(usize, Option<Event>) -> T,
) -> Vec<T> {
    let mut values = vec![after(0, None)];
    for slab in 1..=walls {
        let change = changes.iter().rfind(|change| change.0 == slab);
        values.push(
            change.map_or_else(|| values[slab - 1].clone(), |change| after(slab, Some(change.1))),
        );
    }
    values
}

impl<R: Ring> Survey<'_, R> {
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

    fn add_pair(&mut self, [i, j]: [usize; 2]) -> Vec<Event> {
        self.add_source(&minors(&self.axis.after(None), &self.curves[i], &self.curves[j]))
    }

    /// The roots of the last candidate that is not the zero polynomial.
    fn add_source(&mut self, candidates: &[usize]) -> Vec<Event> {
        let ring = self.axis.after(None);
        let Some(&last) = candidates.iter().rfind(|p| ring.sign(p) != Sign::Zero) else {
            return Vec::new();
        };
        let (roots, source) =
            (Roots::new(self.axis.ring, self.axis.get(last).to_vec()), self.axis.sources.len());
        let events = (0..roots.count()).map(|root| Event { source, root }).collect();
        self.axis.sources.push(roots);
        events
    }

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

    fn fibre(&self, curve: usize, after: Option<Event>) -> Fibre {
        let roots = Roots::new(&self.axis.after(after), self.curves[curve].clone());
        let degree = roots.derivatives.len();
        Fibre { arcs: roots.count(), degree, lead: roots.lead, simple: roots.all_simple() }
    }

    fn pattern(&self, curves: [usize; 2], after: Option<Event>) -> Pattern {
        let ring = self.axis.after(after);
        let [first, second] = curves.map(|curve| Roots::new(&ring, self.curves[curve].clone()));
        let mut pattern = vec![true; second.count()];
        for (arc, place) in first.among(&ring, &second).into_iter().enumerate() {
            pattern.insert(arc + place.below, false);
        }
        pattern.into()
    }
}
