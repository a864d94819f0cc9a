//! The sign tests with which a point (a, b) is located in one cell's arrangement.

use super::abscissa::Event;
use super::bezout::inertia;
use super::levels::{Arc, Levels, Point};
use super::order_type::{self, Fibre};
use super::real_roots::{Place, Roots};
use super::ring::Ring;
use crate::Sign;
use kpol_decision::{Phase, Value};
use rustc_hash::FxHashMap as HashMap;
use std::borrow::Borrow;
use std::cmp::Ordering;

/// The curves of one cell, ready for queries.
pub(super) struct Arrangement<T> {
    curves: Vec<Vec<Vec<T>>>,
    sources: Vec<Roots<T>>,
    levels: Levels,
}

impl<T: Clone + Borrow<Value>> Arrangement<T> {
    /// Each curve is its coefficients by power of y, then of x.
    pub(super) fn new<R: Ring<Item = T>>(ring: &R, curves: Vec<Vec<Vec<T>>>) -> Arrangement<T> {
        let (order_type, sources) = order_type::find(ring, &curves);
        Arrangement { curves, sources, levels: Levels::new(order_type) }
    }

    /// For each y, the curves through (x, y). What is learnt of x serves them all.
    pub(super) fn locate<'a>(
        &'a self,
        phase: &'a Phase<'a>,
        x: &'a Value,
        ys: impl Iterator<Item = &'a Value>,
    ) -> impl Iterator<Item = Vec<usize>> {
        let (places, slices) = (HashMap::default(), vec![None; self.curves.len()]);
        let mut query = Query { arrangement: self, phase, x, y: x, places, slices };
        ys.map(move |y| {
            query.y = y;
            self.levels.curves_through(&mut query)
        })
    }
}

struct Query<'a, T> {
    arrangement: &'a Arrangement<T>,
    phase: &'a Phase<'a>,
    x: &'a Value,
    y: &'a Value,
    /// Where x stands among the roots of each source.
    places: HashMap<usize, Place>,
    /// Each curve at x, as a polynomial in y.
    slices: Vec<Option<Vec<Value>>>,
}

fn horner<T: Borrow<Value>>(coefficients: &[T], at: &Value) -> Value {
    let terms = coefficients.iter().rev().map(|c| c.borrow().clone());
    terms.reduce(|sum, c| sum * at + c).unwrap_or_else(|| Value::constant(0))
}

impl<T: Clone + Borrow<Value>> Query<'_, T> {
    fn slice(&mut self, curve: usize) -> &[Value] {
        let at_x = || self.arrangement.curves[curve].iter().map(|c| horner(c, self.x)).collect();
        self.slices[curve].get_or_insert_with(at_x)
    }

    fn sign(&mut self, curve: usize) -> Sign {
        let y = self.y;
        self.phase.sign(&horner(self.slice(curve), y))
    }
}

impl<T: Clone + Borrow<Value>> Point for Query<'_, T> {
    fn across(&mut self, event: Event) -> Ordering {
        let roots = &self.arrangement.sources[event.source];
        let place =
            || roots.place(|order| self.phase.sign(&horner(&roots.derivatives[order], self.x)));
        self.places.entry(event.source).or_insert_with(place).against(event.root)
    }

    fn upward(&mut self, arc: Arc, fibre: Fibre) -> Ordering {
        let (sign, ring) = (self.sign(arc.curve), self.phase);
        // The curve changes sign once in y, so its sign tells the side.
        if fibre.arcs == 1 && fibre.simple {
            return (sign * fibre.lead).into();
        }
        let p = ring.oriented(self.slice(arc.curve)[..=fibre.degree].to_vec(), fibre.lead);
        let weighted = ring.product(&ring.derivative(&p), &[-self.y, Value::constant(1)]);
        // The sum of the signs of t - y at the roots t: those above y, less those below.
        let excess = inertia(ring, &p, &ring.remainder(weighted, &p)).signature;
        let on_root = sign == Sign::Zero;
        // It is negative only if an altered transcript contradicts itself.
        let below = (fibre.arcs as i32 - i32::from(on_root) - excess).max(0) as usize / 2;
        Place { below, on_root }.against(arc.index)
    }

    fn is_on(&mut self, curve: usize) -> bool {
        self.sign(curve) == Sign::Zero
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use kpol_algebra::Polynomial;
    use kpol_decision::Oracle;

    /// Lines, a vertical line, tangent and concentric circles, an isolated point, a cusp, a node,
    /// asymptotes, repeated and shared components, nothing, and everything.
    const CURVES: [&str; 20] = [
        "y - x",
        "y + x",
        "y",
        "y - 2",
        "x - 1",
        "x^2 + y^2 - 4",
        "(x-1)^2 + y^2 - 1",
        "x^2 + y^2 - 1",
        "(x+1)^2 + (y-1)^2",
        "y^2 - x^3",
        "y^2 - x^2 (x + 1)",
        "x y - 2",
        "(y - x)^2",
        "(y - x)(x^2 + y^2 - 4)",
        "y^3 - y - x",
        "y - x^2",
        "(x + 2)(y^2 - 1)",
        "y^2 - x^2 (x - 1)",
        "x^2 + y^2 + 1",
        "0",
    ];

    #[test]
    fn point_location_agrees_with_evaluation_and_building_asks_nothing() {
        for seed in 0..30 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let oracle = Oracle::new();
            let mut text = || match rng.u32(..5) {
                0 => kpol_testing::dense_text(&mut rng, &["x", "y"], 1 + seed as u32 % 3),
                _ => CURVES[rng.usize(..CURVES.len())].to_owned(),
            };
            let curves = [0; 6].map(|_| Polynomial::parse(&text(), &["x", "y"]).unwrap());
            let hidden = |curve: &Polynomial| {
                let input = |i, j| {
                    oracle.input("c", curve.coefficient(&[i, j]).cloned().unwrap_or_default())
                };
                let row =
                    |(j, row): (u32, Polynomial)| (0..=row.degree()).map(|i| input(i, j)).collect();
                (0..).zip(curve.coefficients_in(1)).map(row).collect()
            };
            let hidden: Vec<Vec<Vec<Value>>> = curves.iter().map(hidden).collect();
            let (order_type, sources) = order_type::find(&oracle.phase("order type"), &hidden);
            let asked = oracle.counts().unwrap();
            let arrangement =
                Arrangement { curves: hidden, sources, levels: Levels::new(order_type) };
            assert_eq!(oracle.counts().unwrap(), asked);

            let grid: Vec<crate::Number> =
                (-6..=6).map(|i| format!("{i}/2").parse().unwrap()).collect();
            let inputs: Vec<Value> = grid.iter().map(|x| oracle.input("p", x.clone())).collect();
            let phase = oracle.phase("query");
            for (x, hidden) in grid.iter().zip(&inputs) {
                let found = arrangement.locate(&phase, hidden, inputs.iter());
                for (y, mut found) in grid.iter().zip(found) {
                    let point = [x.clone(), y.clone()];
                    let on = (0..6).filter(|&c| curves[c].evaluate(&point).unwrap() == 0.into());
                    found.sort_unstable();
                    assert_eq!(found, on.collect::<Vec<_>>(), "({x}, {y}) in {curves:?}");
                }
            }
        }
    }
}
