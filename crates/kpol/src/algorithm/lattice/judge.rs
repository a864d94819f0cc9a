//! What to do with a cell. Every verdict is sound, so the constants here steer only the speed.

use super::cell::{Cell, DEPTH};
use super::chart::Chart;
use super::dense::Dense;
use super::frame::Frame;
use super::graph::Graph;
use crate::Sign;
use std::ops::Range;

/// Rough nanoseconds: for a slab, for each lattice point in it, and for preparing a row of slabs.
pub(super) const SLAB: f64 = 110.0;
pub(super) const POINT: f64 = 25.0;
pub(super) const STRETCH: f64 = 60_000.0;
/// The points of a cell with no more are listed as they are.
const FEW_POINTS: f64 = 1_500.0;
/// The most slabs in a row, and the most where a condition may fail.
const MOST_SLABS: f64 = 16_384.0;
const MOST_SLABS_IN_DOUBT: usize = 256;
/// Zeros within this share of a frame repay a thinner one.
const THIN: f64 = 0.125;

/// A cell, with the conditions that are not known to hold all over it.
#[derive(Clone)]
pub(super) struct Open {
    pub(super) cell: Cell,
    pub(super) conditions: Vec<usize>,
}

impl Open {
    pub(super) fn new(chart: &Chart, cell: Cell) -> Open {
        Open { cell, conditions: (0..chart.conditions.len()).collect() }
    }

    pub(super) fn halves(&self, axis: usize) -> [Open; 2] {
        self.cell.halves(axis).map(|cell| Open { cell, conditions: self.conditions.clone() })
    }

    /// The surface on the cell, unless the cell plainly has no zero that passes.
    /// Stored cuts rest on this.
    pub(super) fn surface(&mut self, chart: &Chart) -> Option<Dense> {
        let bounds = self.cell.bounds();
        let surface = chart.surface.projective.on(&bounds);
        let mut is_possible = surface.possible_signs()[Sign::Zero.index()];
        self.conditions.retain(|&at| {
            let test = &chart.conditions[at];
            let possible =
                if is_possible { test.projective.on(&bounds).possible_signs() } else { [false; 3] };
            let may = |pass: bool| (0..3).any(|sign| possible[sign] && test.allowed[sign] == pass);
            is_possible = may(true);
            may(false)
        });
        is_possible.then_some(surface)
    }
}

/// A row of slabs along σ that hold every zero of a cell.
pub(super) struct Stretch {
    pub(super) frame: Frame,
    pub(super) graph: Graph,
    /// The slabs that span the cell, and those of them that meet it.
    pub(super) count: u32,
    pub(super) met: Range<u32>,
    /// The lattice points that those hold on average.
    pub(super) volume: f64,
}

pub(super) enum Verdict {
    Empty,
    Split(usize),
    /// List the points of a frame that holds the cell.
    Points(Box<Frame>),
    Slabs(Box<Stretch>),
}

/// For each axis, how much the terms of at least some degree change along it.
fn weights(terms: &[([usize; 3], f64)], least_degree: usize) -> [f64; 3] {
    let terms =
        || terms.iter().filter(|(exponents, _)| exponents.iter().sum::<usize>() >= least_degree);
    [0, 1, 2].map(|axis| terms().map(|(exponents, c)| exponents[axis] as f64 * c.abs()).sum())
}

pub(super) fn judge(chart: &Chart, open: &mut Open) -> Verdict {
    let Some(mut surface) = open.surface(chart) else { return Verdict::Empty };
    let (mut terms, mut volume) = (surface.rounded(), open.cell.volume());
    if terms.is_empty() || volume <= FEW_POINTS {
        return Verdict::Points(Frame::of(&open.cell).into());
    }
    // A cell of one layer has no term in ω, so its depth is never the heaviest.
    let (weight, bend) = (weights(&terms, 1), weights(&terms, 2));
    let across = usize::from(weight[1] > weight[0]);
    if weight[DEPTH] > 2.0 * weight[across] {
        return Verdict::Split(DEPTH);
    }
    let Some(mut graph) = Graph::fit(&terms, across) else {
        return Verdict::Split(if weight[DEPTH] > weight[across] { DEPTH } else { across });
    };
    let (part, is_level) = part_met(&graph);
    let mut frame = Frame::of(&open.cell);
    let is_inexact = loop {
        // The count at which slabs and their points cost least together.
        let [fixed, twist, curvature] = graph.widths().map(|width| width * volume * POINT / SLAB);
        let count = (2.0 * curvature).cbrt().max(twist.sqrt()).ceil().max(1.0);
        let is_inexact = (part.end - part.start) * (fixed - count / 2.0) > STRETCH / SLAB;
        if !is_inexact && count <= MOST_SLABS {
            let met = (part.start * count) as u32..(part.end * count).ceil() as u32;
            if !open.conditions.is_empty() && met.len() > MOST_SLABS_IN_DOUBT {
                break false;
            }
            let volume = volume * graph.thickness(1.0 / count) * met.len() as f64 / count;
            return Verdict::Slabs(
                Stretch { frame, graph, count: count as u32, met, volume }.into(),
            );
        }
        // Doubles resolve only so much of a frame. A thinner one is made exactly, and fitted afresh.
        let thickness = graph.thickness(1.0);
        let is_unresolved = graph.is_blurred || graph.error > thickness / 4.0;
        if !(is_inexact && is_unresolved && thickness < THIN) {
            break is_inexact;
        }
        let thinner = Frame::slab(&graph, 0.0, 1.0);
        surface.substitute(across, &thinner);
        frame.substitute(across, &thinner);
        (terms, volume) = (surface.rounded(), volume * thickness);
        match Graph::fit(&terms, across) {
            Some(better) => graph = better,
            None => break true,
        }
    };
    let is_bent = graph.bend_in_depth() > graph.error || bend[DEPTH] > bend[1 - across];
    Verdict::Split(match is_level {
        _ if is_inexact && is_bent && open.cell.has_depth() => DEPTH,
        true => across,
        false => 1 - across,
    })
}

/// The part of σ's side, from 0 to 1, outside which the graph has left the cube. Also whether it
/// spans only a small part of τ's side.
fn part_met(graph: &Graph) -> (Range<f64>, bool) {
    let (plane, thickness) = (graph.tangent(0.0, 1.0), graph.thickness(1.0));
    let spread = plane.lean.abs() + thickness;
    let is_level = plane.slope.abs() + spread < 0.25;
    if plane.slope.abs() < 1e-3 {
        return (0.0..1.0, is_level);
    }
    // A zero has |height + slope σ| <= 1 + spread. The margin is far above the rounding.
    let reach = 1.0 + spread + 1e-6 * (1.0 + graph.reach());
    let [a, b] = [-reach, reach]
        .map(|end| (((end - plane.height) / plane.slope + 1.0) / 2.0).clamp(0.0, 1.0));
    (a.min(b)..a.max(b), is_level)
}
