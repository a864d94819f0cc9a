//! The code of one level: where its candidates come from, and the tests that they must pass.
//!
//! The tests decide, as the walk's do. The source only has to give each value that can pass, and no value twice.

use super::LIMIT;
use super::code::{Code, Finished, Output, Value};
use super::finder::Finder;
use super::formulas::cleared;
use super::implied;
use super::operation::Operation::{Add, Gcd, IsEqual, Max, Min, Multiply, Select, Subtract};
use crate::algorithm::model::{Constraint, Model, Test, ZERO};
use crate::algorithm::narrow::program::{FEW, Program, Step};
use kpol_algebra::Polynomial;

/// Trying so many rows takes about as long as the walk takes to narrow a range, or to solve a congruence.
const WORTH_A_LOOK: f64 = 200.0;

pub(crate) struct Stage {
    /// The slots of a candidate: those of its parent row, and last the variable of the level.
    pub(crate) slots: Vec<usize>,
    /// On the parent rows, with the ends of the window as its parameters.
    pub(crate) entry: Finished,
    pub(crate) source: Source,
    /// The cheap ones first. The rows that fail one do not meet the next.
    pub(crate) passes: Vec<Pass>,
    /// Whether every candidate is a solution, and the one variable that is shown is linear in this one. The shown values of
    /// a range are then a progression.
    pub(crate) shows_progressions: bool,
}

pub(crate) enum Source {
    /// The one or two roots of an equation. Where `is_open`, it has no such formula.
    Roots { roots: Vec<Root>, is_open: Output },
    /// What the linear inequalities leave. Each end is -[`LIMIT`] or [`LIMIT`] if it may lie beyond that.
    Range { ends: [Output; 2], finder: Option<Finder>, patience: Patience },
}

pub(crate) struct Root {
    pub(crate) value: Output,
    /// Whether that is a root, and whether it is one between the ends of the window.
    pub(crate) holds: Output,
    pub(crate) is_inside: Output,
}

pub(crate) struct Pass {
    pub(crate) code: Finished,
    pub(crate) passes: Output,
    /// A column that it works out, with its slot.
    pub(crate) column: Option<(usize, Output)>,
}

impl Pass {
    fn new(model: &Model<'_>, test: impl FnOnce(&mut Code) -> Option<Value>) -> Option<Pass> {
        let mut code = Code::new(model);
        let passes = test(&mut code)?;
        Some(Pass { passes: code.output(passes), code: code.finish(), column: None })
    }
}

/// A constraint on signs that is a polynomial in the variable of the level.
struct Cut<'a> {
    constraint: &'a Constraint,
    allowed: [bool; 3],
    /// By power, with integer coefficients.
    coefficients: Vec<Polynomial>,
}

impl Cut<'_> {
    fn new(constraint: &Constraint, variable: usize) -> Option<Cut<'_>> {
        let Test::Sign(allowed) = constraint.test else { return None };
        Some(Cut {
            constraint,
            allowed,
            coefficients: cleared(constraint).0.coefficients_in(variable),
        })
    }
}

