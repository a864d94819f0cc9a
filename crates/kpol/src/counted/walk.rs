//! The signs of a polynomial in x and y on two sorted sets, by a walk along each branch of its curve.
//!
//! At each x, the stretches on which a derivative in y has one sign hold at most one zero of the next lower
//! one. Each is sought from where it was at the last x, so all of them take as many tests as they move.
//! The derivative of degree 1 has its zero at -B(x) / A(x), which rises where B A' - A B' is positive. There
//! one side of it needs no test, and a line takes one test for each step of its staircase.

use super::stretches::{Finder, Stretch, derived_powers};
use crate::Sign;
use kpol_algebra::Polynomial;
use kpol_decision::{Phase, Value, draft};
use kpol_support::sorting::seek;
use std::ops::Range;

/// With more products of terms, B A' - A B' is not written down.
const MOST_PRODUCTS: usize = 100_000;

/// The polynomial with its sets, for any values of its other variables, the parameters.
pub(super) struct Walk {
    /// By power of y and then of x, a polynomial in the parameters.
    coefficients: Vec<Vec<Polynomial>>,
    /// Those of B A' - A B', unless the set of x is too short to gain by it.
    wronskian: Option<Vec<Polynomial>>,
    /// The [`derived_powers`] of each x and of each y.
    powers: [Vec<Vec<Vec<Value>>>; 2],
    inputs: usize,
}

/// A walk at one choice of the parameters.
pub(super) struct Plane<'a> {
    walk: &'a Walk,
    phase: &'a Phase<'a>,
    coefficients: Vec<Vec<Value>>,
    /// For the x that are to come, last first: the signs of A, and of B A' - A B'.
    leads: Vec<Stretch>,
    trends: Vec<Stretch>,
    x: usize,
    /// For each derivative, where each of its searches last ended.
    guesses: Vec<Vec<usize>>,
    /// The last zero of the derivative of degree 1, or the place between two values where it is.
    last_zero: Range<usize>,
    stretches: Vec<Stretch>,
    coarse: Vec<Stretch>,
}

impl Walk {
    /// The polynomial's first two variables are x and y. Each set has at least one value, and none twice.
    pub(super) fn new(polynomial: &Polynomial, [xs, ys]: [&[Value]; 2]) -> Walk {
        let mut by_y = polynomial.coefficients_in(1);
        if by_y.is_empty() {
            by_y.push(polynomial.clone());
        }
        let wronskian = match &by_y[..] {
            [.., b, a] if a.terms().len() * b.terms().len() <= MOST_PRODUCTS => {
                Some((&(b * &a.derivative(0)) - &(a * &b.derivative(0))).coefficients_in(0))
            }
            _ => None,
        };
        let wronskian = wronskian.filter(|own| 2 * own.len().pow(2) + 2 < xs.len());
        let coefficients: Vec<Vec<Polynomial>> =
            by_y.iter().map(|c| c.coefficients_in(0)).collect();
        let longest = coefficients.iter().chain(&wronskian).map(Vec::len).fold(1, usize::max);
        // A row is asked at every x, without derivatives, if its degree squared is no less than their number.
        let cut = coefficients.last().into_iter().chain(&wronskian).map(Vec::len);
        let orders =
            cut.filter(|length| length.saturating_sub(1).pow(2) < xs.len()).fold(1, usize::max);
        let powers =
            [(xs, longest, orders), (ys, by_y.len(), by_y.len())].map(|(set, terms, orders)| {
                set.iter().map(|value| derived_powers(value, terms, orders)).collect()
            });
        Walk { coefficients, wronskian, powers, inputs: polynomial.variables().len() }
    }

