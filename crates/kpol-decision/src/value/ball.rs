//! A double with a bound on its error.

use kpol_algebra::internal::{EPSILON, power_of_two};
use kpol_algebra::{Number, Sign};

/// Integers below this are exact in doubles, and so is any sum or product that stays below it.
const WHOLE: f64 = power_of_two(53);
/// Covers an underflow, and the conversion of a number too small for a double.
const TINY: f64 = power_of_two(-990);
/// Covers the six roundings, of half an EPSILON each, in computing an error bound.
const INFLATE: f64 = 1.0 + 4.0 * EPSILON;

/// The number is within `error` of `near`. An error of zero marks an exact integer. Overflow makes
/// the error infinite or NaN, and then no sign is certain.
#[derive(Clone, Copy)]
pub(super) struct Ball {
    near: f64,
    error: f64,
}

impl Ball {
    pub(super) const ZERO: Ball = Ball { near: 0.0, error: 0.0 };
    pub(super) const UNKNOWN: Ball = Ball { near: 0.0, error: f64::INFINITY };

    pub(super) fn around(number: &Number) -> Ball {
        let near = number.to_f64();
        let exact = number.is_integer() && near.abs() < WHOLE;
        Ball { near, error: if exact { 0.0 } else { 4.0 * EPSILON * near.abs() + TINY } }
    }

    /// The result of one rounded operation, whose operands carry an error of `inherited` into it.
    #[inline]
    fn rounded(near: f64, operands: [Ball; 2], inherited: f64) -> Ball {
        let exact = operands[0].error == 0.0 && operands[1].error == 0.0 && near.abs() < WHOLE;
        let error = (inherited + EPSILON * near.abs()) * INFLATE + TINY;
        Ball { near, error: if exact { 0.0 } else { error } }
    }

    #[inline]
    pub(super) fn plus(self, other: Ball) -> Ball {
        Ball::rounded(self.near + other.near, [self, other], self.error + other.error)
    }

    #[inline]
    pub(super) fn times(self, other: Ball) -> Ball {
        if self.is_zero() || other.is_zero() {
            return Ball::ZERO;
        }
        let inherited =
            self.near.abs() * other.error + self.error * (other.near.abs() + other.error);
        Ball::rounded(self.near * other.near, [self, other], inherited)
    }

    #[inline]
    pub(super) fn negated(self) -> Ball {
        Ball { near: -self.near, ..self }
    }

    fn is_zero(self) -> bool {
        self.near == 0.0 && self.error == 0.0
    }

    /// The number itself, if it is known exactly.
    pub(super) fn whole(self) -> Option<i64> {
        (self.error == 0.0).then_some(self.near as i64)
    }

    #[inline]
    pub(super) fn sign(self) -> Option<Sign> {
        Sign::certain(self.near, self.error).or(self.is_zero().then_some(Sign::Zero))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use kpol_algebra::Rational;
    use kpol_testing::Values;

    #[test]
    fn every_ball_holds_its_number() {
        let (mut rng, mut finite) = (fastrand::Rng::with_seed(1), 0);
        for kind in Values::ALL.repeat(100) {
            let leaf = |number: Number| (Ball::around(&number), number.rational().into_owned());
            let mut known: Vec<_> =
                (0..4).map(|_| leaf(kind.text(&mut rng).parse().unwrap())).collect();
            for _ in 0..10 {
                let [(a, x), (b, y)] = [0; 2].map(|_| known[rng.usize(..known.len())].clone());
                let (ball, exact) =
                    if rng.bool() { (a.times(b), x * y) } else { (a.plus(b.negated()), x - y) };
                if let [Some(near), Some(error)] = [ball.near, ball.error].map(Rational::from_f64) {
                    assert!((near - &exact).abs() <= error, "{kind:?}");
                    finite += 1;
                }
                known.push((ball, exact));
            }
        }
        assert!(finite > 7_000);
    }
}
