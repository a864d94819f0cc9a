//! Polynomials, tests and the functions of the language, as [operations](super::operation).

// A new function must not compile without a word on its batches.
#![deny(clippy::wildcard_enum_match_arm)]

use super::code::{Code, Value};
use super::operation::Operation::{
    self, Add, Gcd, IsEqual, IsLess, Max, Min, Multiply, Quotient, Remainder, Select, Subtract,
};
use crate::Integer;
use crate::algorithm::model::column::Column;
use crate::algorithm::model::{Constraint, Test};
use kpol_algebra::Polynomial;
use kpol_algebra::internal::Function;

/// The polynomials of a constraint with integer coefficients: its own, and any modulus.
pub(super) fn cleared(
    Constraint { polynomial, test }: &Constraint,
) -> (Polynomial, Option<Polynomial>) {
    let modulus = if let Test::Multiple(modulus) = test { Some(modulus) } else { None };
    let common = common_denominator([polynomial].into_iter().chain(modulus));
    let scale = if *test == Test::Square { common.square() } else { common }.into();
    (polynomial.scaled(&scale), modulus.map(|modulus| modulus.scaled(&scale)))
}

fn common_denominator<'a>(polynomials: impl IntoIterator<Item = &'a Polynomial>) -> Integer {
    let coefficients = polynomials.into_iter().flat_map(Polynomial::terms);
    coefficients.fold(Integer::from(1), |common, (_, coefficient)| common.lcm(coefficient.denom()))
}

impl Code {
    /// By Horner's scheme in its last slot. `None` unless each coefficient is an integer that a word can hold.
    pub(super) fn polynomial(&mut self, polynomial: &Polynomial) -> Option<Value> {
        if let Some(constant) = polynomial.as_constant() {
            let is_short = *constant.denom() == 1 && constant.numer().significant_bits() <= 124;
            return Some(self.constant(constant.numer().to_i128().filter(|_| is_short)?));
        }
        let slot = *polynomial.variables().last()?;
        let (x, mut sum) = (self.slot(slot), self.constant(0));
        for coefficient in polynomial.coefficients_in(slot).iter().rev() {
            let (product, coefficient) =
                (self.apply(Multiply, &[sum, x]), self.polynomial(coefficient)?);
            sum = self.apply(Add, &[product, coefficient]);
        }
        Some(sum)
    }

    pub(super) fn negative(&mut self, value: Value) -> Value {
        let zero = self.constant(0);
        self.apply(Subtract, &[zero, value])
    }

    pub(super) fn size(&mut self, value: Value) -> Value {
        let negative = self.negative(value);
        self.apply(Max, &[value, negative])
    }

    pub(super) fn not(&mut self, truth: Value) -> Value {
        self.has_sign(truth, [false, true, false])
    }

    pub(super) fn and(&mut self, first: Value, second: Value) -> Value {
        self.apply(Multiply, &[first, second])
    }

    /// `allowed` is in the order of [`Sign::ALL`](crate::Sign::ALL).
    pub(super) fn has_sign(&mut self, value: Value, allowed: [bool; 3]) -> Value {
        let [minus_one, zero, one] = [-1, 0, 1].map(|number| self.constant(number));
        match allowed {
            [false, false, false] => zero,
            [true, true, true] => one,
            [true, false, false] => self.apply(IsLess, &[value, zero]),
            [true, true, false] => self.apply(IsLess, &[value, one]),
            [false, true, false] => self.apply(IsEqual, &[value, zero]),
            [false, true, true] => self.apply(IsLess, &[minus_one, value]),
            [false, false, true] => self.apply(IsLess, &[zero, value]),
            [true, false, true] => {
                let is_zero = self.apply(IsEqual, &[value, zero]);
                self.apply(IsEqual, &[is_zero, zero])
            }
        }
    }

    /// At least 1, so that it can be divided by.
    fn as_divisor(&mut self, value: Value) -> Value {
        let one = self.constant(1);
        self.apply(Max, &[value, one])
    }

    /// `above` over the size of `below`, rounded down, and whether that leaves nothing. By 0 it divides as by 1.
    pub(super) fn divide_by_size(&mut self, above: Value, below: Value) -> (Value, Value) {
        let size = self.size(below);
        let divisor = self.as_divisor(size);
        let (quotient, rest) = self.divide(above, divisor);
        (quotient, self.not(rest))
    }

    /// The quotient and the remainder, by a positive divisor.
    fn divide(&mut self, above: Value, divisor: Value) -> (Value, Value) {
        let quotient = self.apply(Quotient, &[above, divisor]);
        (quotient, self.apply(Remainder, &[above, divisor, quotient]))
    }

    /// The value, negated where `guide` is negative.
    pub(super) fn with_sign_of(&mut self, value: Value, guide: Value) -> Value {
        let (is_negative, negative) =
            (self.has_sign(guide, [true, false, false]), self.negative(value));
        self.apply(Select, &[is_negative, negative, value])
    }

    /// The root, rounded down, and whether it is exact.
    pub(super) fn square_root(&mut self, value: Value) -> (Value, Value) {
        let root = self.apply(Operation::Root, &[value]);
        let square = self.apply(Multiply, &[root, root]);
        (root, self.apply(IsEqual, &[square, value]))
    }

