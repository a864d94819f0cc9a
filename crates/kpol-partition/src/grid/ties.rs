//! Looking for tuples of a box at which a polynomial nearly vanishes. No stored cut depends on it, and no
//! answer: what it finds only steers cuts.
//!
//! A *tie* is a tuple at which the terms cancel so far that no bound on a box can tell its sign. On general
//! sets ties are rare. Where they are many, they fill a part of the product of lower dimension, as Lemma 7's
//! points on the zero set do, and a line through the box is likely to meet one. A variable *binds* a tie if
//! another value of it undoes the tie.

use super::{BoxBound, Expansion, Frame, Span};
use kpol_support::float::power_of_two;
use kpol_support::{Rng, grow};

/// A variable is free if a tie outlasts so many other values of it, with at most one exception. The exception
/// allows for the few greatest values of a set that spans orders of magnitude.
const MOVES: usize = 6;

/// The ties that one line met.
#[derive(Clone, Copy, Debug)]
pub struct Ties {
    /// The variables that bind them, as a mask. It has none with a single value.
    pub binding: u64,
    /// How many the line met.
    pub count: usize,
    /// How many of these need exact arithmetic, since doubles cannot tell their sign.
    pub deep: usize,
}

/// Random lines through a box. Reused from box to box.
#[derive(Debug, Default)]
pub struct TieProbe {
    /// The values that were worked out since this was last reset.
    pub work: u64,
    /// The tuple in hand, as a place in each span and as coordinates; and the value of each monomial there.
    places: Vec<usize>,
    point: Vec<f64>,
    monomials: Vec<f64>,
    /// The polynomial on the line in hand: for each power, its coefficient and the sizes of the parts of that.
    line: Vec<[f64; 2]>,
}

/// A polynomial on a box.
#[derive(Clone, Copy)]
pub struct Probed<'a> {
    /// The polynomial.
    pub bound: &'a BoxBound,
    /// A frame that serves the box.
    pub frame: &'a Frame,
    /// The box.
    pub spans: &'a [Span],
    /// The polynomial on the box.
    pub expansion: &'a Expansion,
}

impl Probed<'_> {
    fn axis(&self, variable: usize) -> &[f64] {
        self.frame.axis(variable, self.spans[variable])
    }
}

impl TieProbe {
    /// A value is a tie below this share of the sizes that it is made of. Single precision loses it in a leaf.
    pub const TIE: f64 = power_of_two(-24);

    /// The ties on a random line along one variable, if that variable binds them.
    pub fn along(&mut self, on: Probed<'_>, variable: usize, rng: &mut Rng) -> Option<Ties> {
        let places = grow(&mut self.places, on.bound.arity());
        on.bound.variables.iter().for_each(|&v| places[v] = rng.index(on.spans[v].length as usize));
        self.restrict(on, variable);
        let axis = on.axis(variable);
        self.work += axis.len() as u64;
        let error = on.expansion.error;
        let is_deep = |size: f64| size <= error && 4.0 * error >= on.frame.gap;
        let (mut ties, mut last) = (Ties { binding: 1 << variable, count: 0, deep: 0 }, None);
        for (at, size) in
            axis.iter().enumerate().filter_map(|(at, &x)| Some((at, self.tie(on, x)?)))
        {
            (ties.count, ties.deep, last) =
                (ties.count + 1, ties.deep + usize::from(is_deep(size)), Some(at));
        }
        self.places[variable] = last.filter(|_| ties.count < axis.len())?;

        for &other in
            on.bound.variables.iter().filter(|&&v| v != variable && on.spans[v].length > 1)
        {
            self.restrict(on, other);
            self.work += MOVES as u64;
            let (axis, own) = (on.axis(other), self.places[other]);
            let moved =
                (0..MOVES).map(|_| axis[(own + 1 + rng.index(axis.len() - 1)) % axis.len()]);
            if moved.filter(|&x| self.tie(on, x).is_none()).nth(1).is_some() {
                ties.binding |= 1 << other;
            }
        }
        Some(ties)
    }

    /// Puts the tuple in hand into all variables but one.
    fn restrict(&mut self, on: Probed<'_>, variable: usize) {
        let BoxBound { monomials: exponents, steps, degree, .. } = on.bound;
        let point = grow(&mut self.point, on.bound.arity());
        on.bound.variables.iter().for_each(|&v| point[v] = on.axis(v)[self.places[v]]);
        point[variable] = 1.0;
        let monomials = grow(&mut self.monomials, exponents.len());
        monomials[0] = 1.0;
        for (i, step) in steps.iter().enumerate() {
            let x = point[step.variable];
            monomials[i + 1] =
                (0..step.power).fold(monomials[step.earlier], |product, _| product * x);
        }
        self.line.clear();
        self.line.resize(*degree as usize + 1, [0.0; 2]);
        for ((exponents, monomial), coefficient) in
            exponents.iter().zip(&*monomials).zip(&on.frame.coefficients)
        {
            let [sum, size] = &mut self.line[exponents[variable] as usize];
            *sum += coefficient * monomial;
            *size += (coefficient * monomial).abs();
        }
    }

    /// The size of the value at one point of the line, if that is a tie.
    fn tie(&self, on: Probed<'_>, x: f64) -> Option<f64> {
        let (mut value, mut size) = (0.0, 0.0);
        for [coefficient, own_size] in self.line.iter().rev() {
            value = value * x + coefficient;
            size = size * x.abs() + own_size;
        }
        // Where the sets span orders of magnitude, a value that is small only because its terms are is no tie.
        Some(f64::abs(value)).filter(|&value| value <= Self::TIE * on.expansion.variation.min(size))
    }
}
