//! Knuth's estimate of a search tree. A descent takes one branch at random wherever there are
//! several, and weighs all that follows by one over the chance of getting there. The mean of many is
//! the true total.
//!
//! Most of a search often lies under its smallest values, which even descents seldom meet. So every
//! other descent leans to those, and the chance is the mean of the two ways' (Veach's balance heuristic).

use crate::algorithm::model::whole::long_effort;
use kpol_support::Rng;

/// The chance with which a leaning descent takes the half of the smaller values.
const LEAN: f64 = 0.8;

/// Sums over descents, in rough nanoseconds or in nodes.
#[derive(Clone, Default)]
pub(super) struct Totals {
    pub(super) cost: f64,
    pub(super) solutions: f64,
    /// By level: how often it is entered, and the cost of its values with all below them.
    pub(super) entries: Vec<f64>,
    pub(super) below: Vec<f64>,
}

/// The chance of a branch, or of a path, for each kind of descent.
#[derive(Clone, Copy)]
pub(super) struct Chance {
    even: f64,
    leaning: f64,
}

impl Chance {
    pub(super) const SURE: Chance = Chance::alike(1.0);

    /// With the same weight for both kinds; an infinite one leaves effort uncounted.
    pub(super) const fn alike(chance: f64) -> Chance {
        Chance { even: chance, leaning: chance }
    }

    pub(super) fn and(self, other: Chance) -> Chance {
        Chance {
            even: (self.even * other.even).max(1e-280),
            leaning: (self.leaning * other.leaning).max(1e-280),
        }
    }

    pub(super) fn weight(self) -> f64 {
        2.0 / (self.even + self.leaning)
    }
}

pub(super) struct Sampler {
    rng: Rng,
    leans: bool,
    pub(super) chance: Chance,
    /// The weight with which each level was entered.
    pub(super) weights: Vec<f64>,
    pub(super) totals: Totals,
    /// The effort that was really spent, and how much GMP had spent when that was last summed.
    pub(super) spent: u64,
    long_effort: u64,
    /// The most that a descent may spend on a try that can fail.
    pub(super) most_staked: f64,
}

impl Sampler {
    pub(super) fn new(levels: usize, seed: u64) -> Sampler {
        let zeros = vec![0.0; levels + 1];
        let totals = Totals { entries: zeros.clone(), below: zeros.clone(), ..Totals::default() };
        let (rng, chance) = (Rng::with_seed(seed), Chance::SURE);
        Sampler {
            rng,
            leans: true,
            chance,
            weights: zeros,
            totals,
            spent: 0,
            long_effort: 0,
            most_staked: 0.0,
        }
    }

    pub(super) fn staking(self, most_staked: f64) -> Sampler {
        Sampler { most_staked, ..self }
    }

    /// Before a descent. What other code has spent since the last is not this search's.
    pub(super) fn begin(&mut self) {
        (self.leans, self.long_effort) = (!self.leans, long_effort());
    }

    fn fraction(&mut self) -> f64 {
        f64::from(self.rng.u32(0..1 << 30)) / f64::from(1 << 30)
    }

    /// 0 for the half of the smaller values, or 1 for the other.
    pub(super) fn half(&mut self) -> (usize, Chance) {
        let half = usize::from(self.fraction() >= if self.leans { LEAN } else { 0.5 });
        (half, Chance { even: 0.5, leaning: [LEAN, 1.0 - LEAN][half] })
    }

    /// One of `count` branches, the smallest value first. Leaning, the first r have the share
    /// r / (r + 1), scaled up to the whole.
    pub(super) fn branch(&mut self, count: usize) -> (usize, Chance) {
        let (all, drawn) = (count as f64, self.fraction());
        let share = drawn * all / (all + 1.0);
        let rank =
            (if self.leans { share / (1.0 - share) } else { drawn * all }).floor().min(all - 1.0);
        (
            rank as usize,
            Chance { even: 1.0 / all, leaning: (all + 1.0) / all / ((rank + 1.0) * (rank + 2.0)) },
        )
    }

    /// Weighs the effort since the last call, and returns the cost so far.
    pub(super) fn settle(&mut self, effort: &mut u64) -> f64 {
        let long =
            long_effort().wrapping_sub(std::mem::replace(&mut self.long_effort, long_effort()));
        let effort = std::mem::take(effort) + long;
        self.spent += effort;
        self.totals.cost += self.chance.weight() * effort as f64;
        self.totals.cost
    }
}
