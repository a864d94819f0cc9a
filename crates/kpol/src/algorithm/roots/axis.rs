//! A set in doubles.

use crate::{Number, Set, Sign};
use kpol_support::float::Sum;

/// Longer sets are converted value by value, so that a range is never expanded. A table this
/// long takes 8 MB and some milliseconds.
pub(super) const TABLE_LENGTH: u128 = 1 << 20;

pub(super) struct Axis<'a> {
    pub(super) set: &'a Set,
    table: Vec<f64>,
    is_long: bool,
    /// Products of `degree` values this large, and integer coefficients, do not underflow.
    smallest: f64,
}

impl Axis<'_> {
    /// For a walk that asks for about `uses` values.
    pub(super) fn new(set: &Set, degree: u32, uses: f64) -> Axis<'_> {
        let is_long = set.len() > TABLE_LENGTH || !set.is_expandable();
        let mut axis =
            Axis { set, table: Vec::new(), is_long, smallest: Sum::smallest_factor(degree) };
        if !is_long && uses >= set.len() as f64 {
            axis.table = set
                .iter()
                .inspect(|_| kpol_support::stop::poll())
                .map(|value| axis.convert(&value))
                .collect();
        }
        axis
    }

    /// The value within 3 EPSILON, or NaN, which no error bound accepts, if it could underflow.
    #[inline]
    pub(super) fn approximate(&self, position: u128) -> f64 {
        if self.table.is_empty() {
            self.convert(&self.set.at(position))
        } else {
            self.table[position as usize]
        }
    }

    fn convert(&self, value: &Number) -> f64 {
        let near = value.to_f64();
        if near.abs() < self.smallest && value.sign() != Sign::Zero { f64::NAN } else { near }
    }

    pub(super) fn is_long(&self) -> bool {
        self.is_long
    }
}
