//! What is asked: the k-POL problem, its sets, the question and the options.

pub(crate) mod algorithms;
pub(crate) mod boxes;
pub(crate) mod error;
mod one_equation;
pub(crate) mod options;
mod reading;
pub(crate) mod set;
pub(crate) mod single;
pub(crate) mod source;
pub(crate) mod statement;
mod tabulate;
pub(crate) mod variables;
pub(crate) mod view;

pub(crate) use one_equation::OneEquation;
pub(crate) use statement::Statement;
pub(crate) use tabulate::{Origins, Repeats};

use crate::{Condition, Equation, Error, Number, Question, Set, System};
use kpol_algebra::internal::{Extent, Relation};
use kpol_algebra::limits::Limit;
use kpol_algebra::{Integer, Polynomial};
use std::fmt;
use std::sync::Arc;
use view::{Rows, View};

/// An equation or a system, with a finite set for each of its variables. Conditions leave tuples out of every
/// answer, the counts of signs too.
#[derive(Clone, Debug)]
pub struct Problem {
    pub(crate) statement: Statement,
    pub(crate) sets: Vec<Set>,
    /// The variables whose sets are ranges that stand for their primes.
    tested_primes: Vec<usize>,
    /// For [`Problem::equation`] alone.
    given: Arc<Equation>,
    /// A further test that every zero must pass.
    pub(crate) confirm: Option<Confirm>,
    pub(crate) rows: Vec<Rows>,
    pub(crate) view: View,
    /// If it stands for a problem with irrational functions, where its values came from.
    pub(crate) origins: Option<Arc<Origins>>,
}

/// A test of a whole tuple.
pub(crate) type Filter = dyn Fn(&[Number]) -> Result<bool, Error> + Send + Sync;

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

fn check_arity(expected: usize, found: usize) -> Result<(), Error> {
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
        let given = equation.columns().is_empty().then(|| equation.clone());
        let problem = Problem::stated(equation.into(), sets)?;
        Ok(Problem { given: given.map_or(problem.given.clone(), Arc::new), ..problem })
    }

    /// The search for the tuples that satisfy a system, which count as its zeros. [`Question::Signs`]
    /// is about its first equation, among the tuples that satisfy the rest.
    ///
    /// ```
    /// use kpol::{Options, Problem, Question, Set, System, solve};
    ///
    /// let goldbach = System::parse("p + q = 100, p <= q", &["p", "q"])?;
    /// let problem = Problem::system(goldbach, vec![Set::primes(2, 100)?; 2])?;
    /// assert_eq!(*solve(&problem, Question::Count, &Options::default())?.zeros(), 6);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If there is not one set for each variable.
    pub fn system(system: System, sets: Vec<Set>) -> Result<Problem, Error> {
        Problem::stated(system.into(), sets)
    }

    pub(crate) fn stated(statement: Statement, sets: Vec<Set>) -> Result<Problem, Error> {
        check_arity(statement.names.len(), sets.len())?;
        Ok(Problem {
            given: Equation::named(Polynomial::zero(sets.len()), statement.names.clone()).into(),
            tested_primes: Vec::new(),
            statement,
            sets,
            confirm: None,
            rows: Vec::new(),
            view: View::Tuples,
            origins: None,
        })
    }

    /// Keeps only the tuples that pass `condition`, whose variables are the equation's.
    ///
    /// # Errors
    /// If it has another number of variables.
    pub fn require(mut self, condition: Condition) -> Result<Problem, Error> {
        check_arity(self.sets.len(), condition.arity())?;
        self.statement.require(condition.relations().iter().cloned());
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

    /// The equation. For a [system](Problem::system), or one with roots or angles, it is 0, in the system's variables.
    pub fn equation(&self) -> &Equation {
        &self.given
    }

    /// The same problem, whose [`Problem::equation`] is its first, if it has only polynomials.
    pub(crate) fn showing_its_equation(self) -> Problem {
        match self.statement.one_equation() {
            Some(single) => Problem { given: single.equation.into(), ..self },
            None => self,
        }
    }

    pub(crate) fn names(&self) -> &[String] {
        &self.statement.names
    }

    /// Whether it is the paper's problem, perhaps with conditions.
    pub(crate) fn is_one_equation(&self) -> bool {
        self.rows.is_empty()
            && self.view == View::Tuples
            && self.statement.equations().count() == 1
            && self.statement.check_polynomial().is_ok()
    }

    /// What is known of the values of each variable.
    pub(crate) fn extents(&self) -> Vec<Extent> {
        self.sets.iter().map(Set::extent).collect()
    }

    /// Whether a relation can have irrational values or arguments.
    pub(crate) fn is_real(&self, relation: &Relation) -> bool {
        let variables = relation.expression.variables();
        (0..self.sets.len()).any(|v| variables >> v & 1 == 1 && !self.sets[v].is_rational())
            || relation.expression.is_real(&self.extents())
    }

    /// Whether it has nothing but fractions.
    pub(crate) fn is_rational(&self) -> bool {
        self.origins.is_none()
            && self.sets.iter().all(Set::is_rational)
            && self.statement.relations().all(|relation| !self.is_real(relation))
    }

    /// Whether a search that takes it whole must hand on each solution, and not just count them.
    pub(crate) fn lists(&self, question: Question) -> bool {
        matches!(question, Question::List | Question::First) || self.confirm.is_some()
    }

    pub(crate) fn confirmation(&self) -> Option<&Filter> {
        self.confirm.as_ref().map(|confirm| &*confirm.passes)
    }

    /// The test that each listed zero must pass, when the search itself does not see to it. No
    /// problem has both a confirmation and `primitive`.
    pub(crate) fn filter(&self) -> Option<&Filter> {
        self.confirmation().or(self.statement.primitive.then_some(&|zero| Ok(is_primitive(zero))))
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

/// Whether the values all differ.
pub(crate) fn are_distinct(values: &[Number]) -> Result<bool, Limit> {
    for (at, value) in values.iter().enumerate() {
        for earlier in &values[..at] {
            if value.try_cmp(earlier)?.is_eq() {
                return Ok(false);
            }
        }
    }
    Ok(true)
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
