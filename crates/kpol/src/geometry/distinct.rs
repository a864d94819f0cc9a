//! Merging the points that were given more than once.

use crate::Error;
use kpol_incidence::PointSet;
use kpol_support::sorting::try_group;
use std::cmp::Ordering;

pub(super) struct Distinct {
    /// The first row of each point, in increasing order.
    pub(super) rows: Vec<u32>,
    /// All rows of each point that has several.
    pub(super) repeats: Vec<Vec<usize>>,
}

impl Distinct {
    pub(super) fn of(points: &PointSet) -> Result<Distinct, Error> {
        let compare = |&a: &u32, &b: &u32| {
            let mut orders = points.at(a).iter().zip(points.at(b)).map(|(x, y)| x.try_cmp(y));
            orders.find(|order| *order != Ok(Ordering::Equal)).unwrap_or(Ok(Ordering::Equal))
        };
        let mut order = points.ids();
        let mut copies = try_group(&mut order, compare)?;
        copies.sort_unstable();
        let repeated = copies.iter().filter(|rows| rows.len() > 1);
        Ok(Distinct {
            rows: copies.iter().map(|rows| rows[0]).collect(),
            repeats: repeated.map(|rows| rows.iter().map(|&row| row as usize).collect()).collect(),
        })
    }
}
