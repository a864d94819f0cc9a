//! The race: whatever wins, and whenever it is stopped, the answer is that of a named algorithm.

use kpol::store::{Cause, Checkpoint, Error as StoreError, merge, shared_plan};
use kpol::{
    Algorithm, Error, Monitor, Options, Plan, Problem, Question, Set, Shard, System, solve,
};
use std::ops::ControlFlow;
use std::sync::mpsc;
use std::time::Duration;

/// Over a, b, c and so on, each from 1 to its end.
fn problem(text: &str, ends: &[i128]) -> Problem {
    let system = System::parse(text, &["a", "b", "c", "d"][..ends.len()]).unwrap();
    Problem::system(system, ends.iter().map(|&end| Set::range(1, end, 1).unwrap()).collect())
        .unwrap()
}

fn count(problem: &Problem) -> String {
    solve(problem, Question::Count, &Options::default()).unwrap().zeros().to_string()
}

/// Long enough to be raced in any build.
fn raced() -> Problem {
    problem("a^2*b + b*c^2 = 3*c*d^2 + a*d + 5", &[260; 4])
}

#[test]
fn raced_searches_give_each_zero_once() {
    let searches = [
        (raced(), Algorithm::Residue),
        (problem("a^2 + b^2 = c^2 + d^2", &[400; 4]).distinct(), Algorithm::Meet),
        (problem("a*b + 1 = c^2, gcd(a, c + 2) = 1", &[2_000; 3]), Algorithm::Narrow),
        (problem("a + b = c + 7", &[700; 3]).primitive(), Algorithm::Roots),
    ];
    for (problem, named) in searches {
        let expected = solve(&problem, Question::List, &named.into()).unwrap();
        assert!(expected.found());
        // With little memory the zeros of a turn are not kept.
        for memory in [1 << 19, 1 << 30] {
            let options = Options::default().with_memory(memory);
            let (plan, mut zeros) =
                (Plan::new(&problem, Question::List, &options).unwrap(), Vec::new());
            let answer = plan.stream(|zero| {
                zeros.push(zero.to_vec());
                ControlFlow::Continue(())
            });
            zeros.sort();
            assert!(expected.solutions().eq(zeros), "{}", plan.reason());
            // The plan can be run again, and its work is its own.
            assert_eq!(
                plan.stream(|_| ControlFlow::Continue(())).unwrap().work(),
                answer.unwrap().work()
            );
        }
        assert_eq!(count(&problem), expected.zeros().to_string());
        let first = solve(&problem, Question::First, &Options::default()).unwrap();
        let first: Vec<_> = first.solutions().collect();
        assert!(first.len() == 1 && expected.solutions().any(|zero| zero == first[0]));
    }
}

#[test]
fn a_small_search_gets_the_same_plan_and_work_each_time() {
    for text in ["a^2 + b^2 = c^2", "a*b = c + 1, isprime(c)"] {
        let run = |threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            let plan = pool
                .install(|| {
                    Plan::new(&problem(text, &[40; 3]), Question::Count, &Options::default())
                })
                .unwrap();
            (plan.description().to_owned(), plan.seconds(), plan.run().unwrap().work())
        };
        assert!([1, 2, 5, 1].map(run).iter().all(|own| *own == run(3)), "{text}");
    }
}

#[test]
fn shards_merge_whatever_each_process_has_raced() {
    let (problem, options) = (raced(), Options::default());
    let expected = count(&problem);
    for is_shared in [false, true] {
        let scratch = tempfile::tempdir().unwrap();
        let shard = |index: u64| {
            // Other threads give other times.
            let pool =
                rayon::ThreadPoolBuilder::new().num_threads(1 + index as usize).build().unwrap();
            let plan = pool.install(|| match is_shared {
                true => shared_plan(scratch.path(), &problem, Question::Count, &options).unwrap(),
                false => Plan::new(&problem, Question::Count, &options).unwrap(),
            });
            let plan = plan.shard(Shard::new(index, 3).unwrap()).unwrap();
            Checkpoint::open(scratch.path().join(index.to_string()), &plan)
                .unwrap()
                .finish()
                .unwrap();
        };
        std::thread::scope(|scope| {
            (0..3).for_each(|index| drop(scope.spawn(move || shard(index))))
        });
        assert_eq!(
            merge([&scratch]).unwrap().answer(&options).unwrap().zeros().to_string(),
            expected
        );
    }
}

