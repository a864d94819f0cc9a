//! A batch of lattice points, and the polynomial modulo 2^32 on all of them at once. A zero always
//! passes this screen, and hardly another point does.

use super::chart::Test;
use super::frame::Placed;
use crate::algorithm::model::whole::Whole;
use fearless_simd::{Level, dispatch};
use std::array::from_fn;

/// The points that are written at once, and evaluated at once.
const ROW: usize = 8;
const GROUP: usize = 32;
/// The most points of a slab. A batch with a quarter of that is full.
pub(super) const MOST_POINTS: usize = 4_096;

/// A point, by its coordinates in a [`Placed`] basis. Arithmetic on them is modulo 2^64.
pub(super) type Coordinates = [i64; 3];

/// The points `corner` + k₀ `steps[0]` + k₁ `steps[1]` + k₂ `steps[2]`, with each k below its count.
pub(super) struct Block {
    pub(super) corner: Coordinates,
    pub(super) steps: [Coordinates; 3],
    pub(super) counts: [usize; 3],
}

fn residue(value: &Whole) -> u32 {
    value.small().map_or_else(|| value.integer().to_u32_wrapping(), |small| small as u32)
}

pub(super) struct Screen {
    /// By the powers of x, y and z.
    coefficients: Vec<Vec<Vec<u32>>>,
    coordinates: [Vec<i64>; 3],
    /// The slab that proposed each point.
    slabs: Vec<u32>,
    length: usize,
}

impl Screen {
    pub(super) fn new(surface: &Test) -> Screen {
        fn at<T: Default + Clone>(list: &mut Vec<T>, power: u32) -> &mut T {
            &mut kpol_support::grow(list, power as usize + 1)[power as usize]
        }
        let mut coefficients = Vec::new();
        for ([i, j, l], coefficient) in &surface.terms {
            *at(at(at(&mut coefficients, *i), *j), *l) = residue(coefficient);
        }
        Screen { coefficients, coordinates: Default::default(), slabs: Vec::new(), length: 0 }
    }

    pub(super) fn is_full(&self) -> bool {
        self.length >= MOST_POINTS / 4
    }

    pub(super) fn push(&mut self, level: Level, block: &Block, slab: u32) {
        dispatch!(level, _ => self.write(block, slab));
    }

    /// Whole rows are written and then overwritten, which spares a branch on each length.
    #[inline(always)]
    fn write(&mut self, Block { corner, steps, counts }: &Block, slab: u32) {
        let room = self.length + counts.iter().product::<usize>() + GROUP;
        if self.slabs.len() < room {
            self.slabs.resize(room, 0);
            self.coordinates.iter_mut().for_each(|column| column.resize(room, 0));
        }
        let offsets: [[i64; ROW]; 3] =
            from_fn(|axis| from_fn(|k| steps[2][axis].wrapping_mul(k as i64)));
        let moved = |from: Coordinates, step: Coordinates, times: usize| -> Coordinates {
            from_fn(|axis| from[axis].wrapping_add(step[axis].wrapping_mul(times as i64)))
        };
        for done in (0..counts[2]).step_by(ROW) {
            let (mut plane, length) = (moved(*corner, steps[2], done), ROW.min(counts[2] - done));
            for _ in 0..counts[0] {
                let mut start = plane;
                for _ in 0..counts[1] {
                    for (axis, column) in self.coordinates.iter_mut().enumerate() {
                        let row: [i64; ROW] =
                            from_fn(|k| start[axis].wrapping_add(offsets[axis][k]));
                        column[self.length..][..ROW].copy_from_slice(&row);
                    }
                    self.slabs[self.length..][..ROW].fill(slab);
                    (self.length, start) = (self.length + length, moved(start, steps[1], 1));
                }
                plane = moved(plane, steps[0], 1);
            }
        }
    }

    /// Empties the batch into `passed`, and returns how many points it had.
    #[inline(always)]
    pub(super) fn sift(&mut self, placed: &Placed, passed: &mut Vec<(Coordinates, u32)>) -> usize {
        let origin = placed.origin.each_ref().map(residue);
        let steps = placed.steps.each_ref().map(|step| step.each_ref().map(residue));
        for first in (0..self.length).step_by(GROUP) {
            let mut point = [[0; GROUP]; 3];
            let [u, v, w] = [0, 1, 2].map(|i| &self.coordinates[i][first..][..GROUP]);
            for (axis, own) in point.iter_mut().enumerate() {
                for k in 0..GROUP {
                    let term =
                        |column: &[i64], i: usize| (column[k] as u32).wrapping_mul(steps[i][axis]);
                    own[k] = origin[axis]
                        .wrapping_add(term(u, 0))
                        .wrapping_add(term(v, 1))
                        .wrapping_add(term(w, 2));
                }
            }
            let values = self.evaluate(&point);
            if values.iter().fold(u32::MAX, |least, &value| least.min(value)) == 0 {
                let zeros = (0..GROUP.min(self.length - first)).filter(|&k| values[k] == 0);
                passed.extend(zeros.map(|k| ([u[k], v[k], w[k]], self.slabs[first + k])));
            }
        }
        std::mem::take(&mut self.length)
    }

    #[inline(always)]
    fn evaluate(&self, [x, y, z]: &[[u32; GROUP]; 3]) -> [u32; GROUP] {
        #[inline(always)]
        fn horner(sum: &mut [u32; GROUP], variable: &[u32; GROUP], next: &[u32; GROUP]) {
            for k in 0..GROUP {
                sum[k] = sum[k].wrapping_mul(variable[k]).wrapping_add(next[k]);
            }
        }
        let mut in_x = [0; GROUP];
        for plane in self.coefficients.iter().rev() {
            let mut in_y = [0; GROUP];
            for row in plane.iter().rev() {
                let mut in_z = [row.last().copied().unwrap_or(0); GROUP];
                for &coefficient in row.iter().rev().skip(1) {
                    horner(&mut in_z, z, &[coefficient; GROUP]);
                }
                horner(&mut in_y, y, &in_z);
            }
            horner(&mut in_x, x, &in_y);
        }
        in_x
    }
}
