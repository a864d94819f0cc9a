//! The numbers of a table under one reading: a given delimiter and a given decimal mark.

use super::layout::{Choice, Layout, PREAMBLE_ROWS};
use super::rows::{Row, Rows};
use crate::cell;
use crate::error::Error;
use crate::options::{Decimal, Delimiter};
use crate::table::{Table, Wanted};
use kpol_algebra::internal::is_name;

pub(super) struct Attempt {
    pub(super) delimiter: Delimiter,
    pub(super) decimal: Decimal,
    pub(super) table: Table,
    /// The lines above the data that were taken as a title or a header.
    pub(super) skipped: Vec<usize>,
    /// Whether a used cell has a comma in it.
    pub(super) has_commas: bool,
    /// The first line that calls itself a total.
    pub(super) total: Option<usize>,
}

pub(super) struct Failed {
    pub(super) error: Error,
    pub(super) progress: Progress,
}

/// How well a reading did before it failed. A header counts for more than any number of rows.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Progress {
    has_plain_header: bool,
    rows: usize,
}

impl Attempt {
    /// Finds the layout from the first rows, and then takes every row of data in one pass. The
    /// comment lines of `text` are already blank.
    pub(super) fn run(
        text: &str,
        delimiter: Delimiter,
        decimal: Decimal,
        wanted: Wanted<'_>,
    ) -> Result<Attempt, Failed> {
        let spaced =
            (delimiter == Delimiter::Space && text.contains('\t')).then(|| text.replace('\t', " "));
        let text = spaced.as_deref().unwrap_or(text);
        let (mut rows, mut row, mut first_rows) =
            (Rows::new(text, delimiter), Row::default(), Vec::new());
        while first_rows.len() <= PREAMBLE_ROWS && rows.next(&mut row) {
            first_rows.push(row.clone());
        }
        let layout = Layout::find(&first_rows, text, delimiter, wanted)
            .map_err(|error| Failed { error, progress: Progress::default() })?;
        let (preamble, data) = first_rows.split_at(layout.start);
        let mut attempt = Attempt {
            delimiter,
            decimal,
            table: Table { header: layout.header.clone(), ..Table::new(layout.columns.len()) },
            skipped: preamble.iter().map(|row| row.line(text)).collect(),
            has_commas: false,
            total: None,
        };
        for row in data {
            attempt.take(row, &layout, text)?;
        }
        while rows.next(&mut row) {
            attempt.take(&row, &layout, text)?;
        }
        if attempt.table.values.is_empty()
            && layout.choice != Choice::ByName
            && let Some(last) = preamble.last()
            && let Err(error) = attempt.push(last.cell(layout.columns[0]))
            // A header alone is an empty table; a page of text is a mistake.
            && !(preamble.len() == 1 && last.iter().all(is_name))
        {
            return Err(attempt.fail(error.in_cell(last.line(text), 0)));
        }
        Ok(attempt)
    }

    /// Whether a row of names stands above several columns.
    pub(super) fn has_plain_header(&self) -> bool {
        let is_plain =
            |names: &Vec<String>| names.len() > 1 && names.iter().all(|name| is_name(name));
        self.table.header.as_ref().is_some_and(is_plain)
    }

    fn take(&mut self, row: &Row, layout: &Layout, text: &str) -> Result<(), Failed> {
        // Only a column that is left out can hold such a word.
        if layout.choice != Choice::All
            && self.total.is_none()
            && ["total", "sum"].iter().any(|word| row.cell(0).eq_ignore_ascii_case(word))
        {
            self.total = Some(row.line(text));
        }
        if !layout.fits(row) {
            return Err(self.fail(Error::row_width(row.line(text), row.width(), layout.width)));
        }
        layout.columns.iter().try_for_each(|&column| {
            self.push(row.cell(column))
                .map_err(|error| self.fail(error.in_cell(row.line(text), column)))
        })
    }

    fn push(&mut self, cell: &str) -> Result<(), Error> {
        self.has_commas |= cell.contains(',');
        self.table.values.push(cell::number(cell, self.decimal)?);
        Ok(())
    }

    fn fail(&self, error: Error) -> Failed {
        let progress =
            Progress { has_plain_header: self.has_plain_header(), rows: self.table.rows() };
        Failed { error, progress }
    }
}
