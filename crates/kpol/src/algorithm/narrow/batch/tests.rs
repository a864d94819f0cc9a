//! The kernel finds what the walk finds alone, in every order and with numbers on both sides of each limit.

use super::Kernel;
use crate::algorithm::model::Model;
use crate::algorithm::narrow::program::Program;
use crate::algorithm::narrow::walk;
use crate::algorithm::search::Output;
use crate::{Error, Problem, Set, System};
use fastrand::Rng;
use kpol_support::lock;
use kpol_testing::systems::system_text;
use std::sync::Mutex;

const NAMES: [&str; 4] = ["a", "b", "c", "d"];

#[derive(Default)]
struct Gathered(Mutex<Vec<Vec<u128>>>);

impl Output for Gathered {
    fn zero(&self, positions: &[u128]) {
        lock(&self.0).push(positions.to_vec());
    }

    fn stopped(&self) -> bool {
        false
    }

    fn fail(&self, error: Error) {
        panic!("{error}");
    }
}

/// How many of some searches the kernel took part in, and how many of those had a solution.
#[derive(Default)]
struct Score {
    ran: u64,
    solvable: u64,
}

impl Score {
    /// Compares in one order: counted and listed, with vector instructions and without.
    fn compare(&mut self, problem: &Problem, order: &[usize], label: &str) {
        let model = Model::new(problem, None).unwrap();
        let unit = Vec::from_iter(problem.sets.iter().map(|set| 0..set.len()));
        let (mut ran, mut is_solvable) = (false, false);
        for lists in [false, true] {
            let program = Program::new(&model, order, lists).unwrap();
            let search = |kernel: Option<&Kernel>| {
                let output = Gathered::default();
                let searched = walk::search(&program, kernel, &unit, &output);
                let mut zeros = output.0.into_inner().unwrap();
                zeros.sort_unstable();
                (searched, zeros)
            };
            let (plain, expected) = search(None);
            let works = [false, true].map(|simd| {
                let (fast, zeros) = search(Some(&Kernel::new(&program, simd, 1 << 24)));
                assert!(
                    fast.count == plain.count && zeros == expected,
                    "{label} in the order {order:?}: {} for {}",
                    fast.count,
                    plain.count
                );
                ran |= fast.by_kernel > 0;
                fast.work
            });
            assert_eq!(works[0], works[1], "{label}");
            is_solvable = plain.count > 0;
        }
        self.ran += u64::from(ran);
        self.solvable += u64::from(ran && is_solvable);
    }

    /// The same in a random order, and for a random question.
    fn compare_at_random(&mut self, rng: &mut Rng, text: &str, sets: Vec<Set>) {
        let k = sets.len();
        let problem = Problem::system(System::parse(text, &NAMES[..k]).unwrap(), sets).unwrap();
        let problem = match rng.u8(..12) {
            0 => problem.distinct(),
            1 => problem.primitive(),
            2 | 3 => problem.missing(rng.usize(..k)).unwrap(),
            4 | 5 => problem.only(&[rng.usize(..k)]).unwrap(),
            6 if k > 2 => problem.only(&[2, 0]).unwrap(),
            _ => problem,
        };
        let mut order = Vec::from_iter(0..k);
        rng.shuffle(&mut order);
        self.compare(&problem, &order, &problem.reading());
    }
}

/// About `length` integers from near `first` on: a range, perhaps with a step, or a list.
fn integers(rng: &mut Rng, first: i128, length: i128) -> Set {
    let first = first + [1, 0, -length / 2, -length][rng.usize(..4)];
    match rng.u8(..6) {
        0 => Set::range(first, first + 3 * length, 3).unwrap(),
        1 => (0..length).map(|_| first + rng.i128(0..2 * length)).collect(),
        _ => Set::range(first, first + length, 1).unwrap(),
    }
}

fn rounds(usual: u64) -> u64 {
    usual * std::env::var("KPOL_ROUNDS").map_or(1, |factor| factor.parse().unwrap())
}

#[test]
fn random_systems_of_small_integers() {
    let (mut score, rounds) = (Score::default(), rounds(500));
    for seed in 0..rounds {
        let (rng, k) = (&mut Rng::with_seed(seed), 1 + seed as usize % 4);
        let sets = (0..k).map(|_| integers(rng, 0, [2_000, 70, 22, 10][k - 1])).collect();
        let explodes = k > 1 && seed % 5 == 0;
        let text = system_text(rng, &NAMES[..k], explodes);
        score.compare_at_random(rng, &text, sets);
    }
    assert!(
        score.ran > rounds / 3 && score.solvable > rounds / 5,
        "{} ran, {} with a solution",
        score.ran,
        score.solvable
    );
}

