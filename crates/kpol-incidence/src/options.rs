//! How a search runs.

use crate::{Monitor, Partition};

/// How a search runs. Start from [`Options::default`] and set fields; none changes an answer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// How cells are cut.
    pub partition: Partition,
    /// The seed of every random choice.
    pub seed: u64,
    /// The bytes that a sorted listing may take; 2 GiB by default.
    pub memory: u64,
    /// Whether to use the vector instructions of this processor, and not the portable loops.
    pub simd: bool,
    /// Whether to evaluate every pair, as a check on the engine.
    pub brute_force: bool,
    /// Follows the search, and can cancel it.
    pub monitor: Option<Monitor>,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            partition: Partition::Adaptive,
            seed: 0,
            memory: 2 << 30,
            simd: true,
            brute_force: false,
            monitor: None,
        }
    }
}
