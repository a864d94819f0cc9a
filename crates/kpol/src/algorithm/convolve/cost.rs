//! What `convolve` costs, in time and in memory. Constants are nanoseconds unless they say otherwise.

use super::Choices;
use super::sum::{self, Outline};
use crate::algorithm::contract::{Estimate, Refusal, slow_to_begin};
use crate::algorithm::model::Model;
use crate::algorithm::survey::Survey;
use crate::problem::view::View;

/// One value of a set, 32 bits of one product, and one term of the last.
const VALUE: f64 = 60.0;
const WORD: f64 = 80.0;
const TERM: f64 = 60.0;
/// A product holds its factors, its result and GMP's scratch space, and two may run at once.
const COPIES: f64 = 32.0;
/// Bytes that are kept for each value of a set.
const VALUE_BYTES: f64 = 32.0;
/// So many values are worked out, since that gives the sums exactly.
const FEW_VALUES: f64 = 1e4;

const TOO_LARGE: &str = "its sets or its sums are too large";

pub(super) fn estimate(
    survey: &Survey<'_>,
    model: &Model<'_>,
    rival: Option<f64>,
) -> Result<Estimate<Choices>, Refusal> {
    let relation = sum::relation(model)?;
    let values: f64 = model.ranges.iter().map(|range| (range.end - range.start) as f64).sum();
    check_memory(survey, 2.0 * values * VALUE_BYTES)?;
    let enclosing = Outline::enclosing(model, relation).filter(|_| values > FEW_VALUES);
    let bounded = enclosing.map(|outline| price(survey, &outline, values));
    if let Some(Ok(estimate)) = bounded {
        return Ok(estimate);
    }
    // Intervals may be too wide, so only the values themselves can show that it does not fit.
    if rival.is_some_and(|rival| 10.0 * VALUE * values > rival) {
        return bounded.unwrap_or_else(|| Err(slow_to_begin()));
    }
    price(survey, &Outline::new(model, relation).ok().flatten().ok_or(TOO_LARGE)?, values)
}

fn check_memory(survey: &Survey<'_>, bytes: f64) -> Result<(), Refusal> {
    if bytes > survey.options.memory as f64 {
        return Err(format!("{TOO_LARGE}: it needs {bytes:.1e} bytes of memory"));
    }
    Ok(())
}

fn price(
    survey: &Survey<'_>,
    outline: &Outline,
    values: f64,
) -> Result<Estimate<Choices>, Refusal> {
    let length = outline.target().max(0) as f64 + 1.0;
    let bits: f64 = outline.lengths().map(|length| (length as f64 + 1.0).log2()).sum();
    let products = outline.lengths().len().saturating_sub(2);
    let words = if survey.problem.view == View::Tuples { (bits / 64.0).floor() + 1.0 } else { 1.0 };
    check_memory(survey, length * 4.0 * words * if products > 0 { COPIES } else { 4.0 })?;
    let cost = 2.0 * VALUE * values + length * (TERM + WORD * words * products as f64);
    Ok(Estimate {
        description: format!(
            "multiply a series for each variable, up to the sum {}",
            outline.target()
        ),
        cost,
        unit_cost: cost,
        setup: cost,
        ..Estimate::default()
    })
}
