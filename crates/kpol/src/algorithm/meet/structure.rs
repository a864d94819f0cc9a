//! Finding how a polynomial separates across a split of its variables.
//!
//! Stored cuts rest on the form of the keys that are found here, since the cut slices them.

use super::composition::decompose;
use super::products::products;
use crate::problem::variables::within;
use kpol_algebra::Polynomial;
use kpol_algebra::internal::Lift;

/// A key for each half, in that half's variables, from which the sign of a tuple follows.
#[derive(Clone, Debug)]
pub(super) enum Structure {
    /// The polynomial is the first key less the second.
    Sum([Polynomial; 2]),
    /// It is zero where two ratios agree: each key is a numerator and a denominator.
    Ratio([[Polynomial; 2]; 2]),
    /// It is a polynomial in the two keys.
    Composite([Polynomial; 2], Polynomial),
}

impl Structure {
    fn sum(polynomial: &Polynomial, sides: &[Vec<usize>; 2]) -> Option<Structure> {
        let [first, second] = Lift::polynomials(polynomial, sides);
        (first.len() == 1).then(|| Structure::Sum([first[0].clone(), -&second[0]]))
    }

    pub(super) fn find(polynomial: &Polynomial, sides: &[Vec<usize>; 2]) -> Option<Structure> {
        if let Some(sum) = Structure::sum(polynomial, sides) {
            return Some(sum);
        }
        // The powers of one key, up to the degree, span all that multiplies the other half.
        let products = products(polynomial, sides, polynomial.degree() as usize + 1)?;
        let products: Vec<[Polynomial; 2]> = products
            .iter()
            .map(|pair| [0, 1].map(|side| within(&pair[side], &sides[side])))
            .collect();
        // u1 v1 + u2 v2 is zero just where u1 / u2 = -v2 / v1.
        if let [[u1, v1], [u2, v2]] = &products[..] {
            let scale = |[a, b]: [Polynomial; 2]| {
                let common = (a.content().into_numer_denom().1 * b.content().denom()).into();
                [a.scaled(&common), b.scaled(&common)]
            };
            return Some(Structure::Ratio(
                [[u1.clone(), u2.clone()], [-v2, v1.clone()]].map(scale),
            ));
        }
        let column = |side: usize| products.iter().map(|pair| &pair[side]).collect::<Vec<_>>();
        let ((first, us), (second, vs)) = (decompose(&column(0))?, decompose(&column(1))?);
        let mut outer = Polynomial::zero(2);
        for (u, v) in us.iter().zip(&vs) {
            outer += &(&u.renamed(2, |_| 0) * &v.renamed(2, |_| 1));
        }
        Some(Structure::Composite([first, second], outer))
    }

    pub(super) fn name(&self) -> &'static str {
        match self {
            Structure::Sum(_) => "a sum",
            Structure::Ratio(_) => "equal ratios",
            Structure::Composite(..) => "a polynomial in two keys",
        }
    }

    /// The numerator of one side's key, and its denominator if it has one.
    pub(super) fn key(&self, side: usize) -> &[Polynomial] {
        match self {
            Structure::Sum(keys) | Structure::Composite(keys, _) => &keys[side..=side],
            Structure::Ratio(keys) => &keys[side],
        }
    }
}
