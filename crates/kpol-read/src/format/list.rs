//! Lists pasted from Python, PARI or Mathematica, flat or as a list of rows.

use super::{Recognised, Request};
use crate::cell;
use crate::error::{Error, ErrorKind};
use crate::file::File;
use crate::options::Decimal;
use crate::table::{Table, Wanted, position};
use kpol_support::words::quoted;

const OPENERS: [char; 3] = ['[', '{', '('];
const CLOSERS: [char; 3] = [']', '}', ')'];
const MARKS: [char; 8] = [',', ';', '[', ']', '{', '}', '(', ')'];
/// Functions that a list may be wrapped in.
const CALLS: [&str; 5] = ["array", "Vec", "Set", "List", "Mat"];

#[derive(Clone, Copy)]
struct Item<'a> {
    line: usize,
    text: &'a str,
}

/// A list is text in brackets, perhaps after `name =` or a call such as `array`.
pub(super) fn read(file: &File<'_>, request: Request<'_>) -> Recognised {
    let text = file.uncommented()?;
    let (lead, list) = text.split_at(text.find(OPENERS)?);
    let (name, call) = lead.trim().split_once('=').unwrap_or(("", lead.trim()));
    let is_list = name.chars().all(|c| c.is_alphanumeric() || "_.% ".contains(c))
        && (call.is_empty() || CALLS.iter().any(|function| call.ends_with(function)))
        && list.trim_end().trim_end_matches([';', '~', ',']).ends_with(CLOSERS);
    is_list.then(|| table(rows(list, 1 + line_breaks(lead))?, request.wanted))
}

fn line_breaks(text: &str) -> usize {
    text.matches('\n').count()
}

/// Cuts `list`, which begins on `line`, at every mark in one pass. A comma ends an item, and any other
/// mark ends a row too, so the depth of the brackets does not matter. No row is empty.
fn rows(list: &str, mut line: usize) -> Result<Vec<Vec<Item<'_>>>, Error> {
    let (mut rows, mut row, mut awaited) = (Vec::new(), Vec::new(), Vec::new());
    // The marks on both sides of an item; a space stands for the end of the text.
    let mut before = '[';
    for piece in list.split_inclusive(MARKS) {
        let (text, after) = match piece.strip_suffix(MARKS) {
            Some(text) => (text, char::from(piece.as_bytes()[text.len()])),
            None => (piece, ' '),
        };
        let indent = &text[..text.len() - text.trim_start().len()];
        let item =
            Item { line: line + line_breaks(indent), text: text.trim().trim_matches(['"', '\'']) };
        let (follows_opener, follows_closer) =
            (OPENERS.contains(&before), CLOSERS.contains(&before));
        // PARI marks a column vector with `~`.
        let is_blank = item.text.is_empty() || (item.text == "~" && follows_closer);
        if !is_blank && (awaited.is_empty() || follows_closer || OPENERS.contains(&after)) {
            let text = quoted(item.text);
            let message = format!(
                "{text} is not an item of the list; keep only numbers, commas and brackets"
            );
            return Err(Error::malformed(item.line, message));
        }
        // A gap before a comma is kept, to be refused as an empty cell.
        if !is_blank || (after == ',' && (follows_opener || before == ',')) {
            let fills_row =
                (follows_opener || before == ';') && (CLOSERS.contains(&after) || after == ';');
            // NumPy prints its rows without commas, but `1 / 2` and PARI's `1.0 E5` are one number.
            if fills_row && !item.text.contains(['/', 'E']) {
                row.extend(item.text.split_whitespace().map(|text| Item { text, ..item }));
            } else {
                row.push(item);
            }
        }
        line += line_breaks(piece);
        if let Some(kind) = OPENERS.iter().position(|&opener| opener == after) {
            awaited.push(CLOSERS[kind]);
        } else if CLOSERS.contains(&after) && awaited.pop() != Some(after) {
            return Err(Error::malformed(line, format!("this `{after}` closes no bracket")));
        }
        if after != ',' && !row.is_empty() {
            rows.push(std::mem::take(&mut row));
        }
        before = after;
    }
    if !awaited.is_empty() {
        return Err(Error::malformed(line, "a bracket of the list is never closed"));
    }
    Ok(rows)
}

fn table(mut rows: Vec<Vec<Item<'_>>>, wanted: Wanted<'_>) -> Result<Table, Error> {
    if let ([flat], Wanted::Exactly(1)) = (&rows[..], wanted) {
        rows = flat.iter().map(|&item| vec![item]).collect();
    }
    let width = match wanted {
        Wanted::Exactly(width) => width,
        // An empty list is one empty column.
        _ => rows.first().map_or(1, Vec::len),
    };
    let columns: Vec<usize> = match wanted {
        Wanted::Picked(picks) => {
            let columns = picks.iter().map(|pick| position(pick).filter(|&column| column < width));
            columns.collect::<Option<_>>().ok_or_else(|| {
                let message = format!("a list has no header; pick positions from 1 to {width}");
                Error::new(ErrorKind::NoSuchColumn, message).on_line(1)
            })?
        }
        _ => (0..width).collect(),
    };
    let mut table = Table::new(columns.len());
    for row in rows {
        if row.len() != width {
            return Err(Error::row_width(row[0].line, row.len(), width));
        }
        for &column in &columns {
            let value = cell::number(row[column].text, Decimal::Point);
            table.values.push(value.map_err(|error| error.in_cell(row[column].line, column))?);
        }
    }
    Ok(table)
}
