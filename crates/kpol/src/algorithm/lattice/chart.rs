//! Coordinates in which planes stay planes, and a surface of large points is nearly a curve.
//!
//! Positions are counted from those nearest to the value 0. A chart has the points at which one
//! coordinate, called z, is the largest in size and has one sign. With s = x / z, t = y / z and
//! w = 1 / z, F / z^d is a polynomial, and in a shell N / 4 < z <= N all of w is within 4 / N.
//! Two variables need none of this: their chart is the plane z = 1.
//!
//! Stored cuts rest on the charts and their shells, and on their order.

use super::cell::{Cell, DEPTH, Point, Side};
use super::dense::Dense;
use crate::Sign;
use crate::algorithm::model::whole::Whole;
use crate::algorithm::task::{Piece, Task};
use kpol_algebra::{Polynomial, Rational};
use std::ops::Range;

const SHELL_RATIO: i128 = 4;
/// A side is open above, so it reaches this share past 1.
const OVERHANG: i128 = 512;

/// A polynomial with integer coefficients, and the signs at which a point passes.
pub(super) struct Test {
    /// In x, y and z.
    pub(super) terms: Vec<([u32; 3], Whole)>,
    /// In s, t and w. It has the same sign, as z is positive.
    pub(super) projective: Dense,
    pub(super) allowed: [bool; 3],
}

impl Test {
    fn new(polynomial: &Polynomial, allowed: impl Fn(Sign) -> bool) -> Test {
        let (content, degree) = (polynomial.content(), polynomial.degree());
        let term = |(exponents, c): (&[u32], &Rational)| {
            let whole = Rational::from(c / &content).into_numer_denom().0;
            ([exponents[0], exponents[1], exponents[2]], Whole::from(whole))
        };
        let terms: Vec<([u32; 3], Whole)> = polynomial.terms().map(term).collect();
        let projective = terms
            .iter()
            .map(|([i, j, l], c)| ([*i, *j, degree - i - j - l], c.integer().into_owned()));
        let projective = Dense::new(degree, projective);
        Test { terms, projective, allowed: Sign::ALL.map(allowed) }
    }

    pub(super) fn passes(&self, point: &Point) -> bool {
        let mut sum = Whole::default();
        for (exponents, coefficient) in &self.terms {
            let mut term = coefficient.clone();
            for (coordinate, &exponent) in point.iter().zip(exponents) {
                (0..exponent).for_each(|_| term = &term * coordinate);
            }
            sum = &sum + &term;
        }
        self.allowed[sum.sign().index()]
    }

    /// The coefficients in k of its value at `start + k step`.
    pub(super) fn along(&self, start: &Point, step: &Point) -> Vec<Whole> {
        let mut sum = vec![Whole::default(); self.projective.degree() + 1];
        for (exponents, coefficient) in &self.terms {
            let mut term = vec![coefficient.clone()];
            for axis in (0..3).flat_map(|axis| (0..exponents[axis]).map(move |_| axis)) {
                term.push(Whole::default());
                for power in (1..term.len()).rev() {
                    term[power] =
                        &(&term[power] * &start[axis]) + &(&term[power - 1] * &step[axis]);
                }
                term[0] = &term[0] * &start[axis];
            }
            sum.iter_mut().zip(&term).for_each(|(sum, term)| *sum = &*sum + term);
        }
        sum
    }
}

pub(super) struct Chart {
    pub(super) surface: Test,
    /// The other factors, the ends of the ranges, and that z is the largest.
    pub(super) conditions: Vec<Test>,
    /// The position of each variable at the point (0, 0, 0).
    origin: Vec<u128>,
    /// For x, y and perhaps z: its variable, and 1 or -1 for its direction.
    axes: Vec<(usize, i128)>,
}

impl Chart {
    /// Writes the position of each variable at a point that passes the conditions.
    pub(super) fn positions(&self, point: &Point, positions: &mut Vec<u128>) {
        positions.clone_from(&self.origin);
        for (&(variable, direction), coordinate) in self.axes.iter().zip(point) {
            let steps = direction * coordinate.small().expect("it is within its range");
            positions[variable] = positions[variable].wrapping_add_signed(steps);
        }
    }
}

/// The charts of a task.
pub(super) struct Atlas<'a> {
    pub(super) task: &'a Task,
    pieces: Vec<Piece>,
    free: &'a [usize],
    fixed: Vec<usize>,
}

