//! An answer on standard output, as text, CSV or JSON. Rows are written as they come.

use crate::args::Format;
use crate::failure::counted;
use kpol::{Answer, Integer, Number, Question, Sign, SignCounts};
use std::fmt;
use std::io::{self, BufWriter, Stdout, Write};
use std::time::{Duration, Instant};

/// Rows that come slowly are shown at once; a burst is written in blocks.
const FLUSH_AFTER: Duration = Duration::from_millis(20);

/// One value in a row.
pub(crate) enum Cell<'a> {
    /// A string in JSON, since it may be a fraction.
    Exact(&'a Number),
}

impl fmt::Display for Cell<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Cell::Exact(number) => number.fmt(f),
        }
    }
}

/// What follows the rows.
pub(crate) struct Summary {
    pub(crate) zeros: Integer,
    pub(crate) signs: Option<SignCounts>,
    pub(crate) algorithm: &'static str,
    pub(crate) work: u64,
}

impl From<&Answer> for Summary {
    fn from(answer: &Answer) -> Summary {
        Summary {
            zeros: answer.zeros().clone(),
            signs: answer.signs().cloned(),
            algorithm: answer.algorithm().name(),
            work: answer.work(),
        }
    }
}

pub(crate) struct Report<'a> {
    out: BufWriter<Stdout>,
    format: Format,
    question: Question,
    /// Names of variables, which need no quoting in any format.
    columns: &'a [&'a str],
    rows: u64,
    flushed: Option<Instant>,
}

impl<'a> Report<'a> {
    pub(crate) fn new(format: Format, question: Question, columns: &'a [&'a str]) -> Report<'a> {
        Report {
            out: BufWriter::with_capacity(1 << 16, io::stdout()),
            format,
            question,
            columns,
            rows: 0,
            flushed: None,
        }
    }

    fn lists(&self) -> bool {
        matches!(self.question, Question::List | Question::First)
    }

    fn open(&mut self) -> io::Result<()> {
        match self.format {
            Format::Json if self.lists() => write!(self.out, "{{\"solutions\":["),
            Format::Json => write!(self.out, "{{"),
            Format::Csv if self.lists() => writeln!(self.out, "{}", self.columns.join(",")),
            _ => Ok(()),
        }
    }

    pub(crate) fn row<'b>(&mut self, cells: impl Iterator<Item = Cell<'b>>) -> io::Result<()> {
        if self.rows == 0 {
            self.open()?;
        }
        if self.format == Format::Json {
            self.out.write_all(if self.rows == 0 { b"[" } else { b",[" })?;
        }
        for (i, (cell, name)) in cells.zip(self.columns).enumerate() {
            let comma = if i == 0 { "" } else { "," };
            match (self.format, &cell) {
                (Format::Text, _) => {
                    write!(self.out, "{}{name}={cell}", if i == 0 { "" } else { " " })?
                }
                (Format::Json, Cell::Exact(_)) => write!(self.out, "{comma}\"{cell}\"")?,
                _ => write!(self.out, "{comma}{cell}")?,
            }
        }
        self.out.write_all(if self.format == Format::Json { b"]" } else { b"\n" })?;
        self.rows += 1;
        if self.flushed.is_none_or(|then| then.elapsed() > FLUSH_AFTER) {
            self.flushed = Some(Instant::now());
            self.out.flush()?;
        }
        Ok(())
    }

    pub(crate) fn finish(mut self, summary: &Summary) -> io::Result<()> {
        if self.rows == 0 {
            self.open()?;
        }
        let counts = match (&summary.signs, self.question) {
            (Some(signs), _) => ["negative", "zeros", "positive"]
                .into_iter()
                .zip(Sign::ALL.map(|sign| &signs[sign]))
                .collect(),
            (None, Question::First) => Vec::new(),
            (None, _) => vec![("zeros", &summary.zeros)],
        };
        match (self.format, self.question) {
            (Format::Json, _) => {
                write!(
                    self.out,
                    "{}\"found\":{}",
                    if self.lists() { "]," } else { "" },
                    summary.zeros > 0
                )?;
                counts
                    .iter()
                    .try_for_each(|(key, count)| write!(self.out, ",\"{key}\":{count}"))?;
                writeln!(
                    self.out,
                    ",\"algorithm\":\"{}\",\"work\":{}}}",
                    summary.algorithm, summary.work
                )?;
            }
            (Format::Csv, _) if self.lists() => {}
            (Format::Csv, _) => {
                let (keys, counts): (Vec<_>, Vec<_>) =
                    counts.iter().map(|(key, count)| (*key, count.to_string())).unzip();
                writeln!(self.out, "{}\n{}", keys.join(","), counts.join(","))?;
            }
            (Format::Text, Question::Count) => writeln!(self.out, "{}", summary.zeros)?,
            (Format::Text, Question::Signs) => {
                counts.iter().try_for_each(|(key, count)| writeln!(self.out, "{key:<9}{count}"))?
            }
            (Format::Text, _) if summary.zeros == 0 => writeln!(self.out, "no zero")?,
            (Format::Text, Question::First) => {}
            (Format::Text, _) => writeln!(self.out, "{}", counted(&summary.zeros, "zero"))?,
        }
        self.out.flush()
    }
}
