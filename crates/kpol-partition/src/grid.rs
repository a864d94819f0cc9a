//! Cells of a Cartesian product. A cell is a box of index ranges, and a polynomial is bounded on it
//! by a Taylor shift to its centre, without building a single point.
//!
//! Stored cuts rest on every double computed here, and so on the constants.

mod dominance;
mod evaluate;
mod expansion;
mod frame;
mod ties;

pub use dominance::Dominance;
pub use evaluate::GridScratch;
pub use expansion::Expansion;
pub use frame::Frame;
pub use ties::{Probed, TieProbe, Ties};

use kpol_algebra::{Polynomial, Rational};
use kpol_support::float::EPSILON;
use std::collections::BTreeSet;

/// A nonempty range of positions in a sorted set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    /// The first position.
    pub start: u32,
    /// How many there are.
    pub length: u32,
}

impl Span {
    /// The positions, for slicing.
    #[inline]
    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..(self.start + self.length) as usize
    }
}

/// Monomials that a shift may add. Past that, boxes are bounded by interval arithmetic alone,
/// which is looser but does not pay for them at every box.
const SHIFTED_MONOMIALS: usize = 2_048;
/// Up to this degree a shift multiplies an underflow by less than `UNDERFLOW` allows for.
const SHIFTED_DEGREE: u32 = 64;

/// What it takes to bound one integer polynomial on boxes.
#[derive(Debug)]
pub struct BoxBound {
    variables: Vec<usize>,
    /// In lexicographic order, so the constant is first.
    monomials: Vec<Vec<u32>>,
    /// By monomial; zero for those that the polynomial lacks.
    coefficients: Vec<Rational>,
    /// Each monomial after the first is an earlier one times the power of a variable.
    steps: Vec<Step>,
    /// For each variable, its Taylor shift; `None` if that would add too many monomials.
    shifts: Option<Vec<Vec<ShiftStep>>>,
    /// That of the polynomial, and at least 1.
    degree: u32,
    /// Nonzero values are at least 2 to this power in size.
    gap: Option<i64>,
    /// Bounds every error below, relative to the sum A of the sizes of the terms on the box.
    ///
    /// All intermediate results are sums of parts of those terms, since |centre| + radius is the
    /// largest size of a coordinate. Let D be the sum of the degrees in each variable. A part meets
    /// 3 EPSILON for its coefficient and 3 D for its coordinates, then halves of EPSILON: 4 D in
    /// the shift, D in centring coordinates, D in powers, and one for each monomial in sums.
    relative_error: f64,
}

/// The coefficient of monomial `to` gains the centre times that of monomial `from`.
#[derive(Clone, Copy, Debug)]
struct ShiftStep {
    from: u32,
    to: u32,
}

#[derive(Clone, Copy, Debug)]
struct Step {
    earlier: usize,
    variable: usize,
    power: u32,
}

impl BoxBound {
    /// For `polynomial`, whose nonzero values are at least 2^`gap` in size if that is given.
    pub fn new(polynomial: &Polynomial, gap: Option<i64>) -> BoxBound {
        let variables = polynomial.variables();
        let closure = divisors(polynomial);
        let shiftable = closure.is_some();
        let monomials: Vec<Vec<u32>> =
            closure.unwrap_or_else(|| prefixes(polynomial)).into_iter().collect();
        let lowered = |monomial: &[u32], variable: usize, by: u32| {
            let mut lower = monomial.to_vec();
            lower[variable] -= by;
            monomials.binary_search(&lower).expect("the list is closed")
        };
        let steps = monomials.iter().filter_map(|monomial| {
            let variable = monomial.iter().rposition(|&power| power > 0)?;
            let power = monomial[variable];
            Some(Step { earlier: lowered(monomial, variable, power), variable, power })
        });
        // Horner's scheme, repeated: pass j settles the coefficients of the j-th power.
        let shift = |v: usize| {
            let passes = (0..polynomial.degree_in(v)).flat_map(|pass| {
                monomials.iter().enumerate().rev().filter(move |(_, monomial)| monomial[v] > pass)
            });
            let step = |(from, monomial): (usize, &Vec<u32>)| ShiftStep {
                from: from as u32,
                to: lowered(monomial, v, 1) as u32,
            };
            passes.map(step).collect()
        };
        let degrees: u32 = variables.iter().map(|&v| polynomial.degree_in(v)).sum();
        let coefficients = monomials.iter().map(|m| polynomial.coefficient(m).cloned());
        BoxBound {
            coefficients: coefficients.map(Option::unwrap_or_default).collect(),
            steps: steps.collect(),
            shifts: shiftable.then(|| (0..polynomial.arity()).map(shift).collect()),
            gap,
            degree: polynomial.degree().max(1),
            relative_error: (8.0 * f64::from(degrees + 1) + 2.0 * monomials.len() as f64) * EPSILON,
            variables,
            monomials,
        }
    }

    /// The number of variables, whether or not they occur, of a polynomial that is not zero.
    fn arity(&self) -> usize {
        self.monomials[0].len()
    }

    /// The variables that occur.
    pub fn variables(&self) -> &[usize] {
        &self.variables
    }

    /// The monomials that the coefficients of an [`Expansion`] belong to.
    pub fn monomials(&self) -> impl Iterator<Item = &[u32]> {
        self.monomials.iter().map(Vec::as_slice)
    }

    /// Whether expansions are about the centre of the box, and not about the origin.
    pub fn is_centred(&self) -> bool {
        self.shifts.is_some()
    }
}

/// Every divisor of a monomial of `polynomial`, unless they are too many.
fn divisors(polynomial: &Polynomial) -> Option<BTreeSet<Vec<u32>>> {
    let mut pending: Vec<Vec<u32>> =
        polynomial.terms().map(|(monomial, _)| monomial.to_vec()).collect();
    let most = pending.len() + SHIFTED_MONOMIALS;
    let mut found: BTreeSet<Vec<u32>> = pending.iter().cloned().collect();
    while let Some(monomial) = pending.pop() {
        for v in (0..monomial.len()).filter(|&v| monomial[v] > 0) {
            let mut lower = monomial.clone();
            lower[v] -= 1;
            if found.insert(lower.clone()) {
                pending.push(lower);
            }
        }
        if found.len() > most || monomial.iter().sum::<u32>() > SHIFTED_DEGREE {
            return None;
        }
    }
    Some(found)
}

/// The monomials of `polynomial`, each also with any number of its last variables removed.
fn prefixes(polynomial: &Polynomial) -> BTreeSet<Vec<u32>> {
    let mut found = BTreeSet::new();
    for (exponents, _) in polynomial.terms() {
        let mut prefix = exponents.to_vec();
        while found.insert(prefix.clone())
            && let Some(last) = prefix.iter_mut().rfind(|power| **power > 0)
        {
            *last = 0;
        }
    }
    found
}

#[cfg(test)]
mod tests;
