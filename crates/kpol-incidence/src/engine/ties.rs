//! Going down in dimension, where a cell has many ties: pairs so near zero that no bound tells their sign.
//!
//! Ties can be very many only if they come in *classes*: some points that each tie with each of some surfaces,
//! as the points with a + b = t do with the surfaces with c + d = t. A class lies on a zero set, as the points
//! do that Lemma 7 sends to a lower dimension. In a frame of its own it has its own scale, and no ties.
//!
//! Classes are sorted as nuts and bolts are. One tied pair is the pivot, and each side is split in three by its
//! signs against the other member of that pair. The parts that tie with the pivot are its class. Every other class
//! goes whole to one part of each side, so the cuts follow the ties in whatever direction these run.

use super::centre::Centred;
use super::doubts::set_lanes;
use super::{Cell, Engine, Pairs, Tried, Workspace};
use crate::indexed::{BySign, by_side};
use fearless_simd::{Simd, dispatch, prelude::*};
use kpol_algebra::Sign;
use kpol_algebra::internal::exact_effort;
use kpol_partition::internal::{Cloud, TieProbe};
use kpol_support::simd::{LANES, load};
use kpol_support::{Rng, grow};

/// Rough nanoseconds: for a tie that doubles settle, and for one that they do not, besides its exact arithmetic.
const TIE_IN_DOUBLES: f64 = 1.5;
const TIE_IN_DOUBT: f64 = 50.0;
/// The same for a point on its way to the frame of its class, and for that frame.
const POINT: f64 = 200.0;
const FRAME: f64 = 10_000.0;
/// Besides, both grow with the numbers, as so many exact signs do.
const SIGNS_PER_POINT: f64 = 1.0;
const SIGNS_PER_FRAME: f64 = 50.0;
/// The points that are tried as one member of a pivot.
const PIVOTS: usize = 3;
/// A few means one in so many.
const FEW: usize = 8;
/// The values by which a part is judged to be small.
const SAMPLE: usize = 15;

/// What a few pivots show of a cell.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ties {
    /// They cost less than sorting them would.
    Few,
    /// Another sheet of F crosses the cell, and scatters the classes among the parts.
    Tangled,
    /// The pivot's class is the whole cell.
    OneClass,
    /// The pivot's parts are ready in the workspace.
    Split,
}

/// The values of each side against a few points of the other.
#[derive(Default)]
pub(super) struct Classes {
    sides: [Side; 2],
}

#[derive(Default)]
struct Side {
    /// Against the pivot,
    pivot: Line,
    /// another member of its class,
    twin: Line,
    /// and a member of some other class.
    stranger: Line,
    /// The positions in each part.
    parts: BySign<Vec<u32>>,
}

/// The values of one side against one point of the other, and the positions of the ties.
#[derive(Default)]
struct Line {
    values: Vec<f64>,
    ties: Vec<u32>,
}

