//! What the first rows say of a table: where its data starts, its names, and the columns to take.

use super::preamble::Preamble;
use super::rows::{Row, Rows};
use crate::cell::is_value;
use crate::error::{Error, ErrorKind};
use crate::format::{Goal, Request};
use crate::header::{self, Column, Likeness};
use crate::notice::Notice;
use crate::options::Delimiter;
use crate::table::{Wanted, position};
use kpol_support::words::quoted;

/// Names that a message offers, so that it stays a few lines long.
const OFFERED_NAMES: usize = 20;
/// Point clouds whose rows are x, y and z and then colours or normals.
const CLOUDS: [&str; 5] = ["xyz", "pts", "xyzi", "xyzn", "xyzrgb"];

/// How the columns were chosen.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Choice {
    All,
    ByPosition,
    /// At least one of them.
    ByName,
    /// Some were left out for their names, or for the file's.
    Inferred,
}

/// The first rows of a text under one delimiter.
#[derive(Clone, Copy)]
pub(super) struct Head<'a> {
    /// One more than the preamble may have, or all.
    pub(super) rows: &'a [Row],
    pub(super) text: &'a str,
    pub(super) delimiter: Delimiter,
    /// The comment just above the first row.
    pub(super) remark: Option<&'a str>,
}

pub(super) struct Layout {
    /// How many rows stand above the data.
    pub(super) start: usize,
    /// Those of all columns.
    pub(super) names: Option<Vec<String>>,
    pub(super) likeness: Likeness,
    pub(super) choice: Choice,
    pub(super) columns: Vec<usize>,
    /// The cells that a row should have.
    pub(super) width: usize,
    /// The fields of the first row of data. A spreadsheet pads every row to as many, so a row that has
    /// them is not shifted. Spaces cannot pad.
    padded_to: Option<usize>,
}

impl Layout {
    pub(super) fn find(head: Head<'_>, request: Request<'_>) -> Result<Layout, Error> {
        let positions = request.wanted.positions();
        let preamble = match request.wanted {
            Wanted::Picked(picks) if positions.is_none() => return Layout::by_name(head, picks),
            _ => Preamble::find(head.rows, positions.as_deref(), head.delimiter),
        };
        let mut layout = Layout::under(head, &preamble, positions.is_some());
        match (positions, request.wanted) {
            (Some(columns), _) => (layout.choice, layout.columns) = (Choice::ByPosition, columns),
            // A name for each column takes them all.
            (_, Wanted::Exactly(width)) if width == layout.width => {}
            (_, Wanted::Exactly(width)) => {
                let columns = match layout.named(&request.options.names) {
                    Some(columns) => Some(columns),
                    None => layout.infer(head, &preamble, request)?,
                };
                match columns.filter(|columns| columns.len() == width) {
                    Some(columns) => (layout.choice, layout.columns) = (Choice::Inferred, columns),
                    // The first row is then refused for its width.
                    None => (layout.width, layout.columns) = (width, (0..width).collect()),
                }
            }
            _ => match layout.infer(head, &preamble, request) {
                Ok(Some(columns)) if request.goal == Goal::Points || columns.len() == 1 => {
                    (layout.choice, layout.columns) = (Choice::Inferred, columns);
                }
                Err(unclear) if request.goal == Goal::Points => return Err(unclear),
                _ => {}
            },
        }
        Ok(layout)
    }

    /// All columns, with the names that the preamble gives them.
    fn under(head: Head<'_>, preamble: &Preamble, is_picked: bool) -> Layout {
        let (above, data) =
            (preamble.header.map(|at| &head.rows[at]), &head.rows[preamble.length..]);
        // An empty file has no columns.
        let found = data.first().or(above).map_or(0, Row::width);
        let padded_to =
            data.first().filter(|_| head.delimiter != Delimiter::Space).map(Row::field_count);
        let names = above.and_then(|above| names(head, above, data, found));
        let width = match &names {
            // The first row may end in empty cells, which the header shows to be missing values.
            Some(names) if is_picked || padded_to.is_some_and(|fields| names.len() <= fields) => {
                names.len()
            }
            _ => found,
        };
        let likeness = above.filter(|_| names.as_ref().is_some_and(|names| names.len() > 1));
        Layout {
            start: preamble.length,
            names,
            likeness: likeness.map_or(Likeness::Prose, |above| above.likeness(head.delimiter)),
            choice: Choice::All,
            columns: (0..width).collect(),
            width,
            padded_to,
        }
    }

