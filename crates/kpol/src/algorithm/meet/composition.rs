//! Writing several polynomials as polynomials in one common inner polynomial.
//!
//! For each degree that the outer polynomial could have there is just one candidate for the inner
//! one, which is found as a root (Kozen and Landau) and then checked by division.

use kpol_algebra::{Integer, Polynomial, Rational};

/// The inner polynomial, with integer coefficients, and each given one as a polynomial in it.
pub(super) fn decompose(polynomials: &[&Polynomial]) -> Option<(Polynomial, Vec<Polynomial>)> {
    let varying = polynomials.iter().filter(|p| p.degree() > 0);
    let simplest = varying.min_by_key(|p| p.degree())?;
    let (lead, size) = simplest.terms().next_back()?;
    let common = lead.iter().fold(Integer::new(), |gcd, &power| gcd.gcd_u(power)).to_u32()?;
    let monic = simplest.scaled(&size.clone().recip());
    (1..=common).filter(|degree| common % degree == 0).find_map(|degree| {
        let inner = root(&monic, degree)?.primitive();
        let outers = polynomials.iter().map(|p| expand(p, &inner)).collect::<Option<_>>()?;
        Some((inner, outers))
    })
}

/// The only monic h without a constant term for which `monic` can be a polynomial of this degree in
/// h. Each term of h in turn shows as the top term of what its power so far leaves unexplained.
fn root(monic: &Polynomial, degree: u32) -> Option<Polynomial> {
    let lead: Vec<u32> = monic.terms().next_back()?.0.iter().map(|power| power / degree).collect();
    let mut root = Polynomial::collect(monic.arity(), [(lead.clone(), Rational::from(1))]);
    if degree == 1 {
        return Some(monic.clone());
    }
    // A root with more terms than its power is too rare to look for, and this bounds the work.
    for _ in 0..monic.terms().len().min(64) {
        let mut power = root.clone();
        for _ in 1..degree {
            power = Some(&power * &root).filter(|p| p.terms().len() <= 4 * monic.terms().len())?;
        }
        let rest = monic - &power;
        let next = rest.terms().next_back().and_then(|(top, size)| {
            let exponents =
                top.iter().zip(&lead).map(|(top, lead)| top.checked_sub(lead * (degree - 1)));
            Some((exponents.collect::<Option<Vec<u32>>>()?, size.clone() / degree))
        });
        match next.filter(|(exponents, _)| exponents.iter().any(|&power| power > 0)) {
            Some((exponents, coefficient)) => root.add_term(exponents, coefficient),
            None => return Some(root),
        }
    }
    None
}

/// `polynomial` as one in `inner`, if it is one.
fn expand(polynomial: &Polynomial, inner: &Polynomial) -> Option<Polynomial> {
    // With the constant term gone, what is left of a polynomial in `shifted` is a multiple of it.
    let origin = vec![0; inner.arity()];
    let constant = |p: &Polynomial| p.coefficient(&origin).cloned().unwrap_or_default();
    let without_constant = |p: &Polynomial| p - &Polynomial::constant(p.arity(), constant(p));
    let (shifted, mut rest, mut outer) =
        (without_constant(inner), polynomial.clone(), Polynomial::zero(1));
    for power in 0.. {
        if rest.is_zero() {
            break;
        }
        outer.add_term(vec![power], constant(&rest));
        rest = without_constant(&rest).divide(&shifted)?;
    }
    Some(
        outer.substitute(
            0,
            &(&Polynomial::variable(1, 0) - &Polynomial::constant(1, constant(inner))),
        ),
    )
}
