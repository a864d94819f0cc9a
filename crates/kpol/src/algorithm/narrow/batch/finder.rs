//! The few values of a long range that can pass a filter. `filter` has the same for numbers of any size.

use super::LIMIT;
use super::code::{Code, Output, Value, Values};
use super::formulas::cleared;
use super::operation::Operation::{Add, Max, Min, Multiply, Root, Subtract};
use crate::algorithm::model::{Constraint, Test};
use crate::algorithm::narrow::primes::Factoring;
use kpol_algebra::{Polynomial, Rational};

pub(crate) struct Finder {
    /// The place of its filter among those that it was made from.
    pub(super) filter: usize,
    pub(crate) way: Way,
}

pub(crate) enum Way {
    Squares(Squares),
    Divisors(Divisors),
}

/// For a x + b = t^2: each t between two ends.
pub(crate) struct Squares {
    line: [Output; 2],
    roots: [Output; 2],
}

/// For a x + b = u, where u comes from a divisor of a number that does not depend on x.
pub(crate) struct Divisors {
    line: [Output; 2],
    number: Output,
    /// The number is the product of these powers, which are factored apart.
    parts: Vec<(Output, u32)>,
    /// With a factor, u is that times the mean of the divisor and its cofactor. Otherwise it is the divisor.
    mean_times: Option<f64>,
}

impl Finder {
    /// `ends` bound the variable, and so do the parameters of the code.
    pub(super) fn new(
        code: &mut Code,
        filters: &[&Constraint],
        variable: usize,
        ends: [Value; 2],
    ) -> Option<Finder> {
        let by_divisors = filters.iter().enumerate().find_map(|(filter, constraint)| {
            Some(Finder { filter, way: Way::Divisors(Divisors::new(code, constraint, variable)?) })
        });
        if by_divisors.is_some() {
            return by_divisors;
        }
        // The flattest line meets the fewest squares.
        let lines =
            filters.iter().enumerate().filter(|(_, constraint)| constraint.test == Test::Square);
        let lines = lines
            .map(|(filter, constraint)| (filter, cleared(constraint).0.coefficients_in(variable)));
        let (filter, line) = lines
            .filter(|(_, line)| line.len() == 2)
            .min_by_key(|(_, line)| (line[1].degree(), line[1].content().abs()))?;
        Some(Finder { filter, way: Way::Squares(Squares::new(code, &line, ends)?) })
    }
}

impl Squares {
    fn new(code: &mut Code, line: &[Polynomial], [low, high]: [Value; 2]) -> Option<Squares> {
        let [b, a] = [code.polynomial(&line[0])?, code.polynomial(&line[1])?];
        let [least, greatest] = [0, 1].map(|end| code.parameter(end));
        let values = [low, high].map(|end| {
            let end = code.apply(Max, &[end, least]);
            let end = code.apply(Min, &[end, greatest]);
            let product = code.apply(Multiply, &[a, end]);
            code.apply(Add, &[product, b])
        });
        let (lower, upper, one) =
            (code.apply(Min, &values), code.apply(Max, &values), code.constant(1));
        // The least t whose square is no lower.
        let (below, is_positive) =
            (code.apply(Subtract, &[lower, one]), code.has_sign(lower, [false, false, true]));
        let root = code.apply(Root, &[below]);
        let roots = [code.apply(Add, &[root, is_positive]), code.apply(Root, &[upper])];
        Some(Squares {
            line: [a, b].map(|value| code.output(value)),
            roots: roots.map(|value| code.output(value)),
        })
    }

