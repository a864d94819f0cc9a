//! `.node` and `.poly` of Triangle and TetGen. The first line has the numbers of points, dimensions,
//! attributes and boundary markers. A row is an index, the coordinates, the attributes and the marker.
//! A `.poly` file goes on with segments or facets, holes and regions, which are no vertices.

use super::records::{Announced, Record};
use super::{Recognised, Request};
use crate::error::{Error, ErrorKind};
use crate::file::{File, Line};
use crate::notice::Notice;
use crate::table::{Table, Wanted};

pub(super) fn read(file: &File<'_>, request: Request<'_>) -> Recognised {
    let mut lines = file.lines()?;
    let first = lines.next()?;
    let (count, dimension, rest) = match first.counts()?[..] {
        [count, dimension @ (2 | 3), ref rest @ ..] if rest.len() <= 2 => {
            (count, dimension, rest.to_vec())
        }
        _ => return None,
    };
    let announced = Announced { line: first.number, count };
    if ["node", "poly", "smesh"].iter().any(|extension| file.has_extension(extension)) {
        return Some(vertices(lines, dimension, announced, !file.has_extension("node")));
    }
    // Under another name, every row must be as announced, with its index.
    let [attributes, markers @ (0 | 1)] = rest[..] else { return None };
    let width = attributes.checked_add(1 + dimension + markers)?;
    let index = |line: Line<'_>| line.words().next()?.parse::<usize>().ok();
    let start = lines.clone().next().and_then(index).filter(|&start| start <= 1)?;
    let is_row =
        |(at, line): &(usize, Line<'_>)| line.word_count() == width && index(*line) == Some(*at);
    let rows = (start..).zip(lines.clone().take(count)).take_while(is_row).count();
    let ends = lines.clone().nth(rows).is_none_or(|next| next.word_count() <= 2);
    // A table of four columns may look the same; a name for each takes it so.
    let is_table = width == 4 && (matches!(request.wanted, Wanted::Exactly(4)) || rows < 2);
    // The first line of a table is as wide as the others, so with other rows it is a header in any case.
    let is_cut_short = width != 4 && rows > 0 && lines.clone().nth(rows).is_none();
    ((rows == count && ends && !is_table) || is_cut_short)
        .then(|| vertices(lines, dimension, announced, true))
}

fn vertices<'a>(
    lines: impl Iterator<Item = Line<'a>>,
    dimension: usize,
    announced: Announced,
    may_go_on: bool,
) -> Result<Table, Error> {
    if announced.count == 0 && may_go_on {
        let message =
            "this .poly file leaves its vertices to the .node file of the same name; read that";
        return Err(Error::new(ErrorKind::Unsupported, message).on_line(announced.line));
    }
    // The next part opens with one or two counts.
    let rows = lines.take_while(|line| !may_go_on || line.word_count() > 2);
    let table = Record { labels: 1, dimension, extras: true }.read(rows, Some(announced))?;
    Ok(Table { notices: vec![Notice::positions(1..1 + dimension)], ..table })
}
