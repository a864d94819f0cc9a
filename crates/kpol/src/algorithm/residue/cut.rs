//! Revision 1 of the cut into units. It groups the values that [`reduce`](super::reduce) gives.
//! Its sizes are those of that revision, whatever the kernel takes.
//!
//! Each set is grouped into classes by residue, and a class of a side is one of each of its sets.
//! The classes of each side are cut into parts, and a unit is a part of each side.

use super::local::Local;
use crate::algorithm::contract::Cutting;
use crate::algorithm::search::Digest;
use crate::algorithm::slabs::share;
use crate::{Number, memory};
use kpol_support::modular::Modulus;
use kpol_support::stop;
use std::ops::Range;

/// A class of a side has at most 2 to this power points, so that 16 bits number them.
const CLASS_BITS: usize = 15;
/// A table that a unit builds for itself is scanned for at least this many classes.
const CLASSES_PER_TABLE: u64 = 1 << 10;
/// Less memory than this is taken to be this much.
const LEAST_MEMORY: u64 = 1 << 16;
/// The length of a vector, to which classes and rows are padded.
const PADDING: usize = 8;

/// The values of one variable, grouped by their residues modulo the prime.
pub(super) struct Classes {
    pub(super) variable: usize,
    /// Class by class, the position of each value in its set, and its residue modulo p^2.
    pub(super) positions: Vec<u32>,
    pub(super) residues: Vec<Local>,
    /// The members of each class. One that is too large is taken as several.
    pub(super) ranges: Vec<Range<usize>>,
}

impl Classes {
    /// For one of the `axes` variables of a side.
    pub(super) fn new(variable: usize, values: &[Number], prime: u32, axes: usize) -> Classes {
        let square = Modulus::new(prime * prime);
        // The members are copied once to be sorted, and then once to be kept.
        let _claim = memory::claim_each(2 * values.len(), size_of::<(Local, u32)>());
        let mut members: Vec<(Local, u32)> = values
            .iter()
            .inspect(|_| stop::poll())
            .map(|value| Local::new(value, square))
            .zip(0..)
            .collect();
        members.sort_by_key(|(residue, _)| {
            stop::poll();
            residue.class(prime)
        });
        let (residues, positions): (Vec<Local>, _) = members.into_iter().unzip();
        let alike = residues.chunk_by(|a, b| a.class(prime) == b.class(prime));
        let (mut ranges, mut start) = (Vec::new(), 0);
        for class in alike.flat_map(|class| class.chunks(1 << (CLASS_BITS / axes))) {
            ranges.push(start..start + class.len());
            start += class.len();
        }
        Classes { variable, positions, residues, ranges }
    }

    pub(super) fn digest(&self, digest: &mut Digest) {
        digest.number(self.variable as u128);
        self.positions.iter().for_each(|&position| digest.number(position.into()));
        self.ranges.iter().for_each(|range| digest.number(range.end as u128));
    }
}

/// The parts of both sides.
pub(super) struct Parts {
    classes: [u64; 2],
    counts: [u64; 2],
}

impl Parts {
    /// For sides of these classes, and rows of `width` entries.
    pub(super) fn new(sides: &[Vec<Classes>; 2], width: usize, cutting: Cutting) -> Parts {
        let classes = sides.each_ref().map(|side| {
            side.iter().map(|axis| axis.ranges.len() as u64).fold(1, u64::saturating_mul)
        });
        // The table holds the second side: for a point its place, digits and screened row, and for
        // a class its row and a derivative by each axis.
        let (axes, rows) = (sides[1].len(), classes[1] as f64);
        let points: f64 = sides[1].iter().map(|axis| axis.positions.len() as f64).product();
        let bytes = (points + rows * PADDING as f64)
            * (2 + 4 * axes + 16 * width.div_ceil(PADDING)) as f64
            + rows * (24 + 4 * (width + PADDING) * (axes + 2)) as f64;
        // A table that fits is shared. Otherwise two at a time have a quarter of the memory each.
        let memory = cutting.memory.max(LEAST_MEMORY) as f64;
        let tables = match 2.0 * bytes <= memory {
            true => 1,
            false => ((4.0 * bytes / memory).ceil() as u64).min(classes[1]),
        };
        let least = if tables > 1 { CLASSES_PER_TABLE } else { 1 };
        Parts { classes, counts: [(cutting.units / tables).min(classes[0] / least).max(1), tables] }
    }

    pub(super) fn units(&self) -> u64 {
        self.counts[0] * self.counts[1]
    }

    /// Whether the second side is one part, which all units share.
    pub(super) fn shares_table(&self) -> bool {
        self.counts[1] == 1
    }

    /// The classes of each side in one unit.
    pub(super) fn classes(&self, unit: u64) -> [Range<u64>; 2] {
        let parts = [unit % self.counts[0], unit / self.counts[0]];
        [0, 1].map(|side| {
            let classes = share(self.classes[side].into(), self.counts[side], parts[side]);
            classes.start as u64..classes.end as u64
        })
    }

    /// Each part of the first side, and each of the second.
    pub(super) fn digest(&self, digest: &mut Digest) {
        let [first, second] = self.counts;
        for unit in (0..first).chain((0..second).map(|table| table * first)) {
            self.classes(unit).into_iter().for_each(|classes| digest.number(classes.end.into()));
        }
    }
}
