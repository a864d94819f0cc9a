//! The numbers of which every irrational one is a sum with rational coefficients.

use super::Number;
use super::cosine::cosine;
use super::dyadic::Dyadic;
use super::height::Height;
use super::isolated::Isolated;
use super::precision::{Enclosures, Level};
use kpol_support::modular::is_prime;
use rug::{Integer, Rational};
use std::sync::{Arc, LazyLock};

/// The primes that are looked for by division. More would only shorten forms and sharpen bounds.
pub(super) static PRIMES: LazyLock<Vec<u32>> =
    LazyLock::new(|| (2..1_000).filter(|&n| is_prime(n)).collect());

pub(super) enum Kind {
    /// Of an integer that is no square, and has no small square factor.
    SquareRoot(Integer),
    /// cos(π t), for t between 0 and 1/2.
    Cosine(Rational),
    /// Of a positive number that is no such power of a fraction.
    Root(Number, u32),
    RealRoot(Box<Isolated>),
    Reciprocal(Number),
    /// A sum that was too long to multiply out.
    Bracket(Number),
    /// Of powers of other atoms, in the order of their texts.
    Product(Vec<(Arc<Atom>, u32)>),
}

pub(super) struct Atom {
    pub(super) kind: Kind,
    /// A factor in the equation language, without spaces. Atoms with one text are equal.
    pub(super) text: String,
    pub(super) height: Height,
    enclosures: Enclosures,
}

impl Atom {
    pub(super) fn new(kind: Kind) -> Arc<Atom> {
        let text = match &kind {
            Kind::SquareRoot(radicand) => format!("sqrt({radicand})"),
            Kind::Cosine(t) => cosine_text(t),
            Kind::Root(base, 2) => format!("sqrt({base})"),
            Kind::Root(base, 3) => format!("cbrt({base})"),
            Kind::Root(base, order) if base.is_integer() => format!("{base}^(1/{order})"),
            Kind::Root(base, order) => format!("({base})^(1/{order})"),
            Kind::Reciprocal(inner) => format!("({inner})^(-1)"),
            Kind::Bracket(inner) => format!("({inner})"),
            Kind::Product(factors) => {
                let power = |(factor, power): &(Arc<Atom>, u32)| match (&factor.kind, power) {
                    (_, 1) => factor.text.clone(),
                    (Kind::Root(_, 4..) | Kind::Reciprocal(_), _) => {
                        format!("({})^{power}", factor.text)
                    }
                    _ => format!("{}^{power}", factor.text),
                };
                factors.iter().map(power).collect::<Vec<_>>().join("*")
            }
            Kind::RealRoot(_) => unreachable!("its text says which root it is"),
        };
        Atom::spelt(kind, text)
    }

    pub(super) fn spelt(kind: Kind, text: String) -> Arc<Atom> {
        let height = match &kind {
            Kind::SquareRoot(radicand) => Height::of(&radicand.into()).root(2),
            // Twice a cosine is a root of unity plus its inverse.
            Kind::Cosine(_) => Height { above: 1, scale: 2.into(), divisor: 0 },
            Kind::Root(base, order) => base.height().root(*order),
            // Times the leading coefficient it is an algebraic integer, within Cauchy's bound.
            Kind::RealRoot(root) => Height {
                above: 1 + u64::from(
                    root.coefficients.iter().map(Integer::significant_bits).fold(0, u32::max),
                ),
                scale: root.coefficients.last().expect("it is not zero").clone().abs(),
                divisor: 0,
            },
            Kind::Reciprocal(inner) => inner.height().reciprocal(),
            Kind::Bracket(inner) => inner.height(),
            Kind::Product(factors) => {
                let all = factors.iter().flat_map(|(factor, power)| {
                    std::iter::repeat_n(&factor.height, *power as usize)
                });
                all.fold(Height { above: 0, scale: 1.into(), divisor: 0 }, Height::times)
            }
        };
        Arc::new(Atom { kind, text, height, enclosures: Enclosures::new() })
    }

    /// Whether that is known from its kind.
    pub(super) fn is_irrational(&self) -> bool {
        match &self.kind {
            Kind::SquareRoot(_) | Kind::Cosine(_) => true,
            Kind::Root(inner, _) | Kind::Reciprocal(inner) | Kind::Bracket(inner) => {
                inner.is_classified()
            }
            Kind::RealRoot(_) | Kind::Product(_) => false,
        }
    }

    /// The powers of which it is the product.
    pub(super) fn factors(self: &Arc<Atom>) -> Vec<(Arc<Atom>, u32)> {
        if let Kind::Product(factors) = &self.kind {
            factors.clone()
        } else {
            vec![(self.clone(), 1)]
        }
    }

    pub(super) fn enclose(&self, level: Level) -> Option<&Dyadic> {
        self.enclosures.at(level, |level| {
            let bits = level.bits();
            match &self.kind {
                Kind::SquareRoot(radicand) => Some(Dyadic::whole(radicand).root(2, bits)),
                Kind::Cosine(t) => Some(cosine(t, level)),
                Kind::Root(base, order) => Some(base.enclose(level)?.root(*order, bits)),
                Kind::RealRoot(root) => Some(root.enclose(bits)),
                Kind::Reciprocal(inner) => inner.enclose(level)?.reciprocal(bits),
                Kind::Bracket(inner) => Some(inner.enclose(level)?.into_owned()),
                Kind::Product(factors) => {
                    factors.iter().try_fold(Dyadic::whole(1), |product, (factor, power)| {
                        Some(product.times_power(factor.enclose(level)?, *power, bits))
                    })
                }
            }
        })
    }
}

/// As a cosine or as a sine, whichever has the simpler angle.
fn cosine_text(t: &Rational) -> String {
    let complement = Rational::from((1, 2)) - t;
    let (name, angle) =
        if complement.denom() < t.denom() { ("sin", &complement) } else { ("cos", t) };
    let multiple = if *angle.numer() == 1 { String::new() } else { format!("{}*", angle.numer()) };
    format!("{name}({multiple}pi/{})", angle.denom())
}
