//! What a format is asked for, and what it gives.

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
    /// The names of all the file's columns, picked or not.
    pub(crate) header: Option<Vec<String>>,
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
