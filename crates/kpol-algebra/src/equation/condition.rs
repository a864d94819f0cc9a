//! Comparisons of polynomials, which restrict an equation.

use super::expansion::{Expansion, Fault};
use super::parser::Parser;
use super::relation::Relation;
use super::{ParseError, ParseErrorKind, Typed, one_line};
use crate::error::check_arity;
use crate::{Error, Number, Polynomial};
use std::fmt;

/// Expressions compared by `<`, `<=`, `>`, `>=`, `=` or `!=`, such as `0 < a <= b`.
/// It fails where a divisor is zero.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Condition {
    text: String,
    arity: usize,
    comparisons: Vec<Comparison>,
    typed: Typed,
}

/// One link of a chain of comparisons.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Comparison {
    /// Has the sign of the left side less the right, where no divisor is zero.
    pub polynomial: Polynomial,
    /// Which signs pass, in the order of [`Sign::ALL`](crate::Sign::ALL).
    pub allowed: [bool; 3],
    /// Where one of these is zero, the comparison fails.
    pub divisors: Vec<Polynomial>,
}

impl Comparison {
    fn of(relation: &Relation, arity: usize) -> Result<Comparison, Fault> {
        let mut expansion = Expansion::new(arity, &[]);
        let polynomial = expansion.signs(&relation.expression)?;
        let divisors = expansion.divisors.into_iter().collect();
        Ok(Comparison { polynomial, allowed: relation.test.allowed(), divisors })
    }
}

impl Condition {
    /// Reads `text`, in which variable number i is called `variables[i]`.
    ///
    /// # Errors
    /// As [`Equation::parse`](crate::Equation::parse), and if nothing is compared.
    pub fn parse(text: &str, variables: &[impl AsRef<str>]) -> Result<Condition, ParseError> {
        let (mut left, links) = Parser::run(text, variables, Parser::chain)?;
        let mut relations = Vec::new();
        for (allowed, right) in links {
            relations.push(Relation::between(left, allowed, right.clone()));
            left = right;
        }
        relations[0].text = Some(one_line(text));
        Condition::expanded(relations, one_line(text), variables.len())
            .map_err(|fault| fault.within(text))
    }

    fn expanded(relations: Vec<Relation>, text: String, arity: usize) -> Result<Condition, Fault> {
        let comparisons = relations.iter().map(|relation| Comparison::of(relation, arity));
        let comparisons = comparisons.collect::<Result<_, _>>()?;
        let typed = Typed { relations: relations.into(), notices: [].into() };
        Ok(Condition { text, arity, comparisons, typed })
    }

    /// The number of variables, whether or not they occur.
    pub fn arity(&self) -> usize {
        self.arity
    }

    /// Whether a point passes, by plain exact arithmetic.
    ///
    /// # Errors
    /// If the point has not one coordinate for each variable, or irrational numbers pass a
    /// [limit](crate::limits).
    pub fn holds_at(&self, point: &[Number]) -> Result<bool, Error> {
        check_arity(self.arity, point.len())?;
        Relation::all_hold(self.relations(), point)
    }
}

/// The parts, for the kpol crates.
#[doc(hidden)]
impl Condition {
    /// That of a comparison which calls no function. Its text is the relation's reading.
    pub fn of(relation: &Relation, variables: &[String]) -> Result<Condition, ParseErrorKind> {
        let text = relation.reading(variables);
        let relation = Relation { text: Some(text.clone()), ..relation.clone() };
        Condition::expanded(vec![relation], text, variables.len()).map_err(Fault::into_kind)
    }

    pub fn comparisons(&self) -> &[Comparison] {
        &self.comparisons
    }

    pub fn relations(&self) -> &[Relation] {
        &self.typed.relations
    }
}

/// The text that it was read from, on one line.
impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
