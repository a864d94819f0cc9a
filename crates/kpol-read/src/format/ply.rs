//! PLY, after Greg Turk's description: a header of elements, each with a count and properties, and
//! then their rows, as text or in binary. The points are the properties `x`, `y` and `z` of the element
//! `vertex`. The other elements are only checked to be there.

use super::records::{Announced, number};
use super::{AXES, Recognised, Request};
use crate::binary::{Bytes, Order, Scalar};
use crate::error::Error;
use crate::file::{File, Line, not_text};
use crate::notice::Notice;
use crate::table::Table;
use kpol_algebra::Number;

const END: &str = "end_header";

struct Element {
    name: String,
    announced: Announced,
    properties: Vec<Property>,
}

struct Property {
    scalar: Scalar,
    /// For a list, the type of its length.
    length: Option<Scalar>,
    /// The coordinate that it is.
    axis: Option<usize>,
}

pub(super) fn read(file: &File<'_>, _: Request<'_>) -> Recognised {
    // Text may have been saved in another encoding, which the raw bytes do not show.
    let is_raw = file.first_line().is_some_and(|(first, _)| first.eq_ignore_ascii_case("ply"));
    let is_text = || file.opening().lines().next().is_some_and(|first| first.trim() == "ply");
    (is_raw || is_text())
        .then(|| mesh(file, if is_raw { file.bytes } else { file.text().unwrap_or("").as_bytes() }))
}

fn mesh(file: &File<'_>, bytes: &[u8]) -> Result<Table, Error> {
    let mut lines = bytes.split_inclusive(|&byte| byte == b'\n');
    let mut length = 0;
    let end = lines.position(|line| {
        length += line.len();
        line.trim_ascii() == END.as_bytes()
    });
    let end = end.ok_or_else(|| Error::invalid(format!("this PLY file has no `{END}`")))?;
    let (header, body) = bytes.split_at(length);
    let (order, elements) = elements(&String::from_utf8_lossy(header))?;
    let vertex = elements.iter().find(|element| element.name == "vertex");
    let has = |axis| vertex.is_some_and(|v| v.properties.iter().any(|p| p.axis == Some(axis)));
    if !has(0) || !has(1) {
        return Err(Error::invalid("this PLY file has no element `vertex` with `x` and `y`"));
    }
    let mut table = Table::new(2 + usize::from(has(2)));
    if vertex.is_some_and(|vertex| vertex.properties.len() > table.width) {
        let taken = AXES[..table.width].iter().map(|&axis| axis.to_owned()).collect();
        table.notices.push(Notice::Columns { taken });
    }
    match order {
        Some(order) => binary(&elements, Bytes { rest: body, order }, &mut table)?,
        None => {
            let lines =
                file.lines().ok_or_else(not_text)?.skip_while(|line| line.number <= end + 1);
            text(&elements, lines, &mut table)?;
        }
    }
    Ok(table)
}

fn scalar(name: &str) -> Option<Scalar> {
    Some(match name {
        "char" | "int8" => Scalar::Signed(1),
        "uchar" | "uint8" => Scalar::Unsigned(1),
        "short" | "int16" => Scalar::Signed(2),
        "ushort" | "uint16" => Scalar::Unsigned(2),
        "int" | "int32" => Scalar::Signed(4),
        "uint" | "uint32" => Scalar::Unsigned(4),
        "int64" => Scalar::Signed(8),
        "uint64" => Scalar::Unsigned(8),
        "float" | "float32" => Scalar::Float(4),
        "double" | "float64" => Scalar::Float(8),
        _ => return None,
    })
}

