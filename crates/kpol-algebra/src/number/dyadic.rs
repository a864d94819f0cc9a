//! Enclosures of any precision: an integer, within another, times a power of two.

use crate::Sign;
use rug::{Integer, Rational};

/// The numbers within `radius` of `middle`, times 2^`exponent`. Each operation keeps about `bits` bits,
/// and its result holds every exact value.
#[derive(Clone, Debug, Default)]
pub(crate) struct Dyadic {
    middle: Integer,
    radius: Integer,
    exponent: i64,
}

/// A root of so many bits, whose radicand would have more than so many, is found by Newton's method.
const LONG_ROOT: u32 = 4_096;
const LONG_RADICAND: u64 = 1 << 20;

/// `value` times 2^`by`, rounded down.
fn shifted(value: Integer, by: i64) -> Integer {
    match u32::try_from(by) {
        Ok(up) => value << up,
        Err(_) => value >> by.unsigned_abs().min(u32::MAX.into()) as u32,
    }
}

impl Dyadic {
    pub(crate) fn whole(value: impl Into<Integer>) -> Dyadic {
        Dyadic { middle: value.into(), ..Dyadic::default() }
    }

    /// From `low` to `high`, times 2^`exponent`.
    pub(super) fn between(low: Integer, high: Integer, exponent: i64) -> Dyadic {
        Dyadic { radius: Integer::from(&high - &low), middle: low + high, exponent: exponent - 1 }
    }

    pub(crate) fn of(value: &Rational, bits: u32) -> Dyadic {
        Dyadic::whole(value.numer()).over(value.denom(), bits)
    }

    /// The two ends, in units of 2^`exponent`.
    fn ends(&self) -> [Integer; 2] {
        [Integer::from(&self.middle - &self.radius), Integer::from(&self.middle + &self.radius)]
    }

    /// The two ends as fractions.
    pub(super) fn bounds(&self) -> [Rational; 2] {
        self.ends().map(|end| Rational::from(end) << self.exponent as i32)
    }

    /// An e such that every number in it is below 2^e in size.
    pub(super) fn top(&self) -> i64 {
        self.exponent
            + 1
            + i64::from(self.middle.significant_bits().max(self.radius.significant_bits()))
    }

    /// The same for its width.
    pub(super) fn width(&self) -> i64 {
        self.exponent + 1 + i64::from(self.radius.significant_bits())
    }

    /// The sign of every number in it, if they agree.
    pub(super) fn sign(&self) -> Option<Sign> {
        (self.radius == 0 || self.middle.cmp_abs(&self.radius).is_gt())
            .then(|| self.middle.cmp0().into())
    }

    /// The first 64 bits of the size of every number in it and the exponent of the last, if all agree.
    pub(super) fn leading_bits(&self) -> Option<(u64, i64)> {
        self.sign()?;
        let [a, b] = self.ends().map(|end| {
            let dropped = i64::from(end.significant_bits()) - 64;
            (shifted(end.abs(), -dropped).to_u64_wrapping(), self.exponent + dropped)
        });
        (a == b).then_some(a)
    }

    /// In units of 2^`exponent`. Rounding down moves the middle and the radius by under 1 each.
    fn in_units(self, exponent: i64) -> Dyadic {
        let by = self.exponent - exponent;
        let radius = shifted(self.radius, by) + if by < 0 { 2 } else { 0 };
        Dyadic { middle: shifted(self.middle, by), radius, exponent }
    }

    fn trimmed(self, bits: u32) -> Dyadic {
        let coarsest = self.top() - i64::from(bits) - 2;
        if coarsest > self.exponent { self.in_units(coarsest) } else { self }
    }

    fn is_zero(&self) -> bool {
        self.middle == 0 && self.radius == 0
    }

    pub(super) fn negated(self) -> Dyadic {
        Dyadic { middle: -self.middle, ..self }
    }

    /// Times 2^`power`.
    pub(super) fn doubled(self, power: i64) -> Dyadic {
        Dyadic { exponent: self.exponent + power, ..self }
    }

    /// From minus its greatest size to that.
    pub(super) fn either_sign(self) -> Dyadic {
        Dyadic { middle: Integer::new(), radius: self.middle.abs() + self.radius, ..self }
    }

    pub(crate) fn plus(self, other: Dyadic, bits: u32) -> Dyadic {
        if self.is_zero() || other.is_zero() {
            return if self.is_zero() { other } else { self };
        }
        let coarsest = self.top().max(other.top()) - i64::from(bits) - 2;
        let exponent = self.exponent.min(other.exponent).max(coarsest);
        let (a, b) = (self.in_units(exponent), other.in_units(exponent));
        Dyadic { middle: a.middle + b.middle, radius: a.radius + b.radius, exponent }
    }

