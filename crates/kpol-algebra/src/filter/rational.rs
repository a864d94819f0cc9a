//! The sign at a point of fractions, by Horner's rule in GMP. Denominators are cleared, so it needs no gcd.

use super::{EXACT_EFFORT, FilteredPolynomial, GMP_CALL, Term};
use crate::{Number, Sign};
use rug::ops::Pow;
use rug::{Assign, Integer, Rational};
use std::borrow::Cow;

impl FilteredPolynomial {
    /// `point` has the variables that occur.
    pub(super) fn rational_sign(&self, point: &[&Number]) -> Sign {
        let point = Vec::from_iter(point.iter().map(|x| x.rational()));
        let mut sums = vec![Integer::new(); point.len() + 1];
        let mut effort = point.len() as u64 * 3 * GMP_CALL;
        self.horner(&self.terms, &point, &mut sums, &mut effort);
        EXACT_EFFORT.set(EXACT_EFFORT.get().wrapping_add(effort));
        sums[0].cmp0().into()
    }

    /// Writes to the first of `sums` the value of `terms` in the last variables, which take the values `rest`,
    /// times each denominator to its variable's degree. The terms are in order, and agree in the earlier variables.
    fn horner(
        &self,
        terms: &[Term],
        rest: &[Cow<'_, Rational>],
        sums: &mut [Integer],
        effort: &mut u64,
    ) {
        let (sum, inner) = sums.split_first_mut().expect("there is one more than the variables");
        let Some((x, later)) = rest.split_first() else {
            return terms.iter().for_each(|term| sum.assign(&term.exact));
        };
        let position = self.variables.len() - rest.len();
        let power = |term: &Term| {
            term.powers.iter().find(|p| p.position == position).map_or(0, |p| p.exponent)
        };
        let degree = self.variables[position].degree;
        let mut above = degree;
        sum.assign(0);
        for group in terms.chunk_by(|a, b| power(a) == power(b)).rev() {
            let own = power(&group[0]);
            self.horner(group, later, inner, effort);
            *effort += multiply(sum, x.numer(), above - own)
                + multiply(&mut inner[0], x.denom(), degree - own);
            *sum += &inner[0];
            above = own;
        }
        *effort += GMP_CALL + multiply(sum, x.numer(), above);
    }
}

/// Multiplies by a power, and returns rough nanoseconds for that.
fn multiply(product: &mut Integer, base: &Integer, exponent: u32) -> u64 {
    match exponent {
        _ if exponent == 0 || *product == 0 || *base == 1 => return 0,
        1 => *product *= base,
        _ => *product *= Integer::from(base.pow(exponent)),
    }
    // A product of n words takes about n^1.5 steps.
    let words = product.as_limbs().len() as u64;
    GMP_CALL + words * words.isqrt()
}
