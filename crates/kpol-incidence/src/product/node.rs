//! A box with the factors that are still open on it, and the choice of what to do with it.
//! The cut into [units](super::units) follows the same rules, so a change here can break checkpoints.

use super::cut::{Cut, OneFactor};
use super::descent::Descent;
use super::thresholds::Thresholds;
use super::{Goal, ProductSearch, Scratch, Surface};
use kpol_algebra::Sign;
use kpol_algebra::internal::Outcomes;
use kpol_algebra::limits::Limit;
use kpol_partition::internal::{Frame, Span};
use std::sync::Arc;

/// A factor whose sign on a box is not known, with the frame that bounds it there.
#[derive(Clone)]
pub(super) struct Open {
    pub(super) factor: usize,
    pub(super) frame: Arc<Frame>,
}

pub(super) struct Node {
    pub(super) spans: Vec<Span>,
    /// The product of the outcomes of the settled factors.
    pub(super) sign: Sign,
    pub(super) open: Vec<Open>,
    pub(super) descent: Descent,
}

pub(super) enum Step {
    /// No tuple counts toward the goal.
    Nothing,
    /// Every tuple has the node's sign.
    Whole,
    /// The engine takes the open factor at this place. Any others can only leave its zeros out.
    Merge(usize),
    /// Evaluate every tuple.
    Evaluate,
    Cut(Cut),
}

impl Default for Node {
    fn default() -> Node {
        Node {
            spans: Vec::new(),
            sign: Sign::Positive,
            open: Vec::new(),
            descent: Descent::UNKNOWN,
        }
    }
}

impl Node {
    /// A copy that shares no reference count with other threads.
    pub(super) fn detached(&self) -> Node {
        let copy = |open: &Open| Open { frame: Arc::new(Frame::clone(&open.frame)), ..*open };
        Node { spans: self.spans.clone(), open: self.open.iter().map(copy).collect(), ..*self }
    }

    /// Moves the part before the cut to `first`, and keeps the rest.
    pub(super) fn split_off_first(&mut self, Cut { variable, at }: Cut, first: &mut Node) {
        first.spans.clone_from(&self.spans);
        first.open.clone_from(&self.open);
        (first.sign, first.descent) = (self.sign, self.descent);
        first.spans[variable].length = at;
        self.spans[variable].start += at;
        self.spans[variable].length -= at;
    }

    /// The number of tuples in some of the variables.
    pub(super) fn volume(&self, variables: impl IntoIterator<Item = usize>) -> f64 {
        variables.into_iter().map(|v| f64::from(self.spans[v].length)).product()
    }
}

