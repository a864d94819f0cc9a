//! The `kpol` command: flags, readers, output, pictures and progress.
//!
//! This library serves the binary and the workspace's own tools, and has no stable interface. The
//! mathematics, and the API to build on, are in the `kpol` crate.

mod answers;
mod args;
mod commands;
mod failure;
mod files;
mod input;
mod logging;
mod memory;
mod output;
mod plot;
mod progress;
mod shard;
mod table;

#[doc(hidden)]
pub use {plot::growth, table::table};

use args::{Cli, Command};
use clap::Parser;
use failure::Failure;
use std::process::ExitCode;

#[doc(hidden)]
pub fn main() -> ExitCode {
    let result = match Cli::parse().command {
        Command::Solve(args) => commands::solve::run(&args),
        Command::Incidences(args) => commands::incidences::run(&args),
        Command::Lookup(args) => commands::lookup::run(&args),
        Command::Flats(args) => commands::flats::run(&args),
        Command::Degeneracies(args) => commands::degeneracies::run(&args),
        Command::Counts(args) => commands::counts::run(&args),
        Command::Replay(args) => commands::replay::run(&args),
        Command::Merge(args) => commands::merge::run(&args),
        Command::Completions { shell } => commands::manual::completions(shell),
        Command::Man { directory } => commands::manual::man(directory.as_deref()),
    };
    result.and(logging::finish()).map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}
