//! What a problem has beyond its relations: sets of rows, and which part of a solution is wanted.

use crate::{Error, Number, Problem, Set};
use std::sync::Arc;

/// What the answer is made of.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum View {
    #[default]
    Tuples,
    /// Each distinct value of these variables in a solution.
    Only(Vec<usize>),
    /// The values of one variable that are in none.
    Missing([usize; 1]),
}

impl View {
    /// The variables of the answer, unless they are all.
    pub(crate) fn variables(&self) -> Option<&[usize]> {
        match self {
            View::Tuples => None,
            View::Only(variables) => Some(variables),
            View::Missing(variable) => Some(variable),
        }
    }
}

/// The values that some variables may take together.
#[derive(Clone, Debug)]
pub(crate) struct Rows {
    pub(crate) variables: Vec<usize>,
    /// Positions in the sets of those. The rows are sorted, and all differ.
    pub(crate) positions: Arc<[Vec<u128>]>,
}

fn line(numbers: impl IntoIterator<Item: ToString>) -> String {
    numbers.into_iter().map(|number| number.to_string()).collect::<Vec<_>>().join(" ")
}

fn numbers<T: std::str::FromStr>(line: &str) -> Option<Vec<T>> {
    line.split_whitespace().map(|word| word.parse().ok()).collect()
}

impl Problem {
    /// Keeps only the tuples in which `variables` have the values of one of `rows`.
    ///
    /// # Errors
    /// If there is no variable, one is unknown or comes twice, or a row has another length.
    pub fn rows(
        mut self,
        variables: &[usize],
        rows: impl IntoIterator<Item: AsRef<[Number]>>,
    ) -> Result<Problem, Error> {
        self.check_variables(variables)?;
        let mut positions = Vec::new();
        for row in rows {
            super::check_arity(variables.len(), row.as_ref().len())?;
            let places =
                variables.iter().zip(row.as_ref()).map(|(&v, value)| self.sets[v].position(value));
            positions.extend(places.collect::<Result<Option<Vec<u128>>, _>>()?);
        }
        positions.sort_unstable();
        positions.dedup();
        self.rows.push(Rows { variables: variables.into(), positions: positions.into() });
        Ok(self)
    }

    /// Asks for the values that `variables` take in the solutions, each tuple of them once.
    ///
    /// # Errors
    /// If there is no variable, or one is unknown or comes twice.
    pub fn only(self, variables: &[usize]) -> Result<Problem, Error> {
        self.check_variables(variables)?;
        Ok(Problem { view: View::Only(variables.into()), ..self })
    }

    /// Asks for the values of `variable` that are in no solution.
    ///
    /// # Errors
    /// If it is unknown, or its values are [primes](crate::Source::primes) that are too many to list.
    pub fn missing(self, variable: usize) -> Result<Problem, Error> {
        self.check_variables(&[variable])?;
        if self.tested_primes.contains(&variable) {
            return Err(Error::TooManyPrimes(self.names()[variable].clone()));
        }
        Ok(Problem { view: View::Missing([variable]), ..self })
    }

    /// The names of the values in each solution of the answer.
    pub fn columns(&self) -> Vec<&str> {
        self.shown().into_iter().map(|v| self.names()[v].as_str()).collect()
    }

    /// The variables of the answer.
    pub(crate) fn shown(&self) -> Vec<usize> {
        self.view.variables().map_or_else(|| (0..self.sets.len()).collect(), Vec::from)
    }

    pub(crate) fn shown_sets(&self) -> Vec<Set> {
        self.shown().into_iter().map(|v| self.sets[v].clone()).collect()
    }

    fn check_variables(&self, variables: &[usize]) -> Result<(), Error> {
        let is_new =
            |(at, v): (usize, &usize)| *v < self.sets.len() && !variables[..at].contains(v);
        (!variables.is_empty() && variables.iter().enumerate().all(is_new))
            .then_some(())
            .ok_or(Error::Variables)
    }

    /// The rows and the view, as checkpoints hold them.
    pub(crate) fn view_fields(&self) -> Vec<(&'static str, String)> {
        let rows = self.rows.iter().map(|rows| {
            (
                "rows",
                format!("{}: {}", line(&rows.variables), line(rows.positions.iter().flatten())),
            )
        });
        let key = if matches!(self.view, View::Only(_)) { "shown" } else { "missing" };
        rows.chain(self.view.variables().map(|variables| (key, line(variables)))).collect()
    }

    pub(crate) fn with_view_fields<'a>(
        mut self,
        field: impl Fn(&str) -> Vec<&'a str>,
    ) -> Option<Problem> {
        for rows in field("rows") {
            let (variables, positions) = rows.split_once(':')?;
            let (variables, positions): (Vec<usize>, Vec<u128>) =
                (numbers(variables)?, numbers(positions)?);
            self.check_variables(&variables).ok()?;
            let values = |row: &[u128]| {
                row.iter().zip(&variables).map(|(&at, &v)| self.sets[v].get(at)).collect()
            };
            let rows: Vec<Vec<Number>> =
                positions.chunks(variables.len()).map(values).collect::<Option<_>>()?;
            self = self.rows(&variables, rows).ok()?;
        }
        match (&field("shown")[..], &field("missing")[..]) {
            ([shown], _) => self.only(&numbers(shown)?).ok(),
            (_, [missing]) => self.missing(missing.parse().ok()?).ok(),
            _ => Some(self),
        }
    }
}
