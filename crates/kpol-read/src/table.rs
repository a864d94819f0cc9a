//! What a format is asked for, and what it gives.

use crate::error::{Error, ErrorKind};
use crate::notice::Notice;
use kpol_algebra::Number;

/// Which columns are wanted.
#[derive(Clone, Copy)]
pub(crate) enum Wanted<'a> {
    /// All of them, however many.
    All,
    /// All of them, and they must be this many.
    Exactly(usize),
    /// These, each by its name or its [`position`]. There is at least one.
    Picked(&'a [String]),
}

impl Wanted<'_> {
    pub(crate) fn count(self) -> Option<usize> {
        match self {
            Wanted::All => None,
            Wanted::Exactly(count) => Some(count),
            Wanted::Picked(picks) => Some(picks.len()),
        }
    }

    /// The picked columns, if all are picked by position.
    pub(crate) fn positions(self) -> Option<Vec<usize>> {
        let Wanted::Picked(picks) = self else { return None };
        picks.iter().map(|pick| position(pick)).collect()
    }

    /// The columns to take of `width` that have no names.
    pub(crate) fn unnamed_columns(self, width: usize) -> Result<Vec<usize>, Error> {
        let Wanted::Picked(_) = self else { return Ok((0..width).collect()) };
        self.positions().filter(|columns| columns.iter().all(|&column| column < width)).ok_or_else(
            || {
                let message = format!("a list has no header; pick positions from 1 to {width}");
                Error::new(ErrorKind::NoSuchColumn, message)
            },
        )
    }
}

/// The column, from 0, that a pick such as `2` names.
pub(crate) fn position(pick: &str) -> Option<usize> {
    pick.parse::<usize>().ok()?.checked_sub(1)
}

/// The numbers of a file.
#[derive(Default)]
pub(crate) struct Table {
    /// 0 for an empty file.
    pub(crate) width: usize,
    /// Row by row.
    pub(crate) values: Vec<Number>,
    /// The names of the columns; if some were picked, of all that the file has.
    pub(crate) header: Option<Vec<String>>,
    /// Whether neither a header nor a format says that the columns are coordinates.
    pub(crate) is_unexplained: bool,
    pub(crate) notices: Vec<Notice>,
}

impl Table {
    pub(crate) fn new(width: usize) -> Table {
        Table { width, ..Table::default() }
    }

    /// How many rows are complete.
    pub(crate) fn rows(&self) -> usize {
        self.values.len() / self.width.max(1)
    }
}