impl Engine<'_> {
    /// Looks for a pivot in a cell whose windows are known and not all empty.
    pub(super) fn probe(&self, cell: &Cell<'_>, space: &mut Workspace, work: &mut u64) -> Ties {
        let Workspace { centred, windows, classes, .. } = space;
        let tolerance = TieProbe::TIE * (windows.width + centred.mixed) + centred.error;

        let mut draw = |line: &mut Line, side: usize, against: u32| {
            *work += cell.lengths()[side].div_ceil(LANES) as u64;
            let place = (side, against as usize);
            dispatch!(self.settings.level, simd => line.draw(simd, cell, centred, place, tolerance));
        };
        // The seed depends on the cell alone, and so not on which thread reaches it when.
        let mut rng = Rng::with_seed(u64::from(cell.clouds[0].ids()[0]) << 32 ^ cell.pairs());
        let mut any = |positions: &[u32]| positions[rng.index(positions.len())];
        let (side, other, open) = (windows.side, 1 - windows.side, windows.open());
        let mut found = Ties::Few;
        for _ in 0..PIVOTS {
            let [points, partners] =
                classes.sides.get_disjoint_mut([side, other]).expect("they differ");
            let point = any(open);
            draw(&mut partners.pivot, other, point);
            if !self.is_worth_sorting(cell, centred, &partners.pivot, (side, point), open.len()) {
                continue;
            }
            found = Ties::Tangled;
            draw(&mut points.pivot, side, any(&partners.pivot.ties));
            draw(&mut points.twin, side, any(&partners.pivot.ties));
            draw(&mut partners.stranger, other, any(open));
            if points.pivot.ties.is_empty() {
                continue;
            }
            draw(&mut partners.twin, other, any(&points.pivot.ties));
            if partners.stranger.ties.is_empty() {
                points.stranger.ties.clear();
            } else {
                draw(&mut points.stranger, side, any(&partners.stranger.ties));
            }
            if let Some(ties) = classes.split(other, tolerance) {
                return ties;
            }
        }
        found
    }

    /// Whether the ties would cost more in leaves, if `open` points have as many as this one has.
    fn is_worth_sorting(
        &self,
        cell: &Cell<'_>,
        centred: &Centred,
        line: &Line,
        (side, point): (usize, u32),
        open: usize,
    ) -> bool {
        let mut in_doubt =
            line.ties.iter().filter(|&&at| line.values[at as usize].abs() <= centred.error);
        let (mut of_line, mut exact) = (TIE_IN_DOUBLES * line.ties.len() as f64, 0.0);
        if let Some(&partner) = in_doubt.next().filter(|_| !centred.doubt_is_zero(cell)) {
            // One tie shows the price of exact arithmetic.
            let before = exact_effort();
            self.sign(cell, centred, by_side(side, point as usize, partner as usize));
            exact = exact_effort().wrapping_sub(before) as f64;
            of_line += (TIE_IN_DOUBT + exact) * (1 + in_doubt.count()) as f64;
        }
        let sorting = (POINT + SIGNS_PER_POINT * exact) * cell.points() as f64;
        of_line * open as f64 > sorting
            && of_line * line.ties.len() as f64 > FRAME + SIGNS_PER_FRAME * exact
    }

    /// Searches each of the pivot's parts of one side against each of the other.
    pub(super) fn split_by_pivot(
        &self,
        cell: &Cell<'_>,
        forks: u32,
        space: &mut Workspace,
    ) -> Pairs {
        let mut clouds: [[Cloud; 3]; 2] = [0; 2].map(|_| [0; 3].map(|_| space.take_cloud()));
        let mut parts = [Vec::new(), Vec::new()];
        for (side, clouds) in clouds.iter_mut().enumerate() {
            for (cloud, positions) in clouds.iter_mut().zip(&space.classes.sides[side].parts.0) {
                if !positions.is_empty() {
                    cloud.gather(cell.clouds[side], positions, self.settings.level);
                    parts[side].push(&*cloud);
                }
            }
        }
        let pairs_of_parts = parts[0].iter().flat_map(|&p| parts[1].iter().map(move |&q| [p, q]));
        let cells = pairs_of_parts.map(|clouds| Cell {
            clouds,
            tried: Tried::default(),
            next_probe: u64::MAX,
            ..*cell
        });
        let pairs = self.search_all(&Vec::from_iter(cells), forks, space);
        clouds.into_iter().rev().for_each(|clouds| space.give_back(clouds));
        pairs
    }
}

impl Classes {
    /// Splits both sides, if that keeps the classes whole. The `leading` one sets the boundary.
    fn split(&mut self, leading: usize, tolerance: f64) -> Option<Ties> {
        if !self.sides.iter().all(|side| side.is_one_kind(tolerance)) {
            return None;
        }
        let boundary = self.sides[leading].boundary(tolerance);
        for side in &mut self.sides {
            let mut parts = Parts { tolerance, boundary };
            if !side.keeps_classes(parts) {
                // For F = G H with ties where G is zero, the difference is G times a difference of two values of
                // H. That has one sign where H itself has two, and it always has if H is a sum.
                side.pivot
                    .values
                    .iter_mut()
                    .zip(&side.twin.values)
                    .for_each(|(own, twin)| *own -= twin);
                parts = Parts { tolerance: 2.0 * tolerance, boundary: 0.0 };
                side.keeps_classes(parts).then_some(())?;
            }
            side.fill(parts);
        }
        let is_whole =
            |side: &Side| side.parts.0.iter().any(|part| part.len() == side.pivot.values.len());
        Some(if self.sides.iter().all(is_whole) { Ties::OneClass } else { Ties::Split })
    }
}

