//! Taking out what all values of a set have in common, which would crowd them modulo many primes.
//!
//! Stored cuts rest on the values that come out, since the cut groups them.

use crate::{Number, Set, memory};
use kpol_algebra::{Integer, Polynomial, Rational};

/// Shifting a variable can multiply the terms by its degree, so it is done only up to this.
const MOST_TERMS: usize = 20_000;

/// A polynomial with coprime integer coefficients, and values at which it vanishes just as the
/// original does at the same positions.
pub(crate) struct Reduced {
    pub(crate) polynomial: Polynomial,
    /// A range stays one, so none is expanded here.
    pub(super) sets: Vec<Set>,
}

impl Reduced {
    pub(crate) fn new(polynomial: &Polynomial, given: &[Set]) -> Reduced {
        let (mut polynomial, mut sets) = (polynomial.clone(), Vec::new());
        for (v, set) in given.iter().enumerate() {
            let affordable = polynomial.terms().len()
                * (polynomial.degree_in(v) as usize + 1).pow(2)
                <= MOST_TERMS;
            // The first two values of a range tell.
            let telling =
                set.slice(&(0..if set.is_range() { set.len().min(2) } else { set.len() }));
            let Some((offset, step)) = progression(telling.values()).filter(|_| affordable) else {
                sets.push(set.clone());
                continue;
            };
            let scaled = Polynomial::variable(given.len(), v).scaled(&step);
            polynomial =
                polynomial.substitute(v, &(&scaled + &Polynomial::constant(given.len(), &offset)));
            let reduce = |value: &Number| (value.rational().into_owned() - &offset) / &step;
            sets.push(if set.is_range() {
                Set::progression(reduce(&set.at(0)), 1.into(), set.len())
            } else {
                Set::with_repeats(memory::collect(
                    set.values().iter().map(|value| reduce(value).into()),
                ))
            });
        }
        Reduced { polynomial: polynomial.primitive(), sets }
    }
}

/// An offset and a step other than 1, such that each value is the offset and a whole number of steps.
fn progression(values: &[Number]) -> Option<(Rational, Rational)> {
    let first = values.first()?.rational();
    let (mut above, mut below) = (Integer::new(), Integer::from(1));
    for value in &values[1..] {
        kpol_support::stop::poll();
        let distance = Rational::from(&*value.rational() - &*first);
        above.gcd_mut(distance.numer());
        below.lcm_mut(distance.denom());
        // The common denominator must not run away, as it would on unrelated fractions.
        if (above == 1 && below == 1)
            || below.significant_bits() > 64 + 2 * first.denom().significant_bits()
        {
            return None;
        }
    }
    let step = Some(Rational::from((above, below))).filter(|step| *step != 0)?;
    Some((Rational::from(&*first / &step).rem_floor() * &step, step))
}
