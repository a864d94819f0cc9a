//! The one sign function, in stages: doubles with a proved bound, wrapping machine integers, and then
//! GMP: exactly for fractions, and by refinement for irrational numbers.

mod algebraic;
mod rational;
mod wrapping;

use crate::error::check_arity;
use crate::limits::Limit;
use crate::{Error, Number, Polynomial, Sign};
use ethnum::I256;
use kpol_support::float::{EPSILON, Sum, power_of_two, scaled};
use kpol_support::grow;
use rug::Integer;
use wrapping::{Wrapping, wrapped};

/// Coordinates that are converted on the stack; more go to the heap. A rough choice.
const STACK_COORDINATES: usize = 16;
/// The same for wrapping integers, which take longer to clear.
const STACK_WORDS: usize = 6;
/// The sizes that wrapping integers hold. Each leaves a factor of two for the rounding of a bound.
const TWO_WORDS: f64 = power_of_two(126);
const FOUR_WORDS: f64 = power_of_two(254);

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
    /// The variables that occur.
    variables: Vec<Variable>,
    /// Those of the primitive polynomial, which has the same signs.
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

#[derive(Clone, Copy, Debug)]
struct Variable {
    index: usize,
    degree: u32,
}

/// A term, with its integer coefficient in the form that each stage needs.
#[derive(Clone, Debug)]
struct Term {
    approximate: f64,
    wrapped: I256,
    exact: Integer,
    /// By increasing position.
    powers: Vec<Power>,
}

#[derive(Clone, Copy, Debug)]
struct Power {
    /// In the list of the variables that occur.
    position: usize,
    exponent: u32,
}

impl FilteredPolynomial {
    /// Prepares `polynomial`.
    pub fn new(polynomial: &Polynomial) -> FilteredPolynomial {
        let variable = |index| Variable { index, degree: polynomial.degree_in(index) };
        let variables: Vec<_> = polynomial.variables().into_iter().map(variable).collect();
        let (primitive, degree) = (polynomial.primitive(), polynomial.degree());
        let terms = primitive.terms().map(|(exponents, coefficient)| {
            let power = |position: usize| Power {
                position,
                exponent: exponents[variables[position].index],
            };
            Term {
                approximate: scaled(coefficient, 0),
                wrapped: wrapped(coefficient.numer()),
                exact: coefficient.numer().clone(),
                powers: (0..variables.len()).map(power).filter(|p| p.exponent > 0).collect(),
            }
        });
        FilteredPolynomial {
            arity: polynomial.arity(),
            difference: as_difference(&primitive),
            smallest: Sum::smallest_factor(degree),
            relative_error: (4.0 * f64::from(degree + 1) + terms.len() as f64) * EPSILON,
            terms: terms.collect(),
            variables,
        }
    }

    /// The exact sign at a point.
    ///
    /// # Errors
    /// If the point has not one coordinate for each variable, or the limit on
    /// [precision](crate::limits::PRECISION) is passed.
    pub fn sign_at(&self, point: &[Number]) -> Result<Sign, Error> {
        check_arity(self.arity, point.len())?;
        Ok(self.sign(|v| &point[v])?)
    }

