//! Revision 3 of the counted engine: merge a cell if its windows are short; else cut one of its boxes, and
//! drop the members of the other side that miss a half.
//!
//! A cell is some points and some surfaces, its two sides. Each coordinate is sorted once, so the box of any
//! subset and its median cost no test, and every test has a bounded number of inputs.
//!
//! `side` holds the boxes, `taylor` bounds F on a cell, and `dominance` says which signs follow from others.
//! `sift` drops members by `bounds`. `walk` finishes a small cell, and `merge` one with short windows, by
//! `estimate` and `guess`. Revision 2, in `legacy`, rests on all of these but `dominance`, `sift`, `walk` and `merge`.

mod bounds;
mod dominance;
mod estimate;
mod guess;
mod legacy;
mod merge;
mod side;
mod sift;
mod taylor;
mod walk;

use super::{Blocks, Columns};
use crate::indexed::by_side;
use dominance::Dominance;
use kpol_algebra::{Polynomial, Sign};
use kpol_decision::{Phase, Value, draft};
use side::{Frame, Side};
use std::collections::BTreeMap;
use std::ops::Range;
use taylor::{Cell, Expansion};

// The constants of this module and those under it were tuned on random lines and cubics, at n up to 256.

/// A search asks all pairs if they are no more than so many for each point and surface, and for each test
/// that bounds F on a cell.
const PAIRS_PER_MEMBER: usize = 4;
const PAIRS_PER_TERM: usize = 8;
/// The points are cut while they are more than so many for each surface.
const POINTS_PER_SURFACE: usize = 2;
/// With more surfaces than this for each point, sorting them does not pay.
const SURFACES_PER_POINT: usize = 4;

/// For a side and a coordinate, the rank of each member: equal for equal values, and ordered as they are.
pub type Ranking<'a> = &'a dyn Fn(usize, usize) -> Vec<u32>;

/// The signs of one polynomial on all pairs of two lists.
pub struct CountedSearch<'a> {
    /// Its variables are the coordinates of a point, then those of a surface.
    pub polynomial: &'a Polynomial,
    /// The points and the surfaces. The surfaces get sorted, so they should be the shorter list.
    pub sets: [&'a [Vec<Value>]; 2],
    /// It is called only if there is a search, and for coordinates that occur.
    pub ranking: Ranking<'a>,
    /// For the tests of a search.
    pub phase: &'a Phase<'a>,
    /// For the tests of all pairs, if the lists are too short for a search on this polynomial to pay.
    pub all_pairs: &'a Phase<'a>,
    /// Once it holds the search ends, and leaves the rest unsettled.
    pub stopped: &'a dyn Fn() -> bool,
}

impl CountedSearch<'_> {
    /// Settles each pair once.
    pub fn run(&self, output: &mut dyn Blocks) {
        self.start(output, |mut engine, expansion, frames| {
            let mut orders = engine.sides.each_ref().map(Dominance::new);
            let cell = engine.enter(expansion, frames, &mut orders);
            engine.sift_and_search(cell, orders, 0, &BOTH_SIGNS);
        });
    }

    /// Asks all pairs if they are few, and else hands the two boxes to `search`.
    fn start(
        &self,
        output: &mut dyn Blocks,
        search: impl FnOnce(Engine<'_>, &Expansion, [&Frame; 2]),
    ) {
        let lengths = self.sets.map(<[_]>::len);
        if lengths.contains(&0) {
            return;
        }
        let columns = Columns::new(self.polynomial, self.sets[0][0].len());
        let mut sides = [0, 1].map(|side| Side::new(&columns, side, self.sets[side]));
        let [points, surfaces] = lengths.map(|length| Vec::from_iter(0..length as u32));
        let expansion = Expansion::new(&columns).filter(|found| !is_small(lengths, found));
        if expansion.is_some() {
            (0..2).for_each(|side| sides[side].rank(|coordinate| (self.ranking)(side, coordinate)));
        }
        let phase = if expansion.is_some() { self.phase } else { self.all_pairs };
        let mut engine = Engine {
            sides: &sides,
            phase,
            stopped: self.stopped,
            output,
            waiting: BTreeMap::new(),
        };
        match &expansion {
            Some(expansion) => {
                let frames =
                    [engine.frame(expansion, 0, points), engine.frame(expansion, 1, surfaces)];
                search(engine, expansion, frames.each_ref());
            }
            None => engine.evaluate(&points, &surfaces),
        }
    }
}

fn is_small([n, m]: [usize; 2], expansion: &Expansion) -> bool {
    n * m <= PAIRS_PER_MEMBER * (n + m) + PAIRS_PER_TERM * expansion.tests()
}

/// That of the points, and that of the surfaces.
type Orders<'a> = [Dominance<'a>; 2];

const BOTH_SIGNS: [Sign; 2] = [Sign::Positive, Sign::Negative];

struct Engine<'a> {
    sides: &'a [Side<'a>; 2],
    phase: &'a Phase<'a>,
    stopped: &'a dyn Fn() -> bool,
    output: &'a mut dyn Blocks,
    /// By point and surface, the answers for the points that wait for a smaller cell.
    waiting: BTreeMap<(u32, u32), Sign>,
}

impl<'a> Engine<'a> {
    fn stopped(&self) -> bool {
        (self.stopped)() || self.phase.has_failed()
    }

    #[inline]
    fn sign(&self, point: u32, surface: u32) -> Sign {
        if let Some(&sign) = self.waiting.get(&(point, surface)) {
            return sign;
        }
        let [points, surfaces] = self.sides;
        let value = draft::dot(points.row(point), surfaces.row(surface));
        self.phase.sign_of_draft(value, points.inputs + surfaces.inputs)
    }