impl Stage {
    /// `None` unless the level, and all that is fixed before it, has only short integers and their functions.
    pub(super) fn new(program: &Program<'_>, level: usize) -> Option<Stage> {
        let (Program { model, steps, .. }, step) = (program, &program.steps[level]);
        let variable = step.variable;
        let mut slots = Vec::new();
        for earlier in &steps[..level] {
            slots.push(earlier.variable);
            slots.extend(earlier.columns.iter().map(|column| steps.len() + column));
        }
        slots.push(variable);
        if step.explodes
            || !step.tables.is_empty()
            || !step.reals.is_empty()
            || slots.iter().any(|&slot| !model.is_whole[slot])
        {
            return None;
        }
        let is_early =
            |constraint: &&Constraint| constraint.slots().iter().all(|slot| slots.contains(slot));
        let (early, late): (Vec<&Constraint>, Vec<&Constraint>) =
            step.constraints.iter().partition(is_early);
        let implied = implied::inequalities(program, level, &slots);
        let mut cuts =
            Vec::from_iter(early.iter().filter_map(|constraint| Cut::new(constraint, variable)));
        let mut filters = Vec::from_iter(
            early.into_iter().filter(|constraint| !matches!(constraint.test, Test::Sign(_))),
        );
        let mut entry = Code::new(model);
        let source = match solved(&mut cuts) {
            Some(equation) => roots(&mut entry, variable, equation.coefficients)?,
            None => {
                cuts.extend(implied.iter().filter_map(|constraint| Cut::new(constraint, variable)));
                let ends = ends(&mut entry, &mut cuts)?;
                // The walk keeps the values that pass a filter while its variables stay, and does better then.
                let is_remembered = step
                    .filters
                    .iter()
                    .any(|filter| filter.known_from < level && filter.is_square());
                let finder =
                    Finder::new(&mut entry, &filters, variable, ends).filter(|_| !is_remembered);
                let has_shortcut = !filters.is_empty()
                    || cuts.iter().any(|cut| cut.allowed != [true, false, true]);
                Source::Range {
                    ends: ends.map(|end| entry.output(end)),
                    finder,
                    patience: Patience::new(program, level, has_shortcut, is_remembered),
                }
            }
        };
        let mut passes = Vec::new();
        let earlier = || {
            steps[..level]
                .iter()
                .map(|earlier| earlier.variable)
                .filter(|_| model.problem.statement.distinct)
        };
        if !cuts.is_empty() || earlier().next().is_some() {
            passes.push(Pass::new(model, |code| {
                let mut truths: Vec<Value> =
                    cuts.iter().map(|cut| code.holds(cut.constraint)).collect::<Option<_>>()?;
                for other in earlier() {
                    let pair = [code.slot(other), code.slot(variable)];
                    let is_same = code.apply(IsEqual, &pair);
                    truths.push(code.not(is_same));
                }
                Some(code.fold(Multiply, &truths))
            })?);
        }
        // A filter that the candidates come from leaves out the fewest of them.
        if let Source::Range { finder: Some(finder), .. } = &source {
            let own = filters.remove(finder.filter);
            // Unless it was derived from an equation that the next level solves anyway.
            let is_given = model.constraints.contains(own);
            filters.extend(
                Some(own)
                    .filter(|_| is_given || !steps.get(level + 1).is_some_and(Step::is_solved)),
            );
        }
        for filter in filters {
            passes.push(Pass::new(model, |code| code.holds(filter))?);
        }
        passes.extend(column_passes(program, level, late)?);
        if model.problem.statement.primitive && level + 1 == steps.len() {
            passes.push(Pass::new(model, |code| {
                let mut values = vec![code.constant(0)];
                values.extend(steps.iter().map(|step| code.slot(step.variable)));
                let pair = [code.fold(Gcd, &values), code.constant(1)];
                Some(code.apply(IsEqual, &pair))
            })?);
        }
        let shows_progressions = passes.is_empty() && is_linear_to_the_end(program, level);
        Some(Stage { slots, entry: entry.finish(), source, passes, shows_progressions })
    }
}

/// Whether the last variable alone is shown, and is that of a level or else an integer linear form in it with no further test.
fn is_linear_to_the_end(program: &Program<'_>, level: usize) -> bool {
    let Program { model, steps, shown_levels, .. } = program;
    let (last, statement) = (steps.len() - 1, &model.problem.statement);
    if *shown_levels != [last] || level + 1 < last || statement.distinct || statement.primitive {
        return false;
    }
    let Step { variable, constraints, columns, tables, reals, .. } = &steps[last];
    let is_linear = |equation: &Constraint| match &equation.polynomial.coefficients_in(*variable)[..]
    {
        [rest, lead] => {
            lead.as_constant().is_some_and(|lead| lead.abs() == 1)
                && *rest.content().denom() == 1
                && rest.degree_in(steps[level].variable) <= 1
        }
        _ => false,
    };
    let is_untested = columns.is_empty() && tables.is_empty() && reals.is_empty();
    level == last
        || (is_untested
            && matches!(&constraints[..], [only] if only.is_equation() && is_linear(only)))
}

