//! The pairs that single precision leaves in doubt: in doubles, and then exactly.

use super::centre::Centred;
use super::windows::Windows;
use super::{Cell, Engine, Pairs, Workspace};
use crate::indexed::by_side;
use fearless_simd::{Simd, f64x8, prelude::*};
use kpol_algebra::Sign;
use kpol_algebra::limits::VARIABLES;
use kpol_support::float::unscaled;
use kpol_support::simd::LANES;
use std::ops::Range;

/// The pairs that [`share_in_doubt`] tries.
const SAMPLE: usize = 8;

/// The ordered side of a leaf in doubles, for points with many pairs in doubt. Most leaves have none.
#[derive(Default)]
pub(super) struct Doubles {
    /// For each eight points in order, their keys and then their centred columns. Empty until it is needed.
    groups: Vec<[f64; LANES]>,
    /// The same for the point in hand.
    point: Vec<f64>,
}

impl Doubles {
    /// Forgets the last leaf.
    pub(super) fn clear(&mut self) {
        self.groups.clear();
    }

    /// Lanes past the end evaluate to +∞.
    fn pack(&mut self, cell: &Cell<'_>, centred: &Centred, windows: &Windows) {
        for positions in windows.order().chunks(LANES) {
            self.groups.extend((0..cell.width()).map(|column| {
                let entry = |&position: &u32| {
                    centred.entry(cell, 1 - windows.side, column, position as usize)
                };
                let beyond = if column == 0 { f64::INFINITY } else { 0.0 };
                std::array::from_fn(|lane| positions.get(lane).map_or(beyond, entry))
            }));
        }
    }

    /// Evaluates the point at `position` against some groups of eight. Returns how many pairs are certainly
    /// negative, and lists the places in the order of those that are still in `doubt`.
    #[inline(always)]
    pub(super) fn scan<S: Simd>(
        &mut self,
        simd: S,
        (cell, centred, windows): (&Cell<'_>, &Centred, &Windows),
        position: usize,
        groups: Range<usize>,
        doubt: &mut Vec<usize>,
    ) -> u64 {
        if self.groups.is_empty() {
            self.pack(cell, centred, windows);
        }
        let (width, mut negative) = (cell.width(), 0);
        self.point.clear();
        self.point
            .extend((0..width).map(|column| centred.entry(cell, windows.side, column, position)));
        let columns = self.groups[groups.start * width..groups.end * width].chunks_exact(width);
        for (columns, group) in columns.zip(groups) {
            let mut values = f64x8::load_array_ref(simd, &columns[0]) + self.point[0];
            for (column, &factor) in columns.iter().zip(&self.point).skip(1) {
                values = f64x8::load_array_ref(simd, column).mul_add(factor, values);
            }
            negative += values.simd_lt(-centred.error).to_bitmask().count_ones();
            doubt.extend(set_lanes(values.abs().simd_le(centred.error).to_bitmask(), group));
        }
        negative.into()
    }
}

/// The places of the lanes in a mask, for that group of eight.
#[inline(always)]
pub(super) fn set_lanes(mut mask: u64, group: usize) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (mask != 0).then(|| mask.trailing_zeros() as usize)?;
        mask &= mask - 1;
        Some(group * LANES + lane)
    })
}

impl Engine<'_> {
    /// The sign of the pair at two positions of a cell: in doubles, then exactly. `None` if that is
    /// refused, which stops the search.
    pub(super) fn sign(
        &self,
        cell: &Cell<'_>,
        centred: &Centred,
        positions: [usize; 2],
    ) -> Option<Sign> {
        if let Some(sign) = Sign::certain(centred.value(cell, positions), centred.error) {
            return Some(sign);
        }
        if centred.doubt_is_zero(cell) {
            return Some(Sign::Zero);
        }
        // Each stage of the test reads every coordinate again, and a client may be slow to find one.
        let mut point = [None; VARIABLES];
        for (side, variables) in self.family.sides.iter().enumerate() {
            let id = cell.clouds[side].ids()[positions[side]];
            variables.iter().for_each(|&v| point[v] = Some(self.client.coordinate(v, id)));
        }
        let coordinate = |v: usize| point[v].expect("each variable that occurs is on a side");
        let bound = unscaled(2.0 * centred.error, cell.precision.shift);
        self.refusal.decide(|| self.family.factor.filtered.sign_within(bound, coordinate))
    }
}

/// The share of a sample of the pairs in sorted windows that would need exact arithmetic.
pub(super) fn share_in_doubt(cell: &Cell<'_>, space: &Workspace, pairs: &mut Pairs) -> f64 {
    let Workspace { centred, windows, .. } = space;
    if centred.doubt_is_zero(cell) {
        return 0.0;
    }
    let in_doubt = (0..SAMPLE).filter(|i| {
        let position = windows.open()[i * windows.open().len() / SAMPLE] as usize;
        let window = windows.window(position);
        let other =
            windows.order()[window.start + (3 * i % SAMPLE) * window.len() / SAMPLE] as usize;
        centred.value(cell, by_side(windows.side, position, other)).abs() <= centred.error
    });
    pairs.work += SAMPLE as u64;
    in_doubt.count() as f64 / SAMPLE as f64
}
