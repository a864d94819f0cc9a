//! The functions on irrational numbers.

use super::{Function, Value};
use crate::limits::{self, Limit};
use crate::{Error, Number, Sign};
use rug::{Integer, Rational};
use std::cmp::Ordering;

impl Function {
    /// As [`Function::apply`], for any numbers.
    ///
    /// # Errors
    /// If the value is not algebraic, or is past a limit.
    pub fn apply_to(self, arguments: &[Number]) -> Value {
        let fractions: Option<Vec<Rational>> = arguments.iter().map(Number::as_fraction).collect();
        match fractions.map(|fractions| self.apply(&fractions)) {
            Some(Err(Error::Irrational)) | None => self.of_reals(arguments),
            Some(value) => Ok(value?.map(Number::from)),
        }
    }

    /// Where an argument or the value is irrational.
    fn of_reals(self, arguments: &[Number]) -> Value {
        let first = &arguments[0];
        let cosine = |quarter_turns: i8| -> Result<Number, Error> {
            let angle = first.try_to_rational()?.ok_or(Error::NotAlgebraic)?;
            Ok(Number::cosine(angle - Rational::from((quarter_turns, 2)))?)
        };
        Ok(match self {
            Function::Abs => Some(first.abs()),
            Function::Min => Some(extreme(arguments, Ordering::Less)?),
            Function::Max => Some(extreme(arguments, Ordering::Greater)?),
            Function::Floor => Some(first.floor()?.into()),
            Function::Ceiling => Some((first.floor()? + 1u32).into()),
            Function::Cos => Some(cosine(0)?),
            Function::Sin => Some(cosine(1)?),
            Function::Tan => cosine(1)?.over(&cosine(0)?)?,
            Function::Root => match Integer::try_from(&arguments[1]) {
                Ok(order) if order > 0 => root(first, &order)?,
                _ => None,
            },
            Function::Power => {
                let exponent = arguments[1].try_to_rational()?.ok_or(Error::NotAlgebraic)?;
                match root(first, exponent.denom())? {
                    Some(root) => root.power(exponent.numer())?,
                    None => None,
                }
            }
            Function::IsPower if !arguments[1..].iter().all(is_positive_integer) => None,
            // An irrational number is no power of a fraction, but that needs its proof.
            Function::IsSquare | Function::IsPower => match first.try_to_rational()? {
                Some(fraction) => self.apply_to(&[&[fraction.into()], &arguments[1..]].concat())?,
                None => Some(0.into()),
            },
            Function::IsPrime => Some(0.into()),
            Function::Gcd
            | Function::Lcm
            | Function::Binomial
            | Function::Factorial
            | Function::Remainder
            | Function::PowerModulo
            | Function::IsMultiple => None,
            Function::Pi => return Err(Error::NotAlgebraic),
        })
    }
}

fn is_positive_integer(number: &Number) -> bool {
    number.is_integer() && number.sign() == Sign::Positive
}

/// The number than which no other is less, or greater.
fn extreme(numbers: &[Number], beyond: Ordering) -> Result<Number, Limit> {
    let mut best = &numbers[0];
    for next in &numbers[1..] {
        if next.try_cmp(best)? == beyond {
            best = next;
        }
    }
    Ok(best.clone())
}

fn root(base: &Number, order: &Integer) -> Result<Option<Number>, Limit> {
    if base.sign() == Sign::Negative && order.is_even() {
        return Ok(None);
    }
    let order = order.to_u32().filter(|&order| order <= limits::DEGREE).ok_or(Limit::Degree)?;
    if base.height().below().saturating_mul(order.into()) > limits::BITS {
        return Err(Limit::Digits);
    }
    base.root(order)
}
