//! Why a file is refused.

use crate::notice::{Notice, listed};
use crate::options::{Decimal, Delimiter};
use kpol_algebra::{Number, NumberError};
use kpol_support::words::counted;
use std::{fmt, io};

/// Why a file is refused, and where. It shows as `line 3, column 2: cause`, without the file's name.
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

/// Boxed, so that the result of reading one cell is a single word.
#[derive(Clone, Debug)]
struct Details {
    kind: ErrorKind,
    message: String,
    line: Option<usize>,
    column: Option<usize>,
    notices: Vec<Notice>,
}

/// The cause of an [`Error`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The path cannot be read.
    Io(io::ErrorKind),
    /// The bytes are neither text nor a known format.
    NotText,
    /// The file breaks the rules of its format.
    Malformed,
    /// The format is known, but not read in this form.
    Unsupported,
    /// An archive unpacks past the limit.
    TooLarge,
    /// A cell holds no usable number.
    Number(NumberError),
    /// A cell that is needed is empty.
    EmptyCell,
    /// A row has too many columns or too few.
    RowWidth,
    /// A picked column is not in the file.
    NoSuchColumn,
    /// The file has no points, and no dimension was given.
    NoCoordinates,
    /// The dimension asked for is 0 or past the limit.
    UnusableDimension,
    /// The picked columns are not one for each coordinate.
    #[non_exhaustive]
    ColumnCount {
        /// How many were picked.
        picked: usize,
        /// The dimension asked for, or 1 for a set.
        wanted: usize,
    },
    /// The points have another dimension than was asked for.
    #[non_exhaustive]
    Dimension {
        /// That of the file.
        found: usize,
        /// That of the options.
        wanted: usize,
    },
    /// A set was asked of a table, and no column was picked.
    #[non_exhaustive]
    SeveralColumns {
        /// How many it has.
        count: usize,
        /// What picks the first: its name, or `1`.
        first: String,
    },
    /// It is not clear which columns are coordinates, so they must be picked.
    #[non_exhaustive]
    UnclearColumns {
        /// The name or the position of each column.
        columns: Vec<String>,
    },
    /// The file reads in several ways that give different values.
    #[non_exhaustive]
    Ambiguous {
        /// Those ways.
        readings: Vec<Reading>,
    },
}

/// One way to read an [ambiguous](ErrorKind::Ambiguous) file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reading {
    /// Its delimiter.
    pub delimiter: Delimiter,
    /// Its decimal mark.
    pub decimal: Decimal,
    /// How many columns it gives.
    pub columns: usize,
    /// Its value at the first place where the readings differ, if it has one there.
    pub value: Option<Number>,
}

impl Error {
    /// The cause.
    pub fn kind(&self) -> &ErrorKind {
        &self.0.kind
    }

    /// The line at fault, from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.line
    }

    /// The cell at fault in its row, from 1.
    pub fn column(&self) -> Option<usize> {
        self.0.column
    }

    /// What had been assumed of the file when it was refused.
    pub fn notices(&self) -> &[Notice] {
        &self.0.notices
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Error {
        let message = message.into();
        Error(Box::new(Details { kind, message, line: None, column: None, notices: Vec::new() }))
    }

    /// A fault of the file that is on no one line.
    pub(crate) fn invalid(message: impl Into<String>) -> Error {
        Error::new(ErrorKind::Malformed, message)
    }

    pub(crate) fn malformed(line: usize, message: impl Into<String>) -> Error {
        Error::invalid(message).on_line(line)
    }

    pub(crate) fn unclear_columns(columns: Vec<String>) -> Error {
        let message = format!(
            "it is not clear which of the columns {} are coordinates; pick them",
            listed(&columns)
        );
        Error::new(ErrorKind::UnclearColumns { columns }, message)
    }

    pub(crate) fn row_width(line: usize, found: usize, expected: usize) -> Error {
        let found = counted(found, "column");
        let message = format!("the row has {found}, not {expected}; mend the row, or pick columns");
        Error::new(ErrorKind::RowWidth, message).on_line(line)
    }

    pub(crate) fn on_line(mut self, line: usize) -> Error {
        self.0.line = Some(line);
        self
    }

    /// `column` counts from 0, as it does everywhere inside the crate.
    pub(crate) fn in_cell(mut self, line: usize, column: usize) -> Error {
        self.0.column = Some(column + 1);
        self.on_line(line)
    }

    /// For a table that has lost this many columns on its left.
    pub(crate) fn shifted(mut self, columns: usize) -> Error {
        self.0.column = self.0.column.map(|column| column + columns);
        self
    }

    pub(crate) fn after(mut self, notices: Vec<Notice>) -> Error {
        self.0.notices = notices;
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.line(), self.column()) {
            (Some(line), Some(column)) => write!(f, "line {line}, column {column}: ")?,
            (Some(line), None) => write!(f, "line {line}: ")?,
            (None, _) => {}
        }
        f.write_str(&self.0.message)
    }
}

impl std::error::Error for Error {}
