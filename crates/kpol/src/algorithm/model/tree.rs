//! Narrowing a box by a relation: Benhamou, Goualard, Granvilliers and Puget's HC4.
//!
//! A pass up the tree encloses each operation. The top is then cut to the signs that pass, and a pass
//! down cuts each operand to what can still give that. Both round outward, so no solution is lost.

use super::whole::Whole;
use super::{Model, enclose as functions};
use kpol_algebra::internal::{Expression, Function, Kind};
use kpol_algebra::{Polynomial, Rational};
use kpol_support::float::Interval;

/// A further round is made only if one left a slot with less than this share of its width.
const PROGRESS: f64 = 0.8;

/// Operands are places of earlier nodes.
enum Node {
    Constant(Interval),
    Slot(usize),
    Negative(usize),
    Sum(usize, usize),
    Product(usize, usize),
    Power(usize, u32),
    Reciprocal(usize),
    /// With the slot of its column, if it has one.
    Call(Function, Vec<usize>, Option<usize>),
}

pub(crate) struct Tree {
    nodes: Vec<Node>,
    passing: Interval,
    /// A bit for each variable in it, and for each that is in it more than once. Intervals treat
    /// each occurrence on its own, so those are where they are weak.
    pub(crate) variables: u64,
    pub(crate) repeated: u64,
}

fn constant(value: &Rational) -> Interval {
    let [above, below] = Whole::parts(value.clone());
    above.enclose(&below)
}

/// The values of a polynomial on a box.
pub(crate) fn enclose(polynomial: &Polynomial, bounds: &[Interval]) -> Interval {
    let terms = polynomial.terms().map(|(exponents, coefficient)| {
        constant(coefficient).times(enclose_monomial(exponents, bounds))
    });
    terms.reduce(Interval::plus).unwrap_or_default()
}

pub(crate) fn enclose_monomial(exponents: &[u32], bounds: &[Interval]) -> Interval {
    let powers = exponents.iter().zip(bounds).filter(|(power, _)| **power > 0);
    powers.map(|(&power, slot)| slot.raised(power)).fold(Interval::point(1.0), Interval::times)
}

/// x^(p/q) as a power of a root, which has the same values where it is defined, and closer bounds.
fn as_power_of_root(function: Function, arguments: &[Expression]) -> Option<Expression> {
    let (Function::Power, [base, exponent]) = (function, arguments) else { return None };
    (exponent.variables() == 0).then_some(())?;
    let (above, below) = exponent.value(&[]).ok()??.as_fraction()?.into_numer_denom();
    let power = above.to_i32().filter(|_| below > 1)?;
    let root = Kind::Call(Function::Root, vec![base.clone(), Kind::Constant(below.into()).into()]);
    Some(Kind::Power(Box::new(root.into()), power).into())
}

impl Tree {
    /// The variables of `expression` are slots of `model`, and `calls` are its columns.
    pub(crate) fn new(
        expression: &Expression,
        allowed: [bool; 3],
        calls: &[Expression],
        model: &Model<'_>,
    ) -> Tree {
        // Only a predicate is a call with nothing round it, and then above zero means 1.
        let is_predicate =
            matches!(&expression.kind, Kind::Call(function, _) if function.is_predicate());
        let passing = Interval {
            low: if allowed[0] {
                f64::NEG_INFINITY
            } else {
                f64::from(is_predicate && !allowed[1])
            },
            high: if allowed[2] { f64::INFINITY } else { 0.0 },
        };
        let mut tree = Tree { nodes: Vec::new(), passing, variables: 0, repeated: 0 };
        tree.add(expression, calls, model);
        tree
    }

    /// Adds the nodes of an expression, and returns the place of the last.
    fn add(&mut self, expression: &Expression, calls: &[Expression], model: &Model<'_>) -> usize {
        let mut chain = |parts: &[Expression], join: fn(usize, usize) -> Node| {
            let first = self.add(&parts[0], calls, model);
            parts[1..].iter().fold(first, |so_far, part| {
                let next = self.add(part, calls, model);
                self.push(join(so_far, next))
            })
        };
        let node = match &expression.kind {
            Kind::Sum(terms) => return chain(terms, Node::Sum),
            Kind::Product(factors) => return chain(factors, Node::Product),
            Kind::Constant(value) => Node::Constant(constant(value)),
            Kind::Irrational(value) => Node::Constant(Interval::around(value.to_f64())),
            Kind::Variable(slot) => {
                let variables = model.variables_of([*slot]);
                self.repeated |= self.variables & variables;
                self.variables |= variables;
                Node::Slot(*slot)
            }
            Kind::Negative(inner) => Node::Negative(self.add(inner, calls, model)),
            Kind::Power(base, exponent) => {
                let base = self.add(base, calls, model);
                let power = if exponent.unsigned_abs() == 1 {
                    base
                } else {
                    self.push(Node::Power(base, exponent.unsigned_abs()))
                };
                if *exponent >= 0 {
                    return power;
                }
                Node::Reciprocal(power)
            }
            // Its expansion gets a tree of its own.
            Kind::Determinant(_) => {
                self.repeated |= expression.variables();
                Node::Constant(Interval::ALL)
            }
            Kind::Call(function, arguments) => {
                if let Some(power) = as_power_of_root(*function, arguments) {
                    return self.add(&power, calls, model);
                }
                let column = calls.iter().position(|call| call == expression);
                let arguments =
                    arguments.iter().map(|argument| self.add(argument, calls, model)).collect();
                Node::Call(*function, arguments, column.map(|column| model.domains.len() + column))
            }
        };
        self.push(node)
    }

