//! Going down in dimension, where a box has many [ties](TieProbe).
//!
//! The engine would meet each tie in a window and settle it alone, so n^3 ties would cost n^3. Instead it sorts
//! them into classes, each of which gets an exact frame. That needs whole classes, so the box goes to it uncut.
//!
//! Where only two variables bind the ties, a class is itself a box, and no point need be built to reach it. These
//! variables are cut, down to one value or one cluster, while the others stay whole. In the frame of that box the
//! polynomial has fewer variables and its own scale. The boxes that were cut off on the way have none of these ties.

use super::Surface;
use super::cut::{Cut, OneFactor, halve_best};
use kpol_partition::internal::{Expansion, Frame, Probed, Span, TieProbe};
use kpol_support::Rng;

/// Lines along each variable: for ties that the parent box had, and for others.
const LINES_FOR_KNOWN: usize = 4;
const LINES_FOR_NEW: usize = 2;
/// After a box without ties, the next to be probed is about this many times shorter in each variable.
const PROBE_INTERVAL: f64 = 2.83;
/// If a box around it had some, the next has this many times fewer tuples.
const SHORT_PROBE_INTERVAL: f64 = 4.0;
/// A line is not tried unless the box has this many times as many points as the line has values.
const POINTS_PER_VALUE: f64 = 8.0;
/// A tie that single precision proves to be a zero costs this share of one that needs exact arithmetic.
const CHEAP_TIE: f64 = 1.0 / 64.0;
/// The same for one that doubles settle.
const SHALLOW_TIE: f64 = 1.0 / 16.0;
/// The lines through a whole product, and how many of them must meet a deep tie for it to have very many.
const LINES_IN_PRODUCT: usize = 16;
const TIED_LINES: usize = 3;
/// A gap between values is the edge of a cluster if it is this many times as wide as another.
const EDGE: f64 = 64.0;

/// When ties are worth a descent. They are counted at the price of one that needs exact arithmetic.
#[derive(Clone, Copy)]
pub(super) struct Worth {
    /// A cut repeats the points of one half, so a box must have more ties than this for each point.
    pub(super) ties_per_point: f64,
    /// An exact frame costs about so many ties, so each box that gets one must hold more.
    pub(super) ties_per_frame: f64,
    /// The engine sorts points, at about so many ties for each.
    pub(super) ties_per_sorted_point: f64,
}

/// The way to the classes of some ties.
#[derive(Clone, Copy, PartialEq)]
enum Way {
    /// By cutting the variables that bind them, which are a mask.
    Cutting(u64),
    /// By the engine's pivots.
    Sorting,
}

/// What the boxes around a box have shown of its ties.
#[derive(Clone, Copy)]
pub(super) struct Descent {
    /// For the ties that are being followed.
    way: Option<Way>,
    /// No box with more tuples is probed.
    next_probe: f64,
    has_met_ties: bool,
}

impl Descent {
    pub(super) const UNKNOWN: Descent =
        Descent { way: None, next_probe: f64::INFINITY, has_met_ties: false };

    /// Whether it cuts for other ties than that of the parent box.
    pub(super) fn is_new_after(self, parent: Descent) -> bool {
        self.binding() & !parent.binding() != 0
    }

    /// Whether the box is for the engine to sort.
    pub(super) fn is_sorting(self) -> bool {
        self.way == Some(Way::Sorting)
    }

    fn binding(self) -> u64 {
        match self.way {
            Some(Way::Cutting(binding)) => binding,
            Some(Way::Sorting) | None => 0,
        }
    }
}

impl Surface<'_> {
    /// Whether lines through a whole product often meet a tie that needs exact arithmetic.
    pub(super) fn has_many_ties(&self, frame: &Frame, spans: &[Span]) -> bool {
        let (bound, mut expansion) = (&self.bound, Expansion::default());
        if self.layout.is_sum() || expansion.test(bound, frame, spans).is_some() {
            return false;
        }
        let on = Probed { bound, frame, spans, expansion: &expansion };
        let (mut probe, mut rng) = (TieProbe::default(), Rng::with_seed(seed(spans)));
        let lines = bound.variables().iter().cycle().take(LINES_IN_PRODUCT);
        lines.filter_map(|&v| probe.along(on, v, &mut rng)).filter(|ties| ties.deep > 0).count()
            >= TIED_LINES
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
        let Some(way) = self.way(worth, probe) else {
            let interval = if known.has_met_ties {
                SHORT_PROBE_INTERVAL
            } else {
                PROBE_INTERVAL.powi(self.variables().count() as i32)
            };
            return (None, Descent { way: None, next_probe: tuples / interval, ..known });
        };
        let descent = Descent { way: Some(way), next_probe: f64::INFINITY, has_met_ties: true };
        let share = |v: usize| (v, self.surface.layout.share(self.expansion, v));
        let binding = self.variables().filter(|&v| has(descent.binding(), v));
        (halve_best(self.node, binding.map(share)).map(|cut| self.between_clusters(cut)), descent)
    }

    fn variables(&self) -> impl Iterator<Item = usize> + Clone {
        self.surface.bound.variables().iter().copied()
    }

    /// The way to the ties that a few random lines meet, if they are worth it. Cutting comes before sorting.
    fn way(&self, worth: Worth, probe: &mut TieProbe) -> Option<Way> {
        let OneFactor { node, open, surface, expansion, .. } = *self;
        let (tuples, variation) = (node.volume(self.variables()), expansion.variation);
        let points: f64 =
            surface.lift.sides.iter().map(|side| node.volume(side.iter().copied())).sum();
        let [shallow, deep] = if open.frame.gap > TieProbe::TIE * variation {
            [CHEAP_TIE; 2]
        } else {
            [SHALLOW_TIE, 1.0]
        };
        if tuples * deep <= 2.0 * worth.ties_per_point * points {
            return None;
        }
        let length = |v: usize| f64::from(node.spans[v].length);
        let usable =
            self.variables().filter(|&v| length(v) > 1.0 && length(v) * POINTS_PER_VALUE <= points);
        let lines = |count: usize, is_known: bool| {
            let variables =
                usable.clone().filter(move |&v| has(node.descent.binding(), v) == is_known);
            (1..=count).flat_map(move |tried| variables.clone().map(move |v| (tried, v)))
        };
        let on =
            Probed { bound: &surface.bound, frame: &open.frame, spans: &node.spans, expansion };
        let rng = &mut Rng::with_seed(seed(&node.spans));
        let mut found = None;
        // Ties of one kind are followed to the end, since cutting for two in turn would cut every variable.
        for (tried, v) in lines(LINES_FOR_KNOWN, true).chain(lines(LINES_FOR_NEW, false)) {
            let Some(ties) = probe.along(on, v, rng) else { continue };
            let on_line = deep * ties.deep as f64 + shallow * (ties.count - ties.deep) as f64;
            let per_point = on_line / tried as f64 * tuples / length(v) / points;
            // A run of ties on the line is a cluster, which is taken to meet one as long.
            let free = node.volume(self.variables().filter(|&v| !has(ties.binding, v)));
            let per_frame = on_line * ties.count as f64 * free;
            let can_cut =
                free > 1.0 && per_point > worth.ties_per_point && per_frame > worth.ties_per_frame;
            let can_sort = per_point > worth.ties_per_sorted_point;
            // With three that bind, a class is as many boxes as a variable has values.
            if can_cut && (ties.binding.count_ones() <= 2 || !can_sort) {
                return Some(Way::Cutting(ties.binding));
            }
            found = found.or(can_sort.then_some(Way::Sorting));
        }
        found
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
