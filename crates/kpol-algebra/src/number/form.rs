//! A number as a fraction plus multiples of atoms.
//!
//! Like terms are collected, and products of square roots and of cosines are multiplied out. That keeps
//! forms short and cancels most of what can cancel, but a form is not unique: only a test says if it is zero.

use super::atom::{Atom, Kind, PRIMES};
use super::bound::Field;
use super::dyadic::Dyadic;
use super::height::Height;
use super::precision::{self, Level};
use crate::Sign;
use crate::limits::Limit;
use rug::ops::Pow;
use rug::{Integer, Rational};
use std::fmt;
use std::sync::Arc;

#[derive(Clone, Default)]
pub(crate) struct Form {
    pub(super) constant: Rational,
    /// With coefficients that are not zero, in the order of their texts.
    pub(super) terms: Vec<(Arc<Atom>, Rational)>,
}

impl From<Rational> for Form {
    fn from(constant: Rational) -> Form {
        Form { constant, terms: Vec::new() }
    }
}

impl From<Arc<Atom>> for Form {
    fn from(atom: Arc<Atom>) -> Form {
        Form { constant: Rational::new(), terms: vec![(atom, 1.into())] }
    }
}

impl Form {
    /// Of a positive integer.
    pub(super) fn root(mut radicand: Integer, order: u32) -> Form {
        let mut factor = Integer::from(1);
        for &prime in PRIMES.iter() {
            if prime.ilog2() * order >= radicand.significant_bits() {
                break;
            } else if radicand.is_divisible_u(prime) {
                let (count, prime) =
                    (radicand.remove_factor_mut(&prime.into()), Integer::from(prime));
                radicand *= prime.clone().pow(count % order);
                factor *= prime.pow(count / order);
            }
        }
        let rest = match radicand.clone().root_rem(Integer::new(), order) {
            (root, rest) if rest == 0 => Form::from(Rational::from(root)),
            _ if order == 2 => Atom::new(Kind::SquareRoot(radicand)).into(),
            _ => Atom::new(Kind::Root(radicand.into(), order)).into(),
        };
        rest.scaled(&factor.into())
    }

    /// cos(π t). By Niven's theorem it is rational only in the cases that are picked out.
    pub(super) fn cosine(t: Rational) -> Form {
        let (t, turns) = t.fract_round(Integer::new());
        let (t, sign) = (t.abs(), if turns.is_odd() { -1 } else { 1 });
        let value = match t.denom().to_u8() {
            Some(1) => Rational::from(1).into(),
            Some(2) => Form::default(),
            Some(3) => Rational::from((1, 2)).into(),
            Some(4) => Form::root(2.into(), 2).scaled(&(1, 2).into()),
            Some(6) => Form::root(3.into(), 2).scaled(&(1, 2).into()),
            _ => Form::from(Atom::new(Kind::Cosine(t))),
        };
        value.scaled(&sign.into())
    }

    pub(super) fn scaled(self, factor: &Rational) -> Form {
        let mut product = Form::default();
        product.add(&self, factor);
        product
    }

    /// Adds `factor` times another.
    pub(crate) fn add(&mut self, other: &Form, factor: &Rational) {
        self.constant += Rational::from(&other.constant * factor);
        for (atom, coefficient) in other.terms.iter().filter(|_| *factor != 0) {
            let term = Rational::from(coefficient * factor);
            match self.terms.binary_search_by(|(own, _)| own.text.cmp(&atom.text)) {
                Ok(at) if self.terms[at].1 == *term.as_neg() => drop(self.terms.remove(at)),
                Ok(at) => self.terms[at].1 += term,
                Err(at) => self.terms.insert(at, (atom.clone(), term)),
            }
        }
    }

    /// The most terms that its product with another can have, but for cosines.
    pub(crate) fn terms_times(&self, other: &Form) -> usize {
        (self.terms.len() + 1) * (other.terms.len() + 1)
    }

    pub(crate) fn times(&self, other: &Form) -> Form {
        let mut product = Form::default();
        product.add(self, &other.constant);
        for (atom, coefficient) in &other.terms {
            product.add(
                &atom.factors().into_iter().fold(self.clone(), Form::times_power),
                coefficient,
            );
        }
        product
    }

