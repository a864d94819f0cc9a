//! What is asked, and how it is to be found.

use crate::{Error, Monitor, Partition};
use std::fmt;
use std::str::FromStr;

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

/// A method of search. It prints and parses as its name on the command line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// Whichever of the others promises to be fastest.
    #[default]
    Auto,
    /// Every tuple, one by one.
    Brute,
    /// For each tuple of the other variables, the real roots in the last one: n^(k-1) log n.
    Roots,
    /// Meet in the middle (sections 3.1 and 3.2), for an equation whose halves separate.
    Meet,
    /// Theorem 2: half of the variables as points against the other half as surfaces.
    Partition,
    /// The p-adic form of Theorem 2. It finds zeros, and not signs.
    Residue,
    /// Theorems 3 and 4, for 4 or 5 variables. It always counts its sign tests.
    DecisionTree,
}

impl Algorithm {
    /// Every algorithm, `Auto` first.
    pub const ALL: &[Algorithm] = &[
        Algorithm::Auto,
        Algorithm::Brute,
        Algorithm::Roots,
        Algorithm::Meet,
        Algorithm::Partition,
        Algorithm::Residue,
        Algorithm::DecisionTree,
    ];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Algorithm::Auto => "auto",
            Algorithm::Brute => "brute",
            Algorithm::Roots => "roots",
            Algorithm::Meet => "meet",
            Algorithm::Partition => "partition",
            Algorithm::Residue => "residue",
            Algorithm::DecisionTree => "decision-tree",
        }
    }
}

impl fmt::Display for Algorithm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Algorithm {
    type Err = Error;

    fn from_str(name: &str) -> Result<Algorithm, Error> {
        let found = Algorithm::ALL.iter().find(|algorithm| algorithm.name() == name);
        found.copied().ok_or_else(|| Error::UnknownAlgorithm(name.to_owned()))
    }
}

/// How a search runs. Start from [`Options::default`] and set fields; none changes an answer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The method.
    pub algorithm: Algorithm,
    /// How [`Algorithm::Partition`] cuts its cells. With `Auto`, a polynomial partition asks for that algorithm.
    pub partition: Partition,
    /// The seed of every random choice.
    pub seed: u64,
    /// The bytes that tables of keys and a sorted listing may take; 2 GiB by default.
    pub memory: u64,
    /// Whether to use the vector instructions of this processor, and not the portable loops.
    pub simd: bool,
    /// Whether to run in the decision-tree model, for [`Answer::sign_tests`](crate::Answer::sign_tests).
    pub count_sign_tests: bool,
    /// Whether to do that and also keep [`Answer::transcript`](crate::Answer::transcript).
    pub transcript: bool,
    /// The g of [`Algorithm::DecisionTree`], in place of the paper's.
    pub block_size: Option<usize>,
    /// Follows the search, and can cancel it.
    pub monitor: Option<Monitor>,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            algorithm: Algorithm::Auto,
            partition: Partition::Adaptive,
            seed: 0,
            memory: 2 << 30,
            simd: true,
            count_sign_tests: false,
            transcript: false,
            block_size: None,
            monitor: None,
        }
    }
}

impl Options {
    pub(crate) fn is_cancelled(&self) -> bool {
        self.monitor.as_ref().is_some_and(Monitor::is_cancelled)
    }

    pub(crate) fn is_counted(&self) -> bool {
        self.count_sign_tests || self.transcript || self.algorithm == Algorithm::DecisionTree
    }
}

impl From<Algorithm> for Options {
    fn from(algorithm: Algorithm) -> Options {
        Options { algorithm, ..Options::default() }
    }
}

impl From<&Options> for kpol_incidence::Options {
    fn from(options: &Options) -> kpol_incidence::Options {
        let mut engine = kpol_incidence::Options::default();
        (engine.partition, engine.seed, engine.simd, engine.memory) =
            (options.partition, options.seed, options.simd, options.memory);
        engine.monitor = options.monitor.clone();
        engine
    }
}
