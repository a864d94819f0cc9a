//! An expression as it was typed. Its form matters: `1/a + 1/b = 1` bounds `a` at a glance, and its
//! expansion does not.

mod bounds;
mod function;
mod real;
mod text;

pub use bounds::Extent;
pub use function::Function;

use crate::limits::Limit;
use crate::{Error, Number, Polynomial};
use rug::Rational;
use std::collections::BTreeMap;
use std::ops::Range;

/// A tree of operations, with the place in the text that it was read from.
#[derive(Clone, Debug)]
pub struct Expression {
    /// The outermost operation.
    pub kind: Kind,
    pub(crate) span: Range<usize>,
}

/// An operation with its operands.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A number.
    Constant(Rational),
    /// An irrational number. Like a call, it is a further variable of an expansion.
    Irrational(Number),
    /// A variable, by its number.
    Variable(usize),
    /// Minus something.
    Negative(Box<Expression>),
    /// Of two terms or more.
    Sum(Vec<Expression>),
    /// Of two factors or more. A divisor is a factor to the power -1.
    Product(Vec<Expression>),
    /// With a constant exponent.
    Power(Box<Expression>, i32),
    /// Of a square matrix.
    Determinant(Vec<Vec<Expression>>),
    /// A function that is no polynomial.
    Call(Function, Vec<Expression>),
}

impl PartialEq for Expression {
    fn eq(&self, other: &Expression) -> bool {
        match (&self.kind, &other.kind) {
            // Taking two numbers for different ones is always safe, so those in doubt are.
            (Kind::Irrational(own), Kind::Irrational(others)) => {
                own.try_cmp(others).is_ok_and(|order| order.is_eq())
            }
            (own, others) => own == others,
        }
    }
}

impl Eq for Expression {}

impl From<Kind> for Expression {
    fn from(kind: Kind) -> Expression {
        Expression { kind, span: 0..0 }
    }
}

impl From<&Polynomial> for Expression {
    fn from(polynomial: &Polynomial) -> Expression {
        let term = |(exponents, coefficient): (&[u32], &Rational)| {
            let powers = exponents.iter().enumerate().filter(|(_, power)| **power > 0);
            let powers = powers
                .map(|(v, &power)| Kind::Power(Box::new(Kind::Variable(v).into()), power as i32));
            let factors = [Kind::Constant(coefficient.clone())].into_iter().chain(powers);
            Expression::joined(Kind::Product, factors.map(Expression::from).collect())
        };
        match polynomial.is_zero() {
            true => Kind::Constant(Rational::new()).into(),
            false => Expression::joined(Kind::Sum, polynomial.terms().map(term).collect()),
        }
    }
}

/// The value of an expression: `None` where it is undefined, and an error where it cannot be held.
pub(crate) type Value = Result<Option<Number>, Error>;

type Operation = fn(&Number, &Number) -> Result<Number, Limit>;

impl Expression {
    /// The sum or the product of one operand or more.
    pub fn joined(join: fn(Vec<Expression>) -> Kind, mut operands: Vec<Expression>) -> Expression {
        let span = operands[0].span.start..operands[operands.len() - 1].span.end;
        if operands.len() == 1 {
            operands.remove(0)
        } else {
            Expression { kind: join(operands), span }
        }
    }

    pub(crate) fn negated(self) -> Expression {
        Expression { span: self.span.clone(), kind: Kind::Negative(Box::new(self)) }
    }

    /// As [`Expression::negated`], but two minus signs cancel.
    pub(crate) fn opposite(self) -> Expression {
        match self.kind {
            Kind::Negative(inner) => Expression { span: self.span, kind: inner.kind },
            _ => self.negated(),
        }
    }

    /// This less another. A passed limit is blamed on all the text up to their end.
    pub fn minus(self, other: Expression) -> Expression {
        Expression { span: 0..other.span.end, kind: Kind::Sum(vec![self, other.negated()]) }
    }

