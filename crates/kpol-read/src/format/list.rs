//! Lists pasted from Python, NumPy, PARI or Mathematica, flat or as a list of rows.

use super::{Recognised, Request};
use crate::cell;
use crate::comment::{shortened, without_note};
use crate::error::Error;
use crate::file::File;
use crate::options::Decimal;
use crate::table::{Table, Wanted};
use kpol_support::words::quoted;

const OPENERS: [char; 3] = ['[', '{', '('];
const CLOSERS: [char; 3] = [']', '}', ')'];
const MARKS: [char; 8] = [',', ';', '[', ']', '{', '}', '(', ')'];
/// How the names of functions that only hold a list end.
const CONTAINERS: [&str; 13] = [
    "array", "matrix", "tensor", "vector", "set", "list", "tuple", "vec", "vecsmall", "mat", "col",
    "point", "point2d",
];
/// How a line that was typed into a session begins.
const PROMPTS: [&str; 8] = [">>>", "?", "gp >", "gp>", "In[", "In [", "sage:", "julia>"];
/// What NumPy and PyTorch print after the values.
const KEYWORDS: [&str; 4] = ["dtype=", "shape=", "device=", "requires_grad="];

#[derive(Clone, Copy)]
struct Item<'a> {
    line: usize,
    text: &'a str,
}

/// A list is text in brackets, perhaps inside a call such as `array`, after `name =` or `Out[1]:`,
/// and between lines with a prompt.
pub(super) fn read(file: &File<'_>, request: Request<'_>) -> Recognised {
    let text = file.uncommented()?;
    let start = start(text)?;
    let unnoted = shortened(&text[start..], without_note);
    let list = unnoted.as_deref().unwrap_or(&text[start..]);
    let list = &list[..list.len() - prompts(list.split_inclusive('\n').rev())];
    let is_closed = list.trim_end().trim_end_matches([';', '~', ',']).ends_with(CLOSERS);
    is_closed.then(|| table(rows(list, 1 + line_breaks(&text[..start]))?, request.wanted))
}

/// The length of the first lines that are blank or have a prompt.
fn prompts<'a>(lines: impl Iterator<Item = &'a str>) -> usize {
    let has_prompt = |line: &str| {
        // PARI may show the time first, as in `(12:00) gp >`.
        let line =
            line.split_once(") ").filter(|_| line.starts_with('(')).map_or(line, |(_, rest)| rest);
        PROMPTS.iter().any(|prompt| line.starts_with(prompt))
    };
    lines.take_while(|line| line.trim().is_empty() || has_prompt(line.trim())).map(str::len).sum()
}

/// Where the list begins, with any call round it.
fn start(text: &str) -> Option<usize> {
    let rest = text[prompts(text.split_inclusive('\n'))..].trim_start();
    let first_line = rest.lines().next()?;
    let is_name = |name: &str| name.chars().all(|c| c.is_alphanumeric() || "_.%: ".contains(c));
    let lead = match first_line.starts_with("Out[") {
        true => first_line.find(['=', ':']),
        false => first_line.find('=').filter(|&at| is_name(&first_line[..at])),
    };
    let list = rest[lead.map_or(0, |at| at + 1)..].trim_start();
    let call = &list[..list.lines().next()?.find(OPENERS)?];
    (call.is_empty() || is_container(call)).then_some(text.len() - list.len())
}

fn is_container(call: &str) -> bool {
    let call = call.trim().to_lowercase();
    call.chars().all(|c| c.is_alphanumeric() || "._".contains(c))
        && CONTAINERS.iter().any(|name| call.ends_with(name))
}

fn line_breaks(text: &str) -> usize {
    text.matches('\n').count()
}

/// Cuts off the next item with the mark that ends it; a space stands for the end of the text. The
/// brackets of a call such as `Fraction(1, 2)` stay in their item.
fn next_piece(list: &str) -> (&str, char, &str) {
    let (mut depth, mut is_call) = (0_usize, false);
    for (at, mark) in list.match_indices(MARKS) {
        let (text, rest, mark) = (&list[..at], &list[at + 1..], char::from(mark.as_bytes()[0]));
        if OPENERS.contains(&mark) {
            if !is_call && (text.trim().is_empty() || is_container(text)) {
                return (&text[..text.len() - text.trim_start().len()], mark, rest);
            }
            (depth, is_call) = (depth + 1, true);
        } else if depth == 0 {
            return (text, mark, rest);
        } else if CLOSERS.contains(&mark) {
            depth -= 1;
        }
    }
    (list, ' ', "")
}

