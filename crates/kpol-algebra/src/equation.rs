//! The equation language: equations, and the conditions that restrict them.

pub(crate) mod commas;
mod condition;
pub(crate) mod constant;
mod error;
pub(crate) mod expansion;
pub(crate) mod lexer;
mod parser;
mod product;
pub(crate) mod relation;
pub(crate) mod system;

pub use condition::Condition;
pub use error::{ParseError, ParseErrorKind};
pub use system::System;

use crate::error::check_arity;
use crate::expression::Expression;

use crate::{Error, Number, Polynomial, Sign};
use expansion::{Expansion, Fault};
use parser::Parser;
use relation::Relation;
use std::fmt;
use std::sync::Arc;

/// A polynomial, or a quotient of polynomials, whose sign is asked for.
///
/// The text is `F` or `LEFT = RIGHT`, which means `LEFT - RIGHT`. It has `+ - * /`, `^` or `**`,
/// brackets, products by juxtaposition (`3x`, `2(x+y)`), and `det([[a,b],[c,d]])`. It may also have
/// the roots and angles of a [`System`]. Where a divisor is zero, or one of those is undefined, the equation
/// has no sign.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Equation {
    text: String,
    variables: Vec<String>,
    unit: Sign,
    /// Away from the divisors' zeros, the sign is `unit` times that of these powers.
    factors: Vec<(Polynomial, u32)>,
    divisors: Vec<Polynomial>,
    /// Its irrational numbers, roots and angles. In those polynomials each is a further variable.
    columns: Vec<Expression>,
    typed: Typed,
}

/// The relations of an equation or a condition as they were typed. Those two compare as they expand.
#[derive(Clone, Debug)]
struct Typed {
    relations: Arc<[Relation]>,
    notices: Arc<[String]>,
}

impl PartialEq for Typed {
    fn eq(&self, _: &Typed) -> bool {
        true
    }
}

impl Eq for Typed {}

pub(crate) fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

impl Equation {
    /// Reads `text`, in which variable number i is called `variables[i]`.
    ///
    /// # Errors
    /// On a syntax error, a name that is not in `variables`, or a [limit](crate::limits) passed.
    pub fn parse(text: &str, variables: &[impl AsRef<str>]) -> Result<Equation, ParseError> {
        let (relation, notices) = Parser::run(text, variables, Parser::real_equation)?;
        let equation = Equation::expanded(relation, one_line(text), variables, notices);
        equation.map_err(|fault| fault.within(text))
    }

    fn expanded(
        relation: Relation,
        text: String,
        variables: &[impl AsRef<str>],
        notices: Vec<String>,
    ) -> Result<Equation, Fault> {
        let columns = relation.expression.outer_calls();
        let mut expansion = Expansion::new(variables.len(), &columns);
        let value = expansion.product(&relation.expression)?;
        // A factor below the line has the same sign above it.
        let powers = value.powers.into_iter();
        let relation = Relation { text: Some(text.clone()), ..relation };
        Ok(Equation {
            text,
            variables: variables.iter().map(|name| name.as_ref().to_owned()).collect(),
            unit: value.scale.cmp0().into(),
            factors: powers.map(|(factor, exponent)| (factor, exponent.unsigned_abs())).collect(),
            divisors: expansion.divisors.into_iter().collect(),
            typed: Typed { relations: [relation].into(), notices: notices.into() },
            columns,
        })
    }

    /// The names of the variables, whether or not they occur.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    /// As [`System::notices`].
    pub fn notices(&self) -> &[String] {
        &self.typed.notices
    }

