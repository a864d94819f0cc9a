//! A form that is no fraction, as far as that can be told.
//!
//! Proving a number irrational can take far more precision than any sign that is asked of it: the sum of
//! a few tangents is enough. Past the limit it is only proved to be no fraction with a short denominator,
//! and so neither zero nor an integer. Signs and comparisons do not rest on the rest.

use super::dyadic::Dyadic;
use super::form::Form;
use super::precision::{self, Enclosures, Level};
use super::{Number, Repr};
use crate::Sign;
use crate::limits::{self, Limit};
use kpol_support::float::power_of_two;
use rug::{Integer, Rational};

use std::sync::Arc;

/// An irrational number is no fraction whose denominator has this many bits or fewer, proved or not.
pub(super) const SHORT_DENOMINATOR: u32 = 128;

pub(super) struct Irrational {
    pub(super) form: Form,
    pub(super) leading: Leading,
    /// Whether it is proved to be no fraction at all.
    pub(super) is_proved: bool,
    enclosures: Enclosures,
}

/// The sign and the first 64 bits. No irrational number lies on a border between two of these, so
/// refinement finds them, and they are the same however it was spelt.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Leading {
    pub(super) sign: Sign,
    bits: u64,
    /// That of the last of them.
    exponent: i64,
}

impl Leading {
    /// Those of a fraction that is not zero.
    pub(super) fn of(value: &Rational) -> Leading {
        let [above, below] = [value.numer(), value.denom()].map(|n| n.significant_bits() as i32);
        let shift = 65 + below - above;
        let whole = Rational::from(value << shift).abs().floor().into_numer_denom().0;
        let dropped = whole.significant_bits() - 64;
        Leading {
            sign: value.cmp0().into(),
            bits: (whole >> dropped).to_u64_wrapping(),
            exponent: i64::from(dropped) - i64::from(shift),
        }
    }

    /// An e with 2^(e - 1) < the size < 2^e.
    pub(super) fn exponent(self) -> i64 {
        self.exponent + 64
    }

    /// The number over 2^`shift`, within one rounding and 2^-63 of it, unless that underflows.
    #[inline]
    pub(super) fn scaled(self, shift: i64) -> f64 {
        let size = self.bits as f64 * power_of_two(-63) * power_of_two(self.exponent + 63 - shift);
        if self.sign == Sign::Negative { -size } else { size }
    }

    /// A fraction with the same first bits and more after them, which so rounds as the number does.
    pub(super) fn stand_in(self) -> Rational {
        let odd = (2 * i128::from(self.bits) + 1) * i128::from(self.sign as i8);
        Rational::from(odd) << (self.exponent - 1) as i32
    }
}

impl Irrational {
    pub(super) fn enclose(&self, level: Level) -> Option<&Dyadic> {
        self.enclosures.at(level, |level| self.form.enclose(level))
    }

    pub(super) fn negated(&self) -> Irrational {
        Irrational {
            form: self.form.clone().scaled(&(-1).into()),
            leading: Leading { sign: -self.leading.sign, ..self.leading },
            is_proved: self.is_proved,
            enclosures: Enclosures::new(),
        }
    }

    /// The number of a form that is rational only if this is, as a rational multiple of it is.
    pub(super) fn related(&self, form: Form) -> Result<Number, Limit> {
        if self.is_proved { form.irrational(true) } else { form.settled() }
    }
}

impl Form {
    /// Its number, which is a fraction if that can be shown.
    pub(super) fn settled(self) -> Result<Number, Limit> {
        match &self.terms[..] {
            [] => return Ok(self.constant.into()),
            [(atom, _)] if atom.is_irrational() => return self.irrational(true),
            _ => {}
        }
        let (fraction, is_proved) = match self.exact_fraction() {
            Ok(fraction) => (fraction, true),
            Err(_) => (self.fraction_within(SHORT_DENOMINATOR.into())?, false),
        };
        match fraction {
            Some(fraction) => Ok(fraction.into()),
            None => self.irrational(is_proved),
        }
    }

    fn irrational(self, is_proved: bool) -> Result<Number, Limit> {
        let length: usize = self.terms.iter().map(|(atom, _)| atom.text.len()).sum();
        if length > limits::DIGITS && precision::has_limits() {
            return Err(Limit::Digits);
        }
        let enclosures = Enclosures::new();
        let leading = precision::refine(|level| {
            let enclosure = enclosures.at(level, |level| self.enclose(level))?;
            let (bits, exponent) = enclosure.leading_bits()?;
            Some(Leading { sign: enclosure.sign()?, bits, exponent })
        })?;
        let own = Irrational { form: self, leading, is_proved, enclosures };
        Ok(Number(Repr::Irrational(Arc::new(own))))
    }

    /// The fraction that it equals, if any. If U / (scale × L) is one, its denominator divides the scale
    /// times the norm of L.
    pub(super) fn exact_fraction(&self) -> Result<Option<Rational>, Limit> {
        let norm = match self.height().divisor {
            0 => 0,
            divisor => divisor.saturating_mul(self.field().degree()),
        };
        self.fraction_within(norm.min(1 << 60))
    }

    /// The same among those that, times the scale of its height, have denominators up to Q = 2^`bits`.
    /// They are 1 / Q^2 apart, so a narrower enclosure holds one candidate at most.
    fn fraction_within(&self, bits: u64) -> Result<Option<Rational>, Limit> {
        if !precision::allows(2 * bits) {
            return Err(Limit::Precision);
        }
        let scale = self.height().scale;
        let widest = -2 * bits as i64 - i64::from(scale.significant_bits()) - 1;
        let narrow = |level| self.enclose(level).filter(|all: &Dyadic| all.width() < widest);
        let ends = precision::refine(narrow)?.bounds().map(|end| end * &scale);
        let Some(candidate) = simplest(ends, bits as u32) else { return Ok(None) };
        let candidate = candidate / &scale;
        let rest = Form { constant: self.constant.clone() - &candidate, terms: self.terms.clone() };
        Ok((rest.sign()? == Sign::Zero).then_some(candidate))
    }
}

/// The fraction of the least denominator in a closed interval, if that is at most 2^`bits`. It is where the
/// continued fractions of the two ends part.
fn simplest(ends: [Rational; 2], bits: u32) -> Option<Rational> {
    let [(mut a, mut b), (mut c, mut d)] = ends.map(Rational::into_numer_denom);
    let (mut before, mut last) = ([0, 1].map(Integer::from), [1, 0].map(Integer::from));
    loop {
        let (floor, rest) = a.div_rem_floor(b.clone());
        let above = c - &floor * &d;
        let is_inside = rest == 0 || above >= d;
        let term = floor + u32::from(is_inside && rest != 0);
        let next = [0, 1].map(|at| Integer::from(&term * &last[at]) + &before[at]);
        if next[1].significant_bits() > bits + 1 {
            return None;
        } else if is_inside {
            let [above, below] = next;
            return Some((above, below).into());
        }
        (before, last, a, c, d, b) = (last, next, d, b, rest, above);
    }
}
