//! Systems, rows and projections give the answers of `brute`, in every order of the variables.

mod common;

use common::*;
use fastrand::Rng;
use kpol::store::{Checkpoint, merge};
use kpol::{Algorithm, Error, Number, Options, Plan, Problem, Question, Set, Shard, System, solve};
use kpol_testing::Values;
use kpol_testing::systems::system_text;

fn system(text: &str, sets: Vec<Set>) -> Problem {
    Problem::system(System::parse(text, &NAMES[..sets.len()]).unwrap(), sets).unwrap()
}

fn range(from: i128, to: i128) -> Set {
    Set::range(from, to, 1).unwrap()
}

fn zeros(problem: &Problem) -> String {
    solve(problem, Question::Count, &Options::default()).unwrap().zeros().to_string()
}

/// About `length` small integers: a range, perhaps with a step, or a list.
fn integers(rng: &mut Rng, length: i64) -> Set {
    let first = [1, 0, -length / 2, -length, 3][rng.usize(..5)];
    match rng.u8(..16) {
        0 => Set::range(first, first + rng.i64(-1..=0), 1).unwrap(),
        1..4 => Set::range(first, first + 2 * length, rng.i64(2..4)).unwrap(),
        4..6 => (0..length).map(|_| first + rng.i64(0..2 * length)).collect(),
        _ => Set::range(first, first + length, 1).unwrap(),
    }
}

fn random_system(
    rng: &mut Rng,
    k: usize,
    tuples: usize,
    kind: Option<Values>,
) -> (Problem, String) {
    let length = (tuples as f64).powf(1.0 / k as f64) as i64;
    let mut set = |_| match (kind, rng.u8(..3)) {
        (None, _) | (_, 0) => integers(rng, length),
        (Some(kind), 1) => {
            let first: Number = kind.text(rng).parse().unwrap();
            let step = kpol::algebra::Rational::from((1, rng.u8(1..4)));
            Set::range(first.clone(), first.to_rational().unwrap() + step.clone() * length, step)
                .unwrap()
        }
        (Some(kind), _) => (0..length).map(|_| kind.text(rng).parse::<Number>().unwrap()).collect(),
    };
    let sets: Vec<Set> = (0..k).map(&mut set).collect();
    let text = system_text(rng, &NAMES[..k], kind.is_none() && length < 100);
    let mut problem = system(&text, sets.clone());
    if k > 1 && rng.u8(..6) == 0 && sets.iter().all(|set| !set.is_empty()) {
        let variables = [k - 1, 0];
        let rows = (0..2 * length)
            .map(|_| variables.map(|v| sets[v].get(rng.u128(..sets[v].len())).unwrap()));
        problem = problem.rows(&variables, rows).unwrap();
    }
    let problem = match rng.u8(..12) {
        0 => problem.distinct(),
        1 => problem.primitive(),
        2 | 3 => problem.missing(rng.usize(..k)).unwrap(),
        4 => problem.only(&[rng.usize(..k)]).unwrap(),
        5 if k > 2 => problem.only(&[2, 0]).unwrap(),
        _ => problem,
    };
    (problem, text)
}

/// Under every algorithm, and under `narrow` in a stored order of no merit. Returns the zeros.
fn check(rng: &mut Rng, problem: &Problem, label: &str) -> usize {
    let brute = |question| solve(problem, question, &Algorithm::Brute.into());
    let (listed, signs): (Vec<_>, _) =
        (brute(Question::List).unwrap().solutions().collect(), brute(Question::Signs));
    for question in [Question::Count, Question::List, Question::Signs, Question::First] {
        let compare = |answer: kpol::Answer, how: &str| {
            let label = format!("{label}: {question:?} by {how}");
            match question {
                Question::Signs => {
                    assert_eq!(answer.signs(), signs.as_ref().unwrap().signs(), "{label}")
                }
                Question::List => {
                    assert_eq!(answer.solutions().collect::<Vec<_>>(), listed, "{label}")
                }
                Question::First => assert_eq!(
                    answer.solutions().filter(|one| listed.contains(one)).count(),
                    listed.len().min(1),
                    "{label}"
                ),
                _ => assert_eq!(*answer.zeros(), listed.len(), "{label}"),
            }
        };
        for &algorithm in Algorithm::EVERY
            .iter()
            .filter(|a| ![Algorithm::Brute, Algorithm::DecisionTree].contains(a))
        {
            match solve(problem, question, &algorithm.into()) {
                Err(Error::NoSigns) => assert!(signs.is_err(), "{label}"),
                Err(Error::Refused { .. })
                    if ![Algorithm::Auto, Algorithm::Narrow].contains(&algorithm) => {}
                answer => compare(answer.unwrap(), algorithm.name()),
            }
        }
        let Ok(plan) = Plan::new(problem, question, &Algorithm::Narrow.into()) else { continue };
        let (directory, sets) = (tempfile::tempdir().unwrap(), problem.sets());
        drop(Checkpoint::open(&directory, &plan).unwrap());
        let mut order: Vec<String> = (0..sets.len()).map(|v| v.to_string()).collect();
        rng.shuffle(&mut order);
        let cut = NAMES
            .iter()
            .position(|name| *name == problem.columns()[0])
            .filter(|&v| !sets[v].is_empty());
        let line = order.join(" ")
            + &cut.map_or(String::new(), |v| format!(", {v} 0 {} 9", sets[v].len()));
        alter_plan(directory.path(), "order", &line);
        alter_plan(directory.path(), "units", "7");
        let finished = Checkpoint::open(&directory, &plan).unwrap().finish().unwrap();
        compare(finished.answer(&Options::default()).unwrap(), &line);
    }
    listed.len()
}

