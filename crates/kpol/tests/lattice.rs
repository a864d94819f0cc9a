//! `lattice` against `roots`, at sizes where slabs matter, and against published zeros beyond those.

mod common;

use common::{NAMES, both_paths, problem, restrict, seeds};
use fastrand::Rng;
use kpol::algebra::Polynomial;
use kpol::{Algorithm, Condition, Integer, Number, Options, Problem, Question, Set, solve};
use kpol_testing::{dense_text, sparse_text};

fn range(first: i128, last: i128) -> Set {
    Set::range(Integer::from(first), Integer::from(last), 1).unwrap()
}

fn zeros(problem: &Problem, options: &Options) -> Vec<Vec<Number>> {
    solve(problem, Question::List, options).unwrap().solutions().collect()
}

fn agree_with_roots(problem: &Problem, label: &str) -> usize {
    let expected = zeros(problem, &Algorithm::Roots.into());
    for options in both_paths(&[Algorithm::Lattice]) {
        assert!(zeros(problem, &options) == expected, "{label}");
    }
    let counted = solve(problem, Question::Count, &Algorithm::Lattice.into()).unwrap();
    assert_eq!(*counted.zeros(), expected.len(), "{label}");
    expected.len()
}

/// The same polynomial with the constant that makes it vanish at a point.
fn planted(text: &str, point: &[i128]) -> String {
    let point: Vec<Number> = point.iter().map(|&value| Integer::from(value).into()).collect();
    let value = Polynomial::parse(text, &NAMES[..point.len()]).unwrap().evaluate(&point).unwrap();
    format!("{text} - ({value})")
}

/// A point on a border: of a shell, of two charts, or of cells and slabs, where x / z is dyadic.
fn on_borders(rng: &mut Rng, reach: i128) -> Vec<i128> {
    let z = [reach, reach / 4, reach / 4 + 1, reach / 16, rng.i128(1..=reach)][rng.usize(..5)];
    let mut other =
        || [z, -z, 0, z / 2, -z / 4, rng.i128(-z..=z), rng.i128(-z..=z)][rng.usize(..7)];
    let mut point = vec![other(), other(), z];
    point[2] *= [1, -1][rng.usize(..2)];
    rng.shuffle(&mut point);
    point
}

#[test]
fn random_surfaces_with_steps_and_conditions() {
    let mut found = 0;
    for seed in seeds(60) {
        let rng = &mut Rng::with_seed(seed);
        let (names, degree) = (&NAMES[..3], rng.u32(2..=4));
        let text = if rng.bool() {
            dense_text(rng, names, degree)
        } else {
            sparse_text(rng, names, degree, 4)
        };
        let text = planted(&format!("{text} + 13a - 17b"), &on_borders(rng, 192));
        let mut set = || match rng.u8(..6) {
            0 => Set::range(-192, 400, 2).unwrap(),
            1 => Set::range(-48, 64, "1/3".parse::<Number>().unwrap()).unwrap(),
            2 => range(rng.i128(-192..100), 192),
            _ => range(-192, 192),
        };
        let problem = problem(&text, vec![set(), set(), set()]);
        let problem = if seed % 2 == 0 { restrict(rng, problem, true) } else { problem };
        found += agree_with_roots(&problem, &format!("seed {seed}: {text}"));
    }
    assert!(found > 100);
}

#[test]
fn singular_and_reducible_surfaces_flexes_and_lines() {
    let surfaces = [
        "a^3 + b^3 + c^3 = 1",
        "a^2 + b^2 = c^2",
        "a^2 + b^2 = c^2 + 1",
        "a^2*c = b^3",
        "a^2*c = b^2*(b + c)",
        "a^2 = b^2*c",
        "a*b = c",
        "a*b*c = a + b + c",
        "a^2 + b^2 + c^2 = 3a*b*c",
        "a^2 + b^2 + c^2 = 20001",
        "(a - b)^2 + (b - 2c)^2",
        "(7a - 5b + 3c - 1)*(a^2 - 2b^2 - 1)",
        "1000c^3 = 1000*97^3 + a - b",
        "a^4 + b^4 = 2c^4",
    ];
    for text in surfaces {
        assert!(agree_with_roots(&problem(text, vec![range(-200, 200); 3]), text) > 0, "{text}");
    }
}

#[test]
fn curves_near_and_far() {
    for seed in seeds(40) {
        let rng = &mut Rng::with_seed(seed);
        let centre = [0, 0, 10_i128.pow(9), 10_i128.pow(30)][rng.usize(..4)];
        let point = [0; 2].map(|_| centre + rng.i128(-20_000..=20_000));
        let degree = rng.u32(1..=4);
        let text = planted(&(dense_text(rng, &NAMES[..2], degree) + " + 13a - 17b"), &point);
        let problem = problem(&text, vec![range(centre - 20_000, centre + 20_000); 2]);
        assert!(agree_with_roots(&problem, &format!("seed {seed}: {text}")) > 0);
    }
}

#[test]
fn further_variables_are_fixed() {
    let list: Set = [-3, 0, 1, 8].into_iter().map(Number::from).collect();
    for (text, last) in
        [("a^2 + d*b^2 = c^2 + d", list), ("a^3 + b^3 = c^3 + d^3 + 2", range(1, 70))]
    {
        let sets = vec![range(-80, 80), range(-80, 80), range(-80, 80), last];
        assert!(agree_with_roots(&problem(text, sets), text) > 0);
    }
}

#[test]
fn a_planted_zero_is_found_where_roots_cannot_follow() {
    for seed in seeds(12) {
        let rng = &mut Rng::with_seed(seed);
        let point = on_borders(rng, 1 << 15);
        // A multiple of the point's own plane keeps the lower terms small.
        let [x, y, z] = point[..] else { unreachable!() };
        let cone = format!("({y}*a - ({x})*b)*(a^2 + 2b*c) + ({z}*b - ({y})*c)*(3c^2 - a*b)");
        let text = planted(&format!("{cone} + a*c + 5b"), &point);
        let found =
            zeros(&problem(&text, vec![range(-1 << 15, 1 << 15); 3]), &Algorithm::Lattice.into());
        let point: Vec<Number> = point.iter().map(|&value| Integer::from(value).into()).collect();
        assert!(found.contains(&point), "seed {seed}: {text}");
    }
}

#[test]
fn published_zeros() {
    let texts = |problem: &Problem| -> Vec<String> {
        let zeros = zeros(problem, &Algorithm::Lattice.into());
        zeros.iter().map(|zero| zero.iter().map(|value| format!("{value} ")).collect()).collect()
    };
    let ordered = Condition::parse("a <= b <= c", &NAMES[..3]).unwrap();
    let cubes = problem("a^3 + b^3 + c^3 = 39", vec![range(-200_000, 200_000); 3]);
    assert_eq!(texts(&cubes.require(ordered).unwrap()), ["-159380 117367 134476 "]);
    let pell = problem("a^2 - 991b^2 = 1", vec![range(1, 10_i128.pow(33)); 2]);
    assert_eq!(texts(&pell), ["379516400906811930638014896080 12055735790331359447442538767 "]);
}
