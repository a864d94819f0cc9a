//! From an expression as typed to polynomials, within the stated limits.

use super::product::Product;
use super::{ParseError, ParseErrorKind};
use crate::Polynomial;
use crate::expression::{Expression, Kind};
use crate::limits::Limit;
use crate::polynomial::budget::Budget;
use std::collections::BTreeSet;
use std::ops::Range;

/// What went wrong, and in which part of the text.
#[derive(Debug)]
pub struct Fault {
    span: Range<usize>,
    kind: ParseErrorKind,
}

impl Fault {
    /// The cause, without its place.
    pub fn into_kind(self) -> ParseErrorKind {
        self.kind
    }

    pub(crate) fn within(self, text: &str) -> ParseError {
        ParseError::new(text, self.span, self.kind)
    }
}

/// Expands expressions on one budget. Each of `calls` is a further variable, after the true ones.
pub struct Expansion<'a> {
    variables: usize,
    calls: &'a [Expression],
    budget: Budget,
    /// All that was divided by so far, even if it cancelled.
    pub divisors: BTreeSet<Polynomial>,
}

impl<'a> Expansion<'a> {
    /// `calls` must have the [outer calls](Expression::outer_calls) of the expressions to come.
    pub fn new(variables: usize, calls: &'a [Expression]) -> Expansion<'a> {
        Expansion { variables, calls, budget: Budget::new(), divisors: BTreeSet::new() }
    }

    /// The numerator and the denominator.
    ///
    /// # Errors
    /// If a limit is passed, or a constant divisor is zero; and so for the other methods.
    pub fn quotient(&mut self, expression: &Expression) -> Result<[Polynomial; 2], Fault> {
        let value = self.product(expression)?;
        let below = Product { scale: 1.into(), ..value.clone() };
        self.compute(&expression.span, |arity, budget| {
            Ok([
                value.expand(arity, |e| e.max(0), budget)?,
                below.expand(arity, |e| (-e).max(0), budget)?,
            ])
        })
    }

    /// A polynomial with the same zeros, where no divisor is zero.
    ///
    /// # Errors
    /// See [`Expansion::quotient`].
    pub fn zeros(&mut self, expression: &Expression) -> Result<Polynomial, Fault> {
        let value = self.product(expression)?;
        self.compute(&expression.span, |arity, budget| {
            value.expand(arity, |e| i32::from(e > 0), budget)
        })
    }

    /// A polynomial with the same signs, where no divisor is zero.
    ///
    /// # Errors
    /// See [`Expansion::quotient`].
    pub fn signs(&mut self, expression: &Expression) -> Result<Polynomial, Fault> {
        let value = self.product(expression)?;
        self.signs_of(&value, &expression.span)
    }

    pub(super) fn signs_of(
        &mut self,
        value: &Product,
        span: &Range<usize>,
    ) -> Result<Polynomial, Fault> {
        // Only the parity of an exponent affects the sign.
        self.compute(span, |arity, budget| value.expand(arity, |e| 2 - e.rem_euclid(2), budget))
    }

    pub(super) fn product(&mut self, expression: &Expression) -> Result<Product, Fault> {
        let (span, arity) = (&expression.span, self.variables + self.calls.len());
        match &expression.kind {
            Kind::Constant(value) => self
                .compute(span, |_, budget| budget.keep(value))
                .map(|()| Product::constant(value.clone())),
            Kind::Variable(v) => Ok(Product::variable(arity, *v)),
            Kind::Call(..) | Kind::Irrational(_) => {
                let call = self.calls.iter().position(|call| call == expression);
                Ok(Product::variable(
                    arity,
                    self.variables + call.expect("the calls were gathered"),
                ))
            }
            Kind::Negative(inner) => self.product(inner).map(Product::negated),
            Kind::Sum(terms) => {
                let terms = self.products(terms)?;
                self.compute(span, |arity, budget| Product::sum(terms, arity, budget))
            }
            Kind::Product(factors) => {
                factors[1..].iter().try_fold(self.product(&factors[0])?, |product, next| {
                    let factor = self.product(next)?;
                    self.compute(&(span.start..next.span.end), |_, budget| {
                        product.times(factor, budget)
                    })
                })
            }
            Kind::Power(base, exponent) => self.power(base, *exponent, span),
            Kind::Determinant(rows) => {
                let rows = rows.iter().map(|row| self.products(row)).collect::<Result<_, _>>()?;
                self.compute(span, |arity, budget| Product::determinant(rows, arity, budget))
            }
        }
    }

    fn products(&mut self, expressions: &[Expression]) -> Result<Vec<Product>, Fault> {
        expressions.iter().map(|expression| self.product(expression)).collect()
    }

    /// A negative exponent makes the base a divisor.
    fn power(
        &mut self,
        base: &Expression,
        exponent: i32,
        span: &Range<usize>,
    ) -> Result<Product, Fault> {
        let value = self.product(base)?;
        if exponent < 0 && value.scale == 0 {
            if base.variables() == 0 {
                return Err(Fault {
                    span: span.clone(),
                    kind: ParseErrorKind::Syntax("division by zero".into()),
                });
            }
            // A divisor such as x - x leaves every tuple out.
            self.divisors.insert(Polynomial::zero(self.variables + self.calls.len()));
            return Ok(value);
        }
        if exponent < 0 {
            self.divisors.extend(value.powers.keys().cloned());
        }
        self.compute(span, |_, budget| value.power(exponent, budget))
    }

    /// Does arithmetic for a part of the text, which takes the blame for a passed limit.
    pub(super) fn compute<T>(
        &mut self,
        span: &Range<usize>,
        work: impl FnOnce(usize, &mut Budget) -> Result<T, Limit>,
    ) -> Result<T, Fault> {
        let done = work(self.variables + self.calls.len(), &mut self.budget);
        done.map_err(|limit| Fault { span: span.clone(), kind: limit.into() })
    }
}
