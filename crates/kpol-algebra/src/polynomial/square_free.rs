//! Splitting a polynomial into square-free factors: contents first, then Yun's algorithm.
//!
//! Stored cuts and transcripts rest on the factors and their order.

use super::Polynomial;
use super::budget::Budget;
use super::gcd::gcd;
use crate::Error;
use crate::limits::Limit;
use rug::Rational;

impl Polynomial {
    /// The product of the distinct irreducible factors, with coprime integer coefficients and a
    /// positive last term. It has the same zeros, and the zero polynomial is its own.
    ///
    /// # Errors
    /// If finding the repeated factors would pass [`crate::limits::EXPANSION`].
    pub fn square_free_part(&self) -> Result<Polynomial, Error> {
        if self.is_zero() {
            return Ok(self.clone());
        }
        let (_, factors) = self.square_free_factors()?;
        Ok(factors
            .iter()
            .fold(Polynomial::constant(self.arity, 1), |product, (factor, _)| &product * factor))
    }

    /// A number, and normalized, square-free, coprime factors with their multiplicities, whose
    /// product is this polynomial. Irreducible factors in different variables are kept apart.
    #[doc(hidden)]
    pub fn square_free_factors(&self) -> Result<(Rational, Vec<(Polynomial, u32)>), Limit> {
        if let Some(constant) = self.as_constant() {
            return Ok((constant, Vec::new()));
        }
        let (unit, normalized) = self.normalized();
        let mut factors = Vec::new();
        split(normalized, &mut factors, &mut Budget::new())?;
        Ok((unit, factors))
    }
}

/// Adds the factors of a normalized polynomial, at one gcd for each multiplicity up to the highest.
fn split(
    polynomial: Polynomial,
    factors: &mut Vec<(Polynomial, u32)>,
    budget: &mut Budget,
) -> Result<(), Limit> {
    let variables = polynomial.variables();
    for &variable in &variables {
        let content = content_in(&polynomial, variable, budget)?;
        if content.degree() > 0 {
            split(quotient(&polynomial, &content), factors, budget)?;
            return split(content, factors, budget);
        }
    }
    // Every irreducible factor now has every variable, so one variable shows all repetition.
    let Some(&variable) = variables.iter().min_by_key(|&&v| polynomial.degree_in(v)) else {
        return Ok(());
    };
    // After round m, `rest` is the product of the factors f of multiplicity e > m, and `slope` is
    // the sum of (e - m - 1) f' rest / f. So their gcd is the product of those with e = m + 1.
    let mut slope = polynomial.derivative(variable);
    let mut rest = polynomial;
    for multiplicity in 0.. {
        let factor = gcd(&rest, &slope, budget)?;
        rest = quotient(&rest, &factor);
        slope = &quotient(&slope, &factor) - &rest.derivative(variable);
        if multiplicity > 0 && factor.degree() > 0 {
            factors.push((factor, multiplicity));
        }
        if rest.degree() == 0 {
            break;
        }
    }
    Ok(())
}

/// The product of the factors in which `variable` does not occur.
fn content_in(
    polynomial: &Polynomial,
    variable: usize,
    budget: &mut Budget,
) -> Result<Polynomial, Limit> {
    budget.read(polynomial)?;
    let mut coefficients = polynomial.coefficients_in(variable);
    coefficients.retain(|coefficient| !coefficient.is_zero());
    // Short coefficients are the cheapest, and mostly show at once that there is no content.
    coefficients.sort_by_key(|coefficient| coefficient.terms.len());
    let mut content = Polynomial::zero(polynomial.arity);
    for coefficient in &coefficients {
        content = gcd(&content, coefficient, budget)?;
        if content.degree() == 0 {
            break;
        }
    }
    Ok(content)
}

fn quotient(multiple: &Polynomial, divisor: &Polynomial) -> Polynomial {
    multiple.divide(divisor).expect("a gcd divides its arguments")
}
