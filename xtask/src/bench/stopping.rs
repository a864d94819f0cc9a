//! How soon a search ends once it is cancelled: in planning, in preparing and in its units.

use super::Bench;
use anyhow::Result;
use kpol::{Algorithm, Error, Monitor, Options, Problem, Question, Set, System};
use std::time::{Duration, Instant};

/// Each over a, b, c and so on, from 1 to these ends.
const SEARCHES: [(&str, &[i128]); 8] = [
    ("a^4 + b^4 + c^4 = d^4 + 3", &[3_000_000; 4]),
    ("a*b^2 + c^3 = a*d^2 + b*c*d", &[20_000_000; 4]),
    ("a*b^2 + c^3 = a*d^2 + b*c*d", &[3_000; 4]),
    ("a + 2b + 3c + 5d = 12000000", &[3_000_000; 4]),
    ("1/a + 1/b + 1/c != 1/5", &[30_000; 3]),
    ("a*b = (2^107 - 1)*(2^127 - 1)", &[1 << 119; 2]),
    ("2^a + 5^b - 31^c = d!", &[5_000; 4]),
    ("sqrt(a) + sqrt(b) = sqrt(c) + 1", &[500_000; 3]),
];
/// The seconds after which each is cancelled.
const MOMENTS: [f64; 3] = [0.05, 0.4, 1.3];

pub(super) fn run(bench: &mut Bench<'_>) -> Result<()> {
    let (mut longest, mut cancelled) = (0.0, 0);
    for (text, ends) in SEARCHES {
        for &algorithm in Algorithm::EVERY.iter().filter(|&&own| own != Algorithm::DecisionTree) {
            for moment in MOMENTS {
                // A set keeps its values once they are expanded, so each run has its own.
                let sets =
                    ends.iter().map(|&end| Set::range(1, end, 1)).collect::<Result<_, _>>()?;
                let system = System::parse(text, &["a", "b", "c", "d"][..ends.len()])?;
                let Some(delay) = delay(&Problem::system(system, sets)?, algorithm, moment) else {
                    break;
                };
                if delay > 0.1 {
                    eprintln!("  {text} under {algorithm}, after {moment} s: {delay:.2} s");
                }
                (longest, cancelled) = (delay.max(longest), cancelled + 1);
            }
        }
    }
    bench.figure(
        &format!("{cancelled} cancelled searches"),
        "most seconds until the end",
        longest,
        0.5,
    );
    Ok(())
}

/// `None` if it is refused, or ends before.
fn delay(problem: &Problem, algorithm: Algorithm, moment: f64) -> Option<f64> {
    let (monitor, (running, ended)) = (Monitor::new(), std::sync::mpsc::channel::<()>());
    let options = Options::from(algorithm).with_monitor(monitor.clone());
    let canceller = std::thread::spawn(move || {
        let _ = ended.recv_timeout(Duration::from_secs_f64(moment));
        monitor.cancel();
        Instant::now()
    });
    let result = kpol::solve(problem, Question::Count, &options);
    drop(running);
    let delay = canceller.join().ok()?.elapsed().as_secs_f64();
    matches!(result, Err(Error::Cancelled)).then_some(delay)
}
