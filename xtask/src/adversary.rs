//! `cargo xtask adversary`: looks for the inputs on which Theorem 2 is slowest.
//!
//! It draws inputs at random, and then climbs: it changes one choice in one of the slowest so far. The worst
//! of each kind are then run at twice the size, which gives their exponents.

mod input;
mod polynomials;
pub(crate) mod sets;

use crate::process::{Kpol, scratch};
use anyhow::{Context, Result, ensure};
use fastrand::Rng;
use input::Input;
use kpol_cli::{growth, table};
use std::path::Path;
use std::process::Stdio;
use std::time::{Duration, Instant};

/// The climb starts from one of so many slowest inputs.
const LEADERS: usize = 8;
/// The rows of the report.
const REPORTED: usize = 10;
/// A run is ended once it has taken this many times as long as the dense cubic.
const PATIENCE: f64 = 200.0;
/// The tuples of an input, unless its size is given. They are enough to outweigh starting the command.
const TUPLES: f64 = 1.4e9;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// How many inputs; the first half are drawn, and the second climb
    #[arg(default_value_t = 2_000)]
    inputs: usize,
    /// Which series of inputs
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// The number of variables
    #[arg(short, default_value_t = 4, value_parser = clap::value_parser!(u8).range(4..=6))]
    k: u8,
    /// The values in a set
    #[arg(short, value_parser = clap::value_parser!(u32).range(4..))]
    n: Option<u32>,
}

/// Runs inputs of one size, beside the dense cubic on random sets.
struct Trial<'a> {
    kpol: &'a Kpol,
    directory: &'a Path,
    n: u32,
    /// The seconds of that cubic.
    usual: f64,
}

impl<'a> Trial<'a> {
    fn new(kpol: &'a Kpol, directory: &'a Path, k: usize, n: u32) -> Result<Trial<'a>> {
        let arguments = Input::usual(k).arguments(n, directory)?;
        Ok(Trial { kpol, directory, n, usual: kpol.best(&arguments, &[])?.seconds })
    }

    /// The seconds of one run, which are at most [`PATIENCE`] times the usual.
    fn seconds(&self, input: &Input) -> Result<f64> {
        let mut command = self.kpol.command(&input.arguments(self.n, self.directory)?, &[]);
        let (start, limit) = (Instant::now(), PATIENCE * self.usual);
        let mut child = command
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .context("cannot run kpol")?;
        while start.elapsed().as_secs_f64() < limit {
            if let Some(status) = child.try_wait()? {
                ensure!(status.success(), "{status} from {command:?}");
                return Ok(start.elapsed().as_secs_f64());
            }
            std::thread::sleep(Duration::from_micros(500));
        }
        child.kill()?;
        child.wait()?;
        Ok(limit)
    }

    fn was_ended(&self, seconds: f64) -> bool {
        seconds >= PATIENCE * self.usual
    }

    fn beside_usual(&self, seconds: f64) -> String {
        let mark = if self.was_ended(seconds) { "over " } else { "" };
        format!("{mark}{:.1}", seconds / self.usual)
    }
}

pub(crate) fn run(kpol: &Kpol, args: &Args) -> Result<()> {
    let (directory, k) = (scratch("adversary")?, usize::from(args.k));
    let n = args.n.unwrap_or(TUPLES.powf(1.0 / k as f64) as u32);
    let trial = Trial::new(kpol, &directory, k, n)?;
    let worst = climb(&trial, k, args)?;

    let doubled = Trial::new(kpol, &directory, k, 2 * n)?;
    let mut rows = Vec::new();
    for (seconds, input) in worst.iter().take(REPORTED) {
        let later = doubled.seconds(input)?;
        let exponent = growth::exponent(&[(n.into(), *seconds), (doubled.n.into(), later)]);
        // A run that was ended gives a bound on the exponent, or nothing.
        let exponent = match [trial.was_ended(*seconds), doubled.was_ended(later)] {
            [true, _] => String::new(),
            [false, true] => format!("over {exponent:.2}"),
            [false, false] => format!("{exponent:.2}"),
        };
        let ratios = [trial.beside_usual(*seconds), doubled.beside_usual(later)];
        rows.push([&[input.equation(), input.sets()], &ratios[..], &[exponent]].concat());
    }
    println!(
        "The time of --signs --algorithm partition, over that of a dense cubic on random sets.\n"
    );
    let [small, large] = [n, 2 * n].map(|n| format!("n = {n}"));
    print!("{}", table(&["F", "sets", &small, &large, "exponent"], &rows));
    Ok(())
}

/// The slowest input of each kind with its seconds, slowest first. Keeping one of a kind stops a single
/// weakness from hiding the others.
fn climb(trial: &Trial<'_>, k: usize, args: &Args) -> Result<Vec<(f64, Input)>> {
    let (rng, mut worst) = (&mut Rng::with_seed(args.seed), Vec::<(f64, Input)>::new());
    for tried in 0..args.inputs {
        let input = if 2 * tried < args.inputs {
            Input::draw(k, rng)
        } else {
            worst[rng.usize(..worst.len().min(LEADERS))].1.changed(rng)
        };
        let seconds = trial.seconds(&input)?;
        match worst.iter_mut().find(|(_, own)| own.kind() == input.kind()) {
            Some(slowest) if slowest.0 < seconds => *slowest = (seconds, input),
            Some(_) => {}
            None => worst.push((seconds, input)),
        }
        worst.sort_by(|a, b| b.0.total_cmp(&a.0));
    }
    Ok(worst)
}
