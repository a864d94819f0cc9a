//! Functions, as PARI, Sage, SymPy, Mathematica and LaTeX spell them.

use super::{Parsed, Parser, reciprocal};
use crate::equation::lexer::{self, Token};
use crate::equation::{ParseError, ParseErrorKind};
use crate::expression::{Expression, Function, Kind};

use crate::{Error, Number};
use strsim::jaro_winkler;

const FRACTIONS: &[&str] = &["\\frac", "\\dfrac", "\\tfrac", "rational"];

impl Parser<'_> {
    /// The next token is `name`, which is no variable.
    pub(super) fn function(&mut self, name: &str) -> Parsed<Expression> {
        let (start, is_fraction) = (self.span.start, self.is_word(FRACTIONS));
        let is_called = matches!(lexer::next(self.text, self.span.end).0, Token::Open(_));
        let known =
            if is_fraction { Some((Function::Power, 2..=2)) } else { Function::named(name) };
        let Some((function, counts)) = known.filter(|_| is_called) else {
            return Err(match name.starts_with('\\') {
                true => self.syntax_here("this command of LaTeX is not known, or lacks its braces"),
                false => self.unknown(name),
            });
        };
        self.advance();
        let mut arguments = match self.token {
            // LaTeX has braces round each argument.
            Token::Open('}') if name.starts_with('\\') && counts == (2..=2) => {
                vec![self.bracketed(Parser::sum)?, self.bracketed(Parser::sum)?]
            }
            // Python and PARI take `gcd([a, b, c])`.
            _ if *counts.end() > 2
                && lexer::next(self.text, self.span.end).0 == Token::Open(']') =>
            {
                self.bracketed(Parser::arguments)?
            }
            _ => self.arguments()?,
        };
        if !counts.contains(&arguments.len()) {
            let most = kpol_support::words::counted(*counts.end(), "argument");
            return Err(self.syntax_since(start, &format!("`{name}` takes {most}")));
        }
        if !is_fraction && function != Function::Power {
            return self.call(function, arguments, start);
        }
        let (second, first) = (arguments.remove(1), arguments.remove(0));
        match is_fraction {
            true => Ok(self.since(start, Kind::Product(vec![first, reciprocal(second)]))),
            false => self.raise(first, second, start),
        }
    }

    /// The error for the next token, which is `name`, and neither a variable nor a function that is taken here.
    pub(super) fn unknown(&self, name: &str) -> ParseError {
        let error = self.error_here(ParseErrorKind::UnknownVariable(name.into()));
        if !matches!(lexer::next(self.text, self.span.end).0, Token::Open(_)) {
            return error;
        }
        let typed = name.to_lowercase().replace('_', "");
        let known = Function::names().chain(["det", "sqrt", "cbrt", "realroot"]);
        let nearest = known
            .max_by(|a, b| jaro_winkler(&typed, a).total_cmp(&jaro_winkler(&typed, b)))
            .expect("there are functions");
        error.of_call(match Function::named(name) {
            Some(_) => format!("only a system takes the function `{name}`"),
            None => format!("`{name}` is no known function (the nearest is `{nearest}`)"),
        })
    }

    /// A call that began at `start`. One without variables is worked out at once.
    pub(super) fn call(
        &mut self,
        function: Function,
        arguments: Vec<Expression>,
        start: usize,
    ) -> Parsed<Expression> {
        let call = self.since(start, Kind::Call(function, arguments));
        if call.variables() != 0 || function.is_predicate() {
            return Ok(call);
        }
        self.worked_out(call)
    }

    /// An expression without variables, as one number.
    pub(super) fn worked_out(&mut self, expression: Expression) -> Parsed<Expression> {
        let fault = |kind| ParseError::new(self.text, expression.span.clone(), kind);
        let value = match expression.value(&[]) {
            Ok(Some(value)) => value,
            Ok(None) if matches!(expression.kind, Kind::Call(..)) => {
                return Err(fault(ParseErrorKind::Syntax(
                    "this function is undefined here".into(),
                )));
            }
            Ok(None) => return Err(fault(ParseErrorKind::Syntax("division by zero".into()))),
            Err(Error::Limit(limit)) => return Err(fault(limit.into())),
            Err(_) => return Err(fault(ParseErrorKind::NotAlgebraic)),
        };
        self.number_since(expression.span.start, value)
    }

    pub(super) fn number_since(&mut self, start: usize, value: Number) -> Parsed<Expression> {
        self.has_reals |= !value.is_rational();
        match value.as_fraction() {
            Some(fraction) => self.constant(fraction, start),
            None => Ok(self.since(start, Kind::Irrational(value))),
        }
    }
}
