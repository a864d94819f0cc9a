//! The candidate loop: the pairs inside windows, eight at a time in single precision.
//!
//! A centred cell needs few digits. The rare pair that they do not settle goes on to doubles and
//! then to exact arithmetic.

use super::doubts::set_lanes;
use super::windows::Windows;
use super::{Cell, Engine, Pairs, Workspace};
use crate::indexed::{BySign, by_side};
use fearless_simd::{Simd, dispatch, f32x8, i32x8, prelude::*};
use kpol_algebra::Sign::{Negative, Positive, Zero};
use kpol_support::float::power_of_two;
use kpol_support::grow;
use kpol_support::simd::{LANES, load};

/// With so many pairs in doubt, a point has its whole window evaluated again in doubles.
const MANY_IN_DOUBT: u64 = 3;
/// A mixed column is left out if its scaled product, or its radius on a side, is below these. Its
/// factor could overflow, and the product is lost in the underflow that [`ErrorBound`] allows.
const LEAST_PRODUCT: f64 = power_of_two(-130);
const LEAST_RADIUS: f64 = power_of_two(-1020);

#[derive(Clone, Copy, Default)]
#[repr(align(32))]
struct Lanes([f32; LANES]);

/// A cell in single precision, scaled so that the keys in reach of windows are about 1.
#[derive(Default)]
pub(super) struct Candidates {
    /// The key and the mixed columns of each side.
    columns: [Vec<f32>; 2],
    /// The ordered side in its order: for each eight points, their keys and then their columns.
    packed: Vec<Lanes>,
    /// The key and the columns of the point in hand.
    point: Vec<f32>,
    /// The points with pairs in doubt.
    doubtful: Vec<Doubtful>,
    /// The places in the order at which the sign of one of them is in doubt.
    doubt: Vec<usize>,
    /// The ids on which it is zero.
    zeros: Vec<u32>,
}

/// A point, with how many of its pairs are certainly negative and how many in doubt.
struct Doubtful {
    position: usize,
    negative: u64,
    in_doubt: u64,
}

/// The bound on the error of a point's values in single precision is `per_key` |key| + `fixed`.
///
/// Let B = |key| + mixed + error, scaled. If the other key is at most 2 B, the terms of a value sum
/// to 3 B in size, and each meets at most r + 5 roundings of half `f32::EPSILON`; twice that is
/// allowed. If the other key is larger, even infinite, both the exact and the computed value have
/// its sign. 2^-100 covers underflow, and the columns that were too narrow to scale.
struct ErrorBound {
    per_key: f32,
    fixed: f32,
    /// A value in doubt is exactly zero if the bound is below this.
    proves_zero: f32,
}

impl ErrorBound {
    #[inline(always)]
    fn of(&self, key: f32) -> f32 {
        self.per_key * key.abs() + self.fixed
    }
}

