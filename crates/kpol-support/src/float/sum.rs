//! A sum of products in doubles, with an error bound that is known before it is computed.

use super::{certain_order, power_of_two};
use std::cmp::Ordering;
use std::ops::Add;

/// A value, and the sum of the sizes of the terms that went into it.
///
/// If no term meets more than r roundings of relative size e, and none underflows, the value is
/// within about r e `size` of the exact one (Higham, "Accuracy and Stability of Numerical
/// Algorithms", section 3.1). Each user counts its own r.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sum {
    /// The sum of the terms.
    pub value: f64,
    /// The sum of their sizes. Overflow makes it infinite or NaN, and then no sign is certain.
    pub size: f64,
}

impl Sum {
    /// One term.
    #[inline]
    pub fn term(value: f64) -> Sum {
        Sum { value, size: value.abs() }
    }

    /// Each term times `factor`.
    #[inline]
    pub fn times(self, factor: f64) -> Sum {
        Sum { value: self.value * factor, size: self.size * factor.abs() }
    }

    /// How the exact value compares with zero, if an error of `relative` times the size allows
    /// only one answer.
    #[inline]
    pub fn order(self, relative: f64) -> Option<Ordering> {
        certain_order(self.value, self.size * relative)
    }

    /// A size such that `degree` factors this large, and an integer, have a product that is far
    /// from underflow: 2^-900 at least.
    pub fn smallest_factor(degree: u32) -> f64 {
        power_of_two(-(900 / i64::from(degree.max(1))))
    }
}

impl Add for Sum {
    type Output = Sum;
    #[inline]
    fn add(self, other: Sum) -> Sum {
        Sum { value: self.value + other.value, size: self.size + other.size }
    }
}
