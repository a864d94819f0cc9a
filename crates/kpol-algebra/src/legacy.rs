//! Texts that releases up to fdbec44 read in another way. Only stored files come here.

use crate::equation::commas::{self, IN_A_NUMBER};
use crate::equation::lexer::{self, MOD, Token};
use crate::equation::relation::{Relation, Test};
use crate::{ParseErrorKind, System};

/// What those releases misread in a system, if anything.
pub fn corrected_reading(text: &str, names: &[&str]) -> Option<&'static str> {
    let system = match System::parse(text, names) {
        Ok(system) => system,
        Err(error) if *error.kind() == ParseErrorKind::Syntax(IN_A_NUMBER.to_owned()) => {
            return Some("a comma in a number was taken to end it");
        }
        // They took every text that they stored, so it has two readings or an undefined constant now.
        Err(error) => {
            let is_syntax = matches!(error.kind(), ParseErrorKind::Syntax(_));
            return is_syntax.then_some("its text was misread");
        }
    };
    let relations = system.relations();
    if relations.iter().flat_map(|own| &own.text).any(|own| !commas::outermost(own).is_empty()) {
        Some("a name that shares a bound was taken to be zero")
    } else if relations.iter().any(has_remainder_for_modulus) {
        Some("a congruence was taken for an equation")
    } else if !subtracts_alike(text, names, relations) {
        Some("a minus was taken into the remainder after it")
    } else {
        None
    }
}

/// Whether it is `A = B mod mod(C, M)`.
fn has_remainder_for_modulus(relation: &Relation) -> bool {
    let Some(text) = &relation.text else { return false };
    let is_mod = |(_, span): (Token, std::ops::Range<usize>)| {
        MOD.iter().any(|word| text[span.clone()].eq_ignore_ascii_case(word))
    };
    let mods: Vec<bool> = lexer::tokens(text).map(is_mod).collect();
    matches!(relation.test, Test::Holds(_)) && mods.windows(2).any(|pair| pair == [true; 2])
}

/// They read `a - b` as `a + -b`.
fn subtracts_alike(text: &str, names: &[&str], relations: &[Relation]) -> bool {
    let (mut old, mut copied) = (String::new(), 0);
    for (_, span) in lexer::tokens(text).filter(|(token, _)| *token == Token::Minus) {
        old += &text[copied..span.start];
        old += " + ";
        copied = span.start;
    }
    old += &text[copied..];
    System::parse(&old, names).is_ok_and(|old| {
        let mut pairs = old.relations().iter().zip(relations);
        pairs.all(|(old, new)| old.expression == new.expression)
    })
}
