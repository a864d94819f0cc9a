//! One cell of a file as a number.

use crate::error::{Error, ErrorKind};
use crate::options::Decimal;
use kpol_algebra::{Number, NumberError};
use kpol_support::words::quoted;

/// Marks that group digits in threes under either decimal mark.
const GROUPING: [char; 7] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '\u{2019}', '_'];
const SIGNS: [char; 4] = ['+', '-', '\u{2212}', '\u{2013}'];
/// How a missing value is spelled.
const MISSING: [&str; 5] = ["na", "n/a", "#n/a", "null", "none"];

/// The number in a cell. The caller adds the place to an error.
#[inline]
pub(crate) fn number(cell: &str, decimal: Decimal) -> Result<Number, Error> {
    parse(cell, decimal).map_err(|error| match cell {
        "" => Error::new(ErrorKind::EmptyCell, "the cell is empty; fill it or remove the row"),
        _ => Error::new(ErrorKind::Number(error), format!("{}: {error}", quoted(cell))),
    })
}

/// Tries the plain spelling first, which needs no copy. Failing that, it respells the cell plainly:
/// the whole part loses its separators, if they are of one kind and group it in threes, and the
/// decimal mark becomes a point.
fn parse(cell: &str, decimal: Decimal) -> Result<Number, NumberError> {
    let (mark, other) = if decimal == Decimal::Point { ('.', ',') } else { (',', '.') };
    if decimal == Decimal::Point {
        match cell.parse() {
            Err(NumberError::Malformed) => {}
            plain => return plain,
        }
    }
    // Mathematica and PARI have their own E notation.
    let cell = cell.replace("*^", "e").replace(" E", "e").replace(" e", "e");
    let unsigned = cell.trim_start_matches(SIGNS);
    let is_separator = |c: char| c == other || GROUPING.contains(&c);
    let (whole, rest) = unsigned.split_at(
        unsigned.find(|c: char| !c.is_ascii_digit() && !is_separator(c)).unwrap_or(unsigned.len()),
    );
    let groups: Vec<&str> =
        whole.split(whole.chars().find(|&c| is_separator(c)).unwrap_or(other)).collect();
    let in_threes = (1..=3).contains(&groups[0].len())
        && !groups[0].starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3);
    if (groups.len() > 1 && !in_threes)
        || rest.contains(other)
        || groups.concat().contains(is_separator)
    {
        return Err(NumberError::Malformed);
    }
    format!(
        "{}{}{}",
        &cell[..cell.len() - unsigned.len()],
        groups.concat(),
        rest.replace(mark, ".")
    )
    .parse()
}

/// Whether a cell is meant as a number, readable or not, and so is no title or header.
pub(crate) fn looks_numeric(cell: &str) -> bool {
    let digits = cell.trim_start_matches(SIGNS).trim_start_matches(['.', ',']);
    // "2024 survey" is a title, but "12 km" is a bad value.
    let has_word = || {
        digits
            .split_whitespace()
            .skip(1)
            .any(|word| word.chars().take_while(|c| c.is_alphabetic()).count() > 2)
    };
    (digits.starts_with(|c: char| c.is_ascii_digit()) && !has_word())
        || cell.parse::<Number>() == Err(NumberError::NotFinite)
        || MISSING.iter().any(|missing| cell.eq_ignore_ascii_case(missing))
}
