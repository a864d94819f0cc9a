//! In a sum f(p) + g(q) only the order of the values of f and -g matters. Their ranks have the same signs,
//! are evenly spread, and are exact in doubles, however the values crowd or however wide they range.

use super::{Engine, Precision};
use kpol_algebra::limits::Limit;
use kpol_algebra::{Number, Polynomial};
use kpol_partition::internal::Cloud;
use kpol_support::float::{UNDERFLOW, power_of_two};
use kpol_support::sorting;

/// Ranks are divided by 2 to this power, which brings them below 1.
const SHIFT: i64 = 33;

impl Engine<'_> {
    /// Writes the ranks of the points `ids` to `clouds`, if the polynomial is a sum. Unless `is_needed`, it
    /// does so only if machine words hold the values.
    pub(super) fn ranks(
        &self,
        ids: [&[u32]; 2],
        is_needed: bool,
        clouds: &mut [Cloud; 2],
    ) -> Option<Precision> {
        let [[first], [second]] = self.family.columns.each_ref().map(Vec::as_slice) else {
            return None;
        };
        let keys: [&Polynomial; 2] = [first, &-second];
        let points = || (0..2).flat_map(|side| ids[side].iter().map(move |&id| (side, id)));
        let coordinate = |side: usize, id: u32, axis: usize| {
            self.client.coordinate(self.family.sides[side][axis], id)
        };
        let short =
            points().map(|(side, id)| keys[side].short_value(|axis| coordinate(side, id, axis)));
        let exact = || {
            let value =
                |(side, id): (usize, u32)| keys[side].value_at(|axis| coordinate(side, id, axis));
            let values: Vec<Number> = points().map(value).collect::<Result<_, _>>()?;
            exact_ranks(&values)
        };
        let ranks = match short.collect::<Option<Vec<_>>>() {
            Some(values) => ranks_of(values),
            // An order that is in doubt may be of two keys of one side, which the answer does not need.
            None if is_needed => exact().ok()?,
            None => return None,
        };
        let (unit, mut ranks) = (power_of_two(-SHIFT), ranks.into_iter());
        for ((cloud, ids), scale) in clouds.iter_mut().zip(ids).zip([unit, -unit]) {
            cloud.reset(ids.len(), 1);
            cloud.ids_mut().copy_from_slice(ids);
            for (key, rank) in cloud.column_mut(0)[..ids.len()].iter_mut().zip(&mut ranks) {
                *key = f64::from(rank) * scale;
            }
            cloud.seal(self.settings.level);
        }
        Some(Precision { slack: UNDERFLOW, gap: unit, shift: None, is_ranked: true })
    }
}

/// As [`ranks_of`], within the limit on precision.
fn exact_ranks(values: &[Number]) -> Result<Vec<u32>, Limit> {
    let (mut order, mut ranks) = (Vec::from_iter(0..values.len()), vec![0; values.len()]);
    let groups = sorting::try_group(&mut order, |&a, &b| values[a].try_cmp(&values[b]))?;
    for (equal, rank) in groups.into_iter().zip(0..) {
        equal.iter().for_each(|&at| ranks[at] = rank);
    }
    Ok(ranks)
}

/// For each value, how many different ones are smaller.
fn ranks_of<T: Ord>(values: Vec<T>) -> Vec<u32> {
    let mut sorted: Vec<(T, u32)> = values.into_iter().zip(0..).collect();
    sorted.sort_unstable_by(|a, b| a.0.cmp(&b.0));
    let mut ranks = vec![0; sorted.len()];
    for (equal, rank) in sorted.chunk_by(|a, b| a.0 == b.0).zip(0..) {
        equal.iter().for_each(|&(_, at)| ranks[at as usize] = rank);
    }
    ranks
}
