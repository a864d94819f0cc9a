//! The powers of two that bring the columns of a cell to sizes of about 1, which doubles can hold.

use super::{Engine, Precision};
use kpol_algebra::{Number, Polynomial, Sign};
use kpol_partition::internal::Cloud;
use kpol_support::float::{EPSILON, UNDERFLOW, exponent, exponent_of, power_of_two};

/// For each axis of a side, an e with every coordinate below 2^e in size; `None` if all are zero.
pub(super) struct Magnitudes(Vec<Option<i64>>);

impl Magnitudes {
    /// The power of two that each axis is divided by. Any suits zeros.
    pub(super) fn shifts(&self) -> impl Iterator<Item = i64> {
        self.0.iter().map(|exponent| exponent.unwrap_or(0))
    }

    /// The power of two that a monomial is divided by; `None` if it vanishes.
    pub(super) fn stretch(&self, monomial: &[u32]) -> Option<i64> {
        let powers = monomial.iter().zip(&self.0).filter(|(power, _)| **power > 0);
        powers.map(|(&power, &e)| Some(e? * i64::from(power))).sum()
    }

    /// An e such that each term of a column is below 2^e.
    pub(super) fn size(&self, column: &Polynomial) -> Option<i64> {
        column.terms().filter_map(|(term, c)| Some(exponent(c)? + self.stretch(term)?)).max()
    }
}

impl Engine<'_> {
    pub(super) fn magnitudes(&self, side: usize, ids: &[u32]) -> Magnitudes {
        let axis = |&v: &usize| {
            ids.iter().filter_map(|&id| exponent_above(self.client.coordinate(v, id))).max()
        };
        Magnitudes(self.family.sides[side].iter().map(axis).collect())
    }
}

/// An e with |x| < 2^e, or `None` for zero.
fn exponent_above(x: &Number) -> Option<i64> {
    match x.small() {
        _ if x.sign() == Sign::Zero => None,
        // The factor makes up for the rounding of the quotient.
        Some(_) => Some(exponent_of(x.to_f64() * (1.0 + 4.0 * EPSILON))),
        None => x.exponent(),
    }
}

/// F is divided by a power of two above its largest term. In a product u v, u is divided by its own
/// size and v by the rest. A product with a column of zeros is dropped.
pub(super) struct Scaling {
    /// The exponent for F; `None` if every term is zero.
    pub(super) shift: Option<i64>,
    columns: Vec<Scaled>,
}

struct Scaled {
    /// Its place among the columns of the family.
    source: usize,
    /// The exponent for each side.
    shifts: [i64; 2],
}

impl Scaling {
    /// `size(side, column)` is an e with that column below 2^e, or `None` if it is zero.
    pub(super) fn new(width: usize, size: impl Fn(usize, usize) -> Option<i64>) -> Scaling {
        let sizes = |column: usize| Some((column, size(0, column)?, size(1, column)?));
        let mixed: Vec<_> = (1..width).filter_map(sizes).collect();
        let shift = mixed.iter().map(|(_, u, v)| u + v).chain(size(0, 0)).chain(size(1, 0)).max();
        // Any scale suits zeros.
        let total = shift.unwrap_or(0);
        let mut columns = vec![Scaled { source: 0, shifts: [total; 2] }];
        columns
            .extend(mixed.iter().map(|&(source, u, _)| Scaled { source, shifts: [u, total - u] }));
        Scaling { shift, columns }
    }

    /// Divides F by at least 2^`least`.
    pub(super) fn raise_to(&mut self, least: i64) {
        let shift = self.shift.map_or(least, |own| own.max(least));
        let gain = shift - self.shift.unwrap_or(0);
        self.columns.iter_mut().for_each(|column| column.shifts[1] += gain);
        self.columns[0].shifts[0] += gain;
        self.shift = Some(shift);
    }

    /// The columns that are kept: the place of each in the family, and its exponent on this side.
    pub(super) fn columns(&self, side: usize) -> impl Iterator<Item = (usize, i64)> {
        self.columns.iter().map(move |column| (column.source, column.shifts[side]))
    }

    /// The number of columns that are kept.
    pub(super) fn width(&self) -> usize {
        self.columns.len()
    }

    /// The precision of the scaled cell, whose rounding errors are at most `rounding`. Before scaling, a value
    /// that is not zero is at least 2^`gap` in size.
    pub(super) fn precision(&self, gap: Option<i64>, rounding: f64) -> Precision {
        let gap = match (self.shift, gap) {
            (None, _) => f64::INFINITY,
            (Some(_), None) => 0.0,
            (Some(shift), Some(gap)) => power_of_two(gap - shift),
        };
        Precision { slack: rounding + UNDERFLOW, gap, shift: self.shift, is_ranked: false }
    }

    /// Fills the clouds by `write(side, column, shift, output)`, which is a column over 2^shift.
    pub(super) fn fill(
        &self,
        engine: &Engine<'_>,
        ids: [&[u32]; 2],
        clouds: &mut [Cloud; 2],
        mut write: impl FnMut(usize, usize, i64, &mut [f64]),
    ) {
        for (side, (cloud, ids)) in clouds.iter_mut().zip(ids).enumerate() {
            cloud.reset(ids.len(), self.width());
            cloud.ids_mut().copy_from_slice(ids);
            for (place, (source, shift)) in self.columns(side).enumerate() {
                write(side, source, shift, &mut cloud.column_mut(place)[..ids.len()]);
            }
            cloud.seal(engine.settings.level);
        }
    }
}
