//! Systems of equations, inequalities, congruences and predicates.

use super::expansion::{Expansion, Fault};
use super::parser::Parser;
use super::relation::{Relation, Test};
use super::{ParseError, ParseErrorKind, one_line};
use crate::error::check_arity;
use crate::expression::Kind;

use crate::{Equation, Error, Number};
use std::fmt;

/// Relations that must all hold, joined by `,`, `;`, `&&` or `and`.
///
/// | kind | spellings |
/// | --- | --- |
/// | comparisons | `= != < <= > >=`, in chains; `F` alone for `F = 0` |
/// | bounds | `x,y > 0`, `1 <= x,y,z <= 2`; `a,b in 1..9` for the integers there |
/// | congruences | `A = B mod M`, `A != B (mod M)` |
/// | predicates | `issquare(E)`, `ispower(E, K)`, `isprime(E)`, each perhaps after `not`; `distinct(A, B, C)` |
/// | functions | `abs min max gcd lcm floor ceil binomial factorial`, `n!`, `x^y`, `A % M` |
/// | real functions | `sqrt cbrt root`, `E^(P/Q)`, `realroot(POLYNOMIAL, I)`; `cos sin tan` of rational multiples of `pi` |
///
/// A point fails where a divisor is zero or a function is undefined. Past 2^64, `isprime` is the
/// Baillie-PSW test, which no composite number is known to pass.
///
/// ```
/// use kpol_algebra::System;
///
/// let system = System::parse("n! + 1 = m^2, isprime(m), n = 1 mod 2", &["n", "m"])?;
/// assert!(system.holds_at(&[7.into(), 71.into()])?);
/// assert!(!system.holds_at(&[4.into(), 5.into()])?);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct System {
    text: String,
    variables: Vec<String>,
    relations: Vec<Relation>,
    notices: Vec<String>,
}

impl System {
    /// Reads `text`, in which variable number i is called `variables[i]`.
    ///
    /// # Errors
    /// As [`Equation::parse`](crate::Equation::parse).
    pub fn parse(text: &str, variables: &[impl AsRef<str>]) -> Result<System, ParseError> {
        let (relations, notices) = Parser::run(text, variables, Parser::whole_system)?;
        check_limits(&relations, variables.len()).map_err(|fault| fault.within(text))?;
        let variables = variables.iter().map(|name| name.as_ref().to_owned()).collect();
        let mut system = System { text: one_line(text), variables, relations, notices };
        if system.relations.len() > 1 {
            system.note_bare_relations(0);
        }
        Ok(system)
    }

    /// The relations of both, as if their texts stood side by side with `;` between them.
    ///
    /// # Errors
    /// If they have not the same number of variables.
    pub fn and(mut self, other: System) -> Result<System, Error> {
        check_arity(self.variables.len(), other.variables.len())?;
        let (own, is_single) = (self.relations.len(), other.relations.len() == 1);
        self.text = format!("{}; {}", self.text.trim_end_matches([',', ';']), other.text);
        self.relations.extend(other.relations);
        self.notices.extend(other.notices);
        if is_single {
            self.note_bare_relations(own);
        }
        Ok(self)
    }

    /// Those from position `first` on.
    fn note_bare_relations(&mut self, first: usize) {
        for relation in self.relations[first..].iter().filter(|relation| relation.is_bare) {
            if let Some(text) = &relation.text {
                let reading = relation.reading(&self.variables);
                self.notices.push(format!("`{text}` compares nothing, and is read as `{reading}`"));
            }
        }
    }

    /// Where its text may mean something else to its writer, how it was read. Show these to that person.
    /// Their words may change.
    pub fn notices(&self) -> &[String] {
        &self.notices
    }

    /// The names of the variables, whether or not they occur.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    /// Whether a point passes, by plain exact arithmetic on the relations as typed.
    ///
    /// # Errors
    /// If the point has not one coordinate for each variable, a value is not algebraic there, or a
    /// [limit](crate::limits) is passed.
    pub fn holds_at(&self, point: &[Number]) -> Result<bool, Error> {
        check_arity(self.variables.len(), point.len())?;
        Relation::all_hold(&self.relations, point)
    }

    #[doc(hidden)]
    pub fn relations(&self) -> &[Relation] {
        &self.relations
    }
}

/// A search expands each relation and each argument, so here is where limits are met. The first equation
/// may stay a product, as an [`Equation`] does.
fn check_limits(relations: &[Relation], arity: usize) -> Result<(), Fault> {
    let mut calls = Vec::new();
    relations.iter().for_each(|relation| relation.expression.gather_calls(&mut calls));
    let mut expansion = Expansion::new(arity, &calls);
    for call in &calls {
        if let Kind::Call(_, arguments) = &call.kind {
            arguments.iter().try_for_each(|argument| expansion.quotient(argument).map(drop))?;
        }
    }
    let first = relations.iter().position(|relation| relation.test == Test::ZERO);
    for (at, Relation { expression, test, .. }) in relations.iter().enumerate() {
        match *test {
            _ if Some(at) == first => drop(expansion.product(expression)?),
            Test::ZERO => drop(expansion.zeros(expression)?),
            Test::Sign(_) | Test::Holds(_) => drop(expansion.signs(expression)?),
        }
    }
    Ok(())
}

/// The names that an equation takes for variables, in the order in which they first occur.
///
/// # Errors
/// As [`Equation::parse`], for any other fault.
pub fn free_names(text: &str) -> Result<Vec<String>, ParseError> {
    let mut names = Vec::new();
    loop {
        match Equation::parse(text, &names) {
            Ok(_) => return Ok(names),
            Err(error) => match error.kind() {
                ParseErrorKind::UnknownVariable(name) => names.push(name.clone()),
                _ => return Err(error),
            },
        }
    }
}

/// The text that it was read from, on one line.
impl fmt::Display for System {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
