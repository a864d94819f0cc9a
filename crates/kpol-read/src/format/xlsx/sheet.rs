//! A worksheet as tab-separated text.

use super::package::{Package, Tag, Xml, too_large};
use crate::error::Error;

/// The size of a sheet in Excel.
const ROWS: usize = 1 << 20;
const COLUMNS: usize = 1 << 14;
/// Excel shows this many digits, and stores up to `STORED_DIGITS` so as to get the same double back.
const SHOWN_DIGITS: usize = 15;
const STORED_DIGITS: usize = 17;

#[derive(Default)]
pub(super) struct Sheet {
    pub(super) text: String,
    /// How many columns on the left are empty. `None` if all are.
    pub(super) margin: Option<usize>,
    /// Whether a number was taken as Excel shows it, and not as it is stored.
    pub(super) is_shortened: bool,
    /// The line breaks in the text, and the tabs in its last line.
    breaks: usize,
    tabs: usize,
}

#[derive(Default)]
struct Cell {
    column: usize,
    /// The attribute `t`: none or `n` for a number, `s` for a shared string, and so on.
    kind: Option<String>,
    is_date: bool,
    has_formula: bool,
    value: String,
}

pub(super) fn read(
    package: &mut Package<'_>,
    part: &str,
    strings: &[String],
    dates: &[bool],
) -> Result<Sheet, Error> {
    let (mut sheet, mut cell, limit) = (Sheet::default(), Cell::default(), package.limit);
    // Rows and cells without an address follow the one before.
    let (mut row, mut next_column, mut in_value) = (0, 0, false);
    let misplaced = |row| Error::malformed(row, "a row or cell of this sheet is out of its place");
    package.walk(part, |xml| {
        match xml {
            Xml::Open("row", tag) => {
                let next = tag.get("r").map_or(Some(row + 1), |number| number.parse().ok());
                row = next
                    .filter(|next| (row + 1..=ROWS).contains(next))
                    .ok_or_else(|| misplaced(row))?;
                next_column = 0;
            }
            Xml::Open("c", tag) => {
                let column =
                    column(&tag, next_column).filter(|_| row > 0).ok_or_else(|| misplaced(row))?;
                let style = tag.get("s").and_then(|style| style.parse::<usize>().ok());
                let is_date = style.is_some_and(|style| dates.get(style) == Some(&true));
                cell = Cell { column, kind: tag.get("t"), is_date, ..Cell::default() };
                next_column = column + 1;
            }
            Xml::Open("f", _) => cell.has_formula = true,
            Xml::Open("v" | "t", _) => in_value = true,
            Xml::Close("v" | "t") => in_value = false,
            Xml::Text(text) if in_value => cell.value.push_str(text),
            Xml::Close("c") => {
                let cell = std::mem::take(&mut cell);
                let shown = sheet.shown(&cell, strings);
                let missing =
                    || Error::invalid("the text of this cell is missing").in_cell(row, cell.column);
                sheet.put(row, cell.column, &shown.ok_or_else(missing)?);
            }
            _ => {}
        }
        // Empty columns and shared strings take more room here than in the archive.
        if sheet.text.len() as u64 > limit { Err(too_large(limit)) } else { Ok(()) }
    })?;
    Ok(sheet)
}

/// The column of an address such as `AB7`, from 0. It is at least `next`.
fn column(tag: &Tag<'_>, next: usize) -> Option<usize> {
    let from_letters = |address: String| {
        let letters = address.bytes().take_while(u8::is_ascii_uppercase).take(4);
        letters
            .fold(0_usize, |column, letter| 26 * column + usize::from(letter - b'A') + 1)
            .checked_sub(1)
    };
    tag.get("r").map_or(Some(next), from_letters).filter(|column| (next..COLUMNS).contains(column))
}

impl Sheet {
    /// Dates and formulas without a result become errors, so that they are refused if they are used.
    fn shown(&mut self, cell: &Cell, strings: &[String]) -> Option<String> {
        let value = cell.value.trim();
        Some(match cell.kind.as_deref().unwrap_or("n") {
            "n" if value.is_empty() && cell.has_formula => "#FORMULA_WITHOUT_A_VALUE!".to_owned(),
            _ if value.is_empty() => String::new(),
            "s" => strings.get(value.parse::<usize>().ok()?)?.clone(),
            "b" => if value == "0" { "FALSE" } else { "TRUE" }.to_owned(),
            "d" => "#DATE!".to_owned(),
            "n" if cell.is_date => "#DATE!".to_owned(),
            "n" => {
                let short = shortened(value);
                self.is_shortened |= short.is_some();
                without_mark(short.as_deref().unwrap_or(value))
            }
            _ => value.to_owned(),
        })
    }

    fn put(&mut self, row: usize, column: usize, shown: &str) {
        if shown.trim().is_empty() {
            return;
        }
        if self.breaks + 1 < row {
            self.text.extend(std::iter::repeat_n('\n', row - 1 - self.breaks));
            (self.breaks, self.tabs) = (row - 1, 0);
        }
        self.text.extend(std::iter::repeat_n('\t', column.saturating_sub(self.tabs)));
        self.tabs = column;
        self.text.extend(shown.chars().map(|c| if c.is_control() || c == '"' { ' ' } else { c }));
        self.margin = Some(self.margin.map_or(column, |margin| margin.min(column)));
    }
}

/// What was typed, if `stored` is only the long form of its double: 3.3 for `3.2999999999999998`.
fn shortened(stored: &str) -> Option<String> {
    let digits = |text: &str| -> String {
        let digits: String =
            text.chars().take_while(|c| !"eE".contains(*c)).filter(char::is_ascii_digit).collect();
        digits.trim_matches('0').to_owned()
    };
    let long = Some(digits(stored))
        .filter(|long| (SHOWN_DIGITS + 1..=STORED_DIGITS).contains(&long.len()))?;
    let double: f64 = stored.parse().ok()?;
    let is_long_form = digits(&format!("{double:.*e}", long.len() - 1)) == long;
    Some(format!("{double:e}")).filter(|short| is_long_form && digits(short).len() <= SHOWN_DIGITS)
}

/// `1.25` as `125e-2`, which means the same whatever decimal mark the cells of text have.
fn without_mark(number: &str) -> String {
    let (digits, power) = number.split_once(['e', 'E']).unwrap_or((number, "0"));
    match (digits.split_once('.'), power.parse::<i32>()) {
        (Some((whole, fraction)), Ok(power)) => {
            format!("{whole}{fraction}e{}", i64::from(power) - fraction.len() as i64)
        }
        _ => number.to_owned(),
    }
}
