//! Lifting arbitrary points in doubles.

use super::{Engine, Precision};
use kpol_algebra::{Number, Polynomial, Sign};
use kpol_partition::internal::Cloud;
use kpol_support::float::{EPSILON, UNDERFLOW, exponent, exponent_of, power_of_two, scaled};

/// The coordinates of one side by axis, each divided by a power of two to a size of about 1.
struct Axes {
    /// `None` for an axis that is all zeros.
    exponents: Vec<Option<i64>>,
    values: Vec<Vec<f64>>,
}

impl Axes {
    /// The power of two that a monomial is scaled by; `None` if it vanishes.
    fn stretch(&self, monomial: &[u32]) -> Option<i64> {
        monomial
            .iter()
            .zip(&self.exponents)
            .filter(|(power, _)| **power > 0)
            .map(|(&power, e)| Some((*e)? * i64::from(power)))
            .sum()
    }

    /// An e such that each term of a column is below 2^e.
    fn size(&self, column: &Polynomial) -> Option<i64> {
        column
            .terms()
            .filter_map(|(monomial, c)| Some(exponent(c)? + self.stretch(monomial)?))
            .max()
    }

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
        for (monomial, coefficient, stretch) in
            column.terms().filter_map(|(m, c)| Some((m, c, self.stretch(m)?)))
        {
            term.clear();
            term.resize(output.len(), scaled(coefficient, shift - stretch));
            for values in self
                .values
                .iter()
                .zip(monomial)
                .flat_map(|(values, &power)| std::iter::repeat_n(values, power as usize))
            {
                term.iter_mut().zip(values).for_each(|(term, x)| *term *= x);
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
        let size = |side: usize, column: usize| axes[side].size(&columns[side][column]);
        let mixed: Vec<_> =
            (1..columns[0].len()).filter_map(|i| Some((i, size(0, i)?, size(1, i)?))).collect();
        let shift = mixed.iter().map(|&(_, u, v)| u + v).chain(size(0, 0)).chain(size(1, 0)).max();
        let (total, mut term) = (shift.unwrap_or(0), Vec::new());
        let [first, second] = [0, 1].map(|side| {
            let cloud = &mut clouds[side];
            cloud.reset(ids[side].len(), mixed.len() + 1);
            cloud.ids_mut().copy_from_slice(ids[side]);
            let shifts =
                mixed.iter().map(|&(column, u, _)| (column, if side == 0 { u } else { total - u }));
            let sizes = [(0, total)].into_iter().chain(shifts).enumerate().map(
                |(place, (column, shift))| {
                    axes[side].evaluate(
                        &columns[side][column],
                        shift,
                        &mut cloud.column_mut(place)[..ids[side].len()],
                        &mut term,
                    )
                },
            );
            let sizes: Vec<f64> = sizes.collect();
            cloud.seal(self.settings.level);
            sizes
        });
        // A term of F meets 3 EPSILON for each of two coefficients and for each coordinate, and a half
        // for each product and for each other term of its two columns.
        let polynomial = &self.family.factor.polynomial;
        let roundings = 4.0 * f64::from(polynomial.degree() + 2) + polynomial.terms().len() as f64;
        let size = first[0]
            + second[0]
            + first.iter().zip(&second).skip(1).map(|(u, v)| u * v).sum::<f64>();
        self.precision(roundings * EPSILON * size, shift)
    }

    fn axes(&self, side: usize, ids: &[u32]) -> Axes {
        let axis = |&v: &usize| {
            let values = || {
                ids.iter()
                    .map(|&id| self.client.coordinate(v, id))
                    .filter(|x| x.sign() != Sign::Zero)
            };
            let size = |x: &Number| {
                if x.small().is_some() {
                    Some(exponent_of(x.to_f64() * (1.0 + 4.0 * EPSILON)))
                } else {
                    exponent(&x.rational())
                }
            };
            let exponent = values().filter_map(size).max();
            (
                exponent,
                ids.iter()
                    .map(|&id| self.client.coordinate(v, id).scaled(exponent.unwrap_or(0)))
                    .collect(),
            )
        };
        let (exponents, values) = self.family.sides[side].iter().map(axis).unzip();
        Axes { exponents, values }
    }

    /// The precision of a cell divided by 2^`shift`, whose rounding errors are at most `rounding`.
    pub(super) fn precision(&self, rounding: f64, shift: Option<i64>) -> Precision {
        let gap = shift.map_or(f64::INFINITY, |shift| {
            self.family.gap.map_or(0.0, |gap| power_of_two(gap - shift))
        });
        Precision { slack: rounding + UNDERFLOW, gap, shift }
    }
}
