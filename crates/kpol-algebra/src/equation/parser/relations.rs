//! The grammar of systems.
//!
//! ```text
//! system = piece {("," | ";" | "&&" | "and") piece}
//! piece  = ["And"] "(" system ")" | "Eq" "(" sum "," sum ")" | ("not" | "!") predicate
//!        | "distinct" "(" sum {"," sum} ")"
//!        | sum {comparison sum} ["mod" sum | "(" "mod" sum ")"] | sum "in" sum ".." sum
//! ```

use super::pieces::{Chain, Content, DIFFERENT, Piece};
use super::{Allowed, Parsed, Parser};
use crate::equation::lexer::{self, EQUALS, IN, MOD, Token, UNEQUAL};
use crate::equation::relation::{Relation, Test};
use crate::equation::{ParseError, ParseErrorKind, one_line};
use crate::expression::{Expression, Kind};
use std::ops::Range;

const EQUAL: Allowed = [false, true, false];
/// Comparisons as SymPy and Mathematica write them in full.
const COMPARISONS: [(&[&str], Allowed); 6] = [
    (&["eq", "equal"], EQUAL),
    (&["ne", "unequal"], DIFFERENT),
    (&["lt", "less"], [true, false, false]),
    (&["le", "lessequal"], [true, true, false]),
    (&["gt", "greater"], [false, false, true]),
    (&["ge", "greaterequal"], [false, true, true]),
];

/// A token ahead, with the brackets that have opened before it and are still open.
struct Ahead {
    token: Token,
    span: Range<usize>,
    depth: usize,
}

