//! Bounds on F over the box of one side, for each member of the other.

use super::taylor::{Cell, Slope};
use kpol_algebra::Sign;
use kpol_decision::Value;

/// Rows whose products with that of a member of the other side bound F below and above on the box of `side`.
///
/// A linear term whose coefficient has one sign for all members adds exactly its size. If the coefficient can
/// reach w on the wrong side of zero, its size exceeds it by 2 w at most. Higher terms add their bounds.
/// `swing` gives `None` in the first case, and else a bound on how far the coefficient is from the slope.
pub(super) fn bounds(
    cell: &Cell<'_>,
    side: usize,
    swing: impl Fn(Slope<'_>) -> Option<Value>,
) -> [Vec<Value>; 2] {
    let rows = &cell.frames[side].rows;
    let is_linear = |shift: usize| cell.expansion.degree(side, shift) == 1;
    let centre = cell.frames[side].centre();
    let mut reach = vec![Value::constant(0); centre.len()];
    let mut slack =
        Vec::from_iter(cell.sum(|c| (c.shifts[side] > 0 && !is_linear(c.shifts[side])).into()));
    for (shift, row) in rows.iter().enumerate().filter(|&(shift, _)| is_linear(shift)) {
        let Some((slope, row)) = cell.slopes(side).find(|own| own.shift == shift).zip(row.as_ref())
        else {
            slack.extend(cell.sum(|c| (c.shifts[side] == shift).into()));
            continue;
        };
        for (sum, entry) in reach.iter_mut().zip(row) {
            *sum = if slope.sign == Sign::Positive { &*sum + entry } else { &*sum - entry };
        }
        slack.extend(swing(slope).map(|swing| (swing - slope.size) * Value::constant(2)));
    }
    // The rows are (f, 1, u) and (1, g, v), so this column meets the 1 of the other side.
    slack.iter().for_each(|part| reach[side] = &reach[side] + part);
    let pairs = || centre.iter().zip(&reach);
    [pairs().map(|(c, r)| c - r).collect(), pairs().map(|(c, r)| c + r).collect()]
}
