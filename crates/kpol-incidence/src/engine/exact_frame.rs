//! Lifting and centring a cell in exact arithmetic, when doubles no longer tell its points apart.

use super::{Engine, Precision};
use kpol_algebra::Rational;
use kpol_partition::internal::Cloud;
use kpol_support::float::{EPSILON, exponent, scaled};

type Column = Vec<Rational>;

impl Engine<'_> {
    /// Writes the points `ids` to `clouds`, rounded only after all cancellation is done. If the
    /// polynomial vanishes on every pair, every number written is zero and the gap is infinite.
    pub(super) fn exact_frame(&self, ids: [&[u32]; 2], clouds: &mut [Cloud; 2]) -> Precision {
        let mut sides = [0, 1].map(|side| self.exact_columns(side, ids[side]));
        eliminate(&mut sides);
        centre(&mut sides);
        let size = |column: &Column| column.iter().filter_map(exponent).max();
        let [first, second] =
            sides.each_ref().map(|columns| columns.iter().map(size).collect::<Vec<_>>());
        let mixed: Vec<(usize, i64, i64)> =
            (1..first.len()).filter_map(|i| Some((i, first[i]?, second[i]?))).collect();
        let shift = mixed.iter().map(|&(_, u, v)| u + v).chain(first[0]).chain(second[0]).max();
        for (side, cloud) in clouds.iter_mut().enumerate() {
            cloud.reset(ids[side].len(), mixed.len() + 1);
            cloud.ids_mut().copy_from_slice(ids[side]);
            let total = shift.unwrap_or(0);
            let shifts =
                mixed.iter().map(|&(column, u, _)| (column, if side == 0 { u } else { total - u }));
            for (place, (column, shift)) in [(0, total)].into_iter().chain(shifts).enumerate() {
                cloud
                    .column_mut(place)
                    .iter_mut()
                    .zip(&sides[side][column])
                    .for_each(|(x, exact)| *x = scaled(exact, shift));
            }
            cloud.seal(self.settings.level);
        }
        // Every number is at most 1 in size and within 3 EPSILON, and a product within 7.
        self.precision(7.0 * (mixed.len() + 1) as f64 * EPSILON, shift)
    }

    fn exact_columns(&self, side: usize, ids: &[u32]) -> Vec<Column> {
        let polynomials = &self.family.columns[side];
        let mut columns = vec![Column::new(); polynomials.len()];
        for &id in ids {
            let point: Vec<_> = self.family.sides[side]
                .iter()
                .map(|&v| self.client.coordinate(v, id).rational())
                .collect();
            columns
                .iter_mut()
                .zip(polynomials)
                .for_each(|(column, polynomial)| column.push(polynomial.value(&point)));
        }
        columns
    }
}

/// The elimination of [`super::rotate`], exactly. A column that depends on others becomes constant.
fn eliminate([points, surfaces]: &mut [Vec<Column>; 2]) {
    for pivot in 1..points.len() {
        let positions = || 0..points[pivot].len();
        let value = |position: &usize| &points[pivot][*position];
        let (low, high) = (
            positions().min_by_key(value).unwrap_or(0),
            positions().max_by_key(value).unwrap_or(0),
        );
        let range = Rational::from(value(&high) - value(&low));
        for column in (pivot + 1..points.len()).filter(|_| range != 0) {
            let factor = Rational::from(&points[column][high] - &points[column][low]) / &range;
            add_column(surfaces, pivot, &factor, column);
            add_column(points, column, &-factor, pivot);
        }
    }
}

/// Moves the median of each mixed column and of the second key to zero. A median, unlike a
/// midpoint, keeps the bulk of the points apart however far the outliers are.
fn centre(sides: &mut [Vec<Column>; 2]) {
    for side in 0..2 {
        for column in 1..sides[0].len() {
            let median = subtract_median(&mut sides[side][column]);
            add_column(&mut sides[1 - side], 0, &median, column);
        }
    }
    let median = subtract_median(&mut sides[1][0]);
    sides[0][0].iter_mut().for_each(|key| *key += &median);
}

fn subtract_median(column: &mut Column) -> Rational {
    let median =
        (*column.iter().collect::<Vec<_>>().select_nth_unstable(column.len() / 2).1).clone();
    column.iter_mut().for_each(|value| *value -= &median);
    median
}

fn add_column(columns: &mut [Column], target: usize, factor: &Rational, source: usize) {
    if *factor != 0 {
        let [target, source] =
            columns.get_disjoint_mut([target, source]).expect("two different columns");
        target
            .iter_mut()
            .zip(source)
            .for_each(|(target, source)| *target += Rational::from(factor * &*source));
    }
}
