//! Which variable to solve for, and what that costs. Constants are nanoseconds.

use super::Choices;
use super::axis::TABLE_LENGTH;
use super::sieve::Sieve;
use crate::algorithm::contract::Estimate;
use crate::algorithm::survey::Survey;
use crate::algorithm::task::Subset;
use kpol_algebra::internal::Goal;

const SETUP: f64 = 20_000.0;
/// Turning one value of a set into a double.
const TABLE_VALUE: f64 = 10.0;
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

/// For the two cheapest variables.
pub(super) fn estimates(survey: &Survey<'_>) -> Vec<Estimate<Choices>> {
    let tabled: f64 = survey.sizes.iter().filter(|&&size| size <= TABLE_LENGTH as f64).sum();
    let estimate = |solved: usize| Estimate {
        choices: Choices { solved },
        description: format!("solve for {} at each tuple of the others", survey.task.names[solved]),
        // Its zeros need no confirming.
        cost: SETUP + solving_for(survey, solved) + survey.listing() / 4.0,
        setup: SETUP + TABLE_VALUE * tabled,
        ..Estimate::default()
    };
    let mut estimates: Vec<_> = (0..survey.sizes.len()).rev().map(estimate).collect();
    estimates.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    // Variables of one cost mostly play one part.
    estimates.dedup_by(|later, earlier| later.cost == earlier.cost);
    estimates.truncate(2);
    estimates
}

fn solving_for(survey: &Survey<'_>, solved: usize) -> f64 {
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
        return patterns + tuples * (value + row / sizes[sieved] + survivors * each);
    }
    tuples * each
}
