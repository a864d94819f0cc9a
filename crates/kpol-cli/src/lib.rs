//! The `kpol` command: flags, readers, output, pictures and progress.
//!
//! This library lets another program be the command, or draw its pictures. The mathematics, and the API
//! to build on, are in the `kpol` crate.

mod answers;
mod args;
mod commands;
mod explain;
mod failure;
mod files;
mod input;
mod logging;
mod output;
mod plot;
mod progress;
mod shard;
mod table;

#[doc(hidden)]
pub use {plot::growth, table::table};

pub use plot::plane::{near as draw_near_degeneracies, points as draw_degeneracies};

use args::{Cli, Command};
use clap::Parser;
use failure::Failure;
use std::ffi::OsString;

/// Runs the command with these arguments, the first of which is its name, and returns its exit status.
/// It sets up the threads and the log of the whole process, so call it once. `--help` and bad flags
/// end the process.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let result = match Cli::parse_from(args::with_relations_shielded(arguments)).command {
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
    result.and(logging::finish()).map_or_else(Failure::report, |()| 0)
}
