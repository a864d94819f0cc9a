//! Which variable to solve for, and what that costs. Constants are nanoseconds.

use super::Choices;
use super::sieve::Sieve;
use crate::algorithm::contract::{Estimate, Steps};
use crate::algorithm::survey::Survey;
use crate::algorithm::task::Subset;
use kpol_algebra::internal::Goal;

const SETUP: f64 = 20_000.0;
/// Fixing one tuple of the other variables, beside a nanosecond for each term.
const TUPLE: f64 = 30.0;
/// One sign by Horner's scheme, and what each degree adds to it.
const SIGN: f64 = 8.0;
const SIGN_PER_DEGREE: f64 = 2.0;
/// The sieve: one pattern for each modulus.
const PATTERNS: f64 = 100_000.0;
/// Starting on a row, one value of the row, and the share of values that is usually left. A quadratic
/// in two or three variables has the most moduli, each of which removes half.
const SIEVED: [f64; 3] = [300.0, 0.4, 0.001];
const SIEVED_QUADRATIC: [f64; 3] = [800.0, 0.025, 0.000_05];

pub(super) fn estimate(survey: &Survey<'_>) -> Estimate<Choices> {
    let costs = (0..survey.sizes.len()).rev().map(|v| (v, solving_for(survey, v)));
    let (solved, (cost, is_sieved)) =
        costs.min_by(|a, b| a.1.0.total_cmp(&b.1.0)).expect("some variable matters");
    let degree = survey.factors().iter().map(|f| f.polynomial.degree_in(solved)).fold(0, u32::max);
    let work = SIGN + SIGN_PER_DEGREE * f64::from(degree) + survey.terms() / 8.0;
    Estimate {
        choices: Choices { solved },
        description: format!("solve for {} at each tuple of the others", survey.task.names[solved]),
        // Its zeros need no confirming.
        cost: SETUP + cost + survey.listing() / 4.0,
        unit_cost: 0.0,
        setup: SETUP,
        // The first units of a sieve make its patterns, so they say little of the others.
        steps: (!is_sieved).then_some(Steps { work, poll: 4.0 * work, cut: 0.0 }),
    }
}

/// The cost, and whether the sieve is at work.
fn solving_for(survey: &Survey<'_>, solved: usize) -> (f64, bool) {
    let Survey { task, sizes, .. } = survey;
    // Each derivative is tested at the ends of its runs, and a search starts near the last root.
    let search = |degree: f64| {
        let signs = (degree * (degree + 2.0) + 0.5 * sizes[solved].log2()).min(sizes[solved]);
        signs * (SIGN + SIGN_PER_DEGREE * degree)
    };
    let degrees = survey.factors().iter().map(|f| f64::from(f.polynomial.degree_in(solved)));
    let each = TUPLE + survey.terms() + degrees.filter(|&d| d > 0.0).map(search).sum::<f64>();
    let tuples = survey.passing(!Subset::of(&[solved]));

    let vanishing: Vec<_> = survey.factors().iter().filter(|f| f.outcomes.vanishes()).collect();
    if let (Some(sieved), [only]) = ((0..sizes.len()).rfind(|&v| v != solved), &vanishing[..])
        && sizes.len() <= 4
        && task.goal != Goal::CountSigns
        && Sieve::applies(
            only.polynomial.degree_in(solved),
            [&task.sets[sieved], &task.sets[solved]],
        )
    {
        // The earlier variables have up to about 60 residues each.
        let patterns = 60f64.powi(sizes.len() as i32 - 2).min(tuples / sizes[sieved]) * PATTERNS;
        let is_quadratic = only.polynomial.degree_in(solved) == 2 && sizes.len() <= 3;
        let [row, value, survivors] = if is_quadratic { SIEVED_QUADRATIC } else { SIEVED };
        return (patterns + tuples * (value + row / sizes[sieved] + survivors * each), true);
    }
    (tuples * each, false)
}