    /// Gives `visit` every part, each after its own parts.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expression)) {
        match &self.kind {
            Kind::Constant(_) | Kind::Irrational(_) | Kind::Variable(_) => {}
            Kind::Negative(inner) | Kind::Power(inner, _) => inner.walk(visit),
            Kind::Sum(parts) | Kind::Product(parts) | Kind::Call(_, parts) => {
                parts.iter().for_each(|part| part.walk(visit));
            }
            Kind::Determinant(rows) => rows.iter().flatten().for_each(|entry| entry.walk(visit)),
        }
        visit(self);
    }

    /// A bit for each variable that occurs.
    pub fn variables(&self) -> u64 {
        let mut mask = 0;
        self.walk(&mut |part| {
            if let Kind::Variable(v) = part.kind {
                mask |= 1 << v;
            }
        });
        mask
    }

    /// Adds the calls in it that `calls` lacks, inner ones first.
    pub fn gather_calls(&self, calls: &mut Vec<Expression>) {
        self.walk(&mut |part| {
            if matches!(part.kind, Kind::Call(..) | Kind::Irrational(_)) && !calls.contains(part) {
                calls.push(part.clone());
            }
        });
    }

    /// Its value at a point, by plain exact arithmetic.
    ///
    /// # Errors
    /// If a value is not algebraic, or is past the limit on digits.
    pub fn value(&self, point: &[Number]) -> Value {
        let values = |parts: &[Expression]| -> Result<Option<Vec<Number>>, Error> {
            parts
                .iter()
                .map(|part| part.value(point).transpose())
                .collect::<Option<Result<_, _>>>()
                .transpose()
        };
        let joined = |parts: &[Expression], join: Operation| -> Value {
            let Some(mut parts) = values(parts)? else { return Ok(None) };
            let first = parts.remove(0);
            Ok(Some(parts.iter().try_fold(first, |so_far, next| join(&so_far, next))?))
        };
        Ok(match &self.kind {
            Kind::Constant(value) => Some(value.into()),
            Kind::Irrational(value) => Some(value.clone()),
            Kind::Variable(v) => Some(point[*v].clone()),
            Kind::Negative(inner) => inner.value(point)?.map(|value| value.negated()),
            Kind::Sum(terms) => joined(terms, Number::plus)?,
            Kind::Product(factors) => joined(factors, Number::times)?,
            Kind::Power(base, exponent) => match base.value(point)? {
                Some(base) => base.power(&(*exponent).into())?,
                None => None,
            },
            Kind::Determinant(rows) => {
                let rows: Option<Result<Vec<_>, _>> =
                    rows.iter().map(|row| values(row).transpose()).collect();
                rows.transpose()?.map(|rows| determinant(&rows)).transpose()?
            }
            Kind::Call(function, arguments) => match values(arguments)? {
                Some(arguments) => function.apply_to(&arguments)?,
                None => None,
            },
        })
    }

    /// The same with each part that `new` gives an expression for replaced, the outermost first.
    pub fn replaced(&self, new: &mut impl FnMut(&Expression) -> Option<Expression>) -> Expression {
        if let Some(replacement) = new(self) {
            return replacement;
        }
        let mut all = |parts: &[Expression]| parts.iter().map(|part| part.replaced(new)).collect();
        let kind = match &self.kind {
            Kind::Constant(_) | Kind::Irrational(_) | Kind::Variable(_) => self.kind.clone(),
            Kind::Sum(terms) => Kind::Sum(all(terms)),
            Kind::Product(factors) => Kind::Product(all(factors)),
            Kind::Determinant(rows) => Kind::Determinant(rows.iter().map(|row| all(row)).collect()),
            Kind::Call(function, arguments) => Kind::Call(*function, all(arguments)),
            Kind::Negative(inner) => Kind::Negative(inner.replaced(new).into()),
            Kind::Power(base, exponent) => Kind::Power(base.replaced(new).into(), *exponent),
        };
        Expression { kind, span: self.span.clone() }
    }

    /// The calls that are in no other call, and the irrational numbers outside calls, each once.
    pub fn outer_calls(&self) -> Vec<Expression> {
        let mut calls = Vec::new();
        self.replaced(&mut |part| {
            matches!(part.kind, Kind::Call(..) | Kind::Irrational(_)).then(|| {
                calls.extend((!calls.contains(part)).then(|| part.clone()));
                Kind::Variable(0).into()
            })
        });
        calls
    }
}

/// By minors, each of the first rows and of the columns in a mask.
fn determinant(rows: &[Vec<Number>]) -> Result<Number, Limit> {
    let mut minors = BTreeMap::from([(0_u32, Number::from(1))]);
    for row in rows {
        let mut larger = BTreeMap::<u32, Number>::new();
        for (mask, minor) in &minors {
            for (column, entry) in
                row.iter().enumerate().filter(|(column, _)| mask >> column & 1 == 0)
            {
                let (sum, term) =
                    (larger.entry(mask | 1 << column).or_default(), minor.times(entry)?);
                *sum = if (mask >> column).count_ones() % 2 == 0 {
                    sum.plus(&term)?
                } else {
                    sum.minus(&term)?
                };
            }
        }
        minors = larger;
    }
    Ok(minors.into_values().next().expect("the minor of all columns is left"))
}
