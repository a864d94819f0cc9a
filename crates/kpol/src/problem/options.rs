//! What is asked, and how it is to be found.

use super::error::limited;
use crate::{Algorithm, Error, Monitor, Partition};
use kpol_support::stop;

/// What to find out about a problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Question {
    /// Every zero, sorted by value, first variable first.
    List,
    /// One zero, stopping there. Which one may differ from run to run.
    First,
    /// How many zeros there are.
    Count,
    /// How many tuples have each sign.
    Signs,
}

impl Question {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Question::List => "list",
            Question::First => "first",
            Question::Count => "count",
            Question::Signs => "signs",
        }
    }

    pub(crate) fn named(name: &str) -> Option<Question> {
        let all = [Question::List, Question::First, Question::Count, Question::Signs];
        all.into_iter().find(|question| question.name() == name)
    }
}

/// How a search runs. Start from [`Options::default`] and set fields; none changes an answer.
///
/// ```
/// use kpol::{Algorithm, Options};
///
/// let options = Options::default().with_algorithm(Algorithm::Meet).with_memory(64 << 20);
/// assert_eq!(options.memory, 64 << 20);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The method.
    pub algorithm: Algorithm,
    /// How [`Algorithm::Partition`] cuts its cells. With `Auto`, a polynomial partition asks for that algorithm.
    pub partition: Partition,
    /// The seed of every random choice.
    pub seed: u64,
    /// The bytes that tables of keys and a sorted listing may take; 2 GiB by default, on any machine.
    /// [`memory::budget`](crate::memory::budget) suits this one.
    pub memory: u64,
    /// Whether to use the vector instructions of this processor, and not the portable loops.
    pub simd: bool,
    /// Whether to run in the decision-tree model, for [`Answer::sign_tests`](crate::Answer::sign_tests).
    pub count_sign_tests: bool,
    /// Whether to do that and also keep [`Answer::transcript`](crate::Answer::transcript).
    pub transcript: bool,
    /// The g of [`Algorithm::DecisionTree`], in place of the paper's.
    pub block_size: Option<usize>,
    /// An earlier revision of a counted algorithm, for the tests that pin it.
    #[doc(hidden)]
    pub counted_revision: Option<u32>,
    /// Follows the search, and can cancel it.
    pub monitor: Option<Monitor>,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            algorithm: Algorithm::Auto,
            partition: Partition::Adaptive,
            seed: 0,
            memory: crate::memory::FIXED_BUDGET,
            simd: true,
            count_sign_tests: false,
            transcript: false,
            block_size: None,
            counted_revision: None,
            monitor: None,
        }
    }
}

impl Options {
    /// Sets [`Options::algorithm`].
    #[must_use]
    pub fn with_algorithm(self, algorithm: Algorithm) -> Options {
        Options { algorithm, ..self }
    }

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

    /// Sets [`Options::count_sign_tests`].
    #[must_use]
    pub fn with_count_sign_tests(self, count_sign_tests: bool) -> Options {
        Options { count_sign_tests, ..self }
    }

    /// Sets [`Options::transcript`].
    #[must_use]
    pub fn with_transcript(self, transcript: bool) -> Options {
        Options { transcript, ..self }
    }

    /// Sets [`Options::block_size`].
    #[must_use]
    pub fn with_block_size(self, block_size: usize) -> Options {
        Options { block_size: Some(block_size), ..self }
    }

    /// Sets [`Options::monitor`].
    #[must_use]
    pub fn with_monitor(self, monitor: Monitor) -> Options {
        Options { monitor: Some(monitor), ..self }
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        self.monitor.as_ref().is_some_and(Monitor::is_cancelled)
    }

    /// Does `work`, unless it is cancelled or one of its tables does not fit in the process.
    pub(crate) fn guarded<T>(&self, work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
        stop::heeding(&self.monitor, || limited(work)).unwrap_or(Err(Error::Cancelled))
    }

    pub(crate) fn is_counted(&self) -> bool {
        self.count_sign_tests || self.transcript || self.algorithm == Algorithm::DecisionTree
    }
}

impl From<Algorithm> for Options {
    fn from(algorithm: Algorithm) -> Options {
        Options::default().with_algorithm(algorithm)
    }
}

impl Options {
    /// The options for two sets of points.
    ///
    /// # Errors
    /// If they name an algorithm that does not take those.
    pub fn for_incidences(&self) -> Result<kpol_incidence::Options, Error> {
        let is_brute = self.algorithm == Algorithm::Brute;
        let reason = if is_brute && self.partition != Partition::Adaptive {
            "only `partition` takes a polynomial partition"
        } else if is_brute || matches!(self.algorithm, Algorithm::Auto | Algorithm::Partition) {
            return Ok(kpol_incidence::Options::from(self).with_brute_force(is_brute));
        } else {
            "it needs a product of sets; use `partition` or `brute`"
        };
        Err(Error::Refused { algorithm: self.algorithm, reason: reason.to_owned() })
    }
}

impl From<&Options> for kpol_incidence::Options {
    fn from(options: &Options) -> kpol_incidence::Options {
        let mut engine = kpol_incidence::Options::default();
        (engine.partition, engine.seed, engine.simd, engine.memory) =
            (options.partition, options.seed, options.simd, options.memory);
        engine
    }
}
