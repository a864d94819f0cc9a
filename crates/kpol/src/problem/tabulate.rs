//! Irrational coefficients and functions, for the algorithms that take one polynomial on a product.
//!
//! A coefficient becomes a further variable with one value. A variable that occurs only inside one function
//! stands for that function, and its set for the function's values. Stored cuts rest on this.

use super::Statement;
use super::set::MOST_IRRATIONAL;
use super::single::{Freedom, confirming, is_costly};
use super::view::View;
use crate::{Number, Problem, Set};
use kpol_algebra::internal::{Expression, Function, Kind, Relation, Test, unused_name};
use kpol_algebra::limits::{Limit, VARIABLES};
use kpol_support::sorting::try_group;
use std::borrow::Cow;
use std::sync::Arc;

const NO_POLYNOMIAL: &str = "it takes each variable alone or inside one function, and no other functions; `narrow` takes the rest";

/// The way back from the values of functions to those of their variables.
#[derive(Debug)]
pub(crate) struct Origins {
    /// For each variable but the coefficients: the old position of each new one, unless they are the same.
    positions: Vec<Option<Vec<u32>>>,
    pub(crate) repeats: Repeats,
}

/// Whether a function takes some value twice on its set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Repeats {
    /// The form of the functions shows that none can.
    #[default]
    Impossible,
    /// Comparing their values has shown that none does.
    Absent,
    Present,
}

impl Origins {
    /// The number of variables that the problem had.
    pub(crate) fn variables(&self) -> usize {
        self.positions.len()
    }

    /// `None` for a coefficient.
    pub(crate) fn position(&self, variable: usize, at: u128) -> Option<u128> {
        Some(self.positions.get(variable)?.as_ref().map_or(at, |old| old[at as usize].into()))
    }
}

/// What each variable stands for. Those of the problem come first.
struct Meanings(Vec<Option<Expression>>);

impl Meanings {
    /// An expression in them, if it is a polynomial or a quotient there. A coefficient may become a new one.
    fn rewritten(&mut self, expression: &Expression) -> Option<Expression> {
        let mut fits = true;
        let rewritten = expression.replaced(&mut |part| {
            let known = self.0.iter().position(|meaning| meaning.as_ref() == Some(part));
            let kind = match (&part.kind, known) {
                (_, Some(v)) => Some(Kind::Variable(v)),
                (Kind::Irrational(_), _) => {
                    self.0.push(Some(part.clone()));
                    Some(Kind::Variable(self.0.len() - 1))
                }
                (Kind::Variable(v), _) => match self.0[*v].as_ref() {
                    Some(meaning) => {
                        order_of(meaning).map(|order| Kind::Power(part.clone().into(), order))
                    }
                    None => return None,
                },
                (Kind::Call(..), _) => None,
                _ => return None,
            };
            fits &= kind.is_some();
            Some(kind.unwrap_or(Kind::Variable(0)).into())
        });
        fits.then_some(rewritten)
    }
}

/// The order of a root of a bare variable. The variable is then a power of it.
fn order_of(call: &Expression) -> Option<i32> {
    let Kind::Call(Function::Root, arguments) = &call.kind else { return None };
    let (Kind::Variable(_), Kind::Constant(order)) = (&arguments[0].kind, &arguments[1].kind)
    else {
        return None;
    };
    order.numer().to_i32()
}

/// Whether the form of an expression in one variable shows that it takes no value twice.
fn is_one_to_one(expression: &Expression) -> bool {
    let has_one_such = |parts: &[Expression]| {
        let varying: Vec<&Expression> = parts.iter().filter(|part| part.variables() != 0).collect();
        matches!(varying[..], [only] if is_one_to_one(only))
    };
    let is_nonzero = |part: &Expression| {
        part.variables() != 0 || part.value(&[]).is_ok_and(|value| value != Some(0.into()))
    };
    match &expression.kind {
        Kind::Variable(_) => true,
        Kind::Negative(inner) => is_one_to_one(inner),
        Kind::Power(base, exponent) => exponent % 2 != 0 && is_one_to_one(base),
        Kind::Sum(terms) => has_one_such(terms),
        Kind::Product(factors) => has_one_such(factors) && factors.iter().all(is_nonzero),
        Kind::Call(Function::Root, operands) => {
            operands[1].variables() == 0 && has_one_such(operands)
        }
        Kind::Constant(_) | Kind::Irrational(_) | Kind::Determinant(_) | Kind::Call(..) => false,
    }
}

impl Problem {
    /// The same solutions as those of one equation, or why there is none, in a user's words.
    pub(crate) fn as_one_equation(&self, freedom: Freedom) -> Result<Cow<'_, Problem>, String> {
        if !self.rows.is_empty() || self.view != View::Tuples {
            return Err(
                "it takes no sets of rows, and gives only whole tuples; `narrow` does the rest"
                    .to_owned(),
            );
        }

