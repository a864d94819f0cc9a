//! Roots, angles and the real roots of polynomials.

use super::{Parsed, Parser};
use crate::Error;
use crate::equation::lexer::{self, Token};
use crate::equation::{ParseError, ParseErrorKind};
use crate::expression::{Expression, Function, Kind};
use crate::limits::Limit;
use crate::real_roots::real_root;

const PI: &[&str] = &["pi", "π", "\\pi"];
const TRANSCENDENTAL: &[&str] = &[
    "exp", "log", "ln", "log2", "log10", "asin", "acos", "atan", "arcsin", "arccos", "arctan",
    "sinh", "cosh", "tanh",
];

/// What a name calls.
#[derive(Clone, Copy)]
enum Real {
    /// With its order, unless that is an argument.
    Root(Option<u8>),
    Angle(Function),
    OfPolynomial,
    Transcendental,
}

fn named(name: &str) -> Option<Real> {
    Some(match name.to_lowercase().replace(['_', '\\'], "").as_str() {
        "sqrt" => Real::Root(Some(2)),
        "cbrt" | "cuberoot" => Real::Root(Some(3)),
        "realroot" => Real::OfPolynomial,
        name if TRANSCENDENTAL.contains(&name) => Real::Transcendental,
        _ => match Function::named(name)?.0 {
            Function::Root => Real::Root(None),
            function => Real::Angle(function.takes_angle().then_some(function)?),
        },
    })
}

impl Parser<'_> {
    /// Whether the next token, which is `name` and no variable, is read here.
    pub(super) fn spells_real(&self, name: &str) -> bool {
        let is_called = matches!(lexer::next(self.text, self.span.end).0, Token::Open(_));
        self.spells(&self.span, PI) || (is_called && named(name).is_some())
    }

    pub(super) fn real_function(&mut self, name: &str) -> Parsed<Expression> {
        let (start, real) = (self.span.start, named(name));
        if matches!(real, Some(Real::Transcendental)) || (real.is_none() && self.angles == 0) {
            return Err(self.error_here(ParseErrorKind::NotAlgebraic));
        } else if !self.is_system && !self.takes_reals {
            return Err(self.syntax_here(
                "only fractions are taken here; an equation or a system takes this function",
            ));
        }
        self.advance();
        let (function, arguments) = match real {
            None | Some(Real::Transcendental) => {
                return Ok(self.since(start, Kind::Call(Function::Pi, Vec::new())));
            }
            Some(Real::OfPolynomial) => return self.real_root(start),
            Some(Real::Angle(function)) => (function, vec![self.angle()?]),
            Some(Real::Root(order)) => (Function::Root, self.radical(name, order, start)?),
        };
        self.call(function, arguments, start)
    }

    /// The number under a root, and its order.
    fn radical(&mut self, name: &str, order: Option<u8>, start: usize) -> Parsed<Vec<Expression>> {
        // LaTeX has `\sqrt[3]{x}`.
        let index = (name.starts_with('\\') && self.token == Token::Open(']'))
            .then(|| self.bracketed(Parser::sum))
            .transpose()?;
        let mut arguments = self.arguments()?;
        arguments
            .extend(index.or(order.map(|order| self.since(start, Kind::Constant(order.into())))));
        let wanted = if order.is_some() { "1 argument" } else { "2 arguments" };
        (arguments.len() == 2)
            .then_some(arguments)
            .ok_or_else(|| self.syntax_since(start, &format!("`{name}` takes {wanted}")))
    }

    /// An argument in brackets, over π.
    fn angle(&mut self) -> Parsed<Expression> {
        self.angles += 1;
        let angle = self.bracketed(Parser::sum)?;
        self.angles -= 1;
        over_pi(&angle)
            .ok_or_else(|| ParseError::new(self.text, angle.span, ParseErrorKind::NotAlgebraic))
    }

    /// `(POLYNOMIAL, I)`, where the polynomial has a variable of its own.
    fn real_root(&mut self, start: usize) -> Parsed<Expression> {
        let rest = &self.text[self.span.start..];
        let own = lexer::names_in(&rest[..rest.find(',').unwrap_or(0)]).next();
        let outer = std::mem::replace(&mut self.variables, Vec::from_iter(own));
        let arguments = self.list(Parser::difference);
        self.variables = outer;
        let usage = || {
            self.syntax_since(start, "write realroot(POLYNOMIAL, I), with one variable, rational coefficients, and I from 1")
        };
        let [polynomial, index] = &arguments?[..] else { return Err(usage()) };
        let index = (index.variables() == 0).then(|| index.value(&[]).ok().flatten()).flatten();
        let index = index
            .and_then(|index| usize::try_from(index).ok()?.checked_sub(1))
            .ok_or_else(usage)?;
        polynomial.outer_calls().is_empty().then_some(()).ok_or_else(usage)?;
        let mut expansion = super::Expansion::new(1, &[]);
        let [polynomial, _] =
            expansion.quotient(polynomial).map_err(|fault| fault.within(self.text))?;
        expansion.divisors.is_empty().then_some(()).ok_or_else(usage)?;
        match real_root(&polynomial, index) {
            Ok(Some(root)) => self.number_since(start, root),
            Ok(None) => Err(self.syntax_since(
                start,
                &format!("the polynomial has fewer real roots than {}", index + 1),
            )),
            Err(Error::Limit(limit)) => {
                Err(ParseError::new(self.text, start..self.end, limit.into()))
            }
            Err(error) => Err(self.syntax_since(start, &error.to_string())),
        }
    }

    /// Works out an expression that has irrational numbers and no variable, if the limit on precision allows.
    pub(super) fn folded(&mut self, expression: Expression) -> Parsed<Expression> {
        let calls = if self.has_reals && expression.variables() == 0 {
            expression.outer_calls()
        } else {
            Vec::new()
        };
        let is_open =
            !calls.is_empty() && calls.iter().all(|call| matches!(call.kind, Kind::Irrational(_)));
        if !is_open || matches!(expression.kind, Kind::Irrational(_)) {
            return Ok(expression);
        }
        match self.worked_out(expression.clone()) {
            // It may be zero, and the answer may never need to know.
            Err(error) if *error.kind() == Limit::Precision.into() => Ok(expression),
            folded => folded,
        }
    }
}

fn has_pi(expression: &Expression) -> bool {
    let mut found = false;
    expression.walk(&mut |part| found |= matches!(part.kind, Kind::Call(Function::Pi, _)));
    found
}

/// An expression over π, if each of its terms has that as a factor just once.
fn over_pi(angle: &Expression) -> Option<Expression> {
    let kind = match &angle.kind {
        Kind::Call(Function::Pi, _) => Kind::Constant(1.into()),
        Kind::Constant(value) if *value == 0 => angle.kind.clone(),
        Kind::Negative(inner) => Kind::Negative(over_pi(inner)?.into()),
        Kind::Sum(terms) => Kind::Sum(terms.iter().map(over_pi).collect::<Option<_>>()?),
        Kind::Product(factors) if factors.iter().filter(|factor| has_pi(factor)).count() == 1 => {
            let divided = |factor: &Expression| {
                if has_pi(factor) { over_pi(factor) } else { Some(factor.clone()) }
            };
            Kind::Product(factors.iter().map(divided).collect::<Option<_>>()?)
        }
        _ => return None,
    };
    Some(Expression { kind, span: angle.span.clone() })
}
