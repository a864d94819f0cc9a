//! A problem as the algorithms see it: simple factors, in the variables that matter.
//!
//! Stored cuts rest on the variables of a task and on the order of its pieces.

use crate::problem::variables::within;
use crate::{Number, Problem, Question, Set, Sign};
use kpol_algebra::Polynomial;
use kpol_algebra::internal::{Factor, Goal, Outcomes, Predicate};
use std::ops::{BitAnd, BitOr, Not};

#[derive(Clone, Debug)]
pub(crate) struct Task {
    /// In the variables of this task. It has no factors if a set is empty.
    pub(crate) predicate: Predicate,
    /// The problem's number for each variable. The others take every value at every zero.
    pub(crate) variables: Vec<usize>,
    pub(crate) names: Vec<String>,
    pub(crate) sets: Vec<Set>,
    pub(crate) goal: Goal,
}

/// One polynomial of a task, for the algorithms that take one at a time.
#[derive(Clone, Debug)]
pub(crate) struct Piece {
    pub(crate) polynomial: Polynomial,
    pub(crate) outcomes: Outcomes,
    /// What else decides a tuple's outcome. Unless signs are counted, these only leave tuples out.
    pub(crate) others: Vec<Factor>,
}

impl Task {
    /// With `unfiltered`, zeros are counted as if no filter had to see each of them.
    pub(crate) fn of(problem: &Problem, question: Question, unfiltered: bool) -> Task {
        let goal = match question {
            Question::Signs => Goal::CountSigns,
            Question::Count if unfiltered || problem.filter().is_none() => Goal::CountZeros,
            _ => Goal::ListZeros,
        };
        let (names, sets) = (problem.names(), &problem.sets);
        // Without one equation only the algorithms that take systems run, and they need just the goal.
        let mut whole = match problem.statement.one_equation() {
            Some(single) => single.factored(),
            None => Predicate::constant(Some(Sign::Zero)),
        };
        if whole.unit.is_none() || sets.iter().any(Set::is_empty) {
            whole = Predicate { unit: None, factors: Vec::new() };
        }
        let occurs =
            |v: &usize| whole.factors.iter().any(|factor| factor.polynomial.degree_in(*v) > 0);
        let variables: Vec<usize> = (0..sets.len()).filter(occurs).collect();
        Task {
            predicate: restricted(whole.unit, &whole.factors, &variables),
            names: variables.iter().map(|&v| names[v].clone()).collect(),
            sets: variables.iter().map(|&v| sets[v].clone()).collect(),
            variables,
            goal,
        }
    }

    /// A listing that one algorithm asks of another. It is part of no problem.
    pub(super) fn listing(predicate: Predicate, sets: Vec<Set>) -> Task {
        Task { predicate, variables: Vec::new(), names: Vec::new(), sets, goal: Goal::ListZeros }
    }

    /// The zeros as disjoint pieces: those of each factor at which no earlier one vanishes. Signs
    /// make a single piece, led by the factor in the most variables.
    pub(super) fn pieces(&self) -> Vec<Piece> {
        let Some(unit) = self.predicate.unit else { return Vec::new() };
        let mut factors = self.predicate.factors.clone();
        factors.sort_by_cached_key(|f| (f.outcomes.vanishes(), f.polynomial.variables().len()));
        if self.goal == Goal::CountSigns {
            let Some(Factor { polynomial, outcomes, .. }) = factors.pop() else {
                return Vec::new();
            };
            return vec![Piece { polynomial, outcomes: outcomes.times(unit), others: factors }];
        }
        let vanishing: Vec<usize> =
            (0..factors.len()).filter(|&i| factors[i].outcomes.vanishes()).collect();
        factors.iter_mut().for_each(|factor| factor.outcomes = factor.outcomes.as_condition());
        let piece = |polynomial: Polynomial, factors: &[Factor]| {
            let others =
                factors.iter().filter(|f| f.outcomes.excludes() && f.polynomial != polynomial);
            Piece { others: others.cloned().collect(), polynomial, outcomes: Outcomes::SIGNS }
        };
        if unit == Sign::Zero {
            return vec![piece(Polynomial::zero(self.sets.len()), &factors)];
        }
        let mut pieces = Vec::new();
        for i in vanishing {
            pieces.push(piece(factors[i].polynomial.clone(), &factors));
            factors[i].outcomes = factors[i].outcomes.without(Sign::Zero);
        }
        pieces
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

    pub(crate) fn terms(&self) -> usize {
        self.predicate.factors.iter().map(|factor| factor.polynomial.terms().len()).sum()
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

impl Piece {
    /// The conditions that lie within each side, and then the rest of the other factors.
    pub(super) fn conditions(&self, sides: &[Vec<usize>; 2]) -> ([Vec<Factor>; 2], Vec<Factor>) {
        let (mut within, mut across) = ([Vec::new(), Vec::new()], Vec::new());
        for factor in &self.others {
            let variables = factor.polynomial.variables();
            match sides.iter().position(|side| variables.iter().all(|v| side.contains(v))) {
                Some(side) if factor.outcomes == factor.outcomes.as_condition() => {
                    within[side].push(factor.clone())
                }
                _ => across.push(factor.clone()),
            }
        }
        (within, across)
    }
}

/// Some of a task's variables, of which there are 64 at most.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Subset {
    pub(super) mask: u64,
}

impl Subset {
    pub(super) const NONE: Subset = Subset { mask: 0 };
    pub(super) const ALL: Subset = Subset { mask: u64::MAX };

    pub(super) fn of(variables: &[usize]) -> Subset {
        Subset { mask: variables.iter().map(|&v| 1 << v).sum() }
    }

    pub(super) fn contains(self, variable: usize) -> bool {
        self.mask >> variable & 1 == 1
    }

    /// The two sides of a split: the variables outside it, and those inside.
    pub(super) fn sides(self, arity: usize) -> [Vec<usize>; 2] {
        [!self, self].map(|side| (0..arity).filter(|&v| side.contains(v)).collect())
    }
}

impl Not for Subset {
    type Output = Subset;
    fn not(self) -> Subset {
        Subset { mask: !self.mask }
    }
}

impl BitOr for Subset {
    type Output = Subset;
    fn bitor(self, other: Subset) -> Subset {
        Subset { mask: self.mask | other.mask }
    }
}

impl BitAnd for Subset {
    type Output = Subset;
    fn bitand(self, other: Subset) -> Subset {
        Subset { mask: self.mask & other.mask }
    }
}

/// Factors [`within`] some variables.
pub(crate) fn restricted(unit: Option<Sign>, factors: &[Factor], variables: &[usize]) -> Predicate {
    let mut predicate = Predicate { unit, factors: Vec::new() };
    for factor in factors {
        predicate.include(&within(&factor.polynomial, variables), factor.outcomes);
    }
    predicate
}
