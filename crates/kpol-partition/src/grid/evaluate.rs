//! Building the lifted points of one side of a box, a whole axis at a time.
//!
//! A column is a polynomial in the first variable whose coefficients are polynomials in the rest.
//! Those are evaluated once on the grid of the rest, and Horner's rule then gives each point in as
//! many steps as the first variable has powers.

use super::{BoxBound, Expansion, Frame, Span};
use crate::cloud::Cloud;
use fearless_simd::{Level, Simd, dispatch, f64x8, prelude::*};
use kpol_algebra::internal::{Lift, Term};
use kpol_support::grow;
use kpol_support::simd::{LANES, load};

/// Powers of one variable that are listed on the stack; more go to the heap. A rough choice.
const STACK_POWERS: usize = 16;

/// Memory that [`GridScratch::lift`] reuses.
#[derive(Debug, Default)]
pub struct GridScratch {
    /// The centred coordinates on each axis of the side, with a vector's margin.
    axes: Vec<Vec<f64>>,
    lengths: Vec<usize>,
    /// For each axis, the values of the coefficients of its powers on the later axes.
    parts: Vec<Vec<f64>>,
}

impl GridScratch {
    /// Fills `cloud` with the columns of one side of a lift of the expansion. A point's id is its
    /// position in the side's grid, the last variable running fastest.
    pub fn lift(
        &mut self,
        (bound, frame, expansion): (&BoxBound, &Frame, &Expansion),
        (lift, side): (&Lift, usize),
        spans: &[Span],
        level: Level,
        cloud: &mut Cloud,
    ) {
        let variables = &lift.sides[side];
        self.lengths.clear();
        for (axis, &v) in grow(&mut self.axes, variables.len()).iter_mut().zip(variables) {
            self.lengths.push(spans[v].length as usize);
            axis.clear();
            if bound.variables.contains(&v) {
                axis.extend(frame.axis(v, spans[v]).iter().map(|x| x - expansion.centre[v]));
            }
            axis.resize(spans[v].length as usize + LANES, 0.0);
        }
        cloud.reset(self.lengths.iter().product(), lift.width());
        cloud.ids_mut().iter_mut().zip(0..).for_each(|(id, position)| *id = position);
        let grid = Grid {
            axes: &self.axes,
            lengths: &self.lengths,
            coefficients: &expansion.coefficients,
            level,
        };
        for (column, terms) in lift.columns[side].iter().enumerate() {
            grid.evaluate(
                terms,
                0,
                cloud.column_with_margin(column),
                grow(&mut self.parts, variables.len()),
            );
        }
        cloud.seal(level);
    }
}

/// The points of one side, and the coefficients that its columns refer to.
struct Grid<'a> {
    axes: &'a [Vec<f64>],
    lengths: &'a [usize],
    coefficients: &'a [f64],
    level: Level,
}

