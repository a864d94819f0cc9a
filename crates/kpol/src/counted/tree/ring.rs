//! Ordered rings whose elements are opaque, and polynomials over them, lowest coefficient first.

use crate::Sign;
use kpol_decision::{Phase, Value};

/// The same algebra runs on plain values, on values with formulas, and on polynomials in x.
pub(super) trait Ring {
    type Item: Clone;

    fn constant(&self, value: i32) -> Self::Item;
    fn add(&self, a: &Self::Item, b: &Self::Item) -> Self::Item;
    fn subtract(&self, a: &Self::Item, b: &Self::Item) -> Self::Item;
    fn multiply(&self, a: &Self::Item, b: &Self::Item) -> Self::Item;
    /// The only way to learn anything.
    fn sign(&self, a: &Self::Item) -> Sign;
    /// Whether it is zero for every input, as far as its form shows.
    fn is_plainly_zero(&self, a: &Self::Item) -> bool;

    fn dot<'a>(&self, pairs: impl Iterator<Item = (&'a Self::Item, &'a Self::Item)>) -> Self::Item
    where
        Self::Item: 'a,
    {
        let products = pairs.map(|(a, b)| self.multiply(a, b));
        products.reduce(|sum, next| self.add(&sum, &next)).unwrap_or_else(|| self.constant(0))
    }

    /// Without the top coefficients that are plainly zero. It asks nothing.
    fn trimmed(&self, mut p: Vec<Self::Item>) -> Vec<Self::Item> {
        while p.pop_if(|top| self.is_plainly_zero(top)).is_some() {}
        p
    }

    fn scaled(&self, p: &[Self::Item], factor: &Self::Item) -> Vec<Self::Item> {
        p.iter().map(|c| self.multiply(c, factor)).collect()
    }

    /// `p`, negated if `sign` is negative.
    fn oriented(&self, p: Vec<Self::Item>, sign: Sign) -> Vec<Self::Item> {
        if sign == Sign::Negative { self.scaled(&p, &self.constant(-1)) } else { p }
    }

    fn product(&self, p: &[Self::Item], q: &[Self::Item]) -> Vec<Self::Item> {
        let coefficient = |power: usize| {
            let terms = p.iter().enumerate().take(power + 1);
            self.dot(terms.filter_map(|(i, c)| Some((c, q.get(power - i)?))))
        };
        self.trimmed((0..(p.len() + q.len()).saturating_sub(1)).map(coefficient).collect())
    }

    fn derivative(&self, p: &[Self::Item]) -> Vec<Self::Item> {
        (0..).zip(p).skip(1).map(|(power, c)| self.multiply(c, &self.constant(power))).collect()
    }

    /// A positive multiple of the remainder by a polynomial whose top coefficient is positive.
    /// Each step scales by that coefficient instead of dividing by it, so no sign is asked.
    fn remainder(&self, mut p: Vec<Self::Item>, divisor: &[Self::Item]) -> Vec<Self::Item> {
        let (lead, lower) = divisor.split_last().expect("the divisor has a top coefficient");
        while p.len() > lower.len() {
            let Some(top) = p.pop().filter(|top| !self.is_plainly_zero(top)) else { continue };
            p = self.scaled(&p, lead);
            for (c, d) in p.iter_mut().rev().zip(lower.iter().rev()) {
                *c = self.subtract(c, &self.multiply(&top, d));
            }
        }
        self.trimmed(p)
    }
}

/// Each sign is one question to the oracle.
impl Ring for Phase<'_> {
    type Item = Value;

    fn constant(&self, value: i32) -> Value {
        Value::constant(value)
    }

    fn add(&self, a: &Value, b: &Value) -> Value {
        a + b
    }

    fn subtract(&self, a: &Value, b: &Value) -> Value {
        a - b
    }

    fn multiply(&self, a: &Value, b: &Value) -> Value {
        a * b
    }

    fn dot<'a>(&self, pairs: impl Iterator<Item = (&'a Value, &'a Value)>) -> Value {
        let (left, right): (Vec<_>, Vec<_>) = pairs.map(|(a, b)| (a.clone(), b.clone())).unzip();
        Value::dot(&left, &right)
    }

    fn sign(&self, a: &Value) -> Sign {
        Phase::sign(self, a)
    }

    fn is_plainly_zero(&self, _: &Value) -> bool {
        false
    }
}
