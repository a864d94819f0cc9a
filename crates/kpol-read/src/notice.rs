//! What a reader assumed.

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