/// For each column of a level, a pass that works it out, and then one for the constraints that it completes.
fn column_passes(
    program: &Program<'_>,
    level: usize,
    mut late: Vec<&Constraint>,
) -> Option<Vec<Pass>> {
    let (model, columns, first_slot) =
        (program.model, &program.steps[level].columns, program.steps.len());
    let mut passes = Vec::new();
    for (done, &index) in columns.iter().enumerate() {
        let mut code = Code::new(model);
        let (value, is_defined) = code.column(&model.columns[index])?;
        let (value, is_defined) = (code.output(value), code.output(is_defined));
        passes.push(Pass {
            code: code.finish(),
            passes: is_defined,
            column: Some((first_slot + index, value)),
        });
        let is_known =
            |slot: &usize| columns[done + 1..].iter().all(|later| first_slot + later != *slot);
        for constraint in late.extract_if(.., |constraint| constraint.slots().iter().all(is_known))
        {
            passes.push(Pass::new(model, |code| code.holds(constraint))?);
        }
    }
    late.is_empty().then_some(passes)
}

/// Takes out the equation of the least degree, if that is 1 or 2.
fn solved<'a>(cuts: &mut Vec<Cut<'a>>) -> Option<Cut<'a>> {
    let has_formula =
        |&at: &usize| cuts[at].allowed == ZERO && (2..=3).contains(&cuts[at].coefficients.len());
    let best = (0..cuts.len()).filter(has_formula).min_by_key(|&at| cuts[at].coefficients.len())?;
    Some(cuts.remove(best))
}

fn roots(code: &mut Code, variable: usize, mut coefficients: Vec<Polynomial>) -> Option<Source> {
    // A quadratic is taken as a x^2 + 2 b x + c.
    if let [c, b, a] = &mut coefficients[..] {
        if b.is_zero() || b.content().numer().is_even() {
            *b = b.scaled(&(1, 2).into());
        } else {
            (*a, *c) = (a.scaled(&2.into()), c.scaled(&2.into()));
        }
    }
    let coefficients: Vec<Value> =
        coefficients.iter().map(|own| code.polynomial(own)).collect::<Option<_>>()?;
    let lead = coefficients[coefficients.len() - 1];
    let (is_degenerate, has_lead) = (code.not(lead), code.has_sign(lead, [true, false, true]));
    // Each root is a numerator over the denominator, where a further condition holds.
    let (numerators, below, is_open) = match coefficients[..] {
        [b, a] => {
            let is_any = code.not(b);
            (vec![(code.negative(b), has_lead)], a, code.and(is_degenerate, is_any))
        }
        [c, b, a] => {
            let terms = [code.apply(Multiply, &[b, b]), code.apply(Multiply, &[a, c])];
            let discriminant = code.apply(Subtract, &terms);
            let ((root, is_square), minus_b) = (code.square_root(discriminant), code.negative(b));
            let (has_one, is_simple) =
                (code.and(has_lead, is_square), code.has_sign(root, [false, false, true]));
            let lower = (code.apply(Subtract, &[minus_b, root]), has_one);
            let upper = (code.apply(Add, &[minus_b, root]), code.and(has_one, is_simple));
            (vec![lower, upper], a, is_degenerate)
        }
        _ => return None,
    };
    let root = |(above, holds): (Value, Value)| {
        let above = code.with_sign_of(above, below);
        let (root, is_whole) = code.divide_by_size(above, below);
        let is_root = code.and(holds, is_whole);
        // One that is never in the range of the variable is left out.
        let own = code.slot(variable);
        code.range(root).meet(code.range(own))?;
        let [least, greatest] = [0, 1].map(|end| code.parameter(end));
        let raised = code.apply(Max, &[root, least]);
        let nearest = code.apply(Min, &[raised, greatest]);
        let is_between = code.apply(IsEqual, &[nearest, root]);
        let is_inside = code.and(is_root, is_between);
        Some(Root {
            value: code.output(root),
            holds: code.output(is_root),
            is_inside: code.output(is_inside),
        })
    };
    let roots = numerators.into_iter().filter_map(root).collect();
    Some(Source::Roots { roots, is_open: code.output(is_open) })
}

