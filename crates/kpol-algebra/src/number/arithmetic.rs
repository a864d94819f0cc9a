//! Exact arithmetic on numbers, for the kpol crates. An operation is refused if telling its result from
//! zero, or from another fraction, passes the limit on precision.

use super::atom::{Atom, Kind};
use super::form::Form;
use super::fraction::checked_power;
use super::isolated::Isolated;
use super::precision;
use super::{Number, Repr};
use crate::limits::{self, Limit};
use crate::{Error, Sign};
use rug::ops::Pow;
use rug::{Integer, Rational};
use std::sync::Arc;

/// Sums are multiplied out while that gives no more terms than this.
const MOST_TERMS: usize = 64;

#[doc(hidden)]
impl Number {
    fn in_words(&self, other: &Number, operation: fn(i128, i128) -> i128) -> Option<Number> {
        let ((a, 1), (b, 1)) = (self.small()?, other.small()?) else { return None };
        Some(operation(a.into(), b.into()).into())
    }

    pub fn plus(&self, other: &Number) -> Result<Number, Limit> {
        self.in_words(other, |a, b| a + b).map_or_else(|| self.plus_multiple(other, 1), Ok)
    }

    pub fn minus(&self, other: &Number) -> Result<Number, Limit> {
        self.in_words(other, |a, b| a - b).map_or_else(|| self.plus_multiple(other, -1), Ok)
    }

    fn plus_multiple(&self, other: &Number, factor: i8) -> Result<Number, Limit> {
        let mut sum = self.form().into_owned();
        sum.add(&other.form(), &factor.into());
        match (self.irrational(), other.irrational()) {
            (Some(own), None) | (None, Some(own)) => own.related(sum),
            _ => sum.settled(),
        }
    }

    pub fn negated(&self) -> Number {
        match &self.0 {
            Repr::Small(numerator, denominator) if *numerator != i64::MIN => {
                Number(Repr::Small(-numerator, *denominator))
            }
            Repr::Small(..) | Repr::Big(_) => (-self.rational().into_owned()).into(),
            Repr::Irrational(own) => Number(Repr::Irrational(Arc::new(own.negated()))),
        }
    }

    pub fn abs(&self) -> Number {
        if self.sign() == Sign::Negative { self.negated() } else { self.clone() }
    }

    pub fn times(&self, other: &Number) -> Result<Number, Limit> {
        if let Some(product) = self.in_words(other, |a, b| a * b) {
            return Ok(product);
        }
        match (self.irrational(), other.irrational()) {
            (Some(a), Some(b)) if a.form.terms_times(&b.form) <= MOST_TERMS => {
                a.form.times(&b.form).settled()
            }
            (Some(_), Some(_)) => {
                let [a, b] = [self, other]
                    .map(|factor| Form::from(Atom::new(Kind::Bracket(factor.clone()))));
                a.times(&b).settled()
            }
            (Some(_), None) => other.times(self),
            (None, Some(_)) if self.sign() == Sign::Zero => Ok(Number::default()),
            (None, Some(b)) => b.related(b.form.clone().scaled(&self.rational())),
            (None, None) => Ok(Rational::from(&*self.rational() * &*other.rational()).into()),
        }
    }

    /// `None` for zero, and so for the other operations where they are undefined.
    pub fn reciprocal(&self) -> Result<Option<Number>, Limit> {
        let Some(own) = self.irrational() else {
            let is_defined = self.sign() != Sign::Zero;
            return Ok(is_defined.then(|| self.rational().into_owned().recip().into()));
        };
        let Form { constant, terms } = &own.form;
        let reciprocal = match &terms[..] {
            // 1 / (a + b √m) = (a - b √m) / (a^2 - b^2 m).
            [(atom, b)] if matches!(atom.kind, Kind::SquareRoot(_)) => {
                let conjugate =
                    Form { constant: constant.clone(), terms: vec![(atom.clone(), -b.clone())] };
                let norm = own.form.times(&conjugate).constant;
                conjugate.scaled(&norm.recip())
            }
            _ => Atom::new(Kind::Reciprocal(self.clone())).into(),
        };
        own.related(reciprocal).map(Some)
    }

    pub fn over(&self, other: &Number) -> Result<Option<Number>, Limit> {
        other.reciprocal()?.map(|reciprocal| self.times(&reciprocal)).transpose()
    }

    /// It is also refused if the result is past the limit on digits.
    pub fn power(&self, exponent: &Integer) -> Result<Option<Number>, Error> {
        if self.is_rational() {
            return Ok(checked_power(&self.rational(), exponent)?.map(Number::from));
        }
        let height = self.height();
        let most = limits::BITS / height.above.saturating_add(height.below()).max(1);
        let size = exponent
            .as_abs()
            .to_u32()
            .filter(|&size| u64::from(size) <= most)
            .ok_or(Limit::Digits)?;
        let power = self.raised(size)?;
        Ok(if *exponent < 0 { power.reciprocal()? } else { Some(power) })
    }

    pub fn raised(&self, exponent: u32) -> Result<Number, Limit> {
        let Some(top) = exponent.checked_ilog2() else { return Ok(1.into()) };
        (0..top).rev().try_fold(self.clone(), |power, bit| {
            let square = power.times(&power)?;
            if exponent >> bit & 1 == 1 { square.times(self) } else { Ok(square) }
        })
    }

    /// The real root of a positive order, which for an even one is not negative.
    pub fn root(&self, order: u32) -> Result<Option<Number>, Limit> {
        match self.sign() {
            Sign::Negative if order.is_multiple_of(2) => Ok(None),
            Sign::Negative => Ok(self.negated().root(order)?.map(|root| root.negated())),
            sign if sign == Sign::Zero || order == 1 => Ok(Some(self.clone())),
            _ if self.is_rational() => {
                let (above, below) = self.rational().into_owned().into_numer_denom();
                let radicand = above * below.clone().pow(order - 1);
                Form::root(radicand, order).scaled(&(1, below).into()).settled().map(Some)
            }
            _ => Form::from(Atom::new(Kind::Root(self.clone(), order))).settled().map(Some),
        }
    }

    /// cos(π t).
    pub fn cosine(t: Rational) -> Result<Number, Limit> {
        Form::cosine(t).settled()
    }

    /// The one root of a square-free polynomial strictly between two fractions over powers of two.
    pub(crate) fn isolated(
        coefficients: Vec<Integer>,
        ends: [Rational; 2],
        text: String,
    ) -> Result<Number, Limit> {
        Form::from(Atom::spelt(Kind::RealRoot(Isolated { coefficients, ends }.into()), text))
            .settled()
    }

    /// The greatest integer that is not above it.
    pub fn floor(&self) -> Result<Integer, Limit> {
        let floor = |value: Rational| value.floor().into_numer_denom().0;
        let Some(own) = self.irrational() else { return Ok(floor(self.rational().into_owned())) };
        precision::refine(|level| {
            let [low, high] = own.enclose(level)?.bounds().map(floor);
            (low == high).then_some(low)
        })
    }

    /// Two fractions that hold it, and agree in some bits. A fraction gives itself.
    pub fn bounds(&self, bits: u32) -> [Rational; 2] {
        let Some(own) = self.irrational() else {
            return [0; 2].map(|_| self.rational().into_owned());
        };
        let narrow = |level| {
            own.enclose(level).filter(|all| all.width() < own.leading.exponent() - i64::from(bits))
        };
        // Its leading bits were found within the limits, so this takes little more.
        precision::endlessly(|| precision::refine(narrow)).bounds()
    }
}
