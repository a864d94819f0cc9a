//! How a search runs.

use crate::Partition;

/// How a search runs. No option changes an answer.
///
/// ```
/// let options = kpol_incidence::Options::default().with_seed(1).with_memory(1 << 20);
/// assert_eq!((options.seed, options.memory), (1, 1 << 20));
/// ```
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
}

impl Default for Options {
    fn default() -> Options {
        Options {
            partition: Partition::Adaptive,
            seed: 0,
            memory: 2 << 30,
            simd: true,
            brute_force: false,
        }
    }
}

impl Options {
    /// Sets [`Options::partition`].
    #[must_use]
    pub fn with_partition(self, partition: Partition) -> Options {
        Options { partition, ..self }
    }

    /// Sets [`Options::seed`].
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Options {
        Options { seed, ..self }
    }

    /// Sets [`Options::memory`].
    #[must_use]
    pub fn with_memory(self, memory: u64) -> Options {
        Options { memory, ..self }
    }

    /// Sets [`Options::simd`].
    #[must_use]
    pub fn with_simd(self, simd: bool) -> Options {
        Options { simd, ..self }
    }

    /// Sets [`Options::brute_force`].
    #[must_use]
    pub fn with_brute_force(self, brute_force: bool) -> Options {
        Options { brute_force, ..self }
    }
}
