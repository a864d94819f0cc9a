//! Opaque polynomials in the inputs.
//!
//! A value is a node in a graph of sums of products. It carries an enclosure in doubles, and gets
//! its exact number only if a test needs it.

mod display;
mod exact;

use kpol_algebra::{Number, Polynomial, Rational, Sign};
use kpol_support::float::Ball;
use smallvec::SmallVec;
use std::ops::{Add, Mul, Neg, Sub};
use std::sync::{Arc, OnceLock};

/// A polynomial in the inputs of an [`Oracle`](crate::Oracle). `+`, `-` and `*` work on values and
/// on references, clones are cheap, and nothing shows its number.
#[derive(Clone)]
pub struct Value(Arc<Node>);

struct Node {
    /// The name of an input.
    name: Option<Box<str>>,
    /// Empty for an input or a constant.
    terms: SmallVec<[(bool, Value, Option<Value>); 2]>,
    summary: Summary,
    /// Never set for a blind input, nor for anything made of one.
    exact: OnceLock<Rational>,
}

/// Whether to subtract, and one or two factors.
pub(crate) type Term<'a> = (bool, &'a Value, Option<&'a Value>);

/// What is known of a sum of terms without exact arithmetic.
pub(crate) struct Summary {
    ball: Ball,
    pub(crate) degree: u64,
    /// The numbers of the inputs, sorted.
    pub(crate) inputs: SmallVec<[u32; 12]>,
    /// The oracle of the inputs: `NOBODY` for a constant, `SEVERAL` for a mixture.
    owner: u64,
}

const NOBODY: u64 = 0;
const SEVERAL: u64 = u64::MAX;

impl Summary {
    fn constant(ball: Ball) -> Summary {
        Summary { ball, degree: 0, inputs: SmallVec::new(), owner: NOBODY }
    }

    pub(crate) fn of<'a>(terms: impl Iterator<Item = Term<'a>>) -> Summary {
        let mut sum = Summary::constant(Ball::ZERO);
        for (subtract, left, right) in terms {
            let left = &left.0.summary;
            let (mut ball, mut degree) = (left.ball, left.degree);
            sum.include(left);
            if let Some(right) = right.map(|right| &right.0.summary) {
                (ball, degree) = (ball.times(right.ball), degree.saturating_add(right.degree));
                sum.include(right);
            }
            sum.ball = sum.ball.plus(if subtract { ball.negated() } else { ball });
            sum.degree = sum.degree.max(degree);
        }
        sum
    }

    fn include(&mut self, part: &Summary) {
        if part.owner != NOBODY && part.owner != self.owner {
            self.owner = if self.owner == NOBODY { part.owner } else { SEVERAL };
        }
        if self.inputs.is_empty() {
            return self.inputs.extend_from_slice(&part.inputs);
        }
        if part.inputs.is_empty() || part.inputs == self.inputs {
            return;
        }
        let mut at = 0;
        for &input in &part.inputs {
            at += self.inputs[at..].iter().take_while(|&&known| known < input).count();
            if self.inputs.get(at) != Some(&input) {
                self.inputs.insert(at, input);
            }
        }
    }

    pub(crate) fn belongs_to(&self, oracle: u64) -> bool {
        self.owner == oracle || self.owner == NOBODY
    }

    /// The sign of the sum of `terms`, which this summarises; `None` if an input is blind.
    pub(crate) fn sign<'a>(&self, terms: impl Iterator<Item = Term<'a>>) -> Option<Sign> {
        self.ball.order().map(Sign::from).or_else(|| Some(exact::sum(terms)?.cmp0().into()))
    }
}

fn ball_around(number: &Number) -> Ball {
    Ball::around(number.to_f64(), number.is_integer())
}

impl Value {
    /// A known number.
    pub fn constant(number: impl Into<Number>) -> Value {
        let number = number.into();
        Value::leaf(None, Summary::constant(ball_around(&number)), Some(number))
    }

    pub(crate) fn input(name: &str, number: Option<Number>, owner: u64, id: u32) -> Value {
        let ball = number.as_ref().map_or(Ball::UNKNOWN, ball_around);
        let summary = Summary { ball, degree: 1, inputs: [id].into_iter().collect(), owner };
        Value::leaf(Some(name.into()), summary, number)
    }

    fn leaf(name: Option<Box<str>>, summary: Summary, number: Option<Number>) -> Value {
        let exact = number.map_or_else(OnceLock::new, |n| n.rational().into_owned().into());
        Value(Arc::new(Node { name, terms: SmallVec::new(), summary, exact }))
    }

