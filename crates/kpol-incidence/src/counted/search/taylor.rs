//! F on a cell, as a polynomial in coordinates that run from -1 to 1 across its two boxes.
//!
//! No monomial there exceeds 1 in size. So once the sign of each coefficient is asked, sums of their sizes
//! bound F and its derivatives. That takes a number of tests that F alone bounds.

use super::side::{Frame, Shift};
use crate::counted::Columns;
use kpol_algebra::{Polynomial, Rational, Sign};
use kpol_decision::{Phase, Value, draft};
use std::cmp::Ordering;
use std::collections::BTreeMap;

/// With more monomials on one side, no search is tried.
const MOST_SHIFTS: usize = 1_024;

/// What is the same in all cells.
pub(super) struct Expansion {
    /// For each side, from the constant one up.
    pub(super) shifts: [Vec<Shift>; 2],
    /// The monomials of both sides together, but for the constant one.
    terms: Vec<Term>,
}

struct Term {
    /// Its part on each side.
    shifts: [usize; 2],
    /// The columns that add to its coefficient.
    columns: Vec<usize>,
    /// The sign of that, if it is the same at every centre.
    sign: Option<Sign>,
    /// Its side and its coordinate, if it has degree 1.
    linear: Option<(usize, usize)>,
}

/// The coefficient of a term in one cell.
pub(super) struct Coefficient {
    pub(super) shifts: [usize; 2],
    pub(super) sign: Sign,
    pub(super) size: Value,
    linear: Option<(usize, usize)>,
}

pub(super) struct Cell<'a> {
    pub(super) expansion: &'a Expansion,
    pub(super) frames: [&'a Frame; 2],
    /// Those that are not zero.
    pub(super) coefficients: Vec<Coefficient>,
    phase: &'a Phase<'a>,
}

/// A linear term: the slope of F in one coordinate at the centre of a cell, times the radius of the box.
#[derive(Clone, Copy)]
pub(super) struct Slope<'a> {
    pub(super) coordinate: usize,
    pub(super) shift: usize,
    pub(super) sign: Sign,
    pub(super) size: &'a Value,
}

/// The derivatives of a row that are not zero, each over the factorials of its orders.
fn shifts(row: &[Polynomial]) -> Option<Vec<Shift>> {
    let (arity, mut all) = (row[0].arity(), Vec::new());
    let mut level = BTreeMap::from([(vec![0; arity], row.to_vec())]);
    while !level.is_empty() {
        let mut next = BTreeMap::new();
        for (exponents, row) in level {
            for v in (0..arity).filter(|&v| row.iter().any(|column| column.degree_in(v) > 0)) {
                let mut raised: Vec<u32> = exponents.clone();
                raised[v] += 1;
                let scale = Rational::from((1, raised[v]));
                let derived = || row.iter().map(|c| c.derivative(v).scaled(&scale)).collect();
                next.entry(raised).or_insert_with(derived);
            }
            all.push(Shift::new(exponents, row));
            if all.len() + next.len() > MOST_SHIFTS {
                return None;
            }
        }
        level = next;
    }
    Some(all)
}

impl Expansion {
    pub(super) fn new(columns: &Columns) -> Option<Expansion> {
        let shifts = [shifts(&columns.0[0])?, shifts(&columns.0[1])?];
        let term = |[p, q]: [usize; 2]| {
            let (left, right) = (&shifts[0][p].row, &shifts[1][q].row);
            let columns: Vec<usize> =
                (0..left.len()).filter(|&i| !left[i].is_zero() && !right[i].is_zero()).collect();
            let product = |&i: &usize| Some(left[i].as_constant()? * right[i].as_constant()?);
            let sum: Option<Rational> = columns.iter().map(product).sum();
            let exponents = [&shifts[0][p].exponents, &shifts[1][q].exponents];
            let degree: u32 = exponents.into_iter().flatten().sum();
            let side = usize::from(p == 0);
            let coordinate = exponents[side].iter().position(|&power| power == degree);
            let linear = coordinate.filter(|_| degree == 1).map(|coordinate| (side, coordinate));
            Term { shifts: [p, q], sign: sum.map(|sum| sum.cmp0().into()), columns, linear }
        };
        let pairs = (0..shifts[0].len()).flat_map(|p| (0..shifts[1].len()).map(move |q| [p, q]));
        let terms = pairs.skip(1).map(term).filter(|term| term.sign != Some(Sign::Zero)).collect();
        Some(Expansion { shifts, terms })
    }

    /// About the tests that a cell takes, apart from its points.
    pub(super) fn tests(&self) -> usize {
        let coordinates = self.shifts.iter().map(|shifts| shifts[0].exponents.len()).sum::<usize>();
        self.terms.iter().filter(|term| term.sign.is_none()).count() + 2 * coordinates
    }

    pub(super) fn degree(&self, side: usize, shift: usize) -> u32 {
        self.shifts[side][shift].exponents.iter().sum()
    }
}

