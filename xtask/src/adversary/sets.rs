//! The sets that the adversary draws.

use fastrand::Rng;
use kpol::Integer;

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
    pub(crate) const ALL: [Spacing; 7] = {
        use Spacing::*;
        [Random, Arithmetic, Geometric, Powers, Clusters, Cantor, Smooth]
    };

    pub(crate) fn values(self, n: u32, rng: &mut Rng) -> Vec<Integer> {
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
