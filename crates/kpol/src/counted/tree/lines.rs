//! Lemma 9 for the lines A x + B y + C = 0 of one cell, when none is vertical.
//!
//! Four predicates give the order type: B; the orders of two slopes and of two intercepts; and the
//! determinant of three lines. Their signs come from batches, so building the levels asks nothing. This
//! does for lines what `order_type`, `levels` and `query` do for any curves, without their algebra.

use super::batch::{Curve, SLOTS, position};
use super::fredman::{FormulaId, Fredman};
use crate::Sign;
use kpol_algebra::Polynomial;
use kpol_decision::{Phase, Value, draft};
use kpol_support::sorting::{bisect, ranks};
use std::cmp::Ordering;

/// With more products of terms in the determinant, it is not written down.
const MOST_PRODUCTS: usize = 50_000;

/// A, B and C as polynomials in the parameters, and the predicates on them.
pub(in crate::counted) struct Family {
    coefficients: [Polynomial; 3],
    lean: FormulaId,
    slopes: FormulaId,
    intercepts: FormulaId,
    determinant: FormulaId,
}

/// One line, and the curves of the cell that are it.
struct Line {
    curves: Vec<usize>,
    /// A, B and C, negated if B is negative.
    coefficients: [Value; 3],
}

/// The lines that have so many others below them, from left to right.
#[derive(Clone, Default)]
struct Level {
    lines: Vec<usize>,
    /// Where each but the last hands over to the next.
    vertices: Vec<usize>,
}

pub(super) struct Lines {
    /// From the bottom up, far to the left. So a line meets only later ones from below.
    lines: Vec<Line>,
    levels: Vec<Level>,
    /// Two of the lines through each vertex, the earlier first.
    vertices: Vec<[usize; 2]>,
    /// The most parameters in one line.
    inputs: usize,
}

impl Family {
    /// `by_power` has the coefficients by power of y and then of x, of total degree 1 at most.
    pub(super) fn new(
        by_power: &[Vec<Polynomial>],
        parameters: usize,
        fredman: &Fredman<'_>,
    ) -> Option<Family> {
        let of = |y: usize, x: usize| by_power.get(y).and_then(|row| row.get(x)).cloned();
        let coefficients =
            [of(0, 1), of(1, 0), of(0, 0)].map(|c| c.unwrap_or(Polynomial::zero(parameters)));
        if coefficients.iter().map(|c| c.terms().len()).product::<usize>() > MOST_PRODUCTS {
            return None;
        }
        let in_slot =
            |c: &Polynomial, slot: usize| c.renamed(SLOTS * parameters, |v| slot * parameters + v);
        let [a, b, c] = coefficients.each_ref().map(|own| [0, 1, 2].map(|slot| in_slot(own, slot)));
        let minor = |u: &[Polynomial; 3], i: usize, j: usize| &(&u[i] * &b[j]) - &(&u[j] * &b[i]);
        let mut determinant = Polynomial::zero(SLOTS * parameters);
        for (i, last) in c.iter().enumerate() {
            determinant += &(last * &minor(&a, (i + 1) % 3, (i + 2) % 3));
        }
        let [lean, slopes, intercepts, determinant] =
            [b[0].clone(), minor(&a, 0, 1), minor(&c, 0, 1), determinant]
                .map(|own| fredman.intern(own));
        Some(Family { coefficients, lean, slopes, intercepts, determinant })
    }

    /// `None` if some B is zero.
    pub(super) fn arrange(
        &self,
        fredman: &Fredman<'_>,
        sets: &[Vec<Value>],
        curves: &[Curve],
    ) -> Option<Lines> {
        let leans: Vec<Sign> =
            curves.iter().map(|&curve| fredman.sign_at(self.lean, &[curve])).collect();
        if leans.contains(&Sign::Zero) {
            return None;
        }
        // The sign of a predicate as it would be with every B positive.
        let pair = |formula, i: usize, j: usize| {
            fredman.sign_at(formula, &[curves[i], curves[j]]) * leans[i] * leans[j]
        };
        // Far to the left, the line of the greater slope -A/B is the lower.
        let heights = ranks(curves.len(), |i, j| {
            Ordering::from(pair(self.slopes, i, j)).then_with(|| pair(self.intercepts, j, i).into())
        });
        let mut classes = vec![Vec::new(); heights.iter().max().map_or(0, |&top| top as usize + 1)];
        (0..).zip(heights).for_each(|(curve, height)| classes[height as usize].push(curve));
        let first: Vec<usize> = classes.iter().map(|class| class[0]).collect();
        // Lines of one slope are neighbours.
        let mut directions = vec![0; first.len()];
        for line in 1..first.len() {
            let is_new = pair(self.slopes, first[line - 1], first[line]) != Sign::Zero;
            directions[line] = directions[line - 1] + usize::from(is_new);
        }
        let meetings = |i: usize| {
            let others: Vec<usize> =
                (0..first.len()).filter(|&j| directions[j] != directions[i]).collect();
            // With B = 1, x_ij - x_ik is minus the determinant over (A_i - A_j)(A_i - A_k).
            let places = ranks(others.len(), |j, k| {
                let three = [i, others[j], others[k]].map(|line| first[line]);
                let sign = fredman.sign_at(self.determinant, &three.map(|curve| curves[curve]));
                let sign = three.iter().fold(sign, |sign, &curve| sign * leans[curve]);
                (if (others[j] < i) == (others[k] < i) { -sign } else { sign }).into()
            });
            let mut groups =
                vec![Vec::new(); places.iter().max().map_or(0, |&last| last as usize + 1)];
            others
                .iter()
                .zip(places)
                .for_each(|(&other, place)| groups[place as usize].push(other));
            groups.reverse();
            groups
        };
        let (levels, vertices) = sweep((0..first.len()).map(meetings).collect());
        let line = |class: Vec<usize>| {
            let value = |c: &Polynomial| Value::at(c, |j| &sets[j][position(curves[class[0]], j)]);
            let turned = |c| if leans[class[0]] == Sign::Negative { -value(c) } else { value(c) };
            Line { coefficients: self.coefficients.each_ref().map(turned), curves: class }
        };
        let inputs = (0..sets.len())
            .filter(|&j| self.coefficients.iter().any(|c| c.degree_in(j) > 0))
            .count();
        Some(Lines { lines: classes.into_iter().map(line).collect(), levels, vertices, inputs })
    }
}

