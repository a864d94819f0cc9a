//! The sets that the adversary draws.

use super::pick;
use fastrand::Rng;
use kpol::Integer;
use std::fmt;

/// The powers of two by which sets are stretched, and those by which they are moved.
const STRETCHES: [u32; 4] = [0, 0, 20, 40];
const OFFSETS: [Option<u32>; 5] = [None, None, None, Some(40), Some(100)];

/// The sets of all variables.
#[derive(Clone, Copy)]
pub(crate) struct Sets {
    pub(crate) spacing: Spacing,
    /// Whether one set serves all. Otherwise each has a seed of its own.
    pub(crate) is_shared: bool,
    pub(crate) stretch: u32,
    pub(crate) offset: Option<u32>,
}

impl Sets {
    pub(crate) const fn shared(spacing: Spacing) -> Sets {
        Sets { spacing, is_shared: true, stretch: 0, offset: None }
    }

    pub(super) fn draw(rng: &mut Rng) -> Sets {
        Sets {
            spacing: pick(&Spacing::ALL, rng),
            is_shared: rng.u32(..4) > 0,
            stretch: pick(&STRETCHES, rng),
            offset: pick(&OFFSETS, rng),
        }
    }

    /// The same with one choice drawn again.
    pub(super) fn changed(self, rng: &mut Rng) -> Sets {
        let Sets { spacing, is_shared, stretch, offset } = Sets::draw(rng);
        match rng.u32(..5) {
            0 => Sets { is_shared, ..self },
            1 => Sets { stretch, ..self },
            2 => Sets { offset, ..self },
            _ => Sets { spacing, ..self },
        }
    }

    /// The `n` values of the variable with this seed.
    pub(super) fn values(self, n: u32, seed: u64) -> Vec<Integer> {
        let offset = self.offset.map_or(Integer::new(), |bits| Integer::from(1) << bits);
        let values =
            self.spacing.values(n, &mut Rng::with_seed(if self.is_shared { 0 } else { seed }));
        values.into_iter().map(|value| (value << self.stretch) + &offset).collect()
    }
}

impl fmt::Display for Sets {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let stretch = (self.stretch > 0).then(|| format!(" * 2^{}", self.stretch));
        let offset = self.offset.map(|offset| format!(" + 2^{offset}"));
        let shared = if self.is_shared { ", one for all" } else { "" };
        write!(
            f,
            "{:?}{}{shared}",
            self.spacing,
            String::from_iter(stretch.into_iter().chain(offset))
        )
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Spacing {
    /// Random integers of 31 bits.
    Random,
    /// Consecutive integers: the grid with the most incidences.
    Arithmetic,
    /// floor(1000 * 1.04^i), times a small number.
    Geometric,
    /// Powers of two.
    Powers,
    /// About the root of n runs of consecutive integers, 10^12 apart.
    Clusters,
    /// The numbers whose digits in some base are 0 or 1.
    Cantor,
    /// The products 2^i 3^j, on a square of pairs.
    Smooth,
}

impl Spacing {
    const ALL: [Spacing; 7] = {
        use Spacing::*;
        [Random, Arithmetic, Geometric, Powers, Clusters, Cantor, Smooth]
    };

    fn values(self, n: u32, rng: &mut Rng) -> Vec<Integer> {
        let power = |base: u32, exponent: u32| Integer::from(Integer::u_pow_u(base, exponent));
        let (small, side) = (rng.u32(1..9), n.isqrt());
        let value = |i: u32| match self {
            Spacing::Random => rng.i32(-1 << 30..1 << 30).into(),
            Spacing::Arithmetic => (i + small).into(),
            Spacing::Geometric => power(104, i) * 1000 * small / power(100, i),
            Spacing::Powers => power(2, i),
            Spacing::Clusters => power(10, 12) * (i / side) + i % side,
            Spacing::Cantor => {
                let digits = (0..u32::BITS).filter(|digit| i >> digit & 1 == 1);
                digits.map(|digit| power(small + 2, digit)).sum()
            }
            Spacing::Smooth => power(2, i / side) * power(3, i % side),
        };
        (0..n).map(value).collect()
    }
}
