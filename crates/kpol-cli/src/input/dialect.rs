//! Choosing how to read a table. Every plausible reading is tried on the whole file, and one is
//! taken only if those that succeed agree.

use super::list;
use super::table::{self, Fault, Table, Wanted, wrong_width};
use crate::args::{Decimal, Delimiter, Reading};
use crate::failure::{Failure, Outcome, counted};
use std::borrow::Cow;

impl Delimiter {
    pub(super) fn byte(self) -> u8 {
        match self {
            Delimiter::Tab => b'\t',
            Delimiter::Semicolon => b';',
            Delimiter::Comma => b',',
            Delimiter::Space => b' ',
            Delimiter::None => 0,
        }
    }
}

impl Fault {
    pub(super) fn in_file(self, name: &str) -> Failure {
        let column = self.column.map_or(String::new(), |column| format!(", column {column}"));
        Failure::Input(format!("{name}, line {}{column}: {}", self.line, self.cause))
    }
}

/// A table with the reading that gave it.
pub(super) struct Read {
    pub(super) table: Table,
    pub(super) delimiter: Delimiter,
    pub(super) decimal: Decimal,
}

/// Blanks the comment lines, so that the others keep their numbers. `#N/A` is a bad value.
pub(super) fn without_comments(text: &str) -> Cow<'_, str> {
    let is_comment = |line: &str| {
        let line = line.trim_start();
        let is_spreadsheet_error =
            ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!"]
                .iter()
                .any(|e| line.starts_with(e));
        ["#", "//", "%", "\\\\", "sep="].iter().any(|mark| line.starts_with(mark))
            && !is_spreadsheet_error
    };
    if !['#', '/', '%', '\\', '='].into_iter().any(|mark| text.contains(mark)) {
        return text.into();
    }
    text.split_inclusive('\n').map(|line| if is_comment(line) { "\n" } else { line }).collect()
}

pub(super) fn read(text: &str, name: &str, wanted: Wanted<'_>, flags: Reading) -> Outcome<Read> {
    let text = &*without_comments(text);
    if let Some(list) = list::find(text) {
        let table = read_list(text, list, wanted).map_err(|fault| fault.in_file(name))?;
        return Ok(Read { table, delimiter: Delimiter::Comma, decimal: Decimal::Point });
    }
    let mut faults = Vec::new();
    for tier in delimiters(text, wanted, flags) {
        let mut readings: Vec<Read> = Vec::new();
        for delimiter in tier {
            let mut commas = text.contains(',');
            for decimal in
                flags.decimal.map_or(vec![Decimal::Point, Decimal::Comma], |decimal| vec![decimal])
            {
                if decimal == Decimal::Comma && !commas && flags.decimal.is_none() {
                    continue;
                }
                match table::read(text, delimiter, decimal, wanted) {
                    // Without a comma in any number, a point is a decimal point.
                    Ok(table)
                        if decimal == Decimal::Comma
                            && !table.has_commas
                            && flags.decimal.is_none() => {}
                    Ok(table) => {
                        commas = table.has_commas;
                        readings.push(Read { table, delimiter, decimal });
                    }
                    Err(fault) => faults.push(fault),
                }
            }
        }
        if !readings.is_empty() {
            return settle(readings, name);
        }
    }
    // The reading that got furthest is the one that was meant.
    let furthest = faults.into_iter().rev().max_by_key(|fault| fault.progress);
    Err(furthest.unwrap_or_else(|| Fault::at(1, "no reading fits".to_owned())).in_file(name))
}

