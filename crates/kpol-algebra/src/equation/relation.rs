//! One comparison, congruence or predicate, as it was typed.

use super::expansion::Expansion;
use crate::expression::{Expression, Function, Kind};
use crate::limits::Limit;
use crate::{Error, FilteredPolynomial, Number, Polynomial, Sign};

/// It fails where its expression is undefined.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Relation {
    /// What it was read from. One text may give several, as a chain does; the first of them has it.
    pub text: Option<String>,
    /// The left side less the right, or the call of a predicate.
    pub expression: Expression,
    /// What is asked of that.
    pub test: Test,
    /// Whether it compares nothing, and so has no right side: `F` for `F = 0`.
    pub is_bare: bool,
}

/// What a relation asks of its expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Test {
    /// Which signs pass, in the order of [`Sign::ALL`].
    Sign([bool; 3]),
    /// Whether the predicate must hold, or must not.
    Holds(bool),
}

impl Test {
    /// That of an equation.
    pub const ZERO: Test = Test::Sign([false, true, false]);

    /// Which signs of the expression pass.
    pub fn allowed(self) -> [bool; 3] {
        match self {
            Test::Sign(allowed) => allowed,
            Test::Holds(holds) => [false, !holds, holds],
        }
    }
}

impl Relation {
    /// A comparison of two sides, which was read from no text.
    pub fn between(left: Expression, allowed: [bool; 3], right: Expression) -> Relation {
        let (expression, test) = (left.minus(right), Test::Sign(allowed));
        Relation { text: None, expression, test, is_bare: false }
    }

    /// The equation `expression` = 0, which was read from no text.
    pub fn zero(expression: Expression) -> Relation {
        Relation { text: None, expression, test: Test::ZERO, is_bare: true }
    }

    /// The calls of functions and the irrational numbers in it, inner ones first.
    pub fn calls(&self) -> Vec<Expression> {
        let mut calls = Vec::new();
        self.expression.gather_calls(&mut calls);
        calls
    }

    /// How it was read, as text that reads back.
    pub fn reading(&self, names: &[impl AsRef<str>]) -> String {
        let compared = |difference: &Expression, symbol: &str| match &difference.kind {
            Kind::Sum(sides) if !self.is_bare => match &sides[..] {
                [left, Expression { kind: Kind::Negative(right), .. }] => {
                    format!("{} {symbol} {}", left.text(names), right.text(names))
                }
                _ => format!("{} {symbol} 0", difference.text(names)),
            },
            _ => format!("{} {symbol} 0", difference.text(names)),
        };
        match (self.test, &self.expression.kind) {
            (Test::Sign(allowed), _) => compared(&self.expression, symbol(allowed)),
            (Test::Holds(holds), Kind::Call(Function::IsMultiple, operands)) => {
                let congruence = compared(&operands[0], if holds { "=" } else { "!=" });
                format!("{congruence} (mod {})", operands[1].operand_text(names))
            }
            (Test::Holds(true), _) => self.expression.text(names),
            (Test::Holds(false), _) => format!("not {}", self.expression.text(names)),
        }
    }

    /// The sign of its expression, or `None` where that is undefined.
    ///
    /// # Errors
    /// As [`Expression::value`].
    pub fn sign_at(&self, point: &[Number]) -> Result<Option<Sign>, Error> {
        match self.expression.value(point) {
            Err(Error::Limit(Limit::Precision)) => self.expanded_sign_at(point),
            value => Ok(value?.map(|value| value.sign())),
        }
    }

    /// The same as a polynomial in its calls, which needs no sign of a partial sum or product.
    fn expanded_sign_at(&self, point: &[Number]) -> Result<Option<Sign>, Error> {
        let (calls, mut slots) = (self.expression.outer_calls(), point.to_vec());
        for call in &calls {
            let Some(value) = call.value(point)? else { return Ok(None) };
            slots.push(value);
        }
        let mut expansion = Expansion::new(point.len(), &calls);
        let polynomial = expansion.signs(&self.expression).map_err(|_| Limit::Precision)?;
        let sign = |polynomial: &Polynomial| FilteredPolynomial::new(polynomial).sign_at(&slots);
        for divisor in &expansion.divisors {
            if sign(divisor)? == Sign::Zero {
                return Ok(None);
            }
        }
        sign(&polynomial).map(Some)
    }

    /// Whether a point passes them all. One that fails makes an error of another no matter.
    ///
    /// # Errors
    /// As [`Expression::value`].
    pub fn all_hold<'a>(
        relations: impl IntoIterator<Item = &'a Relation>,
        point: &[Number],
    ) -> Result<bool, Error> {
        let mut verdict = Ok(true);
        for relation in relations {
            match relation.sign_at(point) {
                Ok(sign) if sign.is_some_and(|sign| relation.test.allowed()[sign.index()]) => {}
                Ok(_) => return Ok(false),
                Err(error) => verdict = Err(error),
            }
        }
        verdict
    }
}

fn symbol(allowed: [bool; 3]) -> &'static str {
    match allowed {
        [true, false, false] => "<",
        [true, true, false] => "<=",
        [false, true, false] => "=",
        [false, true, true] => ">=",
        [false, false, true] => ">",
        [true, false, true] => "!=",
        [true, true, true] | [false, false, false] => unreachable!("no symbol spells it"),
    }
}
