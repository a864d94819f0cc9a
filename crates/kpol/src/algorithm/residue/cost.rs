//! Choosing the split and the prime. A poor choice costs time, and never a zero.

use super::PieceChoice;
use super::join::{batch, is_usable, is_wide};
use super::local::Local;
use super::reduce::Reduced;
use super::screen::SLOTS;
use crate::algorithm::contract::{Estimate, Refusal};
use crate::algorithm::splits::{EFFORT, SINGLE_TUPLE, all_splits, each_piece};
use crate::algorithm::survey::Survey;
use crate::algorithm::task::{Piece, Subset};
use kpol_algebra::internal::{Goal, Lift};
use kpol_support::modular::Modulus;
use kpol_support::{Rng, stop};

/// Primes whose real behaviour on the input is looked at, at most.
const TRIES: usize = 24;
/// Primes about 4/3 apart. The cost is flat near its least, so these are enough to judge a split.
const LADDER: [u32; 23] = [
    3, 5, 7, 11, 17, 23, 31, 43, 61, 83, 113, 157, 211, 293, 401, 547, 751, 1021, 1361, 1811, 2417,
    3217, 4093,
];
/// The least values of a set for each residue of a wide prime.
const WIDE_CLASS: f64 = 16.0;
/// The first half must have few enough points to number its classes in 64 bits.
const MOST_POINTS: f64 = 1e18;

pub(super) fn estimate(survey: &Survey<'_>) -> Result<Estimate<Vec<PieceChoice>>, Refusal> {
    if survey.task.goal == Goal::CountSigns {
        return Err("it finds zeros, not signs".to_owned());
    }
    let refusal = || "its halves would have too many points or columns".to_owned();
    each_piece(survey, |piece| price(survey, piece).ok_or_else(refusal))
}

fn price(survey: &Survey<'_>, piece: &Piece) -> Option<Estimate<PieceChoice>> {
    let reduced = Reduced::new(&piece.polynomial, &survey.task.sets);
    let terms = reduced.polynomial.terms().len();
    let tried = all_splits(survey).into_iter().take((EFFORT / 8 / (terms + 20)).max(1));
    let (_, shape) = tried
        .map(|split| Shape::new(survey, &reduced, split))
        .filter(|shape| survey.volume(!shape.split) < MOST_POINTS)
        .map(|shape| (shape.promise(), shape))
        .min_by(|(a, _), (b, _)| a.total_cmp(b))?;
    let (prime, join) = shape.best_prime(&reduced, &mut Rng::with_seed(survey.options.seed))?;
    let [first, second] = shape.sides.each_ref().map(|side| survey.task.list(side));
    let zeros = survey.volume(Subset::ALL)
        * shape.shares[0]
        * shape.shares[1]
        * survey.zero_share(&piece.polynomial);
    Some(Estimate {
        choices: PieceChoice { split: shape.split, prime },
        description: format!("join {first} with {second} modulo {prime}^2"),
        // The join, which slows with more variables; confirming the zeros; and reducing the sets.
        cost: (0.7 + 0.2 * survey.sizes.len() as f64) * join
            + zeros * (3.0 * SINGLE_TUPLE + 8.0 * terms as f64)
            + 400.0 * survey.sizes.iter().sum::<f64>(),
        // A unit reads the whole table, so it should last 20 ms if that leaves 32 of them.
        unit_cost: (join / 32.0).min(2e7),
        setup: 400.0 * survey.sizes.iter().sum::<f64>() + 40.0 * survey.volume(shape.split),
        ..Estimate::default()
    })
}

/// The figures of a split that its cost depends on.
struct Shape<'a> {
    split: Subset,
    sides: [Vec<usize>; 2],
    sizes: &'a [f64],
    width: usize,
    terms: usize,
    /// The share of each side's points that pass its conditions.
    shares: [f64; 2],
}

/// How an input behaves modulo one prime.
struct Behaviour {
    /// For each variable, the classes that its values fall in.
    classes: Vec<f64>,
    /// The shares of tuples at which the prime, and its square, divide F.
    once: f64,
    twice: f64,
}

