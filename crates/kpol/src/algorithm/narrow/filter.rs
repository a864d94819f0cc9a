//! That a polynomial in one variable is a square, or a multiple of another: testing it, and finding
//! the few values that can pass without trying the others.

use super::divisors::{Allowance, divisors};
use super::modular;
use crate::Sign;
use crate::algorithm::model::domain::{Domain, Fraction};
use crate::algorithm::model::form::{Form, horner};
use crate::algorithm::model::solve::trimmed;
use crate::algorithm::model::whole::{Whole, square_root};
use crate::algorithm::model::{Constraint, Test};
use std::ops::Range;

/// A stride beyond every position, for a class that has one member at most.
const BEYOND: u128 = 1 << 121;

/// Values whose roots are taken together, in vector registers.
const LANES: usize = 8;

pub(super) struct Filter {
    /// The coefficients of the polynomial by power, and then as many of any modulus.
    forms: Vec<Form>,
    powers: usize,
    /// The level from which they are known.
    pub(super) known_from: usize,
}

/// A filter with the earlier variables put in.
#[derive(Clone, Copy)]
pub(super) struct Slice<'a> {
    value: &'a [Whole],
    /// Empty if the value must be a square.
    modulus: &'a [Whole],
    domain: &'a Domain<'a>,
}

/// The positions that have one of some residues.
#[derive(Default)]
pub(super) struct Classes {
    pub(super) stride: u128,
    pub(super) residues: Vec<u128>,
}

impl Classes {
    pub(super) fn reset(&mut self) {
        self.stride = 1;
        self.residues.clear();
        self.residues.push(0);
    }

    /// For each class, its first position in a range and how many it has there.
    pub(super) fn within(&self, range: &Range<u128>) -> impl Iterator<Item = (u128, u128)> {
        let Range { start, end } = *range;
        self.residues.iter().map(move |&residue| match self.stride {
            1 => (start, end - start),
            stride => {
                let first = start + (residue + stride - start % stride) % stride;
                (first, end.saturating_sub(first).div_ceil(stride))
            }
        })
    }
}

impl Filter {
    pub(super) fn new(
        constraint: &Constraint,
        variable: usize,
        is_whole: &[bool],
        known_from: usize,
    ) -> Filter {
        let mut lists = vec![constraint.polynomial.coefficients_in(variable)];
        if let Test::Multiple(modulus) = &constraint.test {
            lists.push(modulus.coefficients_in(variable));
        }
        // At a fraction, both are scaled by one power of its denominator: for a square, an even one.
        let is_square = lists.len() == 1;
        let powers = lists.iter().map(Vec::len).fold(0, usize::max)
            | usize::from(is_square && !is_whole[variable]);
        let zero = kpol_algebra::Polynomial::zero(is_whole.len());
        lists.iter_mut().for_each(|list| list.resize(powers, zero.clone()));
        Filter { forms: Form::together(&lists.concat(), is_whole, is_square), powers, known_from }
    }

    pub(super) fn is_square(&self) -> bool {
        self.forms.len() == self.powers
    }

    pub(super) fn forms(&self) -> &[Form] {
        &self.forms
    }

    /// `values` are those of its forms.
    pub(super) fn slice<'a>(&self, values: &'a [Whole], domain: &'a Domain<'a>) -> Slice<'a> {
        let (value, modulus) = values.split_at(self.powers);
        Slice { value, modulus, domain }
    }

    /// Rough nanoseconds for testing one value.
    pub(super) fn effort(&self) -> u64 {
        10 + 4 * self.forms.len() as u64
    }
}

