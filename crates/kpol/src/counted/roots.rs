//! The n^(k-1) method. Revision 2.
//!
//! With all variables fixed but two, each factor is a curve on a sorted grid, and a [walk](super::walk)
//! follows it.

use super::Spec;
use super::revision::Method;
use super::run::{Run, for_each_choice};
use super::stretches::{Stretch, overlay};
use super::walk::Walk;
use crate::problem::variables::within;
use kpol_algebra::internal::{Factor, Predicate};
use kpol_decision::Value;

pub(super) struct Roots {
    /// The x and y of the walks. With one variable, x is a further one that has a single value.
    plane: [usize; 2],
}

/// About the tests of the walks in a plane. A replay must choose the same plane, so every step of
/// arithmetic here is exact.
fn cost(spec: &Spec, factors: &[Factor], [x, y]: [usize; 2]) -> f64 {
    let [across, up] = [x, y].map(|v| spec.sizes.get(v).map_or(1, |&size| size.max(1)));
    let moves = up.min(across * (2 + up / across).ilog2() as usize);
    let walk = |factor: &Factor| match factor.polynomial.degree_in(y) as usize {
        0 => 2.0,
        1 => 0.75 * (across + moves) as f64 + 8.0,
        degree => (degree * degree * across + degree * moves) as f64,
    };
    let others = (0..spec.sizes.len()).filter(|&v| v != x && v != y);
    factors.iter().map(walk).sum::<f64>() * spec.points(&Vec::from_iter(others))
}

impl Roots {
    pub(super) fn new(spec: &Spec) -> Roots {
        let (k, factors) = (spec.sizes.len(), spec.statement.factored().factors);
        let planes = (0..k).flat_map(|y| (0..k).filter(move |&x| x != y).map(move |x| [x, y]));
        // Of equals, the one of least degree, since a line has the fewest pieces.
        let degree = |[x, y]: [usize; 2]| -> u32 {
            let own = |f: &Factor| f.polynomial.terms().map(|(e, _)| e[x] + e[y]).fold(0, u32::max);
            factors.iter().map(own).sum()
        };
        let priced = planes.map(|plane| (cost(spec, &factors, plane), degree(plane), plane));
        let best = priced.min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        Roots { plane: best.map_or([1, 0], |best| best.2) }
    }
}

impl Method for Roots {
    fn run(&self, run: &mut Run<'_>) {
        let Predicate { unit: Some(unit), factors } = run.spec.statement.factored() else { return };
        run.sort();
        let (phase, [x, y], k) = (run.oracle.phase("search"), self.plane, run.sets.len());
        let mut sets: Vec<Vec<Value>> = (0..k).map(|set| run.numbers(set)).collect();
        if k == 1 {
            sets.push(vec![Value::constant(0)]);
        }
        let order: Vec<usize> =
            [x, y].into_iter().chain((0..k).filter(|&v| v != x && v != y)).collect();
        let walk =
            |factor: &Factor| Walk::new(&within(&factor.polynomial, &order), [&sets[x], &sets[y]]);
        let walks: Vec<Walk> = factors.iter().map(walk).collect();
        let fixed = (0..sets.len()).map(|v| 0..if v == x || v == y { 1 } else { sets[v].len() });
        let (mut stretches, mut coarse) = (Vec::new(), Vec::new());
        for_each_choice(fixed, |mut tuple| {
            let parameter = |v: usize| &sets[order[v]][tuple[order[v]]];
            let mut planes: Vec<_> =
                walks.iter().map(|walk| walk.plane(&phase, parameter)).collect();
            (0..sets[x].len()).all(|at| {
                tuple[x] = at;
                stretches.clear();
                stretches.push(Stretch { positions: 0..sets[y].len(), sign: unit });
                for (factor, plane) in factors.iter().zip(&mut planes) {
                    std::mem::swap(&mut stretches, &mut coarse);
                    let combine = |so_far, own| factor.outcomes.times(so_far).of(own);
                    overlay([&coarse, plane.step()], combine, &mut stretches);
                }
                for Stretch { positions, sign } in stretches.drain(..) {
                    if !run.lists(sign) {
                        run.count(sign, positions.len());
                        continue;
                    }
                    for member in positions {
                        tuple[y] = member;
                        run.take(sign, &tuple[..k]);
                    }
                }
                !run.stopped()
            })
        });
    }

    fn tests(&self, spec: &Spec) -> f64 {
        cost(spec, &spec.statement.factored().factors, self.plane) + spec.sorting()
    }
}
