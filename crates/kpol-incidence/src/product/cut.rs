//! Where to cut a box. Any cut gives the same answers, but the cut into [units](super::units)
//! follows these rules too, so a change here can break checkpoints.

use super::node::{Node, Open};
use super::thresholds::Thresholds;
use super::{ProductSearch, Surface};
use crate::Partition;
use kpol_algebra::Number;
use kpol_algebra::limits::VARIABLES;
use kpol_partition::internal::{BoxBound, Expansion};

/// Lifting so many points costs about as much as the box tests that each tuple comes to.
const POINTS_PER_TEST: f64 = 2.0;
/// A box whose ties the engine sorts may take this many times the usual memory.
const ROOM_FOR_SORTING: f64 = 4.0;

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
    /// By variable.
    uses: Vec<Vec<Use>>,
    /// By variable: the monomial that is just that variable.
    linear: Vec<Option<usize>>,
}

/// A variable in a monomial.
#[derive(Clone)]
struct Use {
    monomial: usize,
    power: f64,
    is_mixed: bool,
}

impl Layout {
    pub(super) fn new(bound: &BoxBound, sides: &[Vec<usize>; 2]) -> Layout {
        let arity = bound.monomials().next().expect("a factor is not constant").len();
        let mut layout =
            Layout { mixed: Vec::new(), uses: vec![Vec::new(); arity], linear: vec![None; arity] };
        for (index, monomial) in bound.monomials().enumerate() {
            let is_mixed = sides.iter().all(|side| side.iter().any(|&v| monomial[v] > 0));
            layout.mixed.extend(is_mixed.then_some(index));
            for v in (0..arity).filter(|&v| monomial[v] > 0) {
                layout.uses[v].push(Use { monomial: index, power: monomial[v].into(), is_mixed });
                if monomial.iter().sum::<u32>() == 1 {
                    layout.linear[v] = Some(index);
                }
            }
        }
        layout
    }

    /// Whether no term has variables of both halves.
    pub(super) fn is_sum(&self) -> bool {
        self.mixed.is_empty()
    }

    /// How much a variable adds to the variation of all terms.
    pub(super) fn share(&self, expansion: &Expansion, variable: usize) -> f64 {
        self.uses[variable].iter().map(|at| at.power * expansion.sizes[at.monomial]).sum()
    }

    /// The variation of the mixed terms.
    pub(super) fn mixed_size(&self, expansion: &Expansion) -> f64 {
        self.mixed.iter().map(|&index| expansion.sizes[index]).sum()
    }

    /// How much a variable adds to that.
    fn mixed_share(&self, expansion: &Expansion, variable: usize) -> f64 {
        let uses = self.uses[variable].iter().filter(|at| at.is_mixed);
        uses.map(|at| at.power * expansion.sizes[at.monomial]).sum()
    }
}

/// Halves the variable of the highest score, and among equals the longest.
pub(super) fn halve_best(node: &Node, scores: impl Iterator<Item = (usize, f64)>) -> Option<Cut> {
    let length = |v: usize| node.spans[v].length;
    let best = scores
        .filter(|&(v, _)| length(v) > 1)
        .max_by(|a, b| a.1.total_cmp(&b.1).then(length(a.0).cmp(&length(b.0))));
    best.map(|(variable, _)| Cut { variable, at: length(variable) / 2 })
}

/// A box with the one factor that the engine would take.
pub(super) struct OneFactor<'a> {
    pub(super) node: &'a Node,
    pub(super) open: &'a Open,
    pub(super) surface: &'a Surface<'a>,
    pub(super) expansion: &'a Expansion,
    pub(super) limits: &'a Thresholds,
}

