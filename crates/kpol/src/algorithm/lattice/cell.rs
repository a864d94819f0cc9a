//! A cell of a chart: the lattice points (x, y, z) with z between two layers, and with s = x / z and
//! t = y / z in half-open intervals. The parts of a cell are disjoint, so each point has one owner.
//!
//! Stored cuts rest on how a side is halved.

use crate::algorithm::model::whole::Whole;
use crate::algorithm::search::Digest;
use kpol_algebra::Rational;

pub(super) type Point = [Whole; 3];

/// The axis of z, and of w = 1 / z.
pub(super) const DEPTH: usize = 2;

/// From `start / denominator` up to `(start + width) / denominator`, without that.
#[derive(Clone)]
pub(super) struct Side {
    start: Whole,
    width: Whole,
    denominator: Whole,
}

impl Side {
    pub(super) fn new(start: i128, width: i128, denominator: i128) -> Side {
        let [start, width, denominator] = [start, width, denominator].map(Whole::Small);
        Side { start, width, denominator }
    }

    fn length(&self) -> f64 {
        self.width.enclose(&self.denominator).high
    }
}

#[derive(Clone)]
pub(super) struct Cell {
    pub(super) sides: [Side; 2],
    /// The least and the greatest z, which are positive.
    pub(super) layers: [i128; 2],
}

impl Cell {
    /// One of `count` equal parts along s or t.
    pub(super) fn part(&self, axis: usize, index: u32, count: u32) -> Cell {
        let [index, count] = [index, count].map(|number| Whole::Small(number.into()));
        let mut part = self.clone();
        let Side { start, width, denominator } = &mut part.sides[axis];
        *start = &(&*start * &count) + &(&*width * &index);
        *denominator = &*denominator * &count;
        part
    }

    /// To halve the depth it must have two layers.
    pub(super) fn halves(&self, axis: usize) -> [Cell; 2] {
        if axis != DEPTH {
            return [0, 1].map(|index| self.part(axis, index, 2));
        }
        // The harmonic mean halves w.
        let [near, far] = self.layers;
        let offset = (far - near) as f64 * near as f64 / (near + far) as f64;
        let middle = (near + offset as i128).min(far - 1);
        [[near, middle], [middle + 1, far]].map(|layers| Cell { layers, ..self.clone() })
    }

    pub(super) fn has_depth(&self) -> bool {
        self.layers[0] < self.layers[1]
    }

    /// The centre and the half-width of the box in s, t and w that holds it.
    pub(super) fn bounds(&self) -> [[Rational; 2]; 3] {
        let [s, t] = self.sides.each_ref().map(|Side { start, width, denominator }| {
            let twice = (denominator + denominator).integer().into_owned();
            [&(start + start) + width, width.clone()]
                .map(|above| Rational::from((&*above.integer(), &twice)))
        });
        let [high, low] = self.layers.map(|z| Rational::from((1, 2 * z)));
        [s, t, [Rational::from(&high + &low), high - low]]
    }

    /// About how many lattice points it spans along s and t, at its far end.
    pub(super) fn breadths(&self) -> [f64; 2] {
        self.sides.each_ref().map(|side| side.length() * self.layers[1] as f64)
    }

    /// The lattice points that a cell of its size holds on average.
    pub(super) fn volume(&self) -> f64 {
        let ([near, far], [s, t]) = (self.layers, self.breadths());
        let taper = near as f64 / far as f64;
        s * t * (far - near + 1) as f64 * (1.0 + taper + taper * taper) / 3.0
    }

    /// Six affine functions of a point. It is in the cell if none is negative.
    pub(super) fn margins(&self, point: &Point) -> [Whole; 6] {
        let z = &point[DEPTH];
        let [[a, b], [c, d]] = [0, 1].map(|axis| {
            let Side { start, width, denominator } = &self.sides[axis];
            let past_start = &(&point[axis] * denominator) - &(start * z);
            [&(&(width * z) - &past_start) - &Whole::ONE, past_start]
        });
        let [near, far] = self.layers.map(Whole::Small);
        [a, b, c, d, z - &near, &far - z]
    }

    pub(super) fn digest(&self, digest: &mut Digest) {
        for Side { start, width, denominator } in &self.sides {
            [start, width, denominator].iter().for_each(|number| digest.text(number.integer()));
        }
        self.layers.iter().for_each(|z| digest.text(z));
    }
}
