//! The grammar of expressions, by recursive descent. What is marked * only systems have, and most functions.
//!
//! ```text
//! sum     = term {("+" | "-") term}
//! term    = signed {("*" | "/" | "mod"* | "%"*) signed | power}
//! signed  = {"+" | "-"} power
//! power   = atom ["!"*] [superscript | "^" signed]
//! atom    = number | name | "(" sum ")" | "det" "(" matrix ")" | function "(" sum {"," sum} ")"
//! ```

mod calls;
mod doubts;
mod pieces;
mod reals;
mod relations;

use super::commas::{self, List, TightComma};
use super::expansion::Expansion;
use super::lexer::{self, EQUALS, SUPERSCRIPTS, Token};
use super::relation::{Relation, Test};
use super::{ParseError, ParseErrorKind};
use crate::expression::{Expression, Function, Kind};
use crate::limits::{self, Limit};
use crate::{Number, NumberError, Sign};
use rug::Rational;
use std::ops::Range;

/// Characters of an unexpected token that a message quotes.
const QUOTED: usize = 20;

type Parsed<T> = Result<T, ParseError>;
/// Which signs pass, in the order of [`Sign::ALL`].
pub(crate) type Allowed = [bool; 3];

pub(crate) struct Parser<'a> {
    text: &'a str,
    variables: Vec<&'a str>,
    /// The next token to take, and its place.
    token: Token,
    span: Range<usize>,
    /// Where the token before this one ended.
    end: usize,
    depth: usize,
    is_system: bool,
    /// Whether roots and angles are taken, and whether an irrational number or a `pi` was read so far.
    takes_reals: bool,
    has_reals: bool,
    /// How many angles are being read, one inside another.
    angles: usize,
    /// Where the relation in hand has the `mod` that makes it a congruence.
    modulus_at: Option<usize>,
    /// Works out constant exponents.
    constants: Expansion<'a>,
    /// Where the text so far may mean something else to its writer, and how it was read.
    notices: Vec<String>,
}

