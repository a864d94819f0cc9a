//! What is a comment, and what only begins like one.

use crate::cell::{is_spreadsheet_error, is_value};

const MARKS: [&str; 4] = ["#", "//", "%", "\\\\"];
/// What may stand between cells, beside spaces.
const DELIMITERS: [char; 4] = [',', ';', '\t', '|'];

/// What follows the mark, if the line is a comment.
pub(crate) fn remark(line: &str) -> Option<&str> {
    let line = line.trim_start();
    let rest = MARKS.iter().find_map(|mark| line.strip_prefix(mark))?;
    (!opens_with_error(line) && !is_pari_result(line)).then_some(rest)
}

/// Whether the first cell is a spreadsheet's error, whichever the delimiter turns out to be.
fn opens_with_error(line: &str) -> bool {
    let (cell, rest) = line.split_once(DELIMITERS).unwrap_or((line, ""));
    let mut words = cell.split_whitespace();
    let Some(first) = words.next() else { return false };
    if first.len() >= 3 && first.bytes().all(|byte| byte == b'#') {
        // A number that was too wide for its column, unless it is a banner.
        return first == cell && rest.split(DELIMITERS).any(|cell| is_value(cell.trim()));
    }
    // "#Why? See below" is prose, but "#N/A Invalid Security" is not.
    is_spreadsheet_error(first)
        && (words.clone().next().is_none() || first == "#N/A" || words.any(is_value))
}

/// PARI/GP prints `%1 = ...`.
fn is_pari_result(line: &str) -> bool {
    let number = line.strip_prefix('%').and_then(|rest| rest.split_once('='));
    number.is_some_and(|(number, _)| number.trim_end().parse::<u32>().is_ok())
}

/// The line without a note after its last number, as in `1, 2 # the origin`.
pub(crate) fn without_note(line: &str) -> &str {
    let opens_note = |at: usize| {
        let (data, note) = line.split_at(at);
        let Some(words) = MARKS.iter().find_map(|mark| note.strip_prefix(mark)) else {
            return false;
        };
        let is_note = if note.starts_with('#') {
            // `#2` is a label.
            !words.starts_with(|c: char| c.is_ascii_digit()) && !opens_with_error(note)
        } else {
            // `5 %` and `5% off` are percentages.
            data.ends_with(char::is_whitespace)
                && words.trim_start_matches(' ').starts_with(char::is_alphabetic)
        };
        let data = data.trim_end_matches(|c: char| c == ' ' || DELIMITERS.contains(&c));
        is_note && data.ends_with(|c: char| c.is_ascii_digit() || ".)]}\"".contains(c))
    };
    let mut is_quoted = false;
    let note = line.bytes().enumerate().position(|(at, byte)| {
        is_quoted ^= byte == b'"';
        b"#%/\\".contains(&byte) && !is_quoted && opens_note(at)
    });
    note.map_or(line, |at| &line[..at])
}

/// The text with `change` made to each line, if that changes any. Lines keep their numbers.
pub(crate) fn shortened(text: &str, change: impl Fn(&str) -> &str) -> Option<String> {
    // Each mark has one of these, and most large files have none.
    let has_marks = ['#', '/', '%', '\\'].into_iter().any(|mark| text.contains(mark));
    if !has_marks || text.lines().all(|line| change(line).len() == line.len()) {
        return None;
    }
    Some(text.lines().flat_map(|line| [change(line), "\n"]).collect())
}
