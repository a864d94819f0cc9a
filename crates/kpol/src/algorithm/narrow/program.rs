//! What to do at each level, for one order of the variables.

use super::derive::{Levels, add_solvability, eliminate};
use super::filter::Filter;
use crate::algorithm::model::form::{Check, Form};
use crate::algorithm::model::tree::Tree;
use crate::algorithm::model::{Constraint, Model, Test, ZERO};
use crate::problem::view::Rows;
use kpol_algebra::Polynomial;
use kpol_algebra::internal::{Expression, Kind};
use std::ops::Range;

/// A derived equation longer than this gets no tree, and no test of its exact coefficients.
const MOST_TERMS: usize = 40;
/// So few values are tried sooner than narrowed.
pub(super) const FEW: u128 = 4;

pub(super) struct Program<'a> {
    pub(super) model: &'a Model<'a>,
    pub(super) steps: Vec<Step>,
    /// Trees beside the model's: of derived equations, and of others in Horner's form.
    pub(super) trees: Vec<Tree>,
    pub(super) lists: bool,
    /// The levels of the variables of `--only` or `--missing`.
    pub(super) shown_levels: Vec<usize>,
    /// From this level on nothing is asked of the variables, so their values are only counted.
    pub(super) free_from: usize,
    /// Rough nanoseconds that it took to make this.
    pub(super) effort: u64,
}

#[derive(Default)]
pub(super) struct Step {
    pub(super) variable: usize,
    /// All that are decided here. Each is also among the cuts, the filters or the checks.
    pub(super) constraints: Vec<Constraint>,
    /// The constraints that are polynomials in the variable: on signs, equations first, and the others.
    pub(super) cuts: Vec<Cut>,
    pub(super) filters: Vec<Filter>,
    pub(super) tables: Vec<Table>,
    /// What is worked out once the variable is fixed, and then tested.
    pub(super) columns: Vec<usize>,
    pub(super) checks: Vec<Check>,
    /// Which of the model's real relations are decided after those.
    pub(super) reals: Vec<usize>,
    /// Equations with later variables, as the coefficient of each monomial in what is not yet fixed.
    pub(super) residuals: Vec<Vec<(Vec<u32>, Form)>>,
    /// Whether intervals can tell more here than the cuts do.
    pub(super) narrows: bool,
    /// Whether a column can be so long that each value must pass the intervals first.
    pub(super) explodes: bool,
    /// Whether its values need only be counted.
    pub(super) only_counts: bool,
    /// A range of more values than this is halved.
    pub(super) leaf: u128,
}

pub(super) struct Cut {
    pub(super) allowed: [bool; 3],
    /// By power of the variable.
    pub(super) coefficients: Vec<Form>,
}

/// A set of rows, cut to the variables up to this one and sorted in their order: one level of a trie.
pub(super) struct Table {
    earlier: Vec<usize>,
    rows: Vec<Vec<u128>>,
}

impl Table {
    fn new(rows: &Rows, order: &[usize]) -> Table {
        let places = order.iter().filter_map(|v| rows.variables.iter().position(|own| own == v));
        let places: Vec<usize> = places.collect();
        let mut cut: Vec<Vec<u128>> =
            rows.positions.iter().map(|row| places.iter().map(|&at| row[at]).collect()).collect();
        cut.sort_unstable();
        cut.dedup();
        Table {
            earlier: places[..places.len() - 1].iter().map(|&at| rows.variables[at]).collect(),
            rows: cut,
        }
    }

    /// The positions in a range that go with those of the earlier variables, in increasing order.
    pub(super) fn following(
        &self,
        positions: &[u128],
        range: &Range<u128>,
    ) -> impl Iterator<Item = u128> {
        let place = |last: u128| {
            let key = || self.earlier.iter().map(|&v| positions[v]).chain([last]);
            self.rows.partition_point(|row| row.iter().copied().lt(key()))
        };
        self.rows[place(range.start)..place(range.end)].iter().map(|row| row[self.earlier.len()])
    }
}

