//! The grammar of systems.
//!
//! ```text
//! system   = relation {("," | ";" | "&&" | "and") relation}
//! relation = ["And"] "(" system ")" | "Eq" "(" sum "," sum ")" | ("not" | "!") predicate
//!          | sum {comparison sum} ["mod" sum | "(" "mod" sum ")"]
//! ```

use super::{Allowed, Parsed, Parser};
use crate::equation::lexer::{self, EQUALS, MOD, Token, UNEQUAL};
use crate::equation::relation::{Relation, Test};
use crate::equation::{ParseError, ParseErrorKind};
use crate::expression::{Expression, Function, Kind};
use std::ops::Range;

const EQUAL: Allowed = [false, true, false];
/// Comparisons as SymPy and Mathematica write them in full.
const COMPARISONS: [(&[&str], Allowed); 6] = [
    (&["eq", "equal"], EQUAL),
    (&["ne", "unequal"], [true, false, true]),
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
    pub(crate) fn system(&mut self) -> Parsed<Vec<Relation>> {
        self.is_system = true;
        let mut relations = self.relation()?;
        while matches!(self.token, Token::Comma | Token::And) || self.is_word(&["and"]) {
            self.advance();
            if !matches!(self.token, Token::End | Token::Close(_)) {
                relations.extend(self.relation()?);
            }
        }
        if self.is_word(&["or"]) || self.text[self.span.start..].starts_with("||") {
            return Err(
                self.syntax_here("a system has no `or`; multiply the equations, or run each case")
            );
        }
        Ok(relations)
    }

    /// One expression, with the functions of a system.
    pub(crate) fn expression(&mut self) -> Parsed<Expression> {
        self.is_system = true;
        self.difference()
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

    fn relation(&mut self) -> Parsed<Vec<Relation>> {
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
            return Ok(relations);
        }
        let relation = |parser: &Self, expression, test| Relation {
            text: super::super::one_line(&parser.text[start..parser.end]),
            expression,
            test,
        };
        if let Some(&(_, allowed)) =
            COMPARISONS.iter().find(|(names, _)| is_call && self.is_word(names))
        {
            self.advance();
            let sides = <[Expression; 2]>::try_from(self.list(Parser::sum)?);
            let [left, right] =
                sides.map_err(|_| self.syntax_since(start, "a comparison has two sides"))?;
            return Ok(vec![relation(self, left.minus(right), Test::Sign(allowed))]);
        }
        self.refuse_ambiguous_factorial(&tokens)?;
        let is_denied = self.token == Token::Bang || self.is_word(&["not", "\\neg", "\\lnot"]);
        if is_denied {
            self.advance();
        }
        self.modulus_at = self.modulus_place(&tokens);
        let (first, mut links) = self.chain()?;
        let modulus = self.modulus()?;
        if links.is_empty()
            && modulus.is_none()
            && matches!(&first.kind, Kind::Call(f, _) if f.is_predicate())
        {
            return Ok(vec![relation(self, first, Test::Holds(!is_denied))]);
        }
        if is_denied {
            return Err(
                self.syntax_since(start, "only a predicate such as isprime(n) can be denied")
            );
        }
        let mut sides = vec![first];
        let differences: Vec<(Allowed, Expression)> = match links.is_empty() {
            true => vec![(EQUAL, sides.remove(0))],
            false => {
                sides.extend(links.iter().map(|(_, side)| side.clone()));
                links
                    .drain(..)
                    .zip(sides)
                    .map(|((allowed, right), left)| (allowed, left.minus(right)))
                    .collect()
            }
        };
        let link = |(allowed, difference): (Allowed, Expression)| match &modulus {
            Some(modulus) => {
                let call = Kind::Call(Function::IsMultiple, vec![difference, modulus.clone()]);
                relation(self, self.since(start, call), Test::Holds(allowed == EQUAL))
            }
            None => relation(self, difference, Test::Sign(allowed)),
        };
        Ok(differences.into_iter().map(link).collect())
    }

    /// The last `mod` or `(mod` of a relation, if that has no inequality and no comparison after it.
    fn modulus_place(&self, tokens: &[Ahead]) -> Option<usize> {
        let is_mod = |at: usize| tokens.get(at).is_some_and(|next| self.spells(&next.span, MOD));
        let opens =
            |at: usize| tokens.get(at).is_some_and(|next| matches!(next.token, Token::Open(_)));
        let mut place = None;
        for at in (1..tokens.len()).filter(|&at| tokens[at].depth == 0) {
            let before = tokens[at - 1].token;
            let follows_operand = matches!(
                before,
                Token::Number | Token::Name | Token::Close(_) | Token::Superscript | Token::Bang
            );
            match tokens[at].token {
                EQUALS | UNEQUAL => place = None,
                Token::Compare(_) => return None,
                _ if follows_operand
                    && (is_mod(at)
                        || (opens(at)
                            && is_mod(at + 1)
                            && !self.is_mod_call(&tokens[at + 1..]))) =>
                {
                    place = Some(tokens[at].span.start);
                }
                _ => {}
            }
        }
        place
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
