//! Dropping the points that miss the other side's cell, and cutting the larger side.

use super::centre::Centred;
use super::{Cell, Engine, Pairs, Tried, Workspace, by_side};
use kpol_algebra::Sign;
use kpol_partition::internal::{Cloud, cut_at_median, polynomial_cut};
use kpol_partition::{Partition, PointSet};
use kpol_support::grow;

impl Engine<'_> {
    pub(super) fn split(&self, cell: Cell<'_>, forks: u32, space: &mut Workspace) -> Pairs {
        let mut pairs = Pairs::default();
        let kept = self.drop_settled(&cell, space, &mut pairs);
        if kept.contains(&0) {
            return pairs;
        }
        let lengths = cell.lengths();
        let larger = usize::from(kept[1] > kept[0]);
        let (side, column) = choose_cut(&space.centred, space.windows.resolution, larger);
        // What a large drop leaves has other bounds, and may need no cut or another one.
        let shrunk = (0..2).any(|side| 2 * kept[side] < lengths[side]);
        let mut shared = space.take_cloud();
        let other = if kept[1 - side] == lengths[1 - side] {
            cell.clouds[1 - side]
        } else {
            shared.gather(
                cell.clouds[1 - side],
                &space.positions[1 - side][..kept[1 - side]],
                self.settings.level,
            );
            &shared
        };
        let child = |part| Cell {
            clouds: by_side(side, part, other),
            precision: cell.precision,
            tried: Tried::default(),
        };
        if self.settings.partition == Partition::Polynomial && column > 0 && !shrunk {
            let parts = self.polynomial_parts(
                cell.clouds[side],
                side,
                &space.positions[side][..kept[side]],
            );
            pairs.work += kept[side] as u64;
            pairs += self.search_all(&parts.iter().map(child).collect::<Vec<_>>(), forks, space);
        } else {
            let mut parts = [space.take_cloud(), space.take_cloud()];
            let positions = &mut space.positions[side][..kept[side]];
            let values = if column == 0 {
                &space.centred.sides[side].keys
            } else {
                cell.clouds[side].column(column)
            };
            let at = if shrunk { 0 } else { cut_at_median(positions, values) };
            for (part, positions) in parts
                .iter_mut()
                .zip([&positions[..at], &positions[at..]])
                .filter(|part| !part.1.is_empty())
            {
                part.gather(cell.clouds[side], positions, self.settings.level);
            }
            pairs +=
                self.search_all(&parts.each_ref().map(child)[usize::from(at == 0)..], forks, space);
            space.give_back(parts);
        }
        space.give_back([shared]);
        pairs
    }

    /// The points at `positions`, partitioned as in Lemma 7 by their own coordinates.
    fn polynomial_parts(&self, cloud: &Cloud, side: usize, positions: &[u32]) -> Vec<Cloud> {
        let (variables, ids) = (&self.family.sides[side], cloud.ids());
        let point = |&position: &u32| {
            variables
                .iter()
                .map(move |&v| self.client.coordinate(v, ids[position as usize]).clone())
        };
        let points =
            PointSet::from_parts(variables.len(), positions.iter().flat_map(point).collect());
        let seed = self.settings.seed
            ^ (u64::from(ids[positions[0] as usize]) << 32 | positions.len() as u64);
        let parts = polynomial_cut(&points, &(0..positions.len() as u32).collect::<Vec<_>>(), seed);
        let gather = |part: Vec<u32>| {
            let mut gathered = Cloud::default();
            gathered.gather(
                cloud,
                &part.iter().map(|&place| positions[place as usize]).collect::<Vec<_>>(),
                self.settings.level,
            );
            gathered
        };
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
        let Workspace { centred, positions, ids: [negative, remaining, positive], .. } = space;
        let mut kept = [0; 2];
        for side in 0..2 {
            let (ids, own, other) =
                (cell.clouds[side].ids(), &centred.sides[side], centred.sides[1 - side].range);
            let [positions, negative, positive] =
                [&mut positions[side], negative, positive].map(|list| grow(list, ids.len()));
            let mut counts = [0; 3];
            for (position, ((&id, key), margin)) in
                ids.iter().zip(&own.keys).zip(&own.margins).enumerate()
            {
                let (below, above) = (key + margin < -other.high, key - margin > -other.low);
                (negative[counts[0]], positions[counts[1]], positive[counts[2]]) =
                    (id, position as u32, id);
                counts = [
                    counts[0] + usize::from(below),
                    counts[1] + usize::from(!below & !above),
                    counts[2] + usize::from(above),
                ];
            }
            kept[side] = counts[1];
            // The first side is settled against all of the second, and the second against the rest.
            let against = if side == 0 { cell.clouds[1].ids() } else { &remaining[..kept[0]] };
            self.settle(Sign::Negative, by_side(side, &negative[..counts[0]], against), pairs);
            self.settle(Sign::Positive, by_side(side, &positive[..counts[2]], against), pairs);
            if side == 0 {
                grow(remaining, kept[0])
                    .iter_mut()
                    .zip(&*positions)
                    .for_each(|(id, &position)| *id = ids[position as usize]);
            }
        }
        kept
    }
}

/// The side and the column to cut; column 0 means the key.
///
/// That column is never constant in a cell that needs a cut: an exact frame has made the error far
/// smaller than whatever varies, and if nothing does the cell has one sign.
fn choose_cut(centred: &Centred, resolution: f64, larger: usize) -> (usize, usize) {
    let [first, second] = &centred.sides;
    let shares = first.columns.iter().zip(&second.columns).map(|(u, v)| u.1 * v.1);
    let widest = shares.zip(1..).max_by(|a, b| a.0.total_cmp(&b.0));
    let key_radius = |side: usize| centred.sides[side].range.radius();
    match widest {
        Some((share, column))
            if centred.mixed > resolution
                || (share > 0.0 && key_radius(0).max(key_radius(1)) == 0.0) =>
        {
            (larger, column)
        }
        // Crowded buckets, not the mixed part, fill the windows.
        _ if key_radius(larger) > 0.0 && key_radius(larger) >= key_radius(1 - larger) / 16.0 => {
            (larger, 0)
        }
        _ => (1 - larger, 0),
    }
}
