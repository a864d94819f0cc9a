//! Lifting and centring a cell in long arithmetic, when doubles no longer tell its points apart.
//!
//! The numbers are rounded to doubles only after all cancellation is done. They are so long that their errors are
//! lost in that rounding, or are far below any value of F that is not zero. So the frame is as good as an exact one.

use super::scaling::{Magnitudes, Scaling};
use super::{Engine, Precision};
use kpol_algebra::{Number, Rational};
use kpol_partition::internal::Cloud;
use kpol_support::fixed::{Fixed, Format, Rounded};
use kpol_support::float::{EPSILON, power_of_two};

/// The bits of F that are kept where some coordinate is irrational.
const IRRATIONAL_BITS: i64 = 210;
/// Otherwise the error is this many bits below the gap.
const BITS_BELOW_GAP: i64 = 8;
/// Long numbers seldom cancel altogether, so this many times fewer bits are tried first, down to the least.
const BITS_FACTOR: i64 = 4;
const LEAST_BITS: i64 = 160;
/// Elimination stops if a column grows to 2 to this power, which it nearly never does.
const MOST_GROWTH: i64 = 6;

/// For each side its key, and then its mixed columns.
type Sides = [Vec<Fixed>; 2];

impl Engine<'_> {
    /// Writes the points `ids` to `clouds`. `None` if irrational coordinates cancel so far that nothing is left.
    pub(super) fn exact_frame(
        &self,
        ids: [&[u32]; 2],
        clouds: &mut [Cloud; 2],
    ) -> Option<Precision> {
        let (columns, polynomial) = (&self.family.columns, &self.family.factor.polynomial);
        let magnitudes = [0, 1].map(|side| self.magnitudes(side, ids[side]));
        // With room for all its terms, each column is below 1.
        let room = bits(polynomial.terms().len());
        let size = |side: usize, column: usize| {
            Some(magnitudes[side].size(&columns[side][column])? + room)
        };
        let first = Scaling::new(columns[0].len(), size);
        let (top, gap) = (first.shift.unwrap_or(0), self.gap_of(ids));
        let most = gap.map_or(IRRATIONAL_BITS, |gap| (top - gap).max(0) + BITS_BELOW_GAP);
        let fewer = |bits: &i64| Some(bits / BITS_FACTOR).filter(|&bits| bits >= LEAST_BITS);
        let attempts = Vec::from_iter(std::iter::successors(Some(most), fewer));
        attempts.into_iter().rev().find_map(|bits| {
            let sides = self.reduced(ids, &magnitudes, &first, bits);
            let rounded = sides.map(|side| Vec::from_iter(side.iter().map(Fixed::rounded)));
            let last = self.write(ids, &rounded, [top, top - bits], clouds);
            let error = power_of_two(top - bits - last.shift?);
            // Every number is at most 1 in size and within 2 EPSILON, and a product within 5.
            let rounding = 5.0 * (last.width() + 1) as f64 * EPSILON;
            let is_enough = error <= EPSILON || (gap.is_some() && bits == most);
            is_enough.then(|| last.precision(gap, rounding + error))
        })
    }

    /// The scaled columns, centred and eliminated. Their sum errs by less than 2^-`precision`.
    fn reduced(
        &self,
        ids: [&[u32]; 2],
        magnitudes: &[Magnitudes; 2],
        scaling: &Scaling,
        precision: i64,
    ) -> Sides {
        let (columns, polynomial) = (&self.family.columns, &self.family.factor.polynomial);
        // A term errs in its coefficient, and twice in each factor. Each pair of columns meets two more
        // products, and so does each column in centring. An error counts times the column opposite.
        let (degree, width) = (polynomial.degree() as usize, scaling.width());
        let errors = polynomial.terms().len() * 2 * (degree + 1) + 2 * width * (width + 2);
        let opposite = (MOST_GROWTH + 1).max(bits(2 * width));
        let format = Format::new((precision + bits(errors) + opposite) as u64, self.settings.level);

        let mut sides = [0, 1].map(|side| {
            let axes = self.long_axes(side, ids[side], &magnitudes[side], format);
            let column = |(source, shift): (usize, i64)| {
                let terms = columns[side][source].terms().filter_map(|(monomial, coefficient)| {
                    let stretch = magnitudes[side].stretch(monomial)?;
                    Some((monomial, format.constant(coefficient, shift - stretch)))
                });
                horner(&terms.collect::<Vec<_>>(), &axes, 0, format)
            };
            scaling.columns(side).map(column).collect()
        });
        let middles = ids.map(|ids| ids.len() / 2);
        centre(&mut sides, 0, middles[0], format);
        eliminate(&mut sides, -precision - opposite);
        centre(&mut sides, 1, middles[1], format);
        let (one, middle) = (format.constant(&1.into(), 0), sides[1][0].entry(middles[1]));
        sides[0][0].add_product(&one, &middle);
        sides[1][0].add_product(&one, &middle.negated());
        sides
    }

    /// Writes columns whose sum is F over 2^`top`, each at its own scale. F is divided by at least 2^`least`.
    fn write(
        &self,
        ids: [&[u32]; 2],
        rounded: &[Vec<Option<Rounded>>; 2],
        [top, least]: [i64; 2],
        clouds: &mut [Cloud; 2],
    ) -> Scaling {
        // Of the two factors of a product, only one was divided by F's power of two.
        let lost = |side: usize, column: usize| if side == 1 || column == 0 { top } else { 0 };
        let size = |side: usize, column: usize| {
            Some(rounded[side][column].as_ref()?.exponent + lost(side, column))
        };
        let mut scaling = Scaling::new(rounded[0].len(), size);
        scaling.raise_to(least);
        scaling.fill(self, ids, clouds, |side, column, shift, output| {
            match &rounded[side][column] {
                None => output.fill(0.0),
                Some(Rounded { values, exponent }) => {
                    let scale = power_of_two(exponent + lost(side, column) - shift);
                    output.iter_mut().zip(values.iter().cycle()).for_each(|(x, y)| *x = y * scale);
                }
            }
        });
        scaling
    }

    /// An e such that F is zero or at least 2^e in size, on points whose coordinates are fractions. With their
    /// denominators cleared, F is an integer.
    fn gap_of(&self, ids: [&[u32]; 2]) -> Option<i64> {
        let denominator_bits = |x: &Number| match x.small() {
            Some((_, denominator)) => Some(u64::BITS - (denominator - 1).leading_zeros()),
            None if x.is_integer() => Some(0),
            None => x.is_rational().then(|| x.rational().denom().significant_bits()),
        };
        let cleared = |side: usize, v: usize| {
            let mut all =
                ids[side].iter().map(|&id| denominator_bits(self.client.coordinate(v, id)));
            let most = all.try_fold(0, |most, own| Some(most.max(own?)))?;
            Some(-i64::from(most) * i64::from(self.family.factor.polynomial.degree_in(v)))
        };
        let variables =
            (0..2).flat_map(|side| self.family.sides[side].iter().map(move |&v| (side, v)));
        self.family.gap.or_else(|| variables.map(|(side, v)| cleared(side, v)).sum())
    }

    /// The coordinates of one side by axis, each below 1 in size.
    fn long_axes(
        &self,
        side: usize,
        ids: &[u32],
        magnitudes: &Magnitudes,
        format: Format,
    ) -> Vec<Fixed> {
        let axis = |(&v, shift): (&usize, i64)| {
            let mut axis = format.zeros(ids.len());
            for (at, x) in ids.iter().map(|&id| self.client.coordinate(v, id)).enumerate() {
                match x.small() {
                    Some((whole, 1)) => axis.set_word(at, whole, shift),
                    _ if x.is_rational() => axis.set(at, &x.rational(), shift),
                    _ => axis.set(at, &close_fraction(x, format), shift),
                }
            }
            axis.finish(ids.len())
        };
        self.family.sides[side].iter().zip(magnitudes.shifts()).map(axis).collect()
    }
}

