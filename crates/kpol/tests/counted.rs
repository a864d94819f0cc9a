//! The algorithms in the decision-tree model: answers, replays, and the size of their tests.

#[path = "counted/bounds.rs"]
mod bounds;
mod common;
#[path = "counted/revisions.rs"]
mod revisions;

use common::*;
use fastrand::Rng;
use kpol::decision::Transcript;
use kpol::incidence::{Block, Incidences, PointSet};
use kpol::{
    Algorithm, Answer, Equation, Error, Monitor, Number, Options, Problem, Question, Set,
    count_incidence_tests, count_incidence_tests_with, replay, solve,
};
use kpol_testing::{Values, dense_text, sparse_text};

const COUNTED: [Algorithm; 5] = [
    Algorithm::Brute,
    Algorithm::Roots,
    Algorithm::Meet,
    Algorithm::Partition,
    Algorithm::DecisionTree,
];

fn recording(algorithm: Algorithm) -> Options {
    let mut options = Options::from(algorithm);
    options.transcript = true;
    options
}

/// Replays an answer from the text of its transcript, and returns the positions that it reaches.
fn replayed(answer: &Answer) -> Vec<Vec<usize>> {
    let transcript = answer.transcript().unwrap().to_string().parse().unwrap();
    let again = replay(&transcript, &Options::default()).unwrap().answer;
    assert_eq!(
        (again.zeros(), again.signs(), again.sign_tests()),
        (answer.zeros(), answer.signs(), answer.sign_tests())
    );
    again
        .solutions()
        .map(|zero| zero.iter().map(|index| index.to_f64() as usize - 1).collect())
        .collect()
}

fn check_replay(problem: &Problem, answer: &Answer) {
    let values = |zero: &Vec<usize>| {
        zero.iter()
            .zip(problem.sets())
            .map(|(&at, set)| set.iter().nth(at).unwrap())
            .collect::<Vec<_>>()
    };
    assert!(replayed(answer).iter().map(values).eq(answer.solutions()));
}

#[test]
fn counted_algorithms_agree_with_brute_and_replay() {
    let options = [
        Algorithm::Brute,
        Algorithm::Roots,
        Algorithm::Meet,
        Algorithm::Partition,
        Algorithm::Auto,
    ]
    .map(recording);
    for seed in seeds(108) {
        let (mut rng, kind, k) =
            (Rng::with_seed(seed), Values::ALL[seed as usize % 9], 1 + seed as usize % 5);
        let mut problem =
            random_problem(&mut rng, k, if seed % 4 == 0 { 6_000 } else { 300 }, kind);
        if seed % 7 == 0 {
            let sum = plant(&mut rng, NAMES[..k].join("^2 - "), problem.sets());
            problem = common::problem(&sum, problem.sets().to_vec());
        }
        let problem = if seed % 3 == 0 { restrict(&mut rng, problem, false) } else { problem };
        assert!(agree_with_brute(&problem, &options, &format!("seed {seed}")) >= 16);
        let question = [Question::List, Question::First, Question::Signs][seed as usize / 3 % 3];
        options
            .iter()
            .filter_map(|options| solve(&problem, question, options).ok())
            .for_each(|answer| check_replay(&problem, &answer));
    }
}

#[test]
fn counted_partition_where_cells_are_cut_and_merged() {
    for (seed, kind) in (0..).zip([Values::Small, Values::Wide, Values::Spread, Values::Offset]) {
        let mut rng = Rng::with_seed(seed);
        let sets = random_sets(&mut rng, 4, 1_000_000, kind);
        let text = dense_text(&mut rng, &NAMES[..4], 2);
        let problem = problem(&plant(&mut rng, text, &sets), sets);
        let [counted, plain] = [recording(Algorithm::Partition), Options::default()]
            .map(|options| solve(&problem, Question::Signs, &options).unwrap());
        assert_eq!(counted.signs(), plain.signs(), "{kind:?}");
    }
}