#[test]
fn random_systems_whose_values_and_products_straddle_each_type() {
    for bits in [31, 51, 53, 63, 127] {
        let (mut score, rounds) = (Score::default(), rounds(90));
        for seed in 0..rounds {
            let rng = &mut Rng::with_seed(1_000 * bits + seed);
            // The values themselves, their squares or their cubes pass the limit within the set.
            let root = (bits as f64 / (1 + seed % 3) as f64).exp2().min(1e38) as i128;
            let mut set = |_| {
                let first = [root, root, -root, 0][rng.usize(..4)];
                integers(rng, first, 18)
            };
            let sets = (0..3).map(&mut set).collect();
            let text = system_text(rng, &NAMES[..3], false);
            score.compare_at_random(rng, &text, sets);
        }
        assert!(
            score.ran > rounds / 10 && score.solvable > rounds / 20,
            "{bits} bits: {} ran, {} with a solution",
            score.ran,
            score.solvable
        );
    }
}

/// `K` is a small integer, and `M` a small positive one. The sets are long enough for each finder to pay, and the
/// last goes far beyond any row.
#[test]
fn squares_divisors_and_roots_on_long_ranges() {
    let shapes = [
        "M/a + M/b = M/c",
        "M/b + M/c = M/a, b <= c + K*a, c != -1",
        "c*(b - a + K) = M*a*b, M*b < c, b > 0",
        "(M*b + K*a)*(c + K) = M*a^2 + K*a + 360",
        "b*(b + M*a) + K = c^2",
        "4*b^2 + K*a*b + K*a = c^2, b != 0",
        "issquare(K*b + a^2), issquare(a*b + c), c < 9",
        "K*a*b + K*a + K = c^2",
        "c = 2^44*a*b + K, b % M = 0",
        "a*c^2 + K*b*c + K*a = 0, c < 900",
        "(a^2 + K) % (M*b + K) = 0, c = lcm(a, b, 2^45)",
    ];
    for shape in shapes {
        let (mut score, rounds) = (Score::default(), rounds(12));
        for seed in 0..rounds {
            let rng = &mut Rng::with_seed(seed);
            let mut fill = |symbol: char| match symbol {
                'K' => format!("({})", rng.i32(-6..=6)),
                'M' => rng.u32(1..=4).to_string(),
                other => other.to_string(),
            };
            let text: String = shape.chars().map(&mut fill).collect();
            let last = if seed % 3 == 0 { 500 } else { 1_i128 << 70 };
            let sets = vec![
                integers(rng, 0, 60),
                integers(rng, 0, 700),
                Set::range([-3, 1][seed as usize % 2], last, 1).unwrap(),
            ];
            let problem =
                Problem::system(System::parse(&text, &NAMES[..3]).unwrap(), sets).unwrap();
            // Where every value of the last variable is a solution, they are too many to list.
            let count =
                crate::solve(&problem, crate::Question::Count, &crate::Algorithm::Narrow.into())
                    .unwrap();
            if *count.zeros() < 1_000_000 {
                let problem = if seed % 4 == 0 {
                    problem.only(&[seed as usize / 4 % 3]).unwrap()
                } else {
                    problem
                };
                score.compare(&problem, &[0, 1, 2], &text);
            }
        }
        assert!(
            score.ran > rounds / 2 && score.solvable > rounds / 4,
            "{shape}: {} ran, {} with a solution",
            score.ran,
            score.solvable
        );
    }
}

#[test]
fn the_screen_passes_over_no_solution() {
    let systems = [
        "a! + b! = a^b",
        "issquare(a!*b! - a! - b!)",
        "binomial(a + 2000, b) = binomial(b + 2000, a)",
        "binomial(5000*a, b) = 5000*a*(5000*a - 1)/2",
        "(a! + 2^(b + 5)) % (a + b) = 3",
        "(-3)^(a + 5) + 5^(b + 5) = 0 mod a*b + 1",
        "a^b = b^a, a != b",
        "(a + b)^(b + 5) % (a - b) = 1",
        "issquare(2^a + 3^b)",
    ];
    for text in systems {
        let mut score = Score::default();
        let problem = Problem::system(
            System::parse(text, &NAMES[..2]).unwrap(),
            vec![Set::range(-4, 70, 1).unwrap(); 2],
        )
        .unwrap();
        [[0, 1], [1, 0]].iter().for_each(|order| score.compare(&problem, order, text));
        assert!(score.solvable > 0, "{text}");
    }
}

#[test]
fn progressions_of_shown_values_are_marked_at_once() {
    let (mut score, rounds) = (Score::default(), rounds(60));
    for seed in 0..rounds {
        let rng = &mut Rng::with_seed(seed);
        let [k, l, m] = [0; 3].map(|_| rng.i32(-5..=5));
        let text = match seed % 3 {
            0 => format!("c = (a + ({k}))*b + ({l})*a^2 + ({m})"),
            1 => format!("({k})*a*b + c = ({l})*a, b % 3 = 1"),
            _ => format!("c > ({k})*a*b + 500, c < a*b + ({l})*a + 700"),
        };
        let lengths = if seed % 3 == 2 { [9, 9, 3_000] } else { [12, 900, 3_000] };
        let sets = lengths.map(|length| integers(rng, 0, length)).into();
        let problem = Problem::system(System::parse(&text, &NAMES[..3]).unwrap(), sets).unwrap();
        let problem = if rng.bool() { problem.only(&[2]) } else { problem.missing(2) };
        score.compare(&problem.unwrap(), &[0, 1, 2], &text);
    }
    assert!(score.solvable > rounds / 2, "{}", score.solvable);
}
