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
    /// It has a bare `pi`, `exp`, `log` or the like.
    #[error("{}", crate::Error::NotAlgebraic)]
    NotAlgebraic,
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
    /// Why a name that is called is no function either.
    call: Option<String>,
}

/// Characters of a long line that are shown on either side of the place.
const CONTEXT: usize = 40;

impl ParseError {
    pub(super) fn new(text: &str, span: Range<usize>, kind: ParseErrorKind) -> ParseError {
        ParseError { kind, place: describe_place(text, span.clone()), span, call: None }
    }

    pub(super) fn of_call(self, cause: String) -> ParseError {
        ParseError { call: Some(cause), ..self }
    }

    /// The cause.
    pub fn kind(&self) -> &ParseErrorKind {
        &self.kind
    }

    /// The bytes of the text that are at fault.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// If the unknown name was called like a function, what is said of that in place of the cause.
    #[doc(hidden)]
    pub fn call(&self) -> Option<&str> {
        self.call.as_deref()
    }

    /// The column, the line of text and the mark, as they print after the cause.
    #[doc(hidden)]
    pub fn place(&self) -> &str {
        &self.place
    }
}

/// The line and column of `span`, the text around it, and a mark under it.
fn describe_place(text: &str, span: Range<usize>) -> String {
    let within_line = |c: &char| !matches!(c, '\n' | '\r');
    let (before, after) = text.split_at(span.start);
    let column = before.chars().rev().take_while(within_line).count();
    let indent = column.min(CONTEXT);
    let ahead = after.chars().take_while(within_line).take(CONTEXT);
    let width = text[span].chars().count().min(ahead.clone().count()).max(1);
    let behind = before.chars().skip(before.chars().count() - indent);
    let shown: String = behind.chain(ahead).map(|c| if c.is_control() { ' ' } else { c }).collect();
    let line = if text.trim_end().contains('\n') {
        format!("line {}, ", before.matches('\n').count() + 1)
    } else {
        String::new()
    };
    let mark = " ".repeat(indent) + &"^".repeat(width);
    format!("at {line}column {}:\n    {shown}\n    {mark}", column + 1)
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.call {
            Some(cause) => write!(f, "{cause}, {}", self.place),
            None => write!(f, "{}, {}", self.kind, self.place),
        }
    }
}

impl std::error::Error for ParseError {}
