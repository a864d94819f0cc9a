//! Revision 1 of the counted engine, which only replays reach: centre, merge, else split, on opaque values.
//!
//! The method is that of the engine, with what reads digits replaced. Each column is sorted once by
//! comparisons, so the box of any subset and its median cost no test. A cell is centred on the
//! middle of its box, which involves two points for each column whatever the size of the cell.
//!
//! It is part of revision 1 of the counted `partition` and `decision-tree`.

mod cell;
mod found;

use super::{Columns, SignRows};
use crate::indexed::by_side;
use cell::{Cell, Key, Lifted};
use found::Found;
use kpol_algebra::{Polynomial, Sign};
use kpol_decision::{Phase, Value};
use kpol_support::Rng;
use kpol_support::sorting::{bisect, gallop, merge_sort};
use std::cmp::Ordering::{Greater, Less};

/// A cell is finished when its windows hold at most this many pairs for each of its points. A pair
/// costs one test, and a point about this many in sorting and searching.
const PAIRS_PER_POINT: usize = 12;
/// The sample that decides whether to sort a cell is expected to find this many pairs in windows
/// when they hold just few enough. A larger one errs less and costs more; a rough choice.
const SAMPLE_HITS: usize = 8;

impl SignRows {
    /// The sign of `polynomial` for each pair. Its variables are the coordinates of a point, then
    /// those of a surface. Once `stopped`, or at the first zero if `one_zero_is_enough`, the search
    /// ends and leaves the rest unset.
    pub fn by_legacy_engine(
        polynomial: &Polynomial,
        sets: [&[Vec<Value>]; 2],
        phase: &Phase<'_>,
        one_zero_is_enough: bool,
        stopped: &dyn Fn() -> bool,
    ) -> SignRows {
        let [n, m] = sets.map(<[_]>::len);
        let rows = SignRows::new(n, m);
        if n == 0 || m == 0 {
            return rows;
        }
        let columns = Columns::new(polynomial, sets[0][0].len());
        let sides = [0, 1].map(|side| Lifted::new(&columns, side, sets[side]));
        let (found, rng) = (Found::new(rows), Rng::with_seed(0));
        let mut engine = CountedEngine { sides, phase, found, one_zero_is_enough, stopped, rng };
        let ids = [n, m].map(|length| (0..length as u32).collect());
        // Sorting the columns costs more than it can save when they are many and the sets small.
        let sorting = |length: usize| length * (length.ilog2() as usize + 1);
        if engine.sides[0].mixed() * (sorting(n) + sorting(m)) >= n * m {
            engine.evaluate(&ids);
        } else {
            engine.sides.iter_mut().for_each(|side| side.sort(phase, stopped));
            engine.search(ids);
        }
        engine.found.rows
    }
}

struct CountedEngine<'a> {
    sides: [Lifted; 2],
    phase: &'a Phase<'a>,
    found: Found,
    one_zero_is_enough: bool,
    stopped: &'a dyn Fn() -> bool,
    rng: Rng,
}

