//! The `kpol` command: flags, readers and output. The mathematics is in the `kpol` library.

mod args;
mod commands;
mod failure;
mod files;
mod input;
mod logging;
mod output;

use args::{Cli, Command};
use clap::Parser;
use failure::Failure;
use std::process::ExitCode;

fn main() -> ExitCode {
    let result = match Cli::parse().command {
        Command::Solve(args) => commands::solve::run(&args),
        Command::Incidences(args) => commands::incidences::run(&args),
        Command::Lookup(args) => commands::lookup::run(&args),
    };
    result.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}
