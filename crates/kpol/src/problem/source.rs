//! Where variables get their values: a set for one, or rows for several.

use super::Statement;
use crate::{Error, Number, Problem, Set, System};
use kpol_algebra::internal::{Function, Kind, Relation, Test};
use kpol_incidence::PointSet;

/// The values of one variable, or the rows of several; see [`Problem::over`].
#[derive(Clone, Debug)]
pub struct Source(Values);

#[derive(Clone, Debug)]
enum Values {
    Set(Set),
    /// The primes of a range, which are too many to list.
    PrimesOf(Set),
    Rows(PointSet),
}

impl From<Set> for Source {
    fn from(set: Set) -> Source {
        Source(Values::Set(set))
    }
}

impl From<PointSet> for Source {
    /// It serves as many variables as a row has coordinates. Repeated rows count once.
    fn from(rows: PointSet) -> Source {
        Source(Values::Rows(rows))
    }
}

impl Source {
    /// As [`Set::primes`]. If they are too many to list, a search tests each value that it tries.
    ///
    /// # Errors
    /// As [`Set::range`].
    pub fn primes(from: impl Into<Number>, to: impl Into<Number>) -> Result<Source, Error> {
        let (from, to) = (from.into(), to.into());
        match Set::primes(from.clone(), to.clone()) {
            Err(Error::SetTooLarge) => {
                let first = -from.negated().floor()?;
                Ok(Source(Values::PrimesOf(Set::range(first, to, 1)?)))
            }
            listed => listed.map(Source::from),
        }
    }

    /// Its values as a set.
    ///
    /// # Errors
    /// If they are rows, or primes that are too many to list.
    pub fn set(&self) -> Result<&Set, Error> {
        match &self.0 {
            Values::Set(set) => Ok(set),
            Values::PrimesOf(_) => Err(Error::SetTooLarge),
            Values::Rows(_) => Err(Error::Variables),
        }
    }
}

impl Problem {
    /// As [`Problem::system`], with the variables taking their values from `sources` in turn.
    ///
    /// ```
    /// use kpol::{Options, Problem, Question, Source, System, incidence::PointSet, solve};
    ///
    /// let system = System::parse("x + y = p", &["x", "y", "p"])?;
    /// let rows = PointSet::from_rows(2, [[1, 2], [4, 5], [6, 7]])?;
    /// let problem = Problem::over(system, [rows.into(), Source::primes(1, 10_u64.pow(15))?])?;
    /// assert_eq!(*solve(&problem, Question::Count, &Options::default())?.zeros(), 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If they do not serve each variable once, or irrational values of rows pass the limit on precision.
    pub fn over(
        system: System,
        sources: impl IntoIterator<Item = Source>,
    ) -> Result<Problem, Error> {
        let (mut sets, mut tables, mut tested_primes) = (Vec::new(), Vec::new(), Vec::new());
        for Source(values) in sources {
            let first = sets.len();
            match values {
                Values::Set(set) => sets.push(set),
                Values::PrimesOf(range) => {
                    sets.push(range);
                    tested_primes.push(first);
                }
                Values::Rows(rows) => {
                    for column in 0..rows.dimension() {
                        sets.push(Set::checked(rows.iter().map(|row| row[column].clone()))?);
                    }
                    tables.push((Vec::from_iter(first..sets.len()), rows));
                }
            }
        }
        let mut problem = Problem::system(system, sets)?;
        let tests: Vec<Relation> =
            tested_primes.iter().map(|&v| is_prime(v, &problem.statement)).collect();
        problem.statement.require(tests);
        problem.tested_primes = tested_primes;
        tables.iter().try_fold(problem, |own, (variables, rows)| own.rows(variables, rows.iter()))
    }
}

fn is_prime(variable: usize, statement: &Statement) -> Relation {
    Relation {
        text: Some(format!("IsPrime({})", statement.names[variable])),
        expression: Kind::Call(Function::IsPrime, vec![Kind::Variable(variable).into()]).into(),
        test: Test::Holds(true),
        is_bare: false,
    }
}