fn check_random(rounds: u64, shape: impl Fn(usize) -> (usize, usize, Option<Values>)) {
    let solvable = seeds(rounds).filter(|&seed| {
        let (mut rng, (k, tuples, kind)) = (Rng::with_seed(seed), shape(seed as usize));
        let (problem, text) = random_system(&mut rng, k, tuples, kind);
        check(&mut rng, &problem, &format!("seed {seed}, {text}")) > 0
    });
    assert!(solvable.count() as u64 > rounds / 5);
}

#[test]
fn systems_of_small_integers() {
    check_random(300, |seed| (1 + seed % 4, [40, 400, 1_000, 1_500][seed % 4], None));
}

#[test]
fn systems_of_awkward_numbers() {
    check_random(180, |seed| {
        (1 + seed % 4, [30, 150, 300, 300][seed % 4], Some(Values::ALL[seed % 9]))
    });
}

#[test]
fn ranges_long_enough_for_divisors_residues_and_halving() {
    check_random(90, |seed| (1 + seed % 2, [9_000, 30_000][seed % 2], None));
    // A short variable leaves the other a long row.
    for seed in seeds(60) {
        let mut rng = Rng::with_seed(seed);
        let (text, sets) = (
            system_text(&mut rng, &NAMES[..2], false),
            vec![integers(&mut rng, 5_000), integers(&mut rng, 3)],
        );
        check(&mut rng, &system(&text, sets), &format!("seed {seed}, {text}"));
    }
}

#[test]
fn sums_are_counted_by_convolution() {
    let terms =
        ["X", "-3*X", "X^2", "-X^2 + X", "X^3", "2^abs(X)", "X % 4", "binomial(X, 2)", "0*X"];
    for seed in seeds(80) {
        let (mut rng, k) = (Rng::with_seed(seed), 2 + seed as usize % 4);
        let sum: Vec<String> = NAMES[..k]
            .iter()
            .map(|name| {
                terms[rng.usize(..terms.len() - usize::from(*name < "c"))].replace('X', name)
            })
            .collect();
        let text = format!(
            "{} {} {}, a != 2",
            sum.join(" + "),
            ["=", "=", "<=", ">"][rng.usize(..4)],
            rng.i32(-9..60)
        );
        let problem =
            system(&text, (0..k).map(|_| integers(&mut rng, [30, 10, 6, 4][k - 2])).collect());
        let problem = match seed % 3 {
            0 => problem.missing(k - 1).unwrap(),
            1 if seed % 2 == 0 => problem.only(&[0]).unwrap(),
            _ => problem,
        };
        check(&mut rng, &problem, &text);
    }
    let squares =
        system("a^2 + b^2 + c^2 + d^2 + p^2 + q^2 + r^2 + s^2 = 10000", vec![range(-999, 999); 8]);
    let answer = solve(&squares, Question::Count, &Options::default()).unwrap();
    // Jacobi's formula.
    let expected: i64 =
        (1..=10_000_i64).filter(|d| 10_000 % d == 0).map(|d| 16 * d.pow(3) * (1 - d % 2 * 2)).sum();
    assert_eq!(
        (answer.algorithm(), answer.zeros().to_i64()),
        (Algorithm::Convolve, Some(expected))
    );
}

#[test]
fn wide_ranges_are_never_walked() {
    let wide = |k| vec![range(1, 10_i128.pow(30)); k];
    let cases = [
        ("1/a + 1/b + 1/c + 1/d + 1/p = 1, a <= b <= c <= d <= p", 5, "147"),
        ("a*b*c = 2^40 * 3^20", 3, "198891"),
        ("a^2 - b^2 = 10^25 + 1, 0 < 1", 2, "16"),
        ("a^b^c = 65536, a > 1, b > 1", 3, "8"),
        ("a! + 1 = b^2", 2, "3"),
        ("a^2 - 61b^2 = 1", 2, "3"),
        ("a^2 = 41 mod 10^20", 1, "80000000000"),
        ("3a + 5b = 10^20", 2, "6666666666666666666"),
        ("a < b, b < 3, a > 1", 2, "0"),
        ("binomial(a, b) = 120, 1 < b < a - 1 < 10^4", 2, "4"),
    ];
    for (text, k, expected) in cases {
        assert_eq!(zeros(&system(text, wide(k))), expected, "{text}");
    }
}

