//! The k-POL problem.

use crate::{Equation, Error, Set};

/// An equation with a finite set for each of its variables.
#[derive(Clone, Debug)]
pub struct Problem {
    pub(crate) equation: Equation,
    pub(crate) sets: Vec<Set>,
}

impl Problem {
    /// The search of `sets[0] × sets[1] × ...`, in the order of the equation's variables.
    ///
    /// # Errors
    /// If there is not one set for each variable.
    pub fn new(equation: Equation, sets: Vec<Set>) -> Result<Problem, Error> {
        let (expected, found) = (equation.variables().len(), sets.len());
        if expected != found {
            return Err(kpol_algebra::Error::Arity { expected, found }.into());
        }
        Ok(Problem { equation, sets })
    }

    /// The equation.
    pub fn equation(&self) -> &Equation {
        &self.equation
    }

    /// The set of each variable.
    pub fn sets(&self) -> &[Set] {
        &self.sets
    }
}
