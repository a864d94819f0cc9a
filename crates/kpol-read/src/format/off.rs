//! OFF: a keyword, the numbers of vertices, faces and edges, and then the vertices. Letters before
//! the keyword add to a vertex: `ST` a texture, `C` a colour, `N` a normal and `4` a homogeneous
//! coordinate. With `n`, the dimension comes before the counts.

use super::records::{Announced, Record};
use super::{Recognised, Request};
use crate::error::{Error, ErrorKind};
use crate::file::{File, Line};
use crate::table::Table;
use kpol_support::words::quoted;

pub(super) fn read(file: &File<'_>, _: Request<'_>) -> Recognised {
    let lines = file.lines()?;
    let first = lines.clone().next()?;
    let letters = first.text.split_whitespace().next()?.strip_suffix("OFF")?;
    letters.chars().all(|c| "STCN4n".contains(c)).then(|| vertices(lines, first.number, letters))
}

fn vertices<'a>(
    lines: impl Iterator<Item = Line<'a>> + Clone,
    first_line: usize,
    letters: &str,
) -> Result<Table, Error> {
    if letters.contains('4') {
        let message = "OFF files of homogeneous coordinates are not read; divide them out";
        return Err(Error::new(ErrorKind::Unsupported, message).on_line(first_line));
    }
    // The counts may share the keyword's line.
    let split = |line: Line<'a>| line.text.split_whitespace().map(move |word| (line.number, word));
    let mut words = lines.clone().flat_map(split).skip(1);
    let mut next_count = || {
        // A file that ends here is reported at its keyword.
        let (line, word) = words.next().unwrap_or((first_line, ""));
        word.parse().map(|count| Announced { line, count }).map_err(|_| {
            Error::malformed(
                line,
                format!("expected a count of an OFF file in text form, not {}", quoted(word)),
            )
        })
    };
    let dimension = if letters.contains('n') { next_count()?.count } else { 3 };
    let announced = next_count()?;
    let rows = lines.filter(|line| line.number > announced.line).take(announced.count);
    Record { labels: 0, dimension, extras: letters.contains(['C', 'N', 'S']) }
        .read(rows, Some(announced))
}