impl Engine<'_> {
    /// Finishes a cell whose windows are sorted, when no sign but zero is listed.
    pub(super) fn count_leaf(&self, cell: &Cell<'_>, space: &mut Workspace) -> Pairs {
        let (side, lengths) = (space.windows.side, cell.lengths());
        let mut pairs = Pairs::default();
        let mut reached = lengths[1 - side]..0;
        for position in 0..lengths[side] {
            let window = space.windows.window(position);
            pairs.counts[Negative] += window.start as u64;
            reached = reached.start.min(window.start)..reached.end.max(window.end);
        }
        if self.rows.is_some() {
            for (position, &id) in cell.clouds[side].ids().iter().enumerate() {
                let window = space.windows.window(position);
                if window.is_empty() {
                    let (below, others) = (window.start as u64, lengths[1 - side] as u64);
                    self.client.row(id, BySign([below, 0, others - below]));
                }
            }
        }
        if !space.windows.open().is_empty() {
            let bound = dispatch!(self.settings.level, simd => narrow(simd, cell, space));
            pack(cell, space, reached.start / LANES..reached.end.div_ceil(LANES));

            dispatch!(self.settings.level, simd => match cell.width() {
                2 => self.scan::<_, 2>(simd, cell, &bound, space, &mut pairs),
                3 => self.scan::<_, 3>(simd, cell, &bound, space, &mut pairs),
                4 => self.scan::<_, 4>(simd, cell, &bound, space, &mut pairs),
                5 => self.scan::<_, 5>(simd, cell, &bound, space, &mut pairs),
                _ => self.scan::<_, 0>(simd, cell, &bound, space, &mut pairs),
            });
            if !space.candidates.doubtful.is_empty() {
                dispatch!(self.settings.level, simd => self.settle_doubts(simd, cell, &bound, space, &mut pairs));
            }
        }
        pairs.counts[Positive] = cell.pairs() - pairs.counts[Negative] - pairs.counts[Zero];
        pairs
    }

    /// Evaluates the open windows, widened to whole vectors. `pairs` already counts what lies
    /// before each. `WIDTH` is the number of columns, or 0 to take it from the cell.
    #[inline(always)]
    fn scan<S: Simd, const WIDTH: usize>(
        &self,
        simd: S,
        cell: &Cell<'_>,
        bound: &ErrorBound,
        space: &mut Workspace,
        pairs: &mut Pairs,
    ) {
        let Workspace { windows, candidates, .. } = space;
        let Candidates { columns, packed, point, doubtful, .. } = candidates;
        let (side, width) = (windows.side, if WIDTH > 0 { WIDTH } else { cell.width() });
        let (stride, others) = (cell.clouds[side].stride(), windows.order().len());
        let lists_zeros = self.listed[Zero];
        let mut in_registers = [0.0; WIDTH];
        let point = if WIDTH > 0 { &mut in_registers[..] } else { grow(point, width) };
        for &position in windows.open() {
            let position = position as usize;
            for (column, value) in point.iter_mut().enumerate() {
                *value = columns[side][column * stride + position];
            }
            let error = bound.of(point[0]);
            let window = windows.window(position);
            let (first, end) = (window.start / LANES, window.end.div_ceil(LANES));
            let groups = packed[first * width..end * width].chunks_exact(width);
            // Masks are -1 where true.
            let (mut below, mut not_above) = (i32x8::splat(simd, 0), i32x8::splat(simd, 0));
            for group in groups {
                let values = evaluate(simd, point, group);
                below -= values.simd_lt(-error).to_vector();
                not_above -= values.simd_le(error).to_vector();
            }
            pairs.work += (others.min(end * LANES) - first * LANES) as u64;
            let mut counts =
                BySign::only(Negative, (first * LANES) as u64 + below.reduce_sum() as u64);
            if below.simd_ne(not_above).any_true() {
                let in_doubt = (not_above - below).reduce_sum() as u64;
                if lists_zeros || error >= bound.proves_zero {
                    doubtful.push(Doubtful { position, negative: counts[Negative], in_doubt });
                    continue;
                }
                counts[Zero] = in_doubt;
            }
            self.tally(cell, windows, position, counts, pairs);
        }
    }

    /// Adds the negative and zero pairs of one point, in place of those before its window.
    #[inline(always)]
    fn tally(
        &self,
        cell: &Cell<'_>,
        windows: &Windows,
        position: usize,
        mut counts: BySign<u64>,
        pairs: &mut Pairs,
    ) {
        pairs.counts[Negative] =
            pairs.counts[Negative] - windows.window(position).start as u64 + counts[Negative];
        pairs.counts[Zero] += counts[Zero];
        if self.rows.is_some() {
            counts[Positive] = windows.order().len() as u64 - counts[Negative] - counts[Zero];
            self.client.row(cell.clouds[windows.side].ids()[position], counts);
        }
    }

    /// A second pass over the windows of the doubtful points finds their pairs in doubt, and settles them.
    #[inline(always)]
    fn settle_doubts<S: Simd>(
        &self,
        simd: S,
        cell: &Cell<'_>,
        bound: &ErrorBound,
        space: &mut Workspace,
        pairs: &mut Pairs,
    ) {
        let Workspace { centred, windows, candidates, doubles, .. } = space;
        let Candidates { columns, packed, point, doubtful, doubt, zeros } = candidates;
        let (side, width, stride) =
            (windows.side, cell.width(), cell.clouds[windows.side].stride());
        let (ids, other_ids) = (cell.clouds[side].ids(), cell.clouds[1 - side].ids());
        doubles.clear();
        for Doubtful { position, mut negative, in_doubt } in doubtful.drain(..) {
            let window = windows.window(position);
            let groups = window.start / LANES..window.end.div_ceil(LANES);
            doubt.clear();
            if in_doubt < MANY_IN_DOUBT {
                point.clear();
                point.extend((0..width).map(|column| columns[side][column * stride + position]));
                for group in groups {
                    let values = evaluate(simd, point, &packed[group * width..][..width]);
                    doubt.extend(set_lanes(
                        values.abs().simd_le(bound.of(point[0])).to_bitmask(),
                        group,
                    ));
                }
            } else {
                negative = (groups.start * LANES) as u64
                    + doubles.scan(simd, (cell, centred, windows), position, groups, doubt);
            }
            pairs.work += in_doubt;
            zeros.clear();
            let mut counts = BySign::only(Negative, negative);
            for other in doubt.iter().map(|&place| windows.order()[place] as usize) {
                let Some(sign) = self.sign(cell, centred, by_side(side, position, other)) else {
                    return;
                };
                counts[sign] += 1;
                if sign == Zero && self.listed[Zero] {
                    zeros.push(other_ids[other]);
                }
            }
            if !zeros.is_empty() {
                self.client.block(Zero, by_side(side, &ids[position..=position], zeros));
            }
            self.tally(cell, windows, position, counts, pairs);
        }
    }
}

