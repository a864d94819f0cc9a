//! Theorem 6: all signs of one polynomial between points and surfaces. Centre, merge, else split.
//!
//! A cell holds two clouds, lifted so that F(p, q) = f(p) + g(q) + u(p) · v(q). Centring u and v
//! leaves a key for each point and a small mixed part. With one side ordered by key, each point of
//! the other has a window outside which its signs are known. If the windows hold few pairs, these
//! are evaluated. Otherwise the points that miss the other side's cell are dropped and the larger
//! side is cut in two, which is the switch between primal and dual.
//!
//! A cell costs time linear in its points. Nothing stored depends on the constants of this module
//! and those under it: the thresholds are rough choices that trade one cost against another.

mod candidates;
mod centre;
mod cuts;
mod doubts;
mod exact_frame;
mod lifting;
mod listing;
mod ranks;
mod refine;
mod rotate;
mod scaling;
mod split;
#[cfg(test)]
mod tests;
mod ties;
mod windows;

use crate::indexed::BySign;
use crate::refusal::Refusal;
use crate::staircase::Staircase;
use crate::{Options, Partition};
use candidates::Candidates;
use centre::Centred;
use fearless_simd::Level;
use kpol_algebra::internal::{Factor, Lift};
use kpol_algebra::{Number, Polynomial, Sign};
use kpol_partition::internal::Cloud;
use kpol_support::simd::level;
use std::ops::{Add, AddAssign};
use windows::Windows;

/// A cell is finished when its windows hold at most this many pairs for each of its points. A pair
/// costs a fraction of a vector operation, and a point its share of another level of cells.
const PAIRS_PER_POINT: f64 = 100.0;
/// The same when the pairs will be taken one at a time.
const SLOW_PAIRS_PER_POINT: f64 = 4.0;
/// Cells with fewer points are not worth another thread.
const PARALLEL_POINTS: usize = 4_096;

/// A polynomial with its variables on two sides.
pub(crate) struct Family<'a> {
    pub(crate) factor: &'a Factor,
    pub(crate) sides: [Vec<usize>; 2],
    /// f and u, then g and v.
    pub(crate) columns: [Vec<Polynomial>; 2],
    /// Every nonzero value is at least 2 to this power in size.
    pub(crate) gap: Option<i64>,
}

impl<'a> Family<'a> {
    pub(crate) fn new(factor: &'a Factor, sides: [Vec<usize>; 2], gap: Option<i64>) -> Family<'a> {
        Family { factor, columns: Lift::polynomials(&factor.polynomial, &sides), sides, gap }
    }
}

/// Where the exact points come from and where the results go.
pub(crate) trait Client: Sync {
    /// One coordinate of the point `id` of that variable's side.
    fn coordinate(&self, variable: usize, id: u32) -> &Number;
    /// Receives pairs of a listed sign: all of `ids[0]` against all of `ids[1]`.
    fn block(&self, sign: Sign, ids: [&[u32]; 2]);
    /// Takes a whole cell in place of its blocks, or declines.
    fn staircase(&self, _cell: &Staircase) -> bool {
        false
    }
    /// Receives some of the counts of one point of the side in [`Engine::rows`].
    fn row(&self, _id: u32, _counts: BySign<u64>) {}
    /// Hears of each pair once, when its sign is settled.
    fn progress(&self, _counts: BySign<u64>) {}
    /// Whether to give up; the counts then mean nothing.
    fn stopped(&self) -> bool;
}

/// Pairs by sign, and the work that found them.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Pairs {
    pub(crate) counts: BySign<u64>,
    pub(crate) work: u64,
}

impl Add for Pairs {
    type Output = Pairs;
    fn add(mut self, other: Pairs) -> Pairs {
        self += other;
        self
    }
}

impl AddAssign for Pairs {
    fn add_assign(&mut self, other: Pairs) {
        self.counts = BySign::from_fn(|sign| self.counts[sign] + other.counts[sign]);
        self.work += other.work;
    }
}

