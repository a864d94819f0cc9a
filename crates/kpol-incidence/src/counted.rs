//! Theorem 6 in the decision-tree model: centre, merge, else split, on opaque values.
//!
//! The method is that of [`crate::engine`], with what reads digits replaced. Each column is sorted
//! once by comparisons, so the box of any subset and its median cost no test. A cell is centred on
//! the middle of its box, which involves two points for each column whatever the size of the cell.

mod columns;
mod rows;

pub use columns::Columns;
pub use rows::SignRows;

use columns::Side;
use kpol_algebra::{Polynomial, Sign};
use kpol_decision::{Phase, Value};
use kpol_support::Rng;
use kpol_support::sorting::{bisect, gallop, merge_sort};
use std::cmp::Ordering::{Greater, Less};

/// A cell is finished when its windows hold at most this many pairs for each of its points. A pair
/// costs one test, and a point about this many in sorting and searching.
const PAIRS_PER_POINT: usize = 12;
/// The sample that decides whether to sort a cell is expected to find this many pairs in windows
/// when they hold just few enough.
const SAMPLE_HITS: usize = 8;

/// The sign of `polynomial` for each pair. Its variables are the coordinates of a point, then those
/// of a surface. With `until_zero` the search ends once a zero is known, and the rest is unset.
pub fn all_signs(
    polynomial: &Polynomial,
    sets: [&[Vec<Value>]; 2],
    phase: &Phase<'_>,
    until_zero: bool,
) -> SignRows {
    let rows = SignRows::new(sets.map(<[_]>::len));
    let (Some(point), Some(_)) = (sets[0].first(), sets[1].first()) else { return rows };
    let sides = columns::lift(polynomial, point.len(), sets);
    let rng = Rng::with_seed(0);
    let mut search = Search { sides: &sides, phase, rows, until_zero, rng };
    let ids = sets.map(|set| (0..set.len() as u32).collect::<Vec<_>>());
    // Sorting the columns costs more than it can save when they are many and the sets small.
    let sorting = sets.map(|set| set.len() * (set.len().ilog2() as usize + 1));
    if sides[0].mixed() * (sorting[0] + sorting[1]) >= ids[0].len() * ids[1].len() {
        search.evaluate(&ids);
    } else {
        sides.iter().for_each(|side| side.sort(phase));
        search.cell(ids);
    }
    search.rows
}

struct Search<'a> {
    sides: &'a [Side; 2],
    phase: &'a Phase<'a>,
    rows: SignRows,
    until_zero: bool,
    rng: Rng,
}

/// A centred cell: 4 F is within `margin` of the sum of two keys.
struct Cell {
    /// Each id with its key.
    keys: [Vec<(u32, Value)>; 2],
    /// Each column that varies on both sides, with its share of the margin.
    shares: Vec<(usize, Value)>,
    margin: Value,
}

