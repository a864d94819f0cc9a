//! What decides whether a box is cut further, and where. All values are rough choices.

use super::descent::Worth;

/// Any values give the same answers, but other boxes.
pub(super) struct Thresholds {
    /// A box goes to the engine when its windows promise at most this many pairs for each point.
    /// The engine then counts them, and cuts further if the promise was wrong.
    pub(super) pairs_per_point: f64,
    /// The most lifted numbers in one side of a box that goes to the engine, which bounds the memory.
    pub(super) lifted_numbers: f64,
    /// Cutting off an end that has one sign pays for its box tests when it saves this many points,
    pub(super) trimmed_points: f64,
    /// and this share of the box.
    pub(super) trimmed_share: f64,
    /// Sorted values are lopsided if their range is this many times that of their middle half,
    pub(super) lopsided_ratio: f64,
    /// plus this over their number, since a few values are uneven by chance.
    pub(super) lopsided_chance: f64,
    /// A lopsided variable is cut if it makes more than this share of the variation.
    pub(super) lopsided_share: f64,
    /// Whether such variables are cut even in a sum of two halves, which the engine can sort whole.
    pub(super) cuts_lopsided_sums: bool,
    /// With this, boxes that span orders of magnitude are also tested over their greatest term. A variable
    /// that then matters this many times less than another is left whole, if its whole set spans them.
    pub(super) dominance_gain: Option<f64>,
    /// With this, a variable that makes less than this share of the variation is not lifted with few tuples of the others.
    pub(super) negligible_share: Option<f64>,
    /// With this, what is left besides a square counts so much in place of the mixed terms. Slabs cost more
    /// for each point than a leaf does, so the boxes should be larger.
    pub(super) square_remainder: Option<f64>,
    /// With this, a box with many ties goes down in dimension.
    pub(super) ties: Option<Worth>,
    /// A box with several open factors is evaluated tuple by tuple at this size, at least 1.
    pub(super) evaluated_tuples: f64,
}

/// For the cut into units. Stored cuts rest on these.
pub(super) const REVISION_1: Thresholds = Thresholds {
    pairs_per_point: 56.0,
    lifted_numbers: 262_144.0,
    trimmed_points: 160.0,
    trimmed_share: 0.125,
    lopsided_ratio: 3.0,
    lopsided_chance: 48.0,
    lopsided_share: 0.0625,
    cuts_lopsided_sums: true,
    dominance_gain: None,
    negligible_share: None,
    square_remainder: None,
    ties: None,
    evaluated_tuples: 2_048.0,
};

/// For the search inside a unit. These affect only speed, and are the ones to tune.
pub(super) const KERNEL: Thresholds = Thresholds {
    pairs_per_point: 56.0,
    lifted_numbers: 262_144.0,
    trimmed_points: 160.0,
    trimmed_share: 0.125,
    lopsided_ratio: 3.0,
    lopsided_chance: 48.0,
    lopsided_share: 0.0625,
    cuts_lopsided_sums: false,
    dominance_gain: Some(4.0),
    negligible_share: Some(0.01),
    square_remainder: Some(0.05),
    ties: Some(Worth { ties_per_point: 0.25, ties_per_frame: 30.0, ties_per_sorted_point: 6.0 }),
    evaluated_tuples: 2_048.0,
};
