//! How a meeting is cut to fit its memory. The planner prices the same layout that runs.

use super::key::{Scaled, Width, Word};
use super::structure::Structure;
use crate::algorithm::slabs::Slabs;
use crate::algorithm::task::{Piece, Task, sides};
use kpol_algebra::Rational;
use kpol_algebra::internal::Lift;
use std::ops::Range;

/// Less memory than this is taken to be this much.
const LEAST_MEMORY: u64 = 1 << 16;

pub(crate) struct Layout {
    /// The variables of each half, with the longest set last.
    pub(crate) sides: [Vec<usize>; 2],
    pub(crate) structure: Structure,
    pub(crate) scaled: Scaled,
    /// For each half, boxes of all but its last variable, and pieces of that one.
    boxes: [[Slabs; 2]; 2],
    /// The bytes that joining takes for each key.
    pub(super) key_bytes: usize,
    /// The most keys of one side that are joined at once.
    pub(crate) chunk: usize,
    /// The memory that the runs of both halves leave for joins.
    pub(super) spare: usize,
}

impl Layout {
    /// `None` if the polynomial does not separate across this split.
    pub(crate) fn new(task: &Task, piece: &Piece, split: u64, memory: u64) -> Option<Layout> {
        let mut sides = sides(split, task.sets.len());
        sides.iter_mut().for_each(|side| side.sort_by_key(|&v| task.sets[v].len()));
        let structure = Structure::find(&piece.polynomial, &sides)
            .filter(|_| sides.iter().all(|side| !side.is_empty()))?;
        let sets = sides
            .each_ref()
            .map(|side| side.iter().map(|&v| task.sets[v].clone()).collect::<Vec<_>>());
        let scaled = Scaled::new(&structure, [&sets[0], &sets[1]]);
        let word = match scaled.width {
            Width::Short => i64::BYTES,
            Width::Double => i128::BYTES,
            Width::Long => Rational::BYTES + (scaled.bits as usize / 8).min(1 << 10),
        };
        // A quarter of the memory goes to the runs of each half, and the rest to joins.
        let memory = memory.max(LEAST_MEMORY);
        let mut spare = memory as f64;
        let boxes = [0, 1].map(|side| {
            let (outer, inner) = sets[side].split_at(sets[side].len() - 1);
            let columns: usize = structure
                .key(side)
                .iter()
                .map(|key| {
                    Lift::new(
                        key.terms().map(|term| term.0),
                        [(0..outer.len()).collect(), vec![outer.len()]],
                    )
                    .width()
                })
                .sum();
            let bytes = (44 + 4 * outer.len() + columns * (word + 4)) as f64;
            [outer, inner].map(|sets| {
                let rows: f64 = sets.iter().map(|set| set.len() as f64).product();
                spare -= (rows * bytes).min(memory as f64 / 4.0);
                let pieces = (rows * bytes * 4.0 / memory as f64).max(rows / f64::from(1 << 28));
                Slabs::new(sets.iter().map(crate::Set::len), pieces.ceil().clamp(1.0, 1e15) as u64)
            })
        });
        let key_bytes =
            32 + word * if matches!(structure, Structure::Composite(..)) { 4 } else { 1 };
        let chunk = (memory as usize / 4 / key_bytes).clamp(16, 1 << 26);
        Some(Layout {
            sides,
            structure,
            scaled,
            boxes,
            key_bytes,
            chunk,
            spare: spare.max(memory as f64 / 2.0) as usize,
        })
    }

    /// The number of boxes of a half. Each is met with each of the other's.
    pub(crate) fn boxes(&self, side: usize) -> f64 {
        self.boxes[side].iter().map(|slabs| slabs.count() as f64).product()
    }

    pub(super) fn ranges(&self, side: usize, index: u64) -> Vec<Range<u128>> {
        let [outer, inner] = &self.boxes[side];
        [outer.ranges(index / inner.count()), inner.ranges(index % inner.count())].concat()
    }
}
