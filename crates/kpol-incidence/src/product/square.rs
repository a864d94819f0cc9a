//! Boxes on which a polynomial is nearly the square of a linear one, as G^2 - 1 is all along the zeros of G.
//!
//! There the mixed terms are as large as the rest, however small the box is, so halving it gains nothing. But they
//! are nearly one product, of the two halves of G. The engine can make these its columns, and cut them into slabs
//! that follow the zeros. Its windows then hold only what is left besides the square.

use super::Surface;
use super::thresholds::Thresholds;
use kpol_partition::internal::{BoxBound, Expansion};

/// With a smaller share of mixed terms, a box is far from the zeros of G, and the square is nearly linear.
const LEAST_MIXED_SHARE: f64 = 0.1;

/// With a greater remainder beside its mixed terms, it is no square.
const MOST_REMAINDER: f64 = 0.8;

impl Surface<'_> {
    /// If the polynomial is nearly a square on a box, what stands for its mixed terms in judging the box.
    pub(super) fn beside_square(&self, expansion: &Expansion, limits: &Thresholds) -> Option<f64> {
        let (weight, square) = limits.square_remainder.zip(self.square.as_ref())?;
        let mixed = self.layout.mixed_size(expansion);
        if mixed < LEAST_MIXED_SHARE * expansion.variation {
            return None;
        }
        let remainder = square.remainder(expansion);
        (remainder < MOST_REMAINDER * mixed).then_some(weight * remainder)
    }
}

/// Where the monomials of degree 2 and more are in an expansion.
pub(super) struct Square {
    /// For each two variables, their product and their two squares, where these occur.
    pairs: Vec<[Option<usize>; 3]>,
    higher: Vec<usize>,
}

impl Square {
    /// `None` unless the square of each of two variables can occur.
    pub(super) fn new(bound: &BoxBound) -> Option<Square> {
        let degree = |monomial: &[u32]| monomial.iter().sum::<u32>();
        let quadratic = Vec::from_iter(
            bound.monomials().enumerate().filter(|(_, monomial)| degree(monomial) == 2),
        );
        let find = |v: usize, w: usize| {
            let is_it = |monomial: &[u32]| {
                if v == w { monomial[v] == 2 } else { monomial[v] * monomial[w] == 1 }
            };
            quadratic.iter().find(|(_, monomial)| is_it(monomial)).map(|&(index, _)| index)
        };
        let variables = bound.variables();
        let pairs = variables
            .iter()
            .flat_map(|&v| variables.iter().filter(move |&&w| v < w).map(move |&w| (v, w)));
        let pairs = Vec::from_iter(pairs.map(|(v, w)| [find(v, w), find(v, v), find(w, w)]));
        let higher = bound.monomials().enumerate().filter(|(_, monomial)| degree(monomial) > 2);
        let is_possible =
            bound.is_centred() && pairs.iter().any(|pair| pair.iter().all(Option::is_some));
        is_possible.then(|| Square { pairs, higher: higher.map(|(index, _)| index).collect() })
    }

    /// About how much of the variation on a box is neither linear nor one square. In a square, the term in x y is
    /// twice the geometric mean of those in x^2 and y^2.
    fn remainder(&self, expansion: &Expansion) -> f64 {
        let size = |index: Option<usize>| index.map_or(0.0, |index| expansion.sizes[index]);
        let excess = |&[xy, xx, yy]: &[Option<usize>; 3]| {
            (size(xy) - 2.0 * (size(xx) * size(yy)).sqrt()).abs()
        };
        self.pairs
            .iter()
            .map(excess)
            .chain(self.higher.iter().map(|&index| expansion.sizes[index]))
            .sum()
    }
}
