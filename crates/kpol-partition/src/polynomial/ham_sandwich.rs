//! Randomised polynomial ham-sandwich cuts.
//!
//! Lifted by m + 1 monomials, m classes have a hyperplane through one sampled point of each. A
//! random point is seldom extreme in its class, so the hyperplane is likely to split many of them
//! well (Agarwal, Matoušek and Sharir).

use super::cutter::{Cutter, Local, cleared};
use kpol_algebra::{Integer, Polynomial, Rational};
use kpol_support::Rng;
use kpol_support::modular::Modulus;
use std::collections::BTreeSet;

const FEWEST_TRIES: usize = 3;
const MOST_TRIES: usize = 12;
/// Points of a class by which a try is judged.
const JUDGED_POINTS: usize = 64;
const PRIME: Modulus = Modulus::new(4_294_967_291);

/// A polynomial through one point of each class, that leaves at most 7/8 of a class on either side
/// for half of them, or else the best of the tries. Each class has two points or more. On a
/// `variety`, the polynomial is chosen not to vanish on all the points.
pub(super) fn cut(local: &Local<'_>, classes: &[&[u32]], variety: bool, rng: &mut Rng) -> Cutter {
    let witnesses = classes
        .iter()
        .flat_map(|class| class.iter().step_by(class.len().div_ceil(8)))
        .copied()
        .collect::<Vec<_>>();
    let monomials = variety
        .then(|| monomials(local, classes.len() + 1, Some(&witnesses)))
        .filter(|found| found.len() > classes.len());
    let monomials = monomials.unwrap_or_else(|| self::monomials(local, classes.len() + 1, None));
    let mut attempt = || {
        let sample: Vec<u32> = classes.iter().map(|class| class[rng.index(class.len())]).collect();
        let cutter = Cutter::new(through(local, &sample, &monomials), local);
        let shares: Vec<f64> =
            classes.iter().map(|class| larger_side(local, &cutter, class)).collect();
        let is_good = 2 * shares.iter().filter(|&&share| share <= 0.875).count() >= classes.len();
        ((!is_good, shares.iter().sum::<f64>()), cutter)
    };
    let mut best = attempt();
    for tries in 1..MOST_TRIES {
        if tries >= FEWEST_TRIES && !best.0.0 {
            break;
        }
        let other = attempt();
        if other.0 < best.0 {
            best = other;
        }
    }
    best.1
}

/// The share of a class that is strictly on one side, whichever has more.
fn larger_side(local: &Local<'_>, cutter: &Cutter, class: &[u32]) -> f64 {
    let mut counts = [0.0f64; 3];
    class
        .iter()
        .step_by(class.len().div_ceil(JUDGED_POINTS))
        .for_each(|&place| counts[cutter.sign(local, place).index()] += 1.0);
    counts[0].max(counts[2]) / counts.iter().sum::<f64>()
}

/// The first `count` monomials by degree. With `witnesses`, only those that are linearly independent
/// on these points, modulo a prime and so also exactly; there may then be fewer.
fn monomials(local: &Local<'_>, count: usize, witnesses: Option<&[u32]>) -> Vec<Vec<u32>> {
    let mut candidates = BTreeSet::from([(0, vec![0; local.dimension()])]);
    let mut chosen = Vec::new();
    // Rows in echelon form, each with the place of its leading 1.
    let mut echelon: Vec<(usize, Vec<u32>)> = Vec::new();
    while let Some((degree, monomial)) = candidates.pop_first().filter(|_| chosen.len() < count) {
        if let Some(witnesses) = witnesses {
            let value = |&place: &u32| {
                let factors = local.exact(place).iter().zip(&monomial);
                factors.fold(1, |product, (x, &power)| {
                    PRIME.multiply(product, PRIME.power(x.residue(PRIME).unwrap_or(0), power))
                })
            };
            let mut row: Vec<u32> = witnesses.iter().map(value).collect();
            for (lead, other) in &echelon {
                let factor = row[*lead];
                row.iter_mut()
                    .zip(other)
                    .for_each(|(x, &y)| *x = PRIME.subtract(*x, PRIME.multiply(factor, y)));
            }
            // The multiples of a dependent monomial are dependent too, so none is tried for its sake.
            let Some((lead, inverse)) =
                row.iter().enumerate().find_map(|(at, &x)| Some((at, PRIME.inverse(x)?)))
            else {
                continue;
            };
            echelon.push((lead, row.into_iter().map(|x| PRIME.multiply(x, inverse)).collect()));
        }
        for axis in 0..monomial.len() {
            let mut multiple = monomial.clone();
            multiple[axis] += 1;
            candidates.insert((degree + 1, multiple));
        }
        chosen.push(monomial);
    }
    chosen
}

/// A nonzero combination of `monomials`, which outnumber the sample, that vanishes on the sample.
/// Bareiss' elimination keeps every entry a minor, and stops at the first dependent column.
fn through(local: &Local<'_>, sample: &[u32], monomials: &[Vec<u32>]) -> Polynomial {
    let polynomial =
        |terms: Vec<(Vec<u32>, Rational)>| Polynomial::collect(local.dimension(), terms);
    let singles: Vec<Polynomial> =
        monomials.iter().map(|monomial| polynomial(vec![(monomial.clone(), 1.into())])).collect();
    let lift = |&place: &u32| {
        let point: Vec<_> = local.exact(place).iter().map(|x| x.rational()).collect();
        cleared(singles.iter().map(|single| single.value(&point)).collect())
    };
    let mut rows: Vec<Vec<Integer>> = sample.iter().map(lift).collect();
    let (mut rank, mut minor) = (0, Integer::from(1));
    while let Some(pivot) = (rank..rows.len()).find(|&row| rows[row][rank] != 0) {
        rows.swap(rank, pivot);
        let (above, below) = rows.split_at_mut(rank + 1);
        let top = &above[rank];
        for row in below {
            let (left, right) = row.split_at_mut(rank + 1);
            for (entry, over) in right.iter_mut().zip(&top[rank + 1..]) {
                *entry *= &top[rank];
                *entry -= &left[rank] * over;
                entry.div_exact_mut(&minor);
            }
        }
        minor = top[rank].clone();
        rank += 1;
    }
    // By Cramer's rule, the solution whose last entry is the leading minor is integral.
    let mut solution = vec![minor; rank + 1];
    for row in (0..rank).rev() {
        let known: Integer =
            (row + 1..=rank).map(|column| &rows[row][column] * &solution[column]).sum();
        solution[row] = (-known).div_exact(&rows[row][row]);
    }
    polynomial(monomials.iter().cloned().zip(solution.into_iter().map(Rational::from)).collect())
        .primitive()
}
