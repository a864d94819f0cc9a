//! The bounds that `docs/sign-tests.md` states on the degree and the inputs of one test.

use crate::common::{problem, random_sets, seeds};
use crate::{COUNTED, GENERAL_LINES, random_sized};
use fastrand::Rng;
use kpol::{Algorithm, Error, Options, Problem, Question, solve};
use kpol_testing::Values;

/// An equation with its number of variables, its degree, and its least degree in two variables.
struct Case {
    text: &'static str,
    k: u64,
    degree: u64,
    curve_degree: u64,
}

const fn case(text: &'static str, k: u64, degree: u64, curve_degree: u64) -> Case {
    Case { text, k, degree, curve_degree }
}

const CASES: [Case; 9] = [
    case("a^4 - 30 a^2 b + b^3 = a b", 2, 4, 4),
    case("a b c + a^2 - b c^2 = 5", 3, 3, 2),
    case("a + 2 b + 3 c = d", 4, 1, 1),
    case("a^3 + b^3 = c^3 + d^3", 4, 3, 3),
    case("a (c + 2 d) + b (3 c - d) + c d = 4", 4, 2, 1),
    case("a c^2 + b c d + d^3 = c", 4, 3, 1),
    case("(a - c)^2 + (b - d)^2 = 25", 4, 2, 2),
    case("a (c + 2 d) + b (3 p - d) + c p = 4", 5, 2, 1),
    case("a b + c d + p q + a q = 1", 6, 2, 1),
];

/// The most degree, and the most inputs.
fn bounds(algorithm: Algorithm, &Case { k, degree: d, curve_degree: c, .. }: &Case) -> [u64; 2] {
    match algorithm {
        Algorithm::Brute => [d, k],
        Algorithm::Roots => [d.max(2 * d - 2), k],
        Algorithm::Meet => [d, 2 * k - 2],
        Algorithm::Partition => [4 * d, 3 * k],
        Algorithm::DecisionTree if c == 1 => [16 * d, 13 * (k - 2)],
        Algorithm::DecisionTree => [80 * c.pow(7) * d, 13 * (k - 2)],
        other => panic!("{other} is not counted"),
    }
}

/// The same of a run, unless it is refused.
fn measured(problem: &Problem, algorithm: Algorithm, block_size: usize) -> Option<[u64; 2]> {
    let mut options = Options::from(algorithm).with_count_sign_tests(true);
    options.block_size = Some(block_size);
    match solve(problem, Question::Count, &options) {
        Err(Error::Refused { .. }) => None,
        answer => answer.unwrap().sign_tests().map(|counts| [counts.max_degree, counts.max_inputs]),
    }
}

#[test]
fn no_test_is_past_its_bounds() {
    for algorithm in COUNTED {
        let mut runs = 0;
        for seed in seeds(18) {
            let (mut rng, case) = (Rng::with_seed(seed), &CASES[seed as usize % CASES.len()]);
            let tuples = match algorithm {
                Algorithm::DecisionTree if case.curve_degree > 1 => 100,
                Algorithm::Brute | Algorithm::DecisionTree => 20_000,
                _ => 500_000,
            };
            let kind = [Values::Small, Values::Wide][seed as usize % 2];
            let problem = problem(case.text, random_sets(&mut rng, case.k as usize, tuples, kind));
            let Some([degree, inputs]) = measured(&problem, algorithm, 2) else { continue };
            let [most_degree, most_inputs] = bounds(algorithm, case);
            let label = format!("{algorithm} on {}: {degree}, {inputs}", case.text);
            assert!(degree <= most_degree && inputs <= most_inputs, "{label}");
            runs += 1;
        }
        assert!(runs >= 4, "{algorithm}");
    }
}

#[test]
fn larger_sets_reach_the_bounds_and_do_not_pass_them() {
    let lines = case(GENERAL_LINES, 4, 2, 1);
    for n in [32, 64] {
        let problem = random_sized(lines.text, n);
        for algorithm in [Algorithm::Roots, Algorithm::Partition] {
            let found = measured(&problem, algorithm, 1);
            assert_eq!(found, Some(bounds(algorithm, &lines)), "{algorithm}, n = {n}");
        }
    }
    for (n, block_size) in [(32, 4), (48, 6), (64, 8)] {
        let problem = random_sized(lines.text, n);
        let [degree, inputs] = measured(&problem, Algorithm::DecisionTree, block_size).unwrap();
        let [most_degree, most_inputs] = bounds(Algorithm::DecisionTree, &lines);
        assert!(degree <= most_degree && inputs <= most_inputs, "n = {n}: {degree}, {inputs}");
    }
}

/// The factor of c^3 is the sum of those of c and c^2, and is merged into them.
#[test]
fn terms_that_cancel_may_raise_the_reported_degree() {
    let text = "c (b + a + a^2 + a b) + c^2 (b + 2 a - a^2 - a b) + c^3 (2 b + 3 a) + 1";
    let sets = random_sets(&mut Rng::with_seed(1), 3, 100, Values::Small);
    assert_eq!(measured(&problem(text, sets), Algorithm::Brute, 1), Some([5, 3]));
}
