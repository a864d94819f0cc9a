//! Every algorithm gives the answers of `brute`, and `brute` those of plain rational arithmetic.

mod common;

use common::*;
use fastrand::Rng;
use kpol::{Algorithm, Number, Options, Question, Set, SignCounts, solve};
use kpol_testing::Values;

fn fast() -> Vec<Options> {
    [
        both_paths(&[Algorithm::Partition, Algorithm::Residue]),
        [
            Algorithm::Roots,
            Algorithm::Meet,
            Algorithm::Narrow,
            Algorithm::Lattice,
            Algorithm::Convolve,
            Algorithm::Auto,
        ]
        .map(Options::from)
        .into(),
    ]
    .concat()
}

#[test]
fn brute_is_plain_arithmetic() {
    for seed in seeds(90) {
        let problem = random_problem(
            &mut Rng::with_seed(seed),
            1 + seed as usize % 4,
            200,
            Values::ALL[seed as usize % 9],
        );
        let extend = |tuples: Vec<Vec<Number>>, set: &Set| {
            tuples
                .iter()
                .flat_map(|tuple| set.iter().map(|value| [&tuple[..], &[value]].concat()))
                .collect()
        };
        let mut counts = SignCounts::default();
        for tuple in problem.sets().iter().fold(vec![vec![]], extend) {
            problem
                .equation()
                .sign_at(&tuple)
                .unwrap()
                .into_iter()
                .for_each(|sign| counts[sign] += 1);
        }
        assert_eq!(
            solve(&problem, Question::Signs, &Algorithm::Brute.into()).unwrap().signs(),
            Some(&counts),
            "seed {seed}"
        );
    }
}

#[test]
fn small_problems_in_one_to_seven_variables() {
    for seed in seeds(630) {
        let (k, kind) = (1 + seed as usize % 7, Values::ALL[seed as usize % 9]);
        let problem = random_problem(&mut Rng::with_seed(seed), k, 2_000, kind);
        assert!(agree_with_brute(&problem, &fast(), &format!("seed {seed}")) >= 16);
    }
}

#[test]
fn problems_large_enough_to_be_cut() {
    for seed in seeds(45) {
        let (k, kind) = (2 + seed as usize % 5, Values::ALL[seed as usize % 9]);
        let problem = random_problem(&mut Rng::with_seed(seed), k, 200_000, kind);
        assert!(agree_with_brute(&problem, &fast(), &format!("seed {seed}")) >= 16);
    }
}

#[test]
fn sixteen_variables() {
    for seed in seeds(6) {
        let problem = random_problem(&mut Rng::with_seed(seed), 16, 10_000, Values::Small);
        assert!(agree_with_brute(&problem, &fast(), &format!("seed {seed}")) >= 16);
    }
    let sets = vec![Set::range(-1, 1, 2).unwrap(); 16];
    assert!(
        agree_with_brute(
            &problem(&format!("{} + a + b", NAMES.join("*")), sets),
            &fast(),
            "no shift"
        ) >= 16
    );
}

#[test]
fn degenerate_problems() {
    let texts = [
        "0",
        "7",
        "-7",
        "a",
        "a - c",
        "(a - b)^2",
        "a*b*c*d",
        "a*(b^2 + c - d)",
        "(a-c)^2 + (b-d)^2",
        "a + b = c + d",
        "a*d = b*c",
        "a/b = c/d",
        "0/a",
        "a/(b - b)",
        "a^2/a",
        "a^100 = b^99*c + d",
        "(a - c)*b + (b - d)*c",
    ];
    for text in texts {
        for last in [8, -9] {
            let mut sets = vec![Set::range(-8, 8, 1).unwrap(); 4];
            sets[3] = Set::range(-8, last, 1).unwrap();
            assert!(agree_with_brute(&problem(text, sets), &fast(), text) >= 16);
        }
    }
}
