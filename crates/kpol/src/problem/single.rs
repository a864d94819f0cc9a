//! A system as one equation with conditions, which is what the paper's algorithms take.
//! Stored cuts rest on the equation that comes out.

use super::{Confirm, Statement, is_primitive};
use crate::{Equation, Number, Problem, Question, Set, Sign};
use kpol_algebra::internal::{Expansion, Function, Kind, Relation, Test};
use kpol_algebra::{Polynomial, Rational};
use std::borrow::Cow;
use std::sync::Arc;

/// How the relations after the first equation may be dealt with.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Freedom {
    /// They can only be conditions.
    Conditions,
    /// Only zeros matter: equations may be packed into one, and functions tested on each zero.
    Zeros,
}

impl From<Question> for Freedom {
    fn from(question: Question) -> Freedom {
        if question == Question::Signs { Freedom::Conditions } else { Freedom::Zeros }
    }
}

/// The test of zeros by some relations.
pub(super) fn confirming(relations: &[&Relation], primitive: bool) -> Confirm {
    let relations: Vec<Relation> = relations.iter().copied().cloned().collect();
    let passes = move |zero: &[Number]| {
        Ok((!primitive || is_primitive(zero)) && Relation::all_hold(&relations, zero)?)
    };
    Confirm { text: String::new(), passes: Arc::new(passes) }
}

/// Whether it has a function that is too slow, or too often past a limit, to be tested on each zero.
pub(super) fn is_costly(relation: &Relation) -> bool {
    let is_costly = |function: Function| function.explodes() || function.is_real();
    let calls = relation.calls();
    calls.iter().any(|call| matches!(call.kind, Kind::Call(function, _) if is_costly(function)))
}

impl Problem {
    /// [`Problem::as_one_equation`], where every relation has rational coefficients.
    pub(super) fn polynomial(&self, freedom: Freedom) -> Result<Cow<'_, Problem>, String> {
        let (mut plain, others): (Vec<&Relation>, Vec<&Relation>) =
            self.statement.relations().partition(|relation| relation.calls().is_empty());
        let packed = if freedom == Freedom::Zeros { self.pack(&mut plain) } else { None };
        let are_tested = freedom == Freedom::Zeros && !others.iter().any(|own| is_costly(own));
        if (others.is_empty() && packed.is_none()) || (!others.is_empty() && !are_tested) {
            return self.statement.check_polynomial().map(|()| Cow::Borrowed(self));
        }
        let mut statement = match packed {
            Some(polynomial) => Equation::named(polynomial, self.names().into()).into(),
            None => Statement::new(self.names().into(), Vec::new()),
        };
        statement.require(plain.into_iter().cloned());
        statement.check_polynomial()?;
        statement.distinct = self.statement.distinct;
        statement.primitive = self.statement.primitive && others.is_empty();
        let mut single =
            Problem::stated(statement, self.sets.clone()).expect("the variables are the same");
        single.confirm =
            (!others.is_empty()).then(|| confirming(&others, self.statement.primitive));
        Ok(Cow::Owned(single))
    }

    /// Whether an algorithm for one equation gets several of its equations packed into one, given the freedom.
    pub(crate) fn is_packable(&self) -> bool {
        !self.statement.has_calls()
            && self.pack(&mut self.statement.relations().collect()).is_some()
    }

    /// Takes out two equations or more, and gives one with their common zeros.
    ///
    /// If G is a multiple of 1/L on the product, and |F| is at most B there, then F + (B + 1) L G is
    /// zero just where both are. Halves that meet on this key meet on every equation at once.
    fn pack(&self, relations: &mut Vec<&Relation>) -> Option<Polynomial> {
        if relations.iter().filter(|relation| relation.test == Test::ZERO).count() < 2 {
            return None;
        }
        let denominators: Vec<Rational> = self
            .sets
            .iter()
            .map(|set| Some(set.common_denominator()?.into()))
            .collect::<Option<_>>()?;

        let expand = |relation: &&Relation| {
            if relation.test != Test::ZERO {
                return None;
            }
            let mut expansion = Expansion::new(self.sets.len(), &[]);
            let zeros = expansion.zeros(&relation.expression).ok()?.primitive();
            expansion.divisors.is_empty().then_some(zeros)
        };
        let mut equations: Vec<Polynomial> = relations.iter().filter_map(expand).collect();
        if equations.len() < 2 {
            return None;
        }
        relations.retain(|relation| expand(relation).is_none());
        equations.sort_by_key(|equation| std::cmp::Reverse(equation.degree()));
        equations.into_iter().reduce(|packed, next| {
            let degrees = (0..next.arity()).map(|v| next.degree_in(v)).collect();
            let lattice =
                Polynomial::collect(next.arity(), [(degrees, 1.into())]).value(&denominators);
            &packed + &next.scaled(&((self.greatest_size(&packed).ceil() + 1u32) * lattice))
        })
    }

    /// A bound on the size of a polynomial: all terms that may be positive, or all that may be negative.
    fn greatest_size(&self, polynomial: &Polynomial) -> Rational {
        let reaches: Vec<Rational> = self.sets.iter().map(Set::reach).collect();
        let has_negatives =
            |v: usize| self.sets[v].get(0).is_some_and(|least| least.sign() == Sign::Negative);
        let side = |positive: bool| {
            let may_be = |(e, c): &(&[u32], &Rational)| {
                (**c > 0) == positive || (0..e.len()).any(|v| e[v] % 2 == 1 && has_negatives(v))
            };
            let sizes =
                polynomial.terms().filter(may_be).map(|(e, c)| (e.to_vec(), c.clone().abs()));
            Polynomial::collect(polynomial.arity(), sizes).value(&reaches)
        };
        side(true).max(side(false))
    }
}
