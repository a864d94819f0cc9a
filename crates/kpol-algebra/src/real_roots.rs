//! Real root isolation, by Descartes' rule of signs and bisection.

use crate::{Error, Number, Polynomial};
use rug::{Integer, Rational};

/// An interval that holds exactly one real root of a polynomial.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RootInterval {
    /// The lower end. If it equals `upper` it is the root; otherwise the root is strictly between.
    pub lower: Rational,
    /// The upper end.
    pub upper: Rational,
}

impl RootInterval {
    fn between(a: Rational, b: Rational) -> RootInterval {
        let (lower, upper) = if a <= b { (a, b) } else { (b, a) };
        RootInterval { lower, upper }
    }
}

/// Isolates the distinct real roots of a polynomial in one variable, in increasing order.
///
/// ```
/// use kpol_algebra::{Polynomial, real_roots};
///
/// let roots = real_roots(&Polynomial::parse("(x^2 - 2)^2 * (x^2 + 1)", &["x"])?)?;
/// assert_eq!(roots.len(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the polynomial is zero, several variables occur in it, or a limit is passed.
pub fn real_roots(polynomial: &Polynomial) -> Result<Vec<RootInterval>, Error> {
    if polynomial.is_zero() {
        return Err(Error::ZeroPolynomial);
    }
    if polynomial.variables().len() > 1 {
        return Err(Error::NotUnivariate);
    }
    let coefficients = dense(&polynomial.square_free_part()?);
    // Cauchy: every root is smaller than 1 + height / |leading coefficient| <= 2^reach.
    let height = coefficients.iter().map(Integer::significant_bits).max().expect("it is not zero");
    let reach = height - coefficients[coefficients.len() - 1].significant_bits() + 2;
    let mut roots = Vec::new();
    if coefficients[0] == 0 {
        roots.push(RootInterval::between(Rational::new(), Rational::new()));
    }
    for direction in [-1, 1] {
        // The roots of p(stretch x) between 0 and 1 stand for all those of one sign.
        let stretch = Integer::from(direction) << reach;
        let mut power = Integer::from(1);
        let unit = coefficients.iter().map(|c| {
            let stretched = Integer::from(c * &power);
            power *= &stretch;
            stretched
        });
        for RootInterval { lower, upper } in unit_roots(unit.collect()) {
            roots.push(RootInterval::between(lower * &stretch, upper * &stretch));
        }
    }
    roots.sort_by(|a, b| (&a.lower, &a.upper).cmp(&(&b.lower, &b.upper)));
    Ok(roots)
}

/// Root number `index`, from 0 and from below, of a polynomial in one variable.
pub(crate) fn real_root(polynomial: &Polynomial, index: usize) -> Result<Option<Number>, Error> {
    let Some(RootInterval { lower, upper }) = real_roots(polynomial)?.into_iter().nth(index) else {
        return Ok(None);
    };
    if lower == upper {
        return Ok(Some(lower.into()));
    }
    let simple = polynomial.square_free_part()?.normalized().1;
    let text =
        format!("realroot({},{})", simple.to_string_with(&["x"]).replace(' ', ""), index + 1);
    Ok(Some(Number::isolated(dense(&simple), [lower, upper], text)?))
}

/// Whether the polynomial with these coefficients, lowest first, has a root in the closed interval
/// from 0 to 1. There is at least one coefficient.
pub fn vanishes_on_unit_interval(coefficients: &[Integer]) -> Result<bool, Error> {
    if coefficients[0] == 0 || coefficients.iter().sum::<Integer>() == 0 {
        return Ok(true);
    }
    match descartes_bound(coefficients) {
        0 => Ok(false),
        bound if bound % 2 == 1 => Ok(true),
        _ => {
            let terms = (0..).zip(coefficients).map(|(power, c)| (vec![power], Rational::from(c)));
            Ok(!unit_roots(dense(&Polynomial::collect(1, terms).square_free_part()?)).is_empty())
        }
    }
}

/// The coefficients, lowest first, of an integer polynomial in which one variable occurs at most.
fn dense(polynomial: &Polynomial) -> Vec<Integer> {
    let mut coefficients = vec![Integer::new(); polynomial.degree() as usize + 1];
    for (exponents, coefficient) in polynomial.terms() {
        coefficients[exponents.iter().sum::<u32>() as usize] = coefficient.numer().clone();
    }
    coefficients
}

/// Isolating intervals for the roots strictly between 0 and 1 of a square-free polynomial.
///
/// Halves each interval until Descartes' bound is 0 or 1, at degree² additions for each half.
fn unit_roots(coefficients: Vec<Integer>) -> Vec<RootInterval> {
    let mut roots = Vec::new();
    // Each entry is the polynomial carried from its interval onto (0, 1).
    let mut pending = vec![(coefficients, Rational::new(), Rational::from(1))];
    while let Some((coefficients, lower, upper)) = pending.pop() {
        match descartes_bound(&coefficients) {
            0 => {}
            1 => roots.push(RootInterval { lower, upper }),
            _ => {
                let middle = Rational::from(&lower + &upper) / 2u32;
                let degree = coefficients.len() as u32 - 1;
                // 2^degree p(x / 2), and the same at x + 1.
                let left: Vec<Integer> =
                    coefficients.into_iter().zip(0..).map(|(c, i)| c << (degree - i)).collect();
                let right = shifted_by_one(left.clone());
                if right[0] == 0 {
                    roots.push(RootInterval::between(middle.clone(), middle.clone()));
                }
                pending.extend([(left, lower, middle.clone()), (right, middle, upper)]);
            }
        }
    }
    roots
}

/// At least the number of roots strictly between 0 and 1, and of the same parity: the changes of
/// sign in (x + 1)^degree p(1 / (x + 1)), whose positive roots correspond to them.
fn descartes_bound(coefficients: &[Integer]) -> usize {
    let image = shifted_by_one(coefficients.iter().rev().cloned().collect());
    let signs: Vec<bool> = image.iter().filter(|c| **c != 0).map(|c| *c < 0).collect();
    signs.windows(2).filter(|pair| pair[0] != pair[1]).count()
}

/// p(x + 1).
fn shifted_by_one(mut coefficients: Vec<Integer>) -> Vec<Integer> {
    for pass in 1..coefficients.len() {
        for i in (pass..coefficients.len()).rev() {
            let (low, high) = coefficients.split_at_mut(i);
            low[i - 1] += &high[0];
        }
    }
    coefficients
}
