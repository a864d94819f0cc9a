//! The lifted points of each side with their ranks, and the centring of a cell, which asks nothing.

use crate::counted::Columns;
use kpol_decision::{Phase, Value};
use kpol_support::sorting::ranks;
use std::cmp::Ordering;

/// A row opens with f and 1, or with 1 and g. The mixed columns follow.
const FIRST_MIXED: usize = 2;

/// The rows of one side.
pub(super) struct Lifted {
    width: usize,
    rows: Vec<Value>,
    /// For each mixed column, the rank of each point, once [sorted](Lifted::sort).
    ranks: Vec<Vec<u32>>,
}

impl Lifted {
    pub(super) fn new(columns: &Columns, side: usize, points: &[Vec<Value>]) -> Lifted {
        let rows = points.iter().flat_map(|point| columns.row(side, point)).collect();
        Lifted { width: columns.0[side].len(), rows, ranks: Vec::new() }
    }

    /// The number of mixed columns.
    pub(super) fn mixed(&self) -> usize {
        self.width - FIRST_MIXED
    }

    pub(super) fn row(&self, id: u32) -> &[Value] {
        &self.rows[id as usize * self.width..][..self.width]
    }

    fn value(&self, column: usize, id: u32) -> &Value {
        &self.row(id)[FIRST_MIXED + column]
    }

    /// Ranks each mixed column, in O(n log n) tests. Once `stopped`, it asks no more.
    pub(super) fn sort(&mut self, phase: &Phase<'_>, stopped: impl Fn() -> bool) {
        let sort = |column| {
            let value = |id: usize| self.value(column, id as u32);
            ranks(self.rows.len() / self.width, |a, b| {
                if stopped() { Ordering::Equal } else { phase.compare(value(a), value(b)) }
            })
        };
        self.ranks = (0..self.mixed()).map(sort).collect();
    }

    /// Twice the middle of a column on some points, and its width unless that is zero.
    fn extent(&self, column: usize, ids: &[u32]) -> (Value, Option<Value>) {
        let rank = |&id: &u32| self.ranks[column][id as usize];
        let ends = [ids.iter().copied().min_by_key(rank), ids.iter().copied().max_by_key(rank)];
        let ends = ends.map(|end| end.expect("a cell has points on both sides"));
        let [low, high] = ends.map(|id| self.value(column, id));
        (low + high, (rank(&ends[0]) != rank(&ends[1])).then(|| high - low))
    }

    /// Two parts of about equal size that share no value of the column; one if it is constant.
    pub(super) fn cut(&self, column: usize, mut ids: Vec<u32>) -> Vec<Vec<u32>> {
        let rank = |&id: &u32| self.ranks[column][id as usize];
        ids.sort_by_key(rank);
        let steps = (1..ids.len()).filter(|&at| rank(&ids[at - 1]) != rank(&ids[at]));
        let upper = steps.min_by_key(|at| at.abs_diff(ids.len() / 2)).map(|at| ids.split_off(at));
        [ids].into_iter().chain(upper).collect()
    }
}

/// A centred cell: 4 F is within `margin` of the sum of two keys.
pub(super) struct Cell {
    pub(super) keys: [Vec<Key>; 2],
    /// One for each column that varies on both sides.
    pub(super) shares: Vec<Share>,
    pub(super) margin: Value,
}

#[derive(Clone)]
pub(super) struct Key {
    pub(super) id: u32,
    pub(super) value: Value,
}

/// What a mixed column adds to the margin.
pub(super) struct Share {
    pub(super) column: usize,
    pub(super) size: Value,
}

impl Cell {
    /// With sums s and t of the ends of a column on the two sides,
    /// 4 u v = (2 u t - s t) + 2 v s + (2 u - s)(2 v - t), and the last product is at most that of
    /// the two widths in size.
    pub(super) fn centre(sides: &[Lifted; 2], ids: &[Vec<u32>; 2]) -> Cell {
        let [(s, u_widths), (t, v_widths)]: [(Vec<_>, Vec<_>); 2] = [0, 1].map(|side| {
            (0..sides[side].mixed()).map(|i| sides[side].extent(i, &ids[side])).unzip()
        });
        let keys = |side: usize, unmixed: [Value; FIRST_MIXED], sums: &[Value]| {
            let weights: Vec<_> = unmixed.into_iter().chain(sums.iter().map(|x| x + x)).collect();
            let key = |&id: &u32| Key { id, value: Value::dot(sides[side].row(id), &weights) };
            ids[side].iter().map(key).collect()
        };
        let points = keys(0, [Value::constant(4), -Value::dot(&s, &t)], &t);
        let surfaces = keys(1, [Value::constant(0), Value::constant(4)], &s);
        let widths = u_widths.into_iter().zip(v_widths).enumerate();
        let shares: Vec<_> =
            widths.filter_map(|(column, (u, v))| Some(Share { column, size: u? * v? })).collect();
        let margin = shares.iter().fold(Value::constant(0), |sum, share| sum + &share.size);
        Cell { keys: [points, surfaces], shares, margin }
    }

    /// Whether 4 F is exactly the sum of two keys.
    pub(super) fn is_a_sum(&self) -> bool {
        self.shares.is_empty()
    }

    pub(super) fn ids(&self, side: usize) -> Vec<u32> {
        self.keys[side].iter().map(|key| key.id).collect()
    }
}