    /// One test for each pair.
    fn evaluate(&mut self, points: &[u32], surfaces: &[u32]) {
        self.output.list(surfaces);
        for &point in points {
            if self.stopped() {
                return;
            }
            for (place, &surface) in surfaces.iter().enumerate() {
                self.output.settle(&[point], self.sign(point, surface), place..place + 1);
            }
        }
    }

    fn frame(&self, expansion: &Expansion, side: usize, ids: Vec<u32>) -> Frame {
        self.sides[side].frame(&expansion.shifts[side], ids)
    }

    /// A cell within that of `orders`, which gain the slopes that it proves.
    fn enter<'b>(
        &self,
        expansion: &'b Expansion,
        frames: [&'b Frame; 2],
        orders: &mut Orders<'_>,
    ) -> Cell<'b>
    where
        'a: 'b,
    {
        let cell = Cell::new(expansion, frames, self.phase, |side, v| orders[side].slopes[v]);
        (0..2).for_each(|side| orders[side].extend(&cell, side));
        cell
    }

    /// Drops the members of `side` that have one of `signs` on the whole cell, and settles the rest.
    fn sift_and_search(
        &mut self,
        cell: Cell<'_>,
        mut orders: Orders<'_>,
        side: usize,
        signs: &[Sign],
    ) {
        let (expansion, frames) = (cell.expansion, cell.frames);
        let kept = self.sift(&cell, &orders, side, signs);
        let ids = by_side(side, &kept[..], &frames[1 - side].ids);
        if kept.is_empty() || self.walk_if_small(expansion, &orders, ids) {
            return;
        }
        let Frame { ids, rows, inputs } = frames[side];
        if self.sides[side].have_one_box([&kept, ids]) {
            // All that was asked about the boxes still holds.
            let frame = Frame { ids: kept, rows: rows.clone(), inputs: *inputs };
            let mut cell = cell;
            cell.frames[side] = &frame;
            self.merge_or_cut(&cell, &orders);
        } else {
            let frame = self.frame(expansion, side, kept);
            let cell = self.enter(expansion, by_side(side, &frame, frames[1 - side]), &mut orders);
            self.merge_or_cut(&cell, &orders);
        }
    }

    fn merge_or_cut(&mut self, cell: &Cell<'_>, orders: &Orders<'_>) {
        let [n, m] = cell.frames.map(|frame| frame.ids.len());
        if (cell.is_a_sum() || m <= SURFACES_PER_POINT * n)
            && let Some(estimate) = self.estimate(cell, orders)
        {
            let is_first_to_wait = self.waiting.is_empty();
            let wide = self.merge(cell, orders, &estimate);
            self.search_again(cell, orders, &wide);
            if is_first_to_wait {
                self.waiting.clear();
            }
        } else {
            let side = if n > POINTS_PER_SURFACE * m { 0 } else { 1 };
            self.cut(cell.expansion, cell.frames, orders, side, cell.coordinate_to_cut(side));
        }
    }

    /// Settles the points whose windows were too wide. Both boxes are cut, since with the same box of points
    /// the same keys would be compared again.
    fn search_again(&mut self, cell: &Cell<'_>, orders: &Orders<'_>, points: &[u32]) {
        if points.is_empty() {
            return;
        }
        let coordinates = [0, 1].map(|side| cell.coordinate_to_cut(side));
        for half in self.sides[0].cut(coordinates[0], points) {
            if !half.is_empty() {
                let frames = [&self.frame(cell.expansion, 0, half), cell.frames[1]];
                self.cut(cell.expansion, frames, orders, 1, coordinates[1]);
            }
        }
    }

    /// Halves the box of one side along a coordinate, and settles each half against the other side.
    fn cut(
        &mut self,
        expansion: &Expansion,
        frames: [&Frame; 2],
        orders: &Orders<'_>,
        side: usize,
        coordinate: usize,
    ) {
        let (halves, other) =
            (self.sides[side].cut(coordinate, &frames[side].ids), frames[1 - side]);
        for (half, direction) in halves.into_iter().zip([Sign::Negative, Sign::Positive]) {
            if self.stopped()
                || self.walk_if_small(expansion, orders, by_side(side, &half, &other.ids))
            {
                continue;
            }
            // The half on which F is greater still has its greatest value, so few members turn negative on it.
            let likely = orders[side].slopes[coordinate].map(|slope| [slope * direction]);
            let signs = likely.as_ref().map_or(&BOTH_SIGNS[..], |only| only);
            let (frame, mut orders) = (self.frame(expansion, side, half), orders.clone());
            let cell = self.enter(expansion, by_side(side, &frame, other), &mut orders);
            self.sift_and_search(cell, orders, 1 - side, signs);
        }
    }

    /// One sign for all pairs of some members of `side` and some of the other.
    fn settle_block(&mut self, side: usize, own: &[u32], others: &[u32], sign: Sign) {
        if !own.is_empty() && !others.is_empty() {
            let [points, surfaces] = by_side(side, own, others);
            self.output.list(surfaces);
            self.output.settle(points, sign, 0..surfaces.len());
        }
    }

    fn settle(&mut self, point: u32, sign: Sign, places: Range<usize>) {
        if !places.is_empty() {
            self.output.settle(&[point], sign, places);
        }
    }

    fn settle_around(&mut self, point: u32, window: &Range<usize>, length: usize) {
        self.settle(point, Sign::Negative, 0..window.start);
        self.settle(point, Sign::Positive, window.end..length);
    }
}
