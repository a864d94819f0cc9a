//! Where on a set a polynomial in one variable has given signs, exactly.

use crate::Sign;
use crate::algorithm::model::ZERO;
use crate::algorithm::model::domain::{Domain, Fraction};
use crate::algorithm::model::form::horner;
use crate::algorithm::model::whole::Whole;
use crate::algorithm::runs::{Locator, Univariate};
use std::convert::Infallible;
use std::ops::Range;

/// A polynomial on a domain, with its derivatives.
struct Derivatives<'a> {
    domain: &'a Domain<'a>,
    /// The coefficients of each, from the 0th on.
    orders: &'a [Vec<Whole>],
}

impl Univariate for Derivatives<'_> {
    type Refusal = Infallible;

    fn degree(&self) -> usize {
        self.orders.len() - 1
    }

    fn is_long(&self) -> bool {
        false
    }

    fn sign(&self, derivative: usize, position: u128) -> Result<Sign, Infallible> {
        Ok(horner(&self.orders[derivative], &self.domain.at(position)).sign())
    }
}

/// Buffers, and the places of the last roots, near which the next are sought.
#[derive(Default)]
pub(crate) struct Solver {
    locator: Locator,
    orders: Vec<Vec<Whole>>,
    kept: Vec<Range<u128>>,
    last_root: u128,
}

/// Without the leading coefficients that happen to be zero.
pub(crate) fn trimmed(coefficients: &[Whole]) -> &[Whole] {
    &coefficients[..coefficients.iter().rposition(|c| !c.is_zero()).map_or(0, |top| top + 1)]
}

#[inline]
fn fraction(above: Whole, below: &Whole) -> Fraction {
    if below.sign() == Sign::Negative { [-&above, -below] } else { [above, below.clone()] }
}

impl Solver {
    /// Keeps the parts of `runs` where the sign is allowed, and returns the rough nanoseconds. Linear
    /// polynomials, and the zeros of quadratics, have formulas; the rest take O(d^2 log n) signs.
    pub(crate) fn cut(
        &mut self,
        domain: &Domain<'_>,
        coefficients: &[Whole],
        allowed: [bool; 3],
        runs: &mut Vec<Range<u128>>,
    ) -> u64 {
        let Solver { locator, orders, kept, last_root } = self;
        let (coefficients, before) = (trimmed(coefficients), locator.evaluations);
        kept.clear();
        let mut keep = |run: Range<u128>, sign: Sign| match kept.last_mut() {
            _ if run.is_empty() || !allowed[sign.index()] => {}
            Some(last) if last.end == run.start => last.end = run.end,
            _ => kept.push(run),
        };
        for run in runs.iter() {
            match coefficients {
                _ if run.end - run.start == 1 => {
                    keep(run.clone(), horner(coefficients, &domain.at(run.start)).sign())
                }
                [] => keep(run.clone(), Sign::Zero),
                [constant] => keep(run.clone(), constant.sign()),
                [b, a] => {
                    let root = domain.locate_near(&fraction(-b, a), run, *last_root);
                    *last_root = root.start;
                    keep(run.start..root.start, -a.sign());
                    keep(root.clone(), Sign::Zero);
                    keep(root.end..run.end, a.sign());
                }
                [c, b, a] if allowed == ZERO => {
                    let twice = a + a;
                    let Some(root) = (&(b * b) - &(&twice * &(c + c))).square_root() else {
                        continue;
                    };
                    let root = if a.sign() == Sign::Negative { -&root } else { root };
                    let [lower, upper] = [-&(b + &root), &root - b]
                        .map(|above| domain.locate(&fraction(above, &twice), run));
                    let is_double = lower == upper;
                    keep(lower, Sign::Zero);
                    keep(if is_double { 0..0 } else { upper }, Sign::Zero);
                }
                _ => {
                    differentiate(coefficients, orders);
                    let slice = Derivatives { domain, orders: &orders[..coefficients.len()] };
                    let Ok(parts) = locator.runs(&slice, run.clone());
                    parts.iter().for_each(|part| keep(part.start..part.end, part.sign));
                }
            }
        }
        let searched = if domain.integer_range().is_some() {
            0
        } else {
            2 * u64::from(domain.len().max(1).ilog2())
        };
        std::mem::swap(runs, kept);
        25 + searched + (locator.evaluations - before) * (10 + 4 * coefficients.len() as u64)
    }
}

fn differentiate(coefficients: &[Whole], orders: &mut Vec<Vec<Whole>>) {
    orders.resize(orders.len().max(coefficients.len()), Vec::new());
    coefficients.clone_into(&mut orders[0]);
    for order in 1..coefficients.len() {
        let (before, after) = orders.split_at_mut(order);
        after[0].clear();
        after[0].extend(
            (0..).zip(&before[order - 1]).skip(1).map(|(power, c)| c * &Whole::Small(power)),
        );
    }
}