/// Rows that repeat have equal ranks, and values in clusters make windows too wide.
#[test]
fn counted_partition_on_repeated_and_clustered_rows() {
    for seed in seeds(12) {
        let mut rng = Rng::with_seed(seed);
        let text = match seed % 3 {
            0 => "a*c + b = d".to_owned(),
            1 => dense_text(&mut rng, &NAMES[..4], 2),
            _ => sparse_text(&mut rng, &NAMES[..4], 3, 6),
        };
        let equation = Equation::parse(&text, &NAMES[..4]).unwrap();
        let gap = [0, 1_000][seed as usize % 2];
        let mut value = || Number::from(gap * rng.i32(-1..=1) + rng.i32(-6..=6));
        let [points, surfaces] = [700, 500]
            .map(|rows| PointSet::new(2, (0..2 * rows).map(|_| value()).collect()).unwrap());
        let [partition, brute] = [Algorithm::Partition, Algorithm::Brute].map(|algorithm| {
            let (sets, mut signs) = ([&points, &surfaces], vec![None; 700 * 500]);
            let visit = |block: Block<'_>| {
                for &point in block.points {
                    for &surface in block.surfaces {
                        let sign = &mut signs[point as usize * 500 + surface as usize];
                        assert_eq!(sign.replace(block.sign), None, "a pair is settled twice");
                    }
                }
            };
            count_incidence_tests_with(&equation, sets, Question::Signs, &algorithm.into(), visit)
                .unwrap();
            signs
        });
        assert!(partition == brute, "{text}, seed {seed}");
    }
}

#[test]
fn walks_and_cells_on_larger_sets_of_every_kind() {
    for seed in seeds(36) {
        let (mut rng, kind) = (Rng::with_seed(seed), Values::ALL[seed as usize % 9]);
        let k = 2 + seed as usize % 4;
        let sets =
            random_sets(&mut rng, k, if kind == Values::Extreme { 5_000 } else { 150_000 }, kind);
        let text = match seed / 9 % 2 {
            0 => dense_text(&mut rng, &NAMES[..k], 2),
            _ => sparse_text(&mut rng, &NAMES[..k], 4, 5),
        };
        let problem = problem(&plant(&mut rng, text, &sets), sets);
        let plain = solve(&problem, Question::Signs, &Options::default()).unwrap();
        for algorithm in [Algorithm::Roots, Algorithm::Partition] {
            let options = Options::from(algorithm).with_count_sign_tests(true);
            let counted = solve(&problem, Question::Signs, &options).unwrap();
            assert_eq!(counted.signs(), plain.signs(), "{algorithm}, seed {seed}");
        }
    }
}

const GENERAL_LINES: &str = "a*(c + 2d) + b*(3c - d) + c*d - 2^60";

fn tests_of(problem: &Problem, algorithm: Algorithm) -> kpol::decision::Counts {
    let options = Options::from(algorithm).with_count_sign_tests(true);
    solve(problem, Question::Count, &options).unwrap().sign_tests().unwrap().clone()
}

#[test]
fn a_transcript_changes_no_count() {
    let problem = random_sized(GENERAL_LINES, 20);
    for algorithm in COUNTED.into_iter().filter(|&algorithm| algorithm != Algorithm::Meet) {
        let recorded = solve(&problem, Question::Count, &recording(algorithm)).unwrap();
        assert_eq!(recorded.sign_tests(), Some(&tests_of(&problem, algorithm)), "{algorithm}");
    }
}

