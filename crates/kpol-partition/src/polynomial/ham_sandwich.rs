//! Randomised polynomial ham-sandwich cuts.
//!
//! Lifted by m + 1 monomials, m classes have a hyperplane through one sampled point of each. A
//! random point is seldom extreme in its class, so the hyperplane is likely to split many of them
//! well (Agarwal, Matoušek and Sharir).

use super::bisector::Bisector;
use super::sites::Sites;
use kpol_algebra::{Number, Polynomial, Rational, Sign};
use kpol_support::Rng;
use kpol_support::echelon::{Echelon, Integers, cleared};
use kpol_support::modular::Modulus;
use std::collections::BTreeSet;

// Rough choices. More tries, and more sites to judge them by, buy evener cuts with time.
const FEWEST_TRIES: usize = 3;
const MOST_TRIES: usize = 12;
const JUDGED_SITES: usize = 64;
/// A class is split well if neither side has a greater share of it.
const GOOD_SHARE: f64 = 7.0 / 8.0;
/// Sites of each class on which monomials must be independent. With too few, more are rejected.
const WITNESSES: usize = 8;
/// The greatest prime below 2^32, so that few independent monomials seem dependent.
const PRIME: Modulus = Modulus::new(4_294_967_291);

/// How unevenly a polynomial cuts. Less is better, and the first field counts first.
#[derive(PartialEq, PartialOrd)]
struct Imbalance {
    /// Whether fewer than half of the classes are split well.
    is_poor: bool,
    /// The sum over the classes of the share of the larger side.
    shares: f64,
}

/// A polynomial through one site of each class, that splits half of them well, or else the best of
/// the tries. Each class has two sites or more. If they are `on_variety`, the polynomial is chosen
/// not to vanish on them all.
///
/// For m classes a try takes m³ operations, on integers as long as m monomials together.
pub(super) fn cut(
    sites: &Sites<'_>,
    classes: &[&[u32]],
    on_variety: bool,
    rng: &mut Rng,
) -> Bisector {
    let count = classes.len() + 1;
    let independent = on_variety.then(|| independent_monomials(sites, classes, count));
    let monomials = match independent {
        Some(monomials) if monomials.len() == count => monomials,
        _ => first_monomials(sites.dimension(), count, |_| true),
    };
    let mut attempt = || {
        let sample: Vec<u32> = classes.iter().map(|class| class[rng.index(class.len())]).collect();
        let bisector = Bisector::new(through(sites, &sample, &monomials), sites);
        (imbalance(sites, &bisector, classes), bisector)
    };
    let (mut least, mut best) = attempt();
    for tries in 1..MOST_TRIES {
        if tries >= FEWEST_TRIES && !least.is_poor {
            break;
        }
        let (imbalance, bisector) = attempt();
        if imbalance < least {
            (least, best) = (imbalance, bisector);
        }
    }
    best
}

/// At most `count` members of a class, evenly spaced.
fn spaced(class: &[u32], count: usize) -> impl Iterator<Item = u32> {
    class.iter().copied().step_by(class.len().div_ceil(count))
}

fn imbalance(sites: &Sites<'_>, bisector: &Bisector, classes: &[&[u32]]) -> Imbalance {
    let (mut shares, mut well_split) = (0.0, 0);
    for class in classes {
        let mut counts = Sign::ALL.map(|_| 0.0);
        for site in spaced(class, JUDGED_SITES) {
            counts[bisector.sign(sites, site).index()] += 1.0;
        }
        let [below, on, above] = counts;
        let share = f64::max(below, above) / (below + on + above);
        shares += share;
        well_split += usize::from(share <= GOOD_SHARE);
    }
    Imbalance { is_poor: 2 * well_split < classes.len(), shares }
}

/// The first `count` monomials by degree that `accept` takes, or as many as there are. A monomial
/// is offered only as a multiple of one that was taken.
fn first_monomials(
    dimension: usize,
    count: usize,
    mut accept: impl FnMut(&[u32]) -> bool,
) -> Vec<Vec<u32>> {
    let mut candidates = BTreeSet::from([(0, vec![0; dimension])]);
    let mut chosen = Vec::new();
    while chosen.len() < count
        && let Some((degree, monomial)) = candidates.pop_first()
    {
        if accept(&monomial) {
            for axis in 0..dimension {
                let mut multiple = monomial.clone();
                multiple[axis] += 1;
                candidates.insert((degree + 1, multiple));
            }
            chosen.push(monomial);
        }
    }
    chosen
}

/// The first monomials that are linearly independent on some sites of the classes, modulo a prime
/// and so also exactly. The multiples of a dependent monomial are dependent too, so none is missed.
fn independent_monomials(sites: &Sites<'_>, classes: &[&[u32]], count: usize) -> Vec<Vec<u32>> {
    // A multiple of the prime as denominator may spoil the choice, which gives only a poor cut.
    let residue = |x: &Number| x.residue(PRIME).unwrap_or(0);
    let witnesses = classes.iter().flat_map(|class| spaced(class, WITNESSES));
    let witnesses: Vec<Vec<u32>> =
        witnesses.map(|site| sites.exact(site).iter().map(residue).collect()).collect();
    let mut echelon = Echelon::new(PRIME);
    first_monomials(sites.dimension(), count, |monomial| {
        let value = |point: &Vec<u32>| {
            let powers = point.iter().zip(monomial).map(|(&x, &power)| PRIME.power(x, power));
            powers.fold(1, |product, power| PRIME.multiply(product, power))
        };
        echelon.insert(witnesses.iter().map(value).collect())
    })
}

/// A nonzero combination of `monomials`, which outnumber the sample, that vanishes on the sample.
/// It ends at the first monomial that depends on the earlier ones there, so its degree is least.
fn through(sites: &Sites<'_>, sample: &[u32], monomials: &[Vec<u32>]) -> Polynomial {
    let single = |monomial: &Vec<u32>| {
        Polynomial::collect(sites.dimension(), [(monomial.clone(), 1.into())])
    };
    let singles: Vec<Polynomial> = monomials.iter().map(single).collect();
    let mut echelon = Echelon::new(Integers);
    for &site in sample {
        let point: Vec<_> = sites.exact(site).iter().map(Number::rational).collect();
        echelon.insert(cleared(singles.iter().map(|single| single.value(&point)).collect()));
    }
    let (_, solution) = echelon.kernel(monomials.len()).next().expect("columns outnumber rows");
    let terms = monomials.iter().cloned().zip(solution.into_iter().map(Rational::from));
    Polynomial::collect(sites.dimension(), terms).primitive()
}
