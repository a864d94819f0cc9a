//! The relations of a problem. However they were given, they are held in this one form.

use super::one_equation::{Expanded, OneEquation};
use crate::{Equation, System};
use kpol_algebra::internal::{Relation, Test};
use std::sync::{Arc, OnceLock};

/// A problem without its sets.
#[derive(Clone, Debug)]
pub(crate) struct Statement {
    pub(crate) names: Vec<String>,
    relations: Vec<Relation>,
    pub(crate) distinct: bool,
    pub(crate) primitive: bool,
    /// The first relation, if it came as a polynomial equation and so need not be expanded again.
    first: Option<Arc<Equation>>,
    expanded: Arc<OnceLock<Result<Expanded, String>>>,
}

impl From<Equation> for Statement {
    fn from(equation: Equation) -> Statement {
        let statement =
            Statement::new(equation.variables().into(), vec![equation.relation().clone()]);
        Statement { first: equation.columns().is_empty().then(|| equation.into()), ..statement }
    }
}

impl From<System> for Statement {
    fn from(system: System) -> Statement {
        Statement::new(system.variables().into(), system.relations().into())
    }
}

impl Statement {
    pub(crate) fn new(names: Vec<String>, relations: Vec<Relation>) -> Statement {
        let (first, expanded) = Default::default();
        Statement { names, relations, distinct: false, primitive: false, first, expanded }
    }

    /// All of them as typed, without `distinct` and `primitive`.
    pub(crate) fn relations(&self) -> impl Iterator<Item = &Relation> + Clone {
        self.relations.iter()
    }

    pub(crate) fn require(&mut self, relations: impl IntoIterator<Item = Relation>) {
        self.relations.extend(relations);
        self.expanded = Arc::default();
    }

    pub(crate) fn equations(&self) -> impl Iterator<Item = &Relation> {
        self.relations().filter(|relation| relation.test == Test::ZERO)
    }

    /// Whether some relation has a function or an irrational number.
    pub(crate) fn has_calls(&self) -> bool {
        self.relations().any(|relation| !relation.calls().is_empty())
    }

    /// The names of those of `distinct` and `primitive` that are asked.
    pub(crate) fn flags(&self) -> impl Iterator<Item = &'static str> {
        let flags = [(self.distinct, "distinct"), (self.primitive, "primitive")];
        flags.into_iter().filter(|&(is_on, _)| is_on).map(|(_, name)| name)
    }

    /// How each relation was read.
    pub(crate) fn readings(&self) -> Vec<String> {
        self.relations().map(|relation| relation.reading(&self.names)).collect()
    }

    fn expanded(&self) -> Result<&Expanded, &String> {
        let expand = || match self.has_calls() {
            true => Err("it takes polynomials, and not these functions; `narrow` does".to_owned()),
            false => Expanded::new(&self.relations, &self.names, self.first.as_deref()),
        };
        self.expanded.get_or_init(expand).as_ref()
    }

    /// Whether it has a view as [one equation](Statement::one_equation), or else why not.
    pub(crate) fn check_polynomial(&self) -> Result<(), String> {
        self.expanded().map(drop).map_err(String::clone)
    }

    /// Its first equation with the rest as conditions, if all relations are polynomials or quotients.
    pub(crate) fn one_equation(&self) -> Option<OneEquation> {
        let Expanded { equation, conditions } = self.expanded().ok()?.clone();
        Some(OneEquation {
            equation,
            conditions,
            distinct: self.distinct,
            primitive: self.primitive,
        })
    }
}
