//! The signs of all pairs, as ranges of shared lists. Keeping them costs no test.

use kpol_algebra::Sign;
use std::ops::Range;

/// Where a counted search sends the signs that it finds.
pub trait Blocks {
    /// The surfaces that places refer to from now on.
    fn list(&mut self, surfaces: &[u32]);
    /// The sign of some points against the surfaces at some places. Neither is empty.
    fn settle(&mut self, points: &[u32], sign: Sign, places: Range<usize>);
}

impl Blocks for SignRows {
    fn list(&mut self, surfaces: &[u32]) {
        self.last_list = self.store(surfaces.iter().copied()).start;
    }

    fn settle(&mut self, points: &[u32], sign: Sign, places: Range<usize>) {
        let places = self.last_list + places.start..self.last_list + places.end;
        points.iter().for_each(|&point| self.set(point, sign, places.clone()));
    }
}

/// For each point, runs of surfaces that have one sign.
#[derive(Debug)]
pub struct SignRows {
    surfaces: usize,
    /// Lists of surfaces, one after another.
    lists: Vec<u32>,
    /// Where the last one starts.
    last_list: usize,
    rows: Vec<Vec<Run>>,
}

#[derive(Clone, Debug)]
struct Run {
    sign: Sign,
    /// Its surfaces, among the lists.
    places: Range<usize>,
}

impl SignRows {
    /// With no sign known.
    pub fn new(points: usize, surfaces: usize) -> SignRows {
        SignRows { surfaces, lists: Vec::new(), last_list: 0, rows: vec![Vec::new(); points] }
    }

    /// Keeps a list of surfaces, and returns its places.
    pub(super) fn store(&mut self, surfaces: impl Iterator<Item = u32>) -> Range<usize> {
        let start = self.lists.len();
        self.lists.extend(surfaces);
        start..self.lists.len()
    }

    pub(super) fn set(&mut self, point: u32, sign: Sign, places: Range<usize>) {
        if places.is_empty() {
            return;
        }
        let row = &mut self.rows[point as usize];
        match row.last_mut() {
            Some(last) if last.sign == sign && last.places.end == places.start => {
                last.places.end = places.end
            }
            _ => row.push(Run { sign, places }),
        }
    }

    /// The runs of one point.
    pub fn runs(&self, point: usize) -> impl Iterator<Item = (Sign, &[u32])> {
        self.rows[point].iter().map(|run| (run.sign, &self.lists[run.places.clone()]))
    }

    /// The sign of one point against each surface; positive where a stopped search left it unset.
    pub fn row(&self, point: usize) -> Vec<Sign> {
        let mut row = vec![Sign::Positive; self.surfaces];
        for (sign, surfaces) in self.runs(point).filter(|run| run.0 != Sign::Positive) {
            surfaces.iter().for_each(|&surface| row[surface as usize] = sign);
        }
        row
    }
}
