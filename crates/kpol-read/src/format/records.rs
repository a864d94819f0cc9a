//! What the point formats share: one point to a line, in words between spaces.

use crate::cell;
use crate::error::Error;
use crate::file::Line;
use crate::notice::Notice;
use crate::options::Decimal;
use crate::table::Table;
use kpol_algebra::Number;
use kpol_support::words::counted;

/// Where a line has its coordinates.
#[derive(Clone, Copy)]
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

    /// Refuses any other number of things called `noun`.
    pub(super) fn check(self, found: usize, noun: &str) -> Result<(), Error> {
        if found == self.count {
            return Ok(());
        }
        let announced = counted(self.count, noun);
        Err(Error::malformed(
            self.line,
            format!("this announces {announced}, but the file has {found}"),
        ))
    }
}

/// The number in a word, at a column counted from 0.
pub(super) fn number(word: &str, line: usize, column: usize) -> Result<Number, Error> {
    cell::number(word, Decimal::Point).map_err(|error| error.in_cell(line, column))
}

impl Record {
    /// Coordinates and nothing else.
    pub(super) fn bare(dimension: usize) -> Record {
        Record { labels: 0, dimension, extras: false }
    }

    /// Takes a point from each of `lines`, with a notice if they have more than one label.
    pub(super) fn read<'a>(
        self,
        lines: impl Iterator<Item = Line<'a>>,
        announced: Option<Announced>,
    ) -> Result<Table, Error> {
        let (mut table, mut rows, mut widest) = (Table::new(self.dimension), 0, 0);
        let needed = self.labels.saturating_add(self.dimension);
        let mut words = Vec::new();
        for line in lines {
            words.clear();
            words.extend(line.words());
            if words.len() < needed || (words.len() > needed && !self.extras) {
                return Err(Error::row_width(line.number, words.len(), needed));
            }
            for (column, word) in words[..needed].iter().enumerate().skip(self.labels) {
                table.values.push(number(word, line.number, column)?);
            }
            (rows, widest) = (rows + 1, widest.max(words.len()));
        }
        announced.map_or(Ok(()), |announced| announced.check(rows, "point"))?;
        if widest > needed || (rows > 0 && self.labels > 1) {
            table.notices.push(Notice::positions(self.labels..needed));
        }
        Ok(table)
    }
}

/// Points whose coordinates follow one another, whatever the line breaks. It takes whole lines.
pub(super) fn flowing<'a>(
    lines: &mut impl Iterator<Item = Line<'a>>,
    dimension: usize,
    announced: Announced,
) -> Result<Table, Error> {
    let (mut table, needed) = (Table::new(dimension), announced.count.saturating_mul(dimension));
    while table.values.len() < needed
        && let Some(line) = lines.next()
    {
        for (column, word) in line.words().enumerate() {
            table.values.push(number(word, line.number, column)?);
        }
        if table.values.len() > needed {
            return Err(Error::malformed(
                line.number,
                "the last point ends in the middle of this line",
            ));
        }
    }
    announced.check(table.rows(), "point").map(|()| table)
}
