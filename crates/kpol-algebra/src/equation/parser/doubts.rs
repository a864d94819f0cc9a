//! Spellings that have a fixed reading, which may not be what their writer meant. Each gets a notice that
//! gives the reading, and the spelling of the other meaning.

use super::Parser;
use crate::equation::lexer::{self, Token};
use crate::equation::one_line;
use crate::expression::{Expression, Function, Kind};
use std::ops::Range;

impl Parser<'_> {
    pub(super) fn notice(&mut self, notice: String) {
        if !self.notices.contains(&notice) {
            self.notices.push(notice);
        }
    }

    pub(super) fn quote(&self, span: Range<usize>) -> String {
        format!("`{}`", one_line(&self.text[span]))
    }

    /// `x = +-1` and `a +- b`, but not the `a+-3` that programs print. The next token may be the plus.
    pub(super) fn doubt_plus_minus(&mut self) {
        let (before, rest) = self.text.split_at(self.span.start);
        let Some(after) = rest.strip_prefix("+-") else { return };
        let follows_operand = before.ends_with(|c: char| c.is_alphanumeric() || ")]}".contains(c));
        if !follows_operand || after.starts_with(' ') {
            self.notice("`+-` is read as a minus; for either sign, use `abs` or a square".into());
        }
    }

    /// `x^1/2`, where the power began at `start` and the next token follows its exponent.
    pub(super) fn doubt_cut_exponent(&mut self, start: usize, exponent: &Expression) {
        let typed = &self.text[exponent.span.clone()];
        if self.token == Token::Divide && ["1", "-1"].contains(&typed) {
            let end = lexer::next(self.text, self.span.end).1.end;
            self.notice(format!(
                "in {} only `{typed}` is the exponent; for a root, put the fraction in brackets",
                self.quote(start..end)
            ));
        }
    }

    /// `[n/2]` and `[sqrt(n)]`, which were just read from `start` on.
    pub(super) fn doubt_square_brackets(&mut self, start: usize, inside: &Expression) {
        let is_seldom_whole = match &inside.kind {
            Kind::Product(factors) => factors.iter().any(|f| matches!(f.kind, Kind::Power(_, -1))),
            Kind::Call(function, _) => *function == Function::Root,
            _ => false,
        };
        if is_seldom_whole && self.text[start..].starts_with('[') {
            self.notice(format!(
                "the brackets of {} only group; for the integer part, write floor(...)",
                self.quote(start..self.end)
            ));
        }
    }

    /// Whether the middle of a chain looks like the end of one relation and the start of the next, as in
    /// `x = 1 y = 2`.
    pub(super) fn may_be_two_sides(&self, side: &Expression) -> bool {
        let text = &self.text[side.span.clone()];
        let tokens: Vec<(Token, Range<usize>)> = lexer::tokens(text).collect();
        tokens.windows(2).any(|pair| {
            let [(first, before), (second, after)] = pair else { return false };
            let gap = &text[before.end..after.start];
            let is_mod =
                [before, after].iter().any(|span| lexer::MOD.contains(&&text[(*span).clone()]));
            matches!(first, Token::Number | Token::Name | Token::Close(_) | Token::Superscript)
                && !is_mod
                && (gap.contains('\n') || (!gap.is_empty() && *second == Token::Name))
        })
    }

    /// The marks `!` and `!=` side by side, where the second of two tokens is at `second`.
    pub(super) fn doubt_marks(&mut self, second: usize) {
        let (before, rest) = self.text.split_at(second);
        if before.ends_with('!') && rest.starts_with("!=") {
            self.notice(
                "`!!=` is read as a factorial and then \"not equal\"; it is no double factorial"
                    .into(),
            );
        } else if rest.starts_with("!==") {
            self.notice(
                "`!==` is read as a factorial and then \"equals\"; for \"not equal\", write `!=`"
                    .into(),
            );
        }
    }
}
