//! A count, and as many rows of numbers. In Leica's `.pts` a row is x, y and z and then perhaps an
//! intensity and a colour, and several scans may follow one another. Facial landmarks, also `.pts`,
//! have `n_points:` and rows between braces.

use super::records::{Announced, Record};
use super::{Goal, Recognised, Request};
use crate::cell::is_value;
use crate::error::Error;
use crate::file::{File, Line};
use crate::table::{Table, Wanted};

pub(super) fn read(file: &File<'_>, request: Request<'_>) -> Recognised {
    let lines = file.lines()?;
    let mut head = lines.clone();
    let (first, second) = (head.next()?, head.next()?);
    if let Some(count) = second.text.strip_prefix("n_points:") {
        let announced = Announced::by(Line { text: count.trim(), ..second })?;
        let rows = head.filter(|line| !["{", "}"].contains(&line.text));
        return Some(Record::bare(2).read(rows, Some(announced)));
    }
    let (announced, width) = (Announced::by(first)?, second.word_count());
    if width < 2 || !second.words().all(is_value) {
        return None;
    }
    let record = match (request.wanted, width) {
        (Wanted::Exactly(names), _) if names == width => Record::bare(width),
        (_, 2 | 3) => Record::bare(width),
        (_, 6 | 7) => Record { labels: 0, dimension: 3, extras: true },
        _ if file.has_extension("pts") => Record { labels: 0, dimension: 3, extras: true },
        _ => Record::bare(width),
    };
    if file.has_extension("pts") {
        return Some(scans(lines, record));
    }
    // Otherwise the rows must be as announced, and alike. The numbers of a set may have spaces in them.
    let rows = lines.skip(1);
    let fits = (request.goal == Goal::Points || width > 2)
        && rows.clone().all(|row| row.word_count() == width)
        && rows.clone().count() == announced.count;
    if fits && record.dimension > 3 && matches!(request.wanted, Wanted::All) {
        return Some(Err(Error::unclear_columns((1..=width).map(|at| at.to_string()).collect())));
    }
    fits.then(|| record.read(rows, Some(announced)))
}

fn scans<'a>(lines: impl Iterator<Item = Line<'a>>, record: Record) -> Result<Table, Error> {
    let (mut lines, mut all) = (lines.peekable(), Table::new(record.dimension));
    while let Some(line) = lines.next() {
        let announced = Announced::by(line).expect("a scan ends at a count");
        let rows = std::iter::from_fn(|| lines.next_if(|&line| Announced::by(line).is_none()));
        let scan = record.read(rows, Some(announced))?;
        all.values.extend(scan.values);
        all.notices = if all.notices.is_empty() { scan.notices } else { all.notices };
    }
    Ok(all)
}
