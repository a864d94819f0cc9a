//! Each revision of every counted algorithm asks what it asked when it was released.
//!
//! The digests here never change: if one fails, stored transcripts no longer replay. The corpus
//! takes nothing from other tests, and its numbers come from the generator whose stream is pinned.

use crate::common::problem;
use kpol::incidence::PointSet;
use kpol::{
    Algorithm, Answer, Condition, Equation, Error, Number, Options, Question, Set,
    count_incidence_tests, solve,
};
use kpol_support::Rng;

const QUESTIONS: [Question; 4] =
    [Question::Signs, Question::List, Question::First, Question::Count];

/// The runs that were not refused, their sign tests, and a checksum of their answers and questions.
#[derive(Debug, Default, PartialEq)]
struct Digest(u32, u64, u32);

impl Digest {
    fn add(&mut self, answer: Result<Answer, Error>) {
        let answer = match answer {
            Err(Error::Refused { .. }) => return,
            answer => answer.unwrap(),
        };
        let text = answer.transcript().unwrap().to_string();
        let mut checksum = crc32fast::Hasher::new_with_initial(self.2);
        checksum.update(&text.as_bytes()[text.find("\n\n").unwrap()..text.rfind("end").unwrap()]);
        let tests = answer.sign_tests().unwrap().total;
        *self = Digest(self.0 + 1, self.1 + tests, checksum.finalize());
    }
}

fn recording(algorithm: Algorithm, revision: u32) -> Options {
    let mut options = super::recording(algorithm);
    options.counted_revision = Some(revision);
    options
}

fn numbers(rng: &mut Rng, count: usize, reach: u32) -> Vec<Number> {
    (0..count).map(|_| (i64::from(rng.u32(0..2 * reach + 1)) - i64::from(reach)).into()).collect()
}

/// Each case is an equation with any conditions after semicolons, its number of variables, and
/// about the size of its sets. It runs on crowded values, which tie often, and on sparse ones.
fn digest(algorithm: Algorithm, revision: u32, cases: &[(&str, usize, usize)]) -> Digest {
    let (mut digest, mut rng) = (Digest::default(), Rng::with_seed(1));
    for (case, &(text, k, n)) in cases.iter().enumerate() {
        for (round, reach) in [n as u32, 1_000].into_iter().enumerate() {
            let set = |v: usize| numbers(&mut rng, n + v % 2, reach).into_iter().collect::<Set>();
            let mut parts = text.split(';');
            let mut problem = problem(parts.next().unwrap(), (0..k).map(set).collect());
            for condition in parts {
                let names = problem.equation().variables().to_vec();
                problem = problem.require(Condition::parse(condition, &names).unwrap()).unwrap();
            }
            let mut options = recording(algorithm, revision);
            options.seed = case as u64;
            options.block_size = (round == 0).then_some(2 + case % 2);
            // The decision tree counts no signs.
            let questions = &QUESTIONS[usize::from(algorithm == Algorithm::DecisionTree)..];
            digest.add(solve(&problem, questions[(case + 3 * round) % questions.len()], &options));
        }
    }
    digest
}

const SMALL: [(&str, usize, usize); 16] = [
    ("a^5 - 40 a^3 + 144 a", 1, 90),
    ("a^2 + b^2 = 625", 2, 50),
    ("a^4 - 30 a^2 b + b^3 = a b", 2, 40),
    ("a^2 + b^2 = c^2; a < b", 3, 16),
    ("a + b + c", 3, 20),
    ("(a - b)(a + b - c)^2 (c^2 - a b)", 3, 14),
    ("a/b + b/c = 2; a c != 4", 3, 12),
    ("a^3 + b^3 = c^3 + d^3; a <= b; c^2 + a > d", 4, 8),
    ("a b + c^2 = d + 3", 4, 8),
    ("a + 2 b + 3 c + 4 d = p^2", 5, 6),
    ("(a + b)(c + d) + (a + b)^2 c + (2 a - b) d = 1", 4, 7),
    ("a b + c d + p = q; p > 0", 6, 4),
    ("a + b + c + d + p + q + r + s + t + u + v + w", 12, 2),
    ("a - c", 4, 5),
    ("0; a < b", 2, 9),
    ("7", 2, 3),
];

/// Large enough for the counted engine to sort, drop, sample and cut.
const LARGE: [(&str, usize, usize); 8] = [
    ("a c + b = d", 4, 30),
    ("(a - c)^2 + (b - d)^2 = 25", 4, 26),
    ("a^3 + b^3 = c^3 + d^3", 4, 22),
    ("a c + b d + a d = 12; a < c", 4, 20),
    ("(a + b)(c + d) + (a^2 + a + b) c + a^2 d^2 + (a + b) c d = b", 4, 22),
    ("a c + b d + p = 0", 5, 11),
    ("a^2 b - b^2 a + 7 a = b", 2, 500),
    ("(a c + b - d)(a + b - c - d)", 4, 18),
];

