//! The lifted points of both sides, their ranks, and the centring of a cell.

use super::Cell;
use kpol_algebra::Polynomial;
use kpol_algebra::internal::Lift;
use kpol_decision::{Phase, Value};
use kpol_support::sorting::ranks;
use std::cell::OnceCell;

/// Rows (f, 1, u) or (1, g, v), so that F is the dot product of a row from each side.
pub(super) struct Side {
    /// Where f or g stands.
    key: usize,
    width: usize,
    rows: Vec<Value>,
    /// For each mixed column, the rank of each point.
    ranks: OnceCell<Vec<Vec<u32>>>,
}

/// A polynomial as the dot product of a row for its first variables and a row for the rest.
pub struct Columns(pub [Vec<Polynomial>; 2]);

impl Columns {
    /// With `first` variables on the first side, and rows as short as they can be.
    pub fn new(polynomial: &Polynomial, first: usize) -> Columns {
        let variables = [(0..first).collect(), (first..polynomial.arity()).collect()];
        let mut columns = Lift::polynomials(polynomial, &variables);
        (0..2).for_each(|side| remove_dependent(&mut columns, side));
        (0..2).for_each(|side| {
            columns[side].insert(1 - side, Polynomial::constant(variables[side].len(), 1))
        });
        Columns(columns)
    }

    /// The row of a point of one side.
    pub fn row(&self, side: usize, point: &[Value]) -> Vec<Value> {
        self.0[side].iter().map(|column| Value::at(column, |v| &point[v])).collect()
    }
}

pub(super) fn lift(polynomial: &Polynomial, first: usize, sets: [&[Vec<Value>]; 2]) -> [Side; 2] {
    let columns = Columns::new(polynomial, first);
    [0, 1].map(|side| Side {
        key: side,
        width: columns.0[side].len(),
        rows: sets[side].iter().flat_map(|point| columns.row(side, point)).collect(),
        ranks: OnceCell::new(),
    })
}

/// Drops the mixed columns of one side that are combinations of earlier ones, by elimination. The
/// others keep their form, which is usually the simplest.
fn remove_dependent(columns: &mut [Vec<Polynomial>; 2], side: usize) {
    // Each reduced column, with the combination of the columns as given that makes it.
    let mut reduced: Vec<(Polynomial, Vec<kpol_algebra::Rational>)> = Vec::new();
    let mut column = 1;
    while column < columns[side].len() {
        let (mut rest, mut weights) = (columns[side][column].clone(), vec![0.into(); column]);
        weights.push(1.into());
        for (pivot, pivot_weights) in &reduced {
            let Some((lead, size)) = pivot.terms().next_back() else { continue };
            let Some(factor) = rest.coefficient(lead).map(|c| -c.clone() / size) else { continue };
            rest += &pivot.scaled(&factor);
            weights.iter_mut().zip(pivot_weights).for_each(|(w, p)| *w += factor.clone() * p);
        }
        if !rest.is_zero() {
            reduced.push((rest, weights));
            column += 1;
            continue;
        }
        columns[side].remove(column);
        let partner = columns[1 - side].remove(column);
        for (other, weight) in columns[1 - side].iter_mut().zip(&weights[..column]) {
            *other += &partner.scaled(&-weight.clone());
        }
    }
}

impl Side {
    pub(super) fn mixed(&self) -> usize {
        self.width - 2
    }

    pub(super) fn row(&self, id: u32) -> &[Value] {
        &self.rows[id as usize * self.width..][..self.width]
    }

    fn value(&self, column: usize, id: u32) -> &Value {
        &self.row(id)[2 + column]
    }

    fn rank(&self, column: usize, id: u32) -> u32 {
        self.ranks.get().map_or(0, |ranks| ranks[column][id as usize])
    }

    pub(super) fn sort(&self, phase: &Phase<'_>) {
        let sort = |column| {
            let value = |id: usize| self.value(column, id as u32);
            ranks(self.rows.len() / self.width, |a, b| phase.compare(value(a), value(b)))
        };
        self.ranks.get_or_init(|| (0..self.mixed()).map(sort).collect());
    }

    /// Twice the middle of a column on some points, and its width unless that is zero.
    fn span(&self, column: usize, ids: &[u32]) -> (Value, Option<Value>) {
        let rank = |id: &&u32| self.rank(column, **id);
        let [low, high] = [ids.iter().min_by_key(rank), ids.iter().max_by_key(rank)]
            .map(|end| end.copied().unwrap_or(0));
        let varies = rank(&&low) != rank(&&high);
        let [low, high] = [low, high].map(|id| self.value(column, id));
        (low + high, varies.then(|| high - low))
    }

    /// Two parts of about equal size that share no value of the column; one if it is constant.
    pub(super) fn cut(&self, column: usize, mut ids: Vec<u32>) -> Vec<Vec<u32>> {
        ids.sort_by_key(|&id| self.rank(column, id));
        let steps = (1..ids.len())
            .filter(|&at| self.rank(column, ids[at - 1]) != self.rank(column, ids[at]));
        let upper = steps.min_by_key(|at| at.abs_diff(ids.len() / 2)).map(|at| ids.split_off(at));
        [ids].into_iter().chain(upper).collect()
    }
}

/// With sums s and t of the ends of a column on the two sides,
/// 4 u v = (2 u t - s t) + 2 v s + (2 u - s)(2 v - t), and the last product is at most that of the
/// two widths in size.
pub(super) fn centre(sides: &[Side; 2], ids: &[Vec<u32>; 2]) -> Cell {
    let [own, other]: [(Vec<Value>, Vec<Option<Value>>); 2] = [0, 1]
        .map(|side| (0..sides[side].mixed()).map(|i| sides[side].span(i, &ids[side])).unzip());
    let constant = -Value::dot(&own.0, &other.0);
    let keys = [0, 1].map(|side| {
        let mut weights = vec![if side == 0 { constant.clone() } else { Value::constant(0) }; 2];
        weights[sides[side].key] = Value::constant(4);
        weights.extend([&other.0, &own.0][side].iter().map(|sum| sum + sum));
        ids[side].iter().map(|&id| (id, Value::dot(sides[side].row(id), &weights))).collect()
    });
    let widths = own.1.iter().zip(&other.1).enumerate();
    let shares: Vec<_> =
        widths.filter_map(|(i, (u, v))| Some((i, u.as_ref()? * v.as_ref()?))).collect();
    let margin = shares.iter().fold(Value::constant(0), |sum, share| sum + &share.1);
    Cell { keys, shares, margin }
}