/// The delimiters to try. A later tier counts only if all of the earlier ones fail.
fn delimiters(text: &str, wanted: Wanted<'_>, flags: Reading) -> Vec<Vec<Delimiter>> {
    if let Some(delimiter) = flags.delimiter {
        return vec![vec![delimiter]];
    }
    let present = |delimiter: &Delimiter| text.contains(char::from(delimiter.byte()));
    // No number has a tab or a semicolon in it, so one between cells of the last row is decisive.
    let last = text
        .trim_end_matches([',', ';', '\t', ' ', '\n'])
        .rsplit('\n')
        .next()
        .unwrap_or_default()
        .trim();
    let decisive = [Delimiter::Semicolon, Delimiter::Tab]
        .into_iter()
        .filter(|d| last.contains(char::from(d.byte())));
    let mut rivals: Vec<Delimiter> =
        [Delimiter::Comma, Delimiter::Semicolon, Delimiter::Tab, Delimiter::Space]
            .into_iter()
            .filter(present)
            .collect();
    let mut tiers: Vec<Vec<Delimiter>> = decisive.map(|delimiter| vec![delimiter]).collect();
    rivals.retain(|rival| !tiers.contains(&vec![*rival]));
    let one_column = matches!(wanted, Wanted::All | Wanted::Exactly(1)) && flags.decimal.is_some();
    match wanted {
        // With a decimal mark given, a file that reads as one column is one.
        _ if one_column => tiers.extend([vec![Delimiter::None], rivals]),
        Wanted::Picked(_) => tiers.extend([rivals, vec![Delimiter::None]]),
        _ => tiers.push([rivals, vec![Delimiter::None]].concat()),
    }
    tiers
}

fn settle(mut readings: Vec<Read>, name: &str) -> Outcome<Read> {
    // A header with a name for each column settles the number of columns.
    let is_confirmed = |read: &Read| {
        read.table.header.as_ref().is_some_and(|header| header.len() == read.table.width)
    };
    if let Some(widest) =
        readings.iter().filter(|read| is_confirmed(read)).map(|read| read.table.width).max()
    {
        readings.retain(|read| read.table.width == widest);
    }
    // A reading that finds no number, or drops rows as titles, has mistaken the data.
    let rows = |read: &Read| read.table.values.len() / read.table.width.max(1);
    let most = readings.iter().map(rows).max();
    readings.retain(|read| Some(rows(read)) == most);
    let first = readings.remove(0);
    if readings.iter().all(|other| other.table.values == first.table.values) {
        return Ok(first);
    }
    let describe = |read: &Read| {
        let at = (0..)
            .find(|&at| {
                readings
                    .iter()
                    .any(|other| other.table.values.get(at) != first.table.values.get(at))
            })
            .unwrap_or(0);
        let value = read
            .table
            .values
            .get(at)
            .map_or(String::new(), |value| format!(" with the value {value}"));
        let flags =
            format!("--delimiter {:?} --decimal {:?}", read.delimiter, read.decimal).to_lowercase();
        format!("\n    {flags}: {}{value}", counted(read.table.width, "column"))
    };
    let ways: String = [&first].into_iter().chain(&readings).map(describe).collect();
    Err(Failure::Input(format!(
        "{name} has more than one reading; settle it with flags, or pick a column with FILE:COLUMN{ways}"
    )))
}

fn read_list(text: &str, list: &str, wanted: Wanted<'_>) -> Result<Table, Fault> {
    let mut rows = list::rows(text, list)?;
    if rows.len() == 1 && matches!(wanted, Wanted::Exactly(1)) {
        rows = rows[0].iter().map(|&item| vec![item]).collect();
    }
    let width =
        if let Wanted::Exactly(width) = wanted { width } else { rows.first().map_or(1, Vec::len) };
    let columns: Vec<usize> = match wanted {
        Wanted::Picked(picks) => {
            let position = |pick: &&str| {
                pick.parse::<usize>().ok()?.checked_sub(1).filter(|&column| column < width)
            };
            let cause =
                || Fault::at(1, format!("a list has no header; pick positions from 1 to {width}"));
            picks.iter().map(position).collect::<Option<_>>().ok_or_else(cause)?
        }
        _ => (0..width).collect(),
    };
    let mut table = Table { width: columns.len(), ..Table::default() };
    for row in rows {
        if row.len() != width {
            return Err(wrong_width(row[0].0, row.len(), width));
        }
        columns.iter().try_for_each(|&column| {
            table.push(row[column].1, Decimal::Point, || row[column].0, column)
        })?;
    }
    Ok(table)
}
