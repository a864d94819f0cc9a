//! The planner on a seeded batch of mixed problems: how often it chooses well, and announces truly.

mod problems;

use super::Bench;
use crate::process::{Run, measure};
use anyhow::{Result, ensure};
use fastrand::Rng;
use kpol::Algorithm;
use std::process::Command;

const PROBLEMS: u64 = 200;
/// Sets grow until `auto` takes some seconds between these, or until they have `LONGEST` values.
const AIMS: [f64; 2] = [0.12, 0.6];
const LONGEST: f64 = 1e9;
/// A run is stopped after so many seconds.
const PATIENCE: f64 = 4.0;
/// `auto` is judged by so many times the best named algorithm, plus `GRACE` seconds.
const USUAL: f64 = 1.5;
const WORST: f64 = 4.0;
const GRACE: f64 = 0.1;
/// The announced time is judged for runs above this.
const ANNOUNCED_ABOVE: f64 = 0.3;

/// `None` if it is refused, or takes longer.
fn within(
    bench: &Bench<'_>,
    seconds: f64,
    args: &[String],
    algorithm: Algorithm,
) -> Result<Option<Run>> {
    let mut command = Command::new("timeout");
    command.arg(format!("{seconds:.3}")).arg(&bench.kpol.path).args(args);
    Ok(Run::try_from(measure(command.args(["--format=json", "--algorithm", algorithm.name()]))?)
        .ok())
}

/// A problem that is large enough, and its run under `auto` unless that was stopped.
fn grown(bench: &Bench<'_>, rng: &mut Rng) -> Result<(Vec<String>, Option<Run>)> {
    let (problem, aim) = (problems::draw(rng), AIMS[0] * (AIMS[1] / AIMS[0]).powf(rng.f64()));
    let (mut length, mut before) = (6.0_f64, None);
    loop {
        let args = problem(length as u64);
        let run = within(bench, PATIENCE, &args, Algorithm::Auto)?;
        let Some(seconds) = run
            .as_ref()
            .map(|run| run.seconds)
            .filter(|&seconds| seconds < aim && length < LONGEST)
        else {
            return Ok((args, run));
        };
        // As if the time went with a power of the length, which the last two runs show once they are long.
        let power = match before {
            Some((shorter, sooner)) if sooner > 0.02 => {
                (f64::ln(seconds / sooner) / f64::ln(length / shorter)).max(1.0)
            }
            _ => 4.0,
        };
        before = Some((length, seconds));
        length = (length * (1.4 * aim / seconds).powf(1.0 / power)).max(1.15 * length + 1.0);
    }
}

/// The fastest named algorithm, if any takes under `limit` seconds.
fn best_named(
    bench: &Bench<'_>,
    mut limit: f64,
    args: &[String],
    auto: Option<&Run>,
) -> Result<Option<(Algorithm, f64)>> {
    let mut best = None;
    for &algorithm in
        Algorithm::EVERY.iter().filter(|a| ![Algorithm::Auto, Algorithm::DecisionTree].contains(a))
    {
        if let Some(named) = within(bench, limit, args, algorithm)? {
            let agrees = auto.is_none_or(|auto| auto.answer["zeros"] == named.answer["zeros"]);
            ensure!(agrees, "{algorithm} disagrees on {args:?}");
            if named.seconds < limit {
                (best, limit) = (Some((algorithm, named.seconds)), named.seconds);
            }
        }
    }
    Ok(best)
}

pub(super) fn run(bench: &mut Bench<'_>) -> Result<()> {
    let (mut slow, mut very_slow, mut long, mut untrue) = (0.0, 0.0, 0.0, 0.0);
    for index in 0..PROBLEMS {
        let (args, auto) = grown(bench, &mut Rng::with_seed(bench.seed * PROBLEMS + index))?;
        let seconds = auto.as_ref().map_or(PATIENCE, |auto| auto.seconds);
        // A named algorithm matters only if it makes `auto` look slow.
        let limit = (seconds - GRACE) / USUAL;
        let better =
            if limit > 0.002 { best_named(bench, limit, &args, auto.as_ref())? } else { None };
        slow += f64::from(better.is_some());
        very_slow += f64::from(
            better.is_some_and(|(_, named)| auto.is_none() || seconds > WORST * named + GRACE),
        );
        let mut line = format!("  {:?}: {seconds:.2} s", &args[1..]);
        if let Some(auto) = &auto {
            line += &format!(" by {}", auto.answer["algorithm"]);
        }
        if auto.is_some() && seconds > ANNOUNCED_ABOVE {
            let announced = bench.kpol.run(&args, &["--explain"])?.number("seconds")?;
            long += 1.0;
            untrue += f64::from(!(0.5..=2.0).contains(&(announced / seconds)));
            line += &format!(", announced {announced:.2} s");
        }
        if let Some((algorithm, named)) = better {
            line += &format!("; {algorithm} takes {named:.2} s");
        }
        eprintln!("{line}");
    }
    let job = format!("auto, {PROBLEMS} mixed problems");
    bench.figure(&job, "share over 1.5 times the best named", slow / PROBLEMS as f64, 0.1);
    bench.figure(&job, "how many are over 4 times", very_slow, 0.0);
    bench.figure(&job, &format!("share of {long} announced over 2 times off"), untrue / long, 0.1);
    Ok(())
}
