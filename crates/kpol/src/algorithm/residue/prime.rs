//! Choosing the prime and the split. A poor choice costs time, and never a zero.

use super::join::{KEY_LIMIT, batch};
use super::local::Local;
use super::reduce::Reduced;
use super::screen::SLOTS;
use kpol_support::Rng;
use kpol_support::modular::{Modulus, is_prime};

/// Primes whose real behaviour on the input is looked at, at most.
const TRIES: usize = 24;

/// The figures of a split that its cost depends on.
pub(crate) struct Shape {
    pub(crate) sides: [Vec<usize>; 2],
    pub(crate) sizes: Vec<f64>,
    pub(crate) width: usize,
    pub(crate) terms: usize,
    /// The share of each side's points that pass its conditions.
    pub(crate) shares: [f64; 2],
}

/// Whether the sums of the join stay exact with this prime.
pub(super) fn is_usable(prime: u64, axes: usize, width: usize) -> bool {
    (3..SLOTS as u64).contains(&prime)
        && is_prime(prime as u32)
        && (axes as u64 + 1) * prime * prime <= u64::from(KEY_LIMIT) + prime * (prime - 1)
        && width as u64 * prime * prime < 1 << 28
        && width < 1 << 12
        && width as u64 * prime.pow(4) < 1 << 48
}

impl Shape {
    fn primes(&self) -> impl Iterator<Item = u32> {
        let axes = self.sides[0].len().max(self.sides[1].len());
        (3..SLOTS as u32).step_by(2).filter(move |&prime| is_usable(prime.into(), axes, self.width))
    }

    /// Nanoseconds, with this many classes for each variable, and F a multiple of the prime and of
    /// its square on these shares of the tuples.
    fn cost(&self, prime: u32, classes: impl Fn(usize) -> f64, [once, twice]: [f64; 2]) -> f64 {
        let product = |of: &dyn Fn(usize) -> f64| {
            self.sides.each_ref().map(|side| side.iter().map(|&v| of(v)).product::<f64>())
        };
        let (all, classes, width) =
            (product(&|v| self.sizes[v]), product(&classes), self.width as f64);
        let points = [0, 1].map(|side| all[side] * self.shares[side]);
        let (cells, candidates) = (classes[0] * classes[1] * once, points[0] * points[1] * twice);
        let (variables, octets) = (self.sizes.len() as f64, (width / 8.0).ceil());
        let tested =
            (0..2).filter(|&side| self.shares[side] < 1.0).map(|side| all[side]).sum::<f64>();
        let (p, [ours, theirs]) =
            (f64::from(prime), [0, 1].map(|side| points[side] / classes[side]));
        let batches = (theirs / batch(prime) as f64 + 0.3).max(1.0);
        // Slots overflow as the seventh power or so of their load, and all do on a singular cell.
        let overflows = cells * ours * batches * (theirs / batches / p / 6.0).powi(7);
        let singular = (candidates - cells * ours * theirs / p).max(0.0);
        classes[0] * classes[1] * 0.04 * width
            + (classes[0] + classes[1]) * (100.0 + self.terms as f64 * variables * variables)
            + cells * (160.0 + (variables + 1.0) * 8.0 * octets + p * 0.02)
            + cells * (ours * (0.3 + (0.5 + 0.16 * width) * batches) + theirs * (1.2 + 0.1 * width))
            + overflows * (100.0 + 0.5 * p)
            + singular * 4.0 * octets
            + (all[0] + all[1]) * 2.0
            + (points[0] + points[1]) * 20.0 * octets
            + tested * 25.0
    }

    /// For values that are spread over the residues as random ones are.
    fn ideal(&self, prime: u32) -> f64 {
        let p = f64::from(prime);
        self.cost(prime, |v| self.sizes[v].min(p), [1.0 / p, 1.0 / (p * p)])
    }

    /// The least ideal cost, from every few primes.
    pub(crate) fn promise(&self) -> f64 {
        let rungs = [3, 5, 7, 11, 17, 23, 31, 43, 61, 83, 113, 157, 211, 293, 401, 547, 751, 1021];
        let axes = self.sides[0].len().max(self.sides[1].len());
        let usable = rungs.into_iter().filter(|&prime| is_usable(prime.into(), axes, self.width));
        usable.map(|prime| self.ideal(prime)).fold(f64::INFINITY, f64::min)
    }

    /// The best prime on the input itself, and its cost. Primes that crowd a set into few classes
    /// or make F singular on many show as a higher share of multiples in a sample.
    pub(crate) fn choose(&self, reduced: &Reduced<'_>, rng: &mut Rng) -> Option<(u32, f64)> {
        let mut primes: Vec<(u32, f64)> =
            self.primes().map(|prime| (prime, self.ideal(prime))).collect();
        primes.sort_by(|a, b| a.1.total_cmp(&b.1));
        let mut best: Option<(u32, f64)> = None;
        // After the likeliest few, the others are tried at longer strides.
        for &(prime, ideal) in
            (0..TRIES).filter_map(|i| primes.get(i + i.saturating_sub(4).pow(2) / 3))
        {
            let spent = best.map_or(ideal, |best| best.1);
            if spent <= 1.3 * ideal && best.is_some() {
                break;
            }
            let samples =
                (spent / 100.0 / (200.0 + 20.0 * self.terms as f64)).clamp(16.0, 4_000.0) as usize;
            let (shares, classes) = observe(reduced, prime, samples, rng);
            let cost = self.cost(prime, |v| classes[v], shares);
            best = best.filter(|best| best.1 <= cost).or(Some((prime, cost)));
        }
        best
    }
}

/// The shares of tuples at which the prime and its square divide F, and the classes of each set.
fn observe(
    reduced: &Reduced<'_>,
    prime: u32,
    samples: usize,
    rng: &mut Rng,
) -> ([f64; 2], Vec<f64>) {
    let (modulus, p) = (Modulus::new(prime * prime), f64::from(prime));
    let classes = reduced.values.iter().map(|values| {
        let mut classes: Vec<_> = values
            .iter()
            .take(8 * prime as usize)
            .map(|value| Local::new(value, modulus).class(prime))
            .collect();
        classes.sort_unstable();
        classes.dedup();
        classes.len() as f64
    });
    let polynomial = &reduced.polynomial;
    let degrees: Vec<u32> = (0..polynomial.arity()).map(|v| polynomial.degree_in(v)).collect();
    let terms: Vec<_> =
        polynomial.terms().map(|(e, c)| (e, c.numer().mod_u(modulus.get()))).collect();
    let mut hits = [0.0; 2];
    for _ in 0..samples {
        let point: Vec<Local> = reduced
            .values
            .iter()
            .map(|values| Local::new(&values[rng.index(values.len())], modulus))
            .collect();
        let value = terms.iter().fold(0, |sum, (exponents, coefficient)| {
            let powers = point
                .iter()
                .zip(*exponents)
                .zip(&degrees)
                .map(|((x, &e), &d)| x.power(modulus, e, d));
            modulus.add(
                sum,
                powers.fold(*coefficient, |product, power| modulus.multiply(product, power)),
            )
        });
        hits = [hits[0] + f64::from(value % prime == 0), hits[1] + f64::from(value == 0)];
    }
    // Two hits above twice the usual number may be chance.
    let share = |hits: f64, usual: f64| usual.max((hits - 2.0) / samples as f64 - usual);
    ([share(hits[0], 1.0 / p), share(hits[1], 1.0 / (p * p))], classes.collect())
}
