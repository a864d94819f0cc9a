//! What `partition` costs: by Theorem 6's bound. How much of a box the surface comes near shows in no
//! formula, so this can be far too high. Constants are nanoseconds unless they say otherwise.

use super::Choices;
use crate::Set;
use crate::algorithm::contract::{Estimate, Refusal};
use crate::algorithm::survey::Survey;
use crate::algorithm::task::Subset;
use kpol_algebra::internal::Goal;
use kpol_incidence::internal::{Halves, ProductSearch};

const SETUP: f64 = 100_000.0;
/// Turning one value of a set into a double, in its frame.
const VALUE: f64 = 300.0;
/// One step of the bound, and one box on which two factors meet.
const BOUND_STEP: f64 = 20.0;
const SHARED_BOX: f64 = 500.0;
/// Cutting one unit.
const UNIT: f64 = 3_000.0;
/// See [`is_lopsided`]. A unit of such sets takes the geometric mean of this and the whole search.
const LOPSIDED_RATIO: f64 = 8.0;
const LOPSIDED_UNIT: f64 = 1e7;

/// A search is probed for ties if it is this long, and has few enough values that none ties by chance.
const LONG_SEARCH: f64 = 1e8;
const FEW_VALUES: f64 = 65_536.0;
/// With very many ties, it takes about so many times as long, and is cut into so many units,
const TIED_FACTOR: f64 = 3.0;
const TIED_UNITS: f64 = 48.0;
/// unless each would then take longer than this.
const TIED_UNIT: f64 = 1e10;

pub(super) fn estimate(
    survey: &Survey<'_>,
    rival: Option<f64>,
) -> Result<Estimate<Choices>, Refusal> {
    let Survey { task, sizes, .. } = survey;
    task.check_expandable()?;
    let signs = task.goal == Goal::CountSigns;
    let searched = survey.factors().iter().filter(|factor| signs || factor.outcomes.vanishes());
    let hardest = searched
        .map(|factor| Halves::choose(&factor.polynomial, sizes))
        .max_by(|a, b| a.bound.total_cmp(&b.bound));
    let description = match &hardest {
        Some(Halves { sides: [points, surfaces], .. }) => {
            format!("points {} against surfaces {}", task.list(points), task.list(surfaces))
        }
        None => "test boxes against the conditions".to_owned(),
    };
    // A sum is still cut into boxes, which costs as much as the theorem says.
    let (volume, k) = (survey.volume(Subset::ALL), sizes.len() as f64);
    let boxes = 0.1 * volume.powf(k / (k + 2.0));
    let bound = hardest.map_or(0.0, |halves| halves.bound.max(boxes));
    let other_factors = if signs { survey.factors().len().saturating_sub(1) as f64 } else { 0.0 };
    let search = BOUND_STEP * bound * survey.share(Subset::ALL).sqrt()
        + SHARED_BOX * other_factors * volume.powf(1.0 - 2.0 / k);
    let values = VALUE * sizes.iter().sum::<f64>();
    let setup = survey.listing() + SETUP + values;
    let may_have_ties = search > LONG_SEARCH && values < VALUE * FEW_VALUES;
    let looks_for_ties = may_have_ties && rival.is_none_or(|rival| 50.0 * values < rival);
    let has_ties = looks_for_ties && ProductSearch::has_many_ties(&task.predicate, &task.values());
    let cost = setup + search * if has_ties { TIED_FACTOR } else { 1.0 };
    let choices = Choices { partition: survey.options.partition };
    Ok(Estimate {
        choices,
        description,
        cost,
        // The cut into units halves boxes that the kernel would rather take whole, so there are fewer.
        unit_cost: if task.sets.iter().any(is_lopsided) {
            (LOPSIDED_UNIT * cost).sqrt()
        } else if has_ties {
            TIED_UNIT.min(cost / TIED_UNITS)
        } else {
            0.0
        },
        setup: SETUP + values,
        cut_cost: UNIT,
        may_improve: may_have_ties && !looks_for_ties,
        solutions: None,
    })
}

/// Whether the middle half of a set takes a small part of its range, as in a geometric progression.
fn is_lopsided(set: &Set) -> bool {
    let (last, quarter) = (set.len() - 1, set.len() / 4);
    let width = |from: u128| set.at(last - from).to_f64() - set.at(from).to_f64();
    width(0) > LOPSIDED_RATIO * width(quarter)
}
