//! What a search found.

use crate::packing::Packing;
use crate::{Algorithm, Integer, Number, Question, Sign, SignCounts};
use kpol_incidence::internal::Tally;

/// The answer to a [`Question`].
#[derive(Clone, Debug)]
pub struct Answer {
    pub(crate) question: Question,
    pub(crate) algorithm: Algorithm,
    pub(crate) tally: Tally,
    pub(crate) packing: Packing,
    pub(crate) rows: Vec<u64>,
}

impl Answer {
    /// Whether there is a zero.
    pub fn found(&self) -> bool {
        *self.zeros() > 0
    }

    /// The number of zeros. For [`Question::First`] it is 0 or 1.
    pub fn zeros(&self) -> &Integer {
        &self.tally.counts[Sign::Zero]
    }

    /// The number of tuples of each sign, if the question was [`Question::Signs`].
    pub fn signs(&self) -> Option<&SignCounts> {
        (self.question == Question::Signs).then_some(&self.tally.counts)
    }

    /// The zeros that [`Question::List`] or [`Question::First`] found, in increasing order.
    pub fn solutions(&self) -> impl ExactSizeIterator<Item = Vec<Number>> {
        self.rows.chunks_exact(self.packing.words()).map(|row| self.packing.values(row).collect())
    }

    /// The algorithm that ran; never [`Algorithm::Auto`].
    pub fn algorithm(&self) -> Algorithm {
        self.algorithm
    }

    /// Cell tests, points and surfaces handled at nodes, keys, and tuples evaluated, each counted
    /// every time it happens. It is the same for any number of threads, unless the search stopped
    /// early.
    pub fn work(&self) -> u64 {
        self.tally.work
    }
}
