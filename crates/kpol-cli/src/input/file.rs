//! Sets and points from files. `kpol-read` reads them; this adds the file's name to what it says,
//! and the remedies that name flags.

use super::{Reader, label};
use crate::failure::{Failure, Outcome, counted, notice};
use kpol::Number;
use kpol::incidence::PointSet;
use kpol_read::{Data, Error, ErrorKind, Notice, NumberError, Options, read_points, read_set};
use std::path::Path;

impl Reader {
    /// One column of a file, or its one row.
    pub(super) fn values(&mut self, path: &str, column: Option<String>) -> Outcome<Vec<Number>> {
        let read = read_set(&self.bytes(path)?, &self.options(path).columns(column));
        Ok(tell(read, path).map_err(|error| refusal(&error, path))?.values)
    }

    /// The rows of `FILE` or `FILE:COLUMN,COLUMN`, with a column for each name.
    pub(crate) fn points(&mut self, source: &str, names: &[&str]) -> Outcome<PointSet> {
        let (path, picks) = split_picks(source);
        let read = read_points(
            &self.bytes(path)?,
            &self.options(path).columns(picks).names(names.iter().copied()),
        );
        let data = tell(read, path).map_err(|error| refusal(&error, path))?;
        self.point_set(names.len(), data.values, path)
    }

    /// Points of any dimension, with a name for each coordinate. `columns` is the value of `--columns`.
    pub(crate) fn named_points(
        &mut self,
        source: &str,
        columns: Option<&str>,
    ) -> Outcome<(PointSet, Vec<String>)> {
        let (path, picks) =
            columns.map_or_else(|| split_picks(source), |columns| (source, picks(columns)));
        let read = read_points(&self.bytes(path)?, &self.options(path).columns(picks));
        let data = tell(read, path).map_err(|error| match error.kind() {
            ErrorKind::Number(NumberError::Malformed) if columns.is_none() => {
                Failure::Input(format!(
                    "{}; if only some columns are coordinates, pick them with --columns",
                    located(&error, path)
                ))
            }
            ErrorKind::UnclearColumns { .. } => {
                Failure::Input(format!("{} with --columns", located(&error, path)))
            }
            _ => refusal(&error, path),
        })?;
        Ok((self.point_set(data.dimension(), data.values, path)?, data.names))
    }

    fn options(&self, path: &str) -> Options {
        self.reading.options().file_name(path)
    }

    fn point_set(&self, dimension: usize, values: Vec<Number>, path: &str) -> Outcome<PointSet> {
        PointSet::new(dimension, self.rounded(values, label(path))?)
            .map_err(|error| Failure::Input(format!("{}: {error}", label(path))))
    }
}

pub(super) fn is_file(path: &str) -> bool {
    path == "-" || Path::new(path).exists()
}

/// `FILE:COLUMN,COLUMN` in its parts. A file that has the whole name comes first.
pub(super) fn split_picks(source: &str) -> (&str, Vec<&str>) {
    let mut colons = source.match_indices(':').rev().map(|(at, _)| at);
    match colons.find(|&at| !is_file(source) && is_file(&source[..at])) {
        Some(at) => (&source[..at], picks(&source[at + 1..])),
        None => (source, Vec::new()),
    }
}

fn picks(columns: &str) -> Vec<&str> {
    columns.split(',').map(str::trim).collect()
}

/// Prints the notices, also those that came before an error.
fn tell(read: Result<Data, Error>, path: &str) -> Result<Data, Error> {
    for assumed in read.as_ref().map_or_else(Error::notices, |data| &data.notices) {
        let remedy = match assumed {
            Notice::BFile => "; FILE:1 takes those",
            Notice::CountingColumn => "; --columns leaves it out",
            Notice::CountingRow => "; remove it if it is none",
            _ => "",
        };
        notice(format!("{}: {assumed}{remedy}", label(path)));
    }
    read
}

fn located(error: &Error, path: &str) -> String {
    format!("{}{} {error}", label(path), if error.line().is_some() { ',' } else { ':' })
}

pub(super) fn refusal(error: &Error, path: &str) -> Failure {
    let name = label(path);
    Failure::Input(match error.kind() {
        ErrorKind::UnclearColumns { .. } => {
            format!("{} with FILE:COLUMN,COLUMN", located(error, path))
        }
        ErrorKind::RowWidth => format!("{} with FILE:COLUMN", located(error, path)),
        ErrorKind::ColumnCount { picked, wanted, .. } => format!(
            "{name}: this picks {} for {}; pick one for each",
            counted(picked, "column"),
            counted(wanted, "name")
        ),
        ErrorKind::Dimension { found, wanted, .. } => format!(
            "{name}: its points have {}, for {}; give one name for each, or pick with FILE:COLUMN,COLUMN",
            counted(found, "coordinate"),
            counted(wanted, "name")
        ),
        ErrorKind::SeveralColumns { count, first, .. } => format!(
            "{name} has {count} columns and a set takes one; pick it with FILE:COLUMN, as in {path}:{first}"
        ),
        ErrorKind::Ambiguous { readings, .. } => format!(
            "{name} has more than one reading; settle it with flags, or pick a column with FILE:COLUMN{}",
            readings.iter().map(as_flags).collect::<String>()
        ),
        _ => located(error, path),
    })
}

/// A line with the flags that choose `reading`, and what it gives.
fn as_flags(reading: &kpol_read::Reading) -> String {
    let flags = format!("--delimiter {:?} --decimal {:?}", reading.delimiter, reading.decimal)
        .to_lowercase();
    let value =
        reading.value.as_ref().map_or(String::new(), |value| format!(" with the value {value}"));
    format!("\n    {flags}: {}{value}", counted(reading.columns, "column"))
}