impl Slice<'_> {
    #[inline]
    pub(super) fn passes(&self, at: &Fraction) -> bool {
        let value = horner(self.value, at);
        match self.modulus {
            [] => value.square_root().is_some(),
            modulus => value.is_multiple_of(&horner(modulus, at)),
        }
    }

    /// The positions of a range that can pass, in increasing order, if they come from the divisors of
    /// a number or from a sieve, and that is within the allowance.
    pub(super) fn shortlist(
        &self,
        range: &Range<u128>,
        allowance: &mut Allowance,
    ) -> Option<Vec<u128>> {
        if !self.domain.is_whole() {
            self.modulus.is_empty().then_some(())?;
            return super::heights::sifted(self.value, self.domain, range, allowance);
        }
        let values = match (trimmed(self.value), self.modulus.is_empty(), trimmed(self.modulus)) {
            ([h, g, lead], true, _) => {
                difference_of_squares(&lead.square_root()?, g, h, allowance)?
            }
            (value, false, [b, a]) => {
                let reach = [range.start, range.end - 1].map(|end| self.domain.at(end)[0].abs());
                linear_divisor(value, a, b, reach.iter().max()?, allowance)?
            }
            _ => return None,
        };
        let mut positions: Vec<u128> =
            values.into_iter().flat_map(|x| self.domain.locate(&[x, Whole::ONE], range)).collect();
        positions.sort_unstable();
        positions.dedup();
        Some(positions)
    }

    /// Cuts one class to just those positions that pass a congruence. `None` if this is none, or its
    /// roots are not within the allowance.
    pub(super) fn refine(&self, classes: &mut Classes, allowance: &mut Allowance) -> Option<()> {
        let ((first, step), [modulus], &[residue]) =
            (self.domain.integer_range()?, trimmed(self.modulus), &classes.residues[..])
        else {
            return None;
        };
        // The class has the values start + j step.
        let (start, step, modulus) =
            (first + &(step * &residue.into()), step * &classes.stride.into(), modulus.abs());
        let value = |j: &Whole| horner(self.value, &[&start + &(&step * j), Whole::ONE]);
        let (roots, period) = if trimmed(self.value).len() <= 2 {
            allowance.spend(60.0 + 15.0 * f64::from(modulus.bits()))?;
            let (b, a) =
                (value(&Whole::default()), &value(&Whole::ONE) - &value(&Whole::default()));
            let common = a.gcd(&modulus);
            let (a, period) = (a.over(&common)?, modulus.over(&common)?);
            (
                Vec::from_iter(
                    b.over(&common).map(|b| (&-&b * &a.inverse(&period)).divide(&period).1),
                ),
                period,
            )
        } else {
            (
                modular::roots(
                    &modular::composed(trimmed(self.value), &start, &step),
                    &modulus,
                    allowance,
                )?,
                modulus,
            )
        };
        let stride = Whole::from(classes.stride);
        let short =
            |value: Whole| value.small().map(i128::unsigned_abs).filter(|&value| value < BEYOND);
        classes.residues.clear();
        classes
            .residues
            .extend(roots.iter().filter_map(|j| short(&(&stride * j) + &residue.into())));
        classes.stride = short(&stride * &period).unwrap_or(BEYOND);
        Some(())
    }

    /// Adds those of `count` positions from `from` on, `stride` apart, at which the value is a square,
    /// and returns the rough nanoseconds. `None` unless all of it fits in machine words.
    pub(super) fn scan(
        &self,
        from: u128,
        stride: u128,
        count: u128,
        found: &mut Vec<u128>,
    ) -> Option<u64> {
        let (_, step) =
            self.domain.integer_range().filter(|_| self.modulus.is_empty() && count > 0)?;
        let (start, step) = (self.domain.at(from)[0].small()?, (step * &stride.into()).small()?);
        let coefficients = trimmed(self.value);
        // This bounds every partial sum of Horner's scheme, and the margins below cover its rounding.
        let reach = 1.0 + (start as f64).abs() + step as f64 * count as f64;
        let bound = coefficients
            .iter()
            .try_rfold(0.0, |sum, c| Some(sum * reach + (c.small()? as f64).abs()))?
            .max(reach);
        let position = |j: usize| from + j as u128 * stride;
        let (count, degree) = (count as usize, coefficients.len() as u64);
        if bound < 2f64.powi(52) {
            let coefficients: Vec<f64> =
                coefficients.iter().rev().filter_map(|c| Some(c.small()? as i64 as f64)).collect();
            let (start, step) = (start as i64 as f64, step as i64 as f64);
            for block in (0..count).step_by(LANES) {
                let hits = squares_among(&coefficients, start + step * block as f64, step);
                found.extend(
                    (0..LANES.min(count - block))
                        .take_while(|_| hits != 0)
                        .filter(|lane| hits >> lane & 1 == 1)
                        .map(|lane| position(block + lane)),
                );
            }
            return Some(60 + count as u64 * (4 + degree) / 4);
        }
        (bound < 2f64.powi(126)).then_some(())?;
        let coefficients: Vec<i128> = coefficients.iter().rev().filter_map(Whole::small).collect();
        let value =
            |j: usize| coefficients.iter().fold(0, |sum, c| sum * (start + step * j as i128) + c);
        found.extend((0..count).filter(|&j| square_root(value(j)).is_some()).map(position));
        Some(60 + count as u64 * (6 + 2 * degree))
    }
}

