//! XYZ: a count, a line of comment, and rows of an element and three coordinates, perhaps in several
//! frames. In extended XYZ the comment has `Properties=NAME:TYPE:COLUMNS:...`, and the coordinates are
//! the columns of `pos`.

use super::records::{Announced, Record};
use super::{Recognised, Request};
use crate::error::Error;
use crate::file::File;
use crate::notice::Notice;
use crate::table::Table;

const ATOM: Record = Record { labels: 1, dimension: 3, extras: true };
/// The greatest atomic number.
const ELEMENTS: u8 = 118;

pub(super) fn read(file: &File<'_>, _: Request<'_>) -> Recognised {
    let mut lines = file.lines()?;
    let announced = Announced::by(lines.next()?)?;
    // From the text itself, as the comment may be blank or hold a `#`.
    let comment = file.text()?.lines().nth(announced.line)?.trim();
    let rows = lines.filter(|line| line.number > announced.line + 1);
    let record = match properties(comment) {
        Some(properties) => positions(properties).ok_or_else(|| {
            Error::malformed(announced.line + 1, "its Properties have no `pos:R:3`")
        }),
        None => {
            let first = rows.clone().next().filter(|row| row.word_count() >= 4)?;
            let is_number = first.words().next()?.parse::<u8>().is_ok_and(|n| n <= ELEMENTS);
            // Two counts above rows of numbers are Qhull's.
            let is_atom =
                first.starts_with_letter() || (is_number && comment.parse::<usize>().is_err());
            Ok(is_atom.then_some(ATOM)?)
        }
    };
    let next_frame = rows.clone().nth(announced.count).and_then(Announced::by);
    let rows = rows.take(if next_frame.is_some() { announced.count } else { usize::MAX });
    Some(record.and_then(|record| record.read(rows, Some(announced))).map(|mut table: Table| {
        table.notices.extend(next_frame.map(|frame| Notice::FirstFrame { next_line: frame.line }));
        table
    }))
}

/// The value of `Properties`, which may be quoted.
fn properties(comment: &str) -> Option<&str> {
    let lower = comment.to_ascii_lowercase();
    let value = |(at, key): (usize, &str)| {
        let is_key = at == 0 || comment[..at].ends_with(char::is_whitespace);
        comment[at + key.len()..].trim_start().strip_prefix('=').filter(|_| is_key)
    };
    let value = lower.match_indices("properties").find_map(value)?;
    Some(value.split_whitespace().next()?.trim_matches(['"', '\'']))
}

fn positions(properties: &str) -> Option<Record> {
    let parts: Vec<&str> = properties.split(':').collect();
    let mut labels: usize = 0;
    for [name, _, columns] in parts.as_chunks().0 {
        let columns = columns.parse().ok()?;
        if ["pos", "positions"].iter().any(|known| name.eq_ignore_ascii_case(known)) {
            return Some(Record { labels, dimension: columns, extras: true });
        }
        labels = labels.checked_add(columns)?;
    }
    None
}
