//! Lifting arbitrary points in doubles: a pass over the points for each factor of each term.

use super::scaling::{Magnitudes, Scaling};
use super::{Engine, Precision};
use kpol_algebra::Polynomial;
use kpol_partition::internal::Cloud;
use kpol_support::float::{EPSILON, scaled};

/// The coordinates of one side by axis, each divided by a power of two to a size of about 1.
struct Axes {
    magnitudes: Magnitudes,
    values: Vec<Vec<f64>>,
}

impl Axes {
    /// Writes a column over 2^`shift`, and returns a bound on the sum of the sizes of its terms.
    fn evaluate(
        &self,
        column: &Polynomial,
        shift: i64,
        output: &mut [f64],
        term: &mut Vec<f64>,
    ) -> f64 {
        output.fill(0.0);
        let mut size = 0.0;
        for (monomial, coefficient) in column.terms() {
            let Some(stretch) = self.magnitudes.stretch(monomial) else { continue };
            term.clear();
            term.resize(output.len(), scaled(coefficient, shift - stretch));
            for (values, &power) in self.values.iter().zip(monomial) {
                (0..power).for_each(|_| term.iter_mut().zip(values).for_each(|(t, x)| *t *= x));
            }
            output.iter_mut().zip(&*term).for_each(|(sum, term)| *sum += term);
            size += term.iter().fold(0.0, |largest: f64, term| largest.max(term.abs()));
        }
        size
    }
}

impl Engine<'_> {
    /// Writes the points `ids` to `clouds`.
    pub(super) fn lift(&self, ids: [&[u32]; 2], clouds: &mut [Cloud; 2]) -> Precision {
        let columns = &self.family.columns;
        let axes = [0, 1].map(|side| self.axes(side, ids[side]));
        let size = |side: usize, column: usize| axes[side].magnitudes.size(&columns[side][column]);
        let scaling = Scaling::new(columns[0].len(), size);
        let (mut sizes, mut term) = ([Vec::new(), Vec::new()], Vec::new());
        scaling.fill(self, ids, clouds, |side, column, shift, output| {
            sizes[side].push(axes[side].evaluate(&columns[side][column], shift, output, &mut term));
        });
        // A term of F meets 3 EPSILON for each of two coefficients and for each coordinate, and a half
        // for each product and for each other term of its two columns.
        let polynomial = &self.family.factor.polynomial;
        let roundings = 4.0 * f64::from(polynomial.degree() + 2) + polynomial.terms().len() as f64;
        let [first, second] = sizes;
        let mixed: f64 = first.iter().zip(&second).skip(1).map(|(u, v)| u * v).sum();
        scaling.precision(self.family.gap, roundings * EPSILON * (first[0] + second[0] + mixed))
    }

    fn axes(&self, side: usize, ids: &[u32]) -> Axes {
        let magnitudes = self.magnitudes(side, ids);
        let axis = |(&v, shift): (&usize, i64)| {
            ids.iter().map(|&id| self.client.coordinate(v, id).scaled(shift)).collect()
        };
        let values = self.family.sides[side].iter().zip(magnitudes.shifts()).map(axis).collect();
        Axes { magnitudes, values }
    }
}
