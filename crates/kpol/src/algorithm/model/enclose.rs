//! Intervals for the functions. Points where one is undefined are no solutions, and need no cover.

// A new function must not compile without its intervals.
#![deny(clippy::wildcard_enum_match_arm)]

use kpol_algebra::internal::Function;
use kpol_support::float::Interval;
use std::sync::LazyLock;

/// Factors of a binomial coefficient that are multiplied out. Past them, simple bounds take over.
const FACTORS: f64 = 24.0;
/// 171! is past the range of doubles.
const GREATEST_FACTORIAL: f64 = 171.0;

fn between(low: f64, high: f64) -> Interval {
    Interval { low, high }
}

/// The values on some arguments; `None` if there are none.
pub(super) fn values(function: Function, arguments: &[Interval]) -> Option<Interval> {
    let (first, all) = (arguments[0], || arguments.iter().copied());
    Some(match function {
        Function::Abs => first.sizes(),
        Function::Min => all().reduce(|a, b| between(a.low.min(b.low), a.high.min(b.high)))?,
        Function::Max => all().reduce(|a, b| between(a.low.max(b.low), a.high.max(b.high)))?,
        Function::Floor => between(first.low.floor(), first.high.floor()),
        Function::Ceiling => between(first.low.ceil(), first.high.ceil()),
        // A divisor is no greater than any multiple but zero.
        Function::Gcd => match all().filter(|a| !a.holds(0.0)).map(Interval::size).reduce(f64::min)
        {
            Some(least) => between(0.0, least),
            None => between(0.0, all().map(Interval::size).fold(0.0, f64::max)),
        },
        Function::Lcm => {
            let least = if all().any(|a| a.holds(0.0)) {
                0.0
            } else {
                all().map(|a| a.sizes().low).fold(0.0, f64::max)
            };
            between(least, all().map(Interval::sizes).reduce(Interval::times)?.high)
        }
        Function::Remainder if first.low >= 0.0 && first.high < arguments[1].low => first,
        Function::Remainder => Interval::POSITIVE.meet(between(0.0, arguments[1].high))?,
        Function::PowerModulo => between(0.0, arguments[2].size()),
        Function::Factorial => {
            let n = first.integers()?.meet(Interval::POSITIVE)?;
            between(factorial(n.low).low, factorial(n.high).high)
        }
        Function::Binomial => binomials(first.integers()?, arguments[1].integers()?),
        Function::Power => powers(first, arguments[1]),
        Function::Root => match order(arguments[1]) {
            Some(order) if order.is_multiple_of(2) => Interval::POSITIVE.rooting(first, order)?,
            Some(order) => Interval::ALL.rooting(first, order)?,
            None => Interval::ALL,
        },
        Function::Cos => cosines(first),
        Function::Sin => sines(first),
        Function::Tan => Interval::ALL.dividing(sines(first), cosines(first))?,
        Function::IsSquare if first.high < 0.0 => Interval::point(0.0),
        Function::IsPrime if first.high < 2.0 => Interval::point(0.0),
        Function::IsSquare | Function::IsPower | Function::IsPrime | Function::IsMultiple => {
            between(0.0, 1.0)
        }
        Function::Pi => Interval::ALL,
    })
}

