//! What the caller knows of a file, and wants from it.

use std::path::PathBuf;

/// How to read a file. What is not given, or given as `None`, is found from the file.
///
/// ```
/// use kpol_read::{Decimal, Options};
///
/// let options = Options::new().decimal(Decimal::Comma).dimension(2);
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    pub(crate) delimiter: Option<Delimiter>,
    pub(crate) decimal: Option<Decimal>,
    pub(crate) columns: Vec<String>,
    pub(crate) dimension: Option<usize>,
    pub(crate) names: Vec<String>,
    pub(crate) file_name: Option<PathBuf>,
}

impl Options {
    /// Leaves everything to be found from the file.
    pub fn new() -> Options {
        Options::default()
    }

    /// What separates the columns of delimited text.
    pub fn delimiter(self, delimiter: impl Into<Option<Delimiter>>) -> Options {
        Options { delimiter: delimiter.into(), ..self }
    }

    /// The decimal mark of delimited text. The other mark then separates thousands.
    pub fn decimal(self, decimal: impl Into<Option<Decimal>>) -> Options {
        Options { decimal: decimal.into(), ..self }
    }

    /// The columns to take, in this order, each by its position from 1 or its name in the header.
    /// The coordinates of a point format are called `x`, `y` and `z`. An empty list is no choice.
    pub fn columns(self, columns: impl IntoIterator<Item = impl Into<String>>) -> Options {
        Options { columns: columns.into_iter().map(Into::into).collect(), ..self }
    }

    /// How many coordinates each point must have, from 1 to 64. Sets ignore it.
    pub fn dimension(self, dimension: impl Into<Option<usize>>) -> Options {
        Options { dimension: dimension.into(), ..self }
    }

    /// What the coordinates are called, which also gives their [`dimension`](Options::dimension). Of a
    /// table with more columns, those of these names are taken.
    pub fn names(self, names: impl IntoIterator<Item = impl Into<String>>) -> Options {
        let names: Vec<String> = names.into_iter().map(Into::into).collect();
        Options { dimension: Some(names.len()), names, ..self }
    }

    /// The name or path of the file, as a hint of its format. It is never opened.
    pub fn file_name(self, name: impl Into<PathBuf>) -> Options {
        Options { file_name: Some(name.into()), ..self }
    }

    pub(crate) fn has_extension(&self, extension: &str) -> bool {
        let own = self.file_name.as_deref().and_then(|name| name.extension());
        own.is_some_and(|own| own.eq_ignore_ascii_case(extension))
    }
}

/// What separates the columns of delimited text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Delimiter {
    /// A tab.
    Tab,
    /// `;`
    Semicolon,
    /// `,`
    Comma,
    /// `|`
    Pipe,
    /// Any run of spaces and tabs.
    Space,
    /// Nothing: there is one column.
    None,
}

/// The decimal mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Decimal {
    /// As in `1,234.5`.
    Point,
    /// As in `1.234,5`.
    Comma,
}
