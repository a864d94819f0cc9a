//! XYZ: a count, a line of comment, and rows of an element and three coordinates, perhaps in several
//! frames. Scanners write a count and then just as many rows of three.

use super::records::{Announced, Record};
use super::{Recognised, Request};
use crate::file::File;
use crate::notice::Notice;
use crate::table::Table;

const ATOM: Record = Record { labels: 1, dimension: 3, extras: true };

pub(super) fn read(file: &File<'_>, _: Request<'_>) -> Recognised {
    let mut lines = file.lines()?;
    let announced = Announced::by(lines.next()?)?;
    // From the text itself, as the comment may be blank or hold a `#`.
    let comment = file.text()?.lines().nth(announced.line)?.trim();
    let is_scan = comment.split_whitespace().count() == 3
        && lines.clone().all(|line| line.word_count() == 3)
        && lines.clone().count() == announced.count;
    if is_scan {
        return Some(Record::bare(3).read(lines, Some(announced)));
    }
    let rows = lines.filter(|line| line.number > announced.line + 1);
    let first = rows.clone().next().filter(|row| row.word_count() >= 4)?;
    // Two counts above rows of numbers are Qhull's.
    if !first.starts_with_letter() && comment.parse::<usize>().is_ok() {
        return None;
    }
    let Some(next_frame) = rows.clone().nth(announced.count).and_then(Announced::by) else {
        return Some(ATOM.read(rows, Some(announced)));
    };
    let notices = vec![Notice::FirstFrame { next_line: next_frame.line }];
    Some(
        ATOM.read(rows.take(announced.count), Some(announced))
            .map(|table| Table { notices, ..table }),
    )
}
