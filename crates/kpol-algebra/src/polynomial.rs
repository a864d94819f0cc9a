//! Sparse multivariate polynomials over the rationals.

mod arithmetic;
pub(crate) mod budget;
mod display;
mod gcd;
mod square_free;

use crate::error::check_arity;
use crate::limits::{self, Limit};

use crate::{Error, Number};
use rug::ops::Pow;
use rug::{Integer, Rational};
use std::borrow::Borrow;
use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

/// A polynomial in a fixed number of variables, numbered from 0.
///
/// Build one with [`Polynomial::parse`] or [`Polynomial::from_terms`]. `+`, `-` and `*` work on
/// references; the result has as many variables as the wider operand.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Polynomial {
    arity: usize,
    /// Exponents, `arity` of them, to nonzero coefficients.
    terms: BTreeMap<Vec<u32>, Rational>,
}

impl Polynomial {
    /// The sum of the given terms, each an exponent for every variable and a coefficient.
    ///
    /// # Errors
    /// If a term has another number of exponents than `arity`, or a [limit](limits) is passed.
    pub fn from_terms(
        arity: usize,
        terms: impl IntoIterator<Item = (Vec<u32>, Rational)>,
    ) -> Result<Polynomial, Error> {
        if arity > limits::VARIABLES {
            return Err(Limit::Variables.into());
        }
        let mut sum = Polynomial::zero(arity);
        for (exponents, coefficient) in terms {
            check_arity(arity, exponents.len())?;
            if exponents.iter().map(|&e| u64::from(e)).sum::<u64>() > u64::from(limits::DEGREE) {
                return Err(Limit::Degree.into());
            }
            sum.add_term(exponents, coefficient);
            if sum.terms.len() > limits::TERMS {
                return Err(Limit::Terms.into());
            }
        }
        Ok(sum)
    }

    /// The number of variables, whether or not they occur.
    pub fn arity(&self) -> usize {
        self.arity
    }

    /// The nonzero terms, in increasing lexicographic order of their exponents.
    pub fn terms(
        &self,
    ) -> impl DoubleEndedIterator<Item = (&[u32], &Rational)> + ExactSizeIterator + Clone {
        self.terms.iter().map(|(exponents, coefficient)| (exponents.as_slice(), coefficient))
    }

    /// The total degree; 0 for every constant.
    pub fn degree(&self) -> u32 {
        self.terms.keys().map(|exponents| exponents.iter().sum()).max().unwrap_or(0)
    }

    /// The degree in one variable; 0 if it does not occur.
    pub fn degree_in(&self, variable: usize) -> u32 {
        self.terms
            .keys()
            .filter_map(|exponents| exponents.get(variable).copied())
            .max()
            .unwrap_or(0)
    }

    /// Whether this is the zero polynomial.
    pub fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    /// The partial derivative by one variable.
    pub fn derivative(&self, variable: usize) -> Polynomial {
        let terms = self.terms().filter_map(|(exponents, coefficient)| {
            let power = exponents.get(variable).copied().filter(|&power| power > 0)?;
            let mut lowered = exponents.to_vec();
            lowered[variable] -= 1;
            Some((lowered, Rational::from(coefficient * power)))
        });
        Polynomial::collect(self.arity, terms)
    }

    /// The exact value at a point.
    ///
    /// # Errors
    /// If the point has not one coordinate for each variable, or irrational ones pass a [limit](limits).
    pub fn evaluate(&self, point: &[Number]) -> Result<Number, Error> {
        check_arity(self.arity, point.len())?;
        Ok(self.value_at(|v| &point[v])?)
    }
}

/// Unchecked building blocks for the kpol crates. Arities and variable numbers must fit.
#[doc(hidden)]
impl Polynomial {
    pub fn zero(arity: usize) -> Polynomial {
        Polynomial { arity, terms: BTreeMap::new() }
    }

    pub fn constant(arity: usize, value: impl Into<Rational>) -> Polynomial {
        Polynomial::collect(arity, [(vec![0; arity], value.into())])
    }

    pub fn variable(arity: usize, variable: usize) -> Polynomial {
        let exponents = (0..arity).map(|v| u32::from(v == variable)).collect();
        Polynomial::collect(arity, [(exponents, Rational::from(1))])
    }

    /// [`Polynomial::from_terms`] without its checks.
    pub fn collect(
        arity: usize,
        terms: impl IntoIterator<Item = (Vec<u32>, Rational)>,
    ) -> Polynomial {
        let mut sum = Polynomial::zero(arity);
        for (exponents, coefficient) in terms {
            sum.add_term(exponents, coefficient);
        }
        sum
    }