    /// The columns a, b, the first t and the last.
    pub(crate) fn columns<'a>(&self, values: &'a Values) -> [&'a [f64]; 4] {
        [self.line[0], self.line[1], self.roots[0], self.roots[1]].map(|value| values.of(value))
    }

    /// How many t one row of those has; `None` if its numbers do not fit.
    #[inline(always)]
    pub(crate) fn count([a, b, first, last]: [f64; 4]) -> Option<f64> {
        (a != 0.0 && a.abs() < LIMIT && b.abs() < LIMIT && last * last < LIMIT)
            .then_some(last - first + 1.0)
    }

    /// Gives `take` the integers x of such a row.
    #[inline(always)]
    pub(crate) fn for_each([a, b, first, last]: [f64; 4], mut take: impl FnMut(f64)) {
        for t in first as i64..=last as i64 {
            let above = (t * t) as f64 - b;
            if a == 1.0 {
                take(above);
            } else if (above / a) as i64 as f64 == above / a {
                take(above / a);
            }
        }
    }
}

/// What [`Divisors`] keeps between rows.
#[derive(Default)]
pub(crate) struct Buffers {
    primes: Vec<(u64, u32)>,
    divisors: Vec<f64>,
}

impl Divisors {
    fn new(code: &mut Code, constraint: &Constraint, variable: usize) -> Option<Divisors> {
        let (polynomial, modulus) = cleared(constraint);
        let value = polynomial.coefficients_in(variable);
        let modulus = modulus.map(|modulus| modulus.coefficients_in(variable));
        let (line, number, mean_times) = match (&value[..], modulus.as_deref()) {
            // If a x + b divides P(x), it divides a^d P(-b / a).
            (_, Some([b, a])) if value.len() <= 5 => {
                let (mut number, mut scale) =
                    (Polynomial::zero(a.arity()), Polynomial::constant(a.arity(), 1));
                for coefficient in value.iter().rev() {
                    number = &(coefficient * &scale) - &(&number * b);
                    scale = &scale * a;
                }
                ([a.clone(), b.clone()], number, None)
            }
            // If s^2 x^2 + g x + h = t^2 and u = 2 s^2 x + g, then (u - 2 s t)(u + 2 s t) = g^2 - 4 s^2 h. What
            // divides both 2 s and g divides both factors.
            ([h, g, lead], None) => {
                let square = lead.as_constant().filter(|lead| lead.numer().is_perfect_square())?;
                let twice = square.numer().clone().sqrt() * 2_u8;
                let common = if g.is_zero() { twice } else { twice.gcd(g.content().numer()) };
                let number = &(g * g) - &h.scaled(&(square * 4_u8));
                let number = number.scaled(&Rational::from((1, common.clone().square())));
                ([lead.scaled(&2.into()), g.clone()], number, Some(f64::from(common.to_u16()?)))
            }
            _ => return None,
        };
        if number.is_zero() || number.terms().len() > 40 {
            return None;
        }
        let (content, mut parts) = number.square_free_factors().ok()?;
        parts.push((Polynomial::constant(number.arity(), content), 1));
        let mut output =
            |polynomial: &Polynomial| code.polynomial(polynomial).map(|value| code.output(value));
        let parts = parts
            .iter()
            .flat_map(|(part, exponent)| apart(part).into_iter().map(|part| (part, *exponent)));
        Some(Divisors {
            parts: parts
                .map(|(part, exponent)| Some((output(&part)?, exponent)))
                .collect::<Option<_>>()?,
            line: [output(&line[0])?, output(&line[1])?],
            number: output(&number)?,
            mean_times,
        })
    }

    /// At least the size of each number that a batch would factor.
    pub(crate) fn greatest_part(&self, values: &Values) -> f64 {
        self.parts.iter().map(|&(part, _)| values.bound(part)).fold(0.0, f64::max)
    }

