//! The pieces of a system, between its commas. A comma does not always end a relation: it may stand in a
//! number, which is refused, or between names that share their bounds, as in `1 <= x,y,z <= 2`.

use super::{Allowed, Parsed, Parser};
use crate::equation::commas::TightComma;
use crate::equation::lexer::is_name;
use crate::equation::relation::{Relation, Test};
use crate::equation::{ParseError, ParseErrorKind, one_line};
use crate::expression::{Expression, Function, Kind};
use std::ops::Range;

const AT_MOST: Allowed = [true, true, false];
pub(super) const DIFFERENT: Allowed = [true, false, true];

pub(super) struct Piece {
    pub(super) span: Range<usize>,
    /// The byte of the comma that joins it to the piece before, if a comma does.
    pub(super) comma: Option<usize>,
    pub(super) content: Content,
}

pub(super) enum Content {
    Chain(Chain),
    /// A predicate, a comparison that is written as a call, or a system in brackets.
    Settled(Vec<Relation>),
}

/// Sides, each compared with the next.
pub(super) struct Chain {
    /// Each is one expression, or several names that share its place.
    pub(super) sides: Vec<Vec<Expression>>,
    /// One fewer than the sides.
    pub(super) links: Vec<Allowed>,
    /// With it, each link is a congruence.
    pub(super) modulus: Option<Expression>,
    /// The ends of `in LO..HI`, which follows a single side.
    pub(super) range: Option<[Expression; 2]>,
}

/// Whether an inequality goes up, if a link is one.
fn rises([below, _, above]: Allowed) -> Option<bool> {
    (below != above).then_some(below)
}

impl Piece {
    /// Its chain, unless it is a congruence or no chain at all.
    fn chain(&self) -> Option<&Chain> {
        match &self.content {
            Content::Chain(chain) if chain.modulus.is_none() => Some(chain),
            Content::Chain(_) | Content::Settled(_) => None,
        }
    }

    /// Its expression, if it compares nothing.
    fn bare(&self) -> Option<&Expression> {
        let chain = self.chain().filter(|chain| chain.links.is_empty() && chain.range.is_none())?;
        chain.sides[0].first()
    }

    /// Goes on with `next`, whose first side shares the place of its own last.
    fn join(&mut self, next: Piece) {
        let (Content::Chain(own), Content::Chain(mut other)) = (&mut self.content, next.content)
        else {
            unreachable!("only chains share their bounds")
        };
        own.sides.last_mut().expect("a chain has a side").append(&mut other.sides[0]);
        own.sides.extend(other.sides.drain(1..));
        own.links.append(&mut other.links);
        own.range = other.range;
        self.span.end = next.span.end;
    }
}

impl Chain {
    fn relations(&self) -> Vec<Relation> {
        let mut relations = Vec::new();
        for (pair, &allowed) in self.sides.windows(2).zip(&self.links) {
            for left in &pair[0] {
                let compare =
                    |right: &Expression| Relation::between(left.clone(), allowed, right.clone());
                relations.extend(pair[1].iter().map(compare));
            }
        }
        if let Some([low, high]) = &self.range {
            for value in &self.sides[0] {
                relations.push(Relation::between(low.clone(), AT_MOST, value.clone()));
                relations.push(Relation::between(value.clone(), AT_MOST, high.clone()));
                let one = Kind::Constant(1.into()).into();
                relations.push(congruence(Relation::zero(value.clone()), &one));
            }
        }
        if relations.is_empty() {
            relations.push(Relation::zero(self.sides[0][0].clone()));
        }
        match &self.modulus {
            Some(modulus) => relations.into_iter().map(|own| congruence(own, modulus)).collect(),
            None => relations,
        }
    }
}

/// An equation or a `!=`, taken modulo something.
fn congruence(relation: Relation, modulus: &Expression) -> Relation {
    let span = relation.expression.span.clone();
    let kind = Kind::Call(Function::IsMultiple, vec![relation.expression, modulus.clone()]);
    let test = Test::Holds(relation.test == Test::ZERO);
    Relation { expression: Expression { kind, span }, test, ..relation }
}

