//! What the library promises beyond the counts: work, limits, streaming, sets.

mod common;

use common::*;
use fastrand::Rng;
use kpol::{Algorithm, Error, Number, Options, Plan, Question, Set, Sign, solve};
use kpol_testing::{Values, dense_text};
use std::ops::ControlFlow;

fn cubic(n: usize, kind: Values) -> kpol::Problem {
    let mut rng = Rng::with_seed(1);
    let text = dense_text(&mut rng, &NAMES[..4], 3);
    problem(
        &text,
        (0..4)
            .map(|_| {
                (0..n).map(|_| kind.text_within(&mut rng, 999).parse::<Number>().unwrap()).collect()
            })
            .collect(),
    )
}

#[test]
fn work_is_the_same_for_any_number_of_threads() {
    let problem = cubic(60, Values::Wide);
    for algorithm in [Algorithm::Roots, Algorithm::Partition] {
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| solve(&problem, Question::Signs, &algorithm.into())).unwrap().work()
        });
        assert_eq!(one, three);
    }
}

#[test]
fn partition_agrees_with_roots_where_brute_is_too_slow() {
    for kind in [Values::Small, Values::Wide, Values::Spread, Values::Ragged] {
        let [partition, roots] = [Algorithm::Partition, Algorithm::Roots]
            .map(|a| solve(&cubic(110, kind), Question::Signs, &a.into()).unwrap());
        assert_eq!(partition.signs(), roots.signs(), "{kind:?}");
    }
}

#[test]
fn cells_of_one_sign_are_not_visited() {
    let sets = vec![Set::range(0, 999, 1).unwrap(); 4];
    let answer =
        solve(&problem("a*b*c*d", sets.clone()), Question::Count, &Algorithm::Partition.into())
            .unwrap();
    assert_eq!(*answer.zeros(), 1000u64.pow(4) - 999u64.pow(4));
    assert!(answer.work() < 10_000, "{}", answer.work());
    let answer =
        solve(&problem("(a - c)*(b - d)", sets), Question::Signs, &Algorithm::Partition.into())
            .unwrap();
    assert_eq!(answer.signs().unwrap()[Sign::Zero], 2 * 1000u64.pow(3) - 1000u64.pow(2));
    assert!(answer.work() < 1000u64.pow(4) / 100, "{}", answer.work());
}

#[test]
fn a_huge_range_is_solved_for_and_never_expanded() {
    let problem = problem(
        "b^2 = a^3 + 17",
        vec![Set::range(-2, 6_000, 1).unwrap(), Set::range(1, 10i128.pow(30), 1).unwrap()],
    );
    assert_eq!(*solve(&problem, Question::Count, &Options::default()).unwrap().zeros(), 8);
    let refusal = solve(&problem, Question::Count, &Algorithm::Partition.into()).unwrap_err();
    assert!(matches!(refusal, Error::Refused { algorithm: Algorithm::Partition, .. }));
}

#[test]
fn a_listing_past_the_memory_is_refused_but_streams() {
    let problem = problem("a = b", vec![Set::range(1, 200_000, 1).unwrap(); 2]);
    let mut options = Options::default();
    options.memory = 1_000;
    let plan = Plan::new(&problem, Question::List, &options).unwrap();
    assert_eq!(plan.run().unwrap_err(), Error::TooManyZeros { memory: 1_000 });
    let mut seen = 0;
    let answer = plan
        .stream(|zero| {
            seen += usize::from(zero[0] == zero[1]);
            ControlFlow::Continue(())
        })
        .unwrap();
    assert_eq!((seen, answer.zeros().to_usize()), (200_000, Some(200_000)));
}

#[test]
fn ranges_include_both_ends_and_may_descend() {
    let values = |set: Result<Set, Error>| {
        set.unwrap().iter().map(|value| value.to_string()).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(values(Set::range(1, 7, 3)), "1 4 7");
    assert_eq!(values(Set::range(8, 1, -3)), "2 5 8");
    assert_eq!(values(Set::range(0, 1, "0.4".parse::<Number>().unwrap())), "0 2/5 4/5");
    assert_eq!(values(Set::range(2, 1, 1)), "");
    assert_eq!(Set::range(0, 1, 0).unwrap_err(), Error::ZeroStep);
    assert_eq!(Set::range(0, i128::MAX, 1).unwrap_err(), Error::RangeTooLong);
}

#[test]
fn a_listing_past_the_memory_is_sorted_on_disk() {
    // Rows of one word, and of three.
    for last in [9, 10_i128.pow(36)] {
        let mut sets = vec![Set::range(-200, 200, 1).unwrap(); 3];
        sets.push(Set::range(1, last, 1).unwrap());
        let problem = problem("a + b = c", sets)
            .require(kpol::Condition::parse("d = 1", &NAMES[..4]).unwrap())
            .unwrap();
        let plan = |memory| {
            let options = Options::from(Algorithm::Narrow).with_memory(memory);
            Plan::new(&problem, Question::List, &options).unwrap()
        };
        let (expected, mut listed) = (plan(1 << 30).run().unwrap(), Vec::new());
        let answer = plan(1).listing().unwrap().stream(|zero| {
            listed.push(zero.to_vec());
            ControlFlow::Continue(())
        });
        assert_eq!(*answer.unwrap().zeros(), 120_601);
        assert!(expected.solutions().eq(listed));
    }
}
