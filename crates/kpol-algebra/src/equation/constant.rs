//! Numbers that are written as expressions.

use super::expansion::Expansion;
use super::parser::Parser;
use super::{ParseError, ParseErrorKind};
use crate::expression::Kind;
use crate::{Error, Number, NumberError};
use std::str::FromStr;

/// The value of an expression without variables, which may call functions.
///
/// # Errors
/// As [`System::parse`](crate::System::parse), and if it is anything else.
pub fn constant_value(text: &str) -> Result<Number, ParseError> {
    let none: &[&str] = &[];
    let expression = Parser::run(text, none, Parser::expression)?;
    let fault = |kind| ParseError::new(text, 0..text.len(), kind);
    let no_number = || fault(ParseErrorKind::Syntax("this is no number".to_owned()));
    let calls = expression.outer_calls();
    if calls.iter().any(|call| matches!(call.kind, Kind::Call(..))) {
        return Err(no_number());
    }
    if calls.is_empty() {
        // An expansion keeps to a budget, however short the text of a long number is.
        let [value, _] =
            Expansion::new(0, &[]).quotient(&expression).map_err(|fault| fault.within(text))?;
        return value.as_constant().map(Number::from).ok_or_else(no_number);
    }
    match expression.value(&[]) {
        Ok(value) => value.ok_or_else(no_number),
        Err(Error::Limit(limit)) => Err(fault(limit.into())),
        Err(_) => Err(fault(ParseErrorKind::NotAlgebraic)),
    }
}

impl FromStr for Number {
    type Err = NumberError;

    fn from_str(text: &str) -> Result<Number, NumberError> {
        let has_call = text.contains("^(")
            || text.contains("**(")
            || (text.contains(['(', '[', '{']) && text.contains(char::is_alphabetic));
        match Number::plain(text) {
            Err(NumberError::Malformed) if has_call => {
                constant_value(text).map_err(NumberError::of_expression)
            }
            plain => plain,
        }
    }
}

impl NumberError {
    /// The same cause, without its place.
    #[doc(hidden)]
    pub fn of_expression(error: ParseError) -> NumberError {
        match error.kind() {
            ParseErrorKind::Limit(limit) => (*limit).into(),
            ParseErrorKind::NotAlgebraic => NumberError::NotAlgebraic,
            _ => NumberError::Malformed,
        }
    }
}