impl OneFactor<'_> {
    /// The cut of the box, or `None` if the engine should take it as it is. If it `is_sorting` ties, it wants large boxes.
    pub(super) fn cut(&self, partition: Partition, is_sorting: bool) -> Option<Cut> {
        let OneFactor {
            node, surface: Surface { bound, lift, layout, .. }, expansion, limits, ..
        } = *self;
        let points = lift.sides.each_ref().map(|side| node.volume(side.iter().copied()));
        // Each variable, with the points of its half.
        let variables =
            || (0..2).flat_map(|side| lift.sides[side].iter().map(move |&v| (v, points[side])));

        let share = |v: usize| (v, layout.share(expansion, v));

        // A long axis that hardly matters makes many points, and a few box tests of the others spare them.
        if let Some(negligible) = limits.negligible_share {
            let least = negligible * expansion.variation;
            let others = || variables().map(|(v, _)| share(v)).filter(|&(_, share)| share > least);
            if POINTS_PER_TEST * node.volume(others().map(|(v, _)| v)) < points[0] + points[1]
                && let Some(cut) = halve_best(node, others())
            {
                return Some(cut);
            }
        }

        // Windows would hold about the share of all pairs that the mixed terms have of the variation.
        let mixed = self
            .surface
            .beside_square(expansion, limits)
            .unwrap_or_else(|| layout.mixed_size(expansion));
        let allowed = limits.pairs_per_point * (points[0] + points[1]);
        let is_dense = points[0] * points[1] * mixed > allowed * expansion.variation;
        // Polynomial partitions need the points, so they start from the largest boxes that fit.
        if partition == Partition::Adaptive && bound.is_centred() && is_dense && !is_sorting {
            // A cut repeats the other half's points, so the larger half is the cheaper one to cut.
            let score = |(v, points): (usize, f64)| (v, points * layout.mixed_share(expansion, v));
            return halve_best(node, variables().map(score));
        }

        // A side that spans orders of magnitude would put nearly all its keys in one bucket.
        let lopsided = variables().filter(|&(v, _)| self.is_lopsided(v)).map(|(v, _)| share(v));
        let least = limits.lopsided_share * expansion.variation;
        if (limits.cuts_lopsided_sums || !layout.is_sum())
            && let Some(cut) = halve_best(node, lopsided.filter(|&(_, share)| share > least))
        {
            return Some(cut);
        }

        let trims = variables().filter_map(|(v, points)| self.trim(v, points));
        if let Some((cut, saved)) = trims.max_by(|a, b| a.1.total_cmp(&b.1))
            && saved >= limits.trimmed_points
        {
            return Some(cut);
        }

        let larger = usize::from(points[1] > points[0]);
        let room = limits.lifted_numbers * if is_sorting { ROOM_FOR_SORTING } else { 1.0 };
        if points[larger] * lift.width() as f64 <= room {
            return None;
        }
        halve_best(node, lift.sides[larger].iter().map(|&v| share(v)))
    }

    fn axis(&self, variable: usize) -> &[f64] {
        self.open.frame.axis(variable, self.node.spans[variable])
    }

    /// Whether the middle half of a variable's values takes less of their range than chance explains.
    fn is_lopsided(&self, variable: usize) -> bool {
        let values = self.axis(variable);
        let (last, quarter) = (values.len() - 1, values.len() / 4);
        let ratio = self.limits.lopsided_ratio + self.limits.lopsided_chance / values.len() as f64;
        ratio * (values[last - quarter] - values[quarter]) < values[last] - values[0]
    }

    /// A cut that takes off an end of one variable where its linear term outweighs all the others,
    /// with how many of the `points` of its half it takes.
    fn trim(&self, variable: usize, points: f64) -> Option<(Cut, f64)> {
        let (expansion, linear) = (self.expansion, self.surface.layout.linear[variable]?);
        let (value, slope) = (expansion.coefficients[0], expansion.coefficients[linear]);
        // The margin on the error lets the end pass its own box test.
        let rest = expansion.variation - expansion.sizes[linear] + 4.0 * expansion.error;
        if slope == 0.0 || value.abs() + expansion.sizes[linear] <= rest {
            return None;
        }
        let (root, reach) = (expansion.centre[variable] - value / slope, rest / slope.abs());
        let axis = self.axis(variable);
        let start = axis.partition_point(|&x| x < root - reach);
        let end = axis.partition_point(|&x| x <= root + reach);
        let (at, taken) =
            if start > axis.len() - end { (start, start) } else { (end, axis.len() - end) };
        let share = taken as f64 / axis.len() as f64;
        let pays = share >= self.limits.trimmed_share && taken < axis.len();
        pays.then_some((Cut { variable, at: at as u32 }, share * points))
    }
}

impl ProductSearch<'_> {
    /// The cut of a box with several open factors, and more than one tuple in their variables. It
    /// halves the variable with the largest sum of shares in their variations.
    pub(super) fn cut_for_several(&self, node: &Node, expansions: &[Expansion]) -> Cut {
        let mut scores = [0.0; VARIABLES];
        for open in &node.open {
            let (surface, expansion) = (&self.surfaces[open.factor], &expansions[open.factor]);
            if let &[variable] = surface.bound.variables() {
                // A factor in one variable is settled by cutting where its sign changes.
                let values = &self.sets[variable][node.spans[variable].range()];
                let sign = |value: &Number| surface.family.factor.filtered.sign(|_| value);
                // Any cut will do, so a refused sign only counts as one more kind.
                let first = sign(&values[0]);
                let change = values.partition_point(|value| sign(value) == first);
                let at =
                    if (1..values.len()).contains(&change) { change } else { values.len() / 2 };
                return Cut { variable, at: at as u32 };
            }
            let total = expansion.variation + expansion.error;
            for &v in surface.bound.variables() {
                scores[v] += surface.layout.share(expansion, v) / total;
            }
        }
        let involved = (0..node.spans.len()).filter(|&v| self.involves(node, v));
        halve_best(node, involved.map(|v| (v, scores[v]))).expect("some variable has two values")
    }
}