/// The part of argument number `at` that can give one of `values`. `arguments` are it and the last.
pub(super) fn argument(
    function: Function,
    at: usize,
    arguments: [Interval; 2],
    values: Interval,
) -> Option<Interval> {
    let [argument, last] = arguments;
    let (from, up_to) =
        (|low| between(low, f64::INFINITY), |high| between(f64::NEG_INFINITY, high));
    match function {
        Function::Abs => argument.of_size(values),
        Function::Min => argument.meet(from(values.low)),
        Function::Max => argument.meet(up_to(values.high)),
        Function::Floor => argument.meet(values.plus(between(0.0, 1.0))),
        Function::Ceiling => argument.meet(values.plus(between(-1.0, 0.0))),
        Function::Lcm if values.low > 0.0 => argument.of_size(between(0.0, values.high)),
        Function::Remainder if at == 1 => argument.meet(from(values.low)),
        Function::Factorial => {
            let is_too_great = |&n: &f64| factorial(n).low > values.high;
            let most =
                (values.high < f64::MAX).then(|| (1..).map(f64::from).find(is_too_great)).flatten();
            argument.meet(between(0.0, most.unwrap_or(f64::INFINITY)))
        }
        Function::Root if at == 0 => {
            argument.meet(order(last).map_or(Interval::ALL, |order| values.raised(order)))
        }
        Function::IsSquare if values.low > 0.0 => argument.meet(Interval::POSITIVE),
        Function::IsPrime if values.low > 0.0 => argument.meet(from(2.0)),
        Function::Gcd
        | Function::Lcm
        | Function::Remainder
        | Function::PowerModulo
        | Function::Binomial
        | Function::Power
        | Function::Root
        | Function::Cos
        | Function::Sin
        | Function::Tan
        | Function::Pi
        | Function::IsSquare
        | Function::IsPower
        | Function::IsPrime
        | Function::IsMultiple => Some(argument),
    }
}

/// The order of a root, if it is known.
fn order(orders: Interval) -> Option<u32> {
    Some(orders.low as u32).filter(|&order| order > 0 && orders == Interval::point(order.into()))
}

/// cos(π t). The reduction of t is exact. The series then has terms that add up to under 3 in size, each
/// with under 50 roundings, and what is left out is below 10^-19.
fn cosine(t: f64) -> Interval {
    const ERROR: f64 = 1e-13;
    let turns = t.round();
    let square = {
        let angle = std::f64::consts::PI * (t - turns);
        angle * angle
    };
    let value =
        (1..=12).rev().fold(1.0, |sum, i| 1.0 - sum * square / f64::from(2 * i * (2 * i - 1)));
    let value = if turns % 2.0 == 0.0 { value } else { -value };
    between(value - ERROR, value + ERROR)
}

/// Its extremes are at the ends, or at the integers between them.
fn cosines(angles: Interval) -> Interval {
    if angles.size() > 1e15 || angles.high - angles.low >= 2.0 {
        return between(-1.0, 1.0);
    }
    let inner =
        angles.integers().into_iter().flat_map(|all| [all.low, (all.low + 1.0).min(all.high)]);
    Interval::hull([angles.low, angles.high].into_iter().chain(inner).map(|t| Some(cosine(t))))
        .expect("there are ends")
}

fn sines(angles: Interval) -> Interval {
    cosines(angles.plus(Interval::point(-0.5)))
}

/// Of an integer that is not negative, or of infinity.
fn factorial(n: f64) -> Interval {
    static FACTORIALS: LazyLock<Vec<Interval>> = LazyLock::new(|| {
        let mut all = vec![Interval::point(1.0); 2];
        (2..=GREATEST_FACTORIAL as usize)
            .for_each(|n| all.push(all[n - 1].times(Interval::point(n as f64))));
        all
    });
    FACTORIALS[n.min(GREATEST_FACTORIAL) as usize]
}

/// Of integers with 0 <= k <= n / 2, where it grows with each.
fn binomial(n: f64, k: f64) -> Interval {
    let over = |above: Interval, below: f64| {
        above.times(Interval::point(below).reciprocals()[0].expect("it is positive"))
    };
    let factor = |product: Interval, i: u32| {
        over(product.times(Interval::point(n).plus(Interval::point(1.0 - f64::from(i)))), i.into())
    };
    if k <= FACTORS {
        return (1..=k as u32).fold(Interval::point(1.0), factor);
    }
    // It lies between (n / k)^k and (3 n / k)^k.
    let (ratio, exponent) = (over(Interval::point(n), k), k.min(4_096.0) as u32);
    between(ratio.raised(exponent).low, ratio.times(Interval::point(3.0)).raised(exponent).high)
}

