//! Constraints that follow from others, and can be tested at an earlier variable.
//!
//! Every solution passes them, so they change no answer. From the last variable to the first, the
//! equations that end there are divided by one another as polynomials in it, as in Wu's method; a
//! remainder without it ends earlier. For linear equations that is Gaussian elimination.

use crate::Integer;
use crate::algorithm::model::{ANY, Constraint, Model, Test, ZERO};
use kpol_algebra::{Polynomial, Rational};
use std::collections::BTreeMap;

/// Nothing longer is derived, since it would cost more to test than it saves. A rough choice.
const MOST_TERMS: usize = 120;
const MOST_DEGREE: u32 = 24;

/// An order of the variables, and what it makes of a model's slots.
#[derive(Clone, Copy)]
pub(super) struct Levels<'a> {
    pub(super) model: &'a Model<'a>,
    pub(super) order: &'a [usize],
}

impl Levels<'_> {
    /// The level of the last of some variables; 0 for none.
    pub(super) fn of_variables(self, mask: u64) -> usize {
        self.order.iter().rposition(|&v| mask >> v & 1 == 1).unwrap_or_default()
    }

    pub(super) fn of_slots(self, slots: impl IntoIterator<Item = usize>) -> usize {
        self.of_variables(self.model.variables_of(slots))
    }

    pub(super) fn of(self, constraint: &Constraint) -> usize {
        self.of_slots(constraint.slots())
    }

    /// Whether it is a polynomial in the variable of a level: no column of it is found only there.
    pub(super) fn is_polynomial_at(self, constraint: &Constraint, level: usize) -> bool {
        constraint
            .slots()
            .into_iter()
            .all(|slot| slot < self.order.len() || self.of_slots([slot]) < level)
    }

    /// The coefficient of each monomial in the slots from a level on.
    pub(super) fn by_monomial(
        self,
        polynomial: &Polynomial,
        level: usize,
    ) -> BTreeMap<Vec<u32>, Polynomial> {
        let is_later: Vec<bool> =
            (0..polynomial.arity()).map(|slot| self.of_slots([slot]) >= level).collect();
        let mut parts = BTreeMap::new();
        for (exponents, coefficient) in polynomial.terms() {
            let part = |later: bool| {
                exponents
                    .iter()
                    .zip(&is_later)
                    .map(|(&e, &is)| if is == later { e } else { 0 })
                    .collect()
            };
            let sum =
                parts.entry(part(true)).or_insert_with(|| Polynomial::zero(polynomial.arity()));
            sum.add_term(part(false), coefficient.clone());
        }
        parts
    }
}

fn is_short(polynomial: &Polynomial) -> bool {
    polynomial.terms().len() <= MOST_TERMS && polynomial.degree() <= MOST_DEGREE
}

fn add(constraints: &mut Vec<Constraint>, new: Constraint) {
    if !new.polynomial.is_zero() && !constraints.contains(&new) {
        constraints.push(new);
    }
}

fn equation(polynomial: &Polynomial) -> Constraint {
    Constraint { polynomial: polynomial.normalized().1, test: Test::Sign(ZERO) }
}

/// A combination of the two, with integer coefficients, of lower degree in `v` than `divisor` has.
fn pseudo_remainder(dividend: &Polynomial, divisor: &Polynomial, v: usize) -> Option<Polynomial> {
    let lead = |polynomial: &Polynomial| {
        polynomial.coefficients_in(v).pop().expect("there is a constant term")
    };
    let mut rest = dividend.clone();
    while let Some(excess) =
        rest.degree_in(v).checked_sub(divisor.degree_in(v)).filter(|_| is_short(&rest))
    {
        let (mut own, mut other) = (lead(&rest), lead(divisor));
        if let Some(quotient) = own.divide(&other).filter(|q| *q.content().denom() == 1) {
            (own, other) = (quotient, Polynomial::constant(rest.arity(), 1));
        }
        let shift = (0..rest.arity()).map(|slot| if slot == v { excess } else { 0 }).collect();
        let shift = Polynomial::collect(rest.arity(), [(shift, 1.into())]);
        rest = &(&rest * &other) - &(&(&own * &shift) * divisor);
    }
    Some(rest).filter(is_short)
}

/// The constraints of the model, and those that elimination gives.
pub(super) fn eliminate(levels: Levels<'_>) -> Vec<Constraint> {
    let mut all = Vec::new();
    for constraint in
        levels.model.constraints.iter().filter(|constraint| constraint.test != Test::Sign(ANY))
    {
        let constraint = if constraint.is_equation() {
            equation(&constraint.polynomial)
        } else {
            constraint.clone()
        };
        if !all.contains(&constraint) {
            all.push(constraint);
        }
    }
    for (level, &v) in levels.order.iter().enumerate().rev() {
        let has_it = |c: &&Constraint| {
            c.polynomial.degree_in(v) > 0
                && is_short(&c.polynomial)
                && levels.of(c) == level
                && levels.is_polynomial_at(c, level)
        };
        let (mut equations, others): (Vec<Constraint>, Vec<Constraint>) =
            all.iter().filter(has_it).cloned().partition(Constraint::is_equation);
        while equations.len() > 1 {
            let is_lead_varied = |c: &Constraint| {
                c.polynomial.coefficients_in(v).last().is_some_and(|lead| lead.degree() > 0)
            };
            equations.sort_by_cached_key(|c| {
                (c.polynomial.degree_in(v), is_lead_varied(c), c.polynomial.terms().len())
            });
            for dividend in equations.split_off(1) {
                let Some(rest) =
                    pseudo_remainder(&dividend.polynomial, &equations[0].polynomial, v)
                else {
                    continue;
                };
                equations.extend((rest.degree_in(v) > 0).then(|| equation(&rest)));
                add(&mut all, equation(&rest));
            }
        }
        if let Some(value) = equations.first().and_then(|only| solved(&only.polynomial, v)) {
            others
                .iter()
                .filter_map(|other| substituted(other, v, &value))
                .for_each(|new| add(&mut all, new));
        }
        congruences(levels, &others, v).for_each(|new| add(&mut all, new));
    }
    all
}

