//! A change of lifted coordinates for cells that are thin in a slanted direction.
//!
//! The bound on u · v adds up the columns one by one, so it misses any cancellation between them.
//! Taking λ u_i from u_j and adding λ v_j to v_i keeps every product. After a Gaussian elimination
//! of this kind the first cloud fills a fixed share of its box, and the bound is tight again.

use super::centre::Centred;
use super::{Cell, Precision};
use fearless_simd::Level;
use kpol_partition::internal::Cloud;
use kpol_support::float::{EPSILON, UNDERFLOW, exponent_of, power_of_two};

const SAMPLE: usize = 6;

/// Whether the columns cancel one another on a sample of the cell. Either answer is correct.
pub(super) fn pays(cell: &Cell<'_>) -> bool {
    let lengths = cell.lengths();
    let (mut products, mut bounds) = ([[0.0f64; SAMPLE]; SAMPLE], [[0.0f64; SAMPLE]; SAMPLE]);
    for column in 1..cell.width() {
        let [u, v] = [0, 1].map(|side| {
            let value =
                |i: usize| cell.clouds[side].column(column)[(i * i + 7 * i) * lengths[side] / 97];
            std::array::from_fn::<f64, SAMPLE, _>(|i| value(i + 1) - value(i))
        });
        for (i, j) in (0..SAMPLE).flat_map(|i| (0..SAMPLE).map(move |j| (i, j))) {
            products[i][j] += u[i] * v[j];
            bounds[i][j] += (u[i] * v[j]).abs();
        }
    }
    let total = |table: [[f64; SAMPLE]; SAMPLE]| {
        table.as_flattened().iter().map(|value| value.abs()).sum::<f64>()
    };
    total(products) * (cell.width() as f64).sqrt() * 1.5 < total(bounds)
}

/// Writes the cell, centred and in new coordinates, to `clouds`.
pub(super) fn rotate(
    cell: &Cell<'_>,
    centred: &Centred,
    level: Level,
    clouds: &mut [Cloud; 2],
) -> Precision {
    let width = cell.width();
    for (side, cloud) in clouds.iter_mut().enumerate() {
        let (source, keys) = (cell.clouds[side], &centred.sides[side]);
        cloud.reset(source.ids().len(), width);
        cloud.ids_mut().copy_from_slice(source.ids());
        cloud.column_mut(0).copy_from_slice(&keys.keys[..source.stride()]);
        for column in 1..width {
            // Exact scaling gives each u a size near 1, so that no λ overflows.
            let exponent = exponent_of(centred.sides[0].columns[column - 1].1).max(-900);
            let (centre, factor) = (
                keys.columns[column - 1].0,
                power_of_two(if side == 0 { -exponent } else { exponent }),
            );
            cloud
                .column_mut(column)
                .iter_mut()
                .zip(source.column(column))
                .for_each(|(x, y)| *x = (y - centre) * factor);
        }
        cloud.seal(level);
    }
    let mut slack = centred.error;
    let [points, surfaces] = clouds;
    for pivot in 1..width - 1 {
        let range = points.bounds()[pivot];
        if range.radius() < power_of_two(-30) {
            continue;
        }
        let [low, high] = [range.low, range.high]
            .map(|end| points.column(pivot).iter().position(|&x| x == end).unwrap_or(0));
        // The sum of |u| |v| over the columns, with both as large as the step makes them. A pair's
        // product meets at most 2 roundings in each u and 2 `width` in the pivot's v.
        let mut size = range.size() * surfaces.bounds()[pivot].size();
        for column in pivot + 1..width {
            let factor = (points.column(column)[high] - points.column(column)[low])
                / (range.high - range.low);
            size += (points.bounds()[column].size() + 2.0 * factor.abs() * range.size())
                * surfaces.bounds()[column].size();
            points.add_column(column, -factor, pivot);
            surfaces.add_column(pivot, factor, column);
        }
        slack += 2.0 * (width + 1) as f64 * EPSILON * size + UNDERFLOW;
        points.seal(level);
        surfaces.seal(level);
    }
    Precision { slack, ..cell.precision }
}