    /// `parameter` takes the number of a variable of the polynomial, from 2.
    pub(super) fn plane<'a, 'b>(
        &'a self,
        phase: &'a Phase<'a>,
        parameter: impl Fn(usize) -> &'b Value + Copy,
    ) -> Plane<'a> {
        let values =
            |row: &Vec<Polynomial>| row.iter().map(|c| Value::at(c, parameter)).collect::<Vec<_>>();
        let xs = &self.powers[0];
        let along_x = |row: &Vec<Polynomial>| -> Vec<Stretch> {
            let known = match &row[..] {
                [] => Some(Sign::Zero),
                [only] => only.as_constant().map(|value| value.cmp0().into()),
                _ => None,
            };
            if let Some(sign) = known {
                return vec![Stretch { positions: 0..xs.len(), sign }];
            }
            let row = values(row);
            let sign = |order: usize, x: usize| phase.sign_of_dot(&row[order..], &xs[x][order]);
            let mut stretches: Vec<_> = Finder::new(row.len() - 1).cut(0..xs.len(), sign).collect();
            stretches.reverse();
            stretches
        };
        let degree = self.coefficients.len() - 1;
        Plane {
            walk: self,
            phase,
            coefficients: self.coefficients.iter().map(values).collect(),
            leads: along_x(&self.coefficients[degree]),
            trends: self.wronskian.as_ref().map_or(Vec::new(), along_x),
            x: 0,
            guesses: vec![Vec::new(); degree],
            last_zero: 0..0,
            stretches: Vec::new(),
            coarse: Vec::new(),
        }
    }
}

impl Plane<'_> {
    /// The signs along y at the next x.
    pub(super) fn step(&mut self) -> &[Stretch] {
        let x = self.x;
        for list in [&mut self.leads, &mut self.trends] {
            list.pop_if(|stretch| stretch.positions.end <= x);
        }
        let lead = self.leads.last().expect("there is such an x");
        // Both signs hold on the whole interval from the last x, so the zero moved one way.
        let goes_on = |stretch: &&Stretch| stretch.positions.start.max(lead.positions.start) < x;
        let mut trend = self.trends.last().filter(goes_on).map(|stretch| stretch.sign);
        self.stretches.clear();
        self.stretches.push(Stretch { positions: 0..self.walk.powers[1].len(), sign: lead.sign });
        (0..self.guesses.len()).rev().for_each(|order| self.refine(order, trend.take()));
        self.x += 1;
        &self.stretches
    }

    /// From the stretches of the next derivative to those of this one.
    fn refine(&mut self, order: usize, trend: Option<Sign>) {
        let Plane { walk, phase, coefficients, guesses, stretches, coarse, last_zero, .. } = self;
        let [xs, ys] = &walk.powers;
        let (x, rows) = (&xs[self.x][0], &coefficients[order..]);
        let sign = |y: usize| {
            let powers = &ys[y][order];
            let term = |j: usize| draft::dot(&rows[j], x).times(draft::of(&powers[j]));
            phase.sign_of_draft(draft::sum(rows.len(), term), walk.inputs)
        };
        let (guesses, stride) = (&mut guesses[order], (ys.len() / xs.len()).max(1));
        std::mem::swap(stretches, coarse);
        stretches.clear();
        for (search, Stretch { positions, sign: slope }) in coarse.drain(..).enumerate() {
            let Range { start, end } = positions;
            if slope == Sign::Zero {
                stretches.push(Stretch { sign: sign(start), positions });
                continue;
            }
            let turn = |y: usize| (sign(y) * slope).into();
            let zero = match (trend, guesses.get(search)) {
                (Some(Sign::Zero), _) => last_zero.clone(),
                (Some(Sign::Positive), _) => seek(last_zero.end..end, 0, stride, turn),
                (Some(Sign::Negative), _) => seek(0..last_zero.start, end, stride, turn),
                (None, Some(&guess)) => seek(positions, guess, stride, turn),
                (None, None) => seek(positions, (start + end) / 2, (end - start).div_ceil(2), turn),
            };
            guesses.resize(guesses.len().max(search + 1), start);
            // A branch that was beyond an end of its stretch is first sought there again.
            guesses[search] = match zero.start {
                at if at == start => 0,
                at if at == end => usize::MAX,
                at => at,
            };
            if rows.len() == 2 {
                *last_zero = zero.clone();
            }
            let parts =
                [(start..zero.start, -slope), (zero.clone(), Sign::Zero), (zero.end..end, slope)];
            let parts = parts.into_iter().filter(|part| !part.0.is_empty());
            stretches.extend(parts.map(|(positions, sign)| Stretch { positions, sign }));
        }
    }
}