    pub(crate) fn times(&self, other: &Dyadic, bits: u32) -> Dyadic {
        let mut radius = Integer::from(&*self.middle.as_abs() * &other.radius);
        radius += &self.radius * &*other.middle.as_abs();
        radius += &self.radius * &other.radius;
        let middle = Integer::from(&self.middle * &other.middle);
        Dyadic { middle, radius, exponent: self.exponent + other.exponent }.trimmed(bits)
    }

    /// This times a power of `base`, by squaring.
    pub(crate) fn times_power(&self, base: &Dyadic, exponent: u32, bits: u32) -> Dyadic {
        let product = if exponent % 2 == 1 { self.times(base, bits) } else { self.clone() };
        if exponent < 2 {
            product
        } else {
            product.times_power(&base.times(base, bits), exponent / 2, bits)
        }
    }

    /// Over a positive integer.
    pub(super) fn over(self, divisor: &Integer, bits: u32) -> Dyadic {
        if *divisor == 1 {
            return self.trimmed(bits);
        }
        let finest = self.top() - i64::from(bits + divisor.significant_bits()) - 2;
        let Dyadic { middle, radius, exponent } = self.in_units(finest);
        Dyadic { middle: middle / divisor, radius: radius / divisor + 2, exponent }
    }

    /// `None` if it holds zero.
    pub(super) fn reciprocal(&self, bits: u32) -> Option<Dyadic> {
        self.sign().filter(|&sign| sign != Sign::Zero)?;
        let scale = bits + self.middle.significant_bits() + 2;
        let [high, low] = self.ends().map(|end| (Integer::from(1) << scale) / end);
        Some(Dyadic::between(low - 1, high + 1, -i64::from(scale) - self.exponent).trimmed(bits))
    }

    /// The roots of its numbers that are not negative.
    pub(super) fn root(&self, order: u32, bits: u32) -> Dyadic {
        let is_long = bits >= LONG_ROOT && u64::from(order) * u64::from(bits) > LONG_RADICAND;
        let by_step = if is_long { self.root_by_newton(order, bits) } else { None };
        by_step.unwrap_or_else(|| self.root_of_integers(order, bits))
    }

    /// From any y > 0, the root of x is y q^(1/k) with q = x / y^k. By Bernoulli's inequality that is between
    /// y (1 + (1 - 1/q) / k) and y (1 + (q - 1) / k), which agree in twice as many bits as y has right.
    fn root_by_newton(&self, order: u32, bits: u32) -> Option<Dyadic> {
        /// Twice the bits of the largest order, which rounding in a power may cost.
        const SPARE: u32 = 64;
        self.sign().filter(|&sign| sign == Sign::Positive)?;
        let y = Dyadic { radius: Integer::new(), ..self.root(order, bits / 2 + SPARE) };
        let (bits, one) = (bits + SPARE, || Dyadic::whole(1));
        let q = self.times(&one().times_power(&y, order, bits).reciprocal(bits)?, bits);
        let minus = |a: Dyadic, b: Dyadic| a.plus(b.negated(), bits);
        let [low, high] = [minus(one(), q.reciprocal(bits)?), minus(q, one())]
            .map(|excess| one().plus(excess.over(&order.into(), bits), bits));
        let gap = minus(high.clone(), low).either_sign();
        Some(y.times(&high.plus(gap, bits), bits))
    }

    /// The plain way, on integers of `order` times `bits` bits.
    fn root_of_integers(&self, order: u32, bits: u32) -> Dyadic {
        let exponent = self.top().div_euclid(order.into()) - i64::from(bits) - 2;
        let ends = self.clone().in_units(exponent * i64::from(order)).ends();
        let [low, high] = ends.map(|end| end.max(Integer::new()).root(order));
        Dyadic::between(low, high + 1, exponent)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_step_of_newton_holds_the_root_and_is_tight() {
        let mut rng = fastrand::Rng::with_seed(0);
        for _ in 0..200 {
            let (order, bits) = (rng.u32(2..200), rng.u32(200..600));
            let value = Rational::from((rng.u64(1..), rng.u64(1..))) << rng.i32(-900..900);
            let root = Dyadic::of(&value, bits).root_by_newton(order, bits).unwrap();
            let [low, high] = root.bounds();
            let [below, above] =
                Dyadic::of(&value, 2 * bits).root_of_integers(order, 2 * bits).bounds();
            assert!(low <= below && above <= high, "{value}, {order}, {bits}");
            assert!(root.width() < root.top() - i64::from(bits) + 8, "{value}, {order}, {bits}");
        }
    }
}