#[test]
fn lines_take_few_tests_and_auto_takes_the_fewest() {
    let problem = random_sized(GENERAL_LINES, 48);
    let [auto, roots, partition, tree] =
        [Algorithm::Auto, Algorithm::Roots, Algorithm::Partition, Algorithm::DecisionTree]
            .map(|algorithm| tests_of(&problem, algorithm));
    assert!(roots.total <= 2 * 48_u64.pow(3), "{roots:?}");
    assert!(partition.total <= 5 * 48_u64.pow(3) / 2, "{partition:?}");
    assert_eq!(auto.total, roots.total.min(partition.total));
    // The 144 cells have 16 lines each.
    assert!(tree.of("batch") > 0 && tree.of("batch") < 2 * 144 * (16 * 15 * 14 / 6), "{tree:?}");

    let cubic = random_sized("a^3 + a*b*c - b*d^2 + a*c^2 + d^3 - b^2*c + c^3 + b^3", 48);
    let [auto, roots, partition] = [Algorithm::Auto, Algorithm::Roots, Algorithm::Partition]
        .map(|own| tests_of(&cubic, own).total);
    assert!(auto == partition && partition < roots, "{partition} {roots}");
}

#[test]
fn a_batch_that_asks_all_its_pairs_is_named_so() {
    let counts = tests_of(&random_sized(GENERAL_LINES, 4), Algorithm::DecisionTree);
    assert!(counts.of("all pairs") > 0 && counts.of("batch") == 0, "{counts:?}");
}

#[test]
fn counted_incidences_agree_and_replay() {
    let equation = Equation::parse("(a - c)^2 + (b - d)^2 = p^2", &NAMES[..5]).unwrap();
    let mut rng = Rng::with_seed(1);
    let [points, circles] = [(2, 400), (3, 300)].map(|(width, rows)| {
        PointSet::new(width, (0..width * rows).map(|_| rng.i32(-9..9).into()).collect()).unwrap()
    });
    let expected = Incidences::new(&equation, points.clone(), circles.clone(), &Default::default())
        .unwrap()
        .list()
        .unwrap()
        .value;
    for algorithm in [Algorithm::Brute, Algorithm::Partition] {
        let answer = count_incidence_tests(
            &equation,
            [&points, &circles],
            Question::List,
            &recording(algorithm),
        )
        .unwrap();
        assert_eq!(replayed(&answer), expected);
    }
}

fn check_tree(text: &str, rng: &mut Rng, k: usize, n: usize, block_size: usize) {
    let mut set = || {
        let mut values: Vec<i32> = (-(n as i32) / 2 - 1..=n as i32 / 2).collect();
        rng.shuffle(&mut values);
        values.into_iter().take(n).collect()
    };
    let (problem, mut options) =
        (problem(text, (0..k).map(|_| set()).collect()), recording(Algorithm::DecisionTree));
    options.block_size = Some(block_size);
    let problem = if rng.u32(..5) == 0 { restrict(rng, problem, false) } else { problem };
    let [tree, brute] = [options, Algorithm::Brute.into()]
        .map(|options| solve(&problem, Question::List, &options).unwrap());
    assert!(tree.solutions().eq(brute.solutions()), "{text} on {:?}", problem.sets());
    check_replay(&problem, &tree);
}

#[test]
fn decision_trees_on_lines() {
    for seed in seeds(16) {
        let (mut rng, k) = (Rng::with_seed(seed), 4 + seed as usize % 2);
        let [x, y, rest] = [0; 3].map(|_| sparse_text(&mut rng, &NAMES[2..k], 2, 2));
        check_tree(&format!("a*{x} + b*{y} + {rest}"), &mut rng, k, 12 - k, 7 - k);
    }
    // No line is vertical, and many are equal, parallel or concurrent.
    for text in
        ["a*c + b = d", "a*c^2 + b = c + d", "a*(c + d) + b*(2c + 1) = c*d", "a*c + b = d*p"]
    {
        let k = 4 + usize::from(text.contains('p'));
        (2..=5).for_each(|block| check_tree(text, &mut Rng::with_seed(2), k, 27 - 4 * k, block));
    }
    for text in
        ["a*c + b = d", "a + b = c + d", "a*d = b*c", "a*b*c*d", "a - c", "0", "7", "a/b = c/d"]
    {
        (1..=4).for_each(|block_size| check_tree(text, &mut Rng::with_seed(1), 4, 6, block_size));
    }
}

