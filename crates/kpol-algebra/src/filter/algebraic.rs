//! The last stage for a point with irrational coordinates.

use super::{EXACT_EFFORT, FilteredPolynomial, GMP_CALL};
use crate::limits::Limit;
use crate::number::bound::Field;
use crate::number::dyadic::Dyadic;
use crate::number::form::Form;
use crate::number::precision::{self, Level};
use crate::{Number, Rational, Sign};

/// The calls of GMP in one operation on enclosures.
const CALLS: u64 = 6;
/// Up to this gap, refining is quicker than collecting like terms.
const SHORT_GAP: u64 = 4_096;
/// Collecting is given up at a product with more terms.
const MOST_TERMS: usize = 1_024;

impl FilteredPolynomial {
    /// `point` has the variables that occur.
    pub(super) fn algebraic_sign(&self, point: &[&Number]) -> Result<Sign, Limit> {
        let enclose = |level: Level| {
            let (bits, words) = (level.bits(), u64::from(level.bits() / 64));
            let coordinates: Vec<_> =
                point.iter().map(|x| x.enclose(level)).collect::<Option<_>>()?;
            let operations: u64 = self.terms.iter().map(|term| 2 + term.powers.len() as u64).sum();
            EXACT_EFFORT.set(
                EXACT_EFFORT
                    .get()
                    .wrapping_add(operations * (CALLS * GMP_CALL + words * words.isqrt())),
            );
            Some(self.terms.iter().fold(Dyadic::default(), |sum, term| {
                let product =
                    term.powers.iter().fold(Dyadic::whole(&term.exact), |product, power| {
                        product.times_power(&coordinates[power.position], power.exponent, bits)
                    });
                sum.plus(product, bits)
            }))
        };
        let least_gap = || match self.gap(point) {
            gap @ ..=SHORT_GAP => gap,
            gap => self.collected(point).map_or(gap, |value| value.gap().min(gap)),
        };
        precision::sign(enclose, least_gap)
    }

    /// The value with like terms collected. What cancels there does not enter its gap.
    fn collected(&self, point: &[&Number]) -> Option<Form> {
        let mut sum = Form::default();
        for term in &self.terms {
            let mut monomial = Form::from(Rational::from(1));
            for power in &term.powers {
                let factor = point[power.position].form();
                for _ in 0..power.exponent {
                    if monomial.terms_times(&factor) > MOST_TERMS {
                        return None;
                    }
                    monomial = monomial.times(&factor);
                }
            }
            sum.add(&monomial, &Rational::from(&term.exact));
        }
        Some(sum)
    }

    /// With each coordinate as U / W, the value times every W to its degree is an algebraic integer.
    fn gap(&self, point: &[&Number]) -> u64 {
        let mut field = Field::default();
        point.iter().for_each(|x| x.generate(&mut field));
        let heights: Vec<[u64; 2]> =
            point.iter().map(|x| x.height()).map(|own| [own.above, own.below()]).collect();
        let times = |bits: u64, power: u32| bits.saturating_mul(power.into());
        let term = |term: &super::Term| {
            let above = term.powers.iter().map(|p| times(heights[p.position][0], p.exponent));
            let below =
                self.denominator_powers(term).map(|p| times(heights[p.position][1], p.exponent));
            above.chain(below).fold(term.exact.significant_bits().into(), u64::saturating_add)
        };
        let above = self
            .terms
            .iter()
            .map(term)
            .fold(0, u64::max)
            .saturating_add(u64::from(self.terms.len().ilog2()) + 1);
        let below = self
            .variables
            .iter()
            .zip(&heights)
            .map(|(variable, own)| times(own[1], variable.degree));
        field.gap(above, below.fold(0, u64::saturating_add))
    }
}