    /// Times a power of an atom that is no product.
    fn times_power(self, (atom, power): (Arc<Atom>, u32)) -> Form {
        let mut product = Form::default();
        product.add(&monomial(vec![(atom.clone(), power)]), &self.constant);
        for (own, coefficient) in &self.terms {
            let mut factors = own.factors();
            let partner = factors
                .iter()
                .enumerate()
                .find_map(|(at, own)| Some((at, merged(own, &atom, power)?)));
            let term = if let Some((at, merged)) = partner {
                factors.remove(at);
                monomial(factors).times(&merged)
            } else {
                factors.insert(
                    factors.partition_point(|(own, _)| own.text < atom.text),
                    (atom.clone(), power),
                );
                monomial(factors)
            };
            product.add(&term, coefficient);
        }
        product
    }

    pub(super) fn height(&self) -> Height {
        let terms = self
            .terms
            .iter()
            .map(|(atom, coefficient)| Height::of(coefficient).times(&atom.height));
        let constant = (self.constant != 0).then(|| Height::of(&self.constant));
        Height::sum(&terms.chain(constant).collect::<Vec<_>>())
    }

    pub(super) fn field(&self) -> Field<'_> {
        let mut field = Field::default();
        self.terms.iter().for_each(|(atom, _)| field.include(atom));
        field
    }

    pub(super) fn enclose(&self, level: Level) -> Option<Dyadic> {
        let bits = level.bits();
        self.terms.iter().try_fold(Dyadic::of(&self.constant, bits), |sum, (atom, coefficient)| {
            Some(sum.plus(Dyadic::of(coefficient, bits).times(atom.enclose(level)?, bits), bits))
        })
    }

    /// Unless it is zero, it is at least 2 to minus this power in size.
    pub(crate) fn gap(&self) -> u64 {
        let height = self.height();
        self.field().gap(height.above, height.below())
    }

    pub(super) fn sign(&self) -> Result<Sign, Limit> {
        if self.terms.is_empty() {
            return Ok(self.constant.cmp0().into());
        }
        precision::sign(|level| self.enclose(level), || self.gap())
    }
}

fn monomial(mut factors: Vec<(Arc<Atom>, u32)>) -> Form {
    match factors[..] {
        [] => Rational::from(1).into(),
        [(_, 1)] => factors.remove(0).0.into(),
        _ => Atom::new(Kind::Product(factors)).into(),
    }
}

/// The product of two powers, if they do not just stand side by side. Square roots of integers and cosines
/// always merge, so they have no power but the first.
fn merged((own, own_power): &(Arc<Atom>, u32), other: &Arc<Atom>, power: u32) -> Option<Form> {
    let power = own_power + power;
    Some(match (&own.kind, &other.kind) {
        (Kind::SquareRoot(a), Kind::SquareRoot(b)) => {
            let common = Integer::from(a.gcd_ref(b));
            Form::root(Integer::from(a / &common) * Integer::from(b / &common), 2)
                .scaled(&common.into())
        }
        (Kind::Cosine(s), Kind::Cosine(t)) => {
            let mut sum = Form::cosine((s + t).into());
            sum.add(&Form::cosine((s - t).into()), &1.into());
            sum.scaled(&(1, 2).into())
        }
        _ if own.text != other.text => return None,
        (Kind::Root(base, order), _) if power >= *order => base.form().times(&monomial(
            Vec::from_iter((power > *order).then(|| (own.clone(), power - order))),
        )),
        _ => monomial(vec![(own.clone(), power)]),
    })
}

/// In the equation language, without spaces.
impl fmt::Display for Form {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.constant != 0 {
            write!(f, "{}", self.constant)?;
        }
        for (at, (atom, coefficient)) in self.terms.iter().enumerate() {
            let is_first = at == 0 && self.constant == 0;
            f.write_str(if *coefficient < 0 {
                "-"
            } else if is_first {
                ""
            } else {
                "+"
            })?;
            if *coefficient.numer().as_abs() != 1 {
                write!(f, "{}*", &*coefficient.numer().as_abs())?;
            }
            f.write_str(&atom.text)?;
            if *coefficient.denom() != 1 {
                write!(f, "/{}", coefficient.denom())?;
            }
        }
        Ok(())
    }
}
