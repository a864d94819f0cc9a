//! How far one point of a tuple is from the line, circle, plane or sphere through the others.
//!
//! With that point as the origin, the others lie on A |x|^2 + B · x + C = 0, and its distance from there is
//! the least positive root d of (A C d^2 + C^2) / |C| - |B| d, which is 2 |C| / (|B| + √(|B|^2 - 4 A C)). That holds for a flat
//! too, where A is zero. If the others span less, the tuple is exactly degenerate, and C is zero.

use crate::geometry::Test;
use crate::{Number, Sign};
use kpol_algebra::limits::Limit;
use kpol_support::float::Ball;

/// The numbers that the formulas are worked out in: first balls, and in doubt exact ones.
pub(super) trait Ring: Clone {
    fn whole(value: u8) -> Self;
    fn plus(&self, other: &Self) -> Self;
    fn minus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    /// Whether it is at most zero, if that is known.
    fn is_at_most_zero(&self) -> Option<bool>;
}

impl Ring for Ball {
    fn whole(value: u8) -> Ball {
        Ball::around(value.into(), true)
    }

    fn plus(&self, other: &Ball) -> Ball {
        Ball::plus(*self, *other)
    }

    fn minus(&self, other: &Ball) -> Ball {
        Ball::minus(*self, *other)
    }

    fn times(&self, other: &Ball) -> Ball {
        Ball::times(*self, *other)
    }

    fn is_at_most_zero(&self) -> Option<bool> {
        self.order().map(|order| order.is_le())
    }
}

/// A number, unless working it out was refused. Then nothing is known of it, or of what is made of it.
pub(super) type Exact = Result<Number, Limit>;

fn combined(a: &Exact, b: &Exact, operation: fn(&Number, &Number) -> Exact) -> Exact {
    match (a, b) {
        (Ok(a), Ok(b)) => operation(a, b),
        (Err(limit), _) | (_, Err(limit)) => Err(*limit),
    }
}

impl Ring for Exact {
    fn whole(value: u8) -> Exact {
        Ok(value.into())
    }

    fn plus(&self, other: &Exact) -> Exact {
        combined(self, other, Number::plus)
    }

    fn minus(&self, other: &Exact) -> Exact {
        combined(self, other, Number::minus)
    }

    fn times(&self, other: &Exact) -> Exact {
        combined(self, other, Number::times)
    }

    fn is_at_most_zero(&self) -> Option<bool> {
        self.as_ref().ok().map(|number| number.sign() != Sign::Positive)
    }
}

fn sum_of_squares<T: Ring>(values: impl IntoIterator<Item = T>) -> T {
    values.into_iter().fold(T::whole(0), |sum, value| sum.plus(&value.times(&value)))
}

/// The minor of the last rows on the columns of a mask, by Laplace's expansion.
fn minor<T: Ring>(rows: &[Vec<T>], columns: u32) -> T {
    let own = (0..rows[0].len()).filter(|column| columns >> column & 1 == 1);
    own.rev().fold(T::whole(0), |later, column| match &rows[1..] {
        [] => rows[0][column].clone(),
        rest => rows[0][column].times(&minor(rest, columns & !(1 << column))).minus(&later),
    })
}

/// A C, C^2 and |B|^2.
pub(super) struct Apex<T> {
    curvature: T,
    value: T,
    slope: T,
}

impl<T: Ring> Apex<T> {
    /// For each point of a tuple in turn.
    pub(super) fn each(tuple: &[&[T]], test: Test) -> impl Iterator<Item = Apex<T>> {
        (0..tuple.len()).map(move |apex| {
            let others = (0..tuple.len()).filter(|&other| other != apex);
            let moved = |other: usize| {
                tuple[other].iter().zip(tuple[apex]).map(|(x, origin)| x.minus(origin)).collect()
            };
            Apex::of(others.map(moved).collect(), test)
        })
    }

