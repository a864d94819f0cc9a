//! The points of one side with their ranks, and boxes of them. Nothing here asks a test.

use crate::counted::Columns;
use kpol_algebra::{Polynomial, Rational, Sign};
use kpol_decision::Value;
use kpol_decision::draft::{self, Entry};

pub(super) struct Side<'a> {
    coordinates: &'a [Vec<Value>],
    width: usize,
    /// The lifted rows, one after another.
    rows: Vec<Entry>,
    /// Whether F has each coordinate.
    occurs: Vec<bool>,
    /// The most inputs in one row.
    pub(super) inputs: usize,
    /// By coordinate and then by point.
    places: Vec<Vec<Place>>,
    half: Value,
}

/// A chain is the points that differ in one coordinate alone. In a product it is a copy of that set.
#[derive(Clone, Copy, Default)]
struct Place {
    chain: u32,
    rank: u32,
    /// Its place among all points, by chain and then by rank.
    order: u32,
}

/// A monomial in the distances from the centre of a box, and its coefficient in each column.
pub(super) struct Shift {
    pub(super) exponents: Vec<u32>,
    pub(super) row: Vec<Polynomial>,
    /// Those of them that are numbers, built once for all boxes.
    constants: Vec<Option<Value>>,
}

impl Shift {
    pub(super) fn new(exponents: Vec<u32>, row: Vec<Polynomial>) -> Shift {
        let constants =
            row.iter().map(|column| column.as_constant().map(Value::constant)).collect();
        Shift { exponents, row, constants }
    }
}

/// Some points in their box, with the lifted row as a polynomial on it, scaled to [-1, 1].
pub(super) struct Frame {
    pub(super) ids: Vec<u32>,
    /// The row of each [`Shift`]; `None` if that has a coordinate in which the box is flat.
    pub(super) rows: Vec<Option<Vec<Value>>>,
    /// How many inputs the corners have.
    pub(super) inputs: usize,
}

impl Frame {
    /// The lifted row at the centre of the box.
    pub(super) fn centre(&self) -> &[Value] {
        self.rows[0].as_deref().expect("a box has a centre")
    }
}

