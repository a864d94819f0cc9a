//! `cargo xtask`: checks and measurements of the `kpol` binary, one module for each.

mod adversary;
mod bench;
mod cluster;
mod compat;
mod oracle;
mod package;
mod process;
mod release;
mod scaling;
mod verify;
mod workload;

use anyhow::Context;
use clap::{Parser, Subcommand};
use process::Kpol;
use std::path::PathBuf;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
struct Cli {
    #[command(subcommand)]
    task: Task,
    /// Take this binary, and do not build the checkout's
    #[arg(long, global = true, value_name = "FILE")]
    kpol: Option<PathBuf>,
}

#[derive(Subcommand)]
enum Task {
    /// Run every fixture under every algorithm, against brute force and published values
    Verify,
    /// Open what each release stored with the current build, and run that release's programs on it
    Compat {
        /// Only the rows whose "RELEASE, STORED, CASE" contains this
        filter: Option<String>,
    },
    /// Compare the answers to random systems with those of Python's own parser and fractions
    Oracle(oracle::Args),
    /// Measure how work and time grow, beside the paper's exponents
    Scaling {
        /// Only the series whose names contain this
        filter: Option<String>,
    },
    /// Look for the inputs on which Theorems 2 and 6 are slowest
    Adversary(adversary::Args),
    /// Time kpol beside its peers
    Bench(bench::Args),
    /// Install kpol from git and from its packages, and build each library into a new project
    Package,
    /// Run one search under GNU parallel, MPI and Slurm, on a loopback network of its own (needs root)
    Cluster {
        /// The built kpol; given when the task starts itself again inside that network
        #[arg(long, hide = true)]
        inside: Option<PathBuf>,
    },
    /// Run a program, then print its status, seconds and megabytes as the last line of standard error
    #[command(hide = true)]
    Watch {
        #[arg(required = true, last = true)]
        command: Vec<std::ffi::OsString>,
    },
}

fn main() -> anyhow::Result<()> {
    let cli = Cli::parse();
    let kpol = || match &cli.kpol {
        // Tasks run it from other directories.
        Some(path) => (path.canonicalize().map(|path| Kpol { path }))
            .with_context(|| format!("cannot find {}", path.display())),
        None => Kpol::build(),
    };
    match cli.task {
        Task::Watch { command } => process::watch(&command),
        Task::Verify => verify::run(&kpol()?),
        Task::Compat { filter } => compat::run(&kpol()?, &filter.unwrap_or_default()),
        Task::Oracle(args) => oracle::run(&kpol()?, &args),
        Task::Adversary(args) => adversary::run(&kpol()?, &args),
        Task::Package => package::run(),
        Task::Cluster { inside: Some(path) } => cluster::inside(&Kpol { path }),
        Task::Cluster { inside: None } => cluster::run(&kpol()?),
        Task::Scaling { filter } => scaling::run(&kpol()?, &filter.unwrap_or_default()),
        Task::Bench(args) => bench::run(&kpol()?, &args),
    }
}