    fn of(mut rows: Vec<Vec<T>>, test: Test) -> Apex<T> {
        let dimension = rows[0].len();
        if let (Test::Collinear, [u, v]) = (test, &rows[..]) {
            // In any dimension, the height is the area of the parallelogram over its diagonal.
            let pairs = (0..dimension).flat_map(|j| (0..j).map(move |i| (i, j)));
            let value =
                sum_of_squares(pairs.map(|(i, j)| u[i].times(&v[j]).minus(&u[j].times(&v[i]))));
            return Apex {
                curvature: T::whole(0),
                value,
                slope: sum_of_squares(u.iter().zip(v).map(|(x, y)| x.minus(y))),
            };
        }
        for row in &mut rows {
            row.extend(test.lifts().then(|| sum_of_squares(row.clone())));
            row.insert(0, T::whole(1));
        }
        // The coefficients are the minors without one column, with alternating signs.
        let without = |column: usize| minor(&rows, !(1 << column));
        let constant = without(0);
        let product =
            if test.lifts() { without(dimension + 1).times(&constant) } else { T::whole(0) };
        Apex {
            curvature: if dimension % 2 == 1 { product } else { T::whole(0).minus(&product) },
            value: constant.times(&constant),
            slope: sum_of_squares((1..=dimension).map(without)),
        }
    }

    /// Whether the distance is at most D, from the `square` of that. It is if the quadratic has changed its
    /// sign at D, or has turned before D. Both are multiplied by |C| here, and squared.
    pub(super) fn is_within(&self, square: &T) -> Option<bool> {
        let Apex { curvature, value, slope } = self;
        let (rest, product) = (curvature.times(square).plus(value), slope.times(value));
        let has_turned = || match curvature.is_at_most_zero() {
            Some(true) => Some(false),
            known => {
                let is_before = product
                    .minus(&T::whole(4).times(curvature).times(curvature).times(square))
                    .is_at_most_zero();
                is_before.filter(|&is_before| !is_before || known.is_some())
            }
        };
        let has_changed = || rest.times(&rest).minus(&product.times(square)).is_at_most_zero();
        let is_flat = || value.minus(&slope.times(square)).is_at_most_zero();
        // For a flat the common factor C^2 is left out, since a ball round zero would hide the answer.
        match (curvature.is_at_most_zero(), T::whole(0).minus(curvature).is_at_most_zero()) {
            (Some(true), Some(true)) => is_flat(),
            _ if self.is_surely_within(square) => Some(true),
            _ => any([rest.is_at_most_zero(), has_changed(), has_turned()].into_iter()),
        }
    }

    /// The distance is at most 2 |C| / |B|. That settles a tuple whose C is lost in rounding.
    fn is_surely_within(&self, square: &T) -> bool {
        T::whole(4).times(&self.value).minus(&self.slope.times(square)).is_at_most_zero()
            == Some(true)
    }
}

/// Whether one of some answers is yes, if that is known.
pub(super) fn any(answers: impl Iterator<Item = Option<bool>>) -> Option<bool> {
    let mut so_far = Some(false);
    for answer in answers {
        match answer {
            Some(true) => return answer,
            None => so_far = None,
            Some(false) => {}
        }
    }
    so_far
}

impl Apex<Exact> {
    pub(super) fn distance(self) -> Exact {
        const IS_DEFINED: &str = "no divisor here is zero, and no square is negative";
        let (curvature, value, slope) = (self.curvature?, self.value?, self.slope?);
        if value.sign() == Sign::Zero {
            return Ok(Number::default());
        }
        let root = |square: Number| Ok::<_, Limit>(square.root(2)?.expect(IS_DEFINED));
        if curvature.sign() == Sign::Zero {
            return root(value.over(&slope)?.expect(IS_DEFINED));
        }
        let radius = slope.minus(&curvature.times(&4.into())?)?;
        let difference = root(slope.times(&value)?)?.minus(&root(radius.times(&value)?)?)?;
        Ok(difference.over(&curvature.plus(&curvature)?)?.expect(IS_DEFINED).abs())
    }
}