impl<'a> Shape<'a> {
    fn new(survey: &'a Survey<'_>, reduced: &Reduced, split: Subset) -> Shape<'a> {
        // The second side is kept in memory, so it is the smaller.
        let [first, second] = split.sides(survey.sizes.len());
        let is_smaller = survey.volume(split) <= survey.volume(!split);
        let sides = if is_smaller { [first, second] } else { [second, first] };
        let (split, monomials) =
            (Subset::of(&sides[1]), reduced.polynomial.terms().map(|term| term.0));
        Shape {
            width: Lift::new(monomials, sides.clone()).width() + 1,
            terms: reduced.polynomial.terms().len(),
            shares: [!split, split].map(|side| survey.share(side)),
            sizes: &survey.sizes,
            split,
            sides,
        }
    }

    fn is_usable(&self, prime: u32) -> bool {
        // A wide prime is slower at each step, and repays that only if its classes are large.
        let repays = || self.sizes.iter().any(|&size| size > WIDE_CLASS * f64::from(prime));
        (!is_wide(prime, self.sides[0].len().max(self.sides[1].len()).max(2)) || repays())
            && is_usable(prime, self.width)
    }

    /// Nanoseconds, as a sum over the steps of the search. Each factor is fitted to the time of its
    /// step in the benchmarks.
    fn cost(&self, prime: u32, behaviour: &Behaviour) -> f64 {
        let product = |of: &[f64]| {
            self.sides.each_ref().map(|side| side.iter().map(|&v| of[v]).product::<f64>())
        };
        let (all, classes) = (product(self.sizes), product(&behaviour.classes));
        let points = [0, 1].map(|side| all[side] * self.shares[side]);
        let (p, width, variables) = (f64::from(prime), self.width as f64, self.sizes.len() as f64);
        let vectors = (width / 8.0).ceil();
        let cells = classes[0] * classes[1] * behaviour.once;
        // The points of each side in a cell, and the batches in which those of the second are loaded.
        let [probing, loaded] = [0, 1].map(|side| points[side] / classes[side]);
        let batches = (loaded / batch(prime) as f64 + 0.3).max(1.0);

        let finding_cells = classes[0] * classes[1] * 0.04 * width;
        let class_rows =
            (classes[0] + classes[1]) * (100.0 + self.terms as f64 * variables * variables);
        let opening_cells = cells * (160.0 + (variables + 1.0) * 8.0 * vectors + p * 0.02);
        let screening = cells
            * (probing * (0.3 + (0.5 + 0.16 * width) * batches) + loaded * (1.2 + 0.1 * width));
        // Slots overflow as the seventh power or so of their load.
        let overflows =
            cells * probing * batches * (loaded / batches / p / 6.0).powi(7) * (100.0 + 0.5 * p);
        // On a singular cell all keys agree, so there are more candidates than one pair in p.
        let candidates = points[0] * points[1] * behaviour.twice;
        let singular = (candidates - cells * probing * loaded / p).max(0.0) * 4.0 * vectors;
        let listing_points = (all[0] + all[1]) * 2.0;
        let point_rows = (points[0] + points[1]) * 20.0 * vectors;
        let conditions: f64 =
            (0..2).filter(|&side| self.shares[side] < 1.0).map(|side| all[side]).sum();
        finding_cells
            + class_rows
            + opening_cells
            + screening
            + overflows
            + singular
            + listing_points
            + point_rows
            + conditions * 25.0
    }

    /// The cost for values that are spread over the residues as random ones are.
    fn ideal(&self, prime: u32) -> f64 {
        let p = f64::from(prime);
        let classes = self.sizes.iter().map(|size| size.min(p)).collect();
        self.cost(prime, &Behaviour { classes, once: 1.0 / p, twice: 1.0 / (p * p) })
    }

    /// About the least ideal cost.
    fn promise(&self) -> f64 {
        let usable = LADDER.into_iter().filter(|&prime| self.is_usable(prime));
        usable.map(|prime| self.ideal(prime)).fold(f64::INFINITY, f64::min)
    }

    /// The best prime on the input itself, and its cost. Primes that crowd a set into few classes
    /// or make F singular on many show as a higher share of multiples in a sample.
    fn best_prime(&self, reduced: &Reduced, rng: &mut Rng) -> Option<(u32, f64)> {
        let usable = (3..SLOTS as u32).step_by(2).filter(|&prime| self.is_usable(prime));
        let mut primes: Vec<(u32, f64)> = usable.map(|prime| (prime, self.ideal(prime))).collect();
        primes.sort_by(|(_, a), (_, b)| a.total_cmp(b));
        let mut best: Option<(u32, f64)> = None;
        // After the likeliest few, the others are tried at longer strides.
        for &(prime, ideal) in
            (0..TRIES).filter_map(|i| primes.get(i + i.saturating_sub(4).pow(2) / 3))
        {
            let least = best.map(|(_, cost)| cost);
            if least.is_some_and(|least| least <= 1.3 * ideal) {
                break;
            }
            // A sample may take a hundredth of the search.
            let affordable = least.unwrap_or(ideal) / 100.0 / (200.0 + 20.0 * self.terms as f64);
            let samples = affordable.clamp(16.0, 4_000.0) as usize;
            let cost = self.cost(prime, &observe(reduced, prime, samples, rng));
            if least.is_none_or(|least| cost < least) {
                best = Some((prime, cost));
            }
        }
        best
    }
}

/// Evaluates F modulo the square of a prime at random tuples.
fn observe(reduced: &Reduced, prime: u32, samples: usize, rng: &mut Rng) -> Behaviour {
    let (square, polynomial) = (Modulus::new(prime * prime), &reduced.polynomial);
    // Eight values for each class are enough to meet nearly all that occur.
    let classes = reduced.sets.iter().map(|set| {
        let some = set.iter().take(8 * prime as usize);
        let mut classes: Vec<_> =
            some.map(|value| Local::new(&value, square).class(prime)).collect();
        classes.sort_unstable();
        classes.dedup();
        classes.len() as f64
    });
    let degrees: Vec<u32> = (0..polynomial.arity()).map(|v| polynomial.degree_in(v)).collect();
    let terms: Vec<_> =
        polynomial.terms().map(|(e, c)| (e, c.numer().mod_u(square.get()))).collect();
    let (mut once, mut twice) = (0.0, 0.0);
    for _ in 0..samples {
        let drawn = reduced.sets.iter().map(|set| set.at(rng.index(set.len() as usize) as u128));
        let point: Vec<Local> = drawn.map(|value| Local::new(&value, square)).collect();
        stop::poll();
        let mut value = 0;
        for &(exponents, coefficient) in &terms {
            let powers = (0..point.len()).map(|v| point[v].power(square, exponents[v], degrees[v]));
            value = square.add(value, powers.fold(coefficient, |a, b| square.multiply(a, b)));
        }
        once += f64::from(value % prime == 0);
        twice += f64::from(value == 0);
    }
    // Two hits above twice the usual number may be chance.
    let share = |hits: f64, usual: f64| usual.max((hits - 2.0) / samples as f64 - usual);
    let p = f64::from(prime);
    Behaviour {
        classes: classes.collect(),
        once: share(once, 1.0 / p),
        twice: share(twice, 1.0 / (p * p)),
    }
}