/// The levels and their vertices, from the groups of lines that each line meets, the leftmost last. Where
/// some neighbours each meet the lowest of them next, they pass their common point and reverse their order.
fn sweep(mut ahead: Vec<Vec<Vec<usize>>>) -> (Vec<Level>, Vec<[usize; 2]>) {
    let mut order = Vec::from_iter(0..ahead.len());
    let mut levels: Vec<Level> =
        order.iter().map(|&line| Level { lines: vec![line], vertices: Vec::new() }).collect();
    let (mut vertices, mut has_moved) = (Vec::new(), true);
    while std::mem::take(&mut has_moved) {
        for low in 0..order.len() {
            let (lowest, Some(group)) = (order[low], ahead[order[low]].last()) else { continue };
            let is_ready = |other: &usize| {
                group.contains(other)
                    && ahead[*other].last().is_some_and(|own| own.contains(&lowest))
            };
            let block = low..low + 1 + group.len();
            if order.get(low + 1..block.end).is_some_and(|above| above.iter().all(is_ready)) {
                order[block.clone()].reverse();
                for level in block.clone() {
                    ahead[order[level]].pop();
                    levels[level].lines.push(order[level]);
                    levels[level].vertices.push(vertices.len());
                }
                vertices.push([lowest, order[low]]);
                has_moved = true;
            }
        }
    }
    (levels, vertices)
}

impl Lines {
    /// For each of some rising y, the curves through (x, y), in O(log² m) tests for m lines.
    pub(super) fn locate<'a>(
        &'a self,
        phase: &'a Phase<'a>,
        x: &'a Value,
        ys: impl Iterator<Item = &'a Value>,
    ) -> impl Iterator<Item = Vec<usize>> {
        let of = |line: usize| self.lines[line].coefficients.each_ref().map(draft::of);
        let mut passed = vec![None; self.vertices.len()];
        // The earlier of two lines is the higher just right of their vertex.
        let mut is_past = move |vertex: usize| {
            *passed[vertex].get_or_insert_with(|| {
                let [[a, b, c], [other_a, other_b, other_c]] = self.vertices[vertex].map(of);
                let [own, other] =
                    [(a, c), (other_a, other_c)].map(|(a, c)| a.times(draft::of(x)).plus(c));
                let excess = other.times(b).minus(own.times(other_b));
                phase.sign_of_draft(excess, 2 * self.inputs + 1) == Sign::Positive
            })
        };
        // The levels below one point are below the next.
        let mut floor = 0;
        ys.map(move |y| {
            let mut against = |level: usize| {
                let Level { lines, vertices } = &self.levels[level];
                let line = lines[bisect(vertices, |&vertex| is_past(vertex))];
                let [a, b, c] = of(line);
                let height = a.times(draft::of(x)).plus(b.times(draft::of(y))).plus(c);
                (&self.lines[line].curves, phase.sign_of_draft(height, self.inputs + 2))
            };
            let (mut ceiling, mut found) = (self.levels.len(), Vec::new());
            while floor < ceiling {
                let middle = (floor + ceiling) / 2;
                match against(middle) {
                    (_, Sign::Positive) => floor = middle + 1,
                    (_, Sign::Negative) => ceiling = middle,
                    (curves, Sign::Zero) => {
                        // The levels through the point are consecutive.
                        let mut meets =
                            |level| Some(against(level)).filter(|own| own.1 == Sign::Zero);
                        found.extend(curves);
                        found.extend(
                            (floor..middle).rev().map_while(&mut meets).flat_map(|own| own.0),
                        );
                        found.extend(
                            (middle + 1..ceiling).map_while(&mut meets).flat_map(|own| own.0),
                        );
                        (floor, ceiling) = (middle + 1, middle + 1);
                    }
                }
            }
            found
        })
    }
}
