//! Flags that several commands have.

use crate::failure::{Failure, Outcome};
use crate::logging::LogLevel;
use clap::{Args, ValueEnum};
use kpol::{Options, Question, memory};
use std::path::PathBuf;

#[derive(Args)]
#[command(next_help_heading = "The question (by default, every zero in order)")]
pub(crate) struct Ask {
    /// One zero, stopping there
    #[arg(long, group = "question")]
    first: bool,
    /// How many zeros
    #[arg(long, group = "question")]
    count: bool,
    /// How many tuples have each sign
    #[arg(long, group = "question")]
    signs: bool,
    /// Stream the zeros as they are found, in bounded memory
    #[arg(long)]
    unsorted: bool,
    /// The form of the answer
    #[arg(long, value_enum, default_value_t)]
    pub(crate) format: Format,
}

impl Ask {
    pub(crate) fn question(&self) -> Question {
        let asked = [
            (self.first, Question::First),
            (self.count, Question::Count),
            (self.signs, Question::Signs),
        ];
        asked.into_iter().find(|flag| flag.0).map_or(Question::List, |flag| flag.1)
    }

    pub(crate) fn streams(&self) -> bool {
        self.unsorted && self.question() == Question::List
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    #[default]
    Text,
    Csv,
    Json,
}

#[derive(Args)]
#[command(next_help_heading = "How it runs")]
pub(crate) struct Machine {
    /// Threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    threads: Option<u16>,
    /// The seed of every random choice; it never changes the answer
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Memory for keys and for sorting, such as 256M or 4G [default: half of what is available]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    pub(crate) memory: Option<u64>,
    /// Take the portable loops, not the vector instructions of this processor
    #[arg(long)]
    no_simd: bool,
    /// Show the plan and its reason on standard error
    #[arg(long)]
    verbose: bool,
    /// Write the plan and the counts of each phase as JSON Lines
    #[arg(long, value_name = "FILE")]
    log: Option<PathBuf>,
    /// `trace` also logs each sign test [default: info, or trace if RUST_LOG says so]
    #[arg(long, value_name = "LEVEL", value_enum, requires = "log")]
    log_level: Option<LogLevel>,
}

impl Machine {
    /// Starts the thread pool and the log.
    pub(crate) fn start(&self) -> Outcome<Options> {
        crate::logging::start(self.verbose, self.log.as_deref(), self.log_level)?;
        let threads = memory::threads(self.threads.map_or(0, usize::from));
        rayon::ThreadPoolBuilder::new().num_threads(threads).build_global().map_err(|error| {
            Failure::Other(format!("cannot start the threads: {error}; lower --threads"))
        })?;
        let mut options = Options::default();
        (options.seed, options.simd) = (self.seed, !self.no_simd);
        options.memory = self.memory.unwrap_or_else(memory::budget);
        Ok(options)
    }
}

fn size(text: &str) -> Result<u64, &'static str> {
    let bytes =
        parse_size::Config::new().with_binary().parse_size(text).ok().filter(|&bytes| bytes > 0);
    bytes.ok_or("give a size above zero, such as 512K, 256M or 4G")
}

#[derive(Args, Clone, Copy)]
#[command(next_help_heading = "Reading numbers")]
pub(crate) struct Reading {
    /// What separates the columns of a file [default: found from the file]
    #[arg(long, value_enum)]
    delimiter: Option<Delimiter>,
    /// The decimal mark in a file; the other one separates thousands [default: found from the file]
    #[arg(long, value_enum)]
    decimal: Option<Decimal>,
    /// Round each input value to the nearest double first, and be exact from there
    #[arg(long)]
    pub(crate) as_f64: bool,
}

impl Reading {
    pub(crate) fn options(self) -> kpol_read::Options {
        let delimiter = self.delimiter.map(|delimiter| match delimiter {
            Delimiter::Tab => kpol_read::Delimiter::Tab,
            Delimiter::Semicolon => kpol_read::Delimiter::Semicolon,
            Delimiter::Comma => kpol_read::Delimiter::Comma,
            Delimiter::Space => kpol_read::Delimiter::Space,
            Delimiter::Pipe => kpol_read::Delimiter::Pipe,
            Delimiter::None => kpol_read::Delimiter::None,
        });
        let decimal = self.decimal.map(|decimal| match decimal {
            Decimal::Point => kpol_read::Decimal::Point,
            Decimal::Comma => kpol_read::Decimal::Comma,
        });
        kpol_read::Options::new().delimiter(delimiter).decimal(decimal)
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum Delimiter {
    Tab,
    Semicolon,
    Comma,
    Space,
    Pipe,
    /// One column
    None,
}

#[derive(Clone, Copy, ValueEnum)]
enum Decimal {
    Point,
    Comma,
}
