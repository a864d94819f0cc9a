//! Which split to meet across, and what that costs. Constants are nanoseconds unless they say
//! otherwise.

use super::cut::Layout;
use super::key::Width;
use super::structure::Structure;
use super::{Split, runs};
use crate::algorithm::contract::{Estimate, Refusal};
use crate::algorithm::splits::{EFFORT, SINGLE_TUPLE, all_splits, each_piece, splits};
use crate::algorithm::survey::Survey;
use crate::algorithm::task::{Piece, Subset, restricted};
use crate::problem::variables::separate_groups;
use crate::{Set, Sign};
use kpol_algebra::internal::Goal;
use kpol_support::Rng;

/// Splits with some structure that are priced, beside the most even sum.
const PRICED_SPLITS: usize = 3;
/// A layout with more pairs of boxes could not number them.
const MOST_PAIRS: f64 = 1e15;
/// Building one run, finding its part of one slice, and searching it for the first key of a unit.
const RUN: f64 = 400.0;
const RUN_PER_SLICE: f64 = 8.0;
const RUN_PER_UNIT: f64 = 50.0;
/// Rows whose runs are counted, and the bytes below which their memory is not worth that.
const SAMPLED_ROWS: usize = 6;
const LEAST_CHECKED: u64 = 1 << 24;

pub(super) fn estimate(survey: &Survey<'_>) -> Result<Estimate<Vec<Split>>, Refusal> {
    let (task, signs) = (survey.task, survey.task.goal == Goal::CountSigns);
    let memory = survey.options.memory / task.pieces().len().max(1) as u64;
    each_piece(survey, |piece| {
        let layout = |second| {
            Some((second, Layout::new(task, piece, Split { second, runs_per_row: 0 }, memory)?))
        };
        let sums = splits(survey, &separate_groups(&piece.polynomial));
        let sum = sums.into_iter().find(|&split| split != Subset::NONE).and_then(layout);
        // Only a sum has signs that follow from the order of two keys.
        let tries = if signs { 0 } else { EFFORT / (piece.polynomial.terms().len() + 20) };
        let others = all_splits(survey).into_iter().take(tries).filter_map(layout);
        let best = (sum.into_iter().chain(others.take(PRICED_SPLITS)))
            .filter(|(_, layout)| layout.boxes(0) * layout.boxes(1) < MOST_PAIRS)
            .map(|(second, layout)| {
                (price(survey, piece, Split { second, runs_per_row: 0 }, &layout), layout)
            })
            .min_by(|a, b| a.0.cost.total_cmp(&b.0.cost));
        let best = best.and_then(|(estimate, layout)| {
            match runs_per_row(survey, piece, &layout, memory) {
                0 => Some(estimate),
                runs_per_row => {
                    let split = Split { runs_per_row, ..estimate.choices };
                    let layout = Layout::new(task, piece, split, memory)
                        .filter(|layout| layout.boxes(0) * layout.boxes(1) < MOST_PAIRS)?;
                    Some(price(survey, piece, split, &layout))
                }
            }
        });
        best.ok_or_else(|| match signs {
            true => "it counts signs only where F is f(P) + g(Q) for some split of the variables".to_owned(),
            false => "no split of the variables was found that makes F a sum, a sum of two products, or G(F1(P), F2(Q))".to_owned(),
        })
    })
}