    /// The sign at a point by plain exact arithmetic, or `None` if a divisor is zero there.
    ///
    /// # Errors
    /// If the point has not one coordinate for each variable, or irrational numbers pass a
    /// [limit](crate::limits).
    pub fn sign_at(&self, point: &[Number]) -> Result<Option<Sign>, Error> {
        check_arity(self.variables.len(), point.len())?;
        if !self.columns.is_empty() || !point.iter().all(Number::is_rational) {
            return self.relation().sign_at(point);
        }
        let point: Vec<_> = point.iter().map(Number::rational).collect();
        let sign = |polynomial: &Polynomial| Sign::from(polynomial.value(&point).cmp0());
        if self.divisors.iter().any(|divisor| sign(divisor) == Sign::Zero) {
            return Ok(None);
        }
        let powers = self.factors().map(|(factor, exponent)| match sign(factor) {
            Sign::Negative if exponent.is_multiple_of(2) => Sign::Positive,
            sign => sign,
        });
        Ok(Some(powers.fold(self.unit, |product, sign| product * sign)))
    }
}

/// The parts, for the kpol crates.
#[doc(hidden)]
impl Equation {
    /// With one valid name for each variable.
    pub fn named(polynomial: Polynomial, variables: Vec<String>) -> Equation {
        let text = polynomial.to_string_with(&variables);
        let relation =
            Relation { text: Some(text.clone()), ..Relation::zero((&polynomial).into()) };
        Equation {
            typed: Typed { relations: [relation].into(), notices: [].into() },
            text,
            variables,
            unit: Sign::Positive,
            factors: vec![(polynomial, 1)],
            divisors: vec![],
            columns: vec![],
        }
    }

    /// That of a relation which asks for a zero. Its text is as typed if an equation takes that, and else
    /// the relation's reading.
    pub fn of(relation: &Relation, variables: &[String]) -> Result<Equation, ParseErrorKind> {
        let reads_alike = |text: &String| {
            let read = Parser::run(text, variables, Parser::real_equation);
            read.is_ok_and(|(own, _)| own.expression == relation.expression)
        };
        let typed = relation.text.clone().filter(reads_alike);
        let text = typed.unwrap_or_else(|| relation.reading(variables));
        Equation::expanded(relation.clone(), text, variables, Vec::new()).map_err(Fault::into_kind)
    }

    pub fn relation(&self) -> &Relation {
        &self.typed.relations[0]
    }

    pub fn columns(&self) -> &[Expression] {
        &self.columns
    }

    pub fn unit(&self) -> Sign {
        self.unit
    }

    /// The factors as typed, above and below the line, with their exponents.
    pub fn factors(&self) -> impl Iterator<Item = (&Polynomial, u32)> {
        self.factors.iter().map(|(factor, exponent)| (factor, *exponent))
    }

    pub fn divisors(&self) -> &[Polynomial] {
        &self.divisors
    }
}

/// The text that it was read from, on one line.
impl fmt::Display for Equation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl From<Polynomial> for Equation {
    /// Its variables are called `x0`, `x1` and so on.
    fn from(polynomial: Polynomial) -> Equation {
        let variables = (0..polynomial.arity()).map(|v| format!("x{v}")).collect();
        Equation::named(polynomial, variables)
    }
}

impl Polynomial {
    /// Reads and expands an [`Equation`] that has no variable in a divisor, and no root or angle.
    ///
    /// # Errors
    /// As [`Equation::parse`], and if a divisor has a variable.
    pub fn parse(text: &str, variables: &[impl AsRef<str>]) -> Result<Polynomial, ParseError> {
        let expression = Parser::run(text, variables, Parser::difference)?;
        let mut expansion = Expansion::new(variables.len(), &[]);
        let value = expansion.product(&expression).map_err(|fault| fault.within(text))?;
        let span = 0..expression.span.end;
        if !expansion.divisors.is_empty() {
            let cause = "a polynomial cannot have a variable in a divisor; multiply it out";
            return Err(ParseError::new(text, span, ParseErrorKind::Syntax(cause.to_owned())));
        }
        let expanded = expansion.compute(&span, |arity, budget| value.expand(arity, |e| e, budget));
        expanded.map_err(|fault| fault.within(text))
    }
}
