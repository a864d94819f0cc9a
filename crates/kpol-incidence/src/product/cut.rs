//! The adaptive cut of a box. These choices affect only speed.

use super::ProductSearch;
use super::node::{Node, Open};
use crate::Partition;
use kpol_algebra::Number;
use kpol_algebra::limits::VARIABLES;
use kpol_partition::internal::{BoxBound, Expansion};

/// A box goes to the engine when its windows promise at most this many pairs for each point. The
/// engine then counts them, and cuts further if the promise was wrong.
const PAIRS_PER_POINT: f64 = 56.0;
/// Lifted numbers in one side of a box that goes to the engine, which bounds the memory.
const LIFTED_NUMBERS: f64 = 262_144.0;
/// Cutting off a part that has one sign pays for its box tests when it saves this many points.
const TRIMMED_POINTS: f64 = 160.0;

/// The first `at` positions of a variable's span go to one part, and the rest to the other.
#[derive(Clone, Copy)]
pub(super) struct Cut {
    pub(super) variable: usize,
    pub(super) at: u32,
}

/// Where each variable occurs among the monomials of an expansion.
pub(super) struct Layout {
    /// The monomials that have variables of both halves.
    mixed: Vec<usize>,
    /// By variable: its monomials, each with its exponent and whether it is mixed.
    uses: Vec<Vec<(usize, f64, bool)>>,
    /// By variable: the monomial that is just that variable.
    linear: Vec<Option<usize>>,
}

impl Layout {
    pub(super) fn new(bound: &BoxBound, sides: &[Vec<usize>; 2]) -> Layout {
        let arity = bound.monomials().next().map_or(0, <[u32]>::len);
        let mut layout =
            Layout { mixed: Vec::new(), uses: vec![Vec::new(); arity], linear: vec![None; arity] };
        for (index, monomial) in bound.monomials().enumerate() {
            let mixed = sides.iter().all(|side| side.iter().any(|&v| monomial[v] > 0));
            layout.mixed.extend(mixed.then_some(index));
            for v in (0..arity).filter(|&v| monomial[v] > 0) {
                layout.uses[v].push((index, f64::from(monomial[v]), mixed));
                if monomial.iter().sum::<u32>() == 1 {
                    layout.linear[v] = Some(index);
                }
            }
        }
        layout
    }

    /// How much a variable adds to the variation of the mixed terms, or of all terms.
    fn share(&self, expansion: &Expansion, variable: usize, only_mixed: bool) -> f64 {
        let uses = self.uses[variable].iter().filter(|&&(_, _, mixed)| mixed || !only_mixed);
        uses.map(|&(index, power, _)| power * expansion.sizes[index]).sum()
    }
}

/// Halves the variable of the highest score, and among equals the longest.
fn halve_best(node: &Node, scores: impl Iterator<Item = (usize, f64)>) -> Option<Cut> {
    let length = |v: usize| node.spans[v].length;
    let best = scores
        .filter(|&(v, _)| length(v) > 1)
        .max_by(|a, b| a.1.total_cmp(&b.1).then(length(a.0).cmp(&length(b.0))));
    best.map(|(variable, _)| Cut { variable, at: length(variable) / 2 })
}

