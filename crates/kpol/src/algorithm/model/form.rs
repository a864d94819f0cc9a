//! Polynomials made ready for exact evaluation on fractions, in integers alone.
//!
//! A slot of degree d with the value p/q enters a term of exponent e as p^e q^(d - e). That scales
//! the value by a positive number, the same for all forms that are made together.

use super::domain::Fraction;
use super::whole::{Whole, short_product};
use super::{Constraint, Test};
use crate::{Integer, Sign};
use kpol_algebra::{Polynomial, Rational};

#[derive(Clone, Debug)]
pub(crate) struct Form {
    terms: Vec<Term>,
    /// Rough nanoseconds for one value in machine words.
    pub(crate) effort: u64,
}

#[derive(Clone, Debug)]
struct Term {
    coefficient: Whole,
    /// A place among the numerators and denominators of the slots, and its exponent.
    powers: Vec<(usize, u32)>,
}

impl Form {
    /// Forms with one scale. With `even`, that is a square.
    pub(crate) fn together(polynomials: &[Polynomial], is_whole: &[bool], even: bool) -> Vec<Form> {
        let degree = |slot: usize| {
            let degree =
                polynomials.iter().map(|polynomial| polynomial.degree_in(slot)).fold(0, u32::max);
            degree + u32::from(even) * (degree % 2)
        };
        let fractional = (0..is_whole.len()).filter(|&slot| !is_whole[slot]);
        let fractional: Vec<(usize, u32)> = fractional.map(|slot| (slot, degree(slot))).collect();
        let coefficients = polynomials.iter().flat_map(Polynomial::terms).map(|(_, c)| c);
        let common = coefficients.fold(Integer::from(1), |common, c| common.lcm(c.denom()));
        let common = if even { common.square() } else { common };
        let term = |(exponents, coefficient): (&[u32], &Rational)| {
            let above = exponents.iter().enumerate().map(|(slot, &power)| (2 * slot, power));
            let below =
                fractional.iter().map(|&(slot, degree)| (2 * slot + 1, degree - exponents[slot]));
            Term {
                coefficient: Rational::from(coefficient * &common).into_numer_denom().0.into(),
                powers: above.chain(below).filter(|&(_, power)| power > 0).collect(),
            }
        };
        let form = |polynomial: &Polynomial| {
            let terms: Vec<Term> = polynomial.terms().map(term).collect();
            let products = terms
                .iter()
                .flat_map(|term| &term.powers)
                .map(|&(_, power)| u64::from(power.min(8)));
            Form { effort: 3 + 2 * (terms.len() as u64 + products.sum::<u64>()), terms }
        };
        polynomials.iter().map(form).collect()
    }

    #[inline]
    pub(crate) fn value(&self, slots: &[Fraction]) -> Whole {
        let parts = slots.as_flattened();
        self.short_value(parts).map_or_else(|| self.long_value(parts), Whole::Small)
    }

    #[inline]
    fn short_value(&self, parts: &[Whole]) -> Option<i128> {
        let mut sum = 0_i128;
        for term in &self.terms {
            let mut product = term.coefficient.small()?;
            for &(place, power) in &term.powers {
                let base = parts[place].small()?;
                for _ in 0..power {
                    product = short_product(product, base)?;
                }
            }
            sum = sum.checked_add(product)?;
        }
        (sum != i128::MIN).then_some(sum)
    }

    #[cold]
    fn long_value(&self, parts: &[Whole]) -> Whole {
        let raised = |&(place, power): &(usize, u32)| {
            let base = &parts[place];
            (0..power.ilog2()).rev().fold(base.clone(), |so_far, bit| {
                let square = &so_far * &so_far;
                if power >> bit & 1 == 1 { &square * base } else { square }
            })
        };
        let product = |term: &Term| {
            term.powers.iter().map(raised).fold(term.coefficient.clone(), |a, b| &a * &b)
        };
        self.terms.iter().map(product).fold(Whole::default(), |sum, term| &sum + &term)
    }
}

/// The polynomial with these coefficients, lowest first, at a fraction: by Horner's scheme, and scaled
/// by the denominator to one less than their number.
#[inline]
pub(crate) fn horner(coefficients: &[Whole], [above, below]: &Fraction) -> Whole {
    let short = || {
        let (above, below, mut scale, mut sum) = (above.small()?, below.small()?, 1, 0_i128);
        for (at, coefficient) in coefficients.iter().rev().enumerate() {
            scale = if at == 0 { 1 } else { short_product(scale, below)? };
            sum = short_product(sum, above)?
                .checked_add(short_product(coefficient.small()?, scale)?)?;
        }
        (sum != i128::MIN).then_some(Whole::Small(sum))
    };
    short().unwrap_or_else(|| {
        let (mut sum, mut scale) = (Whole::default(), Whole::ONE);
        for coefficient in coefficients.iter().rev() {
            (sum, scale) = (&(&sum * above) + &(coefficient * &scale), &scale * below);
        }
        sum
    })
}

/// A constraint, ready to be decided once all its slots have values.
pub(crate) struct Check {
    test: Test,
    /// The polynomial, and any modulus.
    forms: Vec<Form>,
}

impl Check {
    pub(crate) fn new(Constraint { polynomial, test }: &Constraint, is_whole: &[bool]) -> Check {
        let mut polynomials = vec![polynomial.clone()];
        if let Test::Multiple(modulus) = test {
            polynomials.push(modulus.clone());
        }
        Check {
            forms: Form::together(&polynomials, is_whole, *test == Test::Square),
            test: test.clone(),
        }
    }

    pub(crate) fn effort(&self) -> u64 {
        self.forms.iter().map(|form| form.effort).sum()
    }

    #[inline]
    pub(crate) fn passes(&self, slots: &[Fraction]) -> bool {
        let value = self.forms[0].value(slots);
        match &self.test {
            Test::Sign(allowed) => allowed[Sign::index(value.sign())],
            Test::Square => value.square_root().is_some(),
            Test::Multiple(_) => value.is_multiple_of(&self.forms[1].value(slots)),
        }
    }
}
