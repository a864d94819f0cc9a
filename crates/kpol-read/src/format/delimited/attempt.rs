//! The numbers of a table under one reading: a given delimiter and a given decimal mark.

use super::layout::{Choice, Head, Layout};
use super::preamble::PREAMBLE_ROWS;
use super::rows::{Row, Rows};
use crate::cell::{self, is_value};
use crate::comment::{remark, without_note};
use crate::error::{Error, ErrorKind};
use crate::format::Request;
use crate::header::Likeness;
use crate::options::{Decimal, Delimiter};
use crate::table::Table;
use kpol_algebra::internal::is_name;

#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    /// With its comment lines blank.
    pub(super) text: &'a str,
    /// The same lines as the file has them.
    pub(super) whole: &'a str,
}

pub(super) struct Attempt {
    pub(super) delimiter: Delimiter,
    pub(super) decimal: Decimal,
    pub(super) layout: Layout,
    pub(super) table: Table,
    /// The lines above the data that were taken as a title or a header.
    pub(super) skipped: Vec<usize>,
    /// Whether a used cell has a comma in it.
    pub(super) has_commas: bool,
    /// The first line that calls itself a total.
    pub(super) total: Option<usize>,
    /// The first line whose label begins like a comment.
    pub(super) labelled: Option<usize>,
}

pub(super) struct Failed {
    pub(super) error: Error,
    pub(super) progress: Progress,
}

/// How well a reading did. A header counts for more than any number of rows.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Progress {
    /// It found columns, but not which of them are coordinates.
    pub(super) is_unclear: bool,
    pub(super) header: Likeness,
    pub(super) rows: usize,
    pub(super) is_wide: bool,
}

impl Attempt {
    /// Finds the layout from the first rows, and then takes every row of data in one pass.
    pub(super) fn run(
        source: Source<'_>,
        delimiter: Delimiter,
        decimal: Decimal,
        request: Request<'_>,
    ) -> Result<Attempt, Failed> {
        let spaced = (delimiter == Delimiter::Space && source.text.contains('\t'))
            .then(|| source.text.replace('\t', " "));
        let text = spaced.as_deref().unwrap_or(source.text);
        let (mut rows, mut row, mut first_rows) =
            (Rows::new(text, delimiter), Row::default(), Vec::new());
        while first_rows.len() <= PREAMBLE_ROWS && rows.next(&mut row) {
            first_rows.push(row.clone());
        }
        let above = source.whole.lines().filter(|line| !line.trim().is_empty()).map_while(remark);
        let head = Head { rows: &first_rows, text, delimiter, remark: above.last() };
        let layout = Layout::find(head, request).map_err(|error| {
            let is_unclear = matches!(error.kind(), ErrorKind::UnclearColumns { .. });
            Failed { error, progress: Progress { is_unclear, ..Progress::default() } }
        })?;
        let (preamble, data) = first_rows.split_at(layout.start);
        let mut attempt = Attempt {
            delimiter,
            decimal,
            table: Table { header: layout.header(), ..Table::new(layout.columns.len()) },
            layout,
            skipped: preamble.iter().map(|row| row.line(text)).collect(),
            has_commas: false,
            total: None,
            labelled: None,
        };
        if attempt.layout.has_labels(data)
            && let Some((line, text)) = attempt.with_labelled_rows(source)
        {
            let again =
                Attempt::run(Source { text: &text, whole: &text }, delimiter, decimal, request);
            return again.map(|again| Attempt { labelled: Some(line), ..again });
        }
        let has_quotes = text.contains('"');
        if has_quotes {
            preamble.iter().try_for_each(|row| attempt.check_quotes(row, text))?;
        }
        for row in data {
            attempt.take(row, text, has_quotes)?;
        }
        while rows.next(&mut row) {
            attempt.take(&row, text, has_quotes)?;
        }
        if attempt.table.values.is_empty()
            && attempt.layout.choice != Choice::ByName
            && let Some(last) = preamble.last()
            && let Err(error) = attempt.push(last.cell(attempt.layout.columns[0]))
            // A header alone is an empty table; a page of text is a mistake.
            && !(preamble.len() == 1 && last.iter().all(is_name))
        {
            return Err(attempt.fail(error.in_cell(last.line(text), 0)));
        }
        Ok(attempt)
    }

    /// The text with each `#` line put back that is a row with a label, and the first such line.
    fn with_labelled_rows(&self, source: Source<'_>) -> Option<(usize, String)> {
        let last_title = self.skipped.last().copied().unwrap_or_default();
        let as_row = |line: &str| {
            let row = Rows::only(line, self.delimiter)?;
            let fits = self.layout.width == 0 || self.layout.fits(&row);
            let has_values = self.layout.columns.iter().all(|&column| is_value(row.cell(column)));
            (fits && has_values && !row.cell(0).trim_matches('#').is_empty()).then_some(())
        };
        source.whole.contains('#').then_some(())?;
        let (mut text, mut first) = (String::new(), None);
        for (number, (kept, whole)) in (1..).zip(source.text.lines().zip(source.whole.lines())) {
            let is_candidate =
                kept.is_empty() && number > last_title && whole.trim_start().starts_with('#');
            let row = [whole, without_note(whole)]
                .into_iter()
                .find(|line| is_candidate && as_row(line).is_some());
            first = first.or(row.map(|_| number));
            text.extend([row.unwrap_or(kept), "\n"]);
        }
        Some((first?, text))
    }

    /// A quote that is never closed swallows the rows below it.
    fn check_quotes(&self, row: &Row, text: &str) -> Result<(), Failed> {
        let is_row = |line: &str| {
            let cells = super::rows::plain_cells(line, self.delimiter);
            let is_used = |&column: &usize| cells.get(column).is_some_and(|cell| is_value(cell));
            cells.len() >= self.layout.width && self.layout.columns.iter().all(is_used)
        };
        if row.inner_lines().any(is_row) {
            let message = "a quote in this row is not closed, and takes in the rows below";
            return Err(self.fail(Error::malformed(row.line(text), message)));
        }
        Ok(())
    }

    fn take(&mut self, row: &Row, text: &str, has_quotes: bool) -> Result<(), Failed> {
        // Only a column that is left out can hold such a word.
        if self.layout.choice != Choice::All
            && self.total.is_none()
            && ["total", "sum"].iter().any(|word| row.cell(0).eq_ignore_ascii_case(word))
        {
            self.total = Some(row.line(text));
        }
        if has_quotes {
            self.check_quotes(row, text)?;
        }
        if !self.layout.fits(row) {
            return Err(self.fail(Error::row_width(
                row.line(text),
                row.width(),
                self.layout.width,
            )));
        }
        for at in 0..self.layout.columns.len() {
            let column = self.layout.columns[at];
            self.push(row.cell(column))
                .map_err(|error| self.fail(error.in_cell(row.line(text), column)))?;
        }
        Ok(())
    }

    fn push(&mut self, cell: &str) -> Result<(), Error> {
        self.has_commas |= cell.contains(',');
        self.table.values.push(cell::number(cell, self.decimal)?);
        Ok(())
    }

    pub(super) fn progress(&self) -> Progress {
        let (header, is_wide) = (self.layout.likeness, self.layout.width > 1);
        Progress { is_unclear: false, header, rows: self.table.rows(), is_wide }
    }

    fn fail(&self, error: Error) -> Failed {
        Failed { error, progress: self.progress() }
    }
}
