//! What a plan tells its user.

use super::planner::Offer;
use crate::Algorithm;
use std::fmt;

#[derive(Debug, Default)]
pub(crate) struct Explanation {
    pub(crate) description: String,
    pub(crate) reason: String,
    pub(crate) times: Times,
    /// The one that was chosen comes first.
    pub(super) candidates: Vec<Candidate>,
    /// The estimate behind it, unless it was read from a file.
    pub(super) offer: Option<Offer>,
}

/// The seconds of a search, by what can run side by side.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Times {
    pub(super) setup: f64,
    /// All units one after another, and how many of them can run at once.
    pub(super) units: f64,
    pub(super) threads: usize,
    /// Sorting the zeros and writing them out.
    pub(super) listing: f64,
    /// Whether they are projected from units that ran.
    pub(super) is_sampled: bool,
}

impl Times {
    /// Of the units of one of some equal shards, on the threads at hand.
    pub(super) fn of_units(&self, shards: u64) -> f64 {
        self.units / shards as f64 / self.threads.max(1) as f64
    }

    pub(super) fn of_shard(&self, shards: u64) -> f64 {
        self.setup + self.of_units(shards) + self.listing / shards as f64
    }
}

/// One way that the planner has weighed.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Candidate {
    /// Whose way it is.
    pub algorithm: Algorithm,
    /// Of the whole search, on the threads at hand. `None` if it cannot do the job.
    pub seconds: Option<f64>,
    /// Whether that is projected from units that ran.
    pub is_timed: bool,
    /// What it would do, or why it cannot.
    pub words: String,
}

impl fmt::Display for Candidate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.seconds {
            Some(seconds) => write!(f, "{} {seconds:.1e} s", self.algorithm),
            None => write!(f, "{} cannot ({})", self.algorithm, self.words),
        }
    }
}
