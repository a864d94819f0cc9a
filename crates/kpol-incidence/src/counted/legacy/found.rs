//! The signs that a search has found so far.

use crate::counted::SignRows;
use kpol_algebra::Sign;
use std::ops::Range;

pub(super) struct Found {
    pub(super) rows: SignRows,
    /// Whether some pair is known to be zero.
    pub(super) has_zero: bool,
}

impl Found {
    pub(super) fn new(rows: SignRows) -> Found {
        Found { rows, has_zero: false }
    }

    /// The sign of a point against the surfaces at some places, which may be none.
    pub(super) fn set(&mut self, point: u32, sign: Sign, places: Range<usize>) {
        self.has_zero |= sign == Sign::Zero && !places.is_empty();
        self.rows.set(point, sign, places);
    }

    pub(super) fn set_block(&mut self, sign: Sign, [points, surfaces]: [&[u32]; 2]) {
        if !points.is_empty() {
            let places = self.rows.store(surfaces.iter().copied());
            points.iter().for_each(|&point| self.set(point, sign, places.clone()));
        }
    }
}
