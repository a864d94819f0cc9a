//! An estimate of F on a cell from one key for each surface, with a bound on its error for each point.
//!
//! Let F(p, q) = Σ c_i(p) m_i(q), over the monomials of the surfaces' box, with m_0 = 1. Let g_i be c_i at the
//! centre of the points, and key(q) = Σ g_i m_i(q) without i = 0. For any s(p) > 0, with t = s at the centre,
//!
//! ```text
//! t F = (s key + t c_0) + Σ (t c_i - s g_i) m_i,    without i = 0.
//! ```
//!
//! The first part, the estimate, rises with the key. The sum is small, since each coefficient vanishes at the
//! centre. Taking for s the slope of F in one coordinate removes the largest of them. Where the square of the
//! estimate exceeds a bound on that of the sum, F has the sign of the estimate, and so for all keys beyond.

use super::side::Frame;
use super::taylor::{Cell, Slope};
use kpol_algebra::{Rational, Sign};
use kpol_decision::Value;
use kpol_decision::draft::{self, Draft, Factor, Recipe};

/// The column of a point's row that is 1.
const ONE: usize = 1;

/// The parts of the identity above that all points share.
pub(super) struct Estimate<'a> {
    /// The row whose product with that of p is s, and the number t.
    slope: Vec<Value>,
    scale: Value,
    /// The row for c_0, and g_0.
    centre: &'a [Value],
    level: Value,
    rest: Vec<Remainder<'a>>,
}

/// One term of the sum: the row for c_i, g_i, and the weight of its square in the bound.
struct Remainder<'a> {
    row: &'a [Value],
    at_centre: Value,
    weight: Value,
}

impl<'a> Estimate<'a> {
    /// The slope is that of the surfaces, and must keep its sign on the cell. Without one, s = 1.
    pub(super) fn new(cell: &Cell<'a>, slope: Option<Slope<'_>>) -> Estimate<'a> {
        let ([middle, centre], surfaces) = (cell.frames.map(Frame::centre), &cell.frames[1].rows);
        let steepest = slope.and_then(|slope| Some((slope, surfaces[slope.shift].as_ref()?)));
        let row: Vec<Value> = match steepest {
            Some((slope, row)) => row
                .iter()
                .map(|x| if slope.sign == Sign::Positive { x.clone() } else { -x })
                .collect(),
            None => (0..centre.len()).map(|i| Value::constant(u8::from(i == ONE))).collect(),
        };
        let remains = |&shift: &usize| {
            slope.is_none_or(|slope| slope.shift != shift)
                && cell
                    .coefficients
                    .iter()
                    .any(|c| c.shifts[1] == shift && (slope.is_some() || c.is_mixed()))
        };
        let (linear, higher): (Vec<usize>, Vec<usize>) = (1..surfaces.len())
            .filter(remains)
            .partition(|&shift| cell.expansion.degree(1, shift) == 1);
        // By Cauchy and Schwarz, (Σ x_i)² <= Σ w_i x_i² if Σ 1 / w_i <= 1. Higher terms are far smaller.
        let ninths = if linear.is_empty() || higher.is_empty() { [9, 9] } else { [8, 1] };
        let mut rest = Vec::new();
        for (shifts, ninths) in [linear, higher].iter().zip(ninths) {
            let weight = Value::constant(Rational::from((9 * shifts.len(), ninths)));
            let rows = shifts.iter().filter_map(|&shift| surfaces[shift].as_deref());
            rest.extend(rows.map(|row| Remainder {
                row,
                at_centre: Value::dot(middle, row),
                weight: weight.clone(),
            }));
        }
        Estimate {
            scale: Value::dot(middle, &row),
            slope: row,
            centre,
            level: Value::dot(middle, centre),
            rest,
        }
    }

    /// The bound on the square of the sum, for the row of a point.
    #[inline(always)]
    fn error<'b>(&'b self, own: &'b [impl Factor]) -> Draft<impl Recipe> {
        let (s, t) = (draft::dot(own, &self.slope), draft::of(&self.scale));
        draft::sum(self.rest.len(), move |i| {
            let Remainder { row, at_centre, weight } = &self.rest[i];
            let term = t.times(draft::dot(own, row)).minus(s.times(draft::of(at_centre)));
            term.squared().times(draft::of(weight))
        })
    }

    /// For the row of a point.
    #[inline(always)]
    pub(super) fn excess<'b>(
        &'b self,
        own: &'b [impl Factor],
    ) -> Excess<impl Recipe, impl Recipe, impl Recipe> {
        let (s, t) = (draft::dot(own, &self.slope), draft::of(&self.scale));
        let offset = t.times(draft::dot(own, self.centre)).minus(s.times(draft::of(&self.level)));
        Excess { slope: s, offset, error: self.error(own) }
    }

    /// It is positive if the sum is mostly less than t times `width`. The sum is linear in the row of a point,
    /// so its mean square on their box is about the total of its squares at the rows of the box's monomials.
    pub(super) fn margin<'b>(
        &'b self,
        rows: &'b [&[Value]],
        width: &'b Value,
    ) -> Draft<impl Recipe> {
        let allowed = draft::of(&self.scale).times(draft::of(width)).squared();
        allowed.minus(draft::sum(rows.len(), move |i| self.error(rows[i])))
    }
}

/// The parts of the identity for one point.
pub(super) struct Excess<S, O, E> {
    slope: Draft<S>,
    offset: Draft<O>,
    error: Draft<E>,
}

impl<S: Recipe, O: Recipe, E: Recipe> Excess<S, O, E> {
    /// The square of the estimate at a key, less the bound on that of the sum.
    #[inline(always)]
    pub(super) fn at(&self, key: Draft<impl Recipe>) -> Draft<impl Recipe> {
        self.slope.times(key).plus(self.offset).squared().minus(self.error)
    }
}
