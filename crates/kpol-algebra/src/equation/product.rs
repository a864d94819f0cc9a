//! The value of an expression, kept as a product of powers for as long as it is typed as one.

use crate::Polynomial;
use crate::limits::{self, Limit};
use crate::polynomial::budget::{Budget, INTEGER_BITS, TERMS_SCANNED};
use rug::Rational;
use std::collections::{BTreeMap, BTreeSet};

/// Past this many factors, even the shortest is charged for each pass over them. A rough choice.
const FREE_FACTORS: usize = 64;

/// `scale` times nonzero powers of nonconstant polynomials. Zero has no powers.
#[derive(Clone)]
pub(super) struct Product {
    pub(super) scale: Rational,
    pub(super) powers: BTreeMap<Polynomial, i32>,
}

impl Product {
    pub(super) fn constant(scale: Rational) -> Product {
        Product { scale, powers: BTreeMap::new() }
    }

    pub(super) fn variable(arity: usize, variable: usize) -> Product {
        Product {
            scale: Rational::from(1),
            powers: BTreeMap::from([(Polynomial::variable(arity, variable), 1)]),
        }
    }

    fn of(polynomial: &Polynomial, budget: &mut Budget) -> Result<Product, Limit> {
        if let Some(constant) = polynomial.as_constant() {
            return Ok(Product::constant(constant));
        }
        // Clearing many different denominators lengthens every coefficient.
        let denominators: BTreeSet<_> = polynomial.terms().map(|(_, c)| c.denom()).collect();
        let largest = denominators.last().expect("it is not constant");
        let cleared = u64::from(largest.significant_bits() - 1) * denominators.len() as u64;
        budget.spend(cleared / INTEGER_BITS * polynomial.terms().len() as u64)?;
        budget.read(polynomial)?;
        let (scale, factor) = polynomial.normalized();
        Ok(Product { scale, powers: BTreeMap::from([(factor, 1)]) })
    }

    pub(super) fn negated(self) -> Product {
        Product { scale: -self.scale, ..self }
    }

    pub(super) fn times(mut self, other: Product, budget: &mut Budget) -> Result<Product, Limit> {
        self.scale *= other.scale;
        budget.keep(&self.scale)?;
        for (factor, exponent) in other.powers {
            *self.powers.entry(factor).or_default() += exponent;
        }
        self.checked(budget)
    }

    /// The exponent is negative only if this is not zero.
    pub(super) fn power(mut self, exponent: i32, budget: &mut Budget) -> Result<Product, Limit> {
        if !self.powers.is_empty() && exponent.unsigned_abs() > limits::DEGREE {
            return Err(Limit::Degree);
        }
        let size = budget.power(&self.scale, exponent.unsigned_abs())?;
        self.scale = if exponent < 0 { size.recip() } else { size };
        self.powers.values_mut().for_each(|power| *power *= exponent);
        self.checked(budget)
    }

    /// Drops what has cancelled, and checks the degrees above and below the line.
    fn checked(mut self, budget: &mut Budget) -> Result<Product, Limit> {
        self.powers.retain(|_, exponent| *exponent != 0 && self.scale != 0);
        let (mut above, mut below) = (0, 0);
        let surcharge = u64::from(self.powers.len() > FREE_FACTORS);
        for (factor, &exponent) in &self.powers {
            budget.spend(factor.terms().len() as u64 / TERMS_SCANNED + surcharge)?;
            let degree = if exponent > 0 { &mut above } else { &mut below };
            *degree += factor.degree() * exponent.unsigned_abs();
        }
        if above.max(below) > limits::DEGREE { Err(Limit::Degree) } else { Ok(self) }
    }

    /// Multiplies out, with each exponent replaced by `exponent` of it, which is not negative.
    pub(super) fn expand(
        &self,
        arity: usize,
        exponent: impl Fn(i32) -> i32,
        budget: &mut Budget,
    ) -> Result<Polynomial, Limit> {
        // Single variables are most of what is typed, and need no multiplication.
        let mut monomial = vec![0; arity];
        let mut sums = Vec::new();
        for (factor, &power) in &self.powers {
            let power = exponent(power) as u32;
            match factor.terms().next() {
                Some((exponents, _)) if factor.terms().len() == 1 => {
                    monomial.iter_mut().zip(exponents).for_each(|(m, e)| *m += e * power);
                }
                _ => sums.extend(std::iter::repeat_n(factor, power as usize)),
            }
        }
        let first = Polynomial::collect(arity, [(monomial, self.scale.clone())]);
        sums.into_iter().try_fold(first, |product, factor| budget.multiply(&product, factor))
    }

    /// The numerators over the least common denominator that the typed factors show, and that.
    fn clear_denominators(
        values: Vec<Product>,
        arity: usize,
        budget: &mut Budget,
    ) -> Result<(Vec<Polynomial>, Product), Limit> {
        let mut common = Product::constant(Rational::from(1));
        for (factor, &exponent) in
            values.iter().flat_map(|value| &value.powers).filter(|(_, e)| **e < 0)
        {
            let highest = common.powers.entry(factor.clone()).or_default();
            *highest = (*highest).max(-exponent);
        }
        let common = common.checked(budget)?;
        let numerators = values.into_iter().map(|value| {
            common.powers.keys().try_for_each(|factor| budget.read(factor))?;
            value.times(common.clone(), budget)?.expand(arity, |e| e, budget)
        });
        Ok((numerators.collect::<Result<_, _>>()?, common))
    }

    /// A single term keeps its factors; several are expanded over a common denominator.
    pub(super) fn sum(
        mut terms: Vec<Product>,
        arity: usize,
        budget: &mut Budget,
    ) -> Result<Product, Limit> {
        terms.retain(|term| term.scale != 0);
        if terms.len() <= 1 {
            return Ok(terms.pop().unwrap_or(Product::constant(Rational::new())));
        }
        let (numerators, common) = Product::clear_denominators(terms, arity, budget)?;
        let mut numerator = Polynomial::zero(arity);
        numerators.iter().try_for_each(|term| budget.add(&mut numerator, term))?;
        Product::of(&numerator, budget)?.times(common.power(-1, budget)?, budget)
    }

    pub(super) fn determinant(
        rows: Vec<Vec<Product>>,
        arity: usize,
        budget: &mut Budget,
    ) -> Result<Product, Limit> {
        let mut divisor = Product::constant(Rational::from(1));
        let mut cleared = Vec::new();
        for row in rows {
            let (entries, common) = Product::clear_denominators(row, arity, budget)?;
            cleared.push(entries);
            divisor = divisor.times(common, budget)?;
        }
        Product::of(&budget.determinant(&cleared)?, budget)?
            .times(divisor.power(-1, budget)?, budget)
    }
}
