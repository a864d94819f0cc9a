//! Runs the Python package in `xtask/oracle`, which answers random systems without any code of kpol's.

use crate::process::{Kpol, root};
use anyhow::{Context, Result, ensure};
use std::process::Command;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// How many problems
    #[arg(default_value_t = 100_000)]
    problems: u64,
    /// Which series of problems
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// The number of the first problem
    #[arg(long, default_value_t = 0)]
    start: u64,
    /// Run each problem under all algorithms, and not only under `auto` and some that suit it
    #[arg(long)]
    every_algorithm: bool,
}

pub(crate) fn run(kpol: &Kpol, args: &Args) -> Result<()> {
    let jobs = std::thread::available_parallelism()?.get() as u64;
    let mut python = Command::new("python3");
    python.current_dir(root().join("xtask")).args(["-B", "-m", "oracle", "--kpol"]).arg(&kpol.path);
    for (flag, value) in [
        ("--problems", args.problems),
        ("--seed", args.seed),
        ("--start", args.start),
        ("--jobs", jobs),
    ] {
        python.arg(flag).arg(value.to_string());
    }
    python.args(args.every_algorithm.then_some("--every-algorithm"));
    let status = python.status().context("cannot run python3")?;
    ensure!(status.success(), "the oracle found a disagreement, or could not run");
    Ok(())
}
