//! What a program that embeds the library needs: progress, cancelling, shards and an iterator.

use kpol::store::{self, Checkpoint};
use kpol::{Algorithm, Equation, Error, Monitor, Options, Plan, Problem, Question, Set, Shard};
use std::time::Duration;

const FAST: [Algorithm; 5] =
    [Algorithm::Brute, Algorithm::Roots, Algorithm::Meet, Algorithm::Partition, Algorithm::Residue];

fn plan(equation: &str, end: i64, options: &Options) -> Plan {
    let equation = Equation::parse(equation, &["a", "b", "c", "d"]).unwrap();
    let problem = Problem::new(equation, vec![Set::range(1, end, 1).unwrap(); 4]).unwrap();
    Plan::new(&problem, Question::List, options).unwrap()
}

fn small(options: &Options) -> Plan {
    plan("a^2 + b^2 = c^2 + 2d^2", 25, options)
}

/// Runs `search` while another thread cancels it after its first step.
fn cancel_midway<T>(monitor: &Monitor, search: impl FnOnce() -> T) -> T {
    std::thread::scope(|scope| {
        scope.spawn(|| {
            while monitor.progress().done == 0 {
                std::thread::sleep(Duration::from_millis(1));
            }
            monitor.cancel();
        });
        search()
    })
}

#[test]
fn progress_reaches_its_total_and_a_cancelled_search_gives_no_answer() {
    for &algorithm in Algorithm::ALL {
        let monitor = Monitor::new();
        let options = Options::from(algorithm).with_monitor(monitor.clone());
        let plan =
            plan("a*b = c + d", 8, &options.with_count_sign_tests(algorithm == Algorithm::Brute));
        assert!(plan.run().unwrap().found());
        assert!(
            monitor.progress().total > 0 && monitor.progress().done == monitor.progress().total
        );
        monitor.cancel();
        assert_eq!(plan.run().unwrap_err(), Error::Cancelled, "{algorithm}");
    }
}

#[test]
fn a_long_search_is_cancelled_midway() {
    for algorithm in FAST {
        let monitor = Monitor::new();
        let options = Options::from(algorithm).with_monitor(monitor.clone()).with_memory(32 << 20);
        let end = if algorithm == Algorithm::Meet { 30_000 } else { 2_000 };
        let plan = plan("a^3 + 2b^3 = 3c^3 + 5d^3 + 1", end, &options);
        assert_eq!(cancel_midway(&monitor, || plan.run()).unwrap_err(), Error::Cancelled);
        assert!(monitor.progress().done < monitor.progress().total, "{algorithm}");
    }
}

#[test]
fn a_cancelled_checkpoint_carries_on() {
    let (directory, monitor) = (tempfile::tempdir().unwrap(), Monitor::new());
    let search = |options: &Options| plan("a^2 + b^2 = c^2 + 2d^2", 50, options);
    let first = search(&Options::from(Algorithm::Brute).with_monitor(monitor.clone()));
    let ended = cancel_midway(&monitor, || Checkpoint::open(&directory, &first).unwrap().finish());
    assert!(matches!(ended, Err(store::Error::Search(Error::Cancelled))));

    let again = search(&Options::default());
    let checkpoint = Checkpoint::open(&directory, &again).unwrap();
    assert_eq!(checkpoint.progress(), monitor.progress());
    let answer = checkpoint.finish().unwrap().answer(&Options::default()).unwrap();
    assert_eq!(answer.algorithm(), Algorithm::Brute);
    assert!(answer.solutions().eq(again.run().unwrap().solutions()));
}

#[test]
fn shards_and_the_iterator_give_each_zero_once() {
    for algorithm in FAST {
        let expected: Vec<_> = small(&algorithm.into()).run().unwrap().solutions().collect();
        let shard = |index| small(&algorithm.into()).shard(Shard::new(index, 3).unwrap()).unwrap();
        let zeros = (0..3).flat_map(|index| shard(index).zeros().unwrap());
        let mut found: Vec<_> = zeros.map(Result::unwrap).collect();
        found.sort();
        assert!(!found.is_empty() && found == expected, "{algorithm}");
    }
    let counted = small(&Options::default().with_count_sign_tests(true));
    assert!(matches!(counted.shard(Shard::WHOLE), Err(Error::Refused { .. })));
}

#[test]
fn the_iterator_is_lazy_blocks_no_other_search_and_reports_a_cancel() {
    let monitor = Monitor::new();
    let options = Options::from(Algorithm::Roots).with_monitor(monitor.clone());
    let mut endless = plan("a + b = c + d", 1_000_000, &options).zeros().unwrap();
    assert!(endless.next().unwrap().is_ok());
    assert!(small(&Options::default()).run().unwrap().found());
    monitor.cancel();
    assert_eq!(endless.by_ref().last(), Some(Err(Error::Cancelled)));
    assert_eq!(endless.next(), None);
}

#[test]
fn dropping_the_iterator_stops_a_search_that_finds_nothing() {
    let monitor = Monitor::new();
    let options = Options::from(Algorithm::Brute).with_monitor(monitor.clone());
    let zeros = plan("a + b + c + d", 300, &options).zeros().unwrap();
    let done_soon = || {
        std::thread::sleep(Duration::from_millis(200));
        monitor.progress().done
    };
    while done_soon() == 0 {}
    drop(zeros);
    while done_soon() != done_soon() {}
    assert!(monitor.progress().done < monitor.progress().total / 2);
}
