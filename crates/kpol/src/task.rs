//! A problem as the algorithms see it: simple factors, in the variables that matter.

use crate::{Problem, Question, Set};
use kpol_algebra::Number;
use kpol_algebra::internal::Predicate;
use kpol_incidence::internal::Goal;

#[derive(Debug)]
pub(crate) struct Task {
    /// In the variables of this task. It has no factors if a set is empty.
    pub(crate) predicate: Predicate,
    /// The problem's number for each variable. The others take every value at every zero.
    pub(crate) variables: Vec<usize>,
    pub(crate) names: Vec<String>,
    pub(crate) sets: Vec<Set>,
    pub(crate) goal: Goal,
}

impl Task {
    pub(crate) fn new(problem: &Problem, question: Question) -> Task {
        let mut whole = Predicate::new(&problem.equation);
        if whole.unit.is_none() || problem.sets.iter().any(Set::is_empty) {
            whole = Predicate { unit: None, factors: Vec::new() };
        }
        let occurs =
            |v: &usize| whole.factors.iter().any(|factor| factor.polynomial.degree_in(*v) > 0);
        let variables: Vec<usize> = (0..problem.sets.len()).filter(occurs).collect();
        let mut predicate = Predicate { unit: whole.unit, factors: Vec::new() };
        for factor in &whole.factors {
            let renamed = factor
                .polynomial
                .renamed(variables.len(), |v| variables.partition_point(|&used| used < v));
            predicate.include(&renamed, factor.outcomes);
        }
        Task {
            predicate,
            names: variables.iter().map(|&v| problem.equation.variables()[v].clone()).collect(),
            sets: variables.iter().map(|&v| problem.sets[v].clone()).collect(),
            variables,
            goal: match question {
                Question::List | Question::First => Goal::ListZeros,
                Question::Count => Goal::CountZeros,
                Question::Signs => Goal::CountSigns,
            },
        }
    }

    pub(crate) fn sizes(&self) -> Vec<f64> {
        self.sets.iter().map(|set| set.len() as f64).collect()
    }

    /// The reason for an algorithm that needs [`Task::values`] to refuse, if there is one.
    pub(crate) fn check_expandable(&self) -> Result<(), String> {
        match self.sets.iter().position(|set| !set.is_expandable()) {
            None => Ok(()),
            Some(v) => Err(format!(
                "the range of `{}` is past the limit on an expanded range (2^25 values, fewer if they are long); `roots` does not expand it",
                self.names[v]
            )),
        }
    }

    pub(crate) fn values(&self) -> Vec<&[Number]> {
        self.sets.iter().map(Set::values).collect()
    }

    /// The names of some variables, as a list for people.
    pub(crate) fn list(&self, variables: &[usize]) -> String {
        format!(
            "({})",
            variables.iter().map(|&v| self.names[v].as_str()).collect::<Vec<_>>().join(", ")
        )
    }
}