/// Cuts `list`, which begins on `line`, at every mark in one pass. A comma ends an item, and any other
/// mark ends a row too, so the depth of the brackets does not matter. No row is empty.
fn rows(mut list: &str, mut line: usize) -> Result<Vec<Vec<Item<'_>>>, Error> {
    let (mut rows, mut row, mut awaited) = (Vec::new(), Vec::new(), Vec::new());
    let mut before = '[';
    while !list.is_empty() {
        let (text, after, rest) = next_piece(list);
        // Mathematica ends a line that goes on with a backslash.
        let bare = text.trim_start_matches(|c: char| c.is_whitespace() || c == '\\');
        let indent = &text[..text.len() - bare.len()];
        let item = Item {
            line: line + line_breaks(indent),
            text: bare.trim_end().trim_matches(['"', '\'']),
        };
        let (follows_opener, follows_closer) =
            (OPENERS.contains(&before), CLOSERS.contains(&before));
        // PARI marks a column vector with `~`.
        let is_blank = item.text.is_empty() || (item.text == "~" && follows_closer);
        if !is_blank && (awaited.is_empty() || follows_closer) {
            let text = quoted(item.text);
            let message = format!(
                "{text} is not an item of the list; keep only numbers, commas and brackets"
            );
            return Err(Error::malformed(item.line, message));
        }
        if ["...", "…", "<<", "+++"].iter().any(|gap| item.text.contains(gap)) {
            let message = "the list was printed with a gap; print or save all of it";
            return Err(Error::malformed(item.line, message));
        }
        // A gap before a comma is kept, to be refused as an empty cell.
        let is_gap = after == ',' && (follows_opener || before == ',');
        if (!is_blank || is_gap) && !KEYWORDS.iter().any(|keyword| item.text.starts_with(keyword)) {
            let fills_row =
                (follows_opener || before == ';') && (CLOSERS.contains(&after) || after == ';');
            if fills_row {
                split(item, &mut row);
            } else {
                row.push(item);
            }
        }
        line += line_breaks(&list[..list.len() - rest.len()]);
        if let Some(kind) = OPENERS.iter().position(|&opener| opener == after) {
            awaited.push(CLOSERS[kind]);
        } else if CLOSERS.contains(&after) && awaited.pop() != Some(after) {
            return Err(Error::malformed(line, format!("this `{after}` closes no bracket")));
        }
        if after != ',' && !row.is_empty() {
            rows.push(std::mem::take(&mut row));
        }
        (before, list) = (after, rest);
    }
    if !awaited.is_empty() {
        return Err(Error::malformed(line, "a bracket of the list is never closed"));
    }
    Ok(rows)
}

/// NumPy and PARI print rows without commas. But `1 / 2`, `1.0 E5` and `Fraction(1, 2)` are one number.
fn split<'a>(Item { mut line, text }: Item<'a>, row: &mut Vec<Item<'a>>) {
    let (mut start, mut end) = (0, 0);
    for piece in text.split_inclusive(char::is_whitespace) {
        let so_far = &text[start..end];
        let goes_on = piece.trim().is_empty()
            || piece.starts_with(['/', 'E'])
            || so_far.trim_end().ends_with(['/', ',', '\\']);
        if end > start && !goes_on {
            row.push(Item { line, text: so_far.trim().trim_matches('\'') });
            (start, line) = (end, line + line_breaks(so_far));
        }
        end += piece.len();
    }
    row.push(Item { line, text: text[start..].trim().trim_matches('\'') });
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
    let columns = wanted.unnamed_columns(width).map_err(|error| error.on_line(1))?;
    let mut table = Table { is_unexplained: true, ..Table::new(columns.len()) };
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
