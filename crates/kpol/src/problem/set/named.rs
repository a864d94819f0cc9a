//! Sets that have a name: the primes of a range, and the fractions up to a height.

use super::Set;
use crate::{Error, Integer, Number, memory};

/// A sieve takes a byte for every 30 numbers up to its end, so it serves up to here.
const SIEVED: usize = 1 << 31;
/// Widths that give about 2^25 primes by the sieve, and about ten seconds of single tests.
const SIEVED_WIDTH: usize = 600_000_000;
const TESTED_WIDTH: u32 = 30_000_000;
/// There are 12 H^2 / π^2 fractions up to the height H, which is then under 2^25.
const GREATEST_HEIGHT: u32 = 5_000;

impl Set {
    /// The primes from `from` to `to`, both included. Past 2^64 they are those that pass the
    /// Baillie-PSW test, as no composite number is known to.
    ///
    /// # Errors
    /// If they are too many to list, or do not fit in memory. A range with the relation `isprime` then
    /// does the same.
    pub fn primes(from: impl Into<Number>, to: impl Into<Number>) -> Result<Set, Error> {
        let from = (-from.into().negated().floor()?).max(2.into());
        let to = to.into().floor()?;
        let values = match from.to_usize().zip(to.to_usize()) {
            _ if to < from => Vec::new(),
            Some((from, to)) if to <= SIEVED && to - from <= SIEVED_WIDTH => {
                memory::attempt(|| sieved_primes(from, to))?
            }
            // A test takes about the square of the length.
            _ if Integer::from(&to - &from)
                * u64::from(to.significant_bits().div_ceil(64)).pow(2)
                <= TESTED_WIDTH =>
            {
                let next = |prime: &Integer| Some(prime.clone().next_prime());
                let primes = std::iter::successors(next(&Integer::from(&from - 1)), next);
                let primes = primes.take_while(|prime| *prime <= to).map(Number::from);
                memory::attempt(|| memory::collect(primes))?
            }
            _ => return Err(Error::SetTooLarge),
        };
        Ok(Set::sorted(values, Some(format!("primes {from} {to}")), Some(true)))
    }

    /// The fractions p/q with p from -`height` to `height`, and q from 1 to `height`.
    ///
    /// # Errors
    /// If the height is above 5,000, or the fractions do not fit in memory.
    pub fn rationals(height: u32) -> Result<Set, Error> {
        if height > GREATEST_HEIGHT {
            return Err(Error::SetTooLarge);
        }
        let values = memory::attempt(|| fractions(height))?;
        Ok(Set::sorted(values, Some(format!("rationals {height}")), Some(height <= 1)))
    }

    /// The height, if it is a set of [`Set::rationals`].
    pub(crate) fn height(&self) -> Option<u32> {
        self.0.name.as_ref()?.strip_prefix("rationals ")?.parse().ok()
    }
}

fn sieved_primes(from: usize, to: usize) -> Vec<Number> {
    let sieve = {
        let _claim = memory::claim(to as u64 / 30);
        primal_sieve::Sieve::new(to)
    };
    let mut values = Vec::new();
    memory::reserve(&mut values, sieve.prime_pi(to) - sieve.prime_pi(from - 1));
    values.extend(sieve.primes_from(from).take_while(|&prime| prime <= to).map(Number::from));
    values
}

/// In increasing order.
fn fractions(height: u32) -> Vec<Number> {
    // The Farey sequence from 0/1 to 1/1: each term follows from the two before.
    let next = |&((a, b), (c, d)): &((u32, u32), (u32, u32))| {
        (a < b).then(|| ((c, d), ((height + b) / d * c - a, (height + b) / d * d - b)))
    };
    let first = (height > 0).then_some(((0, 1), (1, height)));
    let farey = memory::collect(std::iter::successors(first, next).map(|(term, _)| term));
    let inner = farey.iter().skip(1).rev().skip(1).map(|&(p, q)| (q, p));
    let positive = farey.iter().copied().chain(inner);
    let fraction =
        |sign: i64| move |(p, q): (u32, u32)| Number::reduced(sign * i64::from(p), q.into());
    let mut values = Vec::new();
    memory::reserve(&mut values, 4 * farey.len());
    values.extend(positive.clone().rev().filter(|&(p, _)| p > 0).map(fraction(-1)));
    values.extend(positive.map(fraction(1)));
    values
}
