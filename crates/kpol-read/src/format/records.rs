//! What the point formats share: one point to a line, in words between spaces.

use crate::cell;
use crate::error::Error;
use crate::file::Line;
use crate::options::Decimal;
use crate::table::Table;
use kpol_support::words::counted;

/// Where a line has its coordinates.
pub(super) struct Record {
    /// Words before them, such as an index or an element.
    pub(super) labels: usize,
    pub(super) dimension: usize,
    /// Whether words may follow them, such as a colour.
    pub(super) extras: bool,
}

/// The number of points that a header promises. It is checked, and never used to reserve memory.
#[derive(Clone, Copy)]
pub(super) struct Announced {
    pub(super) line: usize,
    pub(super) count: usize,
}

impl Announced {
    /// From a line that holds a count and nothing else.
    pub(super) fn by(line: Line<'_>) -> Option<Announced> {
        Some(Announced { line: line.number, count: line.text.parse().ok()? })
    }
}

impl Record {
    /// Coordinates and nothing else.
    pub(super) fn bare(dimension: usize) -> Record {
        Record { labels: 0, dimension, extras: false }
    }

    /// Takes a point from each of `lines`.
    pub(super) fn read<'a>(
        self,
        lines: impl Iterator<Item = Line<'a>>,
        announced: Option<Announced>,
    ) -> Result<Table, Error> {
        let (mut table, mut rows) = (Table::new(self.dimension), 0);
        let needed = self.labels.saturating_add(self.dimension);
        for line in lines {
            let words: Vec<&str> = line.text.split_whitespace().collect();
            if words.len() < needed || (words.len() > needed && !self.extras) {
                return Err(Error::row_width(line.number, words.len(), needed));
            }
            for (column, word) in words[..needed].iter().enumerate().skip(self.labels) {
                let value = cell::number(word, Decimal::Point);
                table.values.push(value.map_err(|error| error.in_cell(line.number, column))?);
            }
            rows += 1;
        }
        match announced {
            Some(Announced { line, count }) if count != rows => Err(Error::malformed(
                line,
                format!("this announces {}, but the file has {rows}", counted(count, "point")),
            )),
            _ => Ok(table),
        }
    }
}
