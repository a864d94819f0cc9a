//! The k-POL problem.

pub(crate) mod boxes;
pub(crate) mod error;
pub(crate) mod options;
pub(crate) mod set;
pub(crate) mod variables;

use crate::{Condition, Equation, Error, Number, Set};
use kpol_algebra::internal::{Outcomes, Predicate};
use kpol_algebra::{Integer, Polynomial};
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
#[derive(Clone)]
pub(crate) struct Confirm(pub(crate) Arc<Test>);

type Test = dyn Fn(&[Number]) -> bool + Send + Sync;

impl fmt::Debug for Confirm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Confirm")
    }
}

/// A problem without its numbers.
#[derive(Clone, Debug)]
pub(crate) struct Statement {
    pub(crate) equation: Equation,
    pub(crate) conditions: Vec<Condition>,
    pub(crate) distinct: bool,
    pub(crate) primitive: bool,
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

    /// The test that each listed zero must pass, when the search itself does not see to it.
    pub(crate) fn filter(&self) -> Option<Confirm> {
        let primitive = || Confirm(Arc::new(|zero| is_primitive(zero.iter().cloned())));
        self.confirm.clone().or_else(|| self.statement.primitive.then(primitive))
    }

    /// The set of each variable.
    pub fn sets(&self) -> &[Set] {
        &self.sets
    }
}

impl From<Equation> for Statement {
    fn from(equation: Equation) -> Statement {
        Statement { equation, conditions: Vec::new(), distinct: false, primitive: false }
    }
}

impl Statement {
    /// The equation in simple factors, with every condition but `primitive`.
    pub(crate) fn factored(&self) -> Predicate {
        self.restrict(Predicate::new(&self.equation))
    }

    /// The same with the factors as typed.
    pub(crate) fn as_typed(&self) -> Predicate {
        self.restrict(Predicate::as_typed(&self.equation))
    }

    fn restrict(&self, mut predicate: Predicate) -> Predicate {
        self.conditions.iter().for_each(|condition| predicate.require(condition));
        let arity = self.equation.variables().len();
        let variable = |v| Polynomial::variable(arity, v);
        for (i, j) in (0..arity).filter(|_| self.distinct).flat_map(|j| (0..j).map(move |i| (i, j)))
        {
            predicate.include(&(&variable(i) - &variable(j)), Outcomes::NONZERO);
        }
        predicate
    }

    /// Keys and one-line values, which [`Statement::read`] takes back. Stored formats hold them.
    pub(crate) fn fields(&self) -> Vec<(&'static str, String)> {
        let names = self.equation.variables().iter().map(|name| ("variable", name.clone()));
        let conditions = self.conditions.iter().map(|condition| ("where", condition.to_string()));
        let flags = [(self.distinct, "distinct"), (self.primitive, "primitive")];
        let flags = flags.into_iter().filter(|flag| flag.0).map(|flag| ("only", flag.1.to_owned()));
        names
            .chain([("equation", self.equation.to_string())])
            .chain(conditions)
            .chain(flags)
            .collect()
    }

    pub(crate) fn read<'a>(field: impl Fn(&str) -> Vec<&'a str>) -> Option<Statement> {
        let names = field("variable");
        let conditions = field("where").into_iter().map(|text| Condition::parse(text, &names).ok());
        Some(Statement {
            equation: Equation::parse(field("equation").first()?, &names).ok()?,
            conditions: conditions.collect::<Option<_>>()?,
            distinct: field("only").contains(&"distinct"),
            primitive: field("only").contains(&"primitive"),
        })
    }
}

/// Whether the values are integers whose greatest common divisor is 1.
pub(crate) fn is_primitive(values: impl Iterator<Item = Number>) -> bool {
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