impl<'a> Atlas<'a> {
    pub(super) fn new(task: &'a Task, free: &'a [usize]) -> Atlas<'a> {
        let fixed = (0..task.sets.len()).filter(|v| !free.contains(v)).collect();
        Atlas { task, pieces: task.pieces(), free, fixed }
    }

    /// The positions of the fixed variables.
    pub(super) fn tuples(&self) -> Vec<Range<u128>> {
        self.fixed.iter().map(|&v| 0..self.task.sets[v].len()).collect()
    }

    fn first_and_step(&self, variable: usize) -> (&Rational, &Rational) {
        self.task.sets[variable].first_and_step().expect("a free variable is on a range")
    }

    /// The charts for one tuple of the fixed variables, each with cells that cover it.
    pub(super) fn charts(&self, tuple: &[u128]) -> Vec<(Chart, Vec<Cell>)> {
        let mut origin = vec![0; self.task.sets.len()];
        self.fixed.iter().zip(tuple).for_each(|(&v, &position)| origin[v] = position);
        for &v in self.free {
            let (first, step) = self.first_and_step(v);
            let nearest = (-Rational::from(first / step)).round().into_numer_denom().0;
            origin[v] = nearest.clamp(&0, &(self.task.sets[v].len() - 1)).to_u128_wrapping();
        }
        // The least and the greatest coordinate of a variable, in a direction.
        let ends = |(v, direction): (usize, i128)| {
            let [low, high] =
                [0, self.task.sets[v].len() - 1].map(|end| end as i128 - origin[v] as i128);
            if direction > 0 { [low, high] } else { [-high, -low] }
        };
        let is_solid = self.free.len() == 3;
        let mut charts = Vec::new();
        for piece in &self.pieces {
            // Of three variables, the plane chart has only the origin, which no other has.
            let plane = [0, 1].map(|axis| (self.free[axis], 1));
            let sides = plane.map(|axis| if is_solid { [0, 0] } else { ends(axis) });
            let sides = sides.map(|[low, high]| Side::new(low, high - low + 1, 1));
            charts.push((self.chart(piece, &origin, &plane), vec![Cell { sides, layers: [1, 1] }]));
            let depths = self.free.iter().flat_map(|&v| [(v, 1), (v, -1)]);
            for depth in depths.filter(|&depth| is_solid && ends(depth)[1] > 0) {
                let others = self.free.iter().filter(|&&v| v != depth.0).map(|&v| (v, 1));
                let axes: Vec<(usize, i128)> = others.chain([depth]).collect();
                let mut chart = self.chart(piece, &origin, &axes);
                for (axis, &own) in axes[..DEPTH].iter().enumerate() {
                    // Of coordinates of equal size, that of the first variable is z.
                    let wins_ties = own.0 < depth.0;
                    chart.conditions.extend(limits(axis, ends(own), wins_ties));
                }
                charts.push((chart, shells(ends(depth)[1])));
            }
        }
        charts
    }

    fn chart(&self, piece: &Piece, origin: &[u128], axes: &[(usize, i128)]) -> Chart {
        let arity = origin.len();
        let axis_of = |v: usize| axes.iter().position(|axis| axis.0 == v);
        let placed = |polynomial: &Polynomial| {
            let mut polynomial = polynomial.clone();
            for v in self.fixed.iter().chain(self.free).copied() {
                let value = self.task.sets[v].at(origin[v]).as_fraction();
                let mut value = Polynomial::constant(arity, value.expect("a set holds fractions"));
                if let Some(axis) = axis_of(v) {
                    let exponents = (0..arity).map(|other| u32::from(other == v)).collect();
                    value.add_term(exponents, self.first_and_step(v).1.clone() * axes[axis].1);
                }
                polynomial = polynomial.substitute(v, &value);
            }
            let exponents = |all: &[u32]| {
                (0..3).map(|axis| axes.get(axis).map_or(0, |a| all[a.0])).collect::<Vec<u32>>()
            };
            Polynomial::collect(3, polynomial.terms().map(|(all, c)| (exponents(all), c.clone())))
        };
        let conditions = piece.others.iter().map(|factor| {
            Test::new(&placed(&factor.polynomial), |sign| factor.outcomes.of(sign).is_some())
        });
        Chart {
            surface: Test::new(&placed(&piece.polynomial), |sign| sign == Sign::Zero),
            conditions: conditions.collect(),
            origin: origin.to_vec(),
            axes: axes.to_vec(),
        }
    }
}

/// That a coordinate is between two ends, and that z is larger in size.
fn limits(axis: usize, [low, high]: [i128; 2], wins_ties: bool) -> [Test; 4] {
    let tie = -i128::from(wins_ties);
    [[-low, 1, 0], [high, -1, 0], [tie, 1, 1], [tie, -1, 1]].map(|[constant, own, depth]| {
        let unit = |axis: usize| (0..3).map(|other| u32::from(other == axis)).collect();
        let terms = [(vec![0; 3], constant), (unit(axis), own), (unit(DEPTH), depth)];
        let form = Polynomial::collect(3, terms.map(|(exponents, c)| (exponents, c.into())));
        Test::new(&form, |sign| sign != Sign::Negative)
    })
}

/// Cells that cover |s|, |t| <= 1 for z from 1 to `greatest`.
fn shells(greatest: i128) -> Vec<Cell> {
    let side = Side::new(-OVERHANG, 2 * OVERHANG + 1, OVERHANG);
    let ends = std::iter::successors(Some(greatest), |far| Some(far / SHELL_RATIO));
    let shell =
        |far| Cell { sides: [side.clone(), side.clone()], layers: [far / SHELL_RATIO + 1, far] };
    ends.take_while(|&far| far > 0).map(shell).collect()
}
