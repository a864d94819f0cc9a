//! The commands and their flags, as typed.

mod geometry;
mod method;
mod shared;

pub(crate) use geometry::{Degeneracies, Flats};
pub(crate) use method::{Counting, Search};
pub(crate) use shared::{Ask, Format, Machine, Reading};

use crate::shard::Request;
use clap::{Args, Parser, Subcommand};

use std::ffi::OsString;
use std::path::PathBuf;

/// Puts a space before each relation of `solve` that begins with a minus, so that it is not taken for flags.
pub(crate) fn with_relations_shielded(
    arguments: impl IntoIterator<Item = OsString>,
) -> Vec<OsString> {
    let mut arguments = Vec::from_iter(arguments);
    if arguments.get(1).is_some_and(|command| command == "solve") {
        for at in 2..arguments.len() {
            let is_value = ["--where", "--"].iter().any(|flag| arguments[at - 1] == *flag);
            let Some(text) = arguments[at].to_str().filter(|_| !is_value) else { continue };
            let is_formula =
                text.contains(|c: char| !c.is_ascii_alphanumeric() && !"-_./".contains(c));
            if text.starts_with('-') && !text.starts_with("--") && is_formula {
                arguments[at] = format!(" {text}").into();
            }
        }
    }
    arguments
}

/// Tells exactly where a polynomial vanishes on a product of finite sets.
#[derive(Parser)]
#[command(
    name = "kpol",
    version,
    after_help = "Examples:
  kpol solve 'a^3 + b^3 + c^3 = d^3' --set a,b,c,d=1..100 --where 'a<=b<=c' --primitive
  kpol degeneracies points.csv --test collinear
  kpol solve --help

Exit status: 0 for an answer, 2 for bad input, 1 for any other failure."
)]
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
  kpol solve 'a^5+b^5+c^5+d^5 = e^5' --set a,b,c,d,e=1..300 --where 'a<=b<=c<=d' --primitive
  kpol solve 'a*c + b = d' --set a,b,c,d=1..32 --count --count-sign-tests --log run.jsonl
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
    /// Find the points, one on each of k curves, that lie on a common (k-2)-flat
    #[command(after_help = "Example:
  kpol flats --curve 't, t^2/5+2=-9..9' --curve 't, t^3/5=-9..9' --curve 't, 2*t-4=-9..9'")]
    Flats(Flats),
    /// Find which points of a file are exactly collinear, cocircular, coplanar or cospherical
    #[command(after_help = "Examples:
  kpol degeneracies holes.tsp --test collinear --at-least 5 --plot lines.svg
  kpol degeneracies sites.csv --columns longitude,latitude --test cocircular --as-f64 --fail-if-found")]
    Degeneracies(Degeneracies),
    /// Show the sign-test counts in logs, and how they grow
    #[command(
        after_help = "Example:\n  kpol counts n16.jsonl n32.jsonl n64.jsonl --plot growth.svg"
    )]
    Counts(Counts),
    /// Run a counted search again from its transcript, without its numbers
    #[command(after_help = "Example:\n  kpol replay run.transcript --format json")]
    Replay(Replay),
    /// Join the shards of one search into its answer
    #[command(after_help = "Example:\n  kpol merge shard0 shard1 shard2")]
    Merge(Merge),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  kpol completions bash > ~/.local/share/bash-completion/completions/kpol"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the man page, or write one for each command into a directory
    #[command(after_help = "Example:\n  kpol man ~/.local/share/man/man1")]
    Man {
        /// Where to write the pages
        directory: Option<PathBuf>,
    },
}

