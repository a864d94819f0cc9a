//! Intervals of doubles. They have no operators, since the rounding matters: a method named `rough_`
//! rounds to nearest, and its user adds an error bound; those in `outward.rs` need none.

use super::certain_order;
use std::cmp::Ordering;

/// The numbers from `low` to `high`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Interval {
    /// The lower end.
    pub low: f64,
    /// The upper end.
    pub high: f64,
}

impl Interval {
    /// One number.
    #[inline]
    pub fn point(value: f64) -> Interval {
        Interval { low: value, high: value }
    }

    /// The midpoint.
    #[inline]
    pub fn centre(self) -> f64 {
        0.5 * (self.low + self.high)
    }

    /// The largest distance from [`Interval::centre`] as that is rounded.
    #[inline]
    pub fn radius(self) -> f64 {
        larger(self.high - self.centre(), self.centre() - self.low)
    }

    /// The largest absolute value.
    #[inline]
    pub fn size(self) -> f64 {
        larger(self.low.abs(), self.high.abs())
    }

    /// How everything within `error` of the interval compares with zero, if all does alike.
    #[inline]
    pub fn order(self, error: f64) -> Option<Ordering> {
        certain_order(self.low, error).filter(|&low| Some(low) == certain_order(self.high, error))
    }

    /// About the range of x^`exponent`.
    #[inline]
    pub fn rough_power(self, exponent: u32) -> Interval {
        let (mut a, mut b) = (1.0, 1.0);
        for _ in 0..exponent {
            (a, b) = (a * self.low, b * self.high);
        }
        let touches_zero =
            exponent > 0 && exponent.is_multiple_of(2) && self.low < 0.0 && self.high > 0.0;
        Interval { low: if touches_zero { 0.0 } else { smaller(a, b) }, high: larger(a, b) }
    }
}

// No NaN occurs, so these spare `f64::max` and `f64::min` their care for it.
#[inline]
fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline]
fn smaller(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

impl Interval {
    /// About the range of the sums.
    #[inline]
    pub fn rough_plus(self, other: Interval) -> Interval {
        Interval { low: self.low + other.low, high: self.high + other.high }
    }

    /// About the range of the products.
    #[inline]
    pub fn rough_times(self, other: Interval) -> Interval {
        let (a, b) = (self.low * other.low, self.low * other.high);
        let (c, d) = (self.high * other.low, self.high * other.high);
        Interval {
            low: smaller(smaller(a, b), smaller(c, d)),
            high: larger(larger(a, b), larger(c, d)),
        }
    }
}