const CURVES: [(&str, usize, usize); 14] = [
    ("a c + b = d", 4, 12),
    ("a c^2 + b d + c d = 3; a < d", 4, 8),
    ("a c + b d = p", 5, 5),
    ("a (c + p^2) + b d p + c d = 1", 5, 4),
    ("a/b = c/d", 4, 6),
    ("(a - c)^2 + (b - d)^2 = 2", 4, 6),
    ("c a^2 + d b^2 + a b = c^2 - d^2", 4, 5),
    ("(a - b + c)(a + b - d)", 4, 5),
    ("a^2 + b^2 + c^2 = d^2 + p^2 + a c", 5, 3),
    ("a^3 + b^3 = c^3 + d^3", 4, 4),
    ("(b - d)^2 = (a - c)^3 + b^3 - d^3", 4, 4),
    ("a^3 + b^3 + c^3 + d^3 = a b c + a d + b", 4, 4),
    ("a b c d", 4, 4),
    ("0", 4, 3),
];

/// Large enough for a batch to be searched.
const LARGE_BATCHES: [(&str, usize, usize); 1] = [("a (c + 2 d) + b (3 c - d) + c d = 4", 4, 36)];

#[test]
fn brute() {
    assert_eq!(digest(Algorithm::Brute, 1, &SMALL), Digest(32, 168_339, 3366887771));
}

#[test]
fn roots() {
    assert_eq!(digest(Algorithm::Roots, 1, &SMALL), Digest(32, 91_300, 496296371));
}

#[test]
fn meet() {
    assert_eq!(digest(Algorithm::Meet, 1, &SMALL), Digest(18, 10_191, 1799536063));
}

#[test]
fn partition() {
    assert_eq!(
        digest(Algorithm::Partition, 1, &[&SMALL[..], &LARGE].concat()),
        Digest(48, 545_822, 1036514218)
    );
}

#[test]
fn decision_tree() {
    assert_eq!(digest(Algorithm::DecisionTree, 1, &CURVES), Digest(28, 237_768, 1346165039));
}

fn two_point_sets(revision: u32) -> Digest {
    let (mut digest, mut rng) = (Digest::default(), Rng::with_seed(1));
    let names = ["x", "y", "a", "b", "r"];
    let equation = Equation::parse("(x - a)^2 + (y - b)^2 = r^2", &names).unwrap();
    for (question, reach) in QUESTIONS.into_iter().zip([1_000, 9, 40, 200]) {
        for (algorithm, rows) in [(Algorithm::Brute, 40), (Algorithm::Partition, 500)] {
            let [points, circles] = [2, 3]
                .map(|width| PointSet::new(width, numbers(&mut rng, width * rows, reach)).unwrap());
            let options =
                recording(algorithm, if algorithm == Algorithm::Brute { 1 } else { revision });
            digest.add(count_incidence_tests(&equation, [&points, &circles], question, &options));
        }
    }
    digest
}

#[test]
fn incidences() {
    assert_eq!(two_point_sets(1), Digest(8, 644_043, 3319427507));
}

#[test]
fn revision_2() {
    let digests = [
        digest(Algorithm::Roots, 2, &[&SMALL[..], &LARGE].concat()),
        digest(Algorithm::Partition, 2, &[&SMALL[..], &LARGE].concat()),
        digest(Algorithm::DecisionTree, 2, &CURVES),
        two_point_sets(2),
    ];
    assert_eq!(
        digests,
        [
            Digest(48, 338_201, 3729837962),
            Digest(48, 309_849, 1030207842),
            Digest(28, 162_001, 1436352717),
            Digest(8, 531_628, 1380479759)
        ]
    );
}

#[test]
fn revision_3() {
    let digests = [
        digest(Algorithm::Partition, 3, &[&SMALL[..], &LARGE].concat()),
        digest(Algorithm::DecisionTree, 3, &CURVES),
        digest(Algorithm::DecisionTree, 3, &LARGE_BATCHES),
        two_point_sets(3),
    ];
    assert_eq!(
        digests,
        [
            Digest(48, 207_700, 3996257366),
            Digest(28, 161_635, 2492074637),
            Digest(2, 256_807, 4080287746),
            Digest(8, 396_965, 3887658860)
        ]
    );
}
