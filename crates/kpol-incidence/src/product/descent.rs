//! Going down in dimension, where a box has many [ties](TieProbe).
//!
//! The engine would meet each tie in a window and settle it alone, so n^3 ties would cost n^3. Instead the
//! variables that bind them are cut, down to one value or one cluster, while the others stay whole. That
//! box gets an exact frame, in which the polynomial has fewer variables and its own scale. The boxes that
//! were cut off on the way have none of these ties.

use super::cut::{Cut, OneFactor, halve_best};
use kpol_partition::internal::{Probed, Span, TieProbe, Ties};
use kpol_support::Rng;

/// Lines along each variable: for ties that the parent box had, and for others.
const LINES_FOR_KNOWN: usize = 4;
const LINES_FOR_NEW: usize = 2;
/// After a box without ties, the next to be probed has this many times fewer tuples.
const PROBE_INTERVAL: f64 = 64.0;
/// The same if a box around it had some.
const SHORT_PROBE_INTERVAL: f64 = 4.0;
/// A line is not tried unless the box has this many times as many points as the line has values.
const POINTS_PER_VALUE: f64 = 8.0;
/// A tie that single precision proves to be a zero costs this share of one that needs exact arithmetic.
const CHEAP_TIE: f64 = 1.0 / 64.0;
/// A gap between values is the edge of a cluster if it is this many times as wide as another.
const EDGE: f64 = 64.0;

/// When ties are worth cutting towards.
#[derive(Clone, Copy)]
pub(super) struct Worth {
    /// A cut repeats the points of one half, so a box must have more ties than this for each point.
    pub(super) ties_per_point: f64,
    /// An exact frame costs about so many ties, so each box that gets one must hold more.
    pub(super) ties_per_frame: f64,
}

/// What the boxes around a box have shown of its ties.
#[derive(Clone, Copy)]
pub(super) struct Descent {
    /// The variables that bind the ties that are being followed, as a mask.
    binding: u64,
    /// No box with more tuples is probed.
    next_probe: f64,
    has_met_ties: bool,
}

impl Descent {
    pub(super) const UNKNOWN: Descent =
        Descent { binding: 0, next_probe: f64::INFINITY, has_met_ties: false };

    /// Whether it follows other ties than that of the parent box.
    pub(super) fn is_new_after(self, parent: Descent) -> bool {
        self.binding & !parent.binding != 0
    }
}

fn has(mask: u64, variable: usize) -> bool {
    mask >> variable & 1 == 1
}

/// It depends on the box alone, and so not on which thread reaches that when.
fn seed(spans: &[Span]) -> u64 {
    let word = |span: &Span| u64::from(span.start) << 24 ^ u64::from(span.length);
    spans.iter().fold(0, |seed, span| seed.rotate_left(19) ^ word(span))
}

impl OneFactor<'_> {
    /// The cut towards the ties of the box, if they are worth it, and what its parts are to know.
    pub(super) fn descend(&self, probe: &mut TieProbe) -> (Option<Cut>, Descent) {
        let (known, tuples) = (self.node.descent, self.node.volume(self.variables()));
        // The engine ranks the keys of a sum, and then ties cost it nothing.
        let is_due = tuples <= known.next_probe && !self.surface.layout.is_sum();
        let Some(worth) = self.limits.ties.filter(|_| is_due) else {
            return (None, known);
        };
        let Some(Ties { binding, .. }) = self.ties(worth, probe) else {
            let interval = if known.has_met_ties { SHORT_PROBE_INTERVAL } else { PROBE_INTERVAL };
            return (None, Descent { binding: 0, next_probe: tuples / interval, ..known });
        };
        let share = |v: usize| (v, self.surface.layout.share(self.expansion, v));
        let halving =
            halve_best(self.node, self.variables().filter(|&v| has(binding, v)).map(share));
        let descent = Descent { binding, next_probe: f64::INFINITY, has_met_ties: true };
        (halving.map(|cut| self.between_clusters(cut)), descent)
    }

    fn variables(&self) -> impl Iterator<Item = usize> + Clone {
        self.surface.bound.variables().iter().copied()
    }

    /// The first ties that a few random lines meet, among those that are worth a descent.
    fn ties(&self, worth: Worth, probe: &mut TieProbe) -> Option<Ties> {
        let OneFactor { node, open, surface, expansion, .. } = *self;
        let (tuples, variation) = (node.volume(self.variables()), expansion.variation);
        let points: f64 =
            surface.lift.sides.iter().map(|side| node.volume(side.iter().copied())).sum();
        let cost = if open.frame.gap > TieProbe::TIE * variation { CHEAP_TIE } else { 1.0 };
        if tuples * cost <= 2.0 * worth.ties_per_point * points {
            return None;
        }
        let length = |v: usize| f64::from(node.spans[v].length);
        let usable =
            self.variables().filter(|&v| length(v) > 1.0 && length(v) * POINTS_PER_VALUE <= points);
        let lines = |count: usize, is_known: bool| {
            let variables =
                usable.clone().filter(move |&v| has(node.descent.binding, v) == is_known);
            (1..=count).flat_map(move |tried| variables.clone().map(move |v| (tried, v)))
        };
        let on =
            Probed { bound: &surface.bound, frame: &open.frame, spans: &node.spans, variation };
        let rng = &mut Rng::with_seed(seed(&node.spans));
        // Ties of one kind are followed to the end, since cutting for two in turn would cut every variable.
        lines(LINES_FOR_KNOWN, true).chain(lines(LINES_FOR_NEW, false)).find_map(|(tried, v)| {
            let ties = probe.along(on, v, rng)?;
            let in_all = ties.count as f64 / tried as f64 * tuples / length(v);
            // A run of ties on the line is a cluster, which is taken to meet one as long.
            let free = node.volume(self.variables().filter(|&v| !has(ties.binding, v)));
            let in_one_frame = (ties.count as f64).powi(2) * free;
            (in_all * cost > worth.ties_per_point * points
                && in_one_frame * cost > worth.ties_per_frame)
                .then_some(ties)
        })
    }

    /// Moves a cut from the middle of a span to the edge of a cluster, if one is near.
    fn between_clusters(&self, cut: Cut) -> Cut {
        let axis = self.open.frame.axis(cut.variable, self.node.spans[cut.variable]);
        let (gap, margin) = (|at: usize| axis[at] - axis[at - 1], axis.len().div_ceil(4));
        let widest = (margin..=axis.len() - margin).max_by(|&a, &b| gap(a).total_cmp(&gap(b)));
        let edge = widest.filter(|&at| gap(at) > EDGE * gap(cut.at as usize));
        Cut { at: edge.map_or(cut.at, |at| at as u32), ..cut }
    }
}