    fn push(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// Rough nanoseconds for one revision.
    fn effort(&self) -> u64 {
        12 * self.nodes.len() as u64
    }

    /// Narrows `bounds`, and says whether that made progress. `None` if they hold no solution.
    fn revise(
        &self,
        bounds: &mut [Interval],
        is_whole: &[bool],
        values: &mut Vec<Interval>,
    ) -> Option<bool> {
        values.clear();
        for node in &self.nodes {
            let value = match *node {
                Node::Constant(value) => value,
                Node::Slot(slot) => bounds[slot],
                Node::Negative(a) => values[a].negated(),
                Node::Sum(a, b) => values[a].plus(values[b]),
                Node::Product(a, b) => values[a].times(values[b]),
                Node::Power(a, exponent) => values[a].raised(exponent),
                Node::Reciprocal(a) => Interval::hull(values[a].reciprocals())?,
                Node::Call(function, ref arguments, slot) => {
                    // The arguments are laid side by side after the values, for a moment.
                    let end = values.len();
                    arguments.iter().for_each(|&argument| values.push(values[argument]));
                    let value = functions::values(function, &values[end..]);
                    values.truncate(end);
                    value?.meet(slot.map_or(Interval::ALL, |slot| bounds[slot]))?
                }
            };
            values.push(value);
        }
        let top = values.len() - 1;
        values[top] = values[top].meet(self.passing)?;
        let mut has_progress = false;
        for (at, node) in self.nodes.iter().enumerate().rev() {
            let mut value = values[at];
            if let Node::Slot(slot) | Node::Call(_, _, Some(slot)) = *node {
                let before = bounds[slot];
                value = before.meet(value)?;
                value = if is_whole[slot] { value.integers()? } else { value };
                has_progress |= value.high - value.low < PROGRESS * (before.high - before.low);
                bounds[slot] = value;
            }
            match *node {
                Node::Constant(_) | Node::Slot(_) | Node::Power(_, 0) => {}
                Node::Negative(a) => values[a] = values[a].meet(value.negated())?,
                Node::Sum(a, b) => {
                    values[a] = values[a].meet(value.plus(values[b].negated()))?;
                    values[b] = values[b].meet(value.plus(values[a].negated()))?;
                }
                Node::Product(a, b) => {
                    values[a] = values[a].dividing(value, values[b])?;
                    values[b] = values[b].dividing(value, values[a])?;
                }
                Node::Power(a, exponent) => values[a] = values[a].rooting(value, exponent)?,
                Node::Reciprocal(a) => {
                    values[a] =
                        Interval::hull(value.reciprocals().map(|part| values[a].meet(part?)))?;
                }
                Node::Call(function, ref arguments, _) => {
                    for (place, &a) in arguments.iter().enumerate() {
                        values[a] = functions::argument(
                            function,
                            place,
                            [values[a], values[arguments[arguments.len() - 1]]],
                            value,
                        )?;
                    }
                }
            }
        }
        Some(has_progress)
    }
}

pub(crate) struct Narrowed {
    pub(crate) is_possible: bool,
    /// Rough nanoseconds.
    pub(crate) effort: u64,
}

/// Revises a box by each tree in turn, while that makes progress. `values` is a buffer.
pub(crate) fn narrow(
    trees: &[&Tree],
    bounds: &mut [Interval],
    is_whole: &[bool],
    rounds: usize,
    values: &mut Vec<Interval>,
) -> Narrowed {
    let (mut effort, mut idle) = (0, 0);
    for tree in trees.iter().cycle().take(rounds * trees.len()) {
        effort += tree.effort();
        match tree.revise(bounds, is_whole, values) {
            None => return Narrowed { is_possible: false, effort },
            // Only a tree with a repeated variable can gain from its own progress.
            Some(true) => idle = usize::from(tree.repeated == 0),
            Some(false) => idle += 1,
        }
        if idle >= trees.len() {
            break;
        }
    }
    Narrowed { is_possible: true, effort }
}