/// A bit for each of [`LANES`] arguments at which a polynomial is a square. All values are integers
/// below 2^52, so doubles are exact, and the root of a square is exact too.
#[inline]
fn squares_among(highest_first: &[f64], start: f64, step: f64) -> u32 {
    // Adding this rounds to an integer.
    const ROUND: f64 = (1_u64 << 52) as f64;
    let x: [f64; LANES] = std::array::from_fn(|lane| start + step * lane as f64);
    let values = highest_first
        .iter()
        .fold([0.0; LANES], |sums, c| std::array::from_fn(|lane| sums[lane] * x[lane] + c));
    let roots = values.map(|value| value.sqrt() + ROUND - ROUND);
    (0..LANES)
        .fold(0, |hits, lane| hits | u32::from(roots[lane] * roots[lane] == values[lane]) << lane)
}

/// The x for which s^2 x^2 + g x + h can be a square t^2. With u = 2 s^2 x + g, that is
/// (u - 2 s t)(u + 2 s t) = g^2 - 4 s^2 h, so u is the mean of a divisor and its cofactor.
fn difference_of_squares(
    s: &Whole,
    g: &Whole,
    h: &Whole,
    allowance: &mut Allowance,
) -> Option<Vec<Whole>> {
    let (twice, two) = (s + s, Whole::Small(2));
    let (common, slope) = (twice.gcd(g), &twice * s);
    let product = (&(g * g) - &(&(&twice * &twice) * h))
        .over(&(&common * &common))
        .filter(|product| !product.is_zero())?;
    let lower =
        divisors(&product.abs(), &product.abs().integer().into_owned().sqrt().into(), allowance)?;
    let means = lower.iter().filter_map(|divisor| (divisor + &product.over(divisor)?).over(&two));
    let both = means.flat_map(|mean| [&common * &mean, -&(&common * &mean)]);
    Some(both.filter_map(|u| (&u - g).over(&slope)).collect())
}

/// The x, up to `reach` in size, for which a x + b can divide a polynomial P. It then divides the
/// remainder too, which is a^d P(-b / a).
fn linear_divisor(
    value: &[Whole],
    a: &Whole,
    b: &Whole,
    reach: &Whole,
    allowance: &mut Allowance,
) -> Option<Vec<Whole>> {
    let content = &a.gcd(b) * &Whole::Small(if a.sign() == Sign::Negative { -1 } else { 1 });
    let shared = value.iter().fold(content.clone(), |gcd, c| gcd.gcd(c));
    let value: Vec<Whole> = value.iter().map(|c| c.over(&shared)).collect::<Option<_>>()?;
    let (a, b) = (a.over(&content)?, b.over(&content)?);
    let remainder =
        Some(horner(&value, &[-&b, a.clone()]).abs()).filter(|remainder| !remainder.is_zero())?;
    let all = divisors(&remainder, &(&(&a * reach) + &b.abs()), allowance)?;
    Some(
        all.into_iter()
            .flat_map(|divisor| [-&divisor, divisor])
            .filter_map(|divisor| (&divisor - &b).over(&a))
            .collect(),
    )
}
