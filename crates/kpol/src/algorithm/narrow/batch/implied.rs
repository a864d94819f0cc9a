//! Linear bounds on a variable that follow once the next one is solved for.
//!
//! From 1/a + 1/b = 1/c and a <= b, among positive numbers, this finds c < a <= 2 c, which intervals do not.

use super::formulas::cleared;
use crate::Sign;
use crate::algorithm::model::tree::enclose;
use crate::algorithm::model::{Constraint, Test};
use crate::algorithm::narrow::program::Program;
use kpol_algebra::Polynomial;

/// Inequalities that every solution keeps, in the slots known at a level and linear in its variable.
pub(super) fn inequalities(
    program: &Program<'_>,
    level: usize,
    known: &[usize],
) -> Vec<Constraint> {
    let (Some(next), bounds) = (program.steps.get(level + 1), program.model.sure_bounds()) else {
        return Vec::new();
    };
    let sign = |polynomial: &Polynomial| {
        enclose(polynomial, &bounds).order(0.0).map(Sign::from).filter(|&sign| sign != Sign::Zero)
    };
    // Each as its allowed signs, and b and a in a y + b.
    let as_line = |constraint: &Constraint| {
        let is_known =
            constraint.slots().iter().all(|slot| *slot == next.variable || known.contains(slot));
        let Test::Sign(allowed) = constraint.test else { return None };
        let line =
            <[Polynomial; 2]>::try_from(cleared(constraint).0.coefficients_in(next.variable)).ok();
        Some((allowed, line.filter(|_| is_known)?))
    };
    let lines = Vec::from_iter(next.constraints.iter().filter_map(as_line));
    let Some((_, [rest, lead])) =
        lines.iter().find(|(allowed, _)| *allowed == [false, true, false])
    else {
        return Vec::new();
    };
    // At a solution, lead times y is -rest.
    let y = Polynomial::variable(lead.arity(), next.variable);
    let Some(lead_sign) = sign(lead).or_else(|| Some(-(sign(rest)? * sign(&y)?))) else {
        return Vec::new();
    };
    let positive = |polynomial: &Polynomial| {
        polynomial.scaled(&if lead_sign == Sign::Positive { 1 } else { -1 }.into())
    };
    // So a y + b has the sign of (b lead - a rest) / lead.
    let others = lines.iter().filter(|(allowed, _)| allowed[0] != allowed[2]);
    let substituted =
        others.map(|(allowed, [b, a])| (positive(&(&(b * lead) - &(a * rest))), *allowed));
    let simplified = |(mut polynomial, allowed): (Polynomial, [bool; 3])| {
        for slot in polynomial.variables().into_iter().filter(|&slot| bounds[slot].low > 0.0) {
            while let Some(quotient) = polynomial.divide(&Polynomial::variable(y.arity(), slot)) {
                polynomial = quotient;
            }
        }
        let is_short =
            polynomial.terms().all(|(_, coefficient)| coefficient.numer().significant_bits() < 60);
        (is_short && polynomial.degree_in(program.steps[level].variable) == 1)
            .then_some(Constraint { polynomial, test: Test::Sign(allowed) })
    };
    substituted.chain([(positive(lead), [false, false, true])]).filter_map(simplified).collect()
}