/// How the doubles of a cell relate to the exact polynomial, scaled by a power of two.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Precision {
    /// f + g + u · v, taken exactly from the stored doubles, is within this of the scaled value.
    pub(crate) slack: f64,
    /// A scaled value smaller than this is exactly zero.
    pub(crate) gap: f64,
    /// The power of two that the polynomial was divided by; `None` if it is zero on the cell.
    pub(crate) shift: Option<i64>,
    /// Whether the keys are ranks, which have the signs of the polynomial and no shift.
    pub(crate) is_ranked: bool,
}

/// What the caller knows of a cell.
#[derive(Clone, Copy)]
pub(crate) struct Known {
    pub(crate) has_ties: bool,
    /// Whether its mixed part is nearly one product, though of no two columns.
    pub(crate) is_square: bool,
}

/// The changes of coordinates that a cell has had since it last lost a point.
#[derive(Clone, Copy, Default)]
struct Tried {
    rotation: bool,
    lifting: bool,
    exact_frame: bool,
}

#[derive(Clone, Copy)]
struct Cell<'a> {
    clouds: [&'a Cloud; 2],
    precision: Precision,
    tried: Tried,
    /// No cell with more pairs is probed for ties.
    next_probe: u64,
}

impl Cell<'_> {
    fn lengths(&self) -> [usize; 2] {
        self.clouds.map(|cloud| cloud.ids().len())
    }

    /// The members of both sides together.
    fn points(&self) -> usize {
        self.lengths().iter().sum()
    }

    fn pairs(&self) -> u64 {
        self.lengths().iter().map(|&length| length as u64).product()
    }

    /// The number of columns: f or g, and the mixed ones.
    fn width(&self) -> usize {
        self.clouds[0].bounds().len()
    }
}

/// The memory of one thread, reused so that a leaf allocates nothing.
#[derive(Default)]
pub(crate) struct Workspace {
    centred: Centred,
    windows: Windows,
    candidates: Candidates,
    staircase: Staircase,
    sifted: split::Sifted,
    classes: ties::Classes,
    doubles: doubts::Doubles,
    spare: Vec<Cloud>,
}

impl Workspace {
    pub(crate) fn take_cloud(&mut self) -> Cloud {
        self.spare.pop().unwrap_or_default()
    }

    /// In reverse, so that each cloud is next taken for a use of about the same size.
    pub(crate) fn give_back<const N: usize>(&mut self, clouds: [Cloud; N]) {
        self.spare.extend(clouds.into_iter().rev());
    }
}

/// One search.
pub(crate) struct Engine<'a> {
    pub(crate) family: &'a Family<'a>,
    pub(crate) client: &'a dyn Client,
    /// The signs whose pairs go to [`Client::block`].
    pub(crate) listed: BySign<bool>,
    /// The side whose points get their own counts.
    pub(crate) rows: Option<usize>,
    pub(crate) settings: Settings,
    pub(crate) refusal: &'a Refusal,
}

/// [`Options`], resolved.
#[derive(Clone)]
pub(crate) struct Settings {
    pub(crate) level: Level,
    pub(crate) partition: Partition,
    seed: u64,
    /// Only for a polynomial partition.
    cuts: Option<std::sync::Arc<cuts::Cuts>>,
}

impl From<&Options> for Settings {
    fn from(options: &Options) -> Settings {
        let cuts = (options.partition == Partition::Polynomial).then(Default::default);
        Settings {
            level: level(options.simd),
            partition: options.partition,
            seed: options.seed,
            cuts,
        }
    }
}

