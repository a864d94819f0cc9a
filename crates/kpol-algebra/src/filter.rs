//! The one sign function, in stages: doubles with a proved bound, wrapping machine integers, GMP.

use crate::error::check_arity;
use crate::{Error, Number, Polynomial, Sign};
use kpol_support::float::{EPSILON, power_of_two};
use rug::ops::Pow;
use rug::{Assign, Integer};

/// A polynomial prepared for many exact sign tests.
///
/// ```
/// use kpol_algebra::{FilteredPolynomial, Polynomial, Sign};
///
/// let pell = FilteredPolynomial::new(&Polynomial::parse("x^2 - 61 y^2 - 1", &["x", "y"])?);
/// assert_eq!(pell.sign_at(&[1766319049.into(), 226153980.into()])?, Sign::Zero);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct FilteredPolynomial {
    arity: usize,
    /// The variables that occur, each with its degree. Terms refer to positions in this list.
    variables: Vec<(usize, u32)>,
    terms: Vec<Term>,
    /// The two variables, if it is one less another. Conditions of order are all of this form.
    difference: Option<[usize; 2]>,
    /// Doubles are used only if every nonzero coordinate is at least this large. Coefficients are
    /// integers, so then no product underflows; overflow makes the bound infinite or NaN.
    smallest: f64,
    /// The error in doubles, relative to the sum of the sizes of the terms.
    ///
    /// A term of degree d has d + 1 conversions of 3 EPSILON and d products of a half, and the sum
    /// adds a half for each term. Rounding each of these up covers the higher orders.
    relative_error: f64,
}

#[derive(Clone, Debug)]
struct Term {
    exact: Integer,
    wrapped: i128,
    approximate: f64,
    /// Positions in `variables`, increasing, with their exponents.
    powers: Vec<(usize, u32)>,
}

impl FilteredPolynomial {
    /// Prepares `polynomial`.
    pub fn new(polynomial: &Polynomial) -> FilteredPolynomial {
        let variables: Vec<_> =
            polynomial.variables().into_iter().map(|v| (v, polynomial.degree_in(v))).collect();
        let primitive = polynomial.primitive();
        let terms = primitive.terms().map(|(exponents, coefficient)| Term {
            exact: coefficient.numer().clone(),
            wrapped: coefficient.numer().to_i128_wrapping(),
            approximate: kpol_support::float::scaled(coefficient, 0),
            powers: variables
                .iter()
                .map(|&(v, _)| exponents[v])
                .enumerate()
                .filter(|&(_, e)| e > 0)
                .collect(),
        });
        let terms: Vec<Term> = terms.collect();
        let degree = polynomial.degree();
        let alone = |coefficient: i32| {
            terms
                .iter()
                .find(|term| term.exact == coefficient)?
                .powers
                .first()
                .map(|power| variables[power.0].0)
        };
        let difference = alone(1).zip(alone(-1)).filter(|_| degree == 1 && terms.len() == 2);
        FilteredPolynomial {
            arity: polynomial.arity(),
            difference: difference.map(Into::into),
            smallest: power_of_two(-(900 / i64::from(degree.max(1)))),
            relative_error: (4.0 * f64::from(degree + 1) + terms.len() as f64) * EPSILON,
            variables,
            terms,
        }
    }

    /// The exact sign at a point.
    ///
    /// # Errors
    /// If the point has not one coordinate for each variable.
    pub fn sign_at(&self, point: &[Number]) -> Result<Sign, Error> {
        check_arity(self.arity, point.len())?;
        Ok(self.sign(|v| &point[v]))
    }

