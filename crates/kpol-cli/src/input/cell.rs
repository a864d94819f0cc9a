//! One cell of a file as a number.

use crate::args::Decimal;
use kpol::Number;
use kpol::algebra::NumberError;

/// Marks that group digits in threes under either decimal mark.
const GROUPING: [char; 7] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '\u{2019}', '_'];
const SIGNS: [char; 4] = ['+', '-', '\u{2212}', '\u{2013}'];

pub(super) fn number(cell: &str, decimal: Decimal) -> Result<Number, NumberError> {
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
pub(super) fn looks_numeric(cell: &str) -> bool {
    let digits = cell.trim_start_matches(SIGNS).trim_start_matches(['.', ',']);
    let is_word = || {
        digits
            .split_whitespace()
            .skip(1)
            .any(|word| word.chars().take_while(|c| c.is_alphabetic()).count() > 2)
    };
    (digits.starts_with(|c: char| c.is_ascii_digit()) && !is_word())
        || cell.parse::<Number>() == Err(NumberError::NotFinite)
        || ["na", "n/a", "#n/a", "null", "none"]
            .iter()
            .any(|missing| cell.eq_ignore_ascii_case(missing))
}
