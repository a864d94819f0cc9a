//! Which tests the counted `partition` asks twice, read from its log.
//!
//! The log is set up for the whole process, so this file has one test.

mod common;

use common::problem;
use fastrand::Rng;
use kpol::{Algorithm, Number, Options, Problem, Question, Set, solve};
use std::collections::{BTreeSet, HashMap};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};
use std::sync::Mutex;
use tracing::field::Field;
use tracing::span::{Attributes, Id, Record};

/// The formula of each test so far.
static FORMULAS: Mutex<Vec<String>> = Mutex::new(Vec::new());

struct Log;

impl tracing::Subscriber for Log {
    fn enabled(&self, metadata: &tracing::Metadata<'_>) -> bool {
        metadata.fields().field("polynomial").is_some()
    }

    fn event(&self, event: &tracing::Event<'_>) {
        event.record(&mut |field: &Field, value: &dyn std::fmt::Debug| {
            if field.name() == "polynomial" {
                FORMULAS.lock().unwrap().push(format!("{value:?}"));
            }
        });
    }

    fn new_span(&self, _: &Attributes<'_>) -> Id {
        Id::from_u64(1)
    }

    fn record(&self, _: &Id, _: &Record<'_>) {}
    fn record_follows_from(&self, _: &Id, _: &Id) {}
    fn enter(&self, _: &Id) {}
    fn exit(&self, _: &Id) {}
}

const PRIME: u128 = (1 << 61) - 1;

fn inverse(value: u128) -> u128 {
    let step = |power: u128, bit: u32| {
        let factor = if (PRIME - 2) >> bit & 1 == 1 { value } else { 1 };
        power * power % PRIME * factor % PRIME
    };
    (0..61).rev().fold(1, step)
}

/// Reads a formula of the log modulo the prime, with each input at a value that its name and `point` give.
struct Reader<'a> {
    rest: &'a str,
    point: u8,
    steps: HashMap<&'a str, u128>,
}

impl<'a> Reader<'a> {
    fn value(formula: &'a str, point: u8) -> u128 {
        let (mut reader, mut value) = (Reader { rest: "", point, steps: HashMap::new() }, 0);
        for step in formula.split("; ") {
            let (name, text) = step.split_once(" = ").unwrap_or(("", step));
            reader.rest = text;
            value = reader.sum();
            assert_eq!(reader.rest, "", "{formula}");
            reader.steps.insert(name, value);
        }
        value
    }

    fn takes(&mut self, symbol: &str) -> bool {
        self.rest.strip_prefix(symbol).inspect(|&rest| self.rest = rest).is_some()
    }

    fn sum(&mut self) -> u128 {
        let mut sum = self.product();
        loop {
            if self.takes(" + ") {
                sum += self.product();
            } else if self.takes(" - ") {
                sum += PRIME - self.product();
            } else {
                return sum % PRIME;
            }
        }
    }

    fn product(&mut self) -> u128 {
        let mut product = self.factor();
        loop {
            if self.takes("*") {
                product = product * self.factor() % PRIME;
            } else if self.takes("/") {
                product = product * inverse(self.factor()) % PRIME;
            } else {
                return product;
            }
        }
    }

    fn factor(&mut self) -> u128 {
        if self.takes("-") {
            return (PRIME - self.factor()) % PRIME;
        }
        if self.takes("(") {
            let value = self.sum();
            assert!(self.takes(")"));
            return value;
        }
        let end = self.rest.find([' ', '*', '/', ')']).unwrap_or(self.rest.len());
        let (word, rest) = self.rest.split_at(end);
        self.rest = rest;
        let hashed = || BuildHasherDefault::<DefaultHasher>::new().hash_one((word, self.point));
        let known = word.parse().ok().or_else(|| self.steps.get(word).copied());
        known.unwrap_or_else(|| hashed().into()) % PRIME
    }
}

/// The same for two polynomials if one is a multiple of the other, and else almost never.
fn fingerprint(formula: &str) -> u128 {
    Reader::value(formula, 0) * inverse(Reader::value(formula, 1)) % PRIME
}

/// The formulas of all tests of a run, by the latest revision or another.
fn tests_of(problem: &Problem, revision: Option<u32>) -> Vec<String> {
    let mut options = Options::from(Algorithm::Partition).with_count_sign_tests(true);
    options.counted_revision = revision;
    let answer = solve(problem, Question::Signs, &options).unwrap();
    let formulas = std::mem::take(&mut *FORMULAS.lock().unwrap());
    assert_eq!(formulas.len() as u64, answer.sign_tests().unwrap().total);
    formulas
}

/// Each test that has the key of an earlier one, after the latest such.
fn repeats<K: Hash + Eq>(formulas: &[String], key: fn(&str) -> K) -> Vec<[&str; 2]> {
    let mut seen = HashMap::new();
    let repeat = |formula| Some([seen.insert(key(formula), formula)?, formula]);
    formulas.iter().map(String::as_str).filter_map(repeat).collect()
}

/// Only the centre and the radius of a box bring a half into a formula.
fn has_a_box(formula: &&str) -> bool {
    formula.contains("1/2")
}

/// With every monomial of degree 3, each test of a cell is written with both of its boxes.
const CUBIC: &str = "(7a - 3b + 5c + 2d)^3 + (2a + 9b - 4c + d)^3 - (3a + b + 8c - 6d)^3 \
    + (a - 5b - 2c + 7d)^3 + 2^60";
const LINES: &str = "a (c + 2d) + b (3c - d) + c d - 2^38";

/// Four sets, in so many clusters each. Several clusters make windows too wide.
fn sets(rng: &mut Rng, n: usize, clusters: i64) -> Vec<Set> {
    let mut set = || {
        let mut values = BTreeSet::new();
        while values.len() < n {
            values.insert((rng.i64(0..clusters) << 26) + rng.i64(-(1 << 20)..1 << 20));
        }
        values.into_iter().map(Number::from).collect()
    };
    (0..4).map(|_| set()).collect()
}

#[test]
fn only_bounds_on_different_cells_ever_coincide() {
    tracing::subscriber::set_global_default(Log).unwrap();
    assert_eq!(
        fingerprint("_1 = a_1 - b_1; (1/2)*_1*(a_1 + b_1)"),
        fingerprint("b_1*b_1 - a_1*a_1")
    );
    // No step is taken twice, whether on a pair, two keys, a window or a cell.
    let cubic = tests_of(&problem(CUBIC, sets(&mut Rng::with_seed(1), 16, 1)), None);
    assert_eq!(repeats(&cubic, str::to_owned).first(), None);

    // But a bound on a cell may lack a coordinate, or be the value at a corner.
    let check = |formulas: &[String]| {
        let same = repeats(formulas, fingerprint);
        assert_eq!(same.iter().find(|both| !both.iter().any(has_a_box)), None);
        assert!(same.len() * 20 < formulas.len(), "{} of {}", same.len(), formulas.len());
    };
    check(&cubic);
    let lines =
        [1, 2, 3].map(|clusters| problem(LINES, sets(&mut Rng::with_seed(1), 32, clusters)));
    lines.iter().for_each(|problem| check(&tests_of(problem, None)));

    // The clusters are hard enough: revision 2 asks some of their pairs again.
    let earlier = tests_of(&lines[2], Some(2));
    assert!(repeats(&earlier, str::to_owned).iter().any(|[formula, _]| !has_a_box(formula)));
}
