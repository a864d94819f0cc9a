//! The paper's problem: one polynomial equation, here with conditions. It is a view of a
//! [`Statement`](super::Statement), which the algorithms for one equation ask for.

use crate::{Condition, Equation};
use kpol_algebra::Polynomial;
use kpol_algebra::internal::{Outcomes, Predicate, Relation, Test};

#[derive(Clone, Debug)]
pub(crate) struct OneEquation {
    pub(crate) equation: Equation,
    pub(crate) conditions: Vec<Condition>,
    pub(crate) distinct: bool,
    pub(crate) primitive: bool,
}

/// Relations without calls, as polynomials.
#[derive(Clone, Debug)]
pub(super) struct Expanded {
    /// The first equation; if there is none, 0 = 0.
    pub(super) equation: Equation,
    pub(super) conditions: Vec<Condition>,
}

impl Expanded {
    /// `known` is the first equation, if that is expanded already. An error names a limit.
    pub(super) fn new(
        relations: &[Relation],
        names: &[String],
        known: Option<&Equation>,
    ) -> Result<Expanded, String> {
        let first = relations.iter().position(|relation| relation.test == Test::ZERO);
        let equation = match (known, first) {
            (Some(known), _) => known.clone(),
            (None, Some(first)) => {
                Equation::of(&relations[first], names).map_err(|cause| cause.to_string())?
            }
            (None, None) => Equation::named(Polynomial::zero(names.len()), names.into()),
        };
        let others = (0..relations.len()).filter(|&at| Some(at) != first);
        let conditions: Result<_, _> =
            others.map(|at| Condition::of(&relations[at], names)).collect();
        Ok(Expanded { equation, conditions: conditions.map_err(|cause| cause.to_string())? })
    }
}

impl From<Equation> for OneEquation {
    fn from(equation: Equation) -> OneEquation {
        OneEquation { equation, conditions: Vec::new(), distinct: false, primitive: false }
    }
}

impl OneEquation {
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
}