impl Parser<'_> {
    /// The relations of a whole text, and the notices on them.
    pub(crate) fn whole_system(&mut self) -> Parsed<(Vec<Relation>, Vec<String>)> {
        self.is_system = true;
        Ok((self.system()?, std::mem::take(&mut self.notices)))
    }

    fn system(&mut self) -> Parsed<Vec<Relation>> {
        let mut pieces = vec![self.piece(None)?];
        while matches!(self.token, Token::Comma | Token::And) || self.is_word(&["and"]) {
            let comma = (self.token == Token::Comma).then_some(self.span.start);
            self.advance();
            if !matches!(self.token, Token::End | Token::Close(_)) {
                pieces.push(self.piece(comma)?);
            }
        }
        if self.is_word(&["or"]) || self.text[self.span.start..].starts_with("||") {
            return Err(
                self.syntax_here("a system has no `or`; multiply the equations, or run each case")
            );
        }
        self.relations_of(pieces)
    }

    /// One expression, with the functions of a system.
    pub(crate) fn expression(&mut self) -> Parsed<Expression> {
        self.is_system = true;
        self.sum()
    }

    /// The tokens from here to the end of the relation.
    fn ahead(&self) -> Vec<Ahead> {
        let (mut tokens, mut depth, mut from) = (Vec::new(), 0, self.span.start);
        loop {
            let (token, span) = lexer::next(self.text, from);
            let joins = matches!(token, Token::Comma | Token::And | Token::Close(_))
                || (!tokens.is_empty() && self.spells(&span, &["and"]));
            if token == Token::End || (joins && depth == 0) {
                return tokens;
            }
            depth -= usize::from(matches!(token, Token::Close(_)));
            from = span.end;
            tokens.push(Ahead { token, span, depth });
            depth += usize::from(matches!(token, Token::Open(_)));
        }
    }

    fn piece(&mut self, comma: Option<usize>) -> Parsed<Piece> {
        let (start, content) = (self.span.start, self.content()?);
        Ok(Piece { span: start..self.end, comma, content })
    }

    fn content(&mut self) -> Parsed<Content> {
        let (start, tokens) = (self.span.start, self.ahead());
        let is_wrapped = |tokens: &[Ahead]| match tokens {
            [first, inside @ .., _] => {
                matches!(first.token, Token::Open(_)) && inside.iter().all(|next| next.depth > 0)
            }
            _ => false,
        };
        let is_call = self.token == Token::Name && tokens.get(1..).is_some_and(is_wrapped);
        if is_wrapped(&tokens) || (is_call && self.is_word(&["and"])) {
            self.nest()?;
            self.accept(Token::Name);
            let relations = self.bracketed(Parser::system)?;
            self.depth -= 1;
            return Ok(Content::Settled(relations));
        }
        let settled = |parser: &Self, relation| {
            let text = Some(one_line(&parser.text[start..parser.end]));
            Ok(Content::Settled(vec![Relation { text, ..relation }]))
        };
        if let Some(&(_, allowed)) =
            COMPARISONS.iter().find(|(names, _)| is_call && self.is_word(names))
        {
            self.advance();
            let sides = <[Expression; 2]>::try_from(self.list(Parser::sum)?);
            let [left, right] =
                sides.map_err(|_| self.syntax_since(start, "a comparison has two sides"))?;
            return settled(self, Relation::between(left, allowed, right));
        }
        if is_call && self.is_word(&["distinct", "alldifferent"]) {
            return self.distinct().map(Content::Settled);
        }
        self.refuse_ambiguous_factorial(&tokens)?;
        tokens.iter().for_each(|next| self.doubt_marks(next.span.start));
        let is_denied = self.token == Token::Bang || self.is_word(&["not", "\\neg", "\\lnot"]);
        if is_denied {
            self.advance();
        }
        self.modulus_at = self.modulus_place(&tokens);
        let (first, links) = self.chain()?;
        let range = if links.is_empty() { self.range()? } else { None };
        let modulus = self.modulus()?;
        if links.is_empty()
            && modulus.is_none()
            && range.is_none()
            && matches!(&first.kind, Kind::Call(f, _) if f.is_predicate())
        {
            let test = Test::Holds(!is_denied);
            return settled(self, Relation { text: None, expression: first, test, is_bare: false });
        }
        if is_denied {
            return Err(
                self.syntax_since(start, "only a predicate such as isprime(n) can be denied")
            );
        }
        if modulus.is_some() && range.is_some() {
            return Err(
                self.syntax_since(start, "a range takes no `mod`; put a remainder in brackets")
            );
        }
        if modulus.is_some() && self.infix_mods(&tokens).count() > 1 {
            self.notice(format!(
                "the last `mod` of {} makes it a congruence; for a remainder, write `%`",
                self.quote(start..self.end)
            ));
        }
        let (links, others): (Vec<Allowed>, Vec<Expression>) = links.into_iter().unzip();
        let sides = [first].into_iter().chain(others).map(|side| vec![side]).collect();
        Ok(Content::Chain(Chain { sides, links, modulus, range }))
    }

    /// `distinct(A, B, ...)`, as a relation for each two.
    fn distinct(&mut self) -> Parsed<Vec<Relation>> {
        let start = self.span.start;
        self.advance();
        let (values, mut relations) = (self.arguments()?, Vec::new());
        for (at, value) in values.iter().enumerate() {
            let differs =
                |later: &Expression| Relation::between(value.clone(), DIFFERENT, later.clone());
            relations.extend(values[at + 1..].iter().map(differs));
        }
        let Some(first) = relations.first_mut() else {
            return Err(self.syntax_since(start, "`distinct` takes two arguments or more"));
        };
        first.text = Some(one_line(&self.text[start..self.end]));
        Ok(relations)
    }

    /// The ends of `in LO..HI`, if that is next.
    fn range(&mut self) -> Parsed<Option<[Expression; 2]>> {
        if !self.is_word(IN) {
            return Ok(None);
        }
        self.advance();
        let usage = "write `in LO..HI`, for the integers there; other values are given as a set";
        if matches!(self.token, Token::Open(']' | '}')) {
            return Err(self.syntax_here(usage));
        }
        let low = self.sum()?;
        if &self.text[self.span.clone()] != ".." {
            return Err(self.syntax_here(usage));
        }
        self.advance();
        Ok(Some([low, self.sum()?]))
    }

    /// The positions among `tokens` of each `mod` or `(mod` that follows an operand, outside all brackets.
    fn infix_mods(&self, tokens: &[Ahead]) -> impl Iterator<Item = usize> {
        let is_mod = |at: usize| tokens.get(at).is_some_and(|next| self.spells(&next.span, MOD));
        let is_operator = move |at: usize| is_mod(at) && !self.is_mod_call(&tokens[at..]);
        let ends_operand = move |at: usize| {
            !is_mod(at)
                && matches!(
                    tokens[at].token,
                    Token::Number
                        | Token::Name
                        | Token::Close(_)
                        | Token::Superscript
                        | Token::Bang
                )
        };
        (1..tokens.len()).filter(move |&at| {
            let opens = matches!(tokens[at].token, Token::Open(_));
            tokens[at].depth == 0 && ends_operand(at - 1) && is_operator(at + usize::from(opens))
        })
    }

    /// The byte of the last of those, if the relation has no inequality, and no comparison after it.
    fn modulus_place(&self, tokens: &[Ahead]) -> Option<usize> {
        let last = self.infix_mods(tokens).last()?;
        let allows_it = |(at, next): (usize, &Ahead)| match next.token {
            _ if next.depth > 0 => true,
            EQUALS | UNEQUAL => at < last,
            Token::Compare(_) => false,
            _ => at < last || !self.spells(&next.span, IN),
        };
        tokens.iter().enumerate().all(allows_it).then_some(tokens[last].span.start)
    }

    /// Whether tokens that begin with `mod` go on as `(A, M)`.
    fn is_mod_call(&self, tokens: &[Ahead]) -> bool {
        let inside = tokens.iter().skip(2).take_while(|next| next.depth > tokens[0].depth);
        inside
            .into_iter()
            .any(|next| next.token == Token::Comma && next.depth == tokens[0].depth + 1)
    }

    fn modulus(&mut self) -> Parsed<Option<Expression>> {
        if self.modulus_at.take() != Some(self.span.start) {
            return Ok(None);
        }
        let after_mod = |parser: &mut Self| {
            parser.advance();
            parser.sum()
        };
        if self.token == Token::Name { after_mod(self) } else { self.bracketed(after_mod) }
            .map(Some)
    }

    /// Beside another factorial, the `y!=z` of `x!+y!=z!` is as likely a factorial as "not equal".
    fn refuse_ambiguous_factorial(&self, tokens: &[Ahead]) -> Parsed<()> {
        let has_factorial = tokens.iter().skip(1).any(|next| next.token == Token::Bang);
        let is_attached = |pair: &&[Ahead]| {
            &self.text[pair[1].span.clone()] == "!="
                && pair[0].span.end == pair[1].span.start
                && pair[0].token != Token::Bang
        };
        let Some([_, Ahead { span, .. }]) =
            tokens.windows(2).find(is_attached).filter(|_| has_factorial)
        else {
            return Ok(());
        };
        let (before, after) = (
            &self.text[self.span.start..span.start],
            &self.text[span.end..tokens[tokens.len() - 1].span.end],
        );
        let cause = format!(
            "this is ambiguous; write `{before}! = {after}` for a factorial, or `{before} != {after}` for not equal"
        );
        Err(ParseError::new(self.text, span.clone(), ParseErrorKind::Syntax(cause)))
    }
}