impl Coefficient {
    pub(super) fn is_mixed(&self) -> bool {
        !self.shifts.contains(&0)
    }
}

impl<'a> Cell<'a> {
    /// `known` may give the sign of the slope in a coordinate of a side, which is then not asked.
    pub(super) fn new(
        expansion: &'a Expansion,
        frames: [&'a Frame; 2],
        phase: &'a Phase<'a>,
        known: impl Fn(usize, usize) -> Option<Sign>,
    ) -> Self {
        let coefficient = |&Term { shifts, ref columns, sign, linear }: &Term| {
            let [left, right] = [0, 1].map(|side| frames[side].rows[shifts[side]].as_ref());
            let (left, right) = (left?, right?);
            let value = Value::of_products(columns.iter().map(|&i| (&left[i], &right[i])));
            let inputs = frames[0].inputs + frames[1].inputs;
            let sign = sign.or(linear.and_then(|(side, coordinate)| known(side, coordinate)));
            let sign = sign.unwrap_or_else(|| phase.sign_of_draft(draft::of(&value), inputs));
            let size = if sign == Sign::Negative { -value } else { value };
            (sign != Sign::Zero).then_some(Coefficient { shifts, sign, size, linear })
        };
        let coefficients = expansion.terms.iter().filter_map(coefficient).collect();
        Cell { expansion, frames, coefficients, phase }
    }

    /// The sum of the sizes, each taken so many times; `None` if none is taken.
    pub(super) fn sum(&self, times: impl Fn(&Coefficient) -> usize) -> Option<Value> {
        let taken = self.coefficients.iter().filter_map(|c| match times(c) {
            0 => None,
            1 => Some(c.size.clone()),
            times => Some(&c.size * Value::constant(times as u64)),
        });
        taken.reduce(|sum, next| sum + next)
    }

    /// Whether the first sum is at most the second, where `None` is zero and any other is positive.
    pub(super) fn is_at_most(&self, sums: [&Option<Value>; 2]) -> bool {
        match sums {
            [Some(left), Some(right)] => self.compare(left, right).is_le(),
            [left, _] => left.is_none(),
        }
    }

    fn compare(&self, left: &Value, right: &Value) -> Ordering {
        self.phase.sign_of_draft(draft::of(left).minus(draft::of(right)), self.inputs()).into()
    }

    fn exponent(&self, coefficient: &Coefficient, side: usize, coordinate: usize) -> usize {
        self.expansion.shifts[side][coefficient.shifts[side]].exponents[coordinate] as usize
    }

    /// The inputs of the two boxes.
    pub(super) fn inputs(&self) -> usize {
        self.frames[0].inputs + self.frames[1].inputs
    }

    /// Whether F is a part of each side here.
    pub(super) fn is_a_sum(&self) -> bool {
        !self.coefficients.iter().any(Coefficient::is_mixed)
    }

    /// A coordinate of one side that occurs in the mixed part, so the cell must not be a sum. Points are cut
    /// for short windows: where they add most to that part. Surfaces are cut for few points to cross their
    /// box: where they add most to all of F.
    pub(super) fn coordinate_to_cut(&self, side: usize) -> usize {
        let coordinates = 0..self.expansion.shifts[side][0].exponents.len();
        let share = |v: usize| {
            let has = |c: &Coefficient| self.exponent(c, side, v) > 0;
            let mixed = self.sum(|c| (c.is_mixed() && has(c)).into())?;
            if side == 0 { Some(mixed) } else { self.sum(|c| has(c).into()) }
        };
        let shares = coordinates.filter_map(|v| Some((v, share(v)?)));
        shares.max_by(|a, b| self.compare(&a.1, &b.1)).expect("there is a mixed term").0
    }

    /// The most that the other terms can add to the size of a linear one, in the derivative that has it.
    pub(super) fn sway(&self, side: usize, coordinate: usize) -> Option<Value> {
        self.sum(|c| if c.linear.is_some() { 0 } else { self.exponent(c, side, coordinate) })
    }

    /// The linear terms of one side, each with its slope at the centre.
    pub(super) fn slopes(&self, side: usize) -> impl Iterator<Item = Slope<'_>> {
        self.coefficients.iter().filter_map(move |c| {
            let (_, coordinate) = c.linear.filter(|&(own, _)| own == side)?;
            Some(Slope { coordinate, shift: c.shifts[side], sign: c.sign, size: &c.size })
        })
    }

    /// The one of them across whose box F changes most.
    pub(super) fn steepest<'b>(
        &self,
        slopes: impl Iterator<Item = Slope<'b>>,
    ) -> Option<Slope<'b>> {
        slopes.max_by(|a, b| self.compare(a.size, b.size))
    }

    /// Whether a slope of one side is proved to keep its sign on the whole cell.
    pub(super) fn is_monotone(&self, side: usize, slope: Slope<'_>) -> bool {
        !self.is_at_most([&Some(slope.size.clone()), &self.sway(side, slope.coordinate)])
    }
}
