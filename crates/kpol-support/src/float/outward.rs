//! Arithmetic on intervals that rounds outward, so the result holds every exact value.
//!
//! Each basic operation on doubles is correctly rounded, so the next double beyond it is a bound. An
//! end may be infinite, but only away from the interval; so no NaN arises. Zeros stay exact, which
//! keeps a sign that is known.

use super::{EPSILON, Interval, power_of_two};

#[inline]
fn sum_down(a: f64, b: f64) -> f64 {
    // A sum never underflows.
    if a + b == 0.0 { 0.0 } else { (a + b).next_down() }
}

/// A lower bound on a product, where zero times infinity is zero.
#[inline]
fn product_down(a: f64, b: f64) -> f64 {
    if a == 0.0 || b == 0.0 { 0.0 } else { (a * b).next_down() }
}

#[inline]
fn product_up(a: f64, b: f64) -> f64 {
    -product_down(-a, b)
}

/// A bound on a power of a number that is not negative, by squaring.
#[inline]
fn power_by(times: impl Fn(f64, f64) -> f64, base: f64, exponent: u32) -> f64 {
    let Some(top) = exponent.checked_ilog2().filter(|_| base != 1.0) else { return 1.0 };
    (0..top).rev().fold(base, |power, bit| {
        let square = times(power, power).max(0.0);
        if exponent >> bit & 1 == 1 { times(square, base).max(0.0) } else { square }
    })
}

impl Interval {
    /// All numbers.
    pub const ALL: Interval = Interval { low: f64::NEG_INFINITY, high: f64::INFINITY };
    /// Those that are not negative.
    pub const POSITIVE: Interval = Interval { low: 0.0, high: f64::INFINITY };

    /// Round a double that is within 3 [`EPSILON`] of a nonzero number, if that has a size from
    /// 2^-1000 to 2^1022, and may else be zero or infinite.
    pub fn around(value: f64) -> Interval {
        let size = value.abs();
        let sizes = if size < power_of_two(-999) {
            return Interval { low: -power_of_two(-998), high: power_of_two(-998) };
        } else if size > power_of_two(1021) {
            Interval { low: power_of_two(1020), high: f64::INFINITY }
        } else {
            Interval { low: size * (1.0 - 8.0 * EPSILON), high: size * (1.0 + 8.0 * EPSILON) }
        };
        if value < 0.0 { sizes.negated() } else { sizes }
    }

    /// Whether it holds a number.
    #[inline]
    pub fn holds(self, value: f64) -> bool {
        self.low <= value && value <= self.high
    }

    /// The common part, if there is one.
    #[inline]
    pub fn meet(self, other: Interval) -> Option<Interval> {
        let (low, high) = (self.low.max(other.low), self.high.min(other.high));
        (low <= high).then_some(Interval { low, high })
    }

    /// The least interval that holds all that are there.
    #[inline]
    pub fn hull(parts: impl IntoIterator<Item = Option<Interval>>) -> Option<Interval> {
        let join =
            |a: Interval, b: Interval| Interval { low: a.low.min(b.low), high: a.high.max(b.high) };
        parts.into_iter().flatten().reduce(join)
    }

    /// From its least integer to its greatest, if it has any.
    #[inline]
    pub fn integers(self) -> Option<Interval> {
        let (low, high) = (self.low.ceil(), self.high.floor());
        (low <= high).then_some(Interval { low, high })
    }

    /// The negatives.
    #[inline]
    pub fn negated(self) -> Interval {
        Interval { low: -self.high, high: -self.low }
    }

    /// The absolute values.
    #[inline]
    pub fn sizes(self) -> Interval {
        Interval { low: self.low.max(-self.high).max(0.0), high: self.size() }
    }

    /// The part whose absolute values are in `sizes`.
    #[inline]
    pub fn of_size(self, sizes: Interval) -> Option<Interval> {
        let sizes = sizes.meet(Interval::POSITIVE)?;
        Interval::hull([self.meet(sizes), self.meet(sizes.negated())])
    }

    /// The sums.
    #[inline]
    pub fn plus(self, other: Interval) -> Interval {
        Interval { low: sum_down(self.low, other.low), high: -sum_down(-self.high, -other.high) }
    }

