//! A change of lifted coordinates for cells that are thin in a slanted direction.
//!
//! The bound on u · v adds up the columns one by one, so it misses any cancellation between them.
//! After a [`shear`] at each column the first cloud fills a fixed share of its box, and
//! the bound is tight again. That costs points × columns² operations.

use super::centre::Centred;

use super::{Cell, Precision, Tried};
use fearless_simd::Level;
use kpol_partition::internal::Cloud;
use kpol_support::float::{EPSILON, UNDERFLOW, exponent_of, power_of_two};

/// The sample of a side is the differences between its points at these places, in 97ths of its
/// length. The steps are uneven so as not to fall in with the rows of a grid.
const PLACES: [usize; SAMPLE + 1] = [0, 8, 18, 30, 44, 60, 78];
const SAMPLE: usize = 6;
/// Columns of random signs cancel by the root of their number. It must be this much more to pay.
const LEAST_GAIN: f64 = 1.5;
/// A column that earlier shears have narrowed to this share of the widest is no pivot: λ would be huge.
const LEAST_PIVOT: f64 = power_of_two(-30);
/// Columns are stretched by at most 2 to this power, which keeps the factors finite and normal.
const MOST_STRETCH: i64 = 900;

/// Whether the columns cancel one another on a sample of the cell. Either answer is correct.
pub(super) fn pays(cell: &Cell<'_>) -> bool {
    let lengths = cell.lengths();
    let (mut products, mut bounds) = ([[0.0f64; SAMPLE]; SAMPLE], [[0.0f64; SAMPLE]; SAMPLE]);
    for column in 1..cell.width() {
        let [u, v] = [0, 1].map(|side| {
            let values = PLACES.map(|at| cell.clouds[side].column(column)[at * lengths[side] / 97]);
            std::array::from_fn::<f64, SAMPLE, _>(|i| values[i + 1] - values[i])
        });
        for (i, j) in (0..SAMPLE).flat_map(|i| (0..SAMPLE).map(move |j| (i, j))) {
            products[i][j] += u[i] * v[j];
            bounds[i][j] += (u[i] * v[j]).abs();
        }
    }
    let total = |table: &[f64]| table.iter().map(|value| value.abs()).sum::<f64>();
    let uncancelled = total(products.as_flattened()) * (cell.width() as f64).sqrt();
    uncancelled * LEAST_GAIN < total(bounds.as_flattened())
}

/// The cell, centred and in new coordinates, written to `clouds`. The shears fill the box of each of `sides` in turn.
pub(super) fn rotate<'c>(
    cell: &Cell<'_>,
    centred: &Centred,
    sides: &[usize],
    level: Level,
    clouds: &'c mut [Cloud; 2],
) -> Cell<'c> {
    // The columns that add most to the bound are the first pivots.
    let share = |column: &usize| {
        centred.sides.iter().map(|side| side.extents[column - 1].radius).product::<f64>()
    };
    let mut order = Vec::from_iter(1..cell.width());
    order.sort_by(|a, b| share(b).total_cmp(&share(a)));
    for (side, cloud) in clouds.iter_mut().enumerate() {
        write_centred(cell, centred, side, &order, cloud);
        cloud.seal(level);
    }
    let mut slack = centred.error;
    for (&side, pivot) in
        sides.iter().flat_map(|side| (1..cell.width() - 1).map(move |pivot| (side, pivot)))
    {
        let [own, other] = clouds.get_disjoint_mut([side, 1 - side]).expect("they differ");
        if let Some(slopes) = shear([own, other], pivot) {
            slack += shear_error([own, other], pivot, &slopes);
            clouds.iter_mut().for_each(|cloud| cloud.seal(level));
        }
    }
    let precision = Precision { slack, ..cell.precision };
    Cell {
        clouds: clouds.each_ref(),
        precision,
        tried: Tried { rotation: true, ..cell.tried },
        ..*cell
    }
}

/// Copies one side, centred. Exact scaling gives each u a size near 1, so that no λ overflows.
fn write_centred(
    cell: &Cell<'_>,
    centred: &Centred,
    side: usize,
    order: &[usize],
    cloud: &mut Cloud,
) {
    let (source, own) = (cell.clouds[side], &centred.sides[side]);
    cloud.reset(source.ids().len(), cell.width());
    cloud.ids_mut().copy_from_slice(source.ids());
    cloud.column_mut(0).copy_from_slice(&own.keys[..source.stride()]);
    for (place, &column) in (1..).zip(order) {
        let exponent = exponent_of(centred.sides[0].extents[column - 1].radius).max(-MOST_STRETCH);
        let (centre, factor) = (
            own.extents[column - 1].centre,
            power_of_two(if side == 0 { -exponent } else { exponent }),
        );
        for (x, y) in cloud.column_mut(place).iter_mut().zip(source.column(column)) {
            *x = (y - centre) * factor;
        }
    }
}

/// What a shear adds to the error of u · v, from the bounds that the clouds had before it.
///
/// A product meets at most 2 roundings in each u and 2 `width` in the pivot's v. Each is relative to
/// the sum of |u| |v| over the columns, with both as large as the shear makes them.
fn shear_error(clouds: [&Cloud; 2], pivot: usize, slopes: &[f64]) -> f64 {
    let [u, v] = clouds.map(Cloud::bounds);
    let mut size = u[pivot].size() * v[pivot].size();
    for (column, slope) in (pivot + 1..).zip(slopes) {
        size += (u[column].size() + 2.0 * slope.abs() * u[pivot].size()) * v[column].size();
    }
    2.0 * (u.len() + 1) as f64 * EPSILON * size + UNDERFLOW
}

/// Gaussian elimination of `pivot` from the later columns of the first cloud. Returns the λ of each.
///
/// Taking λ u_i from u_j and adding λ v_j to v_i keeps every product u · v. With λ the slope of u_j
/// between the two points where u_i is least and greatest, u_j then agrees at those points, and is
/// constant if it was a function of degree 1 of u_i.
fn shear([points, surfaces]: [&mut Cloud; 2], pivot: usize) -> Option<Vec<f64>> {
    let widest = points.bounds()[1..]
        .iter()
        .map(|range| range.radius())
        .fold(power_of_two(-MOST_STRETCH), f64::max);
    let range =
        Some(points.bounds()[pivot]).filter(|range| range.radius() >= LEAST_PIVOT * widest)?;
    let position = |end: f64| points.column(pivot).iter().position(|&x| x == end);
    let (low, high) = (position(range.low)?, position(range.high)?);
    let rise = |column: usize| points.column(column)[high] - points.column(column)[low];
    let slopes: Vec<f64> =
        (pivot + 1..points.bounds().len()).map(|column| rise(column) / rise(pivot)).collect();
    for (column, &slope) in (pivot + 1..).zip(&slopes) {
        points.add_column(column, -slope, pivot);
        surfaces.add_column(pivot, slope, column);
    }
    Some(slopes)
}