/// See [`Split::runs_per_row`]. It goes by some random rows, and is 0 if their runs fit anyway.
fn runs_per_row(survey: &Survey<'_>, piece: &Piece, layout: &Layout, memory: u64) -> u64 {
    let (task, mut rng) = (survey.task, Rng::with_seed(survey.options.seed));
    let (within, _) = piece.conditions(&layout.sides);
    let mut mean = |side: usize, is_lean: bool| {
        let variables = &layout.sides[side];
        let sets: Vec<Set> = variables.iter().map(|&v| task.sets[v].clone()).collect();
        let conditions = restricted(Some(Sign::Zero), &within[side], variables);
        let row = |_| {
            let mut ranges: Vec<_> =
                sets.iter().map(|set| rng.long_index(set.len())).map(|at| at..at + 1).collect();
            ranges[sets.len() - 1] = 0..sets[sets.len() - 1].len();
            runs::find(
                layout.structure.key(side),
                &sets,
                &conditions,
                &ranges,
                is_lean,
                survey.options,
            )
            .inner
            .len()
        };
        (0..SAMPLED_ROWS).map(row).sum::<usize>() as f64 / SAMPLED_ROWS as f64
    };
    // A row has no more runs than values, and the tables have twice their share to spare.
    let room = |side: usize| memory.max(LEAST_CHECKED) as f64 / 2.0 / layout.row_bytes[side];
    let may_overflow = |side: &usize| {
        survey.sizes[layout.sides[*side][layout.sides[*side].len() - 1]] > room(*side)
    };
    if !(0..2).filter(may_overflow).any(|side| mean(side, false) > room(side)) {
        return 0;
    }
    mean(0, true).max(mean(1, true)).max(1.0).ceil() as u64
}

fn price(survey: &Survey<'_>, piece: &Piece, split: Split, layout: &Layout) -> Estimate<Split> {
    let (task, signs) = (survey.task, survey.task.goal == Goal::CountSigns);
    let keys = layout.sides.each_ref().map(|side| survey.passing(Subset::of(side)));
    // Each box is built again for each box of the other half.
    let repeated = |of: [f64; 2]| of[0] * layout.boxes(1) + of[1] * layout.boxes(0);
    let inner = layout.sides.each_ref().map(|side| survey.sizes[side[side.len() - 1]]);
    let runs = repeated([0, 1].map(|side| keys[side] / inner[side] + inner[side] / 4.0));
    // How many times as slow arithmetic is as on one word.
    let slow: f64 = match layout.scaled.width {
        Width::Short => 1.0,
        Width::Double => 1.5,
        Width::Long => 12.0,
    };
    let (_, across) = piece.conditions(&layout.sides);
    let one_by_one = task.goal == Goal::ListZeros || !across.is_empty();
    let is_crowded = f64::from(layout.scaled.bits.min(1_000)).exp2() < 4.0 * (keys[0] + keys[1]);
    let zeros = keys[0] * keys[1] * survey.zero_share(&piece.polynomial);
    let matched = (zeros / (keys[0] + keys[1])).min(1.0);
    // One key under each join: `roots`, a table of counts, sorting, and the two kinds of hashing.
    let per_key = match &layout.structure {
        Structure::Composite(..) => 120.0 * slow,
        Structure::Sum(_) if !one_by_one && is_crowded => 3.0,
        Structure::Sum(_) if signs => 20.0 * slow * slow.sqrt(),
        Structure::Sum(_) => 2.5 + 0.3 * slow + 15.0 * slow * matched,
        Structure::Ratio(_) => 6.0 + 2.0 * slow + 20.0 * slow * matched,
    };
    // With little memory, a slice has few keys for each run.
    let slices = (keys[0] / layout.boxes(0) + keys[1] / layout.boxes(1)) / layout.chunk as f64;
    let singles = if signs { keys[0] * keys[1] } else { zeros };
    let [first, second] = layout.sides.each_ref().map(|side| task.list(side));
    let (structure, all_keys) = (layout.structure.name(), repeated(keys));
    Estimate {
        choices: split,
        description: format!("meet {first} with {second} as {structure}, {all_keys:.1e} keys"),
        cost: all_keys * per_key
            + runs * slow * (RUN + RUN_PER_SLICE * slices)
            + if one_by_one { SINGLE_TUPLE * singles } else { 0.0 },
        // Starting a unit should take a twentieth of it.
        unit_cost: 20.0 * RUN_PER_UNIT * slow * runs / (layout.boxes(0) * layout.boxes(1)),
        setup: runs * slow * RUN / (layout.boxes(0) * layout.boxes(1)),
        ..Estimate::default()
    }
}
