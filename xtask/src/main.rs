//! `cargo xtask`: checks and measurements of the `kpol` binary, one module for each.

mod bench;
mod cluster;
mod package;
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
    /// Install kpol from git and from its packages, and build each library into a new project
    Package,
    /// Run one search under GNU parallel, MPI and Slurm, on a loopback network of its own (needs root)
    Cluster {
        /// The built kpol; given when the task starts itself again inside that network
        #[arg(long, hide = true)]
        inside: Option<std::path::PathBuf>,
    },
    /// Run a program, then print its status, seconds and megabytes as the last line of standard error
    #[command(hide = true)]
    Watch {
        #[arg(required = true, last = true)]
        command: Vec<std::ffi::OsString>,
    },
}

fn main() -> anyhow::Result<()> {
    let task = Task::parse();
    if let Task::Cluster { inside: Some(path) } = task {
        return cluster::inside(&process::Kpol { path });
    }
    let kpol = process::Kpol::build;
    match task {
        Task::Watch { command } => process::watch(&command),
        Task::Verify => verify::run(&kpol()?),
        Task::Package => package::run(&kpol()?),
        Task::Cluster { .. } => cluster::run(&kpol()?),
        Task::Scaling { filter } => scaling::run(&kpol()?, &filter.unwrap_or_default()),
        Task::Bench { filter } => bench::run(&kpol()?, &filter.unwrap_or_default()),
    }
}
