//! What is known of a value without exact arithmetic.

use super::{Term, Value, exact};
use crate::Error;
use kpol_algebra::{Number, Sign};
use kpol_support::float::Ball;

pub(crate) struct Summary {
    pub(super) ball: Ball,
    /// As it was built: terms that cancel still count.
    pub(crate) degree: u64,
    /// How often inputs occur in it, and so a bound on how many there are.
    pub(crate) occurrences: usize,
    owner: Owner,
    /// The longest chain of nodes under it.
    pub(super) depth: u32,
}

/// Who made the inputs of a value.
#[derive(Clone, Copy, PartialEq)]
enum Owner {
    Nobody,
    Oracle(u64),
    Several,
}

fn ball_around(number: &Number) -> Ball {
    Ball::around(number.to_f64(), number.is_integer())
}

impl Summary {
    fn without_inputs(ball: Ball) -> Summary {
        Summary { ball, degree: 0, occurrences: 0, owner: Owner::Nobody, depth: 0 }
    }

    pub(super) fn constant(number: &Number) -> Summary {
        Summary::without_inputs(ball_around(number))
    }

    pub(super) fn input(number: Option<&Number>, oracle: u64) -> Summary {
        let ball = number.map_or(Ball::UNKNOWN, ball_around);
        Summary { ball, degree: 1, occurrences: 1, owner: Owner::Oracle(oracle), depth: 0 }
    }

    /// Of the sum of `terms`.
    pub(crate) fn of<'a>(terms: impl Iterator<Item = Term<&'a Value>>) -> Summary {
        let mut sum = Summary::without_inputs(Ball::ZERO);
        for Term { subtract, left, right } in terms {
            let left = &left.0.summary;
            let (mut ball, mut degree) = (left.ball, left.degree);
            sum.include(left);
            if let Some(right) = right.map(|right| &right.0.summary) {
                (ball, degree) = (ball.times(right.ball), degree.saturating_add(right.degree));
                sum.include(right);
            }
            sum.ball = sum.ball.plus(if subtract { ball.negated() } else { ball });
            sum.degree = sum.degree.max(degree);
        }
        sum
    }

    #[inline]
    fn include(&mut self, part: &Summary) {
        self.depth = self.depth.max(part.depth.saturating_add(1));
        self.occurrences = self.occurrences.saturating_add(part.occurrences);
        if self.owner == Owner::Nobody {
            self.owner = part.owner;
        } else if part.owner != Owner::Nobody && part.owner != self.owner {
            self.owner = Owner::Several;
        }
    }

    pub(crate) fn belongs_to(&self, oracle: u64) -> bool {
        self.owner == Owner::Oracle(oracle) || self.owner == Owner::Nobody
    }

    /// The sign of the sum of `terms`, which this summarises.
    pub(crate) fn sign<'a>(
        &self,
        terms: impl Iterator<Item = Term<&'a Value>>,
    ) -> Result<Sign, Error> {
        match self.ball.order() {
            Some(order) => Ok(order.into()),
            None => Ok(exact::sum(terms)?.sign()),
        }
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
            let leaf = |number: Number| (ball_around(&number), number.rational().into_owned());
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
