//! Dropping the points that miss the other side's cell, and cutting the larger side.

use super::centre::Centred;
use super::cuts::Cut;
use super::{Cell, Engine, Pairs, Tried, Workspace};
use crate::indexed::by_side;
use kpol_algebra::Sign;
use kpol_partition::internal::{Cloud, cut_at_median, polynomial_cut};
use kpol_partition::{Partition, PointSet};
use kpol_support::grow;

/// Of two sides with crowded keys the larger is cut, unless its keys vary this many times less.
const KEY_IMBALANCE: f64 = 16.0;

/// What [`Engine::drop_settled`] leaves, and its buffers. Only the start of each list is in use.
#[derive(Default)]
pub(super) struct Sifted {
    /// For each side, the positions of the points that are kept.
    positions: [Vec<u32>; 2],
    /// The ids of the first side's.
    kept_ids: Vec<u32>,
    negative: Vec<u32>,
    positive: Vec<u32>,
}

/// What a side is cut by.
#[derive(Clone, Copy, PartialEq)]
enum Axis {
    Key,
    Column(usize),
}

impl Engine<'_> {
    /// Searches a centred cell as smaller ones, in time linear in its points besides theirs.
    pub(super) fn split(&self, cell: Cell<'_>, forks: u32, space: &mut Workspace) -> Pairs {
        let (mut pairs, lengths, level) = (Pairs::default(), cell.lengths(), self.settings.level);
        let kept = self.drop_settled(&cell, space, &mut pairs);
        if kept.contains(&0) {
            return pairs;
        }
        let larger = usize::from(kept[1] > kept[0]);
        let (side, axis) = choose_cut(&space.centred, space.windows.resolution, larger);
        // What a large drop leaves has other bounds, and may need no cut or another one.
        let shrunk = (0..2).any(|side| 2 * kept[side] < lengths[side]);

        let (mut shared, mut other) = (space.take_cloud(), cell.clouds[1 - side]);
        if kept[1 - side] < lengths[1 - side] {
            shared.gather(other, &space.sifted.positions[1 - side][..kept[1 - side]], level);
            other = &shared;
        }
        let (precision, tried) = (cell.precision, Tried::default());
        let child = |part| Cell { clouds: by_side(side, part, other), precision, tried, ..cell };

        let (cloud, mut halves) = (cell.clouds[side], [space.take_cloud(), space.take_cloud()]);
        let positions = &mut space.sifted.positions[side][..kept[side]];
        if shrunk {
            halves[1].gather(cloud, positions, level);
            pairs += self.search(child(&halves[1]), forks, space);
        } else if self.settings.partition == Partition::Polynomial && axis != Axis::Key {
            let parts = self.polynomial_parts(cloud, side, positions);
            pairs.work += kept[side] as u64;
            pairs += self.search_all(&parts.iter().map(child).collect::<Vec<_>>(), forks, space);
        } else {
            let values = match axis {
                Axis::Key => &space.centred.sides[side].keys,
                Axis::Column(column) => cloud.column(column),
            };
            self.count(Cut::Median);
            let at = cut_at_median(positions, values);
            // If what was kept is constant, the lower half is empty.
            let (parts, first) = ([&positions[..at], &positions[at..]], usize::from(at == 0));
            (first..2).for_each(|half| halves[half].gather(cloud, parts[half], level));
            pairs += self.search_all(&halves.each_ref().map(child)[first..], forks, space);
        }
        space.give_back(halves);
        space.give_back([shared]);
        pairs
    }

    fn count(&self, cut: Cut) {
        self.settings.cuts.iter().for_each(|cuts| cuts.count(cut));
    }

    /// The points at `positions`, partitioned as in Lemma 7 by their own coordinates.
    fn polynomial_parts(&self, cloud: &Cloud, side: usize, positions: &[u32]) -> Vec<Cloud> {
        let variables = &self.family.sides[side];
        let ids = || positions.iter().map(|&position| cloud.ids()[position as usize]);
        let point = |id| variables.iter().map(move |&v| self.client.coordinate(v, id).clone());
        let points = PointSet::from_parts(variables.len(), ids().flat_map(point).collect());
        // The seed depends on the cell alone, and so not on which thread reaches it when.
        let name = u64::from(cloud.ids()[positions[0] as usize]) << 32 | positions.len() as u64;
        let gather = |mut part: Vec<u32>| {
            let mut gathered = Cloud::default();
            part.iter_mut().for_each(|place| *place = positions[*place as usize]);
            gathered.gather(cloud, &part, self.settings.level);
            gathered
        };
        let (parts, is_halved) = polynomial_cut(&points, &points.ids(), self.settings.seed ^ name);
        self.count(if is_halved { Cut::Halved } else { Cut::Polynomial });
        parts.into_iter().map(gather).collect()
    }

    /// Settles the points that have one sign against the whole other side. The positions of the
    /// rest are left in the workspace, and their numbers returned.
    fn drop_settled(
        &self,
        cell: &Cell<'_>,
        space: &mut Workspace,
        pairs: &mut Pairs,
    ) -> [usize; 2] {
        let Sifted { positions, kept_ids, negative, positive } = &mut space.sifted;
        let (sides, mut kept) = (&space.centred.sides, [0; 2]);
        for side in 0..2 {
            let (ids, own, other) = (cell.clouds[side].ids(), &sides[side], sides[1 - side].range);
            let [positions, negative, positive] =
                [&mut positions[side], negative, positive].map(|list| grow(list, ids.len()));
            let (mut negatives, mut open, mut positives) = (0, 0, 0);
            let points = ids.iter().zip(&own.keys).zip(&own.margins);
            for (position, ((&id, key), margin)) in points.enumerate() {
                // Without a branch: the point is written to all three lists, and one of them grows.
                let (below, above) = (key + margin < -other.high, key - margin > -other.low);
                (negative[negatives], positions[open], positive[positives]) =
                    (id, position as u32, id);
                negatives += usize::from(below);
                open += usize::from(!below & !above);
                positives += usize::from(above);
            }
            kept[side] = open;
            // The first side is settled against all of the second, and the second against the rest.
            let against = if side == 0 { cell.clouds[1].ids() } else { &kept_ids[..kept[0]] };
            *pairs += self.settle(Sign::Negative, by_side(side, &negative[..negatives], against));
            *pairs += self.settle(Sign::Positive, by_side(side, &positive[..positives], against));
            if side == 0 {
                for (id, &position) in grow(kept_ids, open).iter_mut().zip(&*positions) {
                    *id = ids[position as usize];
                }
            }
        }
        kept
    }
}

/// The side to cut, and what by.
///
/// That is never constant in a cell that needs a cut: an exact frame has made the error far smaller
/// than whatever varies, and if nothing does the cell has one sign.
fn choose_cut(centred: &Centred, resolution: f64, larger: usize) -> (usize, Axis) {
    let [first, second] = &centred.sides;
    let shares = first.extents.iter().zip(&second.extents).map(|(u, v)| u.radius * v.radius);
    let [own, other] = [larger, 1 - larger].map(|side| centred.sides[side].range.radius());
    if let Some((share, column)) = shares.zip(1..).max_by(|a, b| a.0.total_cmp(&b.0))
        && (centred.mixed > resolution || (share > 0.0 && own.max(other) == 0.0))
    {
        return (larger, Axis::Column(column));
    }
    // Crowded buckets, not the mixed part, fill the windows.
    (if own > 0.0 && own >= other / KEY_IMBALANCE { larger } else { 1 - larger }, Axis::Key)
}
