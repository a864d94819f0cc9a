//! What the algorithms that join two halves share: the ways to split the variables, and pricing a
//! task piece by piece.

use super::contract::{Estimate, Refusal};
use super::survey::Survey;
use super::task::{Piece, Subset};

/// Up to this many groups of variables, all 2^9 splits are tried. Later groups are dealt greedily.
const EXHAUSTIVE: usize = 10;
/// Terms that are read in judging splits, over all of them: some milliseconds of planning.
pub(super) const EFFORT: usize = 20_000;
/// The nanoseconds for one tuple that is handled on its own.
pub(super) const SINGLE_TUPLE: f64 = 40.0;
/// The nanoseconds for preparing a join, however small.
const SETUP: f64 = 100_000.0;

/// The second sides of the splits that keep each group together, the most even split first.
pub(super) fn splits(survey: &Survey<'_>, groups: &[Vec<usize>]) -> Vec<Subset> {
    let mut splits = vec![Subset::NONE];
    for (done, group) in groups.iter().enumerate().skip(1) {
        splits = splits.iter().flat_map(|&split| [split, split | Subset::of(group)]).collect();
        if done >= EXHAUSTIVE && done + 1 < groups.len() {
            let dealt = Subset::of(&groups[..=done].concat());
            let unevenness =
                |&split: &Subset| (survey.volume(split) / survey.volume(dealt & !split)).ln().abs();
            splits.sort_by(|a, b| unevenness(a).total_cmp(&unevenness(b)));
            splits.truncate(1 << (EXHAUSTIVE - 2));
        }
    }
    let points = |split: Subset| survey.passing(split) + survey.passing(!split);
    let mut priced: Vec<_> = splits.into_iter().map(|split| (points(split), split)).collect();
    priced.sort_by(|(a, _), (b, _)| a.total_cmp(b));
    priced.into_iter().map(|(_, split)| split).collect()
}

/// [`splits`] with every variable free to go to either side.
pub(super) fn all_splits(survey: &Survey<'_>) -> Vec<Subset> {
    splits(survey, &(0..survey.sizes.len()).map(|v| vec![v]).collect::<Vec<_>>())
}

/// The pieces one after another, with a choice for each.
pub(super) fn each_piece<C>(
    survey: &Survey<'_>,
    price: impl Fn(&Piece) -> Result<Estimate<C>, Refusal>,
) -> Result<Estimate<Vec<C>>, Refusal> {
    survey.task.check_expandable()?;
    let pieces = survey.task.pieces().iter().map(price).collect::<Result<Vec<_>, _>>()?;
    let descriptions: Vec<&str> = pieces.iter().map(|piece| piece.description.as_str()).collect();
    Ok(Estimate {
        description: descriptions.join("; then "),
        unit_cost: pieces.iter().map(|piece| piece.unit_cost).fold(0.0, f64::max),
        cost: SETUP + pieces.iter().map(|piece| piece.cost).sum::<f64>(),
        setup: SETUP + pieces.iter().map(|piece| piece.setup).sum::<f64>(),
        choices: pieces.into_iter().map(|piece| piece.choices).collect(),
        ..Estimate::default()
    })
}