    /// The exact sign at the point with these coordinates.
    #[doc(hidden)]
    #[inline]
    pub fn sign<'a>(&self, coordinate: impl Fn(usize) -> &'a Number) -> Sign {
        if let Some([first, second]) = self.difference {
            return coordinate(first).cmp(coordinate(second)).into();
        }
        let (value, error) = self.enclosure(&coordinate);
        Sign::certain(value, error)
            .or_else(|| self.wrapping_sign(&coordinate, 2.0 * error))
            .unwrap_or_else(|| self.exact_sign(&coordinate))
    }

    /// A value and a bound on its distance from that of the primitive polynomial.
    #[inline]
    fn enclosure<'a>(&self, coordinate: &impl Fn(usize) -> &'a Number) -> (f64, f64) {
        let (mut few, mut many) = ([0.0; 16], Vec::new());
        if self.variables.len() > few.len() {
            many.resize(self.variables.len(), 0.0);
        }
        let point = if many.is_empty() { &mut few[..] } else { &mut many[..] };
        for (x, &(v, _)) in point.iter_mut().zip(&self.variables) {
            *x = coordinate(v).to_f64();
            if x.abs() < self.smallest && coordinate(v).sign() != Sign::Zero {
                return (0.0, f64::INFINITY);
            }
        }
        let (mut value, mut size) = (0.0, 0.0);
        for term in &self.terms {
            let mut product = term.approximate;
            for &(position, power) in &term.powers {
                (0..power).for_each(|_| product *= point[position]);
            }
            value += product;
            size += product.abs();
        }
        (value, size * self.relative_error)
    }

    /// With denominators cleared the value is an integer. If `bound` on its size before clearing
    /// shows that it fits 127 bits, arithmetic modulo 2^128 finds it, however large the terms are.
    fn wrapping_sign<'a>(
        &self,
        coordinate: &impl Fn(usize) -> &'a Number,
        mut bound: f64,
    ) -> Option<Sign> {
        let mut whole = true;
        for &(v, degree) in &self.variables {
            let (_, denominator) = coordinate(v).small()?;
            if denominator > 1 {
                whole = false;
                (0..degree).for_each(|_| bound *= denominator as f64);
            }
        }
        if bound < 0.5 {
            return Some(Sign::Zero);
        }
        if bound.is_nan() || bound >= power_of_two(126) {
            return None;
        }
        let mut sum = 0i128;
        for term in &self.terms {
            let mut product = term.wrapped;
            for &(position, power) in &term.powers {
                let (numerator, _) = coordinate(self.variables[position].0).small()?;
                product = product.wrapping_mul(i128::from(numerator).wrapping_pow(power));
            }
            if !whole {
                for (v, power) in self.missing_powers(term) {
                    product = product
                        .wrapping_mul(i128::from(coordinate(v).small()?.1).wrapping_pow(power));
                }
            }
            sum = sum.wrapping_add(product);
        }
        Some(sum.cmp(&0).into())
    }

    /// The sign with denominators cleared, which needs no gcd.
    fn exact_sign<'a>(&self, coordinate: &impl Fn(usize) -> &'a Number) -> Sign {
        let point: Vec<_> = self.variables.iter().map(|&(v, _)| coordinate(v).rational()).collect();
        let (mut sum, mut product, mut power) = (Integer::new(), Integer::new(), Integer::new());
        for term in &self.terms {
            product.assign(&term.exact);
            let above =
                term.powers.iter().map(|&(position, exponent)| (point[position].numer(), exponent));
            let below = self
                .missing_powers(term)
                .zip(&point)
                .map(|((_, exponent), x)| (x.denom(), exponent));
            for (base, exponent) in
                above.chain(below).filter(|&(base, exponent)| exponent > 0 && *base != 1)
            {
                power.assign(base.pow(exponent));
                product *= &power;
            }
            sum += &product;
        }
        sum.cmp0().into()
    }

    /// Each variable that occurs, with its degree less its exponent in `term`.
    fn missing_powers<'a>(&'a self, term: &'a Term) -> impl Iterator<Item = (usize, u32)> + 'a {
        let mut powers = term.powers.iter().peekable();
        self.variables.iter().enumerate().map(move |(position, &(v, degree))| {
            (v, degree - powers.next_if(|power| power.0 == position).map_or(0, |power| power.1))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use kpol_testing::{Values, dense_text};
    use rug::Rational;

    #[test]
    fn enclosures_hold_the_exact_value_and_signs_are_exact() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut finite = 0;
        for round in 0..4_000 {
            let values = Values::ALL[round % Values::ALL.len()];
            let point: Vec<Number> =
                (0..3).map(|_| values.text(&mut rng).parse().unwrap()).collect();
            let mut polynomial =
                Polynomial::parse(&dense_text(&mut rng, &["x", "y", "z"], 3), &["x", "y", "z"])
                    .unwrap();
            if round % 10 == 0 {
                let text = ["x - y", "3z - 3x", "y - 1", "x + z", "x - 2y"][rng.usize(..5)];
                polynomial = Polynomial::parse(text, &["x", "y", "z"]).unwrap();
            } else if round % 3 > 0 {
                let value = polynomial.evaluate(&point).unwrap().rational().into_owned();
                polynomial += &Polynomial::constant(3, Rational::from(rng.i32(-1..=1)) - value);
            }
            let exact = polynomial.primitive().evaluate(&point).unwrap();
            let filtered = FilteredPolynomial::new(&polynomial);
            assert_eq!(filtered.sign_at(&point), Ok(exact.sign()), "{polynomial} at {point:?}");
            let (value, error) = filtered.enclosure(&|v| &point[v]);
            if let (Some(value), Some(error)) =
                (Rational::from_f64(value), Rational::from_f64(error))
            {
                assert!((value - &*exact.rational()).abs() <= error, "{polynomial} at {point:?}");
                finite += 1;
            }
        }
        assert!(finite > 2_000);
    }
}
