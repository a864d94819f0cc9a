//! STL. The binary form is 80 bytes of any text, a count, and 50 bytes for each triangle: a normal
//! and three corners in 32-bit floats, and two more bytes. The text form has `vertex X Y Z` between
//! `solid` and `endsolid`. Each triangle repeats its corners, so a vertex is taken only the first time.

use super::records::number;
use super::{Recognised, Request};
use crate::binary::{Bytes, Order, Scalar};
use crate::error::Error;
use crate::file::{File, Line};
use crate::table::Table;
use kpol_algebra::Number;
use std::collections::HashSet;

const HEADER: usize = 80;
const TRIANGLE: usize = 50;
const VECTOR: usize = 12;

pub(super) fn read(file: &File<'_>, _: Request<'_>) -> Recognised {
    // The header of a binary file may begin with `solid` too, so its length decides.
    let body = file.bytes.get(HEADER..).map(|rest| Bytes { rest, order: Order::Little });
    let is_as_announced = |mut body: Bytes<'_>| {
        body.count(4).is_ok_and(|count| count.checked_mul(TRIANGLE) == Some(body.rest.len()))
    };
    if body.is_some_and(is_as_announced) || (file.has_extension("stl") && file.text().is_none()) {
        return Some(
            body.ok_or_else(|| Error::invalid("this STL file is cut short")).and_then(binary),
        );
    }
    let lines = file.lines()?;
    let opens_with = |line: Line<'_>, keyword: &str| {
        line.words().next().is_some_and(|word| word.eq_ignore_ascii_case(keyword))
    };
    let (first, second) = (lines.clone().next()?, lines.clone().nth(1)?);
    (opens_with(first, "solid") && (opens_with(second, "facet") || opens_with(second, "endsolid")))
        .then(|| text(lines))
}

fn binary(mut bytes: Bytes<'_>) -> Result<Table, Error> {
    let count = bytes.count(4)?;
    let triangles = bytes.take(count, TRIANGLE, "triangles of binary STL")?;
    if bytes.rest.len() >= TRIANGLE {
        return Err(Error::invalid(format!(
            "this STL file has more than the {count} triangles that it announces"
        )));
    }
    let mut vertices = Vertices::default();
    for triangle in triangles.rest.chunks(TRIANGLE) {
        let mut corners = Bytes { rest: &triangle[VECTOR..], ..triangles };
        for _ in 0..3 {
            let mut next = || corners.number(Scalar::Float(4), vertices.seen.len());
            let vertex = [next()?, next()?, next()?];
            vertices.push(vertex);
        }
    }
    Ok(vertices.table())
}

fn text<'a>(lines: impl Iterator<Item = Line<'a>>) -> Result<Table, Error> {
    let (mut vertices, mut corners, mut is_closed, mut last) = (Vertices::default(), 0, false, 1);
    for line in lines {
        let words: Vec<&str> = line.words().collect();
        (is_closed, last) = (false, line.number);
        match (words[0].to_ascii_lowercase().as_str(), &words[1..]) {
            ("vertex", [x, y, z]) => {
                vertices.push([number(x, last, 1)?, number(y, last, 2)?, number(z, last, 3)?]);
                corners += 1;
            }
            ("vertex", _) => return Err(Error::row_width(last, words.len(), 4)),
            ("endloop", _) if std::mem::take(&mut corners) < 3 => {
                return Err(Error::malformed(last, "this facet has fewer than three vertices"));
            }
            ("endsolid" | "end", _) => is_closed = true,
            ("solid" | "facet" | "outer" | "endloop" | "endfacet" | "color", _) => {}
            _ => return Err(Error::malformed(last, "this line opens with no keyword of STL")),
        }
    }
    if !is_closed {
        return Err(Error::malformed(last, "there is no `endsolid`; the file is cut short"));
    }
    Ok(vertices.table())
}

#[derive(Default)]
struct Vertices {
    seen: HashSet<[Number; 3]>,
    values: Vec<Number>,
}

impl Vertices {
    fn push(&mut self, vertex: [Number; 3]) {
        if !self.seen.contains(&vertex) {
            self.values.extend_from_slice(&vertex);
            self.seen.insert(vertex);
        }
    }

    fn table(self) -> Table {
        Table { values: self.values, ..Table::new(3) }
    }
}