    /// Only zero is a multiple of zero.
    fn is_multiple(&mut self, value: Value, modulus: Value) -> Value {
        let (by_zero, is_zero) = (self.not(modulus), self.not(value));
        let (_, is_exact) = self.divide_by_size(value, modulus);
        self.apply(Select, &[by_zero, is_zero, is_exact])
    }

    pub(super) fn holds(&mut self, constraint: &Constraint) -> Option<Value> {
        let (polynomial, modulus) = cleared(constraint);
        let value = self.polynomial(&polynomial)?;
        Some(match constraint.test {
            Test::Sign(allowed) => self.has_sign(value, allowed),
            Test::Square => self.square_root(value).1,
            Test::Multiple(_) => {
                let modulus = self.polynomial(&modulus?)?;
                self.is_multiple(value, modulus)
            }
        })
    }

    /// Of one value or more.
    pub(super) fn fold(&mut self, operation: Operation, values: &[Value]) -> Value {
        values[1..].iter().fold(values[0], |so_far, &next| self.apply(operation, &[so_far, next]))
    }

    /// A function's value, and whether it is defined. `None` if batches do not have it.
    pub(super) fn column(&mut self, column: &Column) -> Option<(Value, Value)> {
        let (mut arguments, mut is_defined) = (Vec::new(), self.constant(1));
        // Each as a quotient with its sign above, and whether that is an integer.
        let mut are_whole = is_defined;
        for pair in &column.arguments {
            let scale = common_denominator(pair).into();
            let [above, below] = [
                self.polynomial(&pair[0].scaled(&scale))?,
                self.polynomial(&pair[1].scaled(&scale))?,
            ];
            let (above, has_value) =
                (self.with_sign_of(above, below), self.has_sign(below, [true, false, true]));
            let (floor, is_whole) = self.divide_by_size(above, below);
            arguments.push(floor);
            is_defined = self.and(is_defined, has_value);
            are_whole = self.and(are_whole, is_whole);
        }
        let (first, last) = (arguments[0], arguments[arguments.len() - 1]);
        let surely_whole = self.as_constant(are_whole) == Some(1);
        let (value, has_value) = match column.function {
            Function::Floor => (first, None),
            Function::Ceiling => {
                let step = self.not(are_whole);
                (self.apply(Add, &[first, step]), None)
            }
            Function::Abs if surely_whole => (self.size(first), None),
            Function::Min if surely_whole => (self.fold(Min, &arguments), None),
            Function::Max if surely_whole => (self.fold(Max, &arguments), None),
            Function::IsSquare if surely_whole => (self.square_root(first).1, None),
            Function::IsPower if surely_whole && arguments.len() == 2 => {
                match self.as_constant(last)? {
                    2 => (self.square_root(first).1, None),
                    3..128 => (self.apply(Operation::IsPower, &[first, last]), None),
                    _ => return None,
                }
            }
            Function::IsPrime => {
                let is_prime = self.apply(Operation::IsPrime, &[first]);
                (self.and(is_prime, are_whole), None)
            }
            Function::Gcd => {
                let gcd = self.fold(Gcd, &arguments);
                (if arguments.len() == 1 { self.size(gcd) } else { gcd }, Some(are_whole))
            }
            Function::Lcm => {
                let mut lcm = first;
                for &next in &arguments[1..] {
                    let gcd = self.apply(Gcd, &[lcm, next]);
                    let (rest, _) = self.divide_by_size(next, gcd);
                    lcm = self.apply(Multiply, &[lcm, rest]);
                }
                (self.size(lcm), Some(are_whole))
            }
            Function::Remainder => {
                let (divisor, is_positive) =
                    (self.as_divisor(last), self.has_sign(last, [false, false, true]));
                (self.divide(first, divisor).1, Some(self.and(are_whole, is_positive)))
            }
            Function::PowerModulo => {
                let (size, zero) = (self.size(last), self.constant(0));
                let operands =
                    [first, self.apply(Max, &[arguments[1], zero]), self.as_divisor(size)];
                let conditions = [
                    are_whole,
                    self.has_sign(arguments[1], [false, true, true]),
                    self.has_sign(last, [true, false, true]),
                ];
                (
                    self.apply(Operation::PowerModulo, &operands),
                    Some(self.fold(Multiply, &conditions)),
                )
            }
            Function::IsMultiple => {
                let has_modulus = self.has_sign(last, [true, false, true]);
                (self.is_multiple(first, last), Some(self.and(are_whole, has_modulus)))
            }
            // These may be fractions, or depend on more than the integer part.
            Function::Abs
            | Function::Min
            | Function::Max
            | Function::IsSquare
            | Function::IsPower => return None,
            // These are long, and go to the screen.
            Function::Binomial | Function::Factorial | Function::Power => return None,
            Function::Root | Function::Cos | Function::Sin | Function::Tan | Function::Pi => {
                return None;
            }
        };
        Some((value, has_value.map_or(is_defined, |has_value| self.and(is_defined, has_value))))
    }
}
