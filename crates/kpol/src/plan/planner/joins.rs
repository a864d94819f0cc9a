//! The costs of the algorithms that join two halves, with the split that each would take.

use super::{Estimate, Refusal};
use crate::algorithm::meet::{Layout, Structure, Width};
use crate::algorithm::residue::{Reduced, Shape};
use crate::algorithm::survey::{Survey, mask};
use crate::algorithm::task::{Piece, sides};
use crate::problem::variables::separate_groups;
use kpol_algebra::internal::{Goal, Lift};
use kpol_support::Rng;

/// With more groups of variables than this, they are dealt out greedily.
const EXHAUSTIVE: usize = 10;
/// Terms that are read in looking for structure, over all splits.
const EFFORT: usize = 20_000;
/// The cost of one tuple that is handled on its own.
const SINGLE: f64 = 40.0;

/// Masks of the second side that keep each group together, the most even first.
fn splits(survey: &Survey<'_>, groups: &[Vec<usize>]) -> Vec<u64> {
    let size = |split: u64| survey.volume(split) * survey.share(split);
    let mut splits = vec![0u64];
    for (done, group) in groups.iter().enumerate().skip(1) {
        splits = splits.iter().flat_map(|&split| [split, split | mask(group)]).collect();
        if done >= EXHAUSTIVE && done + 1 < groups.len() {
            let dealt = mask(&groups[..=done].concat());
            let unevenness =
                |&split: &u64| (survey.volume(split) / survey.volume(dealt & !split)).ln().abs();
            splits.sort_by(|a, b| unevenness(a).total_cmp(&unevenness(b)));
            splits.truncate(1 << (EXHAUSTIVE - 2));
        }
    }
    let mut priced: Vec<_> =
        splits.into_iter().map(|split| (size(split) + size(!split), split)).collect();
    priced.sort_by(|a, b| a.0.total_cmp(&b.0));
    priced.into_iter().map(|priced| priced.1).collect()
}

fn singletons(survey: &Survey<'_>) -> Vec<Vec<usize>> {
    (0..survey.sizes.len()).map(|v| vec![v]).collect()
}

/// The pieces one after another.
fn each_piece(
    survey: &Survey<'_>,
    price: impl Fn(&Piece) -> Result<Estimate, Refusal>,
) -> Result<Estimate, Refusal> {
    survey.task.check_expandable()?;
    let pieces = survey.task.pieces().iter().map(price).collect::<Result<Vec<_>, _>>()?;
    Ok(Estimate {
        choices: pieces.iter().flat_map(|piece| piece.choices.clone()).collect(),
        description: pieces
            .iter()
            .map(|piece| piece.description.as_str())
            .collect::<Vec<_>>()
            .join("; then "),
        unit: pieces.iter().map(|piece| piece.unit).fold(0.0, f64::max),
        cost: 100_000.0 + pieces.iter().map(|piece| piece.cost).sum::<f64>(),
    })
}

pub(super) fn meet(survey: &Survey<'_>) -> Result<Estimate, Refusal> {
    let (task, signs) = (survey.task, survey.task.goal == Goal::CountSigns);
    let memory = survey.options.memory / task.pieces().len().max(1) as u64;
    each_piece(survey, |piece| {
        let sums = splits(survey, &separate_groups(&piece.polynomial))
            .into_iter()
            .filter(|&split| split != 0)
            .take(1);
        let tries = if signs { 0 } else { EFFORT / (piece.polynomial.terms().len() + 20) };
        let others = splits(survey, &singletons(survey)).into_iter().take(tries);
        let layout = |split| Some((split, Layout::new(task, piece, split, memory)?));
        let found = sums.filter_map(layout).chain(others.filter_map(layout).take(3));
        let found = found.filter(|(_, layout)| layout.boxes(0) * layout.boxes(1) < 1e15);
        let best = found
            .map(|(split, layout)| price_meeting(survey, piece, split, &layout))
            .min_by(|a, b| a.cost.total_cmp(&b.cost));
        best.ok_or_else(|| match signs {
            true => "it counts signs only where F is f(P) + g(Q) for some split of the variables".to_owned(),
            false => "no split of the variables was found that makes F a sum, a sum of two products, or G(F1(P), F2(Q))".to_owned(),
        })
    })
}