    /// The header is the first row that names all of `picks`, or else the comment above the data.
    fn by_name(head: Head<'_>, picks: &[String]) -> Result<Layout, Error> {
        let cells = |row: &Row| row.iter().map(str::to_owned).collect::<Vec<_>>();
        let header = head.rows.iter().position(|row| columns(&cells(row), picks).is_some());
        let mut layout = match header {
            Some(at) => {
                let layout = Layout::under(head, &Preamble::under(head.rows, at), true);
                let names = layout.names.or_else(|| Some(cells(&head.rows[at])));
                Layout { width: names.as_ref().map_or(0, Vec::len), names, ..layout }
            }
            None => {
                let layout = Layout::under(head, &Preamble { length: 0, header: None }, true);
                Layout { names: remarked_names(head, layout.width), ..layout }
            }
        };
        layout.columns = layout.named(picks).ok_or_else(|| no_such_column(head, picks))?;
        Ok(Layout { choice: Choice::ByName, ..layout })
    }

    fn named(&self, picks: &[String]) -> Option<Vec<usize>> {
        columns(self.names.as_ref().filter(|_| !picks.is_empty())?, picks)
    }

    /// The coordinates by the header or the extension, unless those are all columns.
    fn infer(
        &self,
        head: Head<'_>,
        preamble: &Preamble,
        request: Request<'_>,
    ) -> Result<Option<Vec<usize>>, Error> {
        let data = &head.rows[self.start..];
        let is_text = |at: usize| {
            !data.is_empty()
                && !data.iter().any(|row| is_value(row.cell(at)) || row.cell(at).is_empty())
        };
        let positions = || (1..=self.width).map(|at| at.to_string()).collect();
        // The words of a title say nothing of the columns.
        let is_header = |names: &Vec<String>| {
            names.len() == self.width
                && (head.delimiter != Delimiter::Space
                    || self.likeness > Likeness::Prose
                    || header::is_label(&names[0]))
        };
        let remarked = || {
            let known = |names: &Vec<String>| {
                header::are_known(&names.iter().map(String::as_str).collect::<Vec<_>>())
            };
            remarked_names(head, self.width).filter(|names| self.start == 0 && known(names))
        };
        let above = preamble.header.map(|at| &head.rows[at]);
        let columns = if let Some(names) = self.names.clone().filter(is_header).or_else(remarked) {
            let describe =
                |(at, name)| Column { name, is_text: is_text(at), counts: at == 0 && counts(data) };
            let described: Vec<Column<'_>> =
                names.iter().map(String::as_str).enumerate().map(describe).collect();
            header::coordinates(&described).ok_or_else(|| Error::unclear_columns(names.clone()))?
        } else if above.is_some_and(|row| {
            row.width() + 1 == self.width && row.likeness(head.delimiter) == Likeness::Axes
        }) {
            // Either the first column or the last has no name.
            return Err(Error::unclear_columns(positions()));
        } else if self.width > 3 && CLOUDS.iter().any(|cloud| request.options.has_extension(cloud))
        {
            match is_text(0) {
                true => vec![1, 2, 3],
                // An atomic number first, or an intensity last.
                false if self.width < 6 && request.options.has_extension("xyz") => {
                    return Err(Error::unclear_columns(positions()));
                }
                false => vec![0, 1, 2],
            }
        } else {
            return Ok(None);
        };
        Ok((columns.len() < self.width).then_some(columns))
    }

    /// The names of the columns that are taken, or of all if they were picked.
    pub(super) fn header(&self) -> Option<Vec<String>> {
        let names = self.names.as_ref()?;
        match self.choice {
            Choice::Inferred => self.columns.iter().map(|&at| names.get(at).cloned()).collect(),
            _ => Some(names.clone()),
        }
    }

    pub(super) fn notice(&self) -> Notice {
        let is_named =
            |names: &Vec<String>| names.iter().all(|name| name.contains(char::is_alphabetic));
        match self.header().filter(is_named) {
            Some(taken) => Notice::Columns { taken },
            None => Notice::positions(self.columns.iter().copied()),
        }
    }

    /// Whether the first column is left out and holds labels, so that one may begin with `#`.
    pub(super) fn has_labels(&self, data: &[Row]) -> bool {
        let is_named_so = self.names.as_ref().is_some_and(|names| header::is_label(&names[0]));
        !self.columns.is_empty()
            && !self.columns.contains(&0)
            && (is_named_so || data.is_empty() || data.iter().any(|row| !is_value(row.cell(0))))
    }

