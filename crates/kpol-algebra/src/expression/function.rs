//! The functions of a system, and their exact values.

use crate::Error;
use crate::limits::{self, Limit};
use crate::number::fraction::checked_power;
use rug::integer::IsPrime;
use rug::{Integer, Rational};
use std::ops::RangeInclusive;

/// GMP takes this as the Baillie-PSW test and one round of Miller-Rabin.
const PRIME_ROUNDS: u32 = 25;

/// A function. A predicate has the value 1 where it holds, and else 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "each is the function of its name")]
pub enum Function {
    Abs,
    Min,
    Max,
    Gcd,
    Lcm,
    Floor,
    Ceiling,
    Binomial,
    Factorial,
    /// With a fraction or variables in its exponent.
    Power,
    Remainder,
    IsSquare,
    IsPower,
    IsPrime,
    /// Whether the first is a multiple of the second: a congruence.
    IsMultiple,
    /// The first to the power of the second, modulo the size of the third. No text names it: a search puts it
    /// in place of a power of which only a remainder matters.
    PowerModulo,
    /// Of a number and an order.
    Root,
    Cos,
    Sin,
    Tan,
    /// Stands for π while an angle is read, and is in no finished expression.
    Pi,
}

/// `None` where a function is undefined.
type Value = Result<Option<Rational>, Error>;

/// The names of each, in lower case and without underscores, and how many arguments it takes.
const FUNCTIONS: [(Function, &[&str], RangeInclusive<usize>); 18] = [
    (Function::Abs, &["abs"], 1..=1),
    (Function::Min, &["min"], 1..=usize::MAX),
    (Function::Max, &["max"], 1..=usize::MAX),
    (Function::Gcd, &["gcd"], 1..=usize::MAX),
    (Function::Lcm, &["lcm"], 1..=usize::MAX),
    (Function::Floor, &["floor"], 1..=1),
    (Function::Ceiling, &["ceil", "ceiling"], 1..=1),
    (Function::Binomial, &["binomial", "binom", "comb"], 2..=2),
    (Function::Factorial, &["factorial"], 1..=1),
    (Function::Power, &["pow", "power"], 2..=2),
    (Function::Remainder, &["mod"], 2..=2),
    (Function::Root, &["root", "surd", "realnthroot", "sqrtn"], 2..=2),
    (Function::Cos, &["cos"], 1..=1),
    (Function::Sin, &["sin"], 1..=1),
    (Function::Tan, &["tan"], 1..=1),
    (Function::IsSquare, &["issquare"], 1..=1),
    (Function::IsPower, &["ispower"], 1..=2),
    (Function::IsPrime, &["isprime", "primeq"], 1..=1),
];

impl Function {
    /// The function of a name in any letter case, and how many arguments it takes.
    pub(crate) fn named(name: &str) -> Option<(Function, RangeInclusive<usize>)> {
        let name = name.to_lowercase().replace(['_', '\\'], "");
        let (function, _, arguments) =
            FUNCTIONS.into_iter().find(|(_, names, _)| names.contains(&name.as_str()))?;
        Some((function, arguments))
    }

    /// Every function that a name calls, with a number of arguments that it takes: two if it can.
    pub fn all() -> impl Iterator<Item = (Function, usize)> {
        FUNCTIONS.into_iter().map(|(function, _, counts)| (function, (*counts.end()).min(2)))
    }

    pub(crate) fn names() -> impl Iterator<Item = &'static str> {
        FUNCTIONS.into_iter().flat_map(|(_, names, _)| names.iter().copied())
    }

    pub(crate) fn name(self) -> &'static str {
        FUNCTIONS
            .iter()
            .find(|(function, ..)| *function == self)
            .map_or("ismultiple", |(_, names, _)| names[0])
    }

    fn class(self) -> Class {
        match self {
            Function::Abs
            | Function::Min
            | Function::Max
            | Function::Gcd
            | Function::Lcm
            | Function::Floor
            | Function::Ceiling
            | Function::PowerModulo
            | Function::Remainder => Class::Short,
            Function::Binomial | Function::Factorial | Function::Power => Class::Long,
            Function::IsSquare | Function::IsPower | Function::IsPrime | Function::IsMultiple => {
                Class::Predicate
            }
            Function::Cos | Function::Sin | Function::Tan => Class::Angle,
            Function::Root | Function::Pi => Class::Irrational,
        }
    }

    /// Whether its values are 0 and 1.
    pub fn is_predicate(self) -> bool {
        self.class() == Class::Predicate
    }

    /// Whether its value can be far longer than its arguments.
    pub fn explodes(self) -> bool {
        self.class() == Class::Long
    }

    /// Whether its argument is an angle, which is held as the number that multiplies π.
    pub fn takes_angle(self) -> bool {
        self.class() == Class::Angle
    }

    /// Whether it is irrational at most fractions.
    pub fn is_real(self) -> bool {
        matches!(self.class(), Class::Angle | Class::Irrational)
    }

    /// Its value at as many arguments as it takes.
    ///
    /// # Errors
    /// If the value may be irrational, or is past the limit on digits.
    pub fn apply(self, arguments: &[Rational]) -> Value {
        let Some(first) = arguments.first() else { return Err(Error::NotAlgebraic) };
        let truth = |holds: bool| Some(u8::from(holds).into());
        let of_integers = |function: fn(&[&Integer]) -> Result<Option<Integer>, Limit>| {
            if arguments.iter().any(|argument| *argument.denom() != 1) {
                return Ok(None);
            }
            let integers: Vec<&Integer> = arguments.iter().map(Rational::numer).collect();
            function(&integers).map(|value| value.map(Rational::from))
        };
        Ok(match self {
            Function::Root | Function::Cos | Function::Sin | Function::Tan | Function::Pi => {
                return Err(Error::Irrational);
            }
            Function::Abs => Some(first.clone().abs()),
            Function::Min => arguments.iter().min().cloned(),
            Function::Max => arguments.iter().max().cloned(),
            Function::Floor => Some(first.clone().floor()),
            Function::Ceiling => Some(first.clone().ceil()),
            Function::Power => power(first, &arguments[1])?,
            Function::IsSquare => truth(root(first, &2.into()).is_some()),
            Function::IsPower => match arguments.get(1) {
                Some(order) if *order.denom() != 1 || *order <= 0 => None,
                Some(order) => truth(root(first, order.numer()).is_some()),
                None => truth(is_any_power(first)),
            },
            Function::IsPrime => truth(
                *first.denom() == 1
                    && *first > 1
                    && first.numer().is_probably_prime(PRIME_ROUNDS) != IsPrime::No,
            ),
            Function::Gcd => {
                of_integers(|all| Ok(Some(all.iter().fold(Integer::new(), |gcd, n| gcd.gcd(n)))))?
            }
            Function::Lcm => {
                of_integers(|all| Ok(Some(all.iter().fold(Integer::from(1), |lcm, n| lcm.lcm(n)))))?
            }
            Function::Remainder => of_integers(|pair| Ok(remainder(pair[0], pair[1])))?,
            Function::IsMultiple => of_integers(|pair| Ok(is_multiple(pair[0], pair[1])))?,
            Function::PowerModulo => of_integers(|all| Ok(power_modulo(all[0], all[1], all[2])))?,
            Function::Factorial => of_integers(|only| factorial(only[0]))?,
            Function::Binomial => of_integers(|pair| binomial(pair[0], pair[1]).map(Some))?,
        })
    }
}

