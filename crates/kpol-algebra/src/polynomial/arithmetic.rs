//! The ring operations, and exact division.

use super::Polynomial;
use rug::Rational;
use std::borrow::Cow;
use std::ops::{Add, AddAssign, Mul, Neg, Sub};

impl Polynomial {
    fn widened(&self, arity: usize) -> Cow<'_, Polynomial> {
        if self.arity >= arity {
            Cow::Borrowed(self)
        } else {
            Cow::Owned(self.renamed(arity, |v| v))
        }
    }

    /// Adds `other` times one term.
    fn add_multiple(&mut self, other: &Polynomial, exponents: &[u32], factor: &Rational) {
        for (others, coefficient) in other.terms() {
            let sum = exponents.iter().zip(others).map(|(a, b)| a + b).collect();
            self.add_term(sum, Rational::from(factor * coefficient));
        }
    }

    /// The quotient, if `divisor` divides this polynomial. Both have the same arity.
    ///
    /// Long division by the last term, at one pass over the divisor for each term of the quotient.
    #[doc(hidden)]
    pub fn divide(&self, divisor: &Polynomial) -> Option<Polynomial> {
        let (lead, lead_coefficient) = divisor.terms().next_back()?;
        // Degrees add in a product; this ends a hopeless division early.
        let room: Vec<u32> = (0..self.arity)
            .map(|v| self.degree_in(v).saturating_sub(divisor.degree_in(v)))
            .collect();
        let (mut rest, mut quotient) = (self.clone(), Polynomial::zero(self.arity));
        while let Some((top, coefficient)) = rest.terms.last_key_value() {
            let exponents =
                (0..self.arity).map(|v| top[v].checked_sub(lead[v]).filter(|&e| e <= room[v]));
            let exponents: Vec<u32> = exponents.collect::<Option<_>>()?;
            let factor = Rational::from(coefficient / lead_coefficient);
            rest.add_multiple(divisor, &exponents, &-factor.clone());
            quotient.add_term(exponents, factor);
        }
        Some(quotient)
    }
}

impl AddAssign<&Polynomial> for Polynomial {
    fn add_assign(&mut self, other: &Polynomial) {
        if self.arity < other.arity {
            *self = self.renamed(other.arity, |v| v);
        }
        for (exponents, coefficient) in other.widened(self.arity).terms() {
            self.add_term(exponents.to_vec(), coefficient.clone());
        }
    }
}

impl Add for &Polynomial {
    type Output = Polynomial;
    fn add(self, other: &Polynomial) -> Polynomial {
        let mut sum = self.clone();
        sum += other;
        sum
    }
}

impl Neg for &Polynomial {
    type Output = Polynomial;
    fn neg(self) -> Polynomial {
        self.scaled(&Rational::from(-1))
    }
}

impl Sub for &Polynomial {
    type Output = Polynomial;
    fn sub(self, other: &Polynomial) -> Polynomial {
        self + &-other
    }
}

impl Mul for &Polynomial {
    type Output = Polynomial;
    fn mul(self, other: &Polynomial) -> Polynomial {
        let arity = self.arity.max(other.arity);
        let (mut product, other) = (Polynomial::zero(arity), other.widened(arity));
        for (exponents, coefficient) in self.widened(arity).terms() {
            product.add_multiple(&other, exponents, coefficient);
        }
        product
    }
}