#[test]
fn decision_trees_on_conics() {
    let special = [
        "(a - c)^2 + (b - d)^2 = 2",
        "(a - c)^2 + (b - d)^2",
        "a^2 + b^2 = c^2 + d^2",
        "c*a^2 + d*b^2 + a*b = c^2 - d^2",
        "(a - b + c)*(a + b - d) + a - a",
        "(a - c)*(a^2 + b^2 - d^2) + a - a",
    ];
    special.iter().for_each(|text| check_tree(text, &mut Rng::with_seed(1), 4, 5, 3));
    for seed in seeds(4) {
        let (mut rng, k) = (Rng::with_seed(seed), 4 + seed as usize % 2);
        let text = dense_text(&mut rng, &NAMES[..k], 2) + " + 6*(a^2 + b^2 + c^2 - d^2 - 1)";
        check_tree(&text, &mut rng, k, 9 - k, 2);
    }
}

#[test]
fn decision_trees_on_cubics() {
    let special = [
        "a^3 + b^3 = c^3 + d^3",
        "(b - d)^2 = (a - c)^3 + b^3 - d^3",
        "a^3 + b^3 + c^3 + d^3 = a*b*c + a*d + b",
    ];
    special.iter().for_each(|text| check_tree(text, &mut Rng::with_seed(1), 4, 4, 2));
    for seed in seeds(3) {
        let (mut rng, k) = (Rng::with_seed(seed), if seed % 3 == 2 { 5 } else { 4 });
        let text = format!(
            "{} + 9*({}^3)",
            sparse_text(&mut rng, &NAMES[..k], 3, 6),
            NAMES[..k].join("^3 - ")
        );
        check_tree(&text, &mut rng, k, 8 - k, 2);
    }
}

fn random_sized(text: &str, n: usize) -> Problem {
    let mut rng = Rng::with_seed(1);
    problem(text, (0..4).map(|_| (0..n).map(|_| Number::from(rng.i32(..))).collect()).collect())
}

#[test]
fn counts_of_a_small_problem_are_pinned() {
    let problem = problem("a*c + b = d", vec![Set::range(-5, 6, 1).unwrap(); 4]);
    let line = |algorithm| {
        let answer = solve(&problem, Question::Count, &recording(algorithm)).unwrap();
        let counts = answer.sign_tests().unwrap();
        let phases: Vec<_> =
            counts.phases.iter().map(|phase| format!("{} {}", phase.name, phase.tests)).collect();
        format!(
            "{algorithm}: {} (degree {}, inputs {}): {}",
            counts.total,
            counts.max_degree,
            counts.max_inputs,
            phases.join(", ")
        )
    };
    insta::assert_snapshot!(COUNTED.map(line).join("\n"));
}

#[test]
fn what_is_outside_the_model_is_refused_with_the_reason() {
    let reason =
        |problem: Problem, algorithm| match solve(&problem, Question::Count, &recording(algorithm))
        {
            Err(Error::Refused { reason, .. }) => reason,
            other => panic!("{other:?}"),
        };
    assert!(reason(random_sized("a", 2), Algorithm::Residue).contains("digits"));
    assert!(reason(random_sized("a", 2).primitive(), Algorithm::Roots).contains("digits"));
    assert!(
        reason(random_sized("a^4 + b^4 + c^4 + d^4 = 1", 2), Algorithm::DecisionTree)
            .contains("degree 3")
    );
    assert!(
        reason(problem("a", vec![Set::range(0, 1, 1).unwrap(); 3]), Algorithm::DecisionTree)
            .contains("4 or 5")
    );
}

/// A transcript from its text up to the checksum.
fn sealed(text: &str) -> Transcript {
    format!("{text}end {:08x}", crc32fast::hash(text.as_bytes())).parse().unwrap()
}

