//! The roots of a polynomial in one variable modulo a number. Coefficients go by power.

use super::divisors::{Allowance, factors};
use crate::algorithm::model::form::horner;
use crate::algorithm::model::solve::trimmed;
use crate::algorithm::model::whole::Whole;

/// No more roots are kept.
const MOST_ROOTS: usize = 1 << 12;
/// Nanoseconds for trying one residue, and for one product of residues.
const TRIAL: f64 = 40.0;
const PRODUCT: f64 = 40.0;

/// P(start + step x).
pub(super) fn composed(polynomial: &[Whole], start: &Whole, step: &Whole) -> Vec<Whole> {
    let mut result = vec![Whole::default(); polynomial.len()];
    for coefficient in polynomial.iter().rev() {
        for power in (1..result.len()).rev() {
            result[power] = &(&result[power] * start) + &(&result[power - 1] * step);
        }
        result[0] = &(&result[0] * start) + coefficient;
    }
    result
}

/// The roots modulo a positive number, found one prime factor at a time. `None` if they are too many, or not
/// within the allowance.
///
/// If r is a root modulo m, then P(r + m x) / m has integer coefficients, and r + m x is a root modulo m p just
/// if x is a root of that modulo p.
pub(super) fn roots(
    polynomial: &[Whole],
    modulus: &Whole,
    allowance: &mut Allowance,
) -> Option<Vec<Whole>> {
    let (mut roots, mut period) = (vec![Whole::default()], Whole::ONE);
    for (prime, exponent) in factors(modulus, allowance)? {
        for _ in 0..exponent {
            let mut lifts = Vec::new();
            for root in &roots {
                let moved = composed(polynomial, root, &period);
                let quotient = Vec::from_iter(moved.iter().map(|c| c.divide(&period).0));
                let digits = Field(&prime).roots(&quotient, allowance)?;
                lifts.extend(digits.iter().map(|digit| root + &(&period * digit)));
                if lifts.len() > MOST_ROOTS {
                    return None;
                }
            }
            (roots, period) = (lifts, &period * &prime);
        }
    }
    Some(roots)
}

/// Polynomials modulo a prime, with coefficients from 0 up and a leading one that is not zero.
#[derive(Clone, Copy)]
struct Field<'a>(&'a Whole);

