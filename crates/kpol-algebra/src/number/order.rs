//! Comparing and hashing numbers.

use super::irrational::{Leading, SHORT_DENOMINATOR};
use super::precision::endlessly;
use super::{Number, Repr};
use crate::limits::Limit;
use kpol_support::float::Ball;
use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

impl Number {
    /// As [`Ord::cmp`], but it cannot take long.
    ///
    /// # Errors
    /// If telling two irrational numbers apart, or proving them equal, passes the limit on precision.
    #[inline]
    pub fn try_cmp(&self, other: &Number) -> Result<Ordering, Limit> {
        match self.cmp_small(other) {
            Some(order) => Ok(order),
            None => self.cmp_long(other),
        }
    }

    #[inline]
    fn cmp_small(&self, other: &Number) -> Option<Ordering> {
        let ((a, b), (c, d)) = (self.small()?, other.small()?);
        Some((i128::from(a) * i128::from(d)).cmp(&(i128::from(c) * i128::from(b))))
    }

    fn cmp_long(&self, other: &Number) -> Result<Ordering, Limit> {
        if self.is_rational() && other.is_rational() {
            return Ok(self.rational().cmp(&other.rational()));
        }
        if self.sign() != other.sign() {
            return Ok(self.sign().cmp(&other.sign()));
        }
        let [own, others] = [self, other].map(|number| Ball::around(number.to_f64(), false));
        if let Some(order) = own.minus(others).order() {
            return Ok(order);
        }
        let mut difference = self.form().into_owned();
        difference.add(&other.form(), &(-1).into());
        Ok(difference.sign()?.into())
    }

    /// What equal numbers share, among those that might be irrational or equal to one that is held so.
    fn leading(&self) -> Option<Leading> {
        match &self.0 {
            Repr::Small(..) => None,
            Repr::Big(value) => {
                (value.denom().significant_bits() > SHORT_DENOMINATOR).then(|| Leading::of(value))
            }
            Repr::Irrational(own) => Some(own.leading),
        }
    }
}

impl Ord for Number {
    #[inline]
    fn cmp(&self, other: &Number) -> Ordering {
        self.cmp_small(other).unwrap_or_else(|| endlessly(|| self.cmp_long(other)))
    }
}

impl PartialOrd for Number {
    #[inline]
    fn partial_cmp(&self, other: &Number) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Number {
    #[inline]
    fn eq(&self, other: &Number) -> bool {
        match (&self.0, &other.0) {
            (Repr::Small(..), _) | (_, Repr::Small(..)) => self.small() == other.small(),
            (Repr::Big(own), Repr::Big(others)) => own == others,
            _ => self.leading() == other.leading() && self.cmp(other).is_eq(),
        }
    }
}

impl Eq for Number {}

impl Hash for Number {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match (self.leading(), &self.0) {
            (Some(leading), _) => leading.hash(state),
            (None, Repr::Big(value)) => value.hash(state),
            (None, _) => self.small().hash(state),
        }
    }
}
