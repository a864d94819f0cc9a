//! Checkpoints of versions 1 and 2. Only stored files come here.
//!
//! They hold an `equation` with its conditions, or a `system`. Some were begun with faults that have since
//! been corrected. Their units must not be mixed with right ones, so those are refused.

use crate::algorithm::contract::Lookup;
use crate::algorithm::method::{Method, takes_systems};
use crate::algorithm::model::Model;
use crate::problem::view::View;
use crate::{Algorithm, Condition, Equation, Error, Problem, Question, Set, System};
use kpol_algebra::Integer;
use kpol_algebra::internal::{Expansion, Expression, Extent, Function, Kind, corrected_reading};
use kpol_algebra::limits::DIGITS;

/// The relations on some sets, unless they are not understood.
pub(super) fn problem(field: Lookup<'_>, sets: Vec<Set>) -> Result<Option<Problem>, Error> {
    let (names, system) = (field("variable"), field("system").first().copied());
    if let Some(fault) = system.and_then(|text| corrected_reading(text, &names)) {
        return Err(Error::Corrected(fault));
    }
    let read = || {
        let mut problem = match system {
            Some(text) => Problem::system(System::parse(text, &names).ok()?, sets),
            None => Problem::new(Equation::parse(field("equation").first()?, &names).ok()?, sets),
        };
        for text in field("where") {
            problem = problem.ok()?.require(Condition::parse(text, &names).ok()?);
        }
        problem.ok()
    };
    Ok(read())
}

/// The method that gives the same units today.
pub(super) fn method(
    method: Method,
    field: Lookup<'_>,
    problem: &Problem,
    question: Question,
) -> Result<Method, Error> {
    let algorithm = method.chosen.algorithm();
    let fault = if has_odd_root_of_negative(problem) {
        "an odd root of a negative number, written as a power, was left out"
    } else if misses_unlisted_primes(problem) {
        "numbers that are not prime were counted among the missed primes"
    } else if algorithm == Algorithm::Narrow && has_implied_divisor(problem) {
        "a function in a divisor was taken to be zero"
    } else if !takes_systems(algorithm) && may_pass_digits(problem) {
        "a value past the limit on digits was taken for no solution"
    } else {
        // Only the equations of a `system` were packed.
        let is_unpacked = field("system").is_empty()
            && !takes_systems(algorithm)
            && question != Question::Signs
            && problem.is_packable();
        return Ok(Method { is_unpacked, ..method });
    };
    Err(Error::Corrected(fault))
}

fn has_odd_root_of_negative(problem: &Problem) -> bool {
    let extents = problem.extents();
    let mut calls = problem.statement.relations().flat_map(|relation| relation.calls());
    calls.any(|call| match &call.kind {
        Kind::Call(Function::Power, operands) => {
            operands[0].extent(&extents).may_be_negative()
                && may_be_odd_root(&operands[1], &extents)
        }
        _ => false,
    })
}

/// Whether an exponent may have an odd denominator above 1.
fn may_be_odd_root(exponent: &Expression, extents: &[Extent]) -> bool {
    if exponent.extent(extents).is_whole {
        return false;
    }
    let calls = exponent.outer_calls();
    let Ok([above, below]) = Expansion::new(extents.len(), &calls).quotient(exponent) else {
        return true;
    };
    if !calls.is_empty() || below.as_constant().is_none() {
        return true;
    }
    match above.as_constant() {
        Some(value) => value.denom().is_odd() && *value.denom() > 1,
        None => {
            above.variables().into_iter().any(|v| !extents[v].is_whole)
                || above.terms().any(|(_, coefficient)| !coefficient.denom().is_power_of_two())
        }
    }
}

/// The command gave such primes as a range, and a relation in just this spelling.
fn misses_unlisted_primes(problem: &Problem) -> bool {
    let View::Missing([v]) = problem.view else { return false };
    let (set, added) = (&problem.sets[v], format!("IsPrime({})", problem.names()[v]));
    problem.statement.relations().any(|relation| relation.text.as_ref() == Some(&added))
        && set.is_range()
        && !set.is_empty()
        && matches!(Set::primes(set.at(0), set.at(set.len() - 1)), Err(Error::SetTooLarge))
}

/// Such a column was not worked out.
fn has_implied_divisor(problem: &Problem) -> bool {
    Model::new(problem, None).is_ok_and(|model| {
        model.columns.iter().any(|column| column.is_implied && column.is_in_divisor)
    })
}

/// Whether a power, in a relation that was tested on each zero, may be past the limit on digits.
fn may_pass_digits(problem: &Problem) -> bool {
    let bits = |whole: &Integer| f64::from(whole.significant_bits());
    let longest = |set: &Set| {
        let below = set.common_denominator().map_or_else(
            || {
                set.iter()
                    .take(1 << 20)
                    .filter_map(|v| v.as_fraction())
                    .map(|v| bits(v.denom()))
                    .fold(0.0, f64::max)
            },
            |common| bits(&common),
        );
        bits(set.reach().ceil().numer()) + 2.0 * below
    };
    let variables: Vec<f64> = problem.sets.iter().map(longest).collect();
    let mut tested = problem.statement.relations().filter(|relation| !relation.calls().is_empty());
    tested.any(|relation| most_bits(&relation.expression, &variables) > 3.0 * DIGITS as f64)
}

/// At least the bits of the numerator and the denominator of any part, given those of the variables.
fn most_bits(expression: &Expression, variables: &[f64]) -> f64 {
    let all = |parts: &[Expression]| -> f64 {
        parts.iter().map(|part| most_bits(part, variables) + 1.0).sum()
    };
    match &expression.kind {
        Kind::Constant(value) => {
            f64::from(value.numer().significant_bits() + value.denom().significant_bits())
        }
        Kind::Irrational(_) => 0.0,
        Kind::Variable(v) => variables[*v],
        Kind::Negative(inner) => most_bits(inner, variables),
        Kind::Power(base, exponent) => {
            most_bits(base, variables) * f64::from(exponent.unsigned_abs().max(1))
        }
        Kind::Sum(parts) | Kind::Product(parts) | Kind::Call(_, parts) => all(parts),
        Kind::Determinant(rows) => rows.iter().map(|row| all(row)).sum(),
    }
}
