//! NumPy's `.npy`, by `numpy.lib.format`: a magic string, a version, the length of a header, that
//! header as a Python dictionary of `descr`, `fortran_order` and `shape`, and the array.

use super::{Recognised, Request};
use crate::binary::{Bytes, Order, Scalar};
use crate::error::{Error, ErrorKind};
use crate::file::File;
use crate::table::Table;
use kpol_support::words::quoted;

const MAGIC: &[u8] = b"\x93NUMPY";

pub(super) fn read(file: &File<'_>, request: Request<'_>) -> Recognised {
    let rest = file.bytes.strip_prefix(MAGIC)?;
    Some(array(Bytes { rest, order: Order::Little }, request))
}

fn unsupported(what: String, remedy: &str) -> Error {
    Error::new(ErrorKind::Unsupported, format!("this NumPy array {what}; {remedy}"))
}

fn array(mut bytes: Bytes<'_>, request: Request<'_>) -> Result<Table, Error> {
    let length = match (bytes.bits(1)?, bytes.bits(1)?) {
        (1, _) => bytes.count(2)?,
        (2 | 3, _) => bytes.count(4)?,
        (major, _) => {
            return Err(unsupported(
                format!("has format version {major}"),
                "save it with numpy.savetxt",
            ));
        }
    };
    let header =
        String::from_utf8_lossy(bytes.take(length, 1, "bytes of header")?.rest).replace('"', "'");
    let damaged = || Error::invalid("the header of this NumPy file is damaged");
    let value = |key: &str| {
        let rest = header.split_once(&format!("'{key}'"))?.1;
        Some(rest.trim_start().strip_prefix(':')?.trim_start())
    };
    let descr = value("descr").ok_or_else(damaged)?;
    let descr =
        descr.strip_prefix('\'').and_then(|rest| rest.split('\'').next()).unwrap_or("record");
    let (order, scalar) = scalar(descr).ok_or_else(|| {
        let remedy = "save integers or floats of up to 64 bits, or use numpy.savetxt";
        unsupported(format!("has the type {}", quoted(descr)), remedy)
    })?;
    let by_columns = value("fortran_order").ok_or_else(damaged)?.starts_with("True");
    let (rows, width) = match value("shape").and_then(shape).ok_or_else(damaged)?[..] {
        [] => (1, 1),
        [rows] => (rows, 1),
        [rows, width] => (rows, width),
        ref axes => {
            return Err(unsupported(
                format!("has {} axes", axes.len()),
                "reshape it to a row for each point",
            ));
        }
    };
    let data = bytes.take(rows.saturating_mul(width), scalar.size(), "numbers")?.rest;
    if !bytes.rest.is_empty() {
        return Err(Error::invalid("this NumPy file has more than the array that it announces"));
    }
    if data.is_empty() {
        return Ok(Table::new(request.wanted.count().unwrap_or(1)));
    }
    let columns = request.wanted.unnamed_columns(width)?;
    let mut table = Table { is_unexplained: true, ..Table::new(columns.len()) };
    for row in 0..rows {
        for &column in &columns {
            let at = if by_columns { column * rows + row } else { row * width + column };
            table
                .values
                .push(Bytes { rest: &data[at * scalar.size()..], order }.number(scalar, row)?);
        }
    }
    Ok(table)
}

/// A type such as `<f8`: the order of bytes, the kind and the size.
fn scalar(descr: &str) -> Option<(Order, Scalar)> {
    let scalar = match (descr.get(1..2)?, descr.get(2..)?.parse().ok()?) {
        ("i", size @ (1 | 2 | 4 | 8)) => Scalar::Signed(size),
        ("u", size @ (1 | 2 | 4 | 8)) | ("b", size @ 1) => Scalar::Unsigned(size),
        ("f", size @ (2 | 4 | 8)) => Scalar::Float(size),
        _ => return None,
    };
    Some((if descr.starts_with('>') { Order::Big } else { Order::Little }, scalar))
}

/// A tuple such as `(3,)`. Python 2 wrote `3L`.
fn shape(text: &str) -> Option<Vec<usize>> {
    let lengths = text.strip_prefix('(')?.split_once(')')?.0.split(',').map(str::trim);
    lengths
        .filter(|length| !length.is_empty())
        .map(|length| length.trim_end_matches('L').parse().ok())
        .collect()
}