#[inline(always)]
fn evaluate<S: Simd>(simd: S, point: &[f32], group: &[Lanes]) -> f32x8<S> {
    let mut values = f32x8::load_array_ref(simd, &group[0].0) + point[0];
    for column in 1..point.len() {
        values = f32x8::load_array_ref(simd, &group[column].0).mul_add(point[column], values);
    }
    values
}

/// Rounds both sides to single precision. The ordered keys in reach of windows are moved to about
/// zero, and each mixed column of the side with the windows is scaled to a radius of 1.
#[inline(always)]
fn narrow<S: Simd>(simd: S, cell: &Cell<'_>, space: &mut Workspace) -> ErrorBound {
    let Workspace { centred, windows, candidates, .. } = space;
    let scale = 1.0 / (windows.width + centred.mixed);
    for (side, cloud) in cell.clouds.iter().enumerate() {
        let (stride, has_windows) = (cloud.stride(), side == windows.side);
        let outputs =
            grow(&mut candidates.columns[side], cell.width() * stride).chunks_exact_mut(stride);
        for (column, output) in outputs.enumerate() {
            let (values, centre, factor) = if column == 0 {
                let centre = if has_windows { -windows.middle } else { windows.middle };
                (&centred.sides[side].keys[..], centre, scale)
            } else {
                let extent = |side: usize| centred.sides[side].extents[column - 1];
                let [u, v] = [windows.side, 1 - windows.side].map(|side| extent(side).radius);
                let factor = if has_windows { 1.0 / u } else { u * scale };
                let matters = u * v * scale > LEAST_PRODUCT && u.min(v) > LEAST_RADIUS;
                (cloud.column(column), extent(side).centre, if matters { factor } else { 0.0 })
            };
            for (i, output) in output.chunks_exact_mut(LANES).enumerate() {
                let (low, high) = ((load(simd, values, i * LANES) - centre) * factor).split();
                low.narrow(high).store_slice(output);
            }
        }
    }
    let per_key = 3.0 * (cell.width() + 4) as f64 * f64::from(f32::EPSILON);
    let fixed =
        (per_key * (centred.mixed + centred.error) + centred.error) * scale + power_of_two(-100);
    ErrorBound {
        per_key: per_key as f32,
        fixed: fixed as f32,
        // A value in doubt is within twice the bound of zero; the rest is room for rounding.
        proves_zero: (cell.precision.gap * scale / 8.0) as f32,
    }
}

/// Lays out some groups of eight of the ordered side. Lanes past its end evaluate to +∞.
fn pack(cell: &Cell<'_>, space: &mut Workspace, groups: std::ops::Range<usize>) {
    let (side, width) = (1 - space.windows.side, cell.width());
    let (stride, order) = (cell.clouds[side].stride(), space.windows.order());
    let columns = &space.candidates.columns[side];
    let packed =
        &mut grow(&mut space.candidates.packed, groups.end * width)[groups.start * width..];
    let members = order[groups.start * LANES..].chunks(LANES);
    for (group, positions) in packed.chunks_exact_mut(width).zip(members) {
        let targets = group.iter_mut().zip(columns.chunks_exact(stride));
        if let Ok(positions) = <[u32; LANES]>::try_from(positions) {
            targets.for_each(|(lanes, column)| {
                lanes.0 = positions.map(|position| column[position as usize])
            });
        } else {
            for (i, (lanes, column)) in targets.enumerate() {
                let beyond = if i == 0 { f32::INFINITY } else { 0.0 };
                lanes.0 = std::array::from_fn(|lane| {
                    positions.get(lane).map_or(beyond, |&p| column[p as usize])
                });
            }
        }
    }
}