    /// Factors the number of a row, and says how many divisors it has. `None` if it does not fit, or is hard to
    /// factor. Otherwise no x that can pass is beyond [`LIMIT`].
    pub(crate) fn factor(
        &self,
        values: &Values,
        row: usize,
        factoring: Factoring<'_>,
        buffers: &mut Buffers,
    ) -> Option<f64> {
        let [a, b, number] =
            [self.line[0], self.line[1], self.number].map(|value| values.of(value)[row].abs());
        if a == 0.0 || number == 0.0 || a + b + self.mean_times.unwrap_or(1.0) * number >= LIMIT {
            return None;
        }
        buffers.primes.clear();
        for &(part, times) in &self.parts {
            let add = |prime: u64, exponent: u32| match buffers
                .primes
                .iter_mut()
                .find(|known| known.0 == prime)
            {
                Some(known) => known.1 += times * exponent,
                None => buffers.primes.push((prime, times * exponent)),
            };
            factoring.factor(u32::try_from(values.of(part)[row].abs() as u64).ok()?, add);
        }
        Some(buffers.primes.iter().map(|&(_, exponent)| f64::from(exponent + 1)).product())
    }

    /// Replaces `found` by the integers from `low` to `high` that can pass, for the row that was last factored.
    #[inline(always)]
    pub(crate) fn list(
        &self,
        values: &Values,
        row: usize,
        [low, high]: [f64; 2],
        buffers: &mut Buffers,
        found: &mut Vec<f64>,
    ) {
        let [a, b, number] =
            [self.line[0], self.line[1], self.number].map(|value| values.of(value)[row]);
        let Buffers { primes, divisors } = buffers;
        // Rounding begins past every u, so the ends are close enough.
        let ends = [a * low + b, a * high + b];
        let (least, greatest) = (ends[0].min(ends[1]), ends[0].max(ends[1]));
        divisors.clear();
        divisors.push(1.0);
        for &(prime, exponent) in primes.iter() {
            let count = divisors.len();
            for power in 0..exponent as usize {
                divisors.extend_from_within(power * count..);
                divisors[(power + 1) * count..]
                    .iter_mut()
                    .for_each(|divisor| *divisor *= prime as f64);
            }
        }
        if let Some(factor) = self.mean_times {
            // Each pair once. A mean that is no integer is no u either.
            keep(divisors, 0, |divisor| divisor * divisor <= number.abs());
            divisors
                .iter_mut()
                .for_each(|divisor| *divisor = 0.5 * (*divisor + number / *divisor).abs());
            keep(divisors, 0, |mean| mean == mean.floor());
            divisors.iter_mut().for_each(|mean| *mean *= factor);
        }
        found.clear();
        for (sign, may_be) in [(1.0, greatest >= 0.0), (-1.0, least < 0.0)] {
            let start = found.len();
            if may_be {
                found.extend(divisors.iter().map(|u| (sign * u - b) / a));
                // The root of u = 0 comes only once.
                let repeated = if sign < 0.0 { -b / a } else { f64::NAN };
                keep(found, start, |x| {
                    (low <= x) & (x <= high) & (x == x.floor()) & (x != repeated)
                });
            }
        }
    }
}

/// A polynomial as the slots that divide it, and the rest.
fn apart(polynomial: &Polynomial) -> Vec<Polynomial> {
    let (mut parts, mut rest) = (Vec::new(), polynomial.clone());
    for slot in polynomial.variables() {
        let single = Polynomial::variable(polynomial.arity(), slot);
        if let Some(quotient) = rest.divide(&single) {
            parts.push(single);
            rest = quotient;
        }
    }
    parts.extend(
        Some(rest).filter(|rest| rest.as_constant().is_none_or(|constant| constant.abs() != 1)),
    );
    parts
}

/// As [`Vec::retain`] from a place on, with no branch to mispredict.
#[inline(always)]
fn keep(values: &mut Vec<f64>, start: usize, passes: impl Fn(f64) -> bool) {
    // This loop takes whole vectors, and leaves little for the next to do.
    let mut failed = 0;
    for value in &mut values[start..] {
        failed += usize::from(!passes(*value));
        *value = if passes(*value) { *value } else { f64::INFINITY };
    }
    let (mut kept, all) = (start, &mut values[..]);
    if failed == 0 {
        return;
    }
    for at in start..all.len() {
        let value = all[at];
        all[kept] = value;
        kept += usize::from(value.to_bits() != f64::INFINITY.to_bits());
    }
    values.truncate(kept);
}
