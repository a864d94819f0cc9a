//! What a reader assumed.

use kpol_support::words::quoted;
use std::fmt;

/// Something that was assumed of a file, which its user should be told.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notice {
    /// Lines above the data were taken as a title or a header.
    #[non_exhaustive]
    Title {
        /// Their numbers, from 1.
        lines: Vec<usize>,
    },
    /// A row that calls itself a total was taken as data.
    #[non_exhaustive]
    Total {
        /// The line of the first such row, from 1.
        line: usize,
    },
    /// A line that begins with `#` was taken as a row with a label.
    #[non_exhaustive]
    Label {
        /// The first such line, from 1.
        line: usize,
    },
    /// The header or the format showed that only some columns are coordinates.
    #[non_exhaustive]
    Columns {
        /// The name of each, or its position from 1.
        taken: Vec<String>,
    },
    /// The first column counts the rows, and was taken as a coordinate all the same.
    CountingColumn,
    /// The first row could be Qhull's dimension and count, and was taken as a point.
    CountingRow,
    /// The file has a format of its own, but picked positions counted the columns of its lines.
    PlainTable,
    /// Homogeneous coordinates were divided by the last.
    Divided,
    /// Only one sheet of a workbook was read.
    #[non_exhaustive]
    Sheet {
        /// Its name.
        name: String,
    },
    /// Numbers that a workbook stores with 17 digits were taken as Excel shows them.
    AsShown,
    /// Commas were taken as decimal marks.
    DecimalCommas,
    /// The file was taken as an OEIS b-file, and its indices were left out.
    BFile,
    /// A TSPLIB file has only coordinates for display.
    DisplayCoordinates,
    /// Degrees and minutes were taken as planar coordinates.
    Geographic,
    /// Only the first of several frames was read.
    #[non_exhaustive]
    FirstFrame {
        /// The line where the second begins, from 1.
        next_line: usize,
    },
}

/// Names that a message lists, so that it stays a few lines long.
const LISTED: usize = 20;

pub(crate) fn listed(names: &[String]) -> String {
    let first: Vec<String> = names.iter().take(LISTED).map(|name| quoted(name)).collect();
    first.join(", ") + if names.len() > LISTED { ", ..." } else { "" }
}

impl Notice {
    /// Of columns counted from 0.
    pub(crate) fn positions(columns: impl Iterator<Item = usize>) -> Notice {
        Notice::Columns { taken: columns.map(|column| (column + 1).to_string()).collect() }
    }
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Notice::Title { lines } => {
                let noun = if lines.len() == 1 { "line" } else { "lines" };
                let lines: Vec<String> = lines.iter().map(usize::to_string).collect();
                write!(f, "took {noun} {} as a title or header", lines.join(", "))
            }
            Notice::Total { line } => {
                write!(f, "line {line} looks like a total, and is taken as data")
            }
            Notice::Label { line } => {
                write!(f, "line {line} begins with `#` in a column of labels, and is taken as data")
            }
            Notice::Columns { taken } => {
                let noun = if taken.len() == 1 { "column" } else { "columns" };
                write!(f, "took the {noun} {}, and left the others out", listed(taken))
            }
            Notice::CountingColumn => {
                write!(
                    f,
                    "its first column counts the rows like an index, and is taken as a coordinate"
                )
            }
            Notice::CountingRow => {
                write!(
                    f,
                    "its first row could be Qhull's dimension and count, and is taken as a point"
                )
            }
            Notice::PlainTable => {
                write!(f, "positions count all its columns; `x`, `y` and `z` pick its coordinates")
            }
            Notice::Divided => write!(f, "its homogeneous coordinates are divided by the last"),
            Notice::Sheet { name } => write!(f, "of its sheets, only {} is read", quoted(name)),
            Notice::AsShown => {
                write!(
                    f,
                    "numbers are taken as Excel shows them, such as 3.3 for 3.2999999999999998"
                )
            }
            Notice::DecimalCommas => write!(f, "read with decimal commas"),
            Notice::BFile => {
                write!(f, "read as an OEIS b-file, taking its values and not its indices")
            }
            Notice::DisplayCoordinates => {
                write!(f, "it has only coordinates for display; those are taken")
            }
            Notice::Geographic => {
                write!(f, "its degrees and minutes are taken as plain planar coordinates")
            }
            Notice::FirstFrame { next_line } => {
                write!(f, "only its first frame is taken; the next begins on line {next_line}")
            }
        }
    }
}
