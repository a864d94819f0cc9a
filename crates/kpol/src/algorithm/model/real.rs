//! A relation that can have irrational values. Intervals narrow by it as by any other, but it is decided
//! only once all its variables are fixed: as a polynomial in them and in the values of its calls.

use crate::{Number, Set, Sign};
use kpol_algebra::internal::{Expansion, Expression};
use kpol_algebra::{Error, FilteredPolynomial};
use std::borrow::Cow;
use std::sync::OnceLock;

/// The values of a call are kept if it has one variable, with at most this many. Each takes about a kilobyte.
const MOST_KEPT: u128 = 1 << 15;
/// Rough nanoseconds for making an irrational number.
const MADE: u64 = 8_000;

type Value = Result<Option<Number>, Error>;

pub(crate) struct RealCheck {
    /// A bit for each.
    pub(crate) variables: u64,
    pub(crate) allowed: [bool; 3],
    calls: Vec<Call>,
    polynomial: FilteredPolynomial,
    divisors: Vec<FilteredPolynomial>,
    /// Rough nanoseconds for one tuple.
    pub(crate) effort: u64,
}

struct Call {
    expression: Expression,
    /// Its one variable, if it has one, and its value at each position of that.
    variable: Option<usize>,
    kept: Vec<OnceLock<Value>>,
}

impl RealCheck {
    /// `None` if it is too long once expanded.
    pub(super) fn new(
        expression: &Expression,
        allowed: [bool; 3],
        sets: &[Set],
    ) -> Option<RealCheck> {
        let calls = expression.outer_calls();
        let mut expansion = Expansion::new(sets.len(), &calls);
        let polynomial = if allowed == super::ZERO {
            expansion.zeros(expression)
        } else {
            expansion.signs(expression)
        }
        .ok()?;
        let divisors = expansion.divisors.iter().map(FilteredPolynomial::new).collect();
        let call = |expression: Expression| {
            let variable = expression.variables().checked_ilog2().map(|v| v as usize);
            let length = variable.map_or(1, |v| sets[v].len());
            let is_kept = expression.variables().count_ones() <= 1 && length <= MOST_KEPT;
            Call {
                expression,
                variable,
                kept: vec![OnceLock::new(); if is_kept { length as usize } else { 0 }],
            }
        };
        let calls: Vec<Call> = calls.into_iter().map(call).collect();
        let of_calls: u64 =
            calls.iter().map(|call| if call.kept.is_empty() { MADE } else { 10 }).sum();
        Some(RealCheck {
            variables: expression.variables(),
            effort: 50 + 8 * polynomial.terms().len() as u64 + of_calls,
            polynomial: FilteredPolynomial::new(&polynomial),
            allowed,
            calls,
            divisors,
        })
    }

    /// Whether each tuple makes new numbers.
    pub(crate) fn is_slow(&self) -> bool {
        self.effort > MADE
    }

    /// `point` is a buffer.
    pub(crate) fn passes(
        &self,
        sets: &[Set],
        positions: &[u128],
        point: &mut Vec<Number>,
    ) -> Result<bool, Error> {
        point.resize(sets.len(), Number::default());
        (0..sets.len())
            .filter(|v| self.variables >> v & 1 == 1)
            .for_each(|v| point[v] = sets[v].at(positions[v]));
        let mut columns = Vec::with_capacity(self.calls.len());
        for Call { expression, variable, kept } in &self.calls {
            let value = match kept.get(variable.map_or(0, |v| positions[v] as usize)) {
                Some(kept) => kept
                    .get_or_init(|| expression.value(point))
                    .as_ref()
                    .map_err(Error::clone)?
                    .as_ref()
                    .map(Cow::Borrowed),
                None => expression.value(point)?.map(Cow::Owned),
            };
            let Some(value) = value else { return Ok(false) };
            columns.push(value);
        }
        let sign = |polynomial: &FilteredPolynomial| {
            polynomial.sign(|v| point.get(v).unwrap_or_else(|| &columns[v - sets.len()]))
        };
        for divisor in &self.divisors {
            if sign(divisor)? == Sign::Zero {
                return Ok(false);
            }
        }
        Ok(self.allowed[sign(&self.polynomial)?.index()])
    }
}
