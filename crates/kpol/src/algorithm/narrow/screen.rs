//! Testing a tuple modulo small numbers before its powers, factorials and binomials are worked out.
//!
//! An equation holds modulo every prime, a square is one modulo every prime, and a multiple of m is 0 modulo m.
//! So the screen passes over no solution. What it lets through is tested exactly.

use super::program::Program;
use crate::algorithm::model::domain::Fraction;
use crate::algorithm::model::form::Form;
use crate::algorithm::model::tree::enclose;
use crate::algorithm::model::whole::Whole;
use crate::algorithm::model::{Constraint, Model, Test, ZERO};
use kpol_algebra::Polynomial;
use kpol_algebra::internal::Function;
use kpol_support::modular::{Modulus, is_prime};
use std::sync::OnceLock;

/// Each lets about half of what is no square through.
const PRIMES: usize = 20;
/// The primes are above the arguments of factorials, which would else vanish, but begin between these.
const FIRST_PRIMES: [f64; 2] = [1_000.0, 250_000.0];

pub(super) struct Screen {
    /// By slot: the long functions whose arguments are known before any of this level's columns.
    long: Vec<Option<Long>>,
    tests: Vec<(Terms, Kind)>,
    primes: Vec<(Modulus, OnceLock<Tables>)>,
}

struct Long {
    function: Function,
    arguments: Vec<Form>,
    /// Whether its exact value is there already.
    is_earlier: bool,
}

/// Coefficients, each with its slots and their exponents.
type Terms = Vec<(Whole, Vec<(usize, u32)>)>;

enum Kind {
    Zero,
    Square,
    Multiple(Form),
}

/// By residue.
struct Tables {
    factorials: Vec<u32>,
    inverse_factorials: Vec<u32>,
    is_square: Vec<bool>,
}

impl Tables {
    fn new(prime: Modulus) -> Tables {
        let p = prime.get();
        let mut factorials = vec![1];
        (1..p).for_each(|n| factorials.push(prime.multiply(factorials[n as usize - 1], n)));
        // By Wilson's theorem, n! (p - 1 - n)! is -(-1)^n.
        let inverse = |(n, &other): (usize, &u32)| if n % 2 == 1 { other } else { p - other };
        let mut is_square = vec![false; p as usize];
        (0..=p / 2).for_each(|root| is_square[prime.multiply(root, root) as usize] = true);
        Tables {
            inverse_factorials: factorials.iter().rev().enumerate().map(inverse).collect(),
            factorials,
            is_square,
        }
    }

    /// By Lucas's theorem, digit by digit.
    fn binomial(&self, prime: Modulus, mut n: u64, mut k: u64) -> u32 {
        let mut product = 1;
        while k > 0 {
            let ((rest_of_n, top), (rest_of_k, bottom)) = (prime.divide(n), prime.divide(k));
            let Some(other) = top.checked_sub(bottom) else { return 0 };
            let factors = [
                self.factorials[top as usize],
                self.inverse_factorials[bottom as usize],
                self.inverse_factorials[other as usize],
            ];
            product = factors.into_iter().fold(product, |a, b| prime.multiply(a, b));
            (n, k) = (rest_of_n, rest_of_k);
        }
        product
    }
}

fn residue(value: &Whole, modulus: Modulus) -> u32 {
    match value.small().and_then(|value| i64::try_from(value).ok()) {
        Some(short) => modulus.of_signed(short),
        None => value.integer().mod_u(modulus.get()),
    }
}

fn has_whole_coefficients(polynomial: &Polynomial) -> bool {
    polynomial.terms().all(|(_, coefficient)| *coefficient.denom() == 1)
}