impl Field<'_> {
    fn roots(self, polynomial: &[Whole], allowance: &mut Allowance) -> Option<Vec<Whole>> {
        let (Field(prime), polynomial) = (self, self.reduced(polynomial));
        let degree = polynomial.len().saturating_sub(1);
        // About one power for each root, with two products of polynomials for each bit.
        let by_algebra = PRODUCT * 4.0 * f64::from(prime.bits()) * (degree as f64).powi(3);
        let by_trial = prime.small().filter(|&prime| match degree {
            0 => polynomial.is_empty() && prime <= MOST_ROOTS as i128,
            _ => TRIAL * prime as f64 <= by_algebra,
        });
        if let Some(prime) = by_trial {
            allowance.spend(TRIAL * prime as f64)?;
            let is_root =
                |x: &Whole| horner(&polynomial, &[x.clone(), Whole::ONE]).is_multiple_of(self.0);
            return Some((0..prime).map(Whole::Small).filter(is_root).collect());
        }
        if polynomial.is_empty() {
            return None;
        }
        allowance.spend(by_algebra)?;
        let mut roots = Vec::new();
        if degree > 1 {
            // Every residue is a simple root of x^p - x.
            let x = [Whole::default(), Whole::ONE];
            let all = self.minus(&self.power(&x, prime, &polynomial), &x);
            self.split(self.gcd(polynomial, all), 0, &mut roots);
        } else {
            self.split(polynomial, 0, &mut roots);
        }
        Some(roots)
    }

    /// Adds the roots of a product of different linear factors, by Cantor and Zassenhaus's method: about half of
    /// the roots r make r + `shift` a square. Some shift below an odd prime parts any two.
    fn split(self, product: Vec<Whole>, shift: i128, roots: &mut Vec<Whole>) {
        let Field(prime) = self;
        match &product[..] {
            [] | [_] => {}
            [b, a] => roots.push((&-b * &a.inverse(prime)).divide(prime).1),
            _ => {
                let half = prime.divide(&Whole::Small(2)).0;
                let character = self.power(&[Whole::Small(shift), Whole::ONE], &half, &product);
                let squares = self.gcd(product.clone(), self.minus(&character, &[Whole::ONE]));
                self.split(self.divide(&product, &squares).0, shift + 1, roots);
                self.split(squares, shift + 1, roots);
            }
        }
    }

    fn reduced(self, polynomial: &[Whole]) -> Vec<Whole> {
        trimmed(&Vec::from_iter(polynomial.iter().map(|c| c.divide(self.0).1))).to_vec()
    }

    fn minus(self, first: &[Whole], second: &[Whole]) -> Vec<Whole> {
        let mut difference = first.to_vec();
        difference.resize(first.len().max(second.len()), Whole::default());
        difference.iter_mut().zip(second).for_each(|(own, other)| *own = &*own - other);
        self.reduced(&difference)
    }

    /// The quotient and the remainder, by a divisor that is not zero.
    fn divide(self, dividend: &[Whole], divisor: &[Whole]) -> (Vec<Whole>, Vec<Whole>) {
        let (degree, mut rest) = (divisor.len() - 1, dividend.to_vec());
        let inverse = divisor[degree].inverse(self.0);
        let mut quotient = vec![Whole::default(); rest.len().saturating_sub(degree)];
        for power in (0..quotient.len()).rev() {
            quotient[power] = (&rest[power + degree].divide(self.0).1 * &inverse).divide(self.0).1;
            for (own, other) in rest[power..].iter_mut().zip(divisor) {
                *own = &*own - &(&quotient[power] * other);
            }
        }
        (quotient, self.reduced(&rest))
    }

    fn gcd(self, mut first: Vec<Whole>, mut second: Vec<Whole>) -> Vec<Whole> {
        while !second.is_empty() {
            (second, first) = (self.divide(&first, &second).1, second);
        }
        first
    }

    /// A power of `base`, modulo `modulus`.
    fn power(self, base: &[Whole], exponent: &Whole, modulus: &[Whole]) -> Vec<Whole> {
        // With a leading coefficient of 1, no step needs an inverse.
        let (modulus, _) = self.divide(modulus, &modulus[modulus.len() - 1..]);
        let times = |first: &[Whole], second: &[Whole]| {
            let mut product =
                vec![Whole::default(); (first.len() + second.len()).saturating_sub(1)];
            for (power, factor) in first.iter().enumerate() {
                for (sum, other) in product[power..].iter_mut().zip(second) {
                    *sum = &*sum + &(factor * other);
                }
            }
            self.divide(&product, &modulus).1
        };
        let digits = exponent.integer();
        (0..exponent.bits()).rev().fold(vec![Whole::ONE], |so_far, bit| {
            let square = times(&so_far, &so_far);
            if digits.get_bit(bit) { times(&square, base) } else { square }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sorted_roots(polynomial: &[Whole], modulus: i128) -> Option<Vec<Whole>> {
        let mut allowance =
            Allowance { most: f64::INFINITY, stake: f64::INFINITY, spent: 0, work: 0 };
        let mut roots = roots(polynomial, &Whole::Small(modulus), &mut allowance)?;
        roots.sort();
        Some(roots)
    }

    #[test]
    fn the_roots_are_those_that_trying_every_residue_finds() {
        let mut rng = fastrand::Rng::with_seed(3);
        for _ in 0..300 {
            let modulus =
                [1, 2, 8, 9, 12][rng.usize(..5)] * [1, 49, 1_009, 4_099, 7_919][rng.usize(..5)];
            let scale = [1, 1, 1, 7, 1_009][rng.usize(..5)];
            let polynomial = Vec::from_iter(
                (0..rng.usize(2..=4)).map(|_| Whole::Small(scale * rng.i128(-9..=9))),
            );
            let is_root = |x: &Whole| {
                horner(&polynomial, &[x.clone(), Whole::ONE]).is_multiple_of(&Whole::Small(modulus))
            };
            let expected = Vec::from_iter((0..modulus).map(Whole::Small).filter(is_root));
            match sorted_roots(&polynomial, modulus) {
                Some(roots) => assert_eq!(roots, expected, "{polynomial:?} modulo {modulus}"),
                None => assert!(expected.len() > MOST_ROOTS, "{polynomial:?} modulo {modulus}"),
            }
        }
    }

    #[test]
    fn the_residues_of_a_large_prime_are_not_tried() {
        // (x - 2)(x - 3)^2 (x^2 + 1), of which the last factor has no root modulo a Mersenne prime.
        let polynomial = [-18, 21, -26, 22, -8, 1].map(Whole::Small);
        assert_eq!(
            sorted_roots(&polynomial, (1 << 107) - 1),
            Some([2, 3].map(Whole::Small).into())
        );
    }
}
