//! The commands and their flags, as typed.

mod shared;

pub(crate) use shared::{Ask, Decimal, Delimiter, Format, Machine, Reading};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand};
use kpol::Algorithm;

/// Tells exactly where a polynomial vanishes on a product of finite sets.
#[derive(Parser)]
#[command(name = "kpol", version)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Find, list or count the zeros of an equation, or count its signs
    #[command(after_help = "Examples:
  kpol solve 'x^2+y^2+z^2 = 3*x*y*z' --set x,y,z=1..1000
  kpol solve 'b^2 - 4*a*c' --set a,b,c=1..120 --signs
  kpol solve 'x + y = z' --set 'x,y,z={0.1, 0.2, 0.3}' --format json")]
    Solve(Solve),
}

#[derive(Args)]
pub(crate) struct Solve {
    /// F, or LEFT = RIGHT; @FILE reads it from a file
    #[arg(allow_hyphen_values = true)]
    pub(crate) equation: String,
    /// Give variables a set: LO..HI, LO..HI:STEP, {1, 2/3, 0.5}, FILE, FILE:COLUMN, or - for standard input
    #[arg(long = "set", value_name = "NAMES=SOURCE")]
    pub(crate) sets: Vec<String>,
    #[command(flatten)]
    pub(crate) ask: Ask,
    #[command(flatten)]
    pub(crate) search: Search,
    #[command(flatten)]
    pub(crate) machine: Machine,
    #[command(flatten)]
    pub(crate) reading: Reading,
}

/// How a product of sets is searched.
#[derive(Args)]
#[command(next_help_heading = "How it runs")]
pub(crate) struct Search {
    /// The method; one that cannot do the job is refused
    #[arg(long, default_value = "auto", value_parser = algorithms())]
    pub(crate) algorithm: Algorithm,
}

fn algorithms() -> impl TypedValueParser<Value = Algorithm> {
    PossibleValuesParser::new(Algorithm::ALL.iter().map(|algorithm| algorithm.name()))
        .try_map(|name| name.parse())
}
