//! What is done with a cell that is no leaf: it gets better coordinates if these are at fault, and else a cut.

use super::ties::Ties;
use super::{Cell, Engine, Pairs, Precision, Workspace, rotate};
use kpol_partition::internal::Cloud;
use kpol_support::float::power_of_two;

/// A cell is blurred when rounding errors make more than this share of the width of its windows.
const BLURRED_SHARE: f64 = 0.25;
/// Lifting a blurred cell afresh spares it an exact frame if that gains this many bits.
const LIFTING_GAIN_BITS: i64 = 10;
/// After a cell with few ties, the next to be probed has this many times fewer pairs.
const PROBE_INTERVAL: u64 = 16;

impl Engine<'_> {
    /// Searches a cell whose windows are known. If it `is_small`, they are sorted, and only its ties keep it from
    /// being a leaf.
    pub(super) fn refine(
        &self,
        mut cell: Cell<'_>,
        is_small: bool,
        forks: u32,
        space: &mut Workspace,
    ) -> Pairs {
        let mut clouds = [space.take_cloud(), space.take_cloud()];
        let mut work = 0;
        let pairs = match self.remedy(&mut cell, is_small, &mut clouds, space, &mut work) {
            Remedy::Coordinates(better) => {
                work += cell.points() as u64;
                self.search(better, forks, space)
            }
            Remedy::Pivot => self.split_by_pivot(&cell, forks, space),
            Remedy::Cut => self.split(cell, forks, space),
            Remedy::None => {
                space.windows.sort();
                self.leaf(&cell, space)
            }
        };
        space.give_back(clouds);
        pairs + Pairs { work, ..Pairs::default() }
    }

    /// New coordinates are written to `clouds`.
    fn remedy<'c>(
        &self,
        cell: &mut Cell<'_>,
        is_small: bool,
        clouds: &'c mut [Cloud; 2],
        space: &mut Workspace,
        work: &mut u64,
    ) -> Remedy<'c> {
        let (mixed, error, resolution) =
            (space.centred.mixed, space.centred.error, space.windows.resolution);
        let is_blurred =
            error > BLURRED_SHARE * mixed.max(resolution) && !space.centred.doubt_is_zero(cell);
        let is_sharp = cell.tried.exact_frame || cell.precision.is_ranked;
        if !is_sharp
            && let Some(precision) = self.ranks(cell.clouds.map(Cloud::ids), is_blurred, clouds)
        {
            return Remedy::Coordinates(Cell { clouds: clouds.each_ref(), precision, ..*cell });
        }
        if (is_blurred || is_small)
            && !is_sharp
            && let Some(precision) = self.relifted(cell, error, clouds)
        {
            return cell.sharpened(clouds, precision);
        }
        let mut ties = Ties::Few;
        if (is_small || cell.pairs() <= cell.next_probe) && !cell.precision.is_ranked {
            ties = self.probe(cell, space, work);
            cell.next_probe =
                if ties == Ties::Few { cell.pairs() / PROBE_INTERVAL } else { u64::MAX };
        }
        match ties {
            Ties::Split => Remedy::Pivot,
            Ties::Few if is_small => Remedy::None,
            _ if is_sharp => Remedy::Cut,
            _ if is_blurred || ties == Ties::OneClass => {
                let precision = self.relifted(cell, error, clouds).or_else(|| {
                    cell.tried.exact_frame = true;
                    self.exact_frame(cell.clouds.map(Cloud::ids), clouds)
                });
                // Irrational values that agree beyond an exact frame are most likely equal, and each pair needs its proof.
                precision.map_or(Remedy::None, |precision| cell.sharpened(clouds, precision))
            }
            _ if !cell.tried.rotation && mixed > resolution && rotate::pays(cell) => {
                Remedy::Coordinates(rotate::rotate(
                    cell,
                    &space.centred,
                    &[0],
                    self.settings.level,
                    clouds,
                ))
            }
            _ => Remedy::Cut,
        }
    }

    /// The same cell lifted afresh, if that takes off most of its `error`. It does if the error is owed to far
    /// points that are gone by now.
    fn relifted(
        &self,
        cell: &mut Cell<'_>,
        error: f64,
        clouds: &mut [Cloud; 2],
    ) -> Option<Precision> {
        if std::mem::replace(&mut cell.tried.lifting, true) {
            return None;
        }
        let precision = self.lift(cell.clouds.map(Cloud::ids), clouds);
        let scale = power_of_two(precision.shift? - cell.precision.shift? + LIFTING_GAIN_BITS);
        (precision.slack * scale < error).then_some(precision)
    }
}

impl Cell<'_> {
    /// The same points in sharper coordinates, which may show other ties.
    fn sharpened<'c>(&self, clouds: &'c [Cloud; 2], precision: Precision) -> Remedy<'c> {
        Remedy::Coordinates(Cell {
            clouds: clouds.each_ref(),
            precision,
            tried: self.tried,
            next_probe: u64::MAX,
        })
    }
}

enum Remedy<'c> {
    /// The same cell in other coordinates.
    Coordinates(Cell<'c>),
    /// The split of [`Ties::Split`].
    Pivot,
    /// The cut of the larger side in two.
    Cut,
    /// It is a leaf after all.
    None,
}