#[test]
fn a_stored_plan_is_taken_only_for_its_own_search_and_is_never_replaced() {
    let scratch = tempfile::tempdir().unwrap();
    let (path, triples) = (scratch.path().join("new/plan"), problem("a^2 + b^2 = c^2", &[30; 3]));
    let take = |problem: &Problem, algorithm: Algorithm| {
        shared_plan(&path, problem, Question::Count, &algorithm.into())
    };
    take(&triples, Algorithm::Meet).unwrap();
    let stored = std::fs::read(&path).unwrap();
    assert_eq!(
        take(&triples, Algorithm::Auto).unwrap().run().unwrap().algorithm(),
        Algorithm::Meet
    );
    let other = take(&problem("a^2 + b^2 = c^2", &[31; 3]), Algorithm::Auto);
    assert!(matches!(other, Err(StoreError::Refused(_, Cause::OtherProblem("sets")))));
    assert!(matches!(
        take(&triples, Algorithm::Roots),
        Err(StoreError::Refused(_, Cause::OtherAlgorithm(_)))
    ));
    assert_eq!(std::fs::read(&path).unwrap(), stored);
    std::fs::write(&path, "notes").unwrap();
    assert!(matches!(
        take(&triples, Algorithm::Auto),
        Err(StoreError::Refused(_, Cause::NotAPlan))
    ));
    assert_eq!(std::fs::read(&path).unwrap(), b"notes");
}

#[test]
fn the_sample_of_a_plan_file_is_taken() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../fixtures/formats/plan-v3.txt");
    let plan = shared_plan(
        path,
        &problem("a^2 + b^2 = c^2", &[30; 3]),
        Question::Count,
        &Options::default(),
    )
    .unwrap();
    assert_eq!(
        (plan.algorithm(), plan.run().unwrap().zeros().to_i32()),
        (Algorithm::Meet, Some(22))
    );
}

/// None of these would end within hours. `cargo xtask bench stopping` times how soon they do.
#[test]
fn planning_preparing_and_units_end_when_cancelled() {
    let semiprime = "(2^107 - 1)*(2^127 - 1)";
    let searches = [
        (problem(&format!("a*b = {semiprime}"), &[1 << 119; 2]).distinct(), Algorithm::Narrow),
        (problem("a^4 + b^4 + c^4 = d^4 + 3", &[3_000_000; 4]), Algorithm::Meet),
        (problem("a*b^2 + c^3 = a*d^2 + b*c*d", &[3_000_000; 4]), Algorithm::Partition),
        (problem("a*b^2 + c^3 = a*d^2 + b*c*d", &[3_000_000; 4]), Algorithm::Auto),
    ];
    for (problem, algorithm) in searches {
        let (monitor, (sender, ended)) = (Monitor::new(), mpsc::channel());
        let options = Options::from(algorithm).with_monitor(monitor.clone()).with_memory(256 << 20);
        std::thread::spawn(move || drop(sender.send(solve(&problem, Question::Count, &options))));
        std::thread::sleep(Duration::from_millis(150));
        monitor.cancel();
        assert_eq!(
            ended.recv_timeout(Duration::from_secs(60)).unwrap().unwrap_err(),
            Error::Cancelled,
            "{algorithm}"
        );
    }
}

/// Each would walk through a range of 10^15 values or more in a poor order, or without its factors.
#[test]
fn narrow_finds_the_short_way_on_long_ranges() {
    let narrow = |problem: &Problem| {
        let answer = solve(problem, Question::Count, &Algorithm::Narrow.into()).unwrap();
        assert!(answer.work() < 100_000);
        answer.zeros().to_i32().unwrap()
    };
    let values = (1..=5_u64).flat_map(|a| [1, 2, 6, 24, 120].map(|factorial| a.pow(9) + factorial));
    let composite = values.filter(|value| (2..=value.isqrt()).any(|divisor| value % divisor == 0));
    assert_eq!(
        narrow(&problem("c = a^9 + b!, not isprime(c)", &[5, 5, 1 << 70])),
        composite.count() as i32
    );
    // 1/2 + 1/3 + 1/6, 1/2 + 1/4 + 1/4 and 1/3 + 1/3 + 1/3.
    let unit_fractions = problem("1/a + 1/b + 1/c = 1, a <= b <= c", &[1 << 60; 3]);
    assert_eq!(narrow(&unit_fractions.only(&[1]).unwrap()), 2);
    assert_eq!(narrow(&problem("a*b = (2^107 - 1)*16411*1000003", &[1 << 119; 2])), 2);
    assert_eq!(narrow(&problem("a*b = (2^89 - 1)*1000003^2", &[1 << 119; 2])), 4);
    // Each of 1 and -1 is met once in each whole period.
    assert_eq!(narrow(&problem("a^2 = 1 mod 2^89 - 1", &[3 * ((1 << 89) - 1)])), 6);
}
