//! The grammar, by recursive descent. Values are computed as they are read.
//!
//! ```text
//! sum     = term {("+" | "-") term}
//! term    = signed {"*" signed | "/" signed | power}
//! signed  = {"+" | "-"} power
//! power   = atom [superscript | "^" signed]
//! atom    = number | name | "(" sum ")" | "det" "(" matrix ")"
//! ```

use super::lexer::{self, EQUALS, SUPERSCRIPTS, Token};
use super::product::Product;
use super::{Comparison, Condition, Equation, ParseError, ParseErrorKind};
use crate::limits::{self, Limit};
use crate::polynomial::budget::Budget;
use crate::{Number, NumberError, Polynomial, Sign};
use rug::Rational;
use std::collections::BTreeSet;
use std::ops::Range;

/// Characters of an unexpected token that a message quotes.
const QUOTED: usize = 20;

type Parsed<T> = Result<T, ParseError>;

pub(super) struct Parser<'a> {
    text: &'a str,
    variables: Vec<&'a str>,
    /// The next token to take, and its place.
    token: Token,
    span: Range<usize>,
    /// Where the token before this one ended.
    end: usize,
    depth: usize,
    budget: Budget,
    /// All that was divided by so far, even if it cancelled.
    divisors: BTreeSet<Polynomial>,
}

