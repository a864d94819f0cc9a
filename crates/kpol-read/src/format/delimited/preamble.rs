//! Which of the first rows stand above the data. No row that could be data is taken for a title.

use super::rows::Row;
use crate::cell::is_value;
use crate::header::{Likeness, likeness};
use crate::options::Delimiter;

/// Rows that may stand above the data. A rough choice: more allow a longer title, but let more rows
/// of a wrong reading pass for one.
pub(super) const PREAMBLE_ROWS: usize = 20;
/// Rows of prose in the very shape of the data that pass for a title and a header.
const LOOKALIKES: usize = 2;
const UNITS: &str = "m mm cm km um µm μm nm pm å in ft mi px s ms deg ° rad kg g au % - unit units";

pub(super) struct Preamble {
    /// How many rows it has.
    pub(super) length: usize,
    /// The one that may name the columns.
    pub(super) header: Option<usize>,
}

impl Preamble {
    /// `picked` are the columns that are used, if not all.
    pub(super) fn find(rows: &[Row], picked: Option<&[usize]>, delimiter: Delimiter) -> Preamble {
        if let [first, second, ..] = rows
            && numbers_columns(first)
            && !second.cell(0).is_empty()
        {
            return Preamble::under(rows, 0);
        }
        let length = first_data(rows, picked);
        let Some(width) = rows.get(length).map(Row::width) else {
            return Preamble { length, header: length.checked_sub(1) };
        };
        // Row names make the data one wider than the header.
        let likeness = |at: usize| match rows[at].width() {
            _ if shares_a_value(&rows[at], &rows[length]) => Likeness::Prose,
            names if names >= width || (names > 1 && names + 1 == width) => {
                rows[at].likeness(delimiter)
            }
            _ => Likeness::Prose,
        };
        let candidates = || (0..length).filter(|&at| at == 0 || !is_decoration(&rows[at]));
        let best = candidates().rev().max_by_key(|&at| likeness(at));
        let is_alike = |&at: &usize| {
            rows[at].width() == width && !rows[at].iter().any(|cell| cell.contains(' '))
        };
        // What stands under a header and is no unit is data, however bad.
        if let Some(header) = best.filter(|&at| likeness(at) > Likeness::Prose) {
            let under = candidates()
                .find(|&at| at > header && rows[at].width() >= width.min(rows[header].width()));
            return Preamble { length: under.unwrap_or(length), header: Some(header) };
        }
        let lookalikes: Vec<usize> = candidates().filter(is_alike).collect();
        if lookalikes.len() > LOOKALIKES {
            return Preamble { length: lookalikes[1], header: Some(lookalikes[0]) };
        }
        let header = candidates().next_back();
        match header {
            Some(last)
                if rows[last].width() == width && is_bad_data(&rows[last], &rows[length]) =>
            {
                Preamble { length: last, header: last.checked_sub(1) }
            }
            _ => Preamble { length, header },
        }
    }

    /// For a header that is known.
    pub(super) fn under(rows: &[Row], header: usize) -> Preamble {
        let decorations = rows[header + 1..].iter().take_while(|row| is_decoration(row)).count();
        Preamble { length: header + 1 + decorations, header: Some(header) }
    }
}

impl Row {
    pub(super) fn likeness(&self, delimiter: Delimiter) -> Likeness {
        likeness(&self.iter().collect::<Vec<_>>(), delimiter != Delimiter::Space)
    }
}

/// pandas heads an array and its index with `,0,1,2`.
fn numbers_columns(row: &Row) -> bool {
    row.cell(0).is_empty() && (1..row.width()).all(|at| row.cell(at).parse() == Ok(at - 1))
}

/// A rule such as `----`, or a row of units.
fn is_decoration(row: &Row) -> bool {
    let is_unit = |cell: &str| {
        let is_bracketed = cell.starts_with(['[', '(', '<']) && cell.ends_with([']', ')', '>']);
        UNITS.split(' ').any(|unit| unit == cell.to_lowercase())
            || (is_bracketed && !is_value(cell))
    };
    is_rule(row)
        || (row.iter().all(|cell| cell.is_empty() || is_unit(cell))
            && row.iter().any(|cell| cell.len() > 1 || cell == "m"))
}

fn is_rule(row: &Row) -> bool {
    row.iter().all(|cell| cell.chars().all(|c| "-=+:_ ".contains(c)))
        && row.iter().any(|cell| cell.len() > 2)
}

/// Whether a row without a value, as wide as the data, is still no header: `?,?`, `12 apples` above a
/// column, or one with a number in a column that is not used.
fn is_bad_data(row: &Row, data: &Row) -> bool {
    let has_no_word =
        !row.iter().any(|cell| cell.contains(char::is_alphabetic)) && !is_decoration(row);
    let is_counted = row.width() == 1 && row.cell(0).split(' ').next().is_some_and(is_value);
    has_no_word || is_counted || shares_a_value(row, data)
}

/// Whether both rows have a value in one column. A year may name a column.
fn shares_a_value(row: &Row, data: &Row) -> bool {
    let is_year = |cell: &str| matches!(cell.parse(), Ok(1900..2100));
    row.iter()
        .zip(data.iter())
        .any(|(own, other)| is_value(own) && !is_year(own) && is_value(other))
}

/// The place of the first row that has a value in the used columns, and is no title.
fn first_data(rows: &[Row], picked: Option<&[usize]>) -> usize {
    let has_value = |row: &Row| match picked {
        Some(columns) => columns.iter().any(|&column| is_value(row.cell(column))),
        None => row.iter().any(is_value),
    };
    // "Survey of 2024" is a title if the next row is a header or has another shape. `A 1 2` above
    // `3 4` is not: it is a point with a label.
    let is_title = |at: usize| {
        let (row, first_cell) = (&rows[at], rows[at].cell(0));
        let differs = |next: &Row| {
            let is_labelled = next.width() > 1
                && row.width() == next.width() + 1
                && row.iter().skip(1).all(is_value);
            !has_value(next)
                || (next.width() != row.width() && is_value(next.cell(0)) && !is_labelled)
        };
        first_cell.starts_with(char::is_alphabetic)
            && !is_value(first_cell)
            && rows.get(at + 1).is_some_and(differs)
    };
    let start = (0..rows.len()).find(|&at| has_value(&rows[at]) && !is_title(at));
    // With no number in sight, a long file is refused at its second row, and a short one has no data.
    start.unwrap_or(if rows.len() > PREAMBLE_ROWS { 1 } else { rows.len() })
}
