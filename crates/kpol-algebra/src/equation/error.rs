//! Errors that point at a place in an equation.

use crate::NumberError;
use crate::limits::Limit;
use std::fmt;
use std::ops::Range;

/// What is wrong with an equation or a condition.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ParseErrorKind {
    /// It breaks the grammar or has two readings. The text gives the cause and the remedy.
    #[error("{0}")]
    Syntax(String),
    /// It uses a name that is not among the variables.
    #[error("`{0}` is not one of the variables")]
    UnknownVariable(String),
    /// It has an unreadable number.
    #[error(transparent)]
    Number(NumberError),
    /// A stated limit was passed.
    #[error(transparent)]
    Limit(#[from] Limit),
}

/// An error with its place. It prints as the cause, the line, and a mark under the place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseError {
    kind: ParseErrorKind,
    span: Range<usize>,
    place: String,
}

/// Characters of a long line that are shown on either side of the place.
const CONTEXT: usize = 40;

impl ParseError {
    pub(super) fn new(text: &str, span: Range<usize>, kind: ParseErrorKind) -> ParseError {
        let (before, after) = text.split_at(span.start);
        let line = before.matches('\n').count() + 1;
        let before = before.rsplit(['\n', '\r']).next().unwrap_or_default();
        let after = after.split(['\n', '\r']).next().unwrap_or_default();
        let column = before.chars().count();
        let shown =
            before.chars().skip(column.saturating_sub(CONTEXT)).chain(after.chars().take(CONTEXT));
        let shown: String = shown.map(|c| if c.is_control() { ' ' } else { c }).collect();
        let width =
            text[span.clone()].chars().take(after.chars().take(CONTEXT).count()).count().max(1);
        let line =
            if text.trim_end().contains('\n') { format!("line {line}, ") } else { String::new() };
        let (indent, mark) = (" ".repeat(column.min(CONTEXT)), "^".repeat(width));
        ParseError {
            kind,
            span,
            place: format!("at {line}column {}:\n    {shown}\n    {indent}{mark}", column + 1),
        }
    }

    /// The cause.
    pub fn kind(&self) -> &ParseErrorKind {
        &self.kind
    }

    /// The bytes of the text that are at fault.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// The column, the line of text and the mark, as they print after the cause.
    #[doc(hidden)]
    pub fn place(&self) -> &str {
        &self.place
    }
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, {}", self.kind, self.place)
    }
}

impl std::error::Error for ParseError {}
