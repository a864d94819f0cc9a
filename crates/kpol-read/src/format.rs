//! The formats, and the one list that tells them apart. A new format is a module here and a line in
//! [`FORMATS`].

mod delimited;
mod list;
mod off;
mod qhull;
mod records;
mod tsplib;
mod xyz;

use crate::error::{Error, ErrorKind};
use crate::file::{File, not_text};
use crate::options::Options;
use crate::table::{Table, Wanted, position};
use kpol_support::words::quoted;

/// The first format that recognises a file reads it. Delimited text takes any text, so it is last.
const FORMATS: &[Format] = &[
    Format::Points(tsplib::read),
    Format::Points(off::read),
    Format::Points(xyz::read),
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
    /// It says itself which numbers are coordinates, and gives them all. It is not tried for a set.
    Points(Reader),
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
        Format::Points(_) if request.goal == Goal::Set => None,
        Format::Points(read) => {
            Some(read(file, request)?.and_then(|all| pick(all, request.wanted)))
        }
        Format::Columns(read) => read(file, request),
    };
    FORMATS.iter().find_map(recognise).ok_or_else(not_text)?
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
