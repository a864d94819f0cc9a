//! The formats, and the one list that tells them apart. A new format is a module here and a line in
//! [`FORMATS`].
//!
//! The published crates for OBJ, PLY, STL, WKT, GeoJSON and xlsx round decimals to floats, so only
//! the layers below these formats come from crates: CSV, JSON, XML and zip.

mod delimited;
mod foreign;
mod geojson;
mod list;
mod node;
mod npy;
mod obj;
mod off;
mod ply;
mod pts;
mod qhull;
mod records;
mod shapes;
mod stl;
mod tsplib;
mod wkt;
mod xlsx;
mod xyz;

use crate::error::{Error, ErrorKind};
use crate::file::{File, not_text};
use crate::notice::Notice;
use crate::options::Options;
use crate::table::{Table, Wanted, position};
use kpol_support::words::quoted;

/// The first format that recognises a file reads it. Binary ones come first, so that their bytes are
/// never decoded, and then those with a keyword. Delimited text takes any text, so it is last.
const FORMATS: &[Format] = &[
    Format::Columns(npy::read),
    Format::Columns(xlsx::read),
    Format::Points(ply::read),
    Format::Points(stl::read),
    Format::Columns(foreign::refuse),
    Format::Labelled(tsplib::read),
    Format::Points(off::read),
    Format::Points(obj::read),
    Format::Points(wkt::read),
    Format::Points(geojson::read),
    Format::Points(node::read),
    Format::Points(pts::read),
    Format::Labelled(xyz::read),
    Format::Points(qhull::read),
    Format::Columns(list::read),
    Format::Columns(delimited::read),
];

/// What coordinates are called where the file does not name them.
pub(crate) const AXES: [&str; 3] = ["x", "y", "z"];

/// `None` if the file is not in the format.
type Recognised = Option<Result<Table, Error>>;
type Reader = fn(&File<'_>, Request<'_>) -> Recognised;

enum Format {
    /// It says itself which numbers are coordinates, and gives them all. Picked positions count
    /// those, unless the file is also a plain table with a row for each point.
    Points(Reader),
    /// The same, but for points the positions count coordinates even then.
    Labelled(Reader),
    /// Its columns may hold anything, so it reads only the wanted ones.
    Columns(Reader),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Goal {
    Set,
    Points,
}

#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub(crate) goal: Goal,
    pub(crate) wanted: Wanted<'a>,
    pub(crate) options: &'a Options,
}

pub(crate) fn read(file: &File<'_>, request: Request<'_>) -> Result<Table, Error> {
    let recognise = |format: &Format| match format {
        Format::Columns(read) => read(file, request),
        Format::Labelled(read) if request.goal == Goal::Points => {
            Some(read(file, request)?.and_then(|all| pick(all, request.wanted)))
        }
        Format::Points(read) | Format::Labelled(read) => {
            Some(read(file, request)?.and_then(|all| {
                as_plain_table(file, request, all.rows())
                    .map_or_else(|| pick(all, request.wanted), Ok)
            }))
        }
    };
    FORMATS.iter().find_map(recognise).ok_or_else(not_text)?
}

/// The columns at the picked positions, if they have a value for each of `rows` points.
fn as_plain_table(file: &File<'_>, request: Request<'_>, rows: usize) -> Option<Table> {
    request.wanted.positions()?;
    let mut table = delimited::read(file, request)?.ok().filter(|table| table.rows() == rows)?;
    table.notices.push(Notice::PlainTable);
    Some(table)
}

/// The picked coordinates, each by its position or its axis.
fn pick(all: Table, wanted: Wanted<'_>) -> Result<Table, Error> {
    let Wanted::Picked(picks) = wanted else { return Ok(all) };
    let column = |pick: &String| {
        let axis = AXES.iter().position(|axis| pick.eq_ignore_ascii_case(axis));
        axis.or_else(|| position(pick)).filter(|&column| column < all.width).ok_or_else(|| {
            let (pick, width) = (quoted(pick), all.width);
            let message =
                format!("there is no coordinate {pick}; pick positions from 1 to {width}");
            Error::new(ErrorKind::NoSuchColumn, message).after(all.notices.clone())
        })
    };
    let columns = picks.iter().map(column).collect::<Result<Vec<_>, _>>()?;
    let rows = all.values.chunks(all.width);
    let values = rows.flat_map(|row| columns.iter().map(|&column| row[column].clone())).collect();
    Ok(Table { width: columns.len(), values, ..all })
}