fn price_meeting(survey: &Survey<'_>, piece: &Piece, split: u64, layout: &Layout) -> Estimate {
    let task = survey.task;
    let masks = layout.sides.each_ref().map(|side| mask(side));
    let keys = masks.map(|side| survey.volume(side) * survey.share(side));
    let passes = |of: [f64; 2]| of[0] * layout.boxes(1) + of[1] * layout.boxes(0);
    let inner = layout.sides.each_ref().map(|side| survey.sizes[side[side.len() - 1]]);
    let runs = passes([0, 1].map(|side| keys[side] / inner[side] + inner[side] / 4.0));
    let slow: f64 = match layout.scaled.width {
        Width::Short => 1.0,
        Width::Double => 1.5,
        Width::Long => 12.0,
    };
    let single = task.goal == Goal::ListZeros || !piece.conditions(&layout.sides)[2].is_empty();
    let values = f64::from(layout.scaled.bits.min(1_000)).exp2();
    let zeros = keys[0] * keys[1] * survey.zero_share(&piece.polynomial);
    let matched = (zeros / (keys[0] + keys[1])).min(1.0);
    let each = match &layout.structure {
        Structure::Composite(..) => 120.0 * slow,
        Structure::Sum(_) if !single && values < 4.0 * (keys[0] + keys[1]) => 3.0,
        Structure::Sum(_) if task.goal == Goal::CountSigns => 20.0 * slow * slow.sqrt(),
        Structure::Sum(_) => 2.5 + 0.3 * slow + 15.0 * slow * matched,
        Structure::Ratio(_) => 6.0 + 2.0 * slow + 20.0 * slow * matched,
    };
    // With little memory, a slice has few keys for each run.
    let slices = (keys[0] / layout.boxes(0) + keys[1] / layout.boxes(1)) / layout.chunk as f64;
    let singles = if task.goal == Goal::CountSigns { keys[0] * keys[1] } else { zeros };
    let cost = passes(keys) * each
        + runs * slow * (400.0 + 8.0 * slices)
        + if single { SINGLE * singles } else { 0.0 };
    let [first, second] = layout.sides.each_ref().map(|side| task.list(side));
    let description = format!(
        "meet {first} with {second} as {}, {:.1e} keys",
        layout.structure.name(),
        passes(keys)
    );
    // A unit searches every run for its first key.
    Estimate {
        choices: vec![[split, 0]],
        description,
        cost,
        unit: 20.0 * 50.0 * slow * runs / (layout.boxes(0) * layout.boxes(1)),
    }
}

pub(super) fn residue(survey: &Survey<'_>) -> Result<Estimate, Refusal> {
    let task = survey.task;
    if task.goal == Goal::CountSigns {
        return Err("it finds zeros, not signs".to_owned());
    }
    each_piece(survey, |piece| {
        let reduced = Reduced::new(&piece.polynomial, &task.sets);
        let terms = reduced.polynomial.terms().len();
        let shape = |split: u64| {
            // The second side is the one that is kept in memory.
            let split = if survey.volume(split) <= survey.volume(!split) {
                split
            } else {
                !split & mask(&singletons(survey).concat())
            };
            let sides = sides(split, task.sets.len());
            let width =
                Lift::new(reduced.polynomial.terms().map(|term| term.0), sides.clone()).width() + 1;
            let shape = Shape {
                sides,
                sizes: survey.sizes.clone(),
                width,
                terms,
                shares: [!split, split].map(|side| survey.share(side)),
            };
            (shape.promise(), split, shape)
        };
        let shapes = splits(survey, &singletons(survey))
            .into_iter()
            .take((EFFORT / 8 / (terms + 20)).max(1))
            .map(shape);
        let best = shapes
            .filter(|shape| survey.volume(!shape.1) < 1e18)
            .min_by(|a, b| a.0.total_cmp(&b.0));
        let mut rng = Rng::with_seed(survey.options.seed);
        let chosen = best
            .and_then(|(_, split, shape)| Some((split, shape.choose(&reduced, &mut rng)?, shape)));
        let (split, (prime, cost), shape) =
            chosen.ok_or("its halves would have too many points or columns")?;
        let zeros = survey.volume(u64::MAX)
            * shape.shares[0]
            * shape.shares[1]
            * survey.zero_share(&piece.polynomial);
        let [first, second] = shape.sides.each_ref().map(|side| task.list(side));
        Ok(Estimate {
            choices: vec![[split, prime.into()]],
            description: format!("join {first} with {second} modulo {prime}^2"),
            // A unit reads the whole table.
            unit: (cost / 32.0).min(2e7),
            cost: (0.7 + 0.2 * survey.sizes.len() as f64) * cost
                + zeros * (3.0 * SINGLE + 8.0 * terms as f64)
                + 400.0 * survey.sizes.iter().sum::<f64>(),
        })
    })
}
