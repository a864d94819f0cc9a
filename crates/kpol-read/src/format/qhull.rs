//! Qhull: the dimension with any comment, the count, and the rows. The two may also share a line.

use super::records::{Announced, Record};
use super::{Recognised, Request};
use crate::cell::looks_numeric;
use crate::file::File;

pub(super) fn read(file: &File<'_>, _: Request<'_>) -> Recognised {
    let mut lines = file.lines()?;
    let first = lines.next()?;
    let mut words = first.text.split_whitespace();
    let dimension: usize = words.next()?.parse().ok()?;
    let second = words.next();
    let has_comment = second.is_some_and(|word| !looks_numeric(word));
    let announced = match second.filter(|_| !has_comment) {
        None => Announced::by(lines.next()?)?,
        // In the plane, a line of two numbers is a point.
        Some(_) if dimension <= 2 || words.next().is_some() => return None,
        Some(count) => Announced { line: first.number, count: count.parse().ok()? },
    };
    // A column of numbers may begin with any two, so a row or a comment must bear the header out.
    let fits = lines.clone().next().map_or(has_comment, |line| line.word_count() == dimension);
    (fits && (dimension > 1 || has_comment))
        .then(|| Record::bare(dimension).read(lines, Some(announced)))
}