#[test]
fn a_missing_revision_is_the_first_and_an_unknown_one_is_refused() {
    for algorithm in COUNTED {
        let problem = problem("a*c + b = d", vec![Set::range(1, 4, 1).unwrap(); 4]);
        let mut first = recording(algorithm);
        first.counted_revision = Some(1);
        let answer = solve(&problem, Question::Count, &first).unwrap();
        let text = answer.transcript().unwrap().to_string();
        let with = |line: &str| {
            let text = text[..text.rfind("end").unwrap()].replace("revision 1\n", line);
            replay(&sealed(&text), &Options::default()).map(|again| again.answer.zeros().clone())
        };
        assert_eq!(with("").as_ref(), Ok(answer.zeros()));
        for revision in [0, 4, u32::MAX] {
            let refusal = Err(Error::UnknownRevision { algorithm, revision });
            assert_eq!(with(&format!("revision {revision}\n")), refusal);
        }
        assert_eq!(with("revision one\n"), Err(kpol::decision::Error::Damaged.into()));
    }
}

#[test]
fn a_cancelled_replay_or_count_gives_no_answer() {
    let (monitor, mut options) = (Monitor::new(), Options::default());
    options.monitor = Some(monitor.clone());
    let problem = problem("a*c + b = d", vec![Set::range(1, 6, 1).unwrap(); 4]);
    let answers = COUNTED.map(|algorithm| solve(&problem, Question::List, &recording(algorithm)));
    let transcripts = answers.iter().map(|answer| answer.as_ref().unwrap().transcript().unwrap());
    assert!(transcripts.clone().all(|transcript| replay(transcript, &options).is_ok()));
    assert_eq!((monitor.progress().done, monitor.progress().total), (1, 1));

    // These 10^10 pairs would take hours, so the test ends only if the run stops.
    let equation = Equation::parse("a = b", &NAMES[..2]).unwrap();
    let rows = PointSet::from_rows(1, (0..100_000).map(|i| [i])).unwrap();
    options.algorithm = Algorithm::Brute;
    std::thread::scope(|scope| {
        let run =
            scope.spawn(|| count_incidence_tests(&equation, [&rows; 2], Question::Count, &options));
        while monitor.progress().done > 0 {
            std::thread::yield_now();
        }
        monitor.cancel();
        assert_eq!(run.join().unwrap().err(), Some(Error::Cancelled));
    });
    for transcript in transcripts {
        assert_eq!(replay(transcript, &options).err(), Some(Error::Cancelled));
    }
}

#[test]
fn forged_answers_with_a_right_checksum_never_panic() {
    let mut rng = Rng::with_seed(1);
    let cases = COUNTED.map(|algorithm| ("a*c + b = d", 8, algorithm)).into_iter();
    let larger = [
        ("a^3 + b^3 + a*b = c^3 + d^3", 2, Algorithm::DecisionTree),
        ("a*(c + 2d) + b*(3c - d) + c*d = 900", 24, Algorithm::Partition),
    ];
    for (text, n, algorithm) in cases.chain(larger) {
        let mut options = recording(algorithm);
        options.block_size = Some(2);
        let answer =
            solve(&problem(text, vec![Set::range(1, n, 1).unwrap(); 4]), Question::List, &options)
                .unwrap();
        let honest = answer.transcript().unwrap().to_string();
        let (start, end) = (honest.find("\n\n").unwrap(), honest.find("questions").unwrap());
        let mut refused = 0;
        for _ in 0..20 {
            let mut bytes = honest.as_bytes()[..honest.rfind("end").unwrap()].to_vec();
            for at in (0..3).map(|_| rng.usize(start..end)).collect::<Vec<_>>() {
                bytes[at] = if bytes[at] == b'\n' {
                    b'\n'
                } else {
                    b"-0+"[(at + usize::from(bytes[at])) % 3]
                };
            }
            let forged = sealed(&String::from_utf8_lossy(&bytes));
            refused += usize::from(replay(&forged, &Options::default()).is_err());
        }
        // The questions of `brute` do not depend on the answers, so any answers fit.
        assert_eq!(refused > 0, algorithm != Algorithm::Brute, "{algorithm}");
    }
}
