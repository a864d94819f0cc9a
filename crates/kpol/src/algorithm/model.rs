//! A problem as relations, for the algorithms that take whole systems.
//!
//! Each call of a function is a further variable, a *column*, whose value follows from the true
//! variables. Every relation is then a polynomial with a test, which decides it exactly. It is also a
//! tree as typed, on which intervals show which parts of a box hold no solution.

pub(crate) mod column;
pub(crate) mod domain;
mod enclose;
pub(crate) mod form;
mod modular_powers;
mod real;
pub(crate) mod solve;
pub(crate) mod tree;
pub(crate) mod whole;

use super::contract::Refusal;
use crate::{Problem, Sign};
use column::Column;
use domain::Domain;
use kpol_algebra::Polynomial;
use kpol_algebra::internal::{Expansion, Expression, Function, Kind, Relation, Test as Typed};
use kpol_support::float::Interval;
use real::RealCheck;
use std::ops::Range;
use tree::{Tree, narrow};

/// Rounds of narrowing on the whole box. A chain of order conditions needs one for each link.
const FIRST_ROUNDS: usize = 70;
const NONZERO: [bool; 3] = [true, false, true];
pub(crate) const ZERO: [bool; 3] = [false, true, false];
pub(crate) const ANY: [bool; 3] = [true; 3];

/// What is asked of a polynomial's value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Test {
    /// Which signs pass, in the order of [`Sign::ALL`].
    Sign([bool; 3]),
    /// It is the square of a fraction.
    Square,
    /// It is an integer times this, which may be zero.
    Multiple(Polynomial),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Constraint {
    /// In the variables and then the columns; together they are the *slots*.
    pub(crate) polynomial: Polynomial,
    pub(crate) test: Test,
}

impl Constraint {
    pub(crate) fn is_equation(&self) -> bool {
        self.test == Test::Sign(ZERO)
    }

    /// The slots that occur in it.
    pub(crate) fn slots(&self) -> Vec<usize> {
        let mut slots = self.polynomial.variables();
        if let Test::Multiple(modulus) = &self.test {
            slots.extend(modulus.variables());
        }
        slots
    }
}

pub(crate) struct Model<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) domains: Vec<Domain<'a>>,
    pub(crate) columns: Vec<Column>,
    /// Whether each slot has only integers.
    pub(crate) is_whole: Vec<bool>,
    pub(crate) constraints: Vec<Constraint>,
    /// The relations that can have irrational values. They have no constraints and no columns.
    pub(crate) reals: Vec<RealCheck>,
    /// The constraint that stands for the first equation, if other signs were asked of that.
    pub(crate) signed: Option<usize>,
    pub(crate) trees: Vec<Tree>,
    /// By slot, where the solutions lie.
    pub(crate) bounds: Vec<Interval>,
    /// By variable, the same as positions. All are empty if it is plain that there is no solution.
    pub(crate) ranges: Vec<Range<u128>>,
}