#[derive(Args)]
pub(crate) struct Solve {
    /// F, LEFT = RIGHT, or a system such as 'a^2 + b^2 = c^2, a < b, isprime(c)'; @FILE reads it from a file
    #[arg(allow_hyphen_values = true)]
    pub(crate) equation: String,
    /// More relations that must hold too
    #[arg(value_name = "RELATION")]
    pub(crate) relations: Vec<String>,
    /// Give variables a set: LO..HI, LO..HI:STEP, {1, 2/3, 0.5}, primes(LO..HI), rationals(HEIGHT),
    /// range(LO, END), FILE, FILE:COLUMN, or - for standard input
    #[arg(long = "set", value_name = "NAMES=SOURCE")]
    pub(crate) sets: Vec<String>,
    /// Give variables the rows of a file, so that they come from one row
    #[arg(long, value_name = "NAMES=FILE")]
    pub(crate) points: Vec<String>,
    /// Give each distinct value of just these variables once
    #[arg(long, value_name = "NAMES", conflicts_with_all = ["missing", "signs"])]
    pub(crate) only: Option<String>,
    /// Give the values of this variable that are in no solution
    #[arg(long, value_name = "NAME", conflicts_with = "signs")]
    pub(crate) missing: Option<String>,
    /// Keep only the tuples that pass, such as 'a <= b < c' or 'x^2 + y^2 != 1'
    #[arg(long = "where", value_name = "CONDITION", allow_hyphen_values = true)]
    pub(crate) conditions: Vec<String>,
    /// Keep only the tuples of pairwise different values
    #[arg(long)]
    pub(crate) distinct: bool,
    /// Keep only the tuples of integers with gcd 1
    #[arg(long)]
    pub(crate) primitive: bool,
    #[command(flatten)]
    pub(crate) ask: Ask,
    #[command(flatten)]
    pub(crate) search: Search,
    #[command(flatten)]
    pub(crate) machine: Machine,
    #[command(flatten)]
    pub(crate) reading: Reading,
    #[command(flatten)]
    pub(crate) counting: Counting,
    /// The g of `decision-tree` [default: n^(3/8) for 4 variables, n^(13/59) for 5]
    #[arg(long, value_name = "G", value_parser = clap::value_parser!(u32).range(1..))]
    pub(crate) block_size: Option<u32>,
    /// Store finished work here, and carry on from what is stored
    #[arg(long, value_name = "DIRECTORY", help_heading = "Long runs")]
    pub(crate) checkpoint: Option<PathBuf>,
    /// Run share I of N, counting from 0; `auto` takes both from Slurm or MPI
    #[arg(long, value_name = "I/N", help_heading = "Long runs")]
    pub(crate) shard: Option<Request>,
    /// Take the plan that is stored in this file or checkpoint, or store one there; shards that share it merge
    #[arg(long, value_name = "PATH", help_heading = "Long runs")]
    pub(crate) plan: Option<PathBuf>,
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
    #[command(flatten)]
    pub(crate) counting: Counting,
}

#[derive(Args)]
pub(crate) struct Counts {
    /// Files written by --log
    #[arg(value_name = "LOG", required = true)]
    pub(crate) logs: Vec<PathBuf>,
    /// Draw the totals against n
    #[arg(long, value_name = "FILE.svg")]
    pub(crate) plot: Option<PathBuf>,
    /// The form of the answer
    #[arg(long, value_enum, default_value_t)]
    pub(crate) format: Format,
}

#[derive(Args)]
pub(crate) struct Replay {
    /// A file written by --transcript
    pub(crate) transcript: PathBuf,
    /// The form of the answer
    #[arg(long, value_enum, default_value_t)]
    pub(crate) format: Format,
    #[command(flatten)]
    pub(crate) machine: Machine,
}

#[derive(Args)]
pub(crate) struct Merge {
    /// The checkpoint of each shard, or the directory that `--shard auto` was given
    #[arg(value_name = "DIRECTORY", required = true)]
    pub(crate) directories: Vec<PathBuf>,
    /// Stream the zeros as they were stored, in bounded memory
    #[arg(long)]
    pub(crate) unsorted: bool,
    /// The form of the answer
    #[arg(long, value_enum, default_value_t)]
    pub(crate) format: Format,
    #[command(flatten)]
    pub(crate) machine: Machine,
}

#[derive(Args)]
pub(crate) struct Lookup {
    /// A file written by `kpol incidences --encode`
    pub(crate) encoding: PathBuf,
    /// A row of the first set and a row of the second, counting data rows from 1
    #[arg(value_name = "ROW", num_args = 2, required = true, value_parser = clap::value_parser!(u32).range(1..))]
    pub(crate) rows: Vec<u32>,
}
