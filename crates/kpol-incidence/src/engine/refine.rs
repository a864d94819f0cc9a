//! What is done with a cell that is no leaf: it gets better coordinates if these are at fault, and else a cut.

use super::ties::Ties;
use super::{Cell, Engine, Pairs, Tried, Workspace, rotate};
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
            // Irrational values that agree beyond an exact frame are most likely equal, and each pair needs its proof.
            _ if is_blurred || ties == Ties::OneClass => {
                self.sharpen(cell, error, clouds).map_or(Remedy::None, Remedy::Coordinates)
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

    /// The same cell with far less than its `error`, written to `clouds`.
    fn sharpen<'c>(
        &self,
        cell: &Cell<'_>,
        error: f64,
        clouds: &'c mut [Cloud; 2],
    ) -> Option<Cell<'c>> {
        let (ids, tried) = (cell.clouds.map(Cloud::ids), Tried { lifting: true, ..cell.tried });
        // Lifting afresh is enough if the error is owed to far points that are gone by now.
        if !cell.tried.lifting {
            let precision = self.lift(ids, clouds);
            if let (Some(new), Some(old)) = (precision.shift, cell.precision.shift)
                && precision.slack * power_of_two(new - old + LIFTING_GAIN_BITS) < error
            {
                return Some(Cell {
                    clouds: clouds.each_ref(),
                    precision,
                    tried,
                    next_probe: u64::MAX,
                });
            }
        }
        let (precision, tried) =
            (self.exact_frame(ids, clouds)?, Tried { exact_frame: true, ..tried });
        Some(Cell { clouds: clouds.each_ref(), precision, tried, next_probe: u64::MAX })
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
