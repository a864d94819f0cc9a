//! Counting and listing the tuples that a join finds, once they pass the remaining conditions.

use crate::algorithm::search::{Output, Tally};
use crate::algorithm::task::Task;
use crate::{Number, Sign};
use kpol_algebra::internal::{Factor, Goal, outcome_at};
use kpol_algebra::limits::Limit;

pub(super) struct Matches<'a> {
    task: &'a Task,
    others: &'a [Factor],
    /// The variables of `others`.
    needed: Vec<usize>,
    pub(super) output: &'a dyn Output,
    /// The tuple in hand.
    pub(super) positions: Vec<u128>,
    point: Vec<Number>,
    /// The tuples that were taken one by one, by sign. Machine words are quicker than the tally.
    singles: [u64; 3],
    pub(super) tally: Tally,
}

impl<'a> Matches<'a> {
    pub(super) fn new(task: &'a Task, others: &'a [Factor], output: &'a dyn Output) -> Matches<'a> {
        let arity = task.sets.len();
        let needed =
            (0..arity).filter(|&v| others.iter().any(|f| f.polynomial.degree_in(v) > 0)).collect();
        let (positions, point) = (vec![0; arity], vec![Number::default(); arity]);
        Matches {
            task,
            others,
            needed,
            output,
            positions,
            point,
            singles: [0; 3],
            tally: Tally::default(),
        }
    }

    /// Whether tuples need only be counted, and not [taken](Matches::take) one by one.
    pub(super) fn only_counts(&self) -> bool {
        self.others.is_empty() && self.task.goal != Goal::ListZeros
    }

    pub(super) fn stopped(&self) -> bool {
        self.output.stopped()
    }

    pub(super) fn fail(&self, limit: Limit) {
        self.output.fail(limit.into());
    }

    pub(super) fn count(&mut self, sign: Sign, tuples: impl Into<u128>) {
        self.tally.counts[sign] += tuples.into();
    }

    /// The tuple in hand, whose outcome is `sign` before the other factors.
    #[inline]
    pub(super) fn take(&mut self, sign: Sign) {
        kpol_support::stop::poll();
        self.tally.work += 1;
        self.needed.iter().for_each(|&v| self.point[v] = self.task.sets[v].at(self.positions[v]));
        let sign = match outcome_at(sign, self.others, |v| &self.point[v]) {
            Ok(Some(sign)) => sign,
            Ok(None) => return,
            Err(limit) => return self.fail(limit),
        };
        self.singles[sign.index()] += 1;
        if sign == Sign::Zero && self.task.goal == Goal::ListZeros {
            self.output.zero(&self.positions);
        }
    }

    pub(super) fn finish(mut self) -> Tally {
        self.tally.counts += &self.singles.into();
        self.tally
    }
}