    pub fn add_term(&mut self, exponents: Vec<u32>, coefficient: Rational) {
        match self.terms.entry(exponents) {
            Entry::Vacant(entry) if coefficient != 0 => drop(entry.insert(coefficient)),
            Entry::Vacant(_) => {}
            Entry::Occupied(mut entry) => {
                *entry.get_mut() += coefficient;
                if *entry.get() == 0 {
                    entry.remove();
                }
            }
        }
    }

    pub fn coefficient(&self, exponents: &[u32]) -> Option<&Rational> {
        self.terms.get(exponents)
    }

    /// Its value, if no variable occurs.
    pub fn as_constant(&self) -> Option<Rational> {
        match self.terms().next_back() {
            None => Some(Rational::new()),
            Some((exponents, value)) => exponents.iter().all(|&e| e == 0).then(|| value.clone()),
        }
    }

    /// The variables that occur, in increasing order.
    pub fn variables(&self) -> Vec<usize> {
        (0..self.arity).filter(|&v| self.terms.keys().any(|exponents| exponents[v] > 0)).collect()
    }

    /// [`Polynomial::evaluate`] without its checks.
    pub fn value_at<'a>(&self, coordinate: impl Fn(usize) -> &'a Number) -> Result<Number, Limit> {
        if (0..self.arity).all(|v| coordinate(v).is_rational()) {
            let point = Vec::from_iter((0..self.arity).map(|v| coordinate(v).rational()));
            return Ok(self.value(&point).into());
        }
        let mut sum = Number::default();
        for (exponents, coefficient) in self.terms() {
            let mut term = Number::from(coefficient);
            for (v, &power) in exponents.iter().enumerate() {
                term = term.times(&coordinate(v).raised(power)?)?;
            }
            sum = sum.plus(&term)?;
        }
        Ok(sum)
    }

    /// The same on fractions.
    pub fn value(&self, point: &[impl Borrow<Rational>]) -> Rational {
        let mut sum = Rational::new();
        for (exponents, coefficient) in self.terms() {
            let mut term = coefficient.clone();
            for (x, &power) in point.iter().zip(exponents) {
                match power {
                    0 => {}
                    1 => term *= x.borrow(),
                    _ => term *= Rational::from(x.borrow().pow(power)),
                }
            }
            sum += term;
        }
        sum
    }

    /// The same polynomial in `arity` variables, with variable v renamed `target(v)`.
    pub fn renamed(&self, arity: usize, target: impl Fn(usize) -> usize) -> Polynomial {
        let terms = self.terms().map(|(exponents, coefficient)| {
            let mut renamed = vec![0; arity];
            for (v, &power) in exponents.iter().enumerate().filter(|(_, power)| **power > 0) {
                renamed[target(v)] += power;
            }
            (renamed, coefficient.clone())
        });
        Polynomial::collect(arity, terms)
    }

    /// The coefficients of the powers of one variable, from the 0th up.
    pub fn coefficients_in(&self, variable: usize) -> Vec<Polynomial> {
        let mut coefficients =
            vec![Polynomial::zero(self.arity); self.degree_in(variable) as usize + 1];
        for (exponents, coefficient) in self.terms() {
            let mut rest = exponents.to_vec();
            let power = std::mem::take(&mut rest[variable]);
            coefficients[power as usize].add_term(rest, coefficient.clone());
        }
        coefficients
    }

    /// The polynomial with `replacement` put for one variable.
    pub fn substitute(&self, variable: usize, replacement: &Polynomial) -> Polynomial {
        let coefficients = self.coefficients_in(variable);
        coefficients
            .iter()
            .rev()
            .fold(Polynomial::zero(self.arity), |sum, c| &(&sum * replacement) + c)
    }

    pub fn scaled(&self, factor: &Rational) -> Polynomial {
        let terms = self.terms().map(|(e, c)| (e.to_vec(), Rational::from(c * factor)));
        Polynomial::collect(self.arity, terms)
    }

    /// The positive number whose removal leaves coprime integer coefficients; 1 for zero.
    pub fn content(&self) -> Rational {
        let (mut above, mut below) = (Integer::new(), Integer::from(1));
        for coefficient in self.terms.values() {
            above.gcd_mut(coefficient.numer());
            below.lcm_mut(coefficient.denom());
        }
        if above == 0 { Rational::from(1) } else { Rational::from((above, below)) }
    }

    /// A positive multiple with coprime integer coefficients. It has the same signs.
    pub fn primitive(&self) -> Polynomial {
        self.scaled(&self.content().recip())
    }

    /// A number and a primitive polynomial with a positive last term, whose product is this one.
    pub fn normalized(&self) -> (Rational, Polynomial) {
        let negative = self.terms().next_back().is_some_and(|(_, last)| *last < 0);
        let unit = if negative { -self.content() } else { self.content() };
        let rest = self.scaled(&unit.clone().recip());
        (unit, rest)
    }
}