#[test]
fn a_value_past_the_limit_is_an_error() {
    for text in ["a^b^c % 7 = 1", "issquare((a + b + c)! + 1)"] {
        let error = solve(
            &system(text, vec![range(2, 1_000_000); 3]),
            Question::Count,
            &Options::default(),
        );
        assert!(error.unwrap_err().to_string().contains("limit of 1000000 digits"), "{text}");
    }
    let root = system(
        "2^a < b",
        vec![Set::range(0, 1, "1/2".parse::<Number>().unwrap()).unwrap(), range(1, 5)],
    );
    for algorithm in [Algorithm::Brute, Algorithm::Narrow] {
        // An irrational power is within the limits: 1, sqrt(2) and 2 are below 4, 4 and 3 values.
        assert_eq!(*solve(&root, Question::Count, &algorithm.into()).unwrap().zeros(), 11);
    }
}

#[test]
fn a_generous_box_is_cut_down_for_the_engines() {
    let sets = vec![range(-5, 1_000_000_000_000); 4];
    let generous = problem("a^3 + 2b^3 + 3c^3 + 5d^3 = 3*10^9 + 7", sets);
    let plan = Plan::new(&generous, Question::List, &Options::default()).unwrap();
    assert!(plan.description().contains("part of the box"), "{}", plan.description());
    let tight = problem("a^3 + 2b^3 + 3c^3 + 5d^3 = 3*10^9 + 7", vec![range(-5, 1_500); 4]);
    let expected: Vec<_> =
        solve(&tight, Question::List, &Algorithm::Meet.into()).unwrap().solutions().collect();
    let directory = tempfile::tempdir().unwrap();
    let stored = Checkpoint::open(&directory, &plan)
        .unwrap()
        .finish()
        .unwrap()
        .answer(&Options::default())
        .unwrap();
    assert!(expected.len() > 50 && stored.solutions().eq(expected));
}

#[test]
fn shards_of_a_system_merge() {
    let sets = vec![Set::primes(2, 500).unwrap(), Set::rationals(12).unwrap(), range(1, 900)];
    let whole = system("a + 12b = c, gcd(a - 1, c) > 2", sets);
    for problem in [whole.clone(), whole.clone().only(&[2, 0]).unwrap(), whole.missing(2).unwrap()]
    {
        let (directory, plan) = (tempfile::tempdir().unwrap(), || {
            Plan::new(&problem, Question::List, &Algorithm::Narrow.into()).unwrap()
        });
        for index in 0..3 {
            let share = plan().shard(Shard::new(index, 3).unwrap()).unwrap();
            Checkpoint::open(directory.path().join(index.to_string()), &share)
                .unwrap()
                .finish()
                .unwrap();
        }
        let merged = merge([&directory]).unwrap().answer(&Options::default()).unwrap();
        assert!(
            merged.found()
                && merged
                    .solutions()
                    .eq(solve(&problem, Question::List, &Options::default()).unwrap().solutions())
        );
    }
}

#[test]
fn named_sets_have_their_members() {
    let values = |set: Set| set.iter().map(|value| value.to_string()).collect::<Vec<_>>().join(" ");
    assert_eq!(values(Set::primes(-5, 13).unwrap()), "2 3 5 7 11 13");
    assert_eq!(
        values(Set::primes(1_u128 << 64, (1_u128 << 64) + 40).unwrap()),
        "18446744073709551629 18446744073709551653"
    );
    for height in 0..9 {
        let fractions = (-height..=height)
            .flat_map(|p| (1..=height).map(move |q| kpol::algebra::Rational::from((p, q))));
        assert_eq!(values(Set::rationals(height as u32).unwrap()), values(fractions.collect()));
    }
    assert_eq!(Set::primes(2, 1_u64 << 40).unwrap_err(), Error::SetTooLarge);
}

#[test]
fn a_power_under_a_remainder_is_never_worked_out() {
    // The least n above 1 that divides 2^n - 3, as D. H. and Emma Lehmer found.
    let lehmer = system("2^a % a = 3", vec![range(4_700_063_000, 4_700_064_000)]);
    let found = solve(&lehmer, Question::List, &Options::default()).unwrap();
    assert!(found.solutions().eq([vec![Number::from(4_700_063_497_i64)]]));
    // The two Wieferich primes.
    assert_eq!(zeros(&system("2^(a - 1) = 1 mod a^2, isprime(a)", vec![range(2, 200_000)])), "2");
    let texts = [
        "(3*(a - 4)^b - (2^a)^b + a*b) % (a + b - 9) = 2",
        "a^b + b^a = 1 mod a - b",
        "(2^a % 7)^b % (b - 3) < 2^(a + b) % 5",
        "(2^a/4 + b^a) % a = 1",
        "(gcd(2^a, 12) + (a - 3)^(b - 2)) % b = 1",
        "5^(a + b) % (10^20 + a) > 10^19",
    ];
    for text in texts {
        assert!(
            check(&mut Rng::with_seed(1), &system(text, vec![range(0, 17); 2]), text) > 0,
            "{text}"
        );
    }
}