/// The value of a variable in which an equation is linear, with a constant coefficient.
fn solved(equation: &Polynomial, v: usize) -> Option<Polynomial> {
    let [rest, factor] = &equation.coefficients_in(v)[..] else { return None };
    Some(rest.scaled(&-factor.as_constant()?.recip()))
}

fn substituted(constraint: &Constraint, v: usize, value: &Polynomial) -> Option<Constraint> {
    let put = |polynomial: &Polynomial| {
        let growth = value.terms().len().saturating_pow(polynomial.degree_in(v));
        (growth <= MOST_TERMS).then(|| polynomial.substitute(v, value)).filter(is_short)
    };
    let test = match &constraint.test {
        // It leaves out too little to be worth a second test.
        Test::Sign([true, false, true]) => return None,
        Test::Multiple(modulus) => Test::Multiple(put(modulus)?),
        test => test.clone(),
    };
    Some(Constraint { polynomial: put(&constraint.polynomial)?, test })
}

/// Combinations of congruences with one modulus, of lower degree in `v`.
fn congruences<'a>(
    levels: Levels<'a>,
    constraints: &'a [Constraint],
    v: usize,
) -> impl Iterator<Item = Constraint> + 'a {
    let is_congruence = move |c: &&Constraint| {
        matches!(c.test, Test::Multiple(_))
            && *c.polynomial.content().denom() == 1
            && c.slots().into_iter().all(|slot| levels.model.is_whole[slot])
    };
    let all = move || constraints.iter().filter(is_congruence);
    all().filter_map(move |dividend| {
        let divisor = all()
            .filter(|other| other.test == dividend.test)
            .min_by_key(|other| other.polynomial.degree_in(v))?;
        Some(Constraint {
            polynomial: pseudo_remainder(&dividend.polynomial, &divisor.polynomial, v)?,
            test: dividend.test.clone(),
        })
    })
}

/// Adds what each equation needs of its earlier variables, for the later ones to be fractions or integers.
pub(super) fn add_solvability(levels: Levels<'_>, all: &mut Vec<Constraint>) {
    let equations: Vec<Constraint> =
        all.iter().filter(|c| c.is_equation() && is_short(&c.polynomial)).cloned().collect();
    for equation in &equations {
        let last = levels.of(equation);
        if let [c, b, a] = &equation.polynomial.coefficients_in(levels.order[last])[..]
            && levels.is_polynomial_at(equation, last)
        {
            // At a root y, the discriminant is (2 a y + b)^2.
            let mut discriminant = &(b * b) - &(a * c).scaled(&4.into());
            while discriminant.content().numer().is_divisible_u(4) {
                discriminant = discriminant.scaled(&(1, 4).into());
            }
            add(all, Constraint { polynomial: discriminant, test: Test::Square });
        }
        let mut occurring: Vec<usize> =
            equation.slots().into_iter().map(|slot| levels.of_slots([slot])).collect();
        occurring.sort_unstable();
        occurring.dedup();
        for &level in occurring.iter().skip(1) {
            common_divisor(levels, &equation.polynomial, level)
                .into_iter()
                .for_each(|new| add(all, new));
        }
    }
}

/// If the slots from a level on are integers, what divides every term with one of them divides the rest.
fn common_divisor(levels: Levels<'_>, equation: &Polynomial, level: usize) -> Option<Constraint> {
    let (arity, is_whole) = (equation.arity(), &levels.model.is_whole);
    let mut parts = levels.by_monomial(equation, level);
    let rest = parts.remove(&vec![0; arity])?;
    parts
        .keys()
        .all(|monomial| (0..arity).all(|slot| monomial[slot] == 0 || is_whole[slot]))
        .then_some(())?;
    let (_, shape) = parts.values().next()?.normalized();
    let content = parts.values().fold(Integer::new(), |gcd, part| gcd.gcd(part.content().numer()));
    let shared = if parts.values().all(|part| part.normalized().1 == shape) {
        shape
    } else {
        parts.values().flat_map(Polynomial::variables).all(|slot| is_whole[slot]).then_some(())?;
        let least = |slot: usize| {
            parts
                .values()
                .flat_map(Polynomial::terms)
                .map(|(e, _)| e[slot])
                .fold(u32::MAX, u32::min)
        };
        Polynomial::collect(arity, [((0..arity).map(least).collect(), 1.into())])
    };
    let modulus = shared.scaled(&Rational::from(content));
    modulus
        .as_constant()
        .is_none_or(|constant| constant != 1)
        .then_some(Constraint { polynomial: rest, test: Test::Multiple(modulus) })
}