impl Engine<'_> {
    /// All pairs of two clouds, on this thread.
    pub(crate) fn run(
        &self,
        clouds: [&Cloud; 2],
        precision: Precision,
        known: Known,
        space: &mut Workspace,
    ) -> Pairs {
        let next_probe = if known.has_ties { u64::MAX } else { 0 };
        let cell = Cell { clouds, precision, tried: Tried::default(), next_probe };
        if !known.is_square || (cell.pairs() as f64) < 2.0 * PAIRS_PER_POINT * cell.points() as f64
        {
            return self.search(cell, 0, space);
        }
        let (level, mut rotated) = (self.settings.level, [space.take_cloud(), space.take_cloud()]);
        space.centred.compute(&cell, level);
        let cell = rotate::rotate(&cell, &space.centred, &[1, 0], level, &mut rotated);
        let pairs =
            self.search(cell, 0, space) + Pairs { work: cell.points() as u64, ..Pairs::default() };
        space.give_back(rotated);
        pairs
    }

    /// All pairs of the points with these ids, at least one on each side. The first `forks` levels of cuts may run
    /// on other threads.
    pub(crate) fn run_on(&self, ids: [&[u32]; 2], forks: u32) -> Pairs {
        let mut clouds = [Cloud::default(), Cloud::default()];
        let precision = self.lift(ids, &mut clouds);
        let tried = Tried { lifting: true, ..Tried::default() };
        let cell = Cell { clouds: clouds.each_ref(), precision, tried, next_probe: u64::MAX };
        self.search(cell, forks, &mut Workspace::default())
    }

    fn search(&self, cell: Cell<'_>, forks: u32, space: &mut Workspace) -> Pairs {
        let mut pairs = Pairs { work: 1 + cell.points() as u64, ..Pairs::default() };
        if self.client.stopped() {
            return pairs;
        }
        space.centred.compute(&cell, self.settings.level);
        if let Some(sign) = space.centred.uniform_sign(cell.precision.gap) {
            return pairs + self.settle(sign, cell.clouds.map(Cloud::ids));
        }
        // A window costs more than a place in the order, so the smaller side gets the windows.
        let lengths = cell.lengths();
        let side = self.rows.unwrap_or(usize::from(lengths[1] < lengths[0]));
        let held = space.windows.compute(&space.centred, side, lengths, self.settings.level) as f64;
        let [fast, slow] =
            [PAIRS_PER_POINT, SLOW_PAIRS_PER_POINT].map(|n| n * cell.points() as f64);
        let is_small = held <= if self.lists_nonzero() { slow } else { fast };
        if is_small {
            space.windows.sort();
            if held <= slow || held * doubts::share_in_doubt(&cell, space, &mut pairs) <= slow {
                return pairs + self.leaf(&cell, space);
            }
        }
        pairs + self.refine(cell, is_small, forks, space)
    }

    /// Evaluates the pairs in the windows, which are sorted.
    fn leaf(&self, cell: &Cell<'_>, space: &mut Workspace) -> Pairs {
        let pairs = if self.lists_nonzero() {
            self.list_leaf(cell, space)
        } else {
            self.count_leaf(cell, space)
        };
        self.client.progress(pairs.counts);
        pairs
    }

    fn lists_nonzero(&self) -> bool {
        self.listed[Sign::Negative] || self.listed[Sign::Positive]
    }

    /// Searches independent cells, at once if they are large.
    fn search_all(&self, cells: &[Cell<'_>], forks: u32, space: &mut Workspace) -> Pairs {
        let (first, second) = match cells {
            [] => return Pairs::default(),
            [cell] => return self.search(*cell, forks, space),
            _ => cells.split_at(cells.len() / 2),
        };
        if forks == 0 || second[0].points() < PARALLEL_POINTS {
            return self.search_all(first, forks, space) + self.search_all(second, forks, space);
        }
        let (here, elsewhere) = rayon::join(
            || self.search_all(first, forks - 1, space),
            || self.search_all(second, forks - 1, &mut Workspace::default()),
        );
        here + elsewhere
    }

    /// Accounts for a block of one sign, which may be empty, without visiting its pairs.
    fn settle(&self, sign: Sign, ids: [&[u32]; 2]) -> Pairs {
        let counts = BySign::only(sign, ids[0].len() as u64 * ids[1].len() as u64);
        if counts[sign] > 0 {
            self.deliver(sign, ids);
            self.client.progress(counts);
        }
        Pairs { counts, work: 0 }
    }

    /// Gives the client what it wants of a block of one sign.
    fn deliver(&self, sign: Sign, ids: [&[u32]; 2]) {
        if self.listed[sign] {
            self.client.block(sign, ids);
        }
        if let Some(side) = self.rows {
            let counts = BySign::only(sign, ids[1 - side].len() as u64);
            ids[side].iter().for_each(|&id| self.client.row(id, counts));
        }
    }
}