    /// The products.
    #[inline]
    pub fn times(self, other: Interval) -> Interval {
        if self.low >= 0.0 && other.low >= 0.0 {
            return Interval {
                low: product_down(self.low, other.low).max(0.0),
                high: product_up(self.high, other.high),
            };
        }
        let corners = [
            (self.low, other.low),
            (self.low, other.high),
            (self.high, other.low),
            (self.high, other.high),
        ];
        let low = corners.iter().fold(f64::INFINITY, |low, &(a, b)| low.min(product_down(a, b)));
        Interval {
            low,
            high: corners
                .iter()
                .fold(f64::NEG_INFINITY, |high, &(a, b)| high.max(product_up(a, b))),
        }
    }

    /// The reciprocals of its positive numbers, and of its negative ones.
    #[inline]
    pub fn reciprocals(self) -> [Option<Interval>; 2] {
        let of_positive = |all: Interval| {
            let high = if all.low > 0.0 { all.low.recip().next_up() } else { f64::INFINITY };
            (all.high > 0.0).then(|| Interval { low: all.high.recip().next_down().max(0.0), high })
        };
        [of_positive(self), of_positive(self.negated()).map(Interval::negated)]
    }

    /// The part that, times some number of `factor`, can be in `product`.
    #[inline]
    pub fn dividing(self, product: Interval, factor: Interval) -> Option<Interval> {
        if product.holds(0.0) && factor.holds(0.0) {
            return Some(self);
        }
        Interval::hull(factor.reciprocals().map(|reciprocal| self.meet(product.times(reciprocal?))))
    }

    /// The powers.
    #[inline]
    pub fn raised(self, exponent: u32) -> Interval {
        let down = |size| power_by(product_down, size, exponent);
        let up = |size| power_by(product_up, size, exponent);
        let Interval { low, high } = if exponent.is_multiple_of(2) { self.sizes() } else { self };
        Interval {
            low: if low >= 0.0 { down(low) } else { -up(-low) },
            high: if high >= 0.0 { up(high) } else { -down(-high) },
        }
    }

    /// The part whose powers, by a positive exponent, can be in `powers`.
    pub fn rooting(self, powers: Interval, exponent: u32) -> Option<Interval> {
        // `powf` promises no accuracy, so its guess is widened and then checked.
        let guess = |size: f64| {
            if exponent == 2 { size.sqrt() } else { size.powf(1.0 / f64::from(exponent)) }
        };
        let of_positive = |powers: Interval| {
            let Interval { low, high } = powers.meet(Interval::POSITIVE)?;
            let (below, above) = (guess(low) * (1.0 - 1e-13), guess(high) * (1.0 + 1e-13));
            Some(Interval {
                low: if power_by(product_up, below, exponent) <= low { below } else { 0.0 },
                high: if power_by(product_down, above, exponent) >= high {
                    above
                } else {
                    f64::INFINITY
                },
            })
        };
        if exponent.is_multiple_of(2) {
            return self.of_size(of_positive(powers)?);
        }
        let roots = [of_positive(powers), of_positive(powers.negated()).map(Interval::negated)];
        Interval::hull(roots.map(|roots| self.meet(roots?)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rug::Rational;
    use rug::ops::Pow;

    #[test]
    fn every_exact_result_is_held() {
        let mut rng = fastrand::Rng::with_seed(1);
        let holds = |all: Interval, value: &Rational| *value >= all.low && *value <= all.high;
        for _ in 0..20_000 {
            let mut draw = || {
                let scale = power_of_two([0, 0, 60, 1_000, -1_000][rng.usize(..5)]);
                let mut ends =
                    [0; 3].map(|_| f64::from(rng.i32(-3..4)) * scale / f64::from(rng.u8(1..4)));
                ends.sort_by(f64::total_cmp);
                let high = if rng.u8(..8) == 0 { f64::INFINITY } else { ends[2] };
                (Interval { low: ends[0], high }, Rational::from_f64(ends[rng.usize(..3)]).unwrap())
            };
            let ((a, x), (b, y)) = (draw(), draw());
            let enclose = |value: &Rational| match *value == 0 {
                true => Interval::point(0.0),
                false => Interval::around(super::super::scaled(value, 0)),
            };
            let (product, exponent) = (x.clone() * &y, rng.u32(1..8));
            let power = x.clone().pow(exponent);
            assert!(
                holds(a.plus(b), &(x.clone() + &y)) && holds(a.times(b), &product),
                "{a:?} {b:?}"
            );
            assert!(holds(a.raised(exponent), &power) && holds(enclose(&power), &power), "{a:?}");
            assert!(holds(a.dividing(enclose(&product), b).unwrap(), &x), "{a:?} {b:?}");
            assert!(holds(a.rooting(enclose(&power), exponent).unwrap(), &x), "{a:?} {exponent}");
        }
    }
}
