//! The key loop: centring a cell, so that F = key(p) + key(q) + (u - centre) · (v - centre).

use super::Cell;
use fearless_simd::{Level, Simd, dispatch, f64x8, prelude::*};
use kpol_algebra::Sign;
use kpol_partition::internal::Cloud;
use kpol_support::float::{EPSILON, Interval};
use kpol_support::grow;
use kpol_support::simd::{LANES, load};

/// One side of a centred cell.
#[derive(Default)]
pub(super) struct Keys {
    /// The key of each point, padded like a column.
    pub(super) keys: Vec<f64>,
    /// For each point, a bound on its mixed part against the whole other side, error included.
    pub(super) margins: Vec<f64>,
    /// The range of the keys.
    pub(super) range: Interval,
    /// The range of the keys with their margins.
    pub(super) reach: Interval,
    /// For each mixed column.
    pub(super) extents: Vec<Extent>,
}

/// The range of a column, by its middle.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    pub(super) centre: f64,
    pub(super) radius: f64,
}

#[derive(Default)]
pub(super) struct Centred {
    pub(super) sides: [Keys; 2],
    /// A bound on the mixed part of every pair.
    pub(super) mixed: f64,
    /// Bounds the distance between the exact value of a pair and one computed from the keys, with
    /// room for the roundings in margins and in the ends of windows.
    ///
    /// Let M be the largest |f| + |g| + |u| · |v| that the bounds allow; no intermediate result is
    /// above 2 M. With r mixed columns, the two keys, the constant, and a margin or a mixed part
    /// take under 4 roundings a column each, fused or not, and a comparison takes 8 more. Each errs
    /// by at most EPSILON M. The slack is never below `UNDERFLOW`, which covers underflow.
    pub(super) error: f64,
}

impl Centred {
    pub(super) fn compute(&mut self, cell: &Cell<'_>, level: Level) {
        let bounds = cell.clouds.map(Cloud::bounds);
        for (side, bounds) in self.sides.iter_mut().zip(bounds) {
            let extent =
                |range: &Interval| Extent { centre: range.centre(), radius: range.radius() };
            side.extents.clear();
            side.extents.extend(bounds[1..].iter().map(extent));
        }
        let products = bounds[0].iter().zip(bounds[1]).skip(1).map(|(u, v)| u.size() * v.size());
        let size = bounds[0][0].size() + bounds[1][0].size() + products.sum::<f64>();
        self.error = cell.precision.slack + 16.0 * cell.width() as f64 * EPSILON * size;
        let [first, second] = &mut self.sides;
        let pairs = || first.extents.iter().zip(&second.extents);
        self.mixed = pairs().map(|(u, v)| u.radius * v.radius).sum();
        let constant: f64 = pairs().map(|(u, v)| u.centre * v.centre).sum();
        dispatch!(level, simd => first.compute(simd, cell.clouds[0], &second.extents, constant, self.error));
        dispatch!(level, simd => second.compute(simd, cell.clouds[1], &first.extents, 0.0, self.error));
    }

    /// The sign of every pair, if the ranges show that there is one.
    pub(super) fn uniform_sign(&self, gap: f64) -> Option<Sign> {
        // Each of the two encloses all values.
        let [a, b] =
            [0, 1].map(|side| self.sides[side].reach.rough_plus(self.sides[1 - side].range));
        let nonzero = a.order(0.0).or(b.order(0.0)).map(Sign::from);
        nonzero.or((2.0 * a.size() < gap).then_some(Sign::Zero))
    }

    /// The value of one pair, within [`Centred::error`].
    #[inline]
    pub(super) fn value(&self, cell: &Cell<'_>, positions: [usize; 2]) -> f64 {
        let entry = |side: usize, column: usize| self.entry(cell, side, column, positions[side]);
        (1..cell.width()).fold(entry(0, 0) + entry(1, 0), |sum, i| sum + entry(0, i) * entry(1, i))
    }

    /// The key of one point, or a later column of it less the centre.
    #[inline]
    pub(super) fn entry(
        &self,
        cell: &Cell<'_>,
        side: usize,
        column: usize,
        position: usize,
    ) -> f64 {
        let own = &self.sides[side];
        match column {
            0 => own.keys[position],
            _ => cell.clouds[side].column(column)[position] - own.extents[column - 1].centre,
        }
    }

    /// Whether a value that the error leaves in doubt is exactly zero. It is within twice the error of zero, and
    /// twice that again covers rounding.
    #[inline]
    pub(super) fn doubt_is_zero(&self, cell: &Cell<'_>) -> bool {
        4.0 * self.error < cell.precision.gap
    }
}

impl Keys {
    /// With centres c and d, u · v = c · d + (u - c) · d + c · (v - d) + (u - c) · (v - d). Each side's
    /// key takes its own linear part, and one of them the `constant` c · d.
    #[inline(always)]
    fn compute<S: Simd>(
        &mut self,
        simd: S,
        cloud: &Cloud,
        others: &[Extent],
        constant: f64,
        error: f64,
    ) {
        let stride = cloud.stride();
        let (keys, margins) = (grow(&mut self.keys, stride), grow(&mut self.margins, stride));
        let mut lows = [f64x8::splat(simd, f64::INFINITY); 2];
        let mut highs = [f64x8::splat(simd, f64::NEG_INFINITY); 2];
        for at in (0..stride).step_by(LANES) {
            let mut key = load(simd, cloud.column(0), at) + constant;
            let mut margin = f64x8::splat(simd, error);
            for (i, (own, other)) in self.extents.iter().zip(others).enumerate() {
                let moved = load(simd, cloud.column(i + 1), at) - own.centre;
                key = moved.mul_add(other.centre, key);
                margin = moved.abs().mul_add(other.radius, margin);
            }
            key.store_slice(&mut keys[at..at + LANES]);
            margin.store_slice(&mut margins[at..at + LANES]);
            lows = [lows[0].min(key), lows[1].min(key - margin)];
            highs = [highs[0].max(key), highs[1].max(key + margin)];
        }
        self.range = Interval { low: lows[0].reduce_min(), high: highs[0].reduce_max() };
        self.reach = Interval { low: lows[1].reduce_min(), high: highs[1].reduce_max() };
    }
}