impl<'a> Model<'a> {
    /// With `signs`, those are asked of the first equation in place of zero.
    pub(crate) fn new(
        problem: &'a Problem,
        signs: Option<[bool; 3]>,
    ) -> Result<Model<'a>, Refusal> {
        let extents = problem.extents();
        let reduced = |relation: &Relation| match problem.is_real(relation) {
            true => relation.clone(),
            false => Relation {
                expression: modular_powers::reduced(&relation.expression, &extents),
                ..relation.clone()
            },
        };
        let relations = Vec::from_iter(problem.statement.relations().map(reduced));
        let relations = Vec::from_iter(&relations);
        let mut calls = Vec::new();
        let rational = relations.iter().filter(|relation| !problem.is_real(relation));
        rational.for_each(|relation| relation.expression.gather_calls(&mut calls));
        let domains: Vec<Domain<'_>> = problem.sets.iter().map(Domain::new).collect();
        let mut model = Model {
            problem,
            is_whole: domains.iter().map(Domain::is_whole).collect(),
            bounds: domains.iter().map(|domain| domain.enclose(&(0..domain.len()))).collect(),
            ranges: domains.iter().map(|domain| 0..domain.len()).collect(),
            domains,
            columns: Vec::new(),
            constraints: Vec::new(),
            reals: Vec::new(),
            signed: None,
            trees: Vec::new(),
        };
        let first = signs.and(relations.iter().position(|relation| relation.test == Typed::ZERO));
        let tests = relations.iter().enumerate().map(|(at, relation)| match signs {
            Some(signs) if Some(at) == first => signs,
            _ => relation.test.allowed(),
        });
        let tests: Vec<[bool; 3]> = tests.collect();
        model
            .expand(&relations, &tests, &calls, first)
            .ok_or("its relations are too long once expanded")?;
        let trees = relations
            .iter()
            .zip(tests)
            .map(|(relation, allowed)| Tree::new(&relation.expression, allowed, &calls, &model));
        model.trees = trees.collect();
        model.narrow_all();
        Ok(model)
    }

    fn expand(
        &mut self,
        relations: &[&Relation],
        tests: &[[bool; 3]],
        calls: &[Expression],
        signed: Option<usize>,
    ) -> Option<()> {
        let mut expansion = Expansion::new(self.domains.len(), calls);
        for call in calls {
            let column = Column::new(call, &mut expansion, self)?;
            self.is_whole.push(column.is_whole);
            self.bounds.push(Interval::ALL);
            self.columns.push(column);
        }
        for (at, (relation, &allowed)) in relations.iter().zip(tests).enumerate() {
            let expression = &relation.expression;
            if self.problem.is_real(relation) {
                self.reals.push(RealCheck::new(expression, allowed, &self.problem.sets)?);
                continue;
            }
            let polynomial = if allowed == ZERO {
                expansion.zeros(expression)
            } else {
                expansion.signs(expression)
            };
            let plain =
                Constraint { polynomial: polynomial.ok()?.primitive(), test: Test::Sign(allowed) };
            self.signed = self.signed.or((signed == Some(at)).then_some(self.constraints.len()));
            let Some((column, implied, is_exact)) =
                self.implied(&plain).filter(|_| signed != Some(at))
            else {
                self.constraints.push(plain);
                continue;
            };
            self.constraints.extend(implied);

            let mut uses = 0;
            for relation in relations {
                relation.expression.walk(&mut |part| {
                    uses +=
                        usize::from(matches!(part.kind, Kind::Call(..)) && *part == calls[column])
                });
            }
            if is_exact && uses == 1 {
                self.columns[column].is_implied = true;
            } else {
                self.constraints.push(plain);
            }
        }
        for slot in expansion.divisors.iter().flat_map(Polynomial::variables) {
            if let Some(column) = slot.checked_sub(self.domains.len()) {
                self.columns[column].is_in_divisor = true;
            }
        }
        let nonzero = |polynomial| Constraint { polynomial, test: Test::Sign(NONZERO) };
        self.constraints.extend(expansion.divisors.into_iter().map(nonzero));
        Some(())
    }

    /// What a relation on a square or a remainder says of its arguments: the column, the constraints,
    /// and whether those say all that it does.
    fn implied(&self, plain: &Constraint) -> Option<(usize, Vec<Constraint>, bool)> {
        let slot = *plain.polynomial.variables().last()?;
        let index = slot.checked_sub(self.domains.len())?;
        let Column { function, arguments, .. } = &self.columns[index];
        let [rest, factor] = &plain.polynomial.coefficients_in(slot)[..] else { return None };
        let value = rest.scaled(&-factor.as_constant()?.recip());
        let constant = value.as_constant();
        let is_true = match plain.test {
            Test::Sign(ZERO) => constant.as_ref().is_some_and(|value| *value == 1),
            Test::Sign([false, false, true]) => value.is_zero() && factor.as_constant()? > 0,
            _ => return None,
        };
        let multiple = |value: Polynomial, modulus: &Polynomial| Constraint {
            polynomial: value,
            test: Test::Multiple(modulus.clone()),
        };
        let (implied, is_exact) = match (function, &arguments[..]) {
            (Function::IsSquare, [[above, below]]) if is_true => {
                (vec![Constraint { polynomial: above * below, test: Test::Square }], true)
            }
            (_, [first, second]) if !self.is_integer(first) || !self.is_integer(second) => {
                return None;
            }
            (Function::IsMultiple, [[value, _], [modulus, _]]) if is_true => {
                let nonzero = Constraint { polynomial: modulus.clone(), test: Test::Sign(NONZERO) };
                (vec![multiple(value.clone(), modulus), nonzero], true)
            }
            (Function::Remainder, [[dividend, _], [modulus, _]]) if plain.is_equation() => {
                let is_reduced = |(value, modulus): (kpol_algebra::Rational, _)| {
                    *value.denom() == 1 && value >= 0 && value < modulus
                };
                (
                    vec![multiple(dividend - &value, modulus)],
                    constant.zip(modulus.as_constant()).is_some_and(is_reduced),
                )
            }
            _ => return None,
        };
        Some((index, implied, is_exact))
    }

    /// Whether a quotient, whose slots are all known, is an integer by its form.
    pub(crate) fn is_integer(&self, [above, below]: &[Polynomial; 2]) -> bool {
        below.as_constant().is_some_and(|one| one == 1)
            && above.terms().all(|(_, coefficient)| *coefficient.denom() == 1)
            && above.variables().into_iter().all(|slot| self.is_whole[slot])
    }

    /// Narrows the whole box, and drops the conditions that hold on all that is left of it.
    fn narrow_all(&mut self) {
        let trees: Vec<&Tree> = self.trees.iter().collect();
        let is_possible =
            narrow(&trees, &mut self.bounds, &self.is_whole, FIRST_ROUNDS, &mut Vec::new())
                .is_possible;
        for ((range, domain), bounds) in self.ranges.iter_mut().zip(&self.domains).zip(&self.bounds)
        {
            *range = domain.within(*bounds, range.clone());
        }
        if !is_possible || self.ranges.iter().any(Range::is_empty) {
            return self.ranges.fill(0..0);
        }

        let kept = self.sure_bounds();
        for (at, Constraint { polynomial, test }) in self.constraints.iter_mut().enumerate() {
            let order = tree::enclose(polynomial, &kept).order(0.0);
            if let (Test::Sign(allowed), Some(order)) = (test, order)
                && allowed[Sign::from(order).index()]
                && self.signed != Some(at)
            {
                *allowed = ANY;
            }
        }
    }

    /// By slot, where every tuple that is tried lies. A variable keeps to its range of positions, but nothing
    /// keeps a column to its bounds.
    pub(crate) fn sure_bounds(&self) -> Vec<Interval> {
        let variables =
            self.domains.iter().zip(&self.ranges).map(|(domain, range)| domain.enclose(range));
        variables.chain(self.columns.iter().map(|_| Interval::ALL)).collect()
    }

    /// The part of a box in which solutions can lie.
    pub(crate) fn common(&self, ranges: &[Range<u128>]) -> Vec<Range<u128>> {
        let common = |(a, b): (&Range<u128>, &Range<u128>)| {
            let start = a.start.max(b.start);
            start..a.end.min(b.end).max(start)
        };
        ranges.iter().zip(&self.ranges).map(common).collect()
    }

    pub(crate) fn slots(&self) -> usize {
        self.is_whole.len()
    }

    /// A bit for each variable that some slots depend on.
    pub(crate) fn variables_of(&self, slots: impl IntoIterator<Item = usize>) -> u64 {
        let of_slot = |slot: usize| {
            slot.checked_sub(self.domains.len())
                .map_or_else(|| 1 << slot, |c| self.columns[c].variables)
        };
        slots.into_iter().fold(0, |mask, slot| mask | of_slot(slot))
    }
}
