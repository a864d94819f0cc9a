//! Revision 1 of the cut into units: a grid on a few variables.
//!
//! The plan stores where the values of each lie. The first and the last piece go on to the ends of the
//! set, so the grid covers the product whatever narrowing finds, and that can be tuned freely.

use crate::Problem;
use crate::algorithm::search::Digest;
use crate::algorithm::slabs::share;
use std::ops::Range;

/// The positions of a variable that are worth cutting.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Stretch {
    pub(super) variable: usize,
    pub(super) range: Range<u128>,
    pub(super) most_pieces: u64,
}

impl Stretch {
    pub(super) fn text(&self) -> String {
        format!("{} {} {} {}", self.variable, self.range.start, self.range.end, self.most_pieces)
    }

    pub(super) fn read(text: &str) -> Option<Stretch> {
        let [variable, start, end, most] = text.split(' ').collect::<Vec<_>>()[..] else {
            return None;
        };
        let range = start.parse().ok()?..end.parse().ok()?;
        Some(Stretch { variable: variable.parse().ok()?, range, most_pieces: most.parse().ok()? })
    }

    /// Where pieces begin, but for the first. The work of a value often falls as its size grows, so a
    /// quarter of them grow geometrically, and the others are even.
    fn bounds(&self, pieces: u64) -> Vec<u128> {
        let length = self.range.end - self.range.start;
        let geometric = if u128::from(pieces) < length { pieces / 4 } else { 0 };
        let even =
            (1..pieces - geometric).map(|piece| share(length, pieces - geometric, piece).start);
        // 2^t for t in sixteenths, taken as linear between the powers of two.
        let growing = (0..geometric).map(|piece| {
            let t = piece * 16 * u64::from(length.ilog2()) / geometric;
            u128::from(16 + t % 16) << (t / 16) >> 4
        });
        let mut bounds: Vec<u128> =
            even.chain(growing).map(|offset| self.range.start + offset).collect();
        bounds.sort_unstable();
        bounds.dedup();
        bounds
    }
}

/// For each variable, the positions at which its pieces begin, and then the length of its set.
pub(super) struct Grid(Vec<Vec<u128>>);

impl Grid {
    /// Of about `wanted` boxes. `None` if the stretches do not suit the problem.
    pub(super) fn new(stretches: &[Stretch], problem: &Problem, mut wanted: u64) -> Option<Grid> {
        let mut grid: Vec<Vec<u128>> = problem.sets.iter().map(|set| vec![0, set.len()]).collect();
        for stretch @ Stretch { variable, range, most_pieces } in stretches {
            // Each value of the answer must lie in one unit.
            let is_shown = problem.shown().contains(variable);
            (is_shown && !range.is_empty() && range.end <= problem.sets[*variable].len())
                .then_some(())?;
            let pieces =
                (range.end - range.start).min(wanted.min(*most_pieces).max(1).into()) as u64;
            grid[*variable].splice(1..1, stretch.bounds(pieces));
            grid[*variable].is_sorted().then_some(())?;
            wanted = wanted.div_ceil(pieces);
        }
        Some(Grid(grid))
    }

    pub(super) fn count(&self) -> u64 {
        self.0.iter().map(|bounds| bounds.len() as u64 - 1).product()
    }

    pub(super) fn ranges(&self, mut unit: u64) -> Vec<Range<u128>> {
        let mut ranges = vec![0..0; self.0.len()];
        for (range, bounds) in ranges.iter_mut().zip(&self.0).rev() {
            let pieces = bounds.len() as u64 - 1;
            let piece = (unit % pieces) as usize;
            (*range, unit) = (bounds[piece]..bounds[piece + 1], unit / pieces);
        }
        ranges
    }

    pub(super) fn digest(&self, digest: &mut Digest) {
        self.0.iter().flatten().for_each(|&bound| digest.number(bound));
    }
}
