//! Factors and divisors, where finding them is cheaper than trying every value.

use crate::Integer;
use crate::algorithm::model::whole::Whole;
use kpol_algebra::internal::Function;
use kpol_support::stop;
use num_prime::nt_funcs::{factorize64, factorize128};
use std::collections::BTreeMap;
use std::sync::LazyLock;

/// A number past a word is first divided by the primes below this.
const TRIAL_DIVISORS: usize = 1 << 14;
/// No more divisors are listed: 32 MB of them, for a moment.
const MOST_DIVISORS: usize = 1 << 19;

/// Up to so many bits, even the worst number is factored within a fifth of a second, so that need not be stopped.
const BOUNDED_BITS: u32 = 88;
/// The steps between two gcds in looking for a factor.
const LONGEST_BATCH: u64 = 64;

static PRIMES: LazyLock<Vec<Whole>> = LazyLock::new(|| {
    let sieve = primal_sieve::Sieve::new(TRIAL_DIVISORS);
    sieve.primes_from(2).map(|prime| Whole::Small(prime as i128)).collect()
});

/// Rough nanoseconds that may be spent, and those that were.
pub(super) struct Allowance {
    pub(super) most: f64,
    /// The most that may go into a try that can fail.
    pub(super) stake: f64,
    pub(super) spent: u64,
    /// The steps of a sieve, which count as work.
    pub(super) work: u64,
}

impl Allowance {
    pub(super) fn spend(&mut self, effort: f64) -> Option<()> {
        (self.spent as f64 + effort <= self.most).then(|| self.spent += effort as u64)
    }
}

/// The primes of a positive number, with their exponents. `None` if they may cost too much. A factor
/// past 2^64 is taken as prime if it passes the Baillie-PSW test.
pub(super) fn factors(number: &Whole, allowance: &mut Allowance) -> Option<Vec<(Whole, usize)>> {
    let (mut rest, mut found) = (number.clone(), Vec::new());
    for prime in PRIMES.iter() {
        if rest.bits() <= 64 || rest.square_root().is_some() {
            break;
        }
        allowance.spend(40.0)?;
        let mut exponent = 0;
        while let Some(quotient) = rest.over(prime) {
            (rest, exponent) = (quotient, exponent + 1);
        }
        found.extend((exponent > 0).then(|| (prime.clone(), exponent)));
    }
    if let Some(root) = rest.square_root().filter(|root| *root > Whole::ONE) {
        found.extend(
            factors(&root, allowance)?.into_iter().map(|(prime, exponent)| (prime, 2 * exponent)),
        );
        return Some(found);
    }
    // Pollard's method takes the fourth root of the number at worst, and mostly far fewer steps.
    let worst = (f64::from(rest.bits()) / 4.0).exp2();
    if let Some(short) = rest.small().and_then(|rest| u64::try_from(rest).ok()) {
        allowance.spend(300.0 + worst / 8.0)?;
        found
            .extend(factorize64(short).into_iter().map(|(prime, e)| (u128::from(prime).into(), e)));
    } else if is_prime(&rest, allowance)? {
        found.push((rest, 1));
    } else if let Some(short) = rest
        .small()
        .filter(|_| rest.bits() <= BOUNDED_BITS && allowance.spend(10.0 * worst).is_some())
    {
        found.extend(factorize128(short as u128).into_iter().map(|(prime, e)| (prime.into(), e)));
    } else {
        let divisor = Whole::from(some_divisor(&rest.integer(), allowance)?);
        let mut primes = BTreeMap::new();
        for part in [rest.over(&divisor)?, divisor] {
            factors(&part, allowance)?
                .into_iter()
                .for_each(|(prime, e)| *primes.entry(prime).or_default() += e);
        }
        found.extend(primes);
    }
    Some(found)
}

fn is_prime(number: &Whole, allowance: &mut Allowance) -> Option<bool> {
    // A power modulo the number takes a product for each bit.
    let bits = f64::from(number.bits());
    allowance.spend(bits * (10.0 + (bits / 64.0).powi(2)))?;
    Some(Function::IsPrime.apply(&[number.integer().into_owned().into()]).ok()?? == 1)
}

/// A proper divisor of an odd composite number, by Brent's form of Pollard's rho method. The steps go with the root
/// of the least prime, which nobody knows before. So it is tried, for the stake of the allowance.
fn some_divisor(number: &Integer, allowance: &mut Allowance) -> Option<Integer> {
    let step_cost = 60.0 + 2.0 * (f64::from(number.significant_bits()) / 64.0).powi(2);
    let mut stake = allowance.stake;
    // If a batch of steps takes in every prime at once, the next try has another map and shorter batches.
    let mut batch = LONGEST_BATCH;
    for constant in 1_u32.. {
        let (mut value, mut mark, mut product) =
            (Integer::from(2), Integer::from(2), Integer::from(1));
        let (mut steps, mut distance) = (0_u64, Integer::new());
        let common = loop {
            stake -= step_cost * batch as f64;
            allowance
                .spend(step_cost * batch as f64)
                .filter(|()| stake >= 0.0 && !stop::is_asked())?;
            for _ in 0..batch {
                value.square_mut();
                value += constant;
                value %= number;
                distance.clone_from(&value);
                distance -= &mark;
                product *= &distance;
                product %= number;
                steps += 1;
                if steps.is_power_of_two() {
                    mark.clone_from(&value);
                }
            }
            let common = Integer::from(product.gcd_ref(number));
            if common != 1 {
                break common;
            }
        };
        if common != *number {
            return Some(common);
        }
        batch = (batch / 8).max(1);
    }
    None
}

/// The divisors of a positive number that are at most `greatest`, in no order.
pub(super) fn divisors(
    number: &Whole,
    greatest: &Whole,
    allowance: &mut Allowance,
) -> Option<Vec<Whole>> {
    let mut divisors = vec![Whole::ONE];
    for (prime, exponent) in factors(number, allowance)? {
        let mut last = 0..divisors.len();
        for _ in 0..exponent {
            // Each will also be turned into a value, looked up and sorted.
            allowance.spend(50.0 * last.len() as f64)?;
            for at in last.clone() {
                divisors
                    .extend(Some(&divisors[at] * &prime).filter(|multiple| multiple <= greatest));
            }
            last = last.end..divisors.len();
            (divisors.len() <= MOST_DIVISORS).then_some(())?;
        }
    }
    Some(divisors)
}