/// An e with `count` ≤ 2^e.
fn bits(count: usize) -> i64 {
    count.next_power_of_two().ilog2().into()
}

fn close_fraction(x: &Number, format: Format) -> Rational {
    let [close, _] = x.bounds(format.fraction_bits() as u32);
    close
}

/// The sum of `terms` in the axes from `axis` on. They are in lexicographic order, and agree in the earlier ones.
fn horner(terms: &[(&[u32], Fixed)], axes: &[Fixed], axis: usize, format: Format) -> Fixed {
    if axis == axes.len() {
        return terms
            .first()
            .map_or_else(|| format.zeros(1), |(_, coefficient)| coefficient.clone());
    }
    let degree = terms.last().map_or(0, |(monomial, _)| monomial[axis]);
    let coefficient = |power: u32| {
        let [start, end] =
            [power, power + 1].map(|p| terms.partition_point(|(monomial, _)| monomial[axis] < p));
        horner(&terms[start..end], axes, axis + 1, format)
    };
    let mut sum = coefficient(degree);
    for power in (0..degree).rev() {
        let higher = std::mem::replace(&mut sum, coefficient(power));
        sum.add_product(&axes[axis], &higher);
    }
    sum
}

/// Moves the mixed columns of one side so that they are zero at one of its points. The other key makes up for it.
/// A point, unlike the middle of a range, keeps the bulk of the others apart however far the outliers are.
fn centre(sides: &mut Sides, side: usize, origin: usize, format: Format) {
    let [own, other] = sides.get_disjoint_mut([side, 1 - side]).expect("they differ");
    let (key, opposites) = other.split_first_mut().expect("there is a key");
    let one = format.constant(&1.into(), 0);
    for (column, opposite) in own[1..].iter_mut().zip(opposites) {
        let value = column.entry(origin);
        key.add_product(&value, opposite);
        column.add_product(&one, &value.negated());
    }
}

/// Gaussian elimination on the mixed columns of the points, as in a [rotation](super::rotate), until what is
/// left is below 2^`negligible`. Each pivot is the greatest entry left, so no λ is much above 1.
fn eliminate([points, surfaces]: &mut Sides, negligible: i64) {
    for pivot in 1..points.len().saturating_sub(1) {
        let greatest = |column: usize| {
            let Rounded { values, exponent } = points[column].rounded()?;
            let (row, size) =
                values.iter().map(|x| x.abs()).enumerate().max_by(|a, b| a.1.total_cmp(&b.1))?;
            Some((exponent, size.to_bits(), column, row))
        };
        let best = (pivot..points.len()).filter_map(greatest).max();
        let Some((_, _, column, row)) =
            best.filter(|best| (negligible..MOST_GROWTH).contains(&best.0))
        else {
            return;
        };
        points.swap(pivot, column);
        surfaces.swap(pivot, column);
        for column in pivot + 1..points.len() {
            let [u, later_u] = points.get_disjoint_mut([pivot, column]).expect("they differ");
            let [v, later_v] = surfaces.get_disjoint_mut([pivot, column]).expect("they differ");
            let slope = later_u.ratio(u, row);
            v.add_product(&slope, later_v);
            later_u.add_product(&slope.negated(), u);
        }
    }
}
