//! A problem as the algorithms see it: simple factors, in the variables that matter.

use crate::problem::variables::within;
use crate::{Number, Set, Sign};
use kpol_algebra::Polynomial;
use kpol_algebra::internal::{Factor, Goal, Outcomes, Predicate};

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
    pub(crate) fn new(mut whole: Predicate, names: &[String], sets: &[Set], goal: Goal) -> Task {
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

    /// The zeros as disjoint pieces: those of each factor at which no earlier one vanishes. Signs
    /// make a single piece, led by the factor in the most variables.
    pub(crate) fn pieces(&self) -> Vec<Piece> {
        let (Some(unit), mut factors) = (self.predicate.unit, self.predicate.factors.clone())
        else {
            return Vec::new();
        };
        factors.sort_by_cached_key(|f| (f.outcomes.vanishes(), f.polynomial.variables().len()));
        if self.goal == Goal::CountSigns {
            let main = factors.pop().map(|main| (main.polynomial, main.outcomes.times(unit)));
            return Vec::from_iter(main.map(|(polynomial, outcomes)| Piece {
                polynomial,
                outcomes,
                others: factors,
            }));
        }
        let vanishing: Vec<bool> =
            factors.iter().map(|factor| factor.outcomes.vanishes()).collect();
        factors
            .iter_mut()
            .for_each(|f| f.outcomes.0 = f.outcomes.0.map(|o| o.map(|_| Sign::Positive)));
        let piece = |polynomial: Polynomial, factors: &[Factor]| {
            let others =
                factors.iter().filter(|f| f.outcomes.excludes() && f.polynomial != polynomial);
            Piece { others: others.cloned().collect(), polynomial, outcomes: Outcomes::SIGNS }
        };
        if unit == Sign::Zero {
            return vec![piece(Polynomial::zero(self.sets.len()), &factors)];
        }
        let mut pieces = Vec::new();
        for i in (0..factors.len()).filter(|&i| vanishing[i]) {
            pieces.push(piece(factors[i].polynomial.clone(), &factors));
            factors[i].outcomes.0[Sign::Zero.index()] = None;
        }
        pieces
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

impl Piece {
    /// The pure conditions that lie within each side, and then the rest of the other factors.
    pub(crate) fn conditions(&self, sides: &[Vec<usize>; 2]) -> [Vec<Factor>; 3] {
        let mut sorted = <[Vec<Factor>; 3]>::default();
        for factor in &self.others {
            let pure = factor.outcomes.0.iter().flatten().all(|&sign| sign == Sign::Positive);
            let variables = factor.polynomial.variables();
            let side =
                sides.iter().position(|side| pure && variables.iter().all(|v| side.contains(v)));
            sorted[side.unwrap_or(2)].push(factor.clone());
        }
        sorted
    }
}

/// The two sides of a split: the variables whose bits are clear, and those whose bits are set.
pub(crate) fn sides(split: u64, arity: usize) -> [Vec<usize>; 2] {
    [0, 1].map(|side| (0..arity).filter(|v| split >> v & 1 == side).collect())
}

/// Factors [`within`] some variables.
pub(crate) fn restricted(unit: Option<Sign>, factors: &[Factor], variables: &[usize]) -> Predicate {
    let mut predicate = Predicate { unit, factors: Vec::new() };
    for factor in factors {
        predicate.include(&within(&factor.polynomial, variables), factor.outcomes);
    }
    predicate
}
