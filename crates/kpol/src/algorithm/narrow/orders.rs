//! Orders of the variables that are worth a trial, the likeliest first.

use super::derive::{Levels, eliminate};
use crate::algorithm::model::Model;
use crate::algorithm::model::tree::{Tree, narrow};
use kpol_algebra::internal::Function;
use kpol_support::Rng;

/// Random orders are drawn this often at most. It is enough to meet all orders of four variables.
const DRAWS: usize = 150;

/// They may repeat.
pub(super) fn candidates<'a>(
    model: &'a Model<'a>,
    seed: u64,
) -> impl Iterator<Item = Vec<usize>> + 'a {
    let count = model.domains.len();
    let length = |v: &usize| model.ranges[*v].end - model.ranges[*v].start;
    let by_length = move |mut order: Vec<usize>| {
        // Ranges within a factor of four are alike.
        order.sort_by_key(|v| length(v).max(1).ilog2() / 2);
        order
    };
    let mut rng = Rng::with_seed(seed);
    let drawn = (0..DRAWS).map(move |draw| {
        let mut order: Vec<usize> = (0..count).collect();
        (1..count).for_each(|last| order.swap(last, rng.index(last + 1)));
        if draw % 3 < 2 { by_length(order) } else { order }
    });
    let plain = [(0..count).collect(), (0..count).rev().collect()].map(by_length);
    let is_system =
        model.constraints.iter().filter(|constraint| constraint.is_equation()).count() > 1;
    let by_equations = move |(draw, order): (usize, Vec<usize>)| {
        if is_system && draw % 2 == 0 { equation_by_equation(model, &order) } else { order }
    };
    [shortest_first(model)].into_iter().chain(plain).chain(drawn.enumerate().map(by_equations))
}

/// Fixes the variable with the fewest values at a low one, narrows, and so on. That follows a chain
/// such as a <= b <= c, whatever the names are.
fn shortest_first(model: &Model<'_>) -> Vec<usize> {
    let trees: Vec<&Tree> = model.trees.iter().collect();
    let (mut bounds, mut order) = (model.bounds.clone(), Vec::new());
    loop {
        let open = (0..model.domains.len()).filter(|v| !order.contains(v));
        let ranges = open.map(|v| (v, model.domains[v].within(bounds[v], model.ranges[v].clone())));
        let Some((v, range)) =
            ranges.min_by_key(|(_, range)| (range.end - range.start).max(1).ilog2())
        else {
            return order;
        };
        order.push(v);
        let mut trial = bounds.clone();
        let at = range.start + (range.end - range.start) / 4;
        trial[v] = model.domains[v].enclose(&(at..range.end.min(at + 1)));
        if narrow(&trees, &mut trial, &model.is_whole, 4, &mut Vec::new()).is_possible {
            bounds = trial;
        }
    }
}

/// Goes on with a variable of the equation that has the fewest left; of equals, the first in `order`.
fn equation_by_equation(model: &Model<'_>, order: &[usize]) -> Vec<usize> {
    let equations = model.constraints.iter().filter(|constraint| constraint.is_equation());
    let mut open: Vec<u64> =
        equations.map(|equation| model.variables_of(equation.slots())).collect();
    let mut rest = order.to_vec();
    let next = |_| {
        // Of two variables that are as near to the end of one equation, that in more of them.
        let merit = |v: usize| {
            open.iter()
                .filter(|&mask| mask >> v & 1 == 1)
                .map(|mask| 4f64.powi(-(mask.count_ones() as i32)))
                .sum::<f64>()
        };
        let best = (0..rest.len()).rev().max_by(|&a, &b| merit(rest[a]).total_cmp(&merit(rest[b])));
        let v = rest.remove(best.expect("some variable is left"));
        open.iter_mut().for_each(|mask| *mask &= !(1 << v));
        v
    };
    (0..order.len()).map(next).collect()
}

/// Whether few values of its variables give one value of a slot. A truth value or a remainder has many.
fn tells_its_variables(model: &Model<'_>, slot: usize) -> bool {
    let Some(column) = slot.checked_sub(model.domains.len()) else { return true };
    let function = model.columns[column].function;
    !function.is_predicate() && !matches!(function, Function::Remainder | Function::Gcd)
}

/// The same order, but with each variable that an equation or a row decides as early as that can be.
pub(super) fn hoisted(model: &Model<'_>, order: &[usize]) -> Vec<usize> {
    let equations = eliminate(Levels { model, order })
        .into_iter()
        .filter(|constraint| constraint.is_equation());
    // The variables of each, and those of which it can leave few values.
    let equations: Vec<(u64, u64)> = equations
        .map(|equation| {
            let telling =
                equation.slots().into_iter().filter(|&slot| tells_its_variables(model, slot));
            (model.variables_of(equation.slots()), model.variables_of(telling))
        })
        .collect();
    let (mut hoisted, mut fixed) = (Vec::new(), 0_u64);
    while hoisted.len() < order.len() {
        let open = || order.iter().copied().filter(|v| fixed >> v & 1 == 0);
        let is_in_row = |v: &usize| {
            let mut rows = model.problem.rows.iter().filter(|rows| rows.variables.contains(v));
            rows.any(|rows| rows.variables.iter().any(|other| fixed >> other & 1 == 1))
        };
        let decided = open()
            .find(|v| {
                equations.iter().any(|(all, told)| all & !fixed == 1 << v && told >> v & 1 == 1)
            })
            .or_else(|| open().find(is_in_row));
        let next = decided.or_else(|| open().next()).expect("some variable is open");
        hoisted.push(next);
        fixed |= 1 << next;
    }
    hoisted
}