    pub(crate) fn sum<'a>(terms: impl Iterator<Item = Term<'a>> + Clone) -> Value {
        Value(Arc::new(Node {
            name: None,
            summary: Summary::of(terms.clone()),
            terms: terms.map(|(sign, left, right)| (sign, left.clone(), right.cloned())).collect(),
            exact: OnceLock::new(),
        }))
    }

    /// The sum of the products of two lists, as far as the shorter goes.
    pub fn dot(left: &[Value], right: &[Value]) -> Value {
        Value::sum(products(left, right))
    }

    /// `polynomial` at a point.
    ///
    /// # Errors
    /// If the point has not one coordinate for each variable.
    pub fn of(polynomial: &Polynomial, point: &[Value]) -> Result<Value, kpol_algebra::Error> {
        let (expected, found) = (polynomial.arity(), point.len());
        if expected != found {
            return Err(kpol_algebra::Error::Arity { expected, found });
        }
        Ok(Value::at(polynomial, |v| &point[v]))
    }

    /// [`Value::of`] for coordinates that are known to fit.
    #[doc(hidden)]
    pub fn at<'a>(polynomial: &Polynomial, coordinate: impl Fn(usize) -> &'a Value) -> Value {
        let term = |(exponents, coefficient): (&[u32], &Rational)| {
            let powers = exponents.iter().enumerate().filter(|(_, power)| **power > 0);
            let factors = powers
                .flat_map(|(v, &power)| std::iter::repeat_n(coordinate(v).clone(), power as usize));
            let monomial = factors.reduce(|product, factor| product * factor);
            match monomial {
                Some(monomial) if *coefficient == 1 || *coefficient == -1 => {
                    (*coefficient < 0, monomial, None)
                }
                _ => (*coefficient < 0, Value::constant(coefficient.clone().abs()), monomial),
            }
        };
        let terms: Vec<_> = polynomial.terms().rev().map(term).collect();
        if let [(false, only, None)] = &terms[..] {
            return only.clone();
        }
        Value::sum(terms.iter().map(|(sign, left, right)| (*sign, left, right.as_ref())))
    }

    fn terms(&self) -> impl Iterator<Item = Term<'_>> {
        self.0.terms.iter().map(|(sign, left, right)| (*sign, left, right.as_ref()))
    }

    fn parts(&self) -> impl Iterator<Item = &Value> {
        self.terms().flat_map(|(_, left, right)| [left].into_iter().chain(right))
    }
}

pub(crate) fn products<'a>(
    left: &'a [Value],
    right: &'a [Value],
) -> impl Iterator<Item = Term<'a>> + Clone {
    left.iter().zip(right).map(|(left, right)| (false, left, Some(right)))
}

/// Frees a long chain of sums in a loop, where recursion would overflow the stack.
impl Drop for Node {
    fn drop(&mut self) {
        let mut orphans: SmallVec<[_; 8]> = self.terms.drain(..).collect();
        while let Some((_, left, right)) = orphans.pop() {
            for mut part in [left].into_iter().chain(right) {
                if let Some(node) = Arc::get_mut(&mut part.0) {
                    orphans.extend(node.terms.drain(..));
                }
            }
        }
    }
}

macro_rules! operator {
    ($name:ident, $method:ident, |$a:ident, $b:ident| $terms:expr) => {
        impl<T: std::borrow::Borrow<Value>> $name<T> for &Value {
            type Output = Value;
            fn $method(self, other: T) -> Value {
                let ($a, $b) = (self, other.borrow());
                Value::sum($terms.into_iter())
            }
        }

        impl<T: std::borrow::Borrow<Value>> $name<T> for Value {
            type Output = Value;
            fn $method(self, other: T) -> Value {
                (&self).$method(other)
            }
        }
    };
}

operator!(Add, add, |a, b| [(false, a, None), (false, b, None)]);
operator!(Sub, sub, |a, b| [(false, a, None), (true, b, None)]);
operator!(Mul, mul, |a, b| [(false, a, Some(b))]);

impl Neg for &Value {
    type Output = Value;
    fn neg(self) -> Value {
        Value::sum([(true, self, None)].into_iter())
    }
}

impl Neg for Value {
    type Output = Value;
    fn neg(self) -> Value {
        -&self
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use kpol_testing::Values;

    #[test]
    fn every_ball_holds_its_number() {
        let (mut rng, mut finite) = (fastrand::Rng::with_seed(1), 0);
        for kind in Values::ALL.repeat(100) {
            let leaf = |number: Number| (ball_around(&number), number.rational().into_owned());
            let mut known: Vec<_> =
                (0..4).map(|_| leaf(kind.text(&mut rng).parse().unwrap())).collect();
            for _ in 0..10 {
                let [(a, x), (b, y)] = [0; 2].map(|_| known[rng.usize(..known.len())].clone());
                let (ball, exact) =
                    if rng.bool() { (a.times(b), x * y) } else { (a.plus(b.negated()), x - y) };
                if let [Some(near), Some(error)] = [ball.near, ball.error].map(Rational::from_f64) {
                    assert!((near - &exact).abs() <= error, "{kind:?}");
                    finite += 1;
                }
                known.push((ball, exact));
            }
        }
        assert!(finite > 7_000);
    }
}
