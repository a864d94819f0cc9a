//! The numbers of a table under one reading: a given delimiter and a given decimal mark.

use super::cell::{looks_numeric, number};
use crate::args::{Decimal, Delimiter};
use crate::failure::{counted, quoted};
use csv::StringRecord;
use kpol::Number;
use kpol::algebra::internal::is_name;

/// Rows that may stand above the data.
const PREAMBLE_ROWS: usize = 20;

/// Which columns are wanted.
#[derive(Clone, Copy)]
pub(super) enum Wanted<'a> {
    /// All of them, however many.
    All,
    /// All of them, and they must be this many.
    Exactly(usize),
    /// These, each by its name in the header or its position from 1.
    Picked(&'a [&'a str]),
}

#[derive(Debug, Default)]
pub(super) struct Table {
    pub(super) width: usize,
    /// Row by row.
    pub(super) values: Vec<Number>,
    pub(super) header: Option<Vec<String>>,
    /// The lines above the data that were taken as a title or a header.
    pub(super) skipped: Vec<usize>,
    /// Whether a used cell has a comma in it.
    pub(super) has_commas: bool,
    /// The first line that calls itself a total.
    pub(super) total: Option<usize>,
}

/// Why a reading fails.
#[derive(Debug)]
pub(super) struct Fault {
    pub(super) line: usize,
    pub(super) column: Option<usize>,
    pub(super) cause: String,
    /// How well the reading did: whether a header named its several columns, and the rows it read.
    pub(super) progress: (bool, usize),
}

impl Fault {
    pub(super) fn at(line: usize, cause: String) -> Fault {
        Fault { line, column: None, cause, progress: (false, 0) }
    }
}

impl Table {
    fn progress(&self) -> (bool, usize) {
        let is_named = self
            .header
            .as_ref()
            .is_some_and(|names| names.len() > 1 && names.iter().all(|name| is_name(name)));
        (is_named, self.values.len() / self.width.max(1))
    }

    /// Appends the number in a cell. `column` counts from 0.
    pub(super) fn push(
        &mut self,
        cell: &str,
        decimal: Decimal,
        line: impl Fn() -> usize,
        column: usize,
    ) -> Result<(), Fault> {
        self.has_commas |= cell.contains(',');
        self.values.push(number(cell, decimal).map_err(|error| Fault {
            line: line(),
            column: Some(column + 1),
            progress: self.progress(),
            cause: if cell.is_empty() {
                "the cell is empty; fill it or remove the row".to_owned()
            } else {
                format!("{}: {error}", quoted(cell))
            },
        })?);
        Ok(())
    }
}

pub(super) fn wrong_width(line: usize, found: usize, expected: usize) -> Fault {
    Fault::at(
        line,
        format!(
            "the row has {}, not {expected}; mend the row, or pick columns with FILE:COLUMN",
            counted(found, "column")
        ),
    )
}

/// A row that is not blank, without its empty trailing cells.
#[derive(Clone, Default)]
struct Row {
    record: StringRecord,
    /// The cells in use, as positions in the record.
    cells: Vec<usize>,
}

impl Row {
    fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |&at| self.record[at].trim().trim_matches('"'))
    }

    fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.cells.len()).map(|column| self.cell(column))
    }

    /// The reader's position is where the row before ended, which may be above blank lines.
    fn line(&self, text: &str) -> usize {
        let start = self.record.position().map_or(0, |position| position.byte() as usize);
        let blank = text.as_bytes()[start..].iter().take_while(|&&byte| byte == b'\n').count();
        1 + blank + text.as_bytes()[..start].iter().filter(|&&byte| byte == b'\n').count()
    }

    /// The columns that `picks` name, if this row is their header.
    fn find(&self, picks: &[&str]) -> Option<Vec<usize>> {
        let by_name = |pick: &str| {
            let exact = self.iter().position(|cell| cell == pick);
            exact
                .or_else(|| self.iter().position(|cell| cell.to_lowercase() == pick.to_lowercase()))
        };
        picks.iter().map(|pick| position(pick).or_else(|| by_name(pick))).collect()
    }
}

fn position(pick: &str) -> Option<usize> {
    pick.parse::<usize>().ok()?.checked_sub(1)
}

struct Rows<'a> {
    reader: csv::Reader<&'a [u8]>,
    delimiter: Delimiter,
}

impl Rows<'_> {
    fn next(&mut self, row: &mut Row) -> bool {
        // The text is valid UTF-8 in memory and rows may have any length, so reading cannot fail.
        while self.reader.read_record(&mut row.record).unwrap_or(false) {
            let filled = |at: &usize| !row.record[*at].trim().is_empty();
            let end = (0..row.record.len()).rfind(filled).map_or(0, |last| last + 1);
            row.cells.clear();
            row.cells
                .extend((0..end).filter(|at| self.delimiter != Delimiter::Space || filled(at)));
            if end > 0 {
                return true;
            }
        }
        false
    }
}

