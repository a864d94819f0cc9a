//! Cutting an equation into tokens, typed or pasted.

use crate::Sign::{self, Negative, Positive, Zero};
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Token {
    Number,
    Name,
    /// Superscript digits, perhaps after a superscript sign.
    Superscript,
    Plus,
    Minus,
    Times,
    Divide,
    Power,
    Comma,
    /// A factorial, or "not".
    Bang,
    Percent,
    /// Joins relations, as a comma does.
    And,
    /// Between the ends of a range.
    Dots,
    /// An opening bracket, with the character that closes it.
    Open(char),
    Close(char),
    /// The signs of left less right that pass.
    Compare(&'static [Sign]),
    /// A character that starts no token.
    Stray,
    End,
}

pub(super) const EQUALS: Token = Token::Compare(&[Zero]);
pub(super) const UNEQUAL: Token = Token::Compare(&[Negative, Positive]);
pub(crate) const MOD: &[&str] = &["mod", "\\mod", "\\bmod", "\\pmod"];
pub(super) const IN: &[&str] = &["in", "\\in", "∈"];
pub(super) const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

/// Longer spellings come before their prefixes.
const SYMBOLS: &[(&[&str], Token)] = &[
    (&["+"], Token::Plus),
    (&["-", "\u{2212}", "\u{2013}"], Token::Minus),
    (&["**", "^"], Token::Power),
    (&["*", "×", "·", "⋅", "∗", "∙"], Token::Times),
    (&["/", "÷", "∕", "⁄"], Token::Divide),
    (&[","], Token::Comma),
    (&["("], Token::Open(')')),
    (&["["], Token::Open(']')),
    (&["{"], Token::Open('}')),
    (&[")"], Token::Close(')')),
    (&["]"], Token::Close(']')),
    (&["}"], Token::Close('}')),
    (&["==", "=", "≡"], EQUALS),
    (&["!=", "<>", "≠", "≢"], UNEQUAL),
    (&["!"], Token::Bang),
    (&["%"], Token::Percent),
    (&["&&", "&", ";", "∧"], Token::And),
    (&["<=", "≤", "⩽"], Token::Compare(&[Negative, Zero])),
    (&[">=", "≥", "⩾"], Token::Compare(&[Zero, Positive])),
    (&["<"], Token::Compare(&[Negative])),
    (&[">"], Token::Compare(&[Positive])),
];

/// Commands of LaTeX that stand for a symbol. Any other is a name.
const COMMANDS: &[(&[&str], &str)] = &[
    (&["cdot", "times"], "*"),
    (&["div"], "/"),
    (&["equiv"], "="),
    (&["ne", "neq"], "!="),
    (&["le", "leq", "leqslant"], "<="),
    (&["ge", "geq", "geqslant"], ">="),
    (&["lt"], "<"),
    (&["gt"], ">"),
    (&["land", "wedge"], "&&"),
];
/// What LaTeX has only for the eye.
const LAYOUT: [&str; 8] = ["\\left", "\\right", "\\quad", "\\qquad", "\\,", "\\;", "\\!", "\\ "];

/// The length of the blanks that `text` opens with. In a formula of LaTeX, a dollar is one.
fn blank_length(text: &str, is_formula: bool) -> usize {
    // Pasted text may hold a byte-order mark or a space of no width.
    let is_blank = |c: char| {
        c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}') || (is_formula && c == '$')
    };
    let mut rest = text.trim_start_matches(is_blank);
    while let Some(after) = LAYOUT.iter().find_map(|mark| rest.strip_prefix(mark)) {
        rest = after.trim_start_matches(is_blank);
    }
    text.len() - rest.len()
}

fn prefix_length(text: &str, accept: impl Fn(char) -> bool) -> usize {
    text.find(|c| !accept(c)).unwrap_or(text.len())
}

fn name_length(text: &str) -> usize {
    if !text.starts_with(|c: char| c.is_alphabetic() || c == '_') {
        return 0;
    }
    prefix_length(text, |c| c.is_alphabetic() || matches!(c, '_' | '0'..='9' | '₀'..='₉'))
}

fn number_length(text: &str) -> usize {
    let mantissa = prefix_length(text, |c| c.is_ascii_digit() || c == '.');
    if let Some(dots) = text[..mantissa].find("..") {
        return dots;
    }
    let Some(exponent) = text[mantissa..].strip_prefix(['e', 'E']) else {
        return mantissa;
    };
    let unsigned = exponent.strip_prefix(['+', '-', '\u{2212}']).unwrap_or(exponent);
    match prefix_length(unsigned, |c| c.is_ascii_digit()) {
        0 => mantissa,
        digits => text.len() - unsigned.len() + digits,
    }
}

/// The symbol that `text` opens with, and its length.
fn symbol(text: &str) -> Option<(Token, usize)> {
    SYMBOLS.iter().find_map(|&(spellings, token)| {
        Some((token, spellings.iter().find(|&spelling| text.starts_with(spelling))?.len()))
    })
}

/// The first token at or after byte `from`, with its place.
pub(super) fn next(text: &str, from: usize) -> (Token, Range<usize>) {
    let start =
        from + blank_length(&text[from..], text[blank_length(text, false)..].starts_with('$'));
    let rest = &text[start..];
    let Some(first) = rest.chars().next() else {
        return (Token::End, from..from);
    };
    let (token, length) = if rest.starts_with("..") {
        (Token::Dots, prefix_length(rest, |c| c == '.'))
    } else if first.is_ascii_digit() || first == '.' {
        (Token::Number, number_length(rest))
    } else if SUPERSCRIPTS.contains(&first) || first == '⁻' {
        let length = first.len_utf8();
        (Token::Superscript, length + prefix_length(&rest[length..], |c| SUPERSCRIPTS.contains(&c)))
    } else if name_length(rest) > 0 {
        (Token::Name, name_length(rest))
    } else if first == '\\' && rest[1..].starts_with(|c: char| c.is_ascii_alphabetic()) {
        let name = &rest[1..][..prefix_length(&rest[1..], |c| c.is_ascii_alphabetic())];
        let meaning = COMMANDS.iter().find(|(names, _)| names.contains(&name));
        (
            meaning
                .and_then(|(_, meaning)| symbol(meaning))
                .map_or(Token::Name, |(token, _)| token),
            1 + name.len(),
        )
    } else if rest.starts_with("!==") {
        (Token::Bang, 1)
    } else {
        symbol(rest).unwrap_or((Token::Stray, first.len_utf8()))
    };
    (token, start..start + length)
}

/// Whether `text` can be the name of a variable.
pub fn is_name(text: &str) -> bool {
    !text.is_empty() && name_length(text) == text.len()
}

/// A name for a further variable, which is none of `names`.
pub fn unused_name(names: &[String]) -> String {
    (1..)
        .map(|number| format!("real{number}"))
        .find(|name| !names.contains(name))
        .expect("there is no end to them")
}

/// Every token of `text`, with its place.
pub(crate) fn tokens(text: &str) -> impl Iterator<Item = (Token, Range<usize>)> {
    std::iter::successors(Some(next(text, 0)), |(_, span)| Some(next(text, span.end)))
        .take_while(|(token, _)| *token != Token::End)
}

/// Every name in `text`, in order, with repeats.
pub fn names_in(text: &str) -> impl Iterator<Item = &str> {
    tokens(text).filter(|(token, _)| *token == Token::Name).map(|(_, span)| &text[span])
}
