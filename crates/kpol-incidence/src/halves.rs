//! Which variables make the points, and which the surfaces.
//!
//! Stored cuts and transcripts rest on the choice. A better one must stand beside it, under new revisions of both.

use kpol_algebra::Polynomial;

/// Every split is tried for at most this many variables, and only while the splits times the cost
/// of judging one stay within [`EFFORT`]. All three are rough choices that keep planning short.
const MOST_VARIABLES: usize = 16;
const EFFORT: usize = 1 << 23;
/// Judging a split costs one step for each term in several variables, and this many more.
const STEPS_PER_SPLIT: usize = 64;
/// A split that mixes every term is judged this much worse than its bound. A rough choice.
const MIXING_PENALTY: f64 = 0.5;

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
        // Sets of variables are masks over this list, and a split is the mask of its second half.
        let variables = polynomial.variables();
        let side = |split: u64, side: u64| {
            (0..).zip(&variables).filter(move |(bit, _)| split >> bit & 1 == side).map(|(_, &v)| v)
        };
        let mask = |(exponents, _): (&[u32], _)| -> u64 {
            (0..).zip(&variables).map(|(bit, &v)| u64::from(exponents[v] > 0) << bit).sum()
        };
        let terms: Vec<u64> = polynomial.terms().map(mask).filter(|m| m.count_ones() > 1).collect();
        let judge = |split: u64| {
            let mixed =
                terms.iter().filter(|&term| term & split != 0 && term & !split != 0).count();
            let [n, m] = [0, 1].map(|s| side(split, s).map(|v| sizes[v]).product::<f64>());
            let [t, s] = [0, 1].map(|s| side(split, s).filter(|&v| sizes[v] > 1.0).count() as f64);
            let bound = if mixed == 0 { 0.0 } else { leading_term([n, m], [t, s]) } + n + m;
            let penalty = MIXING_PENALTY * mixed as f64 / (terms.len() + 1) as f64;
            Judged { split, bound, score: bound * (1.0 + penalty) }
        };
        let judged = splits(variables.len(), terms.len()).into_iter().map(judge);
        let best = judged.min_by(|a, b| a.score.total_cmp(&b.score)).expect("there is a split");
        Halves { sides: [0, 1].map(|s| side(best.split, s).collect()), bound: best.bound }
    }
}

struct Judged {
    split: u64,
    bound: f64,
    score: f64,
}

/// All splits with the first variable in the first half; if they are too many, each cut of the list.
fn splits(variables: usize, terms: usize) -> Vec<u64> {
    if variables <= MOST_VARIABLES && (terms + STEPS_PER_SPLIT) << variables <= EFFORT {
        (0..1 << variables.saturating_sub(1)).map(|split| split << 1).collect()
    } else {
        (1..variables).map(|first| u64::MAX << first).collect()
    }
}
