//! The test of a polynomial against a box that spans orders of magnitude. No stored cut depends on it.
//!
//! There a few terms outweigh the rest, and they may share a factor that varies widely, as a^2 does in
//! a^2 b - a^2 d. Such a factor hides the sign from other bounds. Over its greatest term this polynomial is
//! 1 - d / b, which shows both the sign and that only b and d need cutting.

use super::{BoxBound, Frame, Span};
use kpol_algebra::{Number, Sign};
use kpol_support::float::{Interval, UNDERFLOW, power_of_two};
use kpol_support::grow;

/// A variable is wide if it has this many values, of one sign, whose sizes differ by this factor.
const WIDE_VALUES: u32 = 12;
const WIDE_RATIO: f64 = 3.0;
/// A whole set is wide if the sizes in the middle half of a sample differ by so many bits.
const WIDE_BITS: i64 = 3;
const SAMPLE: usize = 32;
/// The greatest term is divided out only as far as its reciprocal stays below 2 to this power.
const MOST_BITS: i64 = 300;

/// A polynomial over its greatest term on a box. Reused from box to box.
#[derive(Debug, Default)]
pub struct Dominance {
    /// By variable.
    axes: Vec<Axis>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Axis {
    range: Interval,
    /// The least size of a value; zero if the variable cannot be divided by.
    least: f64,
    is_wide: bool,
    /// The power of it that is divided out.
    divided: u32,
    /// About how much it adds to the variation of the quotient.
    share: f64,
}

impl Axis {
    /// The range of what is left of a power.
    fn power(&self, power: u32) -> Interval {
        match power.checked_sub(self.divided) {
            Some(left) => self.range.rough_power(left),
            None => Interval { low: 1.0 / self.range.high, high: 1.0 / self.range.low }
                .rough_power(self.divided - power),
        }
    }

    /// A middling size, on a logarithmic scale.
    fn usual(&self) -> f64 {
        if self.least > 0.0 { (self.least * self.range.size()).sqrt() } else { self.range.size() }
    }
}

impl Dominance {
    /// Whether a set spans orders of magnitude. A part of any set does near zero, but has too few values to be
    /// worth a cut of every other variable down to single ones.
    pub fn is_wide(set: &[Number]) -> bool {
        let sample = set.iter().step_by(set.len().div_ceil(SAMPLE).max(1));
        let mut exponents = Vec::from_iter(sample.filter_map(Number::exponent));
        exponents.sort_unstable();
        let quartiles = [1, 3].map(|quarter| exponents.get(quarter * exponents.len() / 4));
        matches!(quartiles, [Some(low), Some(high)] if high - low >= WIDE_BITS)
    }

    /// The sign on the whole box, if some variable is wide and this bound shows that it has one.
    pub fn test(&mut self, bound: &BoxBound, frame: &Frame, spans: &[Span]) -> Option<Sign> {
        let axes = grow(&mut self.axes, bound.arity());
        axes.fill(Axis::default());
        let smallest = power_of_two(-MOST_BITS / i64::from(bound.degree));
        for &v in &bound.variables {
            let values = frame.axis(v, spans[v]);
            let (a, b) = (values[0], values[values.len() - 1]);
            let range = Interval { low: a.min(b), high: a.max(b) };
            let least = Some(range.low.max(-range.high)).filter(|&least| least >= smallest);
            let is_wide = spans[v].length >= WIDE_VALUES
                && least.is_some_and(|least| range.size() >= WIDE_RATIO * least);
            axes[v] = Axis { range, least: least.unwrap_or(0.0), is_wide, ..Axis::default() };
        }
        axes.iter().any(|axis| axis.is_wide).then_some(())?;

        let terms = || bound.monomials.iter().zip(&frame.coefficients).filter(|(_, c)| **c != 0.0);
        let usual = |(monomial, coefficient): (&Vec<u32>, &f64)| {
            let powers =
                bound.variables.iter().flat_map(|&v| std::iter::repeat_n(v, monomial[v] as usize));
            powers.fold(coefficient.abs(), |product, v| product * axes[v].usual())
        };
        let (greatest, _) =
            terms().map(|term| (term.0, usual(term))).max_by(|a, b| a.1.total_cmp(&b.1))?;
        let mut divisor = Sign::Positive;
        for (axis, &power) in axes.iter_mut().zip(greatest).filter(|(axis, _)| axis.least > 0.0) {
            axis.divided = power;
            divisor = if axis.range.low < 0.0 && power % 2 == 1 { -divisor } else { divisor };
        }
        let (mut sum, mut size) = (Interval::point(0.0), 0.0);
        for (monomial, &coefficient) in terms() {
            let varies = |&&v: &&usize| monomial[v] != axes[v].divided;
            let powers = bound.variables.iter().filter(varies).map(|&v| axes[v].power(monomial[v]));
            let term = powers.fold(Interval::point(coefficient), Interval::rough_times);
            (sum, size) = (sum.rough_plus(term), size + term.size());
            for (axis, &power) in axes.iter_mut().zip(monomial) {
                axis.share += term.size() * f64::from(power.abs_diff(axis.divided));
            }
        }
        for axis in axes.iter_mut().filter(|axis| axis.share > 0.0) {
            axis.share *=
                (axis.range.high - axis.range.low) / axis.range.size().max(f64::MIN_POSITIVE);
        }
        // A term has no more factors than in the other tests, and one more rounding in each, for which
        // their bound has room. The reciprocals magnify any underflow.
        let error = size * bound.relative_error + UNDERFLOW * power_of_two(MOST_BITS);
        sum.order(error).map(|order| Sign::from(order) * divisor)
    }

    /// After a test that showed no sign: the variable to cut so that a wide one, which is little more than
    /// a common factor, may stay whole. Its share must be `gain` times that of the wide one, whose whole
    /// set must be [wide](Dominance::is_wide) too.
    pub fn decisive(&self, spans: &[Span], wide_sets: &[bool], gain: f64) -> Option<usize> {
        let cuttable = (0..spans.len()).filter(|&v| spans[v].length > 1);
        let best = cuttable.max_by(|&a, &b| self.axes[a].share.total_cmp(&self.axes[b].share))?;
        let is_spared = |(axis, &has_wide_set): (&Axis, &bool)| {
            has_wide_set
                && axis.is_wide
                && axis.divided > 0
                && gain * axis.share < self.axes[best].share
        };
        self.axes.iter().zip(wide_sets).any(is_spared).then_some(best)
    }
}