/// Takes out the linear inequalities, and gives the ends of what they leave.
fn ends(code: &mut Code, cuts: &mut Vec<Cut<'_>>) -> Option<[Value; 2]> {
    let [least, greatest] = [-LIMIT, LIMIT].map(|limit| code.constant(limit as i128));
    let (mut low, mut high) = (least, greatest);
    let is_inequality =
        |cut: &mut Cut<'_>| cut.coefficients.len() <= 2 && cut.allowed[0] != cut.allowed[2];
    for Cut { allowed, coefficients, .. } in cuts.extract_if(.., is_inequality) {
        // Among integers it is a x + b >= 0.
        let (sign, arity) = (if allowed[2] { 1 } else { -1 }.into(), coefficients[0].arity());
        let b = code.polynomial(
            &(&coefficients[0].scaled(&sign) - &Polynomial::constant(arity, u8::from(!allowed[1]))),
        )?;
        let a = code.polynomial(
            &coefficients.get(1).map_or(Polynomial::zero(arity), |a| a.scaled(&sign)),
        )?;
        let (bound, _) = code.divide_by_size(b, a);
        let [falls, is_flat, rises] =
            [0, 1, 2].map(|sign| code.has_sign(a, [0, 1, 2].map(|own| own == sign)));
        let is_short = code.has_sign(b, [true, false, false]);
        let never_holds = code.and(is_flat, is_short);
        let (from, other_low) =
            (code.negative(bound), code.apply(Select, &[never_holds, greatest, least]));
        let other_high = code.apply(Select, &[never_holds, least, greatest]);
        let (from, to) = (
            code.apply(Select, &[rises, from, other_low]),
            code.apply(Select, &[falls, bound, other_high]),
        );
        (low, high) = (code.apply(Max, &[low, from]), code.apply(Min, &[high, to]));
    }
    Some([low, high])
}

/// How many candidates of one parent are simply tried. With more it goes to the walk, which can rule many out at once.
#[derive(Clone, Copy)]
pub(crate) struct Patience {
    /// In rows of the last level.
    rows: f64,
    /// Whether narrowing is all that the walk could do.
    only_narrows: bool,
    /// About how many of those rows there are for each candidate.
    below: f64,
}

impl Patience {
    fn new(
        program: &Program<'_>,
        level: usize,
        has_shortcut: bool,
        is_remembered: bool,
    ) -> Patience {
        let Program { model, steps, free_from, .. } = program;
        let unsolved = steps[level + 1..*free_from].iter().filter(|later| !later.is_solved());
        let ranges = unsolved.map(|later| &model.ranges[later.variable]);
        let rows = match (is_remembered, steps[level].narrows || has_shortcut) {
            (true, _) => 0.0,
            (false, true) => WORTH_A_LOOK,
            (false, false) => f64::INFINITY,
        };
        Patience {
            rows,
            only_narrows: !has_shortcut,
            below: ranges.map(|range| (range.end - range.start) as f64).product(),
        }
    }

    /// `in_vain` grows while narrowing has no effect.
    #[inline]
    pub(crate) fn most(self, in_vain: u128) -> f64 {
        let more = if self.only_narrows { f64::from(in_vain as u32) } else { 0.0 };
        ((self.rows + more) / self.below).max(FEW as f64)
    }
}