impl<'a> Parser<'a> {
    /// Reads the whole of `text` by one rule.
    pub(crate) fn run<T>(
        text: &'a str,
        variables: &'a [impl AsRef<str>],
        rule: impl FnOnce(&mut Parser<'a>) -> Parsed<T>,
    ) -> Parsed<T> {
        if variables.len() > limits::VARIABLES {
            return Err(ParseError::new(text, 0..0, Limit::Variables.into()));
        }
        let (token, span) = lexer::next(text, 0);
        // A `realroot` has a variable even if nothing else has.
        let constants = Expansion::new(variables.len().max(1), &[]);
        let variables = variables.iter().map(AsRef::as_ref).collect();
        let mut parser = Parser {
            text,
            variables,
            token,
            span,
            end: 0,
            depth: 0,
            is_system: false,
            takes_reals: false,
            has_reals: false,
            angles: 0,
            modulus_at: None,
            constants,
            notices: Vec::new(),
        };
        let result = rule(&mut parser)?;
        let cause = match parser.token {
            Token::End => return Ok(result),
            Token::Close(_) => "this bracket was never opened; remove it or add its partner",
            Token::Compare(_) if parser.is_system => "a relation ends here; join the next with `,`",
            EQUALS => "an equation has one `=` at most",
            Token::Compare(_) => "an equation takes only `=`; give an inequality as a condition",
            _ => return Err(parser.unexpected("an operator such as `+` or `*`")),
        };
        Err(parser.syntax_here(cause))
    }

    /// A sum, or two with `=` between them.
    fn equation(&mut self) -> Parsed<Relation> {
        let left = self.sum()?;
        Ok(match self.accept(EQUALS) {
            true => Relation::between(left, Test::ZERO.allowed(), self.sum()?),
            false => Relation::zero(left),
        })
    }

    /// The left side of that less the right.
    pub(super) fn difference(&mut self) -> Parsed<Expression> {
        Ok(self.equation()?.expression)
    }

    /// An equation that may have roots and angles, and the notices on it.
    pub(super) fn real_equation(&mut self) -> Parsed<(Relation, Vec<String>)> {
        self.takes_reals = true;
        Ok((self.equation()?, std::mem::take(&mut self.notices)))
    }

    /// A sum, and each later one with how it must compare with the one before.
    pub(super) fn chain(&mut self) -> Parsed<(Expression, Vec<(Allowed, Expression)>)> {
        let (first, mut links) = (self.sum()?, Vec::new());
        while let Token::Compare(passing) = self.token {
            self.advance();
            links.push((Sign::ALL.map(|sign| passing.contains(&sign)), self.sum()?));
        }
        if links.is_empty() && !self.is_system {
            return Err(self.unexpected("a comparison: one of < <= > >= = !="));
        }
        Ok((first, links))
    }

    fn sum(&mut self) -> Parsed<Expression> {
        let mut terms = vec![self.term(false)?];
        while matches!(self.token, Token::Plus | Token::Minus) {
            let is_subtracted = self.token == Token::Minus;
            self.doubt_plus_minus();
            self.advance();
            terms.push(self.term(is_subtracted)?);
        }
        self.folded(Expression::joined(Kind::Sum, terms))
    }

    fn term(&mut self, is_subtracted: bool) -> Parsed<Expression> {
        let (start, depth) = (self.span.start, self.depth);
        let (mut factors, mut divided) = (vec![self.signed()?], false);
        while self.modulus_at != Some(self.span.start)
            && !self.is_word(&["and", "or"])
            && !self.is_word(lexer::IN)
        {
            let factor = match self.token {
                _ if self.is_word(lexer::MOD)
                    || (self.is_system && self.token == Token::Percent) =>
                {
                    self.nest()?;
                    self.advance();
                    let operands = vec![
                        Expression::joined(Kind::Product, std::mem::take(&mut factors)),
                        self.signed()?,
                    ];
                    divided = true;
                    self.call(Function::Remainder, operands, start)?
                }
                Token::Times | Token::Divide => {
                    divided = self.token == Token::Divide;
                    self.advance();
                    let factor = self.signed()?;
                    if divided { reciprocal(factor) } else { factor }
                }
                Token::Name | Token::Open(_) if divided => {
                    return Err(self.syntax_here(
                        "this could be above or below the line; write a/b*c or a/(b*c)",
                    ));
                }
                Token::Name | Token::Open(_) => self.power()?,
                _ => break,
            };
            factors.push(factor);
        }
        self.depth = depth;
        // A remainder has taken in all before it, so the minus goes outside that: a - (b % c).
        if is_subtracted {
            let first = factors.remove(0).opposite();
            factors.insert(0, first);
        }
        self.folded(Expression::joined(Kind::Product, factors))
    }

    fn signed(&mut self) -> Parsed<Expression> {
        let (start, mut negative) = (self.span.start, false);
        self.doubt_plus_minus();
        while matches!(self.token, Token::Plus | Token::Minus) {
            negative ^= self.token == Token::Minus;
            self.advance();
        }
        let value = self.power()?;
        Ok(Expression { span: start..self.end, ..if negative { value.opposite() } else { value } })
    }

    fn nest(&mut self) -> Parsed<()> {
        if self.depth > limits::NESTING {
            return Err(self.error_here(Limit::Nesting.into()));
        }
        self.depth += 1;
        Ok(())
    }

    fn power(&mut self) -> Parsed<Expression> {
        let start = self.span.start;
        self.nest()?;
        let mut value = self.atom()?;
        if self.is_system && self.accept(Token::Bang) {
            value = self.call(Function::Factorial, vec![value], start)?;
        }
        if self.token == Token::Superscript {
            let digit = |c| match SUPERSCRIPTS.iter().position(|&s| s == c) {
                Some(digit) => char::from(b'0' + digit as u8),
                None => '-',
            };
            let digits: String = self.text[self.span.clone()].chars().map(digit).collect();
            let exponent = self.number(&digits)?;
            value = self.raise(value, exponent, start)?;
        } else if self.accept(Token::Power) {
            let exponent = self.signed()?;
            self.doubt_cut_exponent(start, &exponent);
            value = self.raise(value, exponent, start)?;
        }
        self.depth -= 1;
        self.folded(value)
    }

    fn raise(
        &mut self,
        base: Expression,
        exponent: Expression,
        start: usize,
    ) -> Parsed<Expression> {
        let mut calls = Vec::new();
        exponent.gather_calls(&mut calls);
        let value = calls.is_empty().then(|| self.constants.product(&exponent));
        let value = value.transpose().map_err(|fault| fault.within(self.text))?;
        let whole = match value.filter(|value| value.powers.is_empty()) {
            Some(value) if *value.scale.denom() == 1 => value.scale.into_numer_denom().0,
            None if self.is_system => {
                return self.call(Function::Power, vec![base, exponent], start);
            }
            Some(_) if self.is_system || self.takes_reals => {
                return self.call(Function::Power, vec![base, exponent], start);
            }
            _ => {
                let cause = if self.takes_reals {
                    "an exponent must be a fraction, without variables"
                } else {
                    "an exponent must be a whole number, without variables"
                };
                return Err(self.syntax_since(exponent.span.start, cause));
            }
        };
        // An exponent this long passes a limit for any base but 0, 1 or -1, where parity is all.
        let clipped = (i32::MAX - i32::from(whole.is_even())) * whole.cmp0() as i32;
        let power =
            self.since(start, Kind::Power(Box::new(base), whole.to_i32().unwrap_or(clipped)));
        if exponent.variables() == 0 {
            return Ok(power);
        }
        // The variables of the exponent cancel, but may still be in a divisor.
        let one = self.since(start, Kind::Power(Box::new(exponent), 0));
        Ok(self.since(start, Kind::Product(vec![power, one])))
    }

    fn atom(&mut self) -> Parsed<Expression> {
        let (start, word) = (self.span.start, &self.text[self.span.clone()]);
        match self.token {
            Token::Number => {
                self.refuse_two_readings(word)?;
                self.number(word)
            }
            Token::Name => match self.variables.iter().position(|name| *name == word) {
                Some(v) => {
                    self.advance();
                    Ok(self.since(start, Kind::Variable(v)))
                }
                None if word.trim_start_matches('\\').eq_ignore_ascii_case("det") => {
                    self.determinant()
                }
                None if self.spells_real(word) => self.real_function(word),
                None if self.is_system => self.function(word),
                None => Err(self.unknown(word)),
            },
            Token::Open(_) => {
                let inner = self.bracketed(Parser::sum)?;
                self.doubt_square_brackets(start, &inner);
                Ok(self.since(start, inner.kind))
            }
            _ => Err(self.unexpected("a number, a variable or `(`")),
        }
    }

    fn determinant(&mut self) -> Parsed<Expression> {
        let start = self.span.start;
        self.advance();
        let rows = self.bracketed(|parser| parser.list(|parser| parser.list(Parser::sum)))?;
        if rows.iter().any(|row| row.len() != rows.len()) {
            let cause = "a determinant needs as many entries in each row as it has rows";
            return Err(self.syntax_since(start, cause));
        }
        if rows.len() > limits::DETERMINANT_ROWS {
            return Err(ParseError::new(self.text, start..self.end, Limit::DeterminantRows.into()));
        }
        Ok(self.since(start, Kind::Determinant(rows)))
    }

    /// Takes the current token as the number `word`.
    fn number(&mut self, word: &str) -> Parsed<Expression> {
        let number = word.parse::<Number>().map_err(|error| match error {
            NumberError::Limit(limit) => self.error_here(limit.into()),
            _ => self.error_here(ParseErrorKind::Number(error)),
        })?;
        let start = self.span.start;
        self.advance();
        self.constant(number.rational().into_owned(), start)
    }

    /// Pays for a constant at once, since a short text can stand for very many digits.
    fn constant(&mut self, value: Rational, start: usize) -> Parsed<Expression> {
        let paid = self.constants.compute(&(start..self.end), |_, budget| budget.keep(&value));
        paid.map_err(|fault| fault.within(self.text))?;
        Ok(self.since(start, Kind::Constant(value)))
    }

    /// `2e-3` is also 2 e - 3 when `e` is a variable, and `2e1` is also 2 e1 when `e1` is.
    fn refuse_two_readings(&self, number: &str) -> Parsed<()> {
        match lexer::names_in(number.trim_start_matches(|c| !matches!(c, 'e' | 'E'))).next() {
            Some(name) if self.variables.contains(&name) => Err(self.syntax_here(&format!(
                "this is E notation or a product with the variable `{name}`; write `*{name}` or `*10^`"
            ))),
            _ => Ok(()),
        }
    }

    fn list<T>(&mut self, item: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.bracketed(|parser| {
            let mut items = vec![item(parser)?];
            while parser.accept(Token::Comma) {
                items.push(item(parser)?);
            }
            Ok(items)
        })
    }

    /// A list whose length does not show a comma in a number, as that of a determinant's row does.
    fn arguments(&mut self) -> Parsed<Vec<Expression>> {
        let start = self.span.end;
        let arguments = self.list(Parser::sum)?;
        match commas::in_number(&self.text[start..self.end - 1], List::Arguments) {
            Some(comma) => Err(self.comma_in_number(start + comma)),
            None => Ok(arguments),
        }
    }

    fn bracketed<T>(&mut self, inside: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let (Token::Open(close), open) = (self.token, self.span.clone()) else {
            return Err(self.unexpected("a bracket, as in det([[a,b],[c,d]])"));
        };
        self.advance();
        let value = inside(self)?;
        if self.token == Token::End {
            let cause = format!("this bracket is never closed; add `{close}`");
            return Err(ParseError::new(self.text, open, ParseErrorKind::Syntax(cause)));
        }
        if self.accept(Token::Close(close)) {
            Ok(value)
        } else {
            Err(self.unexpected(&format!("an operator or `{close}`")))
        }
    }

    fn advance(&mut self) {
        self.end = self.span.end;
        (self.token, self.span) = lexer::next(self.text, self.end);
    }

    fn accept(&mut self, token: Token) -> bool {
        let found = self.token == token;
        if found {
            self.advance();
        }
        found
    }

    /// Whether the next token is one of these words of a system.
    fn is_word(&self, words: &[&str]) -> bool {
        self.is_system && self.spells(&self.span, words)
    }

    /// A name that has a set is always a variable.
    fn spells(&self, span: &Range<usize>, words: &[&str]) -> bool {
        let found = &self.text[span.clone()];
        words.iter().any(|word| found.eq_ignore_ascii_case(word))
            && !self.variables.contains(&found)
    }

    /// The expression that was read from `start` on.
    fn since(&self, start: usize, kind: Kind) -> Expression {
        Expression { kind, span: start..self.end }
    }

    /// A syntax error in what was read from `start` on.
    fn syntax_since(&self, start: usize, cause: &str) -> ParseError {
        ParseError::new(self.text, start..self.end, ParseErrorKind::Syntax(cause.to_owned()))
    }

    /// A syntax error at the next token.
    fn syntax_here(&self, cause: &str) -> ParseError {
        self.error_here(ParseErrorKind::Syntax(cause.to_owned()))
    }

    fn error_here(&self, kind: ParseErrorKind) -> ParseError {
        ParseError::new(self.text, self.span.clone(), kind)
    }

    fn comma_in_number(&self, comma: usize) -> ParseError {
        let cause = ParseErrorKind::Syntax(commas::IN_A_NUMBER.to_owned());
        ParseError::new(self.text, comma..comma + 1, cause)
    }

    fn unexpected(&self, expected: &str) -> ParseError {
        if TightComma::at(self.text, self.span.start).is_some() {
            return self.comma_in_number(self.span.start);
        }
        let found: String = self.text[self.span.clone()]
            .chars()
            .take(QUOTED)
            .flat_map(char::escape_debug)
            .collect();
        let found = if found.is_empty() { "the end".to_owned() } else { format!("`{found}`") };
        self.syntax_here(&format!("expected {expected}, but found {found}"))
    }
}

fn reciprocal(divisor: Expression) -> Expression {
    Expression { span: divisor.span.clone(), kind: Kind::Power(Box::new(divisor), -1) }
}