impl ProductSearch<'_> {
    /// The cut of a box with one main factor, or `None` if the engine should take it as it is.
    pub(super) fn cut_for_one(
        &self,
        node: &Node,
        open: &Open,
        expansion: &Expansion,
    ) -> Option<Cut> {
        let surface = &self.surfaces[open.factor];
        let (layout, sides) = (&surface.layout, &surface.lift.sides);
        let points = sides.each_ref().map(|side| node.volume(side.iter().copied()));
        let variables =
            || (0..2).flat_map(|side| sides[side].iter().map(move |&v| (v, points[side])));
        let mixed: f64 = layout.mixed.iter().map(|&index| expansion.sizes[index]).sum();
        // Polynomial partitions need the points, so they start from the largest boxes that fit.
        let adaptive = self.settings.partition == Partition::Adaptive;
        if adaptive
            && surface.bound.is_centred()
            && points[0] * points[1] * mixed
                > PAIRS_PER_POINT * (points[0] + points[1]) * expansion.variation
        {
            // A cut repeats the other half's points, so the larger half is the cheaper one to cut.
            return halve_best(
                node,
                variables().map(|(v, points)| (v, points * layout.share(expansion, v, true))),
            );
        }
        // A side that spans orders of magnitude would put nearly all its keys in one bucket.
        let lopsided = variables().filter(|&(v, _)| is_lopsided(open.frame.axis(v, node.spans[v])));
        let shares = lopsided.map(|(v, _)| (v, layout.share(expansion, v, false)));
        if let Some(cut) =
            halve_best(node, shares.filter(|&(_, share)| 16.0 * share > expansion.variation))
        {
            return Some(cut);
        }
        let trims = variables().filter_map(|(v, points)| {
            Some((trim(node, open, expansion, v, layout.linear[v]?)?, points))
        });
        let best = trims
            .map(|((cut, share), points)| (cut, share * points))
            .max_by(|a, b| a.1.total_cmp(&b.1));
        if let Some((cut, _)) = best.filter(|&(_, saved)| saved >= TRIMMED_POINTS) {
            return Some(cut);
        }
        let larger = usize::from(points[1] > points[0]);
        if points[larger] * surface.lift.width() as f64 <= LIFTED_NUMBERS {
            return None;
        }
        halve_best(node, sides[larger].iter().map(|&v| (v, layout.share(expansion, v, false))))
    }

    /// The cut of a box with several open factors, and more than one tuple in their variables.
    pub(super) fn cut_for_several(&self, node: &Node, expansions: &[Expansion]) -> Cut {
        let mut scores = [0.0; VARIABLES];
        for open in &node.open {
            let (surface, expansion) = (&self.surfaces[open.factor], &expansions[open.factor]);
            if let &[variable] = surface.bound.variables() {
                // A factor in one variable is settled by cutting where its sign changes.
                let values = &self.sets[variable][node.spans[variable].range()];
                let sign = |value: &Number| surface.family.factor.filtered.sign(|_| value);
                let first = sign(&values[0]);
                let at = values.partition_point(|value| sign(value) == first);
                return Cut {
                    variable,
                    at: if (1..values.len()).contains(&at) { at } else { values.len() / 2 } as u32,
                };
            }
            for &v in surface.bound.variables() {
                scores[v] += surface.layout.share(expansion, v, false)
                    / (expansion.variation + expansion.error);
            }
        }
        let involved = (0..node.spans.len()).filter(|&v| self.involves(node, v));
        halve_best(node, involved.map(|v| (v, scores[v]))).expect("some variable has two values")
    }
}

/// Whether the middle half of some sorted values takes up less of their range than chance explains.
fn is_lopsided(values: &[f64]) -> bool {
    let (last, quarter) = (values.len() - 1, values.len() / 4);
    (3.0 + 48.0 / values.len() as f64) * (values[last - quarter] - values[quarter])
        < values[last] - values[0]
}

/// A cut that takes off an end of one variable where its linear term outweighs all the others, with
/// the share of the box that it takes.
fn trim(
    node: &Node,
    open: &Open,
    expansion: &Expansion,
    variable: usize,
    linear: usize,
) -> Option<(Cut, f64)> {
    let (value, slope) = (expansion.coefficients[0], expansion.coefficients[linear]);
    let rest = expansion.variation - expansion.sizes[linear] + 4.0 * expansion.error;
    if slope == 0.0 || value.abs() + expansion.sizes[linear] <= rest {
        return None;
    }
    let (root, reach) = (expansion.centre[variable] - value / slope, rest / slope.abs());
    let axis = open.frame.axis(variable, node.spans[variable]);
    let (start, end) =
        (axis.partition_point(|&x| x < root - reach), axis.partition_point(|&x| x <= root + reach));
    let (at, taken) =
        if start > axis.len() - end { (start, start) } else { (end, axis.len() - end) };
    let share = taken as f64 / axis.len() as f64;
    (share >= 0.125 && taken < axis.len()).then_some((Cut { variable, at: at as u32 }, share))
}
