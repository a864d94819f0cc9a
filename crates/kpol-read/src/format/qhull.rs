//! Qhull's input: the dimension and the count, on one line or two and in either order, and then the
//! coordinates, whatever the line breaks. Text that is no number begins a comment.

use super::records::{Announced, Record, flowing};
use super::{Goal, Recognised, Request};
use crate::cell::is_value;
use crate::file::{File, Line};
use crate::notice::Notice;

/// Lines of comment that may stand above the dimension; as many as above a table.
const TITLE_LINES: usize = 20;

/// The counts that open a line, if all else on it is a comment, and whether there is one.
fn counts(line: Line<'_>) -> Option<(Vec<Announced>, bool)> {
    let count = |word: &str| Some(Announced { line: line.number, count: word.parse().ok()? });
    let counts: Vec<Announced> = line.words().map_while(count).take(3).collect();
    let comment = line.words().nth(counts.len());
    let is_prose = |word: &str| !is_value(word) && !word.starts_with([',', ';', '|']);
    comment.is_none_or(is_prose).then_some((counts, comment.is_some()))
}

fn is_comment(line: &Line<'_>) -> bool {
    line.starts_with_letter() && !line.words().next().is_some_and(is_value)
}

pub(super) fn read(file: &File<'_>, request: Request<'_>) -> Recognised {
    let titles = file.lines()?.take(TITLE_LINES).take_while(is_comment);
    let titles: Vec<usize> = titles.map(|line| line.number).collect();
    let mut lines = file.lines()?.skip(titles.len());
    let (mut numbers, has_comment) = counts(lines.next()?)?;
    let shares_line = numbers.len() == 2;
    if numbers.len() == 1 {
        numbers.extend(counts(lines.next()?)?.0);
    }
    let [first, second] = numbers[..] else { return None };
    let is_announced = has_comment || file.has_extension("qhull");

    // A column of numbers may begin with any two, so a row or a comment must bear the header out.
    let width = lines.clone().next().map(Line::word_count);
    let (dimension, count) = match width {
        Some(width) if width == second.count && width != first.count => (second.count, first),
        _ => (first.count, second),
    };
    // Under a line of two numbers, rows of two are a table, and that line is its first point.
    let is_table = width.is_none_or(|width| width == 1 || (width == 2 && shares_line));
    let is_row = lines
        .clone()
        .next()
        .map_or(file.opening().contains("rbox"), |row| row.words().all(is_value));
    if dimension == 0 || !is_row || (is_table && !is_announced) {
        return None;
    }
    let row_by_row = Record::bare(dimension).read(lines.clone(), Some(count));
    let read = row_by_row.or_else(|error| {
        let all = flowing(&mut lines, dimension, count).ok().filter(|_| lines.next().is_none());
        all.ok_or(error)
    });
    // The numbers of a set may have spaces in them.
    let is_sure = width == Some(dimension) && (request.goal == Goal::Points || has_comment);
    (read.is_ok() || is_sure).then(|| {
        read.map(|mut table| {
            table.notices.extend((!titles.is_empty()).then_some(Notice::Title { lines: titles }));
            table
        })
    })
}
