//! A set, with the way from positions to values and back. No range is ever expanded.

use super::whole::Whole;
use crate::{Number, Set};
use kpol_algebra::Rational;
use kpol_support::float::Interval;
use std::ops::Range;

/// The positions on either side of a guess that are searched first.
const NEAR: u128 = 8;

/// A value as a numerator and a positive denominator, not always in lowest terms.
pub(crate) type Fraction = [Whole; 2];

pub(crate) struct Domain<'a> {
    set: &'a Set,
    shape: Shape<'a>,
}

enum Shape<'a> {
    /// Position i has (first + i step) / denominator.
    Progression {
        first: Whole,
        step: Whole,
        denominator: Whole,
    },
    List(&'a [Number]),
    /// With irrational values. Only their intervals are used here, and positions stand in for them.
    Real(&'a [Number]),
}

impl<'a> Domain<'a> {
    pub(crate) fn new(set: &'a Set) -> Domain<'a> {
        let Some((first, step)) = set.first_and_step() else {
            let shape = if set.is_rational() { Shape::List } else { Shape::Real };
            return Domain { set, shape: shape(set.values()) };
        };
        let common = first.denom().clone().lcm(step.denom());
        let [first, step] =
            [first, step].map(|value| Rational::from(value * &common).into_numer_denom().0.into());
        Domain { set, shape: Shape::Progression { first, step, denominator: common.into() } }
    }

    pub(crate) fn len(&self) -> u128 {
        self.set.len()
    }

    pub(crate) fn is_real(&self) -> bool {
        matches!(self.shape, Shape::Real(_))
    }

    /// If it has all fractions up to a height, that.
    pub(crate) fn height(&self) -> Option<u32> {
        self.set.height()
    }

    /// Whether every value comes with the denominator 1.
    pub(crate) fn is_whole(&self) -> bool {
        match &self.shape {
            Shape::Progression { denominator, .. } => *denominator == Whole::ONE,
            Shape::List(_) | Shape::Real(_) => self.set.is_whole(),
        }
    }

    /// The first value and the step, if it is a range of integers.
    pub(crate) fn integer_range(&self) -> Option<(&Whole, &Whole)> {
        match &self.shape {
            Shape::Progression { first, step, denominator: Whole::Small(1) } => Some((first, step)),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn at(&self, position: u128) -> Fraction {
        match &self.shape {
            Shape::Progression { first, step, denominator } => {
                [first + &(step * &position.into()), denominator.clone()]
            }
            Shape::List(values) => Whole::pair(&values[position as usize]),
            Shape::Real(_) => [position.into(), Whole::ONE],
        }
    }

    /// The positions of a range that have this value: one or none. Before it the values are smaller,
    /// and after it greater.
    #[inline]
    pub(crate) fn locate(&self, [above, below]: &Fraction, range: &Range<u128>) -> Range<u128> {
        let (start, is_there) = match &self.shape {
            Shape::Progression { first, step, denominator } => {
                let (steps, rest) =
                    (&(above * denominator) - &(first * below)).divide(&(step * below));
                let start = if rest.is_zero() { steps } else { &steps + &Whole::ONE };
                match start.small().and_then(|start| u128::try_from(start).ok()) {
                    Some(start) => (start, rest.is_zero()),
                    None if start > Whole::ONE => (u128::MAX, false),
                    None => (0, false),
                }
            }
            Shape::Real(values) => {
                let value = Number::from(Rational::from((&*above.integer(), &*below.integer())));
                // Only doubles are sought here, and the leading bits of a number tell it from each.
                values
                    .binary_search(&value)
                    .map_or_else(|at| (at as u128, false), |at| (at as u128, true))
            }
            Shape::List(values) => {
                let values = &values[range.start as usize..range.end as usize];
                let short = above
                    .small()
                    .zip(below.small())
                    .and_then(|(p, q)| i64::try_from(p).ok().zip(i64::try_from(q).ok()));
                let order = |value: &Number| match value.small().zip(short) {
                    Some(((a, b), (p, q))) => {
                        (i128::from(a) * i128::from(q)).cmp(&(i128::from(p) * i128::from(b)))
                    }
                    None => {
                        let [a, b] = Whole::pair(value);
                        (&a * below).cmp(&(above * &b))
                    }
                };
                let (start, is_there) =
                    values.binary_search_by(order).map_or_else(|at| (at, false), |at| (at, true));
                (range.start + start as u128, is_there)
            }
        };
        let clamped = start.clamp(range.start, range.end);
        clamped..clamped + u128::from(is_there && range.contains(&start))
    }

    /// The same, for a value that is likely near a position. In a list, that spares most of the search.
    #[inline]
    pub(crate) fn locate_near(
        &self,
        value: &Fraction,
        range: &Range<u128>,
        guess: u128,
    ) -> Range<u128> {
        if matches!(self.shape, Shape::List(_))
            && guess >= range.start + NEAR
            && guess + NEAR <= range.end
        {
            let place = self.locate(value, &(guess - NEAR..guess + NEAR));
            if place.end > guess - NEAR && place.start < guess + NEAR {
                return place;
            }
        }
        self.locate(value, range)
    }

    /// An interval that holds the values of a range.
    pub(crate) fn enclose(&self, range: &Range<u128>) -> Interval {
        let around = |position| {
            if let Shape::Real(values) = self.shape {
                return Interval::around(values[position as usize].to_f64());
            }
            let [above, below] = self.at(position);
            above.enclose(&below)
        };
        if range.is_empty() {
            return Interval::ALL;
        }
        Interval { low: around(range.start).low, high: around(range.end - 1).high }
    }

    /// The part of a range whose values are in an interval.
    pub(crate) fn within(&self, bounds: Interval, range: Range<u128>) -> Range<u128> {
        let locate = |end: f64| {
            let exact = match end as i64 {
                whole if whole as f64 == end && whole != i64::MAX => {
                    [Whole::Small(whole.into()), Whole::ONE]
                }
                _ => Whole::parts(Rational::from_f64(end)?),
            };
            Some(self.locate(&exact, &range))
        };
        let start = locate(bounds.low).map_or(range.start, |place| place.start);
        start..locate(bounds.high).map_or(range.end, |place| place.end).max(start)
    }
}
