//! `cargo xtask`: checks and measurements of the `kpol` binary, one module for each.

mod bench;

mod process;
mod scaling;

mod verify;
mod workload;

use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Run every fixture under every algorithm, against brute force and published values
    Verify,
    /// Measure how work and time grow, beside the paper's exponents
    Scaling {
        /// Only the series whose names contain this
        filter: Option<String>,
    },
    /// Time kpol beside its peers
    Bench {
        /// Only the jobs whose names contain this
        filter: Option<String>,
    },
}

fn main() -> anyhow::Result<()> {
    let task = Task::parse();
    let kpol = process::Kpol::build()?;
    match task {
        Task::Verify => verify::run(&kpol),
        Task::Scaling { filter } => scaling::run(&kpol, &filter.unwrap_or_default()),
        Task::Bench { filter } => bench::run(&kpol, &filter.unwrap_or_default()),
    }
}