/// What kind of values a function has.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Class {
    /// No longer than its arguments together.
    Short,
    Long,
    Predicate,
    Angle,
    Irrational,
}

fn is_any_power(value: &Rational) -> bool {
    let bits = value.numer().significant_bits().max(value.denom().significant_bits());
    value.numer().is_perfect_power()
        && value.denom().is_perfect_power()
        && (2..=bits.max(3)).any(|order| root(value, &order.into()).is_some())
}

fn remainder(value: &Integer, modulus: &Integer) -> Option<Integer> {
    (*modulus > 0).then(|| value.clone().div_rem_euc(modulus.clone()).1)
}

fn is_multiple(value: &Integer, modulus: &Integer) -> Option<Integer> {
    (*modulus != 0).then(|| u8::from(value.is_divisible(modulus)).into())
}

fn power_modulo(base: &Integer, exponent: &Integer, modulus: &Integer) -> Option<Integer> {
    if *modulus == 0 || *exponent < 0 {
        return None;
    }
    base.clone().pow_mod(exponent, &modulus.as_abs()).ok()
}

fn factorial(n: &Integer) -> Result<Option<Integer>, Limit> {
    if *n < 0 {
        return Ok(None);
    }
    // n! is above (n / e)^n.
    let n = short(n, |n| n * (n / std::f64::consts::E).log2())?;
    Ok(Some(Integer::factorial(n).into()))
}

fn binomial(n: &Integer, k: &Integer) -> Result<Integer, Limit> {
    if *k < 0 || (*n >= 0 && k > n) {
        return Ok(Integer::new());
    }
    // For negative n it is (-1)^k times that of k - n - 1, which is symmetric in k.
    let top = if *n < 0 { Integer::from(k - n) - 1 } else { n.clone() };
    let (mantissa, exponent) = top.to_f64_exp();
    let bits = mantissa.log2() + f64::from(exponent);
    let fewer = short(&Integer::from(&top - k).min(k.clone()), |k| k * (bits - k.log2()))?;
    Ok(top.binomial(fewer) * if *n < 0 && k.is_odd() { -1 } else { 1 })
}

/// An argument that is not negative, unless the `least_bits` of the result are past the limit.
fn short(argument: &Integer, least_bits: impl Fn(f64) -> f64) -> Result<u32, Limit> {
    argument
        .to_u32()
        .filter(|&n| n == 0 || least_bits(n.into()) <= limits::BITS as f64)
        .ok_or(Limit::Digits)
}

/// The real root of a positive order, if it is rational.
fn root(value: &Rational, order: &Integer) -> Option<Rational> {
    if *value < 0 && order.is_even() {
        return None;
    }
    let exact = |n: &Integer| match order.to_u32() {
        _ if *n.as_abs() <= 1 => Some(n.clone()),
        order => Some(n.clone().root_rem(Integer::new(), order?))
            .filter(|(_, rest)| *rest == 0)
            .map(|(root, _)| root),
    };
    Some((exact(value.numer())?, exact(value.denom())?).into())
}

/// With the exponent p / q in lowest terms, it is the p-th power of the real q-th root.
fn power(base: &Rational, exponent: &Rational) -> Value {
    if *exponent.denom() == 1 {
        return checked_power(base, exponent.numer());
    }
    if *base < 0 && exponent.denom().is_even() {
        return Ok(None);
    }
    checked_power(&root(base, exponent.denom()).ok_or(Error::Irrational)?, exponent.numer())
}
