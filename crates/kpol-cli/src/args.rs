//! The commands and their flags, as typed.

mod shared;

pub(crate) use shared::{Ask, Decimal, Delimiter, Format, Machine, Reading};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};
use kpol::{Algorithm, Options, Partition};
use std::path::PathBuf;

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
    /// Find which points lie on which surfaces, or count the pairs on each side
    #[command(after_help = "Examples:
  kpol incidences 'y = a*x + b' --points x,y=points.csv --points a,b=lines.csv
  kpol incidences '(x-a)^2 + (y-b)^2 = r^2' --points x,y=points.csv --points a,b,r=circles.csv --per-row a,b,r")]
    Incidences(Incidences),
    /// Print the sign of one pair from an encoding: -1, 0 or 1
    #[command(after_help = "Example:\n  kpol lookup signs.kpol 17 4")]
    Lookup(Lookup),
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

#[derive(Args)]
pub(crate) struct Incidences {
    /// F, or LEFT = RIGHT; @FILE reads it from a file
    #[arg(allow_hyphen_values = true)]
    pub(crate) equation: String,
    /// One of the two sets; each name takes a column of FILE, FILE:COLUMN,COLUMN or - for standard input
    #[arg(long, value_name = "NAMES=FILE", required = true)]
    pub(crate) points: Vec<String>,
    /// Also write the signs of all pairs, compactly, for `kpol lookup`
    #[arg(long, value_name = "FILE")]
    pub(crate) encode: Option<PathBuf>,
    /// Count the signs for each row of the set with these names
    #[arg(long, value_name = "NAMES", conflicts_with_all = ["first", "unsorted"])]
    pub(crate) per_row: Option<String>,
    #[command(flatten)]
    pub(crate) ask: Ask,
    #[command(flatten)]
    pub(crate) search: Search,
    #[command(flatten)]
    pub(crate) machine: Machine,
    #[command(flatten)]
    pub(crate) reading: Reading,
}

#[derive(Args)]
pub(crate) struct Lookup {
    /// A file written by `kpol incidences --encode`
    pub(crate) encoding: PathBuf,
    /// A row of the first set and a row of the second, counting data rows from 1
    #[arg(value_name = "ROW", num_args = 2, required = true, value_parser = clap::value_parser!(u32).range(1..))]
    pub(crate) rows: Vec<u32>,
}

/// Which method searches.
#[derive(Args)]
#[command(next_help_heading = "How it runs")]
pub(crate) struct Search {
    /// The method; one that cannot do the job is refused
    #[arg(long, default_value = "auto", value_parser = algorithms())]
    algorithm: Algorithm,
    /// How `partition` cuts its cells; `polynomial` is the paper's Lemma 7
    #[arg(long, value_enum, default_value_t)]
    partition: Cutting,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Cutting {
    #[default]
    Adaptive,
    Polynomial,
}

impl Search {
    pub(crate) fn apply(&self, mut options: Options) -> Options {
        options.algorithm = self.algorithm;
        options.partition = match self.partition {
            Cutting::Adaptive => Partition::Adaptive,
            Cutting::Polynomial => Partition::Polynomial,
        };
        options
    }
}

fn algorithms() -> impl TypedValueParser<Value = Algorithm> {
    PossibleValuesParser::new(Algorithm::ALL.iter().map(|algorithm| algorithm.name()))
        .try_map(|name| name.parse())
}