impl Parser<'_> {
    /// What the pieces of one system say.
    pub(super) fn relations_of(&mut self, pieces: Vec<Piece>) -> Parsed<Vec<Relation>> {
        pieces.windows(2).try_for_each(|pair| self.refuse_comma_in_number(&pair[0], &pair[1]))?;
        let shares = self.shared_commas(&pieces)?;
        let mut joined: Vec<Piece> = Vec::new();
        for (piece, is_shared) in pieces.into_iter().zip(shares) {
            match joined.last_mut() {
                Some(last) if is_shared => last.join(piece),
                _ => joined.push(piece),
            }
        }
        joined.windows(2).for_each(|pair| self.doubt_two_bounds(&pair[0], &pair[1]));
        Ok(joined.into_iter().flat_map(|piece| self.relations_of_piece(piece)).collect())
    }

    fn relations_of_piece(&mut self, piece: Piece) -> Vec<Relation> {
        let chain = match piece.content {
            Content::Settled(relations) => return relations,
            Content::Chain(chain) => chain,
        };
        let (mut relations, typed) = (chain.relations(), self.quote(piece.span.clone()));
        relations[0].text = Some(one_line(&self.text[piece.span]));
        let reading = || {
            let readings = relations.iter().map(|relation| relation.reading(&self.variables));
            readings.collect::<Vec<_>>().join(", ")
        };
        // In `m mod 8 - 2` the modulus is 6.
        let has_long_modulus = chain.links.is_empty()
            && chain.modulus.as_ref().is_some_and(|modulus| matches!(modulus.kind, Kind::Sum(_)));
        if has_long_modulus || chain.sides.iter().any(|side| side.len() > 1) {
            self.notice(format!("{typed} is read as `{}`", reading()));
        } else if chain.links.windows(2).any(|pair| pair == [DIFFERENT; 2]) {
            self.notice(format!(
                "{typed} is read as `{}`, which compares neighbours only; for values that all differ, write distinct(...)",
                reading()
            ));
        } else if chain.sides.len() > 2
            && chain.sides[1..chain.links.len()].iter().any(|side| self.may_be_two_sides(&side[0]))
        {
            self.notice(format!(
                "{typed} is one chain, and is read as `{}`; a space or a line break joins no relations, and a comma does",
                reading()
            ));
        }
        relations
    }

    fn refuse_comma_in_number(&self, before: &Piece, after: &Piece) -> Parsed<()> {
        let Some(at) = after.comma else { return Ok(()) };
        let Some(comma) = TightComma::at(self.text, at) else { return Ok(()) };
        let is_number = |piece: &Piece| piece.bare().is_some_and(|only| only.variables() == 0);
        let lacks_comparison = before.bare().is_some() || after.bare().is_some();
        if is_number(before)
            || is_number(after)
            || (comma.has_three() && lacks_comparison)
            || comma.has_padded_three()
        {
            return Err(self.comma_in_number(at));
        }
        Ok(())
    }

    /// Whether an expression was typed as just the name of a variable.
    fn is_bare_name(&self, expression: &Expression) -> bool {
        matches!(expression.kind, Kind::Variable(_)) && is_name(&self.text[expression.span.clone()])
    }

    /// If a piece ends in a bound on a bare name, whether that rises.
    fn bound_at_end(&self, piece: &Piece) -> Option<bool> {
        let chain =
            piece.chain().filter(|chain| self.is_bare_name(&chain.sides[chain.links.len()][0]))?;
        rises(*chain.links.last()?)
    }

    /// The same at its start. A range counts as rising.
    fn bound_at_start(&self, piece: &Piece) -> Option<bool> {
        let chain = piece.chain().filter(|chain| self.is_bare_name(&chain.sides[0][0]))?;
        if chain.range.is_some() { Some(true) } else { rises(*chain.links.first()?) }
    }

    /// For each piece, whether the comma before it stands between names that share their bounds.
    fn shared_commas(&self, pieces: &[Piece]) -> Parsed<Vec<bool>> {
        let is_name = |at: usize| {
            pieces.get(at).and_then(Piece::bare).is_some_and(|only| self.is_bare_name(only))
        };
        let comma = |at: usize| pieces.get(at).and_then(|piece| piece.comma);
        let (mut shares, mut end) = (vec![false; pieces.len()], 0);
        while let Some(start) = (end..pieces.len()).find(|&at| is_name(at)) {
            // The pieces from `start` to `end` are bare names, between commas.
            end = start + 1;
            while is_name(end) && comma(end).is_some() {
                end += 1;
            }
            let before =
                comma(start).and_then(|at| Some((at, self.bound_at_end(&pieces[start - 1])?)));
            let after = comma(end).and_then(|at| Some((at, self.bound_at_start(&pieces[end])?)));
            let (joins_before, joins_after) = match before.zip(after) {
                Some((before, after)) => self.sides_joined(before, after, &pieces[end])?,
                None => (before.is_some(), after.is_some()),
            };
            shares[start + 1..end].fill(joins_before || joins_after);
            shares[start] = joins_before;
            if joins_after {
                shares[end] = true;
            }
        }
        Ok(shares)
    }

    /// Which of two neighbours give their bounds to the names between them. Each comes as the byte of its comma,
    /// and whether its bound rises.
    fn sides_joined(
        &self,
        (first, rises_before): (usize, bool),
        (last, rises_after): (usize, bool),
        next: &Piece,
    ) -> Parsed<(bool, bool)> {
        let is_spaced = |comma: usize| self.text[comma + 1..].starts_with(char::is_whitespace);
        if is_spaced(first) != is_spaced(last) {
            // In `a<b, x,y>0` the space ends a relation.
            return Ok((!is_spaced(first), !is_spaced(last)));
        }
        if next.chain().is_some_and(|chain| chain.range.is_some()) {
            return Ok((false, true));
        }
        if rises_before == rises_after {
            return Ok((true, true));
        }
        let cause = "these names could take the bound before them or the one after; end the other relation with `;`";
        Err(ParseError::new(self.text, first + 1..last, ParseErrorKind::Syntax(cause.to_owned())))
    }

    /// `1 < x, y < 4`, which is two relations.
    fn doubt_two_bounds(&mut self, before: &Piece, after: &Piece) {
        let (Some(first), Some(second)) = (before.chain(), after.chain()) else { return };
        let ([low, x], [y, high]) = (&first.sides[..], &second.sides[..]) else { return };
        let is_one_sweep = after.comma.is_some()
            && self.bound_at_end(before).is_some()
            && self.bound_at_end(before) == self.bound_at_start(after);
        // Orders such as `a < b, c < d` and bounds such as `0 < x, x < 9` are meant as they stand.
        let has_constant_end = low[0].variables() == 0 || high[0].variables() == 0;
        if is_one_sweep && has_constant_end && x[0] != y[0] {
            let name = |side: &[Expression]| &self.text[side[0].span.clone()];
            let (lower, upper) = (
                &self.text[before.span.start..x[0].span.start],
                &self.text[y[y.len() - 1].span.end..after.span.end],
            );
            let both = one_line(&format!("{lower}{}{upper}, {lower}{}{upper}", name(x), name(y)));
            self.notice(format!(
                "{} is read as two relations, with one bound each; to bound both names, write `{both}`",
                self.quote(before.span.start..after.span.end)
            ));
        }
    }
}