impl<'a> Side<'a> {
    pub(super) fn new(columns: &Columns, side: usize, coordinates: &'a [Vec<Value>]) -> Side<'a> {
        let own = &columns.0[side];
        let rows: Vec<Value> =
            coordinates.iter().flat_map(|point| columns.row(side, point)).collect();
        let occurs = (0..coordinates[0].len()).map(|v| own.iter().any(|c| c.degree_in(v) > 0));
        let inputs = rows.chunks(own.len()).map(draft::count_inputs).fold(0, usize::max);
        let rows = rows.into_iter().map(Entry::from).collect();
        Side {
            coordinates,
            width: own.len(),
            rows,
            occurs: occurs.collect(),
            inputs,
            places: Vec::new(),
            half: Value::constant(Rational::from((1, 2))),
        }
    }

    /// Takes the ranks of the coordinates that occur, and finds the chains.
    pub(super) fn rank(&mut self, ranking: impl Fn(usize) -> Vec<u32>) {
        let count = self.coordinates.len();
        let of = |(v, &occurs): (usize, &bool)| if occurs { ranking(v) } else { vec![0; count] };
        let ranks: Vec<Vec<u32>> = self.occurs.iter().enumerate().map(of).collect();
        let along = |v: usize| {
            let others = |id: usize| ranks[..v].iter().chain(&ranks[v + 1..]).map(move |r| r[id]);
            let (mut ids, mut places) = (Vec::from_iter(0..count), vec![Place::default(); count]);
            ids.sort_by(|&a, &b| others(a).cmp(others(b)).then(ranks[v][a].cmp(&ranks[v][b])));
            for (chain, members) in (0..).zip(ids.chunk_by(|&a, &b| others(a).eq(others(b)))) {
                members
                    .iter()
                    .for_each(|&id| places[id] = Place { chain, rank: ranks[v][id], order: 0 });
            }
            (0..).zip(ids).for_each(|(order, id)| places[id].order = order);
            places
        };
        self.places = (0..ranks.len()).map(along).collect();
    }

    pub(super) fn dimension(&self) -> usize {
        self.occurs.len()
    }

    #[inline]
    pub(super) fn row(&self, id: u32) -> &[Entry] {
        &self.rows[id as usize * self.width..][..self.width]
    }

    #[inline]
    pub(super) fn rank_of(&self, coordinate: usize, id: u32) -> u32 {
        self.places[coordinate][id as usize].rank
    }

    /// Whether two lists, neither empty, have the same box.
    pub(super) fn have_one_box(&self, lists: [&[u32]; 2]) -> bool {
        (0..self.occurs.len()).all(|v| {
            let ranks = lists.map(|ids| ids.iter().map(move |&id| self.rank_of(v, id)));
            let [first, second] = ranks.map(|ranks| (ranks.clone().min(), ranks.max()));
            first == second
        })
    }

    pub(super) fn frame(&self, shifts: &[Shift], ids: Vec<u32>) -> Frame {
        let half = &self.half;
        let extent = |v: usize| {
            let keyed = ids.iter().map(|&id| (self.rank_of(v, id), id));
            let [low, high] =
                [keyed.clone().min(), keyed.max()].map(|end| end.expect("it has a point"));
            let [from, to] = [low, high].map(|(_, id)| &self.coordinates[id as usize][v]);
            match (self.occurs[v], low.0 == high.0) {
                (false, _) => (Value::constant(0), None),
                (true, true) => (from.clone(), None),
                (true, false) => ((from + to) * half, Some((to - from) * half)),
            }
        };
        let (centre, radii): (Vec<Value>, Vec<Option<Value>>) =
            (0..self.occurs.len()).map(extent).unzip();
        let row = |Shift { exponents, row, constants }: &Shift| {
            let powers = exponents.iter().zip(&radii);
            let factors =
                powers.flat_map(|(&power, r)| std::iter::repeat_n(r.clone(), power as usize));
            let scale = factors.collect::<Option<Vec<_>>>()?.into_iter().reduce(|a, b| a * b);
            let entry = |(column, constant): (&Polynomial, &Option<Value>)| {
                let value = constant.clone().unwrap_or_else(|| Value::at(column, |v| &centre[v]));
                match &scale {
                    Some(scale) if !column.is_zero() => value * scale,
                    _ => value,
                }
            };
            Some(row.iter().zip(constants).map(entry).collect())
        };
        Frame { rows: shifts.iter().map(row).collect(), inputs: draft::count_inputs(&centre), ids }
    }

    /// Two parts of about equal size that share no value of a coordinate. If it has only one, the second
    /// part is empty.
    pub(super) fn cut(&self, coordinate: usize, ids: &[u32]) -> [Vec<u32>; 2] {
        let rank = |&id: &u32| self.rank_of(coordinate, id);
        let mut ranks: Vec<u32> = ids.iter().map(rank).collect();
        let median = *ranks.select_nth_unstable(ids.len() / 2).1;
        let below = |bound: u32| ranks.iter().filter(|&&rank| rank < bound).count();
        let is_nearer = below(median) > 0 && below(median) + below(median + 1) >= ids.len();
        let bound = if is_nearer { median } else { median + 1 };
        let (lower, upper): (Vec<u32>, Vec<u32>) = ids.iter().partition(|id| rank(id) < bound);
        [lower, upper]
    }

    /// Some points in the lexicographic order of their coordinates.
    pub(super) fn by_ranks(&self, ids: &[u32]) -> Vec<u32> {
        let mut ids = ids.to_vec();
        ids.sort_by_key(|&id| self.places.last().map(|places| places[id as usize].order));
        ids
    }

    /// The chains of some points along a coordinate, each in the order in which F rises if it has this slope.
    pub(super) fn chains(&self, coordinate: usize, slope: Sign, ids: &[u32]) -> Vec<Vec<u32>> {
        let place = |id: u32| self.places[coordinate][id as usize];
        let mut keys: Vec<u64> =
            ids.iter().map(|&id| u64::from(place(id).order) << 32 | u64::from(id)).collect();
        keys.sort_unstable();
        let chain = |keys: &[u64]| {
            let ids = keys.iter().map(|&key| key as u32);
            if slope == Sign::Positive { ids.collect() } else { ids.rev().collect() }
        };
        keys.chunk_by(|&a, &b| place(a as u32).chain == place(b as u32).chain).map(chain).collect()
    }
}