impl CountedEngine<'_> {
    fn stopped(&self) -> bool {
        (self.one_zero_is_enough && self.found.has_zero)
            || (self.stopped)()
            || self.phase.has_failed()
    }

    fn sign(&self, point: u32, surface: u32) -> Sign {
        self.phase.sign_of_dot(self.sides[0].row(point), self.sides[1].row(surface))
    }

    /// One test for each pair.
    fn evaluate(&mut self, [points, surfaces]: &[Vec<u32>; 2]) {
        let list = self.found.rows.store(surfaces.iter().copied());
        for &point in points {
            for (place, &surface) in list.clone().zip(surfaces) {
                self.found.set(point, self.sign(point, surface), place..place + 1);
            }
            if self.stopped() {
                return;
            }
        }
    }

    /// Settles all pairs of some points and surfaces. A cell that is cut costs O(1) tests a point.
    fn search(&mut self, ids: [Vec<u32>; 2]) {
        let [n, m] = ids.each_ref().map(Vec::len);
        if self.stopped() {
            return;
        }
        if n * m <= PAIRS_PER_POINT / 2 * (n + m) {
            return self.evaluate(&ids);
        }
        let mut cell = Cell::centre(&self.sides, &ids);
        self.drop_settled(&mut cell);
        let kept = cell.keys.each_ref().map(Vec::len);
        if kept.contains(&0) {
            return;
        }
        let mut parts = [0, 1].map(|side| vec![cell.ids(side)]);
        // What a large drop leaves has a smaller box, and may need no cut.
        if cell.is_a_sum() || 2 * (kept[0] + kept[1]) > n + m {
            if self.looks_sparse(&cell) && self.merge(&mut cell) {
                return;
            }
            let widest = cell.shares.iter().max_by(|a, b| self.phase.compare(&a.size, &b.size));
            let column = widest.expect("a plain sum is always merged").column;
            // Both sides are cut, unless one has at most half as many as the other.
            for side in (0..2).filter(|&side| 2 * kept[side] > kept[1 - side]) {
                parts[side] = self.sides[side].cut(column, parts[side].remove(0));
            }
        }
        drop(cell);
        for points in &parts[0] {
            parts[1].iter().for_each(|surfaces| self.search([points.clone(), surfaces.clone()]));
        }
    }

    /// Settles the points, then the surfaces, that have one sign against the whole other side.
    fn drop_settled(&mut self, cell: &mut Cell) {
        for side in 0..2 {
            let Some([low, high]) = extremes(&cell.keys[1 - side], self.phase) else { return };
            let (floor, ceiling) = (-(high + &cell.margin), &cell.margin - low);
            let mut settled = [Vec::new(), Vec::new()];
            // Neighbours tend to fall alike, so the test that last succeeded goes first.
            let (tests, mut first) = ([(&floor, Less), (&ceiling, Greater)], 0);
            cell.keys[side].retain(|key| {
                let beyond = |&i: &usize| self.phase.compare(&key.value, tests[i].0) == tests[i].1;
                let Some(found) = [first, 1 - first].into_iter().find(beyond) else { return true };
                settled[found].push(key.id);
                first = found;
                false
            });
            let others = cell.ids(1 - side);
            for (sign, own) in [Sign::Negative, Sign::Positive].into_iter().zip(&settled) {
                self.found.set_block(sign, by_side(side, own, &others));
            }
        }
    }

    /// Whether a sample suggests that the windows are worth finding. They are then counted.
    fn looks_sparse(&mut self, cell: &Cell) -> bool {
        let [points, surfaces] = &cell.keys;
        let (pairs, allowed) = (points.len() * surfaces.len(), allowance(cell));
        if cell.is_a_sum() || pairs <= allowed {
            return true;
        }
        let floor = -&cell.margin;
        let mut pick = |length: usize| self.rng.u32(0..length as u32) as usize;
        let mut hits = (0..SAMPLE_HITS * pairs / allowed).filter(|_| {
            let sum = &points[pick(points.len())].value + &surfaces[pick(surfaces.len())].value;
            self.phase.compare(&sum, &floor) != Less
                && self.phase.compare(&sum, &cell.margin) != Greater
        });
        hits.nth(SAMPLE_HITS).is_none()
    }

    /// Finishes the cell, unless its windows hold too many pairs. Sorting the surfaces and finding
    /// each point's window take O(log m) tests a member, and each pair in a window one more.
    fn merge(&mut self, cell: &mut Cell) -> bool {
        // The sorting is paid for by now, so twice the allowance is still cheaper than a cut.
        let (allowed, is_a_sum) = (2 * allowance(cell), cell.is_a_sum());
        let Cell { keys: [points, surfaces], margin, .. } = cell;
        merge_sort(surfaces, |a, b| self.phase.compare(&a.value, &b.value));
        let window = |point: &Key| {
            let (floor, ceiling) = (-(&point.value + &*margin), &*margin - &point.value);
            let start = bisect(surfaces, |s| self.phase.compare(&s.value, &floor) == Less);
            let inside = |s: &Key| self.phase.compare(&s.value, &ceiling) != Greater;
            start..start + gallop(&surfaces[start..], inside)
        };
        let windows: Vec<_> = points.iter().map(window).collect();
        if !is_a_sum && windows.iter().map(ExactSizeIterator::len).sum::<usize>() > allowed {
            return false;
        }
        let list = self.found.rows.store(surfaces.iter().map(|key| key.id));
        for (point, window) in points.iter().map(|key| key.id).zip(windows) {
            let places = list.start + window.start..list.start + window.end;
            self.found.set(point, Sign::Negative, list.start..places.start);
            if is_a_sum {
                self.found.set(point, Sign::Zero, places.clone());
            } else {
                for (place, surface) in places.clone().zip(&surfaces[window]) {
                    self.found.set(point, self.sign(point, surface.id), place..place + 1);
                }
            }
            self.found.set(point, Sign::Positive, places.end..list.end);
        }
        true
    }
}

fn allowance(cell: &Cell) -> usize {
    PAIRS_PER_POINT * (cell.keys[0].len() + cell.keys[1].len())
}

/// The least and the greatest key, with three comparisons for every two.
fn extremes(keys: &[Key], phase: &Phase<'_>) -> Option<[Value; 2]> {
    let less = |a: &Value, b: &Value| phase.compare(a, b).is_lt();
    let ordered = keys.chunks(2).map(|pair| match pair {
        [a, b] if less(&b.value, &a.value) => [&b.value, &a.value],
        _ => [&pair[0].value, &pair[pair.len() - 1].value],
    });
    let ends = ordered.reduce(|[low, high], [a, b]| {
        [if less(a, low) { a } else { low }, if less(high, b) { b } else { high }]
    });
    Some(ends?.map(Value::clone))
}