/// The rule by which a value against the pivot goes to a part.
#[derive(Clone, Copy)]
struct Parts {
    /// Values no greater in size are ties.
    tolerance: f64,
    /// The value between the two parts that do not tie.
    boundary: f64,
}

impl Parts {
    /// As the index of a sign.
    #[inline]
    fn of(self, value: f64) -> usize {
        if value.abs() <= self.tolerance {
            Sign::Zero.index()
        } else {
            2 * usize::from(value > self.boundary)
        }
    }
}

impl Side {
    /// Whether the pivot's ties are one class, and not several that cross there.
    fn is_one_kind(&self, tolerance: f64) -> bool {
        let untied =
            self.pivot.ties.iter().filter(|&&at| self.twin.values[at as usize].abs() > tolerance);
        FEW / 2 * untied.count() <= self.pivot.ties.len()
    }

    /// Zero, unless F keeps one sign around its ties, as a square does. Then a middling value.
    fn boundary(&self, tolerance: f64) -> f64 {
        let values = &self.pivot.values;
        let mut sample: [f64; SAMPLE] =
            std::array::from_fn(|i| values[(2 * i + 1) * values.len() / (2 * SAMPLE)]);
        sample.sort_unstable_by(f64::total_cmp);
        let has_both_signs = sample[0] < -tolerance && sample[SAMPLE - 1] > tolerance;
        if has_both_signs || self.has_few_classes() { 0.0 } else { sample[SAMPLE / 2] + tolerance }
    }

    fn has_few_classes(&self) -> bool {
        FEW * self.pivot.ties.len() >= self.pivot.values.len()
    }

    /// Whether all but a few of the stranger's class go to one part, which is not the pivot's.
    fn keeps_classes(&self, parts: Parts) -> bool {
        let mut counts = [0; 3];
        self.stranger
            .ties
            .iter()
            .for_each(|&at| counts[parts.of(self.pivot.values[at as usize])] += 1);
        let (all, most) = (self.stranger.ties.len(), counts[0].max(counts[2]));
        self.has_few_classes() || FEW * (all - most) < all
    }

    fn fill(&mut self, parts: Parts) {
        self.parts.0.iter_mut().for_each(Vec::clear);
        for (at, &value) in (0..).zip(&self.pivot.values) {
            self.parts.0[parts.of(value)].push(at);
        }
    }
}

impl Line {
    /// Finds the values of `side` against one position of the other, within [`Centred::error`].
    #[inline(always)]
    fn draw<S: Simd>(
        &mut self,
        simd: S,
        cell: &Cell<'_>,
        centred: &Centred,
        (side, against): (usize, usize),
        tolerance: f64,
    ) {
        let [cloud, others] = [side, 1 - side].map(|side| cell.clouds[side]);
        let [own, other] = [side, 1 - side].map(|side| &centred.sides[side]);
        let values = grow(&mut self.values, cloud.stride());
        self.ties.clear();
        for (at, output) in (0..).step_by(LANES).zip(values.chunks_exact_mut(LANES)) {
            let mut value = load(simd, &own.keys, at) + other.keys[against];
            for (column, (u, v)) in (1..).zip(own.extents.iter().zip(&other.extents)) {
                let moved = load(simd, cloud.column(column), at) - u.centre;
                value = moved.mul_add(others.column(column)[against] - v.centre, value);
            }
            value.store_slice(output);
            let lanes = value.abs().simd_le(tolerance).to_bitmask();
            self.ties.extend(set_lanes(lanes, at / LANES).map(|place| place as u32));
        }
        let length = cloud.ids().len();
        self.values.truncate(length);
        self.ties.retain(|&at| (at as usize) < length);
    }
}