impl Grid<'_> {
    fn coefficient(&self, term: &Term) -> f64 {
        term.coefficient.map_or(1.0, |index| self.coefficients[index])
    }

    /// Writes the sum of `terms` on the axes from `axis` on. It may overrun by a vector.
    fn evaluate(&self, terms: &[Term], axis: usize, output: &mut [f64], parts: &mut [Vec<f64>]) {
        // With no axis or no term left, the sum is one coefficient or zero.
        let (Some((own, deeper)), false) = (parts.split_first_mut(), terms.is_empty()) else {
            let length = self.lengths[axis..].iter().product();
            return output[..length].fill(terms.first().map_or(0.0, |term| self.coefficient(term)));
        };
        if deeper.is_empty() {
            return dispatch!(self.level, simd => self.last_axis(simd, terms, axis, output));
        }
        let inner: usize = self.lengths[axis + 1..].iter().product();
        let stride = inner + LANES;
        let groups = || terms.chunk_by(|a, b| a.exponents[axis] == b.exponents[axis]).rev();
        let count = groups().count();
        // From the highest power down, how far each is above the next; the last, above zero.
        let (mut stack, mut heap) = ([0; STACK_POWERS], Vec::new());
        let gaps = if count <= stack.len() { &mut stack[..count] } else { grow(&mut heap, count) };
        let own = grow(own, count * stride);
        for (i, (group, part)) in groups().zip(own.chunks_exact_mut(stride)).enumerate() {
            self.evaluate(group, axis + 1, part, deeper);
            gaps[i] = group[0].exponents[axis];
            if i > 0 {
                gaps[i - 1] -= gaps[i];
            }
        }
        let values = &self.axes[axis][..self.lengths[axis]];
        dispatch!(self.level, simd => horner(simd, values, gaps, own, inner, output));
    }

    /// Horner's rule on the terms themselves, a vector of points at a time.
    #[inline(always)]
    fn last_axis<S: Simd>(&self, simd: S, terms: &[Term], axis: usize, output: &mut [f64]) {
        for at in (0..self.lengths[axis]).step_by(LANES) {
            let x = load(simd, &self.axes[axis], at);
            let (mut sum, mut power) =
                (f64x8::splat(simd, 0.0), terms[terms.len() - 1].exponents[axis]);
            for term in terms.iter().rev() {
                for _ in term.exponents[axis]..power {
                    sum *= x;
                }
                (sum, power) = (sum + self.coefficient(term), term.exponents[axis]);
            }
            for _ in 0..power {
                sum *= x;
            }
            sum.store_slice(&mut output[at..at + LANES]);
        }
    }
}

/// For each x of an axis, one row of ((part 0 × x^gap 0 + part 1) × x^gap 1 + ...).
#[inline(always)]
fn horner<S: Simd>(
    simd: S,
    values: &[f64],
    gaps: &[u32],
    parts: &[f64],
    inner: usize,
    output: &mut [f64],
) {
    // Up to a cubic, the loop over the powers is unrolled.
    if gaps.len() <= 4 && gaps.iter().all(|&gap| gap <= 1) {
        return match gaps.len() {
            1 => horner_short::<S, 1>(simd, values, gaps, parts, inner, output),
            2 => horner_short::<S, 2>(simd, values, gaps, parts, inner, output),
            3 => horner_short::<S, 3>(simd, values, gaps, parts, inner, output),
            _ => horner_short::<S, 4>(simd, values, gaps, parts, inner, output),
        };
    }
    for (row, &x) in values.iter().enumerate() {
        let row = &mut output[row * inner..][..inner];
        row.fill(0.0);
        for (part, &gap) in parts.chunks_exact(inner + LANES).zip(gaps) {
            let factor = (0..gap).fold(1.0, |power, _| power * x);
            for (sum, value) in row.iter_mut().zip(part) {
                *sum = (*sum + value) * factor;
            }
        }
    }
}

/// [`horner`] for a few consecutive powers, in registers.
#[inline(always)]
fn horner_short<S: Simd, const N: usize>(
    simd: S,
    values: &[f64],
    gaps: &[u32],
    parts: &[f64],
    inner: usize,
    output: &mut [f64],
) {
    let vectors = inner.div_ceil(LANES);
    let parts: [&[[f64; LANES]]; N] =
        std::array::from_fn(|i| &parts[i * (inner + LANES)..].as_chunks().0[..vectors]);
    for (row, &x) in values.iter().enumerate() {
        let last = if gaps[N - 1] == 1 { x } else { 1.0 };
        let row = &mut output[row * inner..].as_chunks_mut::<LANES>().0[..vectors];
        for (at, slot) in row.iter_mut().enumerate() {
            let mut sum = f64x8::load_array_ref(simd, &parts[0][at]);
            for part in &parts[1..] {
                sum = sum.mul_add(x, f64x8::load_array_ref(simd, &part[at]));
            }
            (sum * last).store_array(slot);
        }
    }
}
