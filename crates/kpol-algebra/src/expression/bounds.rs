//! What the form of an expression shows of its values, before any is worked out.

use super::{Expression, Function, Kind};
use crate::Number;
use kpol_support::float::Interval;

/// What is known of the values of a variable or an expression.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    /// It holds them all.
    pub bounds: Interval,
    /// Whether they are all integers.
    pub is_whole: bool,
}

impl Extent {
    /// That of values between two numbers.
    pub fn between(least: &Number, greatest: &Number, is_whole: bool) -> Extent {
        let [low, high] = [least, greatest].map(|end| Interval::around(end.to_f64()));
        Extent::new(Interval { low: low.low, high: high.high }, is_whole)
    }

    fn new(bounds: Interval, is_whole: bool) -> Extent {
        let integers = bounds.integers().filter(|_| is_whole);
        Extent { bounds: integers.unwrap_or(bounds), is_whole }
    }

    /// Whether a value may be below zero.
    pub fn may_be_negative(self) -> bool {
        self.bounds.low < 0.0
    }
}

impl Expression {
    /// Whether it can be irrational at rational points, for variables of these extents.
    pub fn is_real(&self, variables: &[Extent]) -> bool {
        let mut is_real = false;
        self.walk(&mut |part| {
            is_real |= match &part.kind {
                Kind::Call(Function::Power, arguments) => !arguments[1].extent(variables).is_whole,
                Kind::Call(function, _) => function.is_real(),
                kind => matches!(kind, Kind::Irrational(_)),
            }
        });
        is_real
    }

    /// Its extent where it is defined, for variables of these extents.
    pub fn extent(&self, variables: &[Extent]) -> Extent {
        let extents = |parts: &[Expression]| -> Vec<Extent> {
            parts.iter().map(|part| part.extent(variables)).collect()
        };
        let joined = |parts: &[Expression], join: fn(Interval, Interval) -> Interval| {
            let join = |a: Extent, b: Extent| {
                Extent::new(join(a.bounds, b.bounds), a.is_whole && b.is_whole)
            };
            extents(parts).into_iter().reduce(join).expect("there are two operands or more")
        };
        match &self.kind {
            Kind::Constant(value) => {
                let value = Number::from(value);
                Extent::between(&value, &value, value.is_integer())
            }
            Kind::Irrational(value) => Extent::between(value, value, false),
            Kind::Variable(v) => variables[*v],
            Kind::Negative(inner) => {
                let inner = inner.extent(variables);
                Extent { bounds: inner.bounds.negated(), ..inner }
            }
            Kind::Sum(terms) => joined(terms, Interval::plus),
            Kind::Product(factors) => joined(factors, Interval::times),
            Kind::Power(base, exponent) => {
                let base = base.extent(variables);
                let power = base.bounds.raised(exponent.unsigned_abs());
                if *exponent >= 0 {
                    return Extent::new(power, base.is_whole);
                }
                Extent::new(Interval::hull(power.reciprocals()).unwrap_or(Interval::ALL), false)
            }
            Kind::Determinant(rows) => {
                let is_whole = rows.iter().flat_map(|row| extents(row)).all(|entry| entry.is_whole);
                Extent::new(Interval::ALL, is_whole)
            }
            Kind::Call(function, arguments) => of_call(*function, &extents(arguments)),
        }
    }
}

/// Of a function's values, only their sign and whether they are whole are told here.
fn of_call(function: Function, arguments: &[Extent]) -> Extent {
    let are_whole = arguments.iter().all(|argument| argument.is_whole);
    let has_negative = arguments.iter().any(|argument| argument.may_be_negative());
    let (may_be_negative, is_whole) = match function {
        Function::Abs => (false, are_whole),
        Function::Min => (has_negative, are_whole),
        Function::Max => (arguments.iter().all(|argument| argument.may_be_negative()), are_whole),
        Function::Floor | Function::Ceiling | Function::Binomial => (has_negative, true),
        Function::Power => {
            (arguments[0].may_be_negative(), are_whole && !arguments[1].may_be_negative())
        }
        Function::Root => (arguments[0].may_be_negative(), false),
        Function::Cos | Function::Sin | Function::Tan | Function::Pi => (true, false),
        Function::Gcd
        | Function::Lcm
        | Function::Factorial
        | Function::Remainder
        | Function::PowerModulo
        | Function::IsSquare
        | Function::IsPower
        | Function::IsPrime
        | Function::IsMultiple => (false, true),
    };
    Extent::new(if may_be_negative { Interval::ALL } else { Interval::POSITIVE }, is_whole)
}
