//! The entry points, and the shape that a set or a list of points asks of a table.

use crate::error::{Error, ErrorKind};
use crate::file::File;
use crate::format::{self, Goal, Request};
use crate::notice::Notice;
use crate::options::Options;
use crate::table::{Table, Wanted};
use kpol_algebra::Number;
use kpol_algebra::internal::is_name;
use kpol_algebra::limits::VARIABLES;
use kpol_support::words::counted;
use std::collections::HashSet;
use std::path::Path;

/// What was read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Data {
    /// The coordinates of the first point, then those of the second, and so on; or the values of a
    /// set. They are in the file's order, with its repeats.
    pub values: Vec<Number>,
    /// A name for each coordinate, or one for a set. They are those of the picked columns or the
    /// header if an equation can use them, else `x`, `y`, `z`, or past three `x1`, `x2` and so on.
    pub names: Vec<String>,
    /// What was assumed of the file.
    pub notices: Vec<Notice>,
}

impl Data {
    /// How many coordinates a point has; 1 for a set, and never 0.
    pub fn dimension(&self) -> usize {
        self.names.len()
    }

    fn new(table: Table, dimension: usize, options: &Options) -> Data {
        let picks = (!options.columns.is_empty()).then(|| options.columns.clone());
        let usable = |names: &Vec<String>| {
            let mut seen = HashSet::new();
            names.len() == dimension && names.iter().all(|name| is_name(name) && seen.insert(name))
        };
        let usual = || match format::AXES.get(..dimension) {
            Some(axes) => axes.iter().map(|&axis| axis.to_owned()).collect(),
            None => (1..=dimension).map(|axis| format!("x{axis}")).collect(),
        };
        let names = picks.or(table.header).filter(usable).unwrap_or_else(usual);
        Data { values: table.values, names, notices: table.notices }
    }
}

/// The values of a set: the picked column of a file, its only column, or its only row.
///
/// # Errors
/// If the file has no such values, or could be read in ways that differ. See [`ErrorKind`].
pub fn read_set(bytes: &[u8], options: &Options) -> Result<Data, Error> {
    let wanted = picked(options, Some(1))?.unwrap_or(Wanted::All);
    let table =
        format::read(&File::new(bytes, options), Request { goal: Goal::Set, wanted, options })?;
    if table.width > 1 && (table.rows() > 1 || table.header.is_some()) {
        let count = table.width;
        let first =
            table.header.and_then(|header| header.into_iter().find(|name| !name.is_empty()));
        let first = first.unwrap_or("1".to_owned());
        let message = format!("there are {count} columns and a set takes one; pick it");
        return Err(
            Error::new(ErrorKind::SeveralColumns { count, first }, message).after(table.notices)
        );
    }
    Ok(Data::new(table, 1, options))
}

/// The points of a file, one to a row.
///
/// # Errors
/// If the file has no such points, or could be read in ways that differ. See [`ErrorKind`].
pub fn read_points(bytes: &[u8], options: &Options) -> Result<Data, Error> {
    if options.dimension.is_some_and(|dimension| !(1..=VARIABLES).contains(&dimension)) {
        let message = format!("the dimension must be from 1 to the limit of {VARIABLES}");
        return Err(Error::new(ErrorKind::UnusableDimension, message));
    }
    let unpicked = options.dimension.map_or(Wanted::All, Wanted::Exactly);
    let wanted = picked(options, options.dimension)?.unwrap_or(unpicked);
    let mut table =
        format::read(&File::new(bytes, options), Request { goal: Goal::Points, wanted, options })?;
    if matches!(wanted, Wanted::All) && table.is_unexplained {
        table.notices.extend(doubt(&table));
    }
    let found = table.width;
    let error = match options.dimension {
        Some(wanted) if wanted != found => Error::new(
            ErrorKind::Dimension { found, wanted },
            format!("its points have {}, not {wanted}", counted(found, "coordinate")),
        ),
        None if table.values.is_empty() => {
            Error::new(ErrorKind::NoCoordinates, "there are no coordinates in it")
        }
        _ => return Ok(Data::new(table, found, options)),
    };
    Err(error.after(table.notices))
}

/// What in a table of bare numbers may be no coordinate.
fn doubt(table: &Table) -> Option<Notice> {
    let (rows, first_column) = (table.rows(), || table.values.iter().step_by(table.width));
    let counts_from =
        |first: usize| (first..).zip(first_column()).all(|(index, value)| *value == index.into());
    if rows < 3 || table.width < 2 {
        None
    } else if counts_from(0) || counts_from(1) {
        Some(Notice::CountingColumn)
    } else {
        (table.width == 2 && table.values[..2] == [2.into(), (rows - 1).into()])
            .then_some(Notice::CountingRow)
    }
}

/// [`read_set`] on the file at `path`, which is also its [name](Options::file_name) if none is given.
///
/// # Errors
/// As [`read_set`], or if the file cannot be read.
pub fn read_set_file(path: impl AsRef<Path>, options: &Options) -> Result<Data, Error> {
    from_path(path.as_ref(), options, read_set)
}

/// [`read_points`] on the file at `path`, which is also its [name](Options::file_name) if none is given.
///
/// # Errors
/// As [`read_points`], or if the file cannot be read.
pub fn read_points_file(path: impl AsRef<Path>, options: &Options) -> Result<Data, Error> {
    from_path(path.as_ref(), options, read_points)
}

fn from_path(
    path: &Path,
    options: &Options,
    read: fn(&[u8], &Options) -> Result<Data, Error>,
) -> Result<Data, Error> {
    let bytes = std::fs::read(path)
        .map_err(|error| Error::new(ErrorKind::Io(error.kind()), error.to_string()))?;
    read(&bytes, &options.clone().file_name(options.file_name.as_deref().unwrap_or(path)))
}

/// The picked columns, if there are any. They must be as many as `dimension`.
fn picked(options: &Options, dimension: Option<usize>) -> Result<Option<Wanted<'_>>, Error> {
    match (options.columns.len(), dimension) {
        (0, _) => Ok(None),
        (picked, Some(wanted)) if picked != wanted => Err(Error::new(
            ErrorKind::ColumnCount { picked, wanted },
            format!("this picks {}, not {wanted}", counted(picked, "column")),
        )),
        _ => Ok(Some(Wanted::Picked(&options.columns))),
    }
}