        let extents = self.extents();
        if self.statement.relations().any(|relation| relation.expression.is_real(&extents)) {
            self.tabulated(freedom).map(Cow::Owned)
        } else {
            self.polynomial(freedom)
        }
    }

    fn tabulated(&self, freedom: Freedom) -> Result<Problem, String> {
        let (arity, differences) = (self.sets.len(), self.differences());
        let relations: Vec<&Relation> = self.statement.relations().chain(&differences).collect();
        let first = relations
            .iter()
            .position(|relation| relation.test == Test::ZERO)
            .ok_or(NO_POLYNOMIAL)?;
        let mut meanings = Meanings(vec![None; arity]);
        for call in relations[first]
            .expression
            .outer_calls()
            .into_iter()
            .filter(|call| call.variables().count_ones() == 1)
        {
            meanings.0[call.variables().trailing_zeros() as usize].get_or_insert(call);
        }
        let (mut kept, mut tested) = (Vec::new(), Vec::new());
        for (at, &relation) in relations.iter().enumerate() {
            match meanings.rewritten(&relation.expression) {
                Some(expression) => {
                    let test = Test::Sign(relation.test.allowed());
                    kept.push(Relation { text: None, expression, test, is_bare: relation.is_bare });
                }
                None if at != first && !is_costly(relation) => tested.push(relation),
                None => return Err(NO_POLYNOMIAL.to_owned()),
            }
        }
        let needs_test = self.statement.primitive || !tested.is_empty();
        if needs_test && freedom == Freedom::Conditions {
            return Err(NO_POLYNOMIAL.to_owned());
        }

        if meanings.0.len() > VARIABLES {
            return Err(Limit::Variables.to_string());
        }

        let (mut names, mut sets) = (self.names().to_vec(), self.sets.clone());
        let mut origins = Origins { positions: vec![None; arity], repeats: Repeats::Impossible };
        for (v, meaning) in meanings.0.iter().enumerate() {
            match meaning.as_ref().map(|meaning| (meaning, &meaning.kind)) {
                Some((_, Kind::Irrational(value))) => {
                    names.push(unused_name(&names));
                    sets.push(Set::from_iter([value.clone()]));
                }
                Some((call, _)) => {
                    let (image, repeats) = self.image(call, v)?;
                    let (values, positions): (Vec<Number>, _) = image.into_iter().unzip();
                    origins.repeats = origins.repeats.max(repeats);
                    (sets[v], origins.positions[v]) = (Set::with_repeats(values), Some(positions));
                }
                None => {}
            }
        }
        let mut single = Problem::stated(Statement::new(names, kept), sets)
            .expect("each has a set")
            .polynomial(freedom)?
            .into_owned();
        single.confirm = needs_test.then(|| confirming(&tested, self.statement.primitive));
        single.check_partial(&self.sets)?;
        Ok(Problem { origins: Some(Arc::new(origins)), ..single })
    }

    /// `distinct`, as relations.
    fn differences(&self) -> Vec<Relation> {
        let pairs = (0..self.sets.len()).flat_map(|j| (0..j).map(move |i| [i, j]));
        let differ = |pair: [usize; 2]| {
            let [a, b] = pair.map(|v| Expression::from(Kind::Variable(v)));
            Relation::between(a, [true, false, true], b)
        };
        pairs.filter(|_| self.statement.distinct).map(differ).collect()
    }

    /// The values of a function of one variable where it is defined, in order, each with its position.
    fn image(&self, call: &Expression, v: usize) -> Result<(Vec<(Number, u32)>, Repeats), String> {
        if self.sets[v].len() > u128::from(MOST_IRRATIONAL) {
            return Err("it would work out a function at more than 2^20 values; `narrow` does not"
                .to_owned());
        }
        let (mut point, mut image) = (vec![Number::default(); self.sets.len()], Vec::new());
        for (value, position) in self.sets[v].iter().zip(0..) {
            crate::memory::watch();
            point[v] = value;
            image.extend(
                call.value(&point)
                    .map_err(|error| error.to_string())?
                    .map(|value| (value, position)),
            );
        }
        let groups = try_group(&mut image, |(a, _), (b, _)| {
            kpol_support::stop::poll();
            a.try_cmp(b)
        });
        let repeats = match groups.map_err(|limit| limit.to_string())?.len() {
            _ if is_one_to_one(call) => Repeats::Impossible,
            different if different == image.len() => Repeats::Absent,
            _ => Repeats::Present,
        };
        Ok((image, repeats))
    }

    /// A variable that cancels takes every old value, which is wrong if its function is undefined at some.
    fn check_partial(&self, old: &[Set]) -> Result<(), String> {
        let partial: Vec<usize> =
            (0..old.len()).filter(|&v| self.sets[v].len() < old[v].len()).collect();
        if partial.is_empty() {
            return Ok(());
        }
        let factors = self.statement.one_equation().ok_or(NO_POLYNOMIAL)?.factored().factors;
        let occurs = |&v: &usize| factors.iter().any(|factor| factor.polynomial.degree_in(v) > 0);
        partial.iter().all(occurs).then_some(()).ok_or(NO_POLYNOMIAL.to_owned())
    }
}