impl<'a> Parser<'a> {
    /// Reads the whole of `text` by one rule.
    pub(super) fn run<T>(
        text: &'a str,
        variables: &'a [impl AsRef<str>],
        rule: impl FnOnce(&mut Parser<'a>) -> Parsed<T>,
    ) -> Parsed<T> {
        if variables.len() > limits::VARIABLES {
            return Err(ParseError::new(text, 0..0, Limit::Variables.into()));
        }
        let (token, span) = lexer::next(text, 0);
        let variables = variables.iter().map(AsRef::as_ref).collect();
        let (budget, divisors) = (Budget::new(), BTreeSet::new());
        let mut parser =
            Parser { text, variables, token, span, end: 0, depth: 0, budget, divisors };
        let result = rule(&mut parser)?;
        let cause = match parser.token {
            Token::End => return Ok(result),
            Token::Close(_) => "this bracket was never opened; remove it or add its partner",
            EQUALS => "an equation has one `=` at most",
            Token::Compare(_) => "an equation takes only `=`; give an inequality as a condition",
            _ => return Err(parser.unexpected("an operator such as `+` or `*`")),
        };
        Err(parser.syntax_here(cause))
    }

    pub(super) fn equation(&mut self) -> Parsed<Equation> {
        let value = self.difference()?;
        // A factor below the line has the same sign above it.
        let powers = value.powers.into_iter();
        Ok(Equation {
            text: self.one_line(),
            variables: self.variables.iter().map(|&name| name.to_owned()).collect(),
            unit: value.scale.cmp0().into(),
            factors: powers.map(|(factor, exponent)| (factor, exponent.unsigned_abs())).collect(),
            divisors: self.divisors.iter().cloned().collect(),
        })
    }

    pub(super) fn polynomial(&mut self) -> Parsed<Polynomial> {
        let value = self.difference()?;
        if !self.divisors.is_empty() {
            return Err(self.syntax_since(
                0,
                "a polynomial cannot have a variable in a divisor; multiply it out",
            ));
        }
        self.compute(0, |arity, budget| value.expand(arity, |exponent| exponent, budget))
    }

    pub(super) fn condition(&mut self) -> Parsed<Condition> {
        let mut left = self.sum()?;
        let mut comparisons = Vec::new();
        while let Token::Compare(passing) = self.token {
            self.advance();
            let right = self.sum()?;
            let polynomial = self.compute(0, |arity, budget| {
                let difference = Product::sum(vec![left, right.clone().negated()], arity, budget)?;
                // Only the parity of an exponent affects the sign.
                difference.expand(arity, |exponent| 2 - exponent.rem_euclid(2), budget)
            })?;
            comparisons.push(Comparison {
                polynomial,
                allowed: Sign::ALL.map(|sign| passing.contains(&sign)),
                divisors: self.divisors.iter().cloned().collect(),
            });
            left = right;
        }
        if comparisons.is_empty() {
            return Err(self.unexpected("a comparison: one of < <= > >= = !="));
        }
        Ok(Condition { text: self.one_line(), arity: self.variables.len(), comparisons })
    }

    fn one_line(&self) -> String {
        self.text.split_whitespace().collect::<Vec<_>>().join(" ")
    }

    /// A sum, or the left side of `=` less the right.
    fn difference(&mut self) -> Parsed<Product> {
        let left = self.sum()?;
        if !self.accept(EQUALS) {
            return Ok(left);
        }
        let right = self.sum()?;
        self.compute(0, |arity, budget| Product::sum(vec![left, right.negated()], arity, budget))
    }

    fn sum(&mut self) -> Parsed<Product> {
        let start = self.span.start;
        let mut terms = vec![self.term()?];
        while matches!(self.token, Token::Plus | Token::Minus) {
            terms.push(self.term()?);
        }
        self.compute(start, |arity, budget| Product::sum(terms, arity, budget))
    }

    fn term(&mut self) -> Parsed<Product> {
        let start = self.span.start;
        let mut product = self.signed()?;
        let mut divided = false;
        loop {
            let factor = match self.token {
                Token::Times | Token::Divide => {
                    divided = self.token == Token::Divide;
                    self.advance();
                    let start = self.span.start;
                    let factor = self.signed()?;
                    if divided { self.raise(factor, -1, start)? } else { factor }
                }
                Token::Name | Token::Open(_) if divided => {
                    return Err(self.syntax_here(
                        "this could be above or below the line; write a/b*c or a/(b*c)",
                    ));
                }
                Token::Name | Token::Open(_) => self.power()?,
                _ => return Ok(product),
            };
            product = self.compute(start, |_, budget| product.times(factor, budget))?;
        }
    }

    fn signed(&mut self) -> Parsed<Product> {
        let mut negative = false;
        while matches!(self.token, Token::Plus | Token::Minus) {
            negative ^= self.token == Token::Minus;
            self.advance();
        }
        self.power().map(|value| if negative { value.negated() } else { value })
    }

    fn power(&mut self) -> Parsed<Product> {
        let start = self.span.start;
        if self.depth > limits::NESTING {
            return Err(self.error_here(Limit::Nesting.into()));
        }
        self.depth += 1;
        let mut value = self.atom()?;
        if let Some(exponent) = self.exponent()? {
            // An exponent this long passes a limit for any base but 0, 1 or -1, where parity is all.
            let clipped = (i32::MAX - i32::from(exponent.is_even())) * exponent.cmp0() as i32;
            value = self.raise(value, exponent.to_i32().unwrap_or(clipped), start)?;
        }
        self.depth -= 1;
        Ok(value)
    }

    fn exponent(&mut self) -> Parsed<Option<rug::Integer>> {
        if self.token == Token::Superscript {
            let digit = |c| match SUPERSCRIPTS.iter().position(|&s| s == c) {
                Some(digit) => char::from(b'0' + digit as u8),
                None => '-',
            };
            let digits: String = self.text[self.span.clone()].chars().map(digit).collect();
            return Ok(Some(self.number(&digits)?.into_numer_denom().0));
        }
        if !self.accept(Token::Power) {
            return Ok(None);
        }
        let start = self.span.start;
        let exponent = self.signed()?;
        if !exponent.powers.is_empty() || *exponent.scale.denom() != 1 {
            return Err(
                self.syntax_since(start, "an exponent must be a whole number, without variables")
            );
        }
        Ok(Some(exponent.scale.into_numer_denom().0))
    }

    /// The power of a base that began at `start`. A negative exponent makes it a divisor.
    fn raise(&mut self, base: Product, exponent: i32, start: usize) -> Parsed<Product> {
        if exponent < 0 && base.scale == 0 {
            let mut names = lexer::names_in(&self.text[start..self.end]);
            if !names.any(|name| self.variables.contains(&name)) {
                return Err(self.syntax_since(start, "division by zero"));
            }
            // A divisor such as x - x leaves every tuple out.
            self.divisors.insert(Polynomial::zero(self.variables.len()));
            return Ok(base);
        }
        if exponent < 0 {
            self.divisors.extend(base.powers.keys().cloned());
        }
        self.compute(start, |_, budget| base.power(exponent, budget))
    }

    fn atom(&mut self) -> Parsed<Product> {
        let word = &self.text[self.span.clone()];
        match self.token {
            Token::Number => {
                self.refuse_two_readings(word)?;
                self.number(word).map(Product::constant)
            }
            Token::Name => match self.variables.iter().position(|name| *name == word) {
                Some(v) => {
                    self.advance();
                    Ok(Product::variable(self.variables.len(), v))
                }
                None if word.eq_ignore_ascii_case("det") => self.determinant(),
                None => Err(self.error_here(ParseErrorKind::UnknownVariable(word.into()))),
            },
            Token::Open(_) => self.bracketed(Parser::sum),
            _ => Err(self.unexpected("a number, a variable or `(`")),
        }
    }

    fn determinant(&mut self) -> Parsed<Product> {
        let start = self.span.start;
        self.advance();
        let rows = self.bracketed(|parser| parser.list(|parser| parser.list(Parser::sum)))?;
        if rows.iter().any(|row| row.len() != rows.len()) {
            let cause = "a determinant needs as many entries in each row as it has rows";
            return Err(self.syntax_since(start, cause));
        }
        self.compute(start, |arity, budget| Product::determinant(rows, arity, budget))
    }

    /// Takes the current token as the number `word`.
    fn number(&mut self, word: &str) -> Parsed<Rational> {
        let number = word.parse::<Number>().map_err(|error| match error {
            NumberError::Limit(limit) => self.error_here(limit.into()),
            _ => self.error_here(ParseErrorKind::Number(error)),
        })?;
        let (start, value) = (self.span.start, number.rational().into_owned());
        self.advance();
        self.compute(start, |_, budget| budget.keep(&value)).map(|()| value)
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

    /// Does arithmetic for the text from `start` on, which takes the blame for a passed limit.
    fn compute<T>(
        &mut self,
        start: usize,
        work: impl FnOnce(usize, &mut Budget) -> Result<T, Limit>,
    ) -> Parsed<T> {
        work(self.variables.len(), &mut self.budget)
            .map_err(|limit| ParseError::new(self.text, start..self.end, limit.into()))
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

    fn unexpected(&self, expected: &str) -> ParseError {
        let found: String = self.text[self.span.clone()]
            .chars()
            .take(QUOTED)
            .flat_map(char::escape_debug)
            .collect();
        let found = if found.is_empty() { "the end".to_owned() } else { format!("`{found}`") };
        self.syntax_here(&format!("expected {expected}, but found {found}"))
    }
}