    /// Whether the cells of `row` stand in their columns; a shifted row would put another column in the
    /// place of a picked one. A row that just lacks a needed cell passes, to be refused at that cell.
    pub(super) fn fits(&self, row: &Row) -> bool {
        if row.width() == self.width {
            return true;
        }
        let (is_short, is_padded) =
            (row.width() < self.width, self.padded_to == Some(row.field_count()));
        match self.choice {
            Choice::All => is_short && is_padded && row.field_count() >= self.width,
            _ if is_short => is_padded || self.columns.iter().any(|&column| column >= row.width()),
            _ => is_padded && self.names.is_none(),
        }
    }
}

/// Whether the first column goes 1, 2, 3, or 0, 1, 2.
fn counts(data: &[Row]) -> bool {
    let from =
        |first: usize| (first..).zip(data).all(|(index, row)| row.cell(0).parse() == Ok(index));
    data.len() > 1 && (from(0) || from(1))
}

/// The names in the row above data of `width` columns, unless it is too narrow to be a header.
fn names(head: Head<'_>, above: &Row, data: &[Row], width: usize) -> Option<Vec<String>> {
    let mut names: Vec<String> = above.iter().map(str::to_owned).collect();
    // Between spaces, the unit of `x (m)` is a word of its own.
    let is_unit = |name: &String| name.starts_with(['(', '[']);
    if head.delimiter == Delimiter::Space
        && names.iter().filter(|name| !is_unit(name)).count() == width
    {
        names.retain(|name| !is_unit(name));
    }
    if names.len() >= width {
        return Some(names);
    }
    let likeness = above.likeness(head.delimiter);
    if likeness == Likeness::Axes
        && head.delimiter != Delimiter::Space
        && above.field_count() >= width
    {
        names.resize(width, "unknown".to_owned());
        return Some(names);
    }
    // R and pandas leave the column of row names out of the header. R quotes them, and pandas indents.
    let (header, first) = (above.source(head.text), data.first()?);
    let is_quoted =
        first.source(head.text).starts_with('"') && !first.source(head.text).ends_with('"');
    let is_indented = header.starts_with(' ') && !first.source(head.text).starts_with(' ');
    let is_shown = counts(data) || !is_value(first.cell(0));
    let has_row_names = (header.starts_with('"') && is_quoted)
        || (names.len() > 1 && likeness > Likeness::Prose && (is_shown || is_indented))
        || (is_indented
            && counts(data)
            && names.iter().all(|name| kpol_algebra::internal::is_name(name))
            && header.len() == first.source(head.text).len());
    (names.len() + 1 == width && has_row_names)
        .then(|| [String::new()].into_iter().chain(names).collect())
}

/// The names in a comment such as `# id x y` or `# columns: x, y`, if it has one for each column.
fn remarked_names(head: Head<'_>, width: usize) -> Option<Vec<String>> {
    let remark = head.remark?;
    let remark = remark.split_once(": ").map_or(remark, |(_, names)| names);
    [head.delimiter, Delimiter::Space, Delimiter::Comma].into_iter().find_map(|delimiter| {
        let row = Rows::only(remark, delimiter)?;
        let is_header = row.width() == width && !row.iter().any(is_value);
        is_header.then(|| row.iter().map(str::to_owned).collect())
    })
}

/// A pick is a position, else an exact name, else a name in another case.
fn columns(names: &[String], picks: &[String]) -> Option<Vec<usize>> {
    let column = |pick: &String| {
        position(pick)
            .or_else(|| names.iter().position(|name| name == pick))
            .or_else(|| names.iter().position(|name| name.to_lowercase() == pick.to_lowercase()))
    };
    picks.iter().map(column).collect()
}

fn no_such_column(head: Head<'_>, picks: &[String]) -> Error {
    // The first of the widest rows is the likeliest header.
    let Some(header) = head.rows.iter().rev().max_by_key(|row| row.width()) else {
        return Error::new(ErrorKind::NoSuchColumn, "the file is empty, so it has no such column")
            .on_line(1);
    };
    let names: Vec<String> = header.iter().map(str::to_owned).collect();
    let missing = picks.iter().find(|&pick| columns(&names, std::slice::from_ref(pick)).is_none());
    let missing = quoted(missing.expect("no row names them all"));
    let names = header.iter().take(OFFERED_NAMES).map(quoted).collect::<Vec<_>>().join(", ");
    let message =
        format!("no column is called {missing}; pick one of {names} or a position from 1");
    Error::new(ErrorKind::NoSuchColumn, message).on_line(header.line(head.text))
}
