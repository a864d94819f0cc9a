//! What the first rows say of a table: where its data starts, its header, and the columns to take.

use super::rows::Row;
use crate::cell::looks_numeric;
use crate::error::{Error, ErrorKind};
use crate::options::Delimiter;
use crate::table::{Wanted, position};
use kpol_support::words::quoted;

/// Rows that may stand above the data. A rough choice: more allow a longer title, but let more rows
/// of a wrong reading pass for one.
pub(super) const PREAMBLE_ROWS: usize = 20;
/// Names that a message offers, so that it stays a few lines long.
const OFFERED_NAMES: usize = 20;

/// How the columns were chosen.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Choice {
    All,
    ByPosition,
    /// At least one of them.
    ByName,
}

pub(super) struct Layout {
    /// How many rows stand above the data.
    pub(super) start: usize,
    pub(super) header: Option<Vec<String>>,
    pub(super) choice: Choice,
    pub(super) columns: Vec<usize>,
    /// The cells that a row should have.
    pub(super) width: usize,
    /// The fields of the first row of data. A spreadsheet pads every row to as many, so a row that has
    /// them is not shifted. Spaces cannot pad.
    padded_to: Option<usize>,
}

impl Layout {
    /// From the first rows of `text`: one more than [`PREAMBLE_ROWS`], or all.
    pub(super) fn find(
        rows: &[Row],
        text: &str,
        delimiter: Delimiter,
        wanted: Wanted<'_>,
    ) -> Result<Layout, Error> {
        let (choice, start, picked) = match wanted {
            Wanted::Picked(picks) => {
                match picks.iter().map(|pick| position(pick)).collect::<Option<Vec<_>>>() {
                    Some(columns) => {
                        (Choice::ByPosition, first_data(rows, Some(&columns)), Some(columns))
                    }
                    None => {
                        let (header, columns) = find_header(rows, picks, text)?;
                        (Choice::ByName, header + 1, Some(columns))
                    }
                }
            }
            _ => (Choice::All, first_data(rows, None), None),
        };
        let (above, first) = (rows[..start].last(), rows.get(start));
        // An empty file has no columns.
        let found = first.or(above).map_or(0, Row::width);
        // A narrower line above the data is a title, unless it names picked columns.
        let header = above.filter(|above| choice == Choice::ByName || above.width() >= found);
        let padded_to = first.filter(|_| delimiter != Delimiter::Space).map(Row::field_count);
        let width = match (wanted, header) {
            (Wanted::Exactly(width), _) => width,
            (Wanted::Picked(_), Some(header)) => header.width(),
            // The first row may end in empty cells, which the header shows to be missing values.
            (_, Some(header)) if padded_to.is_some_and(|fields| header.width() <= fields) => {
                header.width()
            }
            _ => found,
        };
        let header = header.map(|header| header.iter().map(str::to_owned).collect());
        let columns = picked.unwrap_or_else(|| (0..width).collect());
        Ok(Layout { start, header, choice, columns, width, padded_to })
    }

    /// Whether the cells of `row` stand in their columns; a shifted row would put another column in the
    /// place of a picked one. A row that just lacks a needed cell passes, to be refused at that cell.
    pub(super) fn fits(&self, row: &Row) -> bool {
        if row.width() == self.width {
            return true;
        }
        let (is_short, is_padded) =
            (row.width() < self.width, self.padded_to == Some(row.field_count()));
        match self.choice {
            Choice::All => is_short && is_padded && row.field_count() >= self.width,
            _ if is_short => is_padded || self.columns.iter().any(|&column| column >= row.width()),
            _ => is_padded && self.header.is_none(),
        }
    }
}

/// The place of the first row that has a number in `columns`, or in any column, and is no title.
fn first_data(rows: &[Row], columns: Option<&[usize]>) -> usize {
    let is_numeric = |row: &Row| match columns {
        Some(columns) => columns.iter().any(|&column| looks_numeric(row.cell(column))),
        None => row.iter().any(looks_numeric),
    };
    // "Survey of 2024" is a title if the next row is a header or has another shape.
    let is_title = |at: usize| {
        let (row, first_cell) = (&rows[at], rows[at].cell(0));
        let differs = |next: &Row| {
            !is_numeric(next) || (next.width() != row.width() && looks_numeric(next.cell(0)))
        };
        first_cell.starts_with(char::is_alphabetic)
            && !looks_numeric(first_cell)
            && rows.get(at + 1).is_some_and(differs)
    };
    let start = (0..rows.len()).find(|&at| is_numeric(&rows[at]) && !is_title(at));
    // With no number in sight, a long file is refused at its second row, and a short one has no data.
    start.unwrap_or(if rows.len() > PREAMBLE_ROWS { 1 } else { rows.len() })
}

/// The place of the first row that names all of `picks`, and their columns.
fn find_header(rows: &[Row], picks: &[String], text: &str) -> Result<(usize, Vec<usize>), Error> {
    let columns = |row| picks.iter().map(|pick| column(row, pick)).collect::<Option<_>>();
    if let Some(found) = rows.iter().enumerate().find_map(|(at, row)| Some((at, columns(row)?))) {
        return Ok(found);
    }
    // The first of the widest rows is the likeliest header.
    let Some(header) = rows.iter().rev().max_by_key(|row| row.width()) else {
        return Err(Error::new(
            ErrorKind::NoSuchColumn,
            "the file is empty, so it has no such column",
        )
        .on_line(1));
    };
    let missing = picks.iter().find(|pick| column(header, pick).is_none());
    let missing = quoted(missing.expect("no row names them all"));
    let names = header.iter().take(OFFERED_NAMES).map(quoted).collect::<Vec<_>>().join(", ");
    let message =
        format!("no column is called {missing}; pick one of {names} or a position from 1");
    Err(Error::new(ErrorKind::NoSuchColumn, message).on_line(header.line(text)))
}

/// A pick is a position, else an exact name, else a name in another case.
fn column(header: &Row, pick: &str) -> Option<usize> {
    position(pick)
        .or_else(|| header.iter().position(|name| name == pick))
        .or_else(|| header.iter().position(|name| name.to_lowercase() == pick.to_lowercase()))
}