    /// The exact sign at the point with these coordinates.
    #[doc(hidden)]
    #[inline]
    pub fn sign<'a>(&self, coordinate: impl Fn(usize) -> &'a Number) -> Result<Sign, Limit> {
        self.sign_within(f64::INFINITY, coordinate)
    }

    /// The same where the primitive polynomial is known to be at most `bound` in size. Words then suffice for
    /// a small value, however long the coordinates are.
    #[doc(hidden)]
    #[inline]
    pub fn sign_within<'a>(
        &self,
        bound: f64,
        coordinate: impl Fn(usize) -> &'a Number,
    ) -> Result<Sign, Limit> {
        if let Some([first, second]) = self.difference {
            return coordinate(first).try_cmp(coordinate(second)).map(Sign::from);
        }
        let sum = if bound < TWO_WORDS { None } else { self.enclosure(&coordinate) };
        if let Some(order) = sum.and_then(|sum| sum.order(self.relative_error)) {
            return Ok(order.into());
        }
        // A sum in doubt is within its error of zero, so the exact value is within twice that.
        let bound = sum.map_or(bound, |sum| bound.min(2.0 * sum.size * self.relative_error));
        self.wrapping_sign(&coordinate, bound).map_or_else(|| self.exact_sign(&coordinate), Ok)
    }

    /// The value in doubles, unless a product might underflow.
    #[inline]
    fn enclosure<'a>(&self, coordinate: &impl Fn(usize) -> &'a Number) -> Option<Sum> {
        let (mut stack, mut heap) = ([0.0; STACK_COORDINATES], Vec::new());
        let count = self.variables.len();
        let point = if count <= stack.len() { &mut stack } else { grow(&mut heap, count) };
        for (x, variable) in point.iter_mut().zip(&self.variables) {
            let exact = coordinate(variable.index);
            *x = exact.to_f64();
            if x.abs() < self.smallest && exact.sign() != Sign::Zero {
                return None;
            }
        }
        let mut sum = Sum::default();
        for term in &self.terms {
            let mut product = term.approximate;
            for power in &term.powers {
                (0..power.exponent).for_each(|_| product *= point[power.position]);
            }
            sum = sum + Sum::term(product);
        }
        Some(sum)
    }

    /// With denominators cleared the value is an integer. If `bound` on its size before clearing
    /// shows that it fits two words or four, wrapping arithmetic finds it, however large the terms are.
    fn wrapping_sign<'a>(
        &self,
        coordinate: &impl Fn(usize) -> &'a Number,
        mut bound: f64,
    ) -> Option<Sign> {
        let mut whole = true;
        for variable in self.variables.iter().filter(|v| !coordinate(v.index).is_integer()) {
            let (_, denominator) = coordinate(variable.index).small()?;
            whole = false;
            (0..variable.degree).for_each(|_| bound *= denominator as f64);
        }

        if bound < 0.5 {
            Some(Sign::Zero)
        } else if bound < TWO_WORDS {
            Some(self.sign_in::<i128>(coordinate, whole))
        } else {
            (bound < FOUR_WORDS).then(|| self.sign_in::<I256>(coordinate, whole))
        }
    }

    /// Unless they are all `whole`, the coordinates that are fractions are short.
    fn sign_in<'a, W: Wrapping>(
        &self,
        coordinate: &impl Fn(usize) -> &'a Number,
        whole: bool,
    ) -> Sign {
        EXACT_EFFORT.set(EXACT_EFFORT.get().wrapping_add(self.terms.len() as u64 * W::TERM));
        let value = |position: usize| coordinate(self.variables[position].index);
        let numerator = |position: usize| match value(position).small() {
            Some((numerator, _)) => W::from(numerator.into()),
            None => W::truncated(wrapped(value(position).rational().numer())),
        };
        let (mut stack, mut heap) = ([W::default(); STACK_WORDS], Vec::new());
        let count = self.variables.len();
        let numerators =
            if count <= stack.len() { &mut stack[..count] } else { grow(&mut heap, count) };
        (0..count).for_each(|position| numerators[position] = numerator(position));
        let mut sum = W::from(0);
        for term in &self.terms {
            let mut product = W::truncated(term.wrapped);
            for &Power { position, exponent } in &term.powers {
                product = product.times_power(numerators[position], exponent);
            }
            for Power { position, exponent } in self.denominator_powers(term).take_while(|_| !whole)
            {
                let denominator = value(position).small().map_or(1, |(_, denominator)| denominator);
                product = product.times_power(W::from(denominator.into()), exponent);
            }
            sum = sum.plus(product);
        }
        sum.cmp(&W::from(0)).into()
    }

    fn exact_sign<'a>(&self, coordinate: &impl Fn(usize) -> &'a Number) -> Result<Sign, Limit> {
        let point = Vec::from_iter(self.variables.iter().map(|v| coordinate(v.index)));
        if point.iter().all(|x| x.is_rational()) {
            Ok(self.rational_sign(&point))
        } else {
            self.algebraic_sign(&point)
        }
    }

    /// Clearing multiplies by each variable's denominator to its degree. This is what is left of
    /// those powers in `term`.
    fn denominator_powers(&self, term: &Term) -> impl Iterator<Item = Power> {
        let mut powers = term.powers.iter().peekable();
        self.variables.iter().enumerate().map(move |(position, variable)| {
            let own = powers.next_if(|power| power.position == position);
            Power { position, exponent: variable.degree - own.map_or(0, |power| power.exponent) }
        })
    }
}

/// Rough nanoseconds for a call of GMP on short numbers.
const GMP_CALL: u64 = 25;

thread_local! {
    static EXACT_EFFORT: std::cell::Cell<u64> = const { std::cell::Cell::new(0) };
}

/// Rough nanoseconds that this thread has spent on signs which doubles left in doubt. They are counted
/// and not clocked, so a planner that reads them decides alike on every machine.
pub fn exact_effort() -> u64 {
    EXACT_EFFORT.get()
}

/// The variables x and y, if the polynomial is x - y.
fn as_difference(polynomial: &Polynomial) -> Option<[usize; 2]> {
    if polynomial.degree() != 1 || polynomial.terms().len() != 2 {
        return None;
    }
    let variable_with = |coefficient: i32| {
        let (exponents, _) = polynomial.terms().find(|(_, own)| **own == coefficient)?;
        exponents.iter().position(|&exponent| exponent > 0)
    };
    Some([variable_with(1)?, variable_with(-1)?])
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
            for slack in [1.5, 1e30, 1e70] {
                let bound = slack * exact.to_f64().abs().max(power_of_two(-900));
                assert_eq!(
                    filtered.sign_within(bound, |v| &point[v]),
                    Ok(exact.sign()),
                    "{polynomial} at {point:?}"
                );
            }
            let Some(sum) = filtered.enclosure(&|v| &point[v]) else { continue };
            let error = sum.size * filtered.relative_error;
            if let [Some(value), Some(error)] = [sum.value, error].map(Rational::from_f64) {
                assert!((value - &*exact.rational()).abs() <= error, "{polynomial} at {point:?}");
                finite += 1;
            }
        }
        assert!(finite > 2_000);
    }
}
