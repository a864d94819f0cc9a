//! OFF, by the Geomview manual: a keyword, the numbers of vertices, faces and edges, the vertices,
//! and a line for each face. Letters before the keyword add to a vertex: `ST` a texture, `C` a colour,
//! `N` a normal and `4` a homogeneous coordinate. With `n`, the dimension comes before the counts.
//! The keyword may be missing, and Qhull writes the dimension in its place.

use super::records::{Announced, Record, flowing};
use super::{Recognised, Request};
use crate::binary::{Bytes, Order, Scalar};
use crate::error::{Error, ErrorKind};
use crate::file::{File, Line};
use crate::notice::Notice;
use crate::table::Table;
use kpol_algebra::Number;
use kpol_support::words::quoted;

/// The letters before `OFF`, and what follows it.
fn keyword(text: &str) -> Option<(&str, &str)> {
    let (letters, rest) = text.split_once("OFF")?;
    let ends = !rest.starts_with(|c: char| !c.is_whitespace() && !c.is_ascii_digit());
    (ends && letters.chars().all(|c| "STCN4n".contains(c))).then_some((letters, rest))
}

pub(super) fn read(file: &File<'_>, _: Request<'_>) -> Recognised {
    if let Some((first, body)) = file.first_line()
        && let Some((letters, rest)) = keyword(first)
        && rest.trim_start().starts_with("BINARY")
    {
        return Some(binary(letters, Bytes { rest: body, order: Order::Big }));
    }
    let mut lines = file.lines()?;
    let first = lines.next()?;
    if let Some((letters, text)) = keyword(first.text) {
        // The counts may share the keyword's line, even without a space.
        return Some(mesh(letters, Line { text, ..first }, lines));
    }
    // Without the keyword, only faces that are as announced bear the header out.
    let (letters, counts) = match first.word_count() {
        1 => ("n", lines.clone().next()?),
        _ => ("", first),
    };
    let [_, faces, _] = counts.counts()?[..] else { return None };
    if file.has_extension("off") {
        return Some(mesh(letters, first, lines));
    }
    let last = file.last_line()?;
    (faces > 0 && is_face(last) && (last.word_count() != 3 || first.text == "2"))
        .then(|| mesh(letters, first, lines))
        .filter(Result::is_ok)
}

/// A count, as many indices, and perhaps a colour.
fn is_face(line: Line<'_>) -> bool {
    let mut words = line.words().map(str::parse::<usize>);
    let Some(Ok(corners)) = words.next() else { return false };
    words.take(corners).flatten().count() == corners
}

fn mesh<'a>(
    letters: &str,
    first: Line<'a>,
    lines: impl Iterator<Item = Line<'a>> + Clone,
) -> Result<Table, Error> {
    let split = |line: Line<'a>| line.words().map(move |word| (line.number, word));
    let mut words = [first].into_iter().chain(lines.clone()).flat_map(split).peekable();
    let count = |word: Option<(usize, &str)>| {
        // A file that ends here is reported at its keyword.
        let (line, word) = word.unwrap_or((first.number, ""));
        word.parse().map(|count| Announced { line, count }).map_err(|_| {
            Error::malformed(line, format!("expected a count of an OFF file, not {}", quoted(word)))
        })
    };
    let dimension = if letters.contains('n') { count(words.next())?.count } else { 3 };
    let dimension = dimension.saturating_add(letters.contains('4').into());
    let vertices = count(words.next())?;
    let faces = words.next_if(|&(line, _)| line == vertices.line).map(|word| count(Some(word)));
    let faces = faces.transpose()?.unwrap_or(Announced { count: 0, ..vertices });

    let mut body = lines.skip_while(|line| line.number <= vertices.line);
    let has_line_for_each = body.clone().count() == vertices.count.saturating_add(faces.count);
    let first_width = body.clone().next().map(Line::word_count);
    let is_lettered = letters.contains(['C', 'N', 'S']);
    let table = if is_lettered || has_line_for_each || first_width == Some(dimension) {
        // Colours often come without their letter; then every vertex has one.
        let extras = is_lettered || first_width > Some(dimension);
        Record { labels: 0, dimension, extras }
            .read(body.by_ref().take(vertices.count), Some(vertices))?
    } else {
        flowing(&mut body, dimension, vertices)?
    };
    check_faces(body, faces)?;
    divided(table, letters)
}

/// A wrong count of vertices shows here: faces are missing, or vertices stand in their place.
fn check_faces<'a>(
    mut lines: impl Iterator<Item = Line<'a>>,
    faces: Announced,
) -> Result<(), Error> {
    let mut found = 0;
    for line in lines.by_ref().take(faces.count) {
        if !is_face(line) {
            return Err(Error::malformed(
                line.number,
                "expected a face here; check the counts above",
            ));
        }
        found += 1;
    }
    faces.check(found, "face")?;
    // Some programs go on with the edges.
    let is_edge = |line: &Line<'_>| faces.count > 0 && line.counts().is_some();
    match lines.find(|line| !is_edge(line) && !line.starts_with_letter()) {
        Some(line) => {
            Err(Error::malformed(line.number, "the file has more rows than it announces"))
        }
        None => Ok(()),
    }
}

/// All of it in 32 bits, highest byte first.
fn binary(letters: &str, mut bytes: Bytes<'_>) -> Result<Table, Error> {
    let dimension = if letters.contains('n') { bytes.count(4)? } else { 3 };
    let dimension = dimension.saturating_add(letters.contains('4').into());
    let extras =
        [('N', 3), ('C', 4), ('S', 2)].map(|(letter, n)| n * usize::from(letters.contains(letter)));
    let (vertices, faces, _edges) = (bytes.count(4)?, bytes.count(4)?, bytes.count(4)?);
    let size = dimension.saturating_add(extras.iter().sum()).saturating_mul(4);
    let rows = bytes.take(vertices, size, "vertices")?;
    let mut table = Table::new(dimension);
    for (point, rest) in rows.rest.chunks(size.max(1)).enumerate() {
        let mut row = Bytes { rest, ..rows };
        for _ in 0..dimension {
            table.values.push(row.number(Scalar::Float(4), point)?);
        }
    }
    // A face is its corners and then the parts of its colour, each after their count.
    for _ in 0..faces.saturating_mul(2) {
        let count = bytes.count(4)?;
        bytes.take(count, 4, "numbers of a face")?;
    }
    divided(table, letters)
}

/// Divides out a homogeneous coordinate.
fn divided(mut table: Table, letters: &str) -> Result<Table, Error> {
    if !letters.contains('4') {
        return Ok(table);
    }
    let mut values = Vec::new();
    for (point, row) in (1..).zip(table.values.chunks(table.width)) {
        let (weight, coordinates) = row.split_last().expect("a row has its weight");
        if *weight == Number::default() {
            let message = format!("point {point} is at infinity: its last coordinate is 0");
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        for coordinate in coordinates {
            let quotient = coordinate.over(weight).map_err(|limit| {
                Error::new(ErrorKind::Unsupported, format!("point {point}: {limit}"))
            })?;
            values.push(quotient.expect("the weight is not zero"));
        }
    }
    table.notices.push(Notice::Divided);
    Ok(Table { width: table.width - 1, values, ..table })
}
