//! Random problems, and the comparison of an algorithm with `brute`.
#![allow(dead_code, reason = "each test file uses a part")]

use fastrand::Rng;
use kpol::algebra::{Polynomial, Rational};
use kpol::{Algorithm, Condition, Equation, Error, Number, Options, Problem, Question, Set, solve};
use kpol_testing::{Values, equation_text};
use std::path::Path;

pub(crate) const NAMES: [&str; 16] =
    ["a", "b", "c", "d", "p", "q", "r", "s", "t", "u", "v", "w", "x", "y", "z", "o"];

/// Sets of unequal size with about `tuples` tuples in all.
pub(crate) fn random_sets(rng: &mut Rng, k: usize, tuples: usize, kind: Values) -> Vec<Set> {
    let typical = (tuples as f64).powf(1.0 / k as f64).min(3_000.0);
    let mut set = || {
        let length = (typical * (0.6 + rng.f64())).round() as usize;
        (0..length.max(1))
            .map(|_| kind.text_within(rng, length as i64).parse::<Number>().unwrap())
            .collect()
    };
    (0..k).map(|_| set()).collect()
}

/// Adds the constant that makes a polynomial vanish at some tuple, or miss by a hair.
pub(crate) fn plant(rng: &mut Rng, text: String, sets: &[Set]) -> String {
    let point: Vec<Number> =
        sets.iter().map(|set| set.iter().nth(rng.usize(..set.len() as usize)).unwrap()).collect();
    let value = Polynomial::parse(&text, &NAMES[..sets.len()])
        .unwrap()
        .evaluate(&point)
        .unwrap()
        .to_rational()
        .unwrap();
    match rng.u32(..6) {
        0 => text,
        1 => format!("{text} - ({})", value + Rational::from((1, 1u64 << 60))),
        _ => format!("{text} - ({value})"),
    }
}

pub(crate) fn problem(text: &str, sets: Vec<Set>) -> Problem {
    Problem::new(Equation::parse(text, &NAMES[..sets.len()]).unwrap(), sets).unwrap()
}

pub(crate) fn random_problem(rng: &mut Rng, k: usize, tuples: usize, kind: Values) -> Problem {
    // Brute force pays for long numbers at every tuple.
    let sets =
        random_sets(rng, k, if kind == Values::Extreme { tuples / 40 } else { tuples }, kind);
    let text = equation_text(rng, &NAMES[..k], |rng, text| plant(rng, text, &sets));
    problem(&text, sets)
}

/// Adds some conditions: orders, signs, curved ones, divisors, and perhaps distinct or primitive.
pub(crate) fn restrict(rng: &mut Rng, mut problem: Problem, primitive: bool) -> Problem {
    let names = &NAMES[..problem.sets().len()];
    for _ in 0..rng.usize(..3) {
        let [a, b, c] = [0; 3].map(|_| names[rng.usize(..names.len())]);
        let texts = [
            format!("-99 < {}", names.join(" <= ")),
            format!("{a} < {b}"),
            format!("{a} >= 0"),
            format!("{a}^2 + {b} > {c}"),
            format!("{a}*{b} != {c}"),
            format!("1/{a} <= {b}"),
            format!("{a} + {b} = {c}"),
        ];
        problem = problem
            .require(Condition::parse(&texts[rng.usize(..texts.len())], names).unwrap())
            .unwrap();
    }
    let problem = if rng.u32(..4) == 0 { problem.distinct() } else { problem };
    if primitive && rng.u32(..3) == 0 { problem.primitive() } else { problem }
}

/// Checks every question under each of `options` that does not refuse. Returns how many answers
/// were compared.
pub(crate) fn agree_with_brute(problem: &Problem, options: &[Options], label: &str) -> usize {
    let brute = |question| solve(problem, question, &Algorithm::Brute.into()).unwrap();
    let signs = brute(Question::Signs);
    let zeros: Vec<_> =
        if signs.found() { brute(Question::List).solutions().collect() } else { Vec::new() };
    let mut compared = 0;
    for options in options {
        for question in [Question::Signs, Question::Count, Question::List, Question::First] {
            let label = format!("{label}: {question:?} by {options:?}");
            let answer = match solve(problem, question, options) {
                Err(Error::Refused { .. } | Error::TooManyZeros { .. }) => continue,
                answer => answer.unwrap(),
            };
            match question {
                Question::Signs => assert_eq!(answer.signs(), signs.signs(), "{label}"),
                Question::List => assert!(answer.solutions().eq(zeros.iter().cloned()), "{label}"),
                Question::First => assert!(
                    answer.solutions().all(|zero| zeros.binary_search(&zero).is_ok()),
                    "{label}"
                ),
                _ => {}
            }
            let expected =
                if question == Question::First { zeros.len().min(1) } else { zeros.len() };
            assert_eq!(*answer.zeros(), expected, "{label}");
            compared += 1;
        }
    }
    compared
}

/// Each of `algorithms` with vector instructions and without.
pub(crate) fn both_paths(algorithms: &[Algorithm]) -> Vec<Options> {
    let with = |algorithm: Algorithm, simd| {
        let mut options = Options::from(algorithm);
        options.simd = simd;
        options
    };
    algorithms
        .iter()
        .flat_map(|&algorithm| [with(algorithm, true), with(algorithm, false)])
        .collect()
}

/// The seeds of a property test; `KPOL_ROUNDS` multiplies their number for a longer run.
pub(crate) fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("KPOL_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap())
}

pub(crate) fn write_plan(directory: &Path, body: &str) {
    let text = format!("{body}end {:08x}\n", crc32fast::hash(body.as_bytes()));
    std::fs::write(directory.join("kpol-plan"), text).unwrap();
}

/// Replaces the value of the first line with this key, and mends the checksum.
pub(crate) fn alter_plan(directory: &Path, key: &str, value: &str) {
    let text = std::fs::read_to_string(directory.join("kpol-plan")).unwrap();
    let old = text.lines().find(|line| line.starts_with(key)).unwrap();
    let body = &text[..text.rfind("end ").unwrap()];
    write_plan(directory, &body.replacen(old, &format!("{key} {value}"), 1));
}
