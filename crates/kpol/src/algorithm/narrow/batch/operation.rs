//! The operations on columns of integers. A new one is a variant, with its arm in each of the three matches.
//!
//! Each is defined on all integers, so a row that is dropped later does no harm. A truth is 1 or 0.

use super::lane::Lane;
use crate::algorithm::model::whole::{Whole, power_modulo};
use crate::algorithm::narrow::primes::Primes;
use kpol_support::float::Interval;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Operation {
    Add,
    Subtract,
    Multiply,
    Min,
    Max,
    /// The first over the second, which is positive, rounded down.
    Quotient,
    /// What that leaves; the third is the quotient.
    Remainder,
    /// The square root of the first, rounded down; 0 if that is negative.
    Root,
    IsEqual,
    IsLess,
    /// The second where the first is true, and else the third.
    Select,
    Gcd,
    /// The first to the power of the second, modulo the third. The second is not negative, and the third is positive.
    PowerModulo,
    IsPrime,
    /// Whether the first is an integer to the power of the second, which is at least 3.
    IsPower,
}

impl Operation {
    /// Its values on all rows of a search, from those of its operands. It lets much be decided beforehand.
    pub(super) fn range(self, [a, b, c]: [Interval; 3]) -> Interval {
        let between = |low: f64, high: f64| Interval { low, high };
        let truth =
            |may_fail: bool, may_hold: bool| between(f64::from(!may_fail), f64::from(may_hold));
        match self {
            Operation::Add => a.plus(b),
            Operation::Subtract => a.plus(b.negated()),
            Operation::Multiply => a.times(b),
            Operation::Min => between(a.low.min(b.low), a.high.min(b.high)),
            Operation::Max => between(a.low.max(b.low), a.high.max(b.high)),
            Operation::Quotient => between(a.low.min(0.0), a.high.max(0.0)),
            Operation::Remainder => between(0.0, b.high),
            Operation::Root | Operation::Gcd | Operation::PowerModulo => Interval::POSITIVE,
            Operation::Select => between(b.low.min(c.low), b.high.max(c.high)),
            Operation::IsEqual => truth(a.low != b.high || a.high != b.low, a.meet(b).is_some()),
            Operation::IsLess => truth(a.high >= b.low, a.low < b.high),
            Operation::IsPrime | Operation::IsPower => truth(true, true),
        }
    }

    /// A bound on the size of its values in one batch, from those on its operands.
    pub(super) fn bound(self, [a, b, c]: [f64; 3]) -> f64 {
        match self {
            Operation::Add | Operation::Subtract => a + b,
            Operation::Multiply => a * b,
            Operation::Min | Operation::Max | Operation::Gcd => a.max(b),
            Operation::Quotient => a,
            Operation::Remainder => b,
            // A modulus past a word is left to the walk.
            Operation::PowerModulo => {
                if c < 1e19 {
                    c
                } else {
                    f64::INFINITY
                }
            }
            Operation::Root => a.sqrt().ceil(),
            Operation::Select => b.max(c),
            Operation::IsEqual | Operation::IsLess | Operation::IsPrime | Operation::IsPower => 1.0,
        }
    }

    /// Its values, if those and its operands are within [`Lane::GREATEST`].
    #[inline(always)]
    pub(super) fn apply<T: Lane>(self, values: &mut [T], operands: [&[T]; 3], primes: &Primes) {
        let whole = |value: T| Whole::Small(value.integer());
        match self {
            Operation::Add => each(values, operands, |a, b, _| a + b),
            Operation::Subtract => each(values, operands, |a, b, _| a - b),
            Operation::Multiply => each(values, operands, |a, b, _| a * b),
            Operation::Min => each(values, operands, |a, b, _| if a < b { a } else { b }),
            Operation::Max => each(values, operands, |a, b, _| if a < b { b } else { a }),
            Operation::Quotient => each(values, operands, |a, b, _| a.quotient(b)),
            Operation::Remainder => each(values, operands, |a, b, c| a - c * b),
            Operation::Root => {
                each(values, operands, |a, _, _| if a < T::ZERO { T::ZERO } else { a }.root())
            }
            Operation::IsEqual => each(values, operands, |a, b, _| T::truth(a == b)),
            Operation::IsLess => each(values, operands, |a, b, _| T::truth(a < b)),
            Operation::Select => each(values, operands, |a, b, c| if a == T::ZERO { c } else { b }),
            Operation::Gcd => each(values, operands, |a, b, _| {
                T::of_integer(whole(a).gcd(&whole(b)).small().expect("it is no greater than they"))
            }),
            Operation::PowerModulo => each(values, operands, |a, b, c| {
                T::of_integer(
                    power_modulo(a.integer(), b.integer() as u128, c.integer() as u64).into(),
                )
            }),
            Operation::IsPrime => {
                let greatest =
                    operands[0].iter().fold(T::ZERO, |most, &a| if a > most { a } else { most });
                let test = primes.test_up_to(greatest.integer(), values.len());
                each(values, operands, |a, _, _| T::truth(test.is_prime(a.integer())));
            }
            Operation::IsPower => each(values, operands, |a, b, _| {
                T::truth(is_power(a.integer(), b.integer() as u32))
            }),
        }
    }
}

/// The compiler turns this loop into vector instructions where the operation has them.
#[inline(always)]
fn each<T: Copy>(values: &mut [T], [a, b, c]: [&[T]; 3], operation: impl Fn(T, T, T) -> T) {
    for (((value, &a), &b), &c) in values.iter_mut().zip(a).zip(b).zip(c) {
        *value = operation(a, b, c);
    }
}

/// The root has at most 42 bits, so doubles give it to well within a half.
fn is_power(value: i128, order: u32) -> bool {
    let root = (value.unsigned_abs() as f64).powf(1.0 / f64::from(order)).round() as i128;
    (root * value.signum()).checked_pow(order) == Some(value)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_power_is_told_from_its_neighbours() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..50_000 {
            let order = rng.u32(3..12);
            let power = rng.i128(2..1 << (125 / order)).pow(order);
            assert!(
                is_power(power, order)
                    && !is_power(power + 1, order)
                    && !is_power(power - 1, order)
            );
            assert_eq!(is_power(-power, order), order % 2 == 1);
        }
    }
}
