//! An expression as text, with brackets wherever a reader could doubt what binds first.

use super::{Expression, Function, Kind};

impl Expression {
    /// Text that reads back as an expression with the same values.
    pub fn text(&self, names: &[impl AsRef<str>]) -> String {
        Printer { names: names.iter().map(AsRef::as_ref).collect() }.whole(self)
    }

    /// The same, in brackets unless it is a name, a whole number or a call.
    pub(crate) fn operand_text(&self, names: &[impl AsRef<str>]) -> String {
        Printer { names: names.iter().map(AsRef::as_ref).collect() }.operand(self)
    }
}

struct Printer<'a> {
    names: Vec<&'a str>,
}

impl Printer<'_> {
    fn whole(&self, expression: &Expression) -> String {
        match &expression.kind {
            Kind::Constant(value) => value.to_string(),
            Kind::Irrational(value) => value.to_string(),
            Kind::Variable(v) => self.names[*v].to_owned(),
            Kind::Negative(inner) => format!("-{}", self.operand(inner)),
            Kind::Sum(terms) => self.sum(terms),
            Kind::Product(factors) => self.product(factors),
            Kind::Power(base, 1) => self.operand(base),
            Kind::Power(base, exponent @ ..=-1) => format!("{}^({exponent})", self.operand(base)),
            Kind::Power(base, exponent) => format!("{}^{exponent}", self.operand(base)),
            Kind::Determinant(rows) => {
                let rows: Vec<String> =
                    rows.iter().map(|row| format!("[{}]", self.list(row))).collect();
                format!("det([{}])", rows.join(", "))
            }
            Kind::Call(function, arguments) => self.call(*function, arguments),
        }
    }

    fn operand(&self, expression: &Expression) -> String {
        let text = self.whole(expression);
        let stands_alone = match &expression.kind {
            Kind::Constant(value) => *value >= 0 && *value.denom() == 1,
            // Such as `sqrt(2)`.
            Kind::Irrational(_) => {
                text.starts_with(char::is_alphabetic) && text.find(')') == Some(text.len() - 1)
            }
            Kind::Variable(_) | Kind::Determinant(_) | Kind::Power(_, 1) => true,
            Kind::Call(function, _) => *function != Function::Power,
            Kind::Negative(_) | Kind::Sum(_) | Kind::Product(_) | Kind::Power(..) => false,
        };
        if stands_alone { text } else { format!("({text})") }
    }

    /// A power needs no brackets where no more of a product follows.
    fn last_factor(&self, expression: &Expression) -> String {
        match expression.kind {
            Kind::Power(..) | Kind::Call(Function::Power, _) => self.whole(expression),
            _ => self.operand(expression),
        }
    }

    fn sum(&self, terms: &[Expression]) -> String {
        let mut text = self.whole(&terms[0]);
        for term in &terms[1..] {
            let (operator, rest) = match &term.kind {
                Kind::Negative(inner) => ('-', self.last_factor(inner)),
                Kind::Irrational(_) => ('+', self.operand(term)),
                Kind::Product(factors) => match &factors[0].kind {
                    Kind::Negative(first) => {
                        ('-', self.product(&[&[Expression::clone(first)], &factors[1..]].concat()))
                    }
                    _ => ('+', self.product(factors)),
                },
                Kind::Sum(_) => ('+', self.operand(term)),
                _ => ('+', self.whole(term)),
            };
            text += &format!(" {operator} {rest}");
        }
        text
    }

    fn product(&self, mut factors: &[Expression]) -> String {
        if matches!(&factors[0].kind, Kind::Constant(one) if *one == 1)
            && factors.get(1).is_some_and(|second| divisor(second).is_none())
        {
            factors = &factors[1..];
        }
        let (mut text, mut has_divided) = (String::new(), false);
        for (at, factor) in factors.iter().enumerate() {
            let below = divisor(factor).filter(|_| at > 0);
            let shown = below.unwrap_or(factor);
            // In `x^2*y` nobody takes the `y` for part of the exponent.
            let is_plain_power =
                matches!(&shown.kind, Kind::Power(base, 2..) if base.variables() != 0);
            let ends_clearly = match factors.get(at + 1) {
                Some(next) => is_plain_power && divisor(next).is_none(),
                None => true,
            };
            let shown = match &shown.kind {
                Kind::Negative(_) if at == 0 => self.whole(shown),
                _ if ends_clearly => self.last_factor(shown),
                _ => self.operand(shown),
            };
            if has_divided {
                text = format!("({text})");
            }
            if at > 0 {
                text.push(if below.is_some() { '/' } else { '*' });
            }
            text += &shown;
            has_divided = below.is_some();
        }
        text
    }

    fn call(&self, function: Function, arguments: &[Expression]) -> String {
        match (function, arguments) {
            (Function::Remainder, [value, modulus]) => {
                format!("({} % {})", self.operand(value), self.operand(modulus))
            }
            (Function::Power, [base, exponent]) => {
                format!("{}^{}", self.operand(base), self.operand(exponent))
            }
            (Function::Root, [base, Expression { kind: Kind::Constant(order), .. }])
                if *order == 2 =>
            {
                format!("sqrt({})", self.whole(base))
            }
            (_, [angle]) if function.takes_angle() => {
                format!("{}(pi*{})", function.name(), self.operand(angle))
            }
            _ => format!("{}({})", function.name(), self.list(arguments)),
        }
    }

    fn list(&self, parts: &[Expression]) -> String {
        parts.iter().map(|part| self.whole(part)).collect::<Vec<_>>().join(", ")
    }
}

/// What a factor divides by, if it is a reciprocal.
fn divisor(factor: &Expression) -> Option<&Expression> {
    match &factor.kind {
        Kind::Power(base, -1) => Some(base),
        _ => None,
    }
}