/// Reads `text`, whose comment lines are already blank.
pub(super) fn read(
    text: &str,
    delimiter: Delimiter,
    decimal: Decimal,
    wanted: Wanted<'_>,
) -> Result<Table, Fault> {
    let spaced =
        (delimiter == Delimiter::Space && text.contains('\t')).then(|| text.replace('\t', " "));
    let text = spaced.as_deref().unwrap_or(text);
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(delimiter.byte());
    let mut rows = Rows { reader: builder.from_reader(text.as_bytes()), delimiter };
    let (mut row, mut first_rows) = (Row::default(), Vec::new());
    while first_rows.len() <= PREAMBLE_ROWS && rows.next(&mut row) {
        first_rows.push(row.clone());
    }
    let (start, picked) = find_data(&first_rows, wanted, text)?;
    let header = first_rows[..start].last();
    let found = first_rows.get(start).or(header).map_or(0, |row| row.cells.len());
    // A single line of another width above the data is a title, unless it names picked columns.
    let named = matches!(wanted, Wanted::Picked(picks) if picks.iter().any(|pick| position(pick).is_none()));
    let header = header.filter(|header| named || header.cells.len() >= found);
    let fields = first_rows
        .get(start)
        .filter(|_| delimiter != Delimiter::Space)
        .map_or(0, |row| row.record.len());
    let most = if let Wanted::Exactly(width) = wanted {
        width
    } else {
        header
            .filter(|header| picked.is_some() || header.cells.len() <= fields)
            .map_or(found, |header| header.cells.len())
    };
    let columns = picked.clone().unwrap_or_else(|| (0..most).collect());
    let mut table = Table {
        width: columns.len(),
        header: header.map(|header| header.iter().map(str::to_owned).collect()),
        skipped: first_rows[..start].iter().map(|row| row.line(text)).collect(),
        ..Table::default()
    };
    let mut take = |row: &Row| {
        let width = row.cells.len();
        let padded = row.record.len() == fields;
        if picked.is_some()
            && ["total", "sum"].iter().any(|word| row.cell(0).eq_ignore_ascii_case(word))
        {
            table.total = table.total.or_else(|| Some(row.line(text)));
        }
        let fits = match picked {
            // A shifted row would put another column in the place of a picked one.
            Some(_) => {
                width == most
                    || (padded && (width < most || header.is_none()))
                    || (width < most && columns.iter().any(|&c| c >= width))
            }
            None => width == most || (width < most && padded && fields >= most),
        };
        if !fits {
            return Err(Fault {
                progress: table.progress(),
                ..wrong_width(row.line(text), width, most)
            });
        }
        columns.iter().try_for_each(|&column| {
            table.push(row.cell(column), decimal, || row.line(text), column)
        })
    };
    first_rows[start..].iter().try_for_each(&mut take)?;
    while rows.next(&mut row) {
        take(&row)?;
    }
    if table.values.is_empty()
        && !named
        && let Some(row) = first_rows.last()
    {
        table
            .push(row.cell(columns.first().copied().unwrap_or(0)), decimal, || row.line(text), 0)
            .or_else(|fault| {
                // A header alone is an empty table; a page of text is a mistake.
                if first_rows.len() == 1 && row.iter().all(is_name) { Ok(()) } else { Err(fault) }
            })?;
    }
    Ok(table)
}

/// The place of the first row of data, and the picked columns.
fn find_data(
    rows: &[Row],
    wanted: Wanted<'_>,
    text: &str,
) -> Result<(usize, Option<Vec<usize>>), Fault> {
    let mut picked = None;
    if let Wanted::Picked(picks) = wanted {
        if picks.iter().any(|pick| position(pick).is_none()) {
            let found = rows
                .iter()
                .enumerate()
                .find_map(|(at, row)| Some((at + 1, Some(row.find(picks)?))));
            return found.ok_or_else(|| {
                if rows.is_empty() {
                    return Fault::at(1, "the file is empty, so it has no such column".to_owned());
                }
                let header = rows.iter().rev().max_by_key(|row| row.cells.len());
                let names: Vec<String> =
                    header.iter().flat_map(|row| row.iter().take(20)).map(quoted).collect();
                let missing = picks
                    .iter()
                    .find(|pick| header.is_none_or(|row| row.find(&[pick]).is_none()))
                    .unwrap_or(&"");
                let cause = format!(
                    "no column is called {}; pick one of {} or a position from 1",
                    quoted(missing),
                    names.join(", ")
                );
                Fault::at(header.map_or(1, |row| row.line(text)), cause)
            });
        }
        picked = Row::default().find(picks);
    }
    let is_numeric = |row: &Row| match &picked {
        Some(columns) => columns.iter().any(|&column| looks_numeric(row.cell(column))),
        None => row.iter().any(looks_numeric),
    };
    // "Survey of 2024" is a title if the next row is a header or has another shape.
    let is_title = |at: usize| {
        let differs = |next: &Row| {
            !is_numeric(next)
                || (next.cells.len() != rows[at].cells.len() && looks_numeric(next.cell(0)))
        };
        rows[at].cell(0).starts_with(char::is_alphabetic)
            && !looks_numeric(rows[at].cell(0))
            && rows.get(at + 1).is_some_and(differs)
    };
    let start = (0..rows.len()).find(|&at| is_numeric(&rows[at]) && !is_title(at));
    Ok((start.unwrap_or(if rows.len() > PREAMBLE_ROWS { 1 } else { rows.len() }), picked))
}
