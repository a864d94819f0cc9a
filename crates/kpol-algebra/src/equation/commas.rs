//! Commas that stand inside a number, as in `1,000` or `0,5`, and would be taken for separators.
//!
//! No such comma is ever read as part of its number, since `1,500` is two numbers as often as one. Where the
//! text around it shows that one number was meant, it is refused.

use super::lexer::{self, Token};

/// What a refusal says.
pub const IN_A_NUMBER: &str = "a comma between digits looks like a mark of thousands or a decimal comma; write a number as 1000 or 0.5, or put a space after a comma that separates";

/// A comma with digits on both sides.
pub(super) struct TightComma<'a> {
    /// The digits before it, back to the last character that is neither a digit nor such a comma.
    before: &'a str,
    /// The digits after it.
    after: &'a str,
}

impl<'a> TightComma<'a> {
    /// The one at a byte of `text`, if there is one. The digits of a name such as `x1` do not count.
    pub(super) fn at(text: &'a str, comma: usize) -> Option<TightComma<'a>> {
        let (head, tail) = (&text[..comma], text[comma..].strip_prefix(',')?);
        let outside = head.trim_end_matches(|c: char| c.is_ascii_digit() || c == ',');
        let before = head[outside.len()..].trim_start_matches(',');
        let after = &tail[..tail.find(|c: char| !c.is_ascii_digit()).unwrap_or(tail.len())];
        let is_in_name = !before.contains(',')
            && !head[outside.len()..].starts_with(',')
            && outside.ends_with(|c: char| c.is_alphabetic() || c == '_');
        let is_tight = before.ends_with(|c: char| c.is_ascii_digit()) && !after.is_empty();
        (is_tight && !is_in_name).then_some(TightComma { before, after })
    }

    /// Whether just three digits follow.
    pub(super) fn has_three(&self) -> bool {
        self.after.len() == 3
    }

    /// Whether those begin with a zero, as no number does unless all are padded, as in `001,002`.
    pub(super) fn has_padded_three(&self) -> bool {
        let first = self.before.split(',').next().unwrap_or_default();
        let are_all_padded = first.len() > 1 && first.starts_with('0');
        self.has_three() && self.after.starts_with('0') && !are_all_padded
    }

    /// Whether the groups of digits up to here could be one number in some convention. `1,2,3` could not.
    fn could_be_one_number(&self) -> bool {
        let mut middle = self.before.split(',').skip(1).peekable();
        middle.peek().is_none() || (self.has_three() && middle.all(|group| group.len() == 3))
    }
}

/// What a list holds, which says how readily a comma is doubted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum List {
    /// The members of a set, which may well have decimal commas.
    Members,
    /// The arguments of a function. Only thousands are looked for.
    Arguments,
}

/// The byte of a comma in a number, among those that separate the items of a list.
pub(super) fn in_number(text: &str, list: List) -> Option<usize> {
    let commas = outermost(text);
    let tight: Vec<(usize, TightComma<'_>)> =
        commas.iter().filter_map(|&at| Some((at, TightComma::at(text, at)?))).collect();
    // Whoever puts a space after some commas means something else by the others.
    let is_mixed = commas.iter().any(|&at| text[at + 1..].starts_with(char::is_whitespace))
        && tight.iter().all(|(_, comma)| comma.could_be_one_number());
    let is_doubtful = |comma: &TightComma<'_>| {
        comma.has_padded_three() || (is_mixed && (list == List::Members || comma.has_three()))
    };
    tight.iter().find(|(_, comma)| is_doubtful(comma)).map(|&(at, _)| at)
}

/// The items of a list, which are between the commas outside all brackets. `None` if one of those is in a number.
pub fn items(text: &str, list: List) -> Option<Vec<&str>> {
    if in_number(text, list).is_some() {
        return None;
    }
    let commas = outermost(text);
    let starts = [0].into_iter().chain(commas.iter().map(|at| at + 1));
    let ends = commas.iter().copied().chain([text.len()]);
    Some(starts.zip(ends).map(|(start, end)| &text[start..end]).collect())
}

/// The bytes of the commas outside all brackets.
pub(crate) fn outermost(text: &str) -> Vec<usize> {
    let (mut depth, mut commas) = (0, Vec::new());
    for (token, span) in lexer::tokens(text) {
        match token {
            Token::Open(_) => depth += 1,
            Token::Close(_) => depth -= 1,
            Token::Comma if depth == 0 => commas.push(span.start),
            _ => {}
        }
    }
    commas
}