impl ProductSearch<'_> {
    pub(super) fn outcomes(&self, open: &Open) -> Outcomes {
        self.surfaces[open.factor].family.factor.outcomes
    }

    /// Whether an open factor of `node` has the variable.
    pub(super) fn involves(&self, node: &Node, variable: usize) -> bool {
        node.open.iter().any(|open| self.variables(open).contains(&variable))
    }

    fn variables(&self, open: &Open) -> &[usize] {
        self.surfaces[open.factor].bound.variables()
    }

    /// Settles the factors that have one sign on the box, and decides what follows. The expansions
    /// of those that stay open are left in `scratch`.
    pub(super) fn step(
        &self,
        node: &mut Node,
        limits: &Thresholds,
        scratch: &mut Scratch,
    ) -> Result<Step, Limit> {
        scratch.expansions.resize_with(self.surfaces.len(), Default::default);
        let (mut place, mut decisive) = (0, None);
        while let Some(open) = node.open.get_mut(place) {
            let sign = self.test(open, &node.spans, scratch)?.or_else(|| {
                let gain = limits.dominance_gain?;
                let (bound, dominance) =
                    (&self.surfaces[open.factor].bound, &mut scratch.dominance);
                let sign = dominance.test(bound, &open.frame, &node.spans);
                if sign.is_none() {
                    decisive = dominance.decisive(&node.spans, &self.is_wide, gain);
                }
                sign
            });
            let Some(sign) = sign else {
                place += 1;
                continue;
            };
            let Some(outcome) = self.outcomes(&node.open.remove(place)).of(sign) else {
                return Ok(Step::Nothing);
            };
            node.sign = node.sign * outcome;
        }
        if node.sign == Sign::Zero {
            // Only leaving a tuple out can still change anything.
            node.open.retain(|open| self.outcomes(open).excludes());
        } else if self.goal != Goal::CountSigns
            && !node.open.iter().any(|open| self.outcomes(open).vanishes())
        {
            return Ok(Step::Nothing);
        }
        if node.open.is_empty() {
            return Ok(Step::Whole);
        }
        if let Some(variable) = decisive.filter(|&v| node.open.len() == 1 && self.involves(node, v))
        {
            return Ok(Step::Cut(Cut { variable, at: node.spans[variable].length / 2 }));
        }
        if let Some(place) = self.main_factor(node) {
            let open = &node.open[place];
            let (surface, expansion) =
                (&self.surfaces[open.factor], &scratch.expansions[open.factor]);
            let single = OneFactor { node, open, surface, expansion, limits };
            let (towards_ties, descent) = single.descend(&mut scratch.probe);
            let cut =
                towards_ties.or_else(|| single.cut(self.settings.partition, descent.is_sorting()));
            if descent.is_new_after(node.descent) {
                // The frames on the way down then share the axes that stay whole.
                scratch.work += self.renew_frame(&mut node.open[place], &node.spans);
            }
            node.descent = descent;
            scratch.work += std::mem::take(&mut scratch.probe.work);
            return Ok(cut.map_or(Step::Merge(place), Step::Cut));
        }
        let involved = (0..node.spans.len()).filter(|&v| self.involves(node, v));
        if node.volume(involved) <= limits.evaluated_tuples {
            return Ok(Step::Evaluate);
        }
        Ok(Step::Cut(self.cut_for_several(node, &scratch.expansions)))
    }

    /// The sign of a factor on the whole box, if it shows. The factor may get a sharper frame.
    fn test(
        &self,
        open: &mut Open,
        spans: &[Span],
        scratch: &mut Scratch,
    ) -> Result<Option<Sign>, Limit> {
        let Surface { bound, family, .. } = &self.surfaces[open.factor];
        let expansion = &mut scratch.expansions[open.factor];
        scratch.work += 1;
        if bound.variables().iter().all(|&v| spans[v].length == 1) {
            return family
                .factor
                .filtered
                .sign(|v| &self.sets[v][spans[v].start as usize])
                .map(Some);
        }
        let sign = expansion.test(bound, &open.frame, spans);
        if sign.is_some() || !expansion.wants_frame(bound, &open.frame, spans) {
            return Ok(sign);
        }
        scratch.work += self.renew_frame(open, spans);
        Ok(expansion.test(bound, &open.frame, spans))
    }

    /// Gives a factor the frame of a box, and returns the work.
    fn renew_frame(&self, open: &mut Open, spans: &[Span]) -> u64 {
        let bound = &self.surfaces[open.factor].bound;
        let values = open.frame.new_values(bound, spans);
        open.frame = Arc::new(open.frame.inside(bound, self.sets, spans));
        1 + values
    }

    /// The place of the one factor that the engine can take: the only open one, or the only one
    /// that makes zeros when these are all that is asked, if it has all the others' variables.
    fn main_factor(&self, node: &Node) -> Option<usize> {
        if node.open.len() == 1 {
            return Some(0);
        }
        if self.goal == Goal::CountSigns || node.sign == Sign::Zero {
            return None;
        }
        let mut vanishing =
            (0..node.open.len()).filter(|&place| self.outcomes(&node.open[place]).vanishes());
        let place = vanishing.next()?;
        let own = self.variables(&node.open[place]);
        let covers =
            node.open.iter().flat_map(|open| self.variables(open)).all(|v| own.contains(v));
        (vanishing.next().is_none() && covers).then_some(place)
    }
}
