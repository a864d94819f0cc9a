//! Which variables make the points, and which the surfaces.

use kpol_algebra::Polynomial;

/// Ways to split the variables that are tried, times the terms read for each.
const EFFORT: usize = 1 << 22;

/// The part of Theorem 6's bound that is not linear, for sets of these sizes and dimensions.
pub fn leading_term([n, m]: [f64; 2], [t, s]: [f64; 2]) -> f64 {
    if t * s <= 1.0 {
        return 0.0;
    }
    n.powf(1.0 - (s - 1.0) / (t * s - 1.0)) * m.powf(1.0 - (t - 1.0) / (t * s - 1.0))
}

/// A split of the variables of a polynomial.
#[derive(Clone, Debug, PartialEq)]
pub struct Halves {
    /// The variables of each half; those that do not occur are in neither.
    pub sides: [Vec<usize>; 2],
    /// The bound of Theorem 6 for this split, or the number of points if no term is mixed.
    pub bound: f64,
}

impl Halves {
    /// The split with the least bound for sets of these sizes; among equals, the least mixed.
    pub fn choose(polynomial: &Polynomial, sizes: &[f64]) -> Halves {
        let variables = polynomial.variables();
        let mask = |exponents: &[u32]| {
            (0..).zip(&variables).map(|(bit, &v)| u64::from(exponents[v] > 0) << bit).sum()
        };
        let mut supports: Vec<u64> = polynomial
            .terms()
            .map(|term| mask(term.0))
            .filter(|m: &u64| m.count_ones() > 1)
            .collect();
        supports.sort_unstable();
        let side = |split: u64, side: u64| {
            (0..).zip(&variables).filter(move |(bit, _)| split >> bit & 1 == side).map(|(_, &v)| v)
        };
        let judge = |split: u64| {
            let mixed = supports
                .iter()
                .filter(|&&support| support & split != 0 && support & !split != 0)
                .count();
            let [n, m] = [0, 1].map(|s| side(split, s).map(|v| sizes[v]).product::<f64>());
            let [t, s] = [0, 1].map(|s| side(split, s).filter(|&v| sizes[v] > 1.0).count() as f64);
            let main = if mixed == 0 { 0.0 } else { leading_term([n, m], [t, s]) };
            let bound = main + n + m;
            (bound, bound * (1.0 + 0.5 * mixed as f64 / (supports.len() + 1) as f64))
        };
        let count = variables.len();
        let splits: Vec<u64> = if count <= 16 && (supports.len() + 64) << count <= EFFORT * 2 {
            (0..1u64 << count.saturating_sub(1)).map(|split| split << 1).collect()
        } else {
            (1..count).map(|first| u64::MAX << first).collect()
        };
        let judged = splits.into_iter().map(|split| (split, judge(split)));
        let (split, (bound, _)) =
            judged.min_by(|a, b| a.1.1.total_cmp(&b.1.1)).unwrap_or((0, judge(0)));
        Halves { sides: [0, 1].map(|s| side(split, s).collect()), bound }
    }
}
