//! What is asked: the k-POL problem, its sets, the question and the options.

pub(crate) mod algorithms;
pub(crate) mod boxes;
pub(crate) mod error;
pub(crate) mod options;
pub(crate) mod set;
pub(crate) mod statement;
pub(crate) mod variables;

pub(crate) use statement::Statement;

use crate::{Condition, Equation, Error, Number, Set};
use kpol_algebra::Integer;
use std::fmt;
use std::sync::Arc;

/// An equation with a finite set for each of its variables. Conditions leave tuples out of every
/// answer, the counts of signs too.
#[derive(Clone, Debug)]
pub struct Problem {
    pub(crate) statement: Statement,
    pub(crate) sets: Vec<Set>,
    /// A further test that every zero must pass.
    pub(crate) confirm: Option<Confirm>,
}

/// A test of a whole tuple.
pub(crate) type Filter = dyn Fn(&[Number]) -> bool + Send + Sync;

/// A filter that the equation cannot express.
#[derive(Clone)]
pub(crate) struct Confirm {
    /// One line that tells it from any other, for checkpoints.
    pub(crate) text: String,
    pub(crate) passes: Arc<Filter>,
}

impl fmt::Debug for Confirm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

fn check_arity(equation: &Equation, found: usize) -> Result<(), Error> {
    let expected = equation.variables().len();
    if expected == found {
        Ok(())
    } else {
        Err(kpol_algebra::Error::Arity { expected, found }.into())
    }
}

impl Problem {
    /// The search of `sets[0] × sets[1] × ...`, in the order of the equation's variables.
    ///
    /// # Errors
    /// If there is not one set for each variable.
    pub fn new(equation: Equation, sets: Vec<Set>) -> Result<Problem, Error> {
        check_arity(&equation, sets.len())?;
        Ok(Problem { statement: equation.into(), sets, confirm: None })
    }

    /// Keeps only the tuples that pass `condition`, whose variables are the equation's.
    ///
    /// # Errors
    /// If it has another number of variables.
    pub fn require(mut self, condition: Condition) -> Result<Problem, Error> {
        check_arity(self.equation(), condition.arity())?;
        self.statement.conditions.push(condition);
        Ok(self)
    }

    /// Keeps only the tuples of pairwise different values.
    pub fn distinct(mut self) -> Problem {
        self.statement.distinct = true;
        self
    }

    /// Keeps only the tuples of integers whose greatest common divisor is 1.
    pub fn primitive(mut self) -> Problem {
        self.statement.primitive = true;
        self
    }

    /// The equation.
    pub fn equation(&self) -> &Equation {
        &self.statement.equation
    }

    pub(crate) fn confirmation(&self) -> Option<&Filter> {
        self.confirm.as_ref().map(|confirm| &*confirm.passes)
    }

    /// The test that each listed zero must pass, when the search itself does not see to it. No
    /// problem has both a confirmation and `primitive`.
    pub(crate) fn filter(&self) -> Option<&Filter> {
        self.confirmation().or(self.statement.primitive.then_some(&is_primitive))
    }

    /// About how many tuples there are.
    pub(crate) fn volume(&self) -> f64 {
        self.sets.iter().map(|set| set.len() as f64).product()
    }

    /// The set of each variable.
    pub fn sets(&self) -> &[Set] {
        &self.sets
    }
}

/// Whether the values are integers whose greatest common divisor is 1.
pub(crate) fn is_primitive(values: &[Number]) -> bool {
    // The gcd of the values that fit a word, by Euclid's algorithm, and that of the others.
    let (mut short, mut long) = (0u64, Integer::new());
    for value in values {
        match value.small() {
            Some((mut next, 1)) => {
                while next != 0 && short != 1 {
                    (short, next) = (next.unsigned_abs(), (short % next.unsigned_abs()) as i64);
                }
            }
            _ if value.is_integer() => long.gcd_mut(value.rational().numer()),
            _ => return false,
        }
    }
    short == 1 || (long != 0 && long.gcd(&short.into()) == 1)
}