/// The order of bytes, unless it is text, and the elements.
fn elements(header: &str) -> Result<(Option<Order>, Vec<Element>), Error> {
    let (mut format, mut elements) = (None, Vec::<Element>::new());
    for line in Line::all(header).skip(1) {
        let mut understand = || {
            match line.words().collect::<Vec<_>>()[..] {
                ["format", "ascii", _] => format = Some(None),
                ["format", "binary_little_endian", _] => format = Some(Some(Order::Little)),
                ["format", "binary_big_endian", _] => format = Some(Some(Order::Big)),
                ["element", name, count] => elements.push(Element {
                    name: name.to_owned(),
                    announced: Announced { line: line.number, count: count.parse().ok()? },
                    properties: Vec::new(),
                }),
                ["property", "list", length, item, _] => {
                    let length =
                        scalar(length).filter(|length| !matches!(length, Scalar::Float(_)))?;
                    let property =
                        Property { scalar: scalar(item)?, length: Some(length), axis: None };
                    elements.last_mut()?.properties.push(property);
                }
                ["property", kind, name] => {
                    let element = elements.last_mut()?;
                    let axis = AXES.iter().position(|axis| name.eq_ignore_ascii_case(axis));
                    let axis = axis.filter(|_| element.name == "vertex");
                    element.properties.push(Property { scalar: scalar(kind)?, length: None, axis });
                }
                ["format" | "element" | "property", ..] => return None,
                _ => {}
            }
            Some(())
        };
        understand()
            .ok_or_else(|| Error::malformed(line.number, "this is no line of a PLY header"))?;
    }
    // An element without properties has rows of no length, however many.
    elements.retain(|element| !element.properties.is_empty());
    Ok((format.ok_or_else(|| Error::invalid("this PLY file has no `format` line"))?, elements))
}

/// Adds the coordinates of a row, if it has any.
fn push(table: &mut Table, point: [Option<Number>; 3]) -> Result<(), Error> {
    table.values.extend(point.into_iter().flatten());
    if table.values.len().is_multiple_of(table.width) {
        Ok(())
    } else {
        Err(Error::invalid("this PLY file has two kinds of vertex"))
    }
}

fn binary(elements: &[Element], mut bytes: Bytes<'_>, table: &mut Table) -> Result<(), Error> {
    for Element { name, announced, properties } in elements {
        let least = properties.iter().map(|p| p.length.unwrap_or(p.scalar).size()).sum();
        { bytes }.take(announced.count, least, &format!("rows of `{name}`"))?;
        for row in 0..announced.count {
            let mut point = [None, None, None];
            for property in properties {
                if let Some(axis) = property.axis {
                    point[axis] = Some(bytes.number(property.scalar, row)?);
                } else {
                    let count =
                        property.length.map_or(Ok(1), |length| bytes.count(length.size()))?;
                    bytes.take(count, property.scalar.size(), "numbers in a list")?;
                }
            }
            push(table, point)?;
        }
    }
    match bytes.rest.trim_ascii() {
        [] => Ok(()),
        rest => Err(Error::invalid(format!(
            "this PLY file has {} bytes more than it announces",
            rest.len()
        ))),
    }
}

fn text<'a>(
    elements: &[Element],
    mut lines: impl Iterator<Item = Line<'a>>,
    table: &mut Table,
) -> Result<(), Error> {
    for Element { name, announced, properties } in elements {
        let mut rows = 0;
        for line in lines.by_ref().take(announced.count) {
            let words: Vec<&str> = line.words().collect();
            let (mut point, mut column) = ([None, None, None], 0_usize);
            for property in properties {
                let word = words.get(column);
                if let (Some(axis), Some(word)) = (property.axis, word) {
                    point[axis] = Some(number(word, line.number, column)?);
                }
                let items =
                    word.filter(|_| property.length.is_some()).map_or(Ok(0), |word| word.parse());
                let items: usize = items.map_err(|_| {
                    Error::invalid("expected the length of a list").in_cell(line.number, column)
                })?;
                column = column.saturating_add(items).saturating_add(1);
            }
            if column != words.len() {
                return Err(Error::row_width(line.number, words.len(), column));
            }
            push(table, point)?;
            rows += 1;
        }
        announced.check(rows, &format!("`{name}` row"))?;
    }
    lines.next().map_or(Ok(()), |line| {
        Err(Error::malformed(line.number, "the file has more rows than it announces"))
    })
}