impl Step {
    /// Whether an equation leaves the variable only a few values.
    pub(super) fn is_solved(&self) -> bool {
        self.cuts.first().is_some_and(|cut| cut.allowed == ZERO && cut.coefficients.len() > 1)
    }

    fn is_free(&self) -> bool {
        self.cuts.is_empty()
            && self.filters.is_empty()
            && self.tables.is_empty()
            && self.columns.is_empty()
            && self.reals.is_empty()
    }
}

impl<'a> Program<'a> {
    /// `None` if `order` is no order of all the variables.
    pub(super) fn new(model: &'a Model<'a>, order: &[usize], lists: bool) -> Option<Program<'a>> {
        let count = model.domains.len();
        (count > 0 && order.len() == count && (0..count).all(|v| order.contains(&v)))
            .then_some(())?;
        let levels = Levels { model, order };
        let mut constraints = eliminate(levels);
        let trees = further_trees(levels, &constraints);
        add_solvability(levels, &mut constraints);

        let mut steps: Vec<Step> =
            order.iter().map(|&variable| Step { variable, ..Step::default() }).collect();
        constraints.iter().for_each(|constraint| place(levels, constraint, &mut steps));
        for (index, column) in
            model.columns.iter().enumerate().filter(|(_, column)| column.is_needed())
        {
            let step = &mut steps[levels.of_variables(column.variables)];
            step.columns.push(index);
            step.explodes |= column.function.explodes();
            step.narrows |= !column.function.is_predicate();
        }
        for (index, real) in model.reals.iter().enumerate() {
            let step = &mut steps[levels.of_variables(real.variables)];
            step.reals.push(index);
            (step.narrows, step.explodes) = (true, step.explodes || real.is_slow());
        }
        for rows in &model.problem.rows {
            for level in (0..count).filter(|&level| rows.variables.contains(&order[level])) {
                steps[level].tables.push(Table::new(rows, &order[..=level]));
            }
        }
        let statement = &model.problem.statement;
        let only_counts = !lists
            && !statement.distinct
            && !statement.primitive
            && model.problem.view.variables().is_none();
        let free_from = if only_counts {
            steps.iter().rposition(|step| !step.is_free()).map_or(0, |last| last + 1)
        } else {
            count
        };
        for level in 0..count {
            let is_deep =
                steps[level + 1..].iter().any(|later| !later.is_solved() && !later.is_free());
            let step = &mut steps[level];
            step.cuts.sort_by_key(|cut| {
                (cut.allowed != ZERO, cut.coefficients.len() == 1, cut.coefficients.len())
            });
            step.narrows |=
                model.trees.iter().any(|tree| levels.of_variables(tree.variables) > level);
            step.only_counts = only_counts
                && level + 1 == free_from
                && step.columns.is_empty()
                && step.reals.is_empty();
            // Narrowing a half takes about a microsecond, which its values should outweigh.
            step.leaf = match step {
                Step { explodes: true, .. } => 1,
                Step { filters, .. } if filters.iter().any(Filter::is_square) => 8_192,
                _ if is_deep || !step.reals.is_empty() => 16,
                _ => 512,
            };
        }
        let terms: usize =
            constraints.iter().map(|constraint| constraint.polynomial.terms().len()).sum();
        let rows: usize =
            model.problem.rows.iter().map(|rows| rows.positions.len() * rows.variables.len()).sum();
        let effort = Program::effort(terms, count) + 200 * rows as u64;
        let shown = model.problem.view.variables().unwrap_or_default();
        let shown_levels = (0..count).filter(|&level| shown.contains(&order[level])).collect();
        Some(Program { model, steps, trees, lists, shown_levels, free_from, effort })
    }

    /// Rough nanoseconds for making one from polynomials with so many terms.
    pub(super) fn effort(terms: usize, variables: usize) -> u64 {
        (terms * (variables + 8) * 500) as u64
    }

    pub(super) fn order(&self) -> Vec<usize> {
        self.steps.iter().map(|step| step.variable).collect()
    }

    /// For each level, the trees that have a variable there or later.
    pub(super) fn trees_by_level(&self) -> Vec<Vec<&Tree>> {
        let from = |level: usize| {
            let open: u64 = self.steps[level..].iter().map(|step| 1 << step.variable).sum();
            self.model
                .trees
                .iter()
                .chain(&self.trees)
                .filter(|tree| tree.variables & open != 0)
                .collect()
        };
        (0..self.steps.len()).map(from).collect()
    }
}

