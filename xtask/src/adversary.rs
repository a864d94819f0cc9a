//! `cargo xtask adversary`: looks for the inputs on which Theorems 2 and 6 are slowest.
//!
//! It draws inputs at random, and then climbs: it changes one choice in the slowest of some kind. The worst
//! of each kind are then run at a greater size, which gives their exponents.

pub(crate) mod input;
pub(crate) mod pairs;
mod polynomials;
pub(crate) mod sets;
mod trial;

use crate::process::{Kpol, scratch};
use anyhow::{Context, Result};
use fastrand::Rng;
use input::{Input, Subject};
use kpol_cli::{growth, table};
use pairs::Curves;
use std::collections::HashSet;
use trial::{Cost, Trial};

/// The draws in which one must be new, and have values that are short enough.
const ATTEMPTS: usize = 1_000;
/// The rows of the report.
const REPORTED: usize = 10;
/// The tuples of an input, unless its size is given. They are enough to outweigh starting the command.
const TUPLES: f64 = 3e8;
/// The same for points and curves.
const POINTS: u32 = 50_000;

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
    /// Try Theorem 6 on points and these curves
    #[arg(long, conflicts_with = "k")]
    curves: Option<Curves>,
    /// The values in a set, or the points
    #[arg(short, value_parser = clap::value_parser!(u32).range(4..))]
    n: Option<u32>,
    /// The size at which the worst are run again [default: twice n, or 8 times for points]
    #[arg(long, value_parser = clap::value_parser!(u32).range(4..))]
    up_to: Option<u32>,
    /// Pass over sets whose values have more bits at that size
    #[arg(long, default_value_t = 2_048)]
    bits: u32,
    /// Climb towards the most work, and not the most time
    #[arg(long)]
    by_work: bool,
}

fn pick<T: Copy>(choices: &[T], rng: &mut Rng) -> T {
    choices[rng.usize(..choices.len())]
}

pub(crate) fn run(kpol: &Kpol, args: &Args) -> Result<()> {
    let (subject, n, growth) = match args.curves {
        Some(curves) => (Subject::Pairs(curves), POINTS, 8),
        None => (Subject::Product(args.k.into()), TUPLES.powf(1.0 / f64::from(args.k)) as u32, 2),
    };
    let (directory, n) = (scratch("adversary")?, args.n.unwrap_or(n));
    let trial = Trial::new(kpol, &directory, subject, n)?;
    let larger = Trial::new(kpol, &directory, subject, args.up_to.unwrap_or(growth * n))?;
    let worst = climb(&trial, subject, args, |input| input.bits(larger.n) <= args.bits)?;

    let mut rows = Vec::new();
    for Found { input, cost, number } in worst.iter().take(REPORTED) {
        let later = larger.cost(input)?;
        let exponent = |a: f64, b: f64| {
            format!("{:.2}", growth::exponent(&[(n.into(), a), (larger.n.into(), b)]))
        };
        // A run that was ended gives a bound on the exponent, or nothing.
        let [time, work] = match [cost.work, later.work] {
            [None, _] => Default::default(),
            [Some(_), None] => {
                [format!("over {}", exponent(cost.seconds, later.seconds)), String::new()]
            }
            [Some(a), Some(b)] => [exponent(cost.seconds, later.seconds), exponent(a, b)],
        };
        let [small, large] = [trial.beside_usual(*cost), larger.beside_usual(later)];
        rows.push(vec![
            input.name(),
            input.sets.to_string(),
            number.to_string(),
            small,
            large,
            time,
            work,
        ]);
    }
    println!(
        "The time of --signs --algorithm partition over that of random inputs, and the exponents.\n"
    );
    let [small, large] = [n, larger.n].map(|n| format!("n = {n}"));
    print!("{}", table(&["F", "sets", "input", &small, &large, "time", "work"], &rows));
    Ok(())
}

struct Found {
    input: Input,
    cost: Cost,
    /// Its place in the series, from 1.
    number: usize,
}

/// The worst input of each kind, worst first. Keeping one of a kind stops a single weakness from hiding the others.
fn climb(
    trial: &Trial<'_>,
    subject: Subject,
    args: &Args,
    is_allowed: impl Fn(&Input) -> bool,
) -> Result<Vec<Found>> {
    let (rng, mut worst, mut seen) =
        (&mut Rng::with_seed(args.seed), Vec::<Found>::new(), HashSet::new());
    let badness = |found: &Found| match args.by_work {
        true => found.cost.work.unwrap_or(f64::INFINITY),
        false => found.cost.seconds,
    };
    for number in 1..=args.inputs {
        // It climbs from the worse of two kinds. Once all their neighbours are known, it draws again.
        let attempt =
            |attempt: usize| match 2 * (number - 1) < args.inputs || 2 * attempt > ATTEMPTS {
                true => Input::draw(subject, rng),
                false => {
                    worst[rng.usize(..worst.len()).min(rng.usize(..worst.len()))].input.changed(rng)
                }
            };
        let is_new = |input: &Input| {
            is_allowed(input) && seen.insert((input.name(), input.sets.to_string()))
        };
        let Some(input) = (0..ATTEMPTS).map(attempt).find(is_new) else { break };
        let found = Found { cost: trial.cost(&input)?, input, number };
        match worst.iter_mut().find(|own| own.input.kind() == found.input.kind()) {
            Some(own) if badness(own) < badness(&found) => *own = found,
            Some(_) => {}
            None => worst.push(found),
        }
        worst.sort_by(|a, b| badness(b).total_cmp(&badness(a)));
    }
    Some(worst).filter(|worst| !worst.is_empty()).context("no sets have so few bits")
}
