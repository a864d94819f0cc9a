//! Sieved tables of primes and of least factors, which all units of a search share.
//!
//! Like one who rents skis, a search buys a table once it has spent as much on single numbers.

use crate::memory;
use kpol_algebra::internal::Function;
use kpol_support::stop;
use num_prime::nt_funcs::{factorize64, is_prime64};
use primal_sieve::Sieve;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

/// Tables are for the numbers of so many bits, from the first up to the most of their kind.
const LEAST_BITS: u32 = 14;
const MOST_PRIME_BITS: u32 = 30;
const MOST_FACTOR_BITS: u32 = 27;
/// About how many numbers are sieved in the time that one takes alone.
const SIEVED_FOR_A_TEST: u64 = 400;
const SIEVED_FOR_A_FACTORING: u64 = 200;

pub(crate) struct Primes {
    primes: Tiers<Sieve>,
    /// For each odd number its least prime, or 0 if that is itself.
    least_factors: Tiers<Vec<u16>>,
}

/// For each number of bits, how many numbers were taken alone, and the table once it is bought.
struct Tiers<T>(Vec<(AtomicU64, OnceLock<T>)>);

impl<T> Tiers<T> {
    /// All tables together take twice the greatest, which is `bytes` for each number.
    fn new(most_bits: u32, bytes: f64, memory: u64) -> Tiers<T> {
        let fits = |&bits: &u32| 2.0 * bytes * f64::from(bits).exp2() <= memory as f64;
        Tiers((LEAST_BITS..=most_bits).take_while(fits).map(|_| Default::default()).collect())
    }

    /// `worth` is the work of the numbers in hand, as so many sieved ones.
    fn get(&self, greatest: u64, worth: u64, build: impl FnOnce(usize) -> T) -> Option<&T> {
        let bits = (u64::BITS - greatest.leading_zeros()).max(LEAST_BITS);
        let enough = self.0.get((bits - LEAST_BITS) as usize..)?;
        if let Some(bought) = enough.iter().find_map(|(_, table)| table.get()) {
            return Some(bought);
        }
        let (spent, table) = enough.first()?;
        (spent.fetch_add(worth, Ordering::Relaxed) >= 1 << bits)
            .then(|| table.get_or_init(|| build(1 << bits)))
    }
}

impl Primes {
    /// Each kind of table gets a quarter of `memory`.
    pub(crate) fn new(memory: u64) -> Primes {
        Primes {
            primes: Tiers::new(MOST_PRIME_BITS, 1.0 / 30.0, memory / 4),
            least_factors: Tiers::new(MOST_FACTOR_BITS, 1.0, memory / 4),
        }
    }

    /// For `count` numbers, of which none is greater.
    pub(crate) fn test_up_to(&self, greatest: i128, count: usize) -> PrimeTest<'_> {
        let build = |limit: usize| {
            let _claim = memory::claim(limit as u64 / 30);
            Sieve::new(limit)
        };
        let greatest = u64::try_from(greatest).unwrap_or(u64::MAX);
        PrimeTest(self.primes.get(greatest, SIEVED_FOR_A_TEST * count as u64, build))
    }

    /// Likewise.
    pub(crate) fn factoring_up_to(&self, greatest: u64, count: usize) -> Factoring<'_> {
        let table =
            self.least_factors.get(greatest, SIEVED_FOR_A_FACTORING * count as u64, least_factors);
        Factoring(table.map_or(&[], Vec::as_slice))
    }
}

fn least_factors(limit: usize) -> Vec<u16> {
    // A stretch of the table stays in the cache while every prime crosses it.
    const STRETCH: usize = 1 << 16;
    let _claim = memory::claim(limit as u64);
    let (mut table, sieve) = (vec![0; limit / 2], Sieve::new(limit.isqrt()));
    let primes = Vec::from_iter(sieve.primes_from(3).take_while(|prime| prime * prime < limit));
    for (start, stretch) in (0..).step_by(STRETCH).zip(table.chunks_mut(STRETCH)) {
        stop::poll();
        // The least prime writes last.
        for &prime in primes.iter().rev() {
            let square = prime * prime / 2;
            let first = square + usize::saturating_sub(start, square).next_multiple_of(prime);
            stretch
                .iter_mut()
                .skip(first - start)
                .step_by(prime)
                .for_each(|least| *least = prime as u16);
        }
    }
    table
}

#[derive(Clone, Copy)]
pub(crate) struct PrimeTest<'a>(Option<&'a Sieve>);

impl PrimeTest<'_> {
    #[inline]
    pub(crate) fn is_prime(self, number: i128) -> bool {
        match (self.0, u64::try_from(number.max(0))) {
            (Some(sieve), Ok(short)) => sieve.is_prime(short as usize),
            (None, Ok(short)) => is_prime64(short),
            (_, Err(_)) => Function::IsPrime.apply(&[number.into()]) == Ok(Some(1.into())),
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Factoring<'a>(&'a [u16]);

impl Factoring<'_> {
    /// Gives `take` primes and exponents whose product is a positive number. A prime may come again.
    #[inline]
    pub(crate) fn factor(self, number: u32, mut take: impl FnMut(u64, u32)) {
        let twos = number.trailing_zeros();
        let mut rest = number >> twos;
        if twos > 0 {
            take(2, twos);
        }
        if rest as usize / 2 >= self.0.len() {
            return factorize64(rest.into())
                .into_iter()
                .for_each(|(prime, exponent)| take(prime, exponent as u32));
        }
        while rest > 1 {
            let prime = Some(u32::from(self.0[rest as usize / 2]))
                .filter(|&least| least > 0)
                .unwrap_or(rest);
            take(prime.into(), 1);
            rest /= prime;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeMap;

    #[test]
    fn a_table_is_bought_only_when_it_pays_and_fits_and_then_agrees() {
        let (primes, greatest) = (Primes::new(1 << 22), 300_000);
        assert!(
            primes.test_up_to(greatest.into(), 1 << 20).0.is_none()
                && primes.factoring_up_to(greatest.into(), 1 << 20).0.is_empty()
        );
        let (test, factoring) =
            (primes.test_up_to(greatest.into(), 1), primes.factoring_up_to(greatest.into(), 1));
        assert!(test.0.is_some() && !factoring.0.is_empty());
        for number in 1..=greatest {
            let mut factors = BTreeMap::new();
            factoring.factor(number, |prime, exponent| {
                *factors.entry(prime).or_default() += exponent as usize
            });
            assert_eq!(
                (factors, test.is_prime(number.into())),
                (factorize64(number.into()), is_prime64(number.into()))
            );
        }
        assert!((0..3).all(|_| primes.factoring_up_to(1 << 22, 1 << 30).0.is_empty()));
    }
}
