//! Finishing a small cell: each member of one side walks across the chains of the other.

use super::dominance::{Answers, zeros};
use super::taylor::Expansion;
use super::{Engine, Orders};
use kpol_algebra::Sign;
use kpol_support::sorting::seek;

/// About the tests of a walk on one chain.
const TESTS_PER_CHAIN: usize = 2;

impl Engine<'_> {
    /// Settles all pairs of some points and surfaces, unless a search promises fewer tests. Returns whether it did.
    pub(super) fn walk_if_small(
        &mut self,
        expansion: &Expansion,
        orders: &Orders<'_>,
        ids: [&[u32]; 2],
    ) -> bool {
        let chains = [0, 1].map(|side| orders[side].chains(ids[side]));
        let tests = [0, 1].map(|side| {
            let of_one: usize = chains[side].iter().map(|c| c.len().min(TESTS_PER_CHAIN)).sum();
            of_one * ids[1 - side].len()
        });
        let side = if tests[0] < tests[1] { 0 } else { 1 };
        // A search would bound F on two more cells at least, and ask something of each member.
        if tests[side] > 2 * expansion.tests() + ids[0].len() + ids[1].len() {
            return false;
        }
        // Where the last walker crossed each chain. Walkers of one chain cross near one another.
        let mut turns: Vec<usize> = chains[side].iter().map(|chain| chain.len() / 2).collect();
        for &walker in chains[1 - side].iter().flatten() {
            if self.stopped() {
                break;
            }
            let mut answers = Answers::new(&orders[side]);
            for (chain, last_turn) in chains[side].iter().zip(&mut turns) {
                answers.begin_chain();
                let ask =
                    |id| if side == 0 { self.sign(id, walker) } else { self.sign(walker, id) };
                let mut sign = |at: usize| answers.sign(chain[at], ask);
                let turn = seek(0..chain.len(), *last_turn, 1, |at| sign(at).into());
                let zeros = zeros(turn, 0..chain.len(), sign);
                *last_turn = zeros.start;
                let parts = [&chain[..zeros.start], &chain[zeros.clone()], &chain[zeros.end..]];
                for (sign, part) in Sign::ALL.into_iter().zip(parts) {
                    self.settle_block(side, part, &[walker], sign);
                }
            }
        }
        true
    }
}