fn binomials(n: Interval, k: Interval) -> Interval {
    // Below 2^53 the differences and halves here are exact.
    const EXACT: f64 = (1_u64 << 53) as f64;
    if n.low < 0.0 {
        return Interval::ALL;
    }
    if k.high < 0.0 || k.low > n.high {
        return Interval::point(0.0);
    }
    // It grows with n, and in k it rises to the middle and falls again.
    let at = |n: f64, k: f64| binomial(n, k.min(n - k));
    let n_low = n.low.min(EXACT);
    let low = if k.low < 0.0 || k.high > n_low {
        0.0
    } else {
        at(n_low, k.low).low.min(at(n_low, k.high).low)
    };
    if n.high > EXACT {
        return between(low, f64::INFINITY);
    }
    between(low, at(n.high, (n.high / 2.0).floor().clamp(k.low.max(0.0), k.high)).high)
}

/// For a base that is not negative, a power is monotone in each argument, so its extremes are at
/// corners. The exponents are widened to integers.
fn powers(base: Interval, exponent: Interval) -> Interval {
    let (sizes, exponents) = (base.sizes(), [exponent.low.floor(), exponent.high.ceil()]);
    let corner = |size: f64, exponent: f64| {
        let steps = exponent.abs().min(u32::MAX.into()) as u32;
        let mut power = Interval { low: size.min(f64::MAX), high: size }.raised(steps);
        if exponent.abs() > f64::from(steps) && size != 1.0 {
            // It goes on the way that it has gone.
            power = if size > 1.0 {
                between(power.low, f64::INFINITY)
            } else {
                between(0.0, power.high)
            };
        }
        if exponent >= 0.0 {
            power
        } else {
            power.reciprocals()[0].unwrap_or(between(f64::MAX, f64::INFINITY))
        }
    };
    let corners = [sizes.low, sizes.high]
        .into_iter()
        .flat_map(|size| exponents.map(|exponent| Some(corner(size, exponent))));
    let sizes = Interval::hull(corners).expect("there are four corners");
    if base.low >= 0.0 { sizes } else { between(-sizes.high, sizes.high) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use kpol_algebra::Rational;

    #[test]
    fn every_value_and_every_argument_is_held() {
        let functions: Vec<_> = Function::all()
            .chain([(Function::IsMultiple, 2), (Function::PowerModulo, 3)])
            .collect();
        let (mut rng, mut defined) = (fastrand::Rng::with_seed(1), 0);
        let holds = |all: Interval, value: &Rational| *value >= all.low && *value <= all.high;
        for (function, arity) in functions.into_iter().cycle().take(40_000) {
            let mut draw = |_| {
                let (reach, scale) =
                    ([3, 12, 90, 400][rng.usize(..4)], [1.0, 1.0, 0.5, 0.0625][rng.usize(..4)]);
                let mut ends = [0; 3].map(|_| f64::from(rng.i32(-reach / 3..=reach)) * scale);
                ends.sort_by(f64::total_cmp);
                let value = ends[rng.usize(..3)];
                let all = [
                    between(ends[0], ends[2]),
                    Interval::point(value),
                    between(ends[0], f64::INFINITY),
                ];
                (all[rng.usize(..3)], Rational::from_f64(value).unwrap())
            };
            let (intervals, point): (Vec<_>, Vec<_>) = (0..arity).map(&mut draw).unzip();
            let numbers: Vec<crate::Number> = point.iter().map(Into::into).collect();
            let Ok(Some(value)) = function.apply_to(&numbers) else { continue };
            let [value, _] = value.bounds(100);
            assert!(
                values(function, &intervals).is_some_and(|all| holds(all, &value)),
                "{function:?} {intervals:?} {point:?}"
            );
            let [above, below] = super::super::whole::Whole::parts(value);
            for (at, (&all, own)) in intervals.iter().zip(&point).enumerate() {
                let kept = argument(
                    function,
                    at,
                    [all, intervals[intervals.len() - 1]],
                    above.enclose(&below),
                );
                assert!(
                    kept.is_some_and(|kept| holds(kept, own)),
                    "{function:?} {all:?} {point:?}"
                );
            }
            defined += 1;
        }
        assert!(defined > 20_000, "{defined}");
    }
}
