//! How a meeting is cut to fit its memory. The estimate prices the same layout that runs.
//! The sizes here are those of revision 1, whatever the kernel takes.

use crate::Set;
use crate::algorithm::meet::Split;
use crate::algorithm::meet::key::{Scaled, Width};
use crate::algorithm::meet::structure::Structure;
use crate::algorithm::search::Digest;
use crate::algorithm::slabs::Slabs;
use crate::algorithm::task::{Piece, Task};
use kpol_algebra::Polynomial;
use kpol_algebra::internal::Lift;
use std::ops::Range;

/// Less memory than this is taken to be this much.
const LEAST_MEMORY: u64 = 1 << 16;
/// The bytes of a run beside its positions and its row: its span, and the copies in cursors.
const RUN_BYTES: usize = 44;
/// The bytes of a key in a join beside its value: its hash, and its places in filters and groups.
const JOIN_BYTES: usize = 32;
/// The bytes of a GMP fraction beside its digits, with what the allocator adds.
const FRACTION_BYTES: usize = 160;
/// Runs are numbered in 32 bits, with room for those that conditions cut in pieces.
const MOST_RUNS: f64 = (1 << 28) as f64;

pub(in crate::algorithm::meet) struct Layout {
    /// The variables of each half, with the longest set last.
    pub(crate) sides: [Vec<usize>; 2],
    pub(crate) structure: Structure,
    pub(crate) scaled: Scaled,
    boxes: [Boxes; 2],
    /// Whether runs are found in the lean way, and the bytes of one run for each row of a box.
    pub(crate) is_lean: bool,
    pub(crate) row_bytes: [f64; 2],
    /// The bytes of a word of a key, and how many words a row of each half has.
    pub(crate) word_bytes: usize,
    pub(crate) columns: [usize; 2],
    /// The bytes that joining takes for each key.
    pub(crate) key_bytes: usize,
    /// The most keys of one side that are joined at once.
    pub(crate) chunk: usize,
    /// The memory that the runs of both halves leave for joins.
    pub(crate) spare: usize,
}

/// The boxes of a half: each box of all but its last variable, with each piece of that one.
struct Boxes {
    outer: Slabs,
    inner: Slabs,
}

impl Layout {
    /// `None` if the polynomial does not separate across this split.
    pub(in crate::algorithm::meet) fn new(
        task: &Task,
        piece: &Piece,
        split: Split,
        memory: u64,
    ) -> Option<Layout> {
        let mut sides = split.second.sides(task.sets.len());
        sides.iter_mut().for_each(|side| side.sort_by_key(|&v| task.sets[v].len()));
        let structure = Structure::find(&piece.polynomial, &sides)
            .filter(|_| sides.iter().all(|side| !side.is_empty()))?;
        let sets: [Vec<Set>; 2] =
            sides.each_ref().map(|side| side.iter().map(|&v| task.sets[v].clone()).collect());
        let scaled = Scaled::new(&structure, [&sets[0], &sets[1]]);
        let word = match scaled.width {
            Width::Short => 8,
            Width::Double => 16,
            Width::Long => FRACTION_BYTES + (scaled.bits as usize / 8).min(1 << 10),
        };
        // Each table of rows may take a quarter of the memory. Joins get what is left, or half.
        let memory = memory.max(LEAST_MEMORY);
        let (mut spare, mut row_bytes) = (memory as f64, [0.0; 2]);
        let columns = [0, 1].map(|side| columns(structure.key(side), sets[side].len() - 1));
        let boxes = [0, 1].map(|side| {
            let (outer, inner) = sets[side].split_at(sets[side].len() - 1);
            // A column holds a word and its 4-byte residue.
            let bytes = (RUN_BYTES + 4 * outer.len() + columns[side] * (word + 4)) as f64;
            let rows: f64 = outer.iter().map(|set| set.len() as f64).product();
            row_bytes[side] = (rows * bytes).min(memory as f64 / 4.0);
            let runs = split.runs_per_row.max(1) as f64;
            let [outer, inner] = [(outer, runs * bytes), (inner, bytes)].map(|(sets, bytes)| {
                let rows: f64 = sets.iter().map(|set| set.len() as f64).product();
                spare -= (rows * bytes).min(memory as f64 / 4.0);
                let pieces = (rows * bytes * 4.0 / memory as f64).max(rows / MOST_RUNS);
                Slabs::new(sets.iter().map(Set::len), pieces.ceil().clamp(1.0, 1e15) as u64)
            });
            Boxes { outer, inner }
        });
        // Composite keys are also sorted, grouped and made into sets.
        let copies = if matches!(structure, Structure::Composite(..)) { 4 } else { 1 };
        let key_bytes = JOIN_BYTES + word * copies;
        let chunk = (memory as usize / 4 / key_bytes).clamp(16, 1 << 26);
        let spare = spare.max(memory as f64 / 2.0) as usize;
        Some(Layout {
            sides,
            structure,
            scaled,
            boxes,
            is_lean: split.runs_per_row > 0,
            row_bytes,
            word_bytes: word,
            columns,
            key_bytes,
            chunk,
            spare,
        })
    }

    /// The number of boxes of a half.
    pub(crate) fn boxes(&self, side: usize) -> f64 {
        self.boxes[side].outer.count() as f64 * self.boxes[side].inner.count() as f64
    }

    /// Each box of one half is met with each of the other.
    pub(crate) fn pairs(&self) -> u64 {
        (self.boxes(0) * self.boxes(1)) as u64
    }

    /// The box of one side in one of the pairs.
    pub(crate) fn ranges(&self, pair: u64, side: usize) -> Vec<Range<u128>> {
        let (Boxes { outer, inner }, second) = (&self.boxes[side], self.boxes(1) as u64);
        let index = if side == 0 { pair / second } else { pair % second };
        [outer.ranges(index / inner.count()), inner.ranges(index % inner.count())].concat()
    }

    /// The keys, and the boxes, which are too many to take each: their number and the last of them.
    pub(crate) fn digest(&self, digest: &mut Digest) {
        for side in 0..2 {
            self.sides[side].iter().for_each(|&v| digest.number(v as u128));
            self.scaled.keys[side].iter().for_each(|key| digest.text(key));
            digest.number(self.boxes(side) as u128);
            self.ranges(self.pairs() - 1, side).into_iter().for_each(|range| digest.range(range));
        }
    }
}

/// The length of the rows that give a key from its first `outer` variables and its last.
fn columns(key: &[Polynomial], outer: usize) -> usize {
    let lift = |part: &Polynomial| {
        Lift::new(part.terms().map(|(exponents, _)| exponents), [(0..outer).collect(), vec![outer]])
    };
    key.iter().map(|part| lift(part).width()).sum()
}