impl Search<'_> {
    fn stopped(&self) -> bool {
        (self.until_zero && self.rows.has_zero()) || self.phase.has_failed()
    }

    fn sign(&self, point: u32, surface: u32) -> Sign {
        self.phase.sign_of_dot(self.sides[0].row(point), self.sides[1].row(surface))
    }

    fn evaluate(&mut self, [points, surfaces]: &[Vec<u32>; 2]) {
        let list = self.rows.store(surfaces.iter().copied());
        for &point in points {
            for (place, &surface) in list.clone().zip(surfaces) {
                self.rows.set(point, self.sign(point, surface), place..place + 1);
            }
            if self.stopped() {
                return;
            }
        }
    }

    fn cell(&mut self, ids: [Vec<u32>; 2]) {
        let [n, m] = ids.each_ref().map(Vec::len);
        if self.stopped() {
            return;
        }
        if n * m <= PAIRS_PER_POINT / 2 * (n + m) {
            return self.evaluate(&ids);
        }
        let mut cell = columns::centre(self.sides, &ids);
        self.drop_settled(&mut cell);
        let kept = cell.keys.each_ref().map(Vec::len);
        if kept.contains(&0) {
            return;
        }
        let mut parts = cell.keys.each_ref().map(|keys| vec![keys.iter().map(|k| k.0).collect()]);
        // What a large drop leaves has a smaller box, and may need no cut.
        if cell.shares.is_empty() || 2 * (kept[0] + kept[1]) > n + m {
            if self.looks_sparse(&cell) && self.merge(&mut cell) {
                return;
            }
            let widest = cell.shares.iter().max_by(|a, b| self.phase.compare(&a.1, &b.1));
            let column = widest.map_or(0, |share| share.0);
            for side in (0..2).filter(|&side| 2 * kept[side] > kept[1 - side]) {
                parts[side] = self.sides[side].cut(column, parts[side].remove(0));
            }
        }
        drop(cell);
        for points in &parts[0] {
            parts[1].iter().for_each(|surfaces| self.cell([points.clone(), surfaces.clone()]));
        }
    }

    /// Settles the points, then the surfaces, that have one sign against the whole other side.
    fn drop_settled(&mut self, cell: &mut Cell) {
        for side in 0..2 {
            let Some([low, high]) = extremes(&cell.keys[1 - side], self.phase) else {
                return;
            };
            let (floor, ceiling) = (-(high + &cell.margin), &cell.margin - low);
            let mut settled = [Vec::new(), Vec::new()];
            // Neighbours tend to fall alike, so the test that last succeeded goes first.
            let (tests, mut first) = ([(&floor, Less), (&ceiling, Greater)], 0);
            cell.keys[side].retain(|(id, key)| {
                let beyond = |&i: &usize| self.phase.compare(key, tests[i].0) == tests[i].1;
                let Some(found) = [first, 1 - first].into_iter().find(beyond) else { return true };
                settled[found].push(*id);
                first = found;
                false
            });
            let others: Vec<u32> = cell.keys[1 - side].iter().map(|key| key.0).collect();
            for (sign, own) in [Sign::Negative, Sign::Positive].into_iter().zip(&settled) {
                self.rows.set_block(sign, crate::engine::by_side(side, own, &others));
            }
        }
    }

    /// Whether a sample suggests that the windows are worth finding. They are then counted.
    fn looks_sparse(&mut self, cell: &Cell) -> bool {
        let [points, surfaces] = &cell.keys;
        let (pairs, allowed) = (points.len() * surfaces.len(), allowance(cell));
        if cell.shares.is_empty() || pairs <= allowed {
            return true;
        }
        let floor = -&cell.margin;
        let mut pick = |length: usize| self.rng.u32(0..length as u32) as usize;
        let mut hits = (0..SAMPLE_HITS * pairs / allowed).filter(|_| {
            let sum = &points[pick(points.len())].1 + &surfaces[pick(surfaces.len())].1;
            self.phase.compare(&sum, &floor) != Less
                && self.phase.compare(&sum, &cell.margin) != Greater
        });
        hits.nth(SAMPLE_HITS).is_none()
    }

    /// Finishes the cell, unless its windows hold too many pairs.
    fn merge(&mut self, cell: &mut Cell) -> bool {
        let allowed = 2 * allowance(cell);
        let Cell { keys: [points, surfaces], shares, margin } = cell;
        merge_sort(surfaces, |a, b| self.phase.compare(&a.1, &b.1));
        let window = |(_, key): &(u32, Value)| {
            let (floor, ceiling) = (-(key + &*margin), &*margin - key);
            let start = bisect(surfaces, |s| self.phase.compare(&s.1, &floor) == Less);
            let inside = |s: &(u32, Value)| self.phase.compare(&s.1, &ceiling) != Greater;
            start..start + gallop(&surfaces[start..], inside)
        };
        let windows: Vec<_> = points.iter().map(window).collect();
        if !shares.is_empty() && windows.iter().map(ExactSizeIterator::len).sum::<usize>() > allowed
        {
            return false;
        }
        let list = self.rows.store(surfaces.iter().map(|key| key.0));
        for (&(point, _), window) in points.iter().zip(windows) {
            let places = list.start + window.start..list.start + window.end;
            self.rows.set(point, Sign::Negative, list.start..places.start);
            if shares.is_empty() {
                self.rows.set(point, Sign::Zero, places.clone());
            } else {
                for (place, surface) in places.clone().zip(&surfaces[window]) {
                    self.rows.set(point, self.sign(point, surface.0), place..place + 1);
                }
            }
            self.rows.set(point, Sign::Positive, places.end..list.end);
        }
        true
    }
}

fn allowance(cell: &Cell) -> usize {
    PAIRS_PER_POINT * (cell.keys[0].len() + cell.keys[1].len())
}

/// The least and the greatest key, with three comparisons for every two.
fn extremes(keys: &[(u32, Value)], phase: &Phase<'_>) -> Option<[Value; 2]> {
    let less = |a: &Value, b: &Value| phase.compare(a, b).is_lt();
    let ordered = keys.chunks(2).map(|pair| match pair {
        [a, b] if less(&b.1, &a.1) => [&b.1, &a.1],
        _ => [&pair[0].1, &pair[pair.len() - 1].1],
    });
    let ends = ordered.reduce(|[low, high], [a, b]| {
        [if less(a, low) { a } else { low }, if less(high, b) { b } else { high }]
    });
    Some(ends?.map(Value::clone))
}