/// Gives a constraint to the step of its last variable.
fn place(levels: Levels<'_>, constraint: &Constraint, steps: &mut [Step]) {
    let (level, is_whole) = (levels.of(constraint), &levels.model.is_whole);
    let Constraint { polynomial, test } = constraint;
    if constraint.is_equation() && polynomial.terms().len() <= MOST_TERMS {
        for (earlier, step) in steps.iter_mut().enumerate().take(level).skip(1) {
            let (monomials, parts): (Vec<_>, Vec<_>) =
                levels.by_monomial(polynomial, earlier).into_iter().unzip();
            if parts.iter().any(|part| part.terms().len() > 1) {
                step.residuals.push(
                    monomials.into_iter().zip(Form::together(&parts, is_whole, false)).collect(),
                );
            }
        }
    }
    let step = &mut steps[level];
    step.constraints.push(constraint.clone());
    match *test {
        _ if !levels.is_polynomial_at(constraint, level) => {
            step.checks.push(Check::new(constraint, is_whole))
        }
        Test::Sign(allowed) => {
            let coefficients =
                Form::together(&polynomial.coefficients_in(step.variable), is_whole, false);
            step.cuts.push(Cut { allowed, coefficients });
        }
        _ => {
            let earlier = constraint.slots().into_iter().filter(|&slot| slot != step.variable);
            let earlier = levels.model.variables_of(earlier);
            let known_from = if earlier == 0 { 0 } else { levels.of_variables(earlier) + 1 };
            step.filters.push(Filter::new(constraint, step.variable, is_whole, known_from));
        }
    }
}

/// Trees that see what those of the model cannot. In Horner's form the last variable of an equation
/// occurs less often: `z (3 x y - z) = x^2 + y^2` bounds x y, and the expanded form does not.
fn further_trees(levels: Levels<'_>, constraints: &[Constraint]) -> Vec<Tree> {
    let model = levels.model;
    let repeated = model.trees.iter().fold(0, |mask, tree| mask | tree.repeated);
    let short =
        constraints.iter().filter(|c| c.is_equation() && c.polynomial.terms().len() <= MOST_TERMS);
    let tree = |constraint: &Constraint| {
        let v = levels.order[levels.of(constraint)];
        let is_given = |own: &Constraint| {
            own.is_equation() && own.polynomial.normalized().1 == constraint.polynomial
        };
        let is_new = repeated >> v & 1 == 1 || !model.constraints.iter().any(is_given);
        is_new.then(|| Tree::new(&horner(&constraint.polynomial, v), ZERO, &[], model))
    };
    short.filter_map(tree).collect()
}

fn horner(polynomial: &Polynomial, v: usize) -> Expression {
    let coefficients = polynomial.coefficients_in(v);
    let mut terms =
        coefficients.iter().enumerate().rev().filter(|&(power, c)| power == 0 || !c.is_zero());
    let (top, lead) = terms.next().expect("there is a constant term");
    let step = |(above, sum): (usize, Expression), (power, coefficient): (usize, &Polynomial)| {
        let shift = Kind::Power(Box::new(Kind::Variable(v).into()), (above - power) as i32);
        (
            power,
            Kind::Sum(vec![Kind::Product(vec![sum, shift.into()]).into(), coefficient.into()])
                .into(),
        )
    };
    terms.fold((top, lead.into()), step).1
}