impl Screen {
    /// `None` if the level has no long value, or no constraint that a residue can refute.
    pub(super) fn new(program: &Program<'_>, level: usize) -> Option<Screen> {
        let (model, step) = (program.model, &program.steps[level]);
        if !step.explodes {
            return None;
        }
        let first_column = model.domains.len();
        let is_own = |slot: usize| step.columns.iter().any(|column| first_column + column == slot);
        let is_known = |polynomial: &Polynomial| {
            has_whole_coefficients(polynomial)
                && polynomial
                    .variables()
                    .into_iter()
                    .all(|slot| model.is_whole[slot] && !is_own(slot))
        };
        let long = |slot: usize| {
            let column = &model.columns[slot.checked_sub(first_column)?];
            let is_plain =
                |argument: &[Polynomial; 2]| model.is_integer(argument) && is_known(&argument[0]);
            (column.function.explodes() && column.arguments.iter().all(is_plain)).then(|| Long {
                function: column.function,
                arguments: column.arguments.iter().map(|[above, _]| form(above, model)).collect(),
                is_earlier: !is_own(slot),
            })
        };
        let long: Vec<Option<Long>> = (0..model.slots()).map(long).collect();
        let test = |Constraint { polynomial, test }: &Constraint| {
            let slots = polynomial.variables();
            let has_residue =
                |&slot: &usize| long[slot].is_some() || (model.is_whole[slot] && !is_own(slot));
            if !has_whole_coefficients(polynomial)
                || !slots.iter().all(has_residue)
                || !slots.iter().copied().any(is_own)
            {
                return None;
            }
            let kind = match test {
                Test::Sign(ZERO) => Kind::Zero,
                Test::Square => Kind::Square,
                Test::Multiple(modulus) if is_known(modulus) => {
                    Kind::Multiple(form(modulus, model))
                }
                Test::Sign(_) | Test::Multiple(_) => return None,
            };
            let powers = |exponents: &[u32]| {
                exponents.iter().copied().enumerate().filter(|&(_, power)| power > 0).collect()
            };
            let terms = polynomial
                .terms()
                .map(|(exponents, c)| (c.numer().clone().into(), powers(exponents)));
            Some((terms.collect(), kind))
        };
        let tests = Vec::from_iter(step.constraints.iter().filter_map(test));
        let tabled = model
            .columns
            .iter()
            .filter(|column| matches!(column.function, Function::Factorial | Function::Binomial));
        let greatest = tabled
            .map(|column| enclose(&column.arguments[0][0], &model.bounds).high)
            .fold(FIRST_PRIMES[0], f64::max);
        let primes = (greatest.min(FIRST_PRIMES[1]) as u32 + 1..)
            .filter(|&number| is_prime(number))
            .take(PRIMES);
        let primes = primes.map(|prime| (Modulus::new(prime), OnceLock::new())).collect();
        (!tests.is_empty()).then_some(Screen { long, tests, primes })
    }

    /// Whether a tuple may be a solution. The variable of the level and all earlier slots have their values.
    pub(super) fn passes(&self, slots: &[Fraction]) -> bool {
        // A residue that cannot be had refutes nothing.
        let at_every_prime = |terms: &Terms, holds: fn(u32, &Tables) -> bool| {
            self.primes.iter().all(|(prime, tables)| {
                let tables = tables.get_or_init(|| Tables::new(*prime));
                self.value(terms, slots, *prime, Some(tables))
                    .is_none_or(|value| holds(value, tables))
            })
        };
        self.tests.iter().all(|(terms, kind)| match kind {
            Kind::Zero => at_every_prime(terms, |value, _| value == 0),
            Kind::Square => at_every_prime(terms, |value, tables| tables.is_square[value as usize]),
            Kind::Multiple(modulus) => {
                let size =
                    modulus.value(slots).abs().small().filter(|size| (2..1 << 31).contains(size));
                size.and_then(|size| self.value(terms, slots, Modulus::new(size as u32), None))
                    .is_none_or(|value| value == 0)
            }
        })
    }

    fn value(
        &self,
        terms: &Terms,
        slots: &[Fraction],
        modulus: Modulus,
        tables: Option<&Tables>,
    ) -> Option<u32> {
        let mut sum = 0;
        for (coefficient, powers) in terms {
            let mut product = residue(coefficient, modulus);
            for &(slot, power) in powers {
                let base = match &self.long[slot] {
                    Some(long) if !long.is_earlier || tables.is_some() => {
                        long.residue(slots, modulus, tables)?
                    }
                    _ if slots[slot][1] == Whole::ONE => residue(&slots[slot][0], modulus),
                    _ => return None,
                };
                product = modulus
                    .multiply(product, if power == 1 { base } else { modulus.power(base, power) });
            }
            sum = modulus.add(sum, product);
        }
        Some(sum)
    }
}

fn form(polynomial: &Polynomial, model: &Model<'_>) -> Form {
    Form::together(std::slice::from_ref(polynomial), &model.is_whole, false).remove(0)
}

impl Long {
    /// `None` unless it is plainly an integer. `tables` are those of the modulus, if that is one of the primes.
    fn residue(
        &self,
        slots: &[Fraction],
        modulus: Modulus,
        tables: Option<&Tables>,
    ) -> Option<u32> {
        let natural = |at: usize| u64::try_from(self.arguments[at].value(slots).small()?).ok();
        match (self.function, tables) {
            (Function::Power, _) => {
                let base = residue(&self.arguments[0].value(slots), modulus);
                Some(modulus.power(base, natural(1)?.try_into().ok()?))
            }
            (Function::Factorial, Some(tables)) => Some(
                tables.factorials.get(usize::try_from(natural(0)?).ok()?).copied().unwrap_or(0),
            ),
            (Function::Factorial, None) => {
                let factors = 2..=natural(0)?.min(modulus.get().into()) as u32;
                (*factors.end() < 1 << 20)
                    .then(|| factors.fold(1, |product, factor| modulus.multiply(product, factor)))
            }
            (Function::Binomial, Some(tables)) => {
                Some(tables.binomial(modulus, natural(0)?, natural(1)?))
            }
            _ => None,
        }
    }
}
