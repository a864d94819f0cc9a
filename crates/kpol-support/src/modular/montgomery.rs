//! Products, quotients and divisibility modulo an odd number, in loops that vectorise. All three
//! rest on its inverse modulo 2^32, and need no product wider than 64 bits.

use super::{Modulus, is_prime};
use crate::Rng;

/// Independent chains of products in a division: four vectors, which hides a product's latency.
pub const CHAINS: usize = 32;

/// An odd modulus below 2^31, prepared for vector loops.
#[derive(Clone, Copy, Debug)]
pub struct Montgomery {
    /// The same for one residue at a time.
    pub modulus: Modulus,
    /// Its inverse modulo 2^32.
    pub inverse: u32,
    /// The greatest quotient of a word by it.
    pub greatest_quotient: u32,
}

impl Montgomery {
    /// For an odd number from 3 to 2^31.
    pub fn new(odd: u32) -> Montgomery {
        // An odd number is its own inverse modulo 8, and each of Newton's steps doubles the bits.
        let step = |x: u32, _| x.wrapping_mul(2u32.wrapping_sub(odd.wrapping_mul(x)));
        let inverse = (0..4).fold(odd, step);
        Montgomery { modulus: Modulus::new(odd), inverse, greatest_quotient: u32::MAX / odd }
    }

    /// A prime in the top 32nd below 2^31, so that residues fill nearly all 31 bits.
    pub fn random(rng: &mut Rng) -> Montgomery {
        loop {
            let candidate = rng.u32(31 << 26..1 << 31);
            if is_prime(candidate) {
                return Montgomery::new(candidate);
            }
        }
    }

    /// Whether it divides `x`. Multiplying by the inverse permutes the words and takes each
    /// multiple to its quotient, so it takes the others past the greatest quotient.
    #[inline(always)]
    pub fn divides(self, x: u32) -> bool {
        x.wrapping_mul(self.inverse) <= self.greatest_quotient
    }

    /// a 2^32, the factor by which [`Montgomery::product`] multiplies by a itself.
    #[inline(always)]
    pub fn scaled(self, a: u32) -> u32 {
        self.modulus.of(u64::from(a) << 32)
    }

    /// a b / 2^32, by Montgomery's reduction: add the multiple that clears the low word.
    #[inline(always)]
    pub fn product(self, a: u32, b: u32) -> u32 {
        let (whole, odd) = (u64::from(a) * u64::from(b), self.modulus.get());
        let times = (whole as u32).wrapping_mul(self.inverse.wrapping_neg());
        let reduced = ((whole + u64::from(times) * u64::from(odd)) >> 32) as u32;
        reduced.min(reduced.wrapping_sub(odd))
    }

    /// [`Montgomery::product`] for each chain.
    #[inline(always)]
    fn multiply(self, targets: &mut [u32; CHAINS], factors: &[u32; CHAINS]) {
        for (target, &factor) in targets.iter_mut().zip(factors) {
            *target = self.product(*target, factor);
        }
    }

    /// Divides each of `above` by 2^32 times one of `below`, which are units. Only whole groups of
    /// [`CHAINS`] are taken, and `products` is scratch space as long.
    ///
    /// This is Montgomery's batch inversion, at four products for each quotient: multiply all
    /// divisors together, invert once, and peel them off again from the last.
    #[inline(always)]
    pub fn divide(self, above: &mut [u32], below: &[u32], products: &mut [u32]) {
        let (above, products) =
            (above.as_chunks_mut::<CHAINS>().0, products.as_chunks_mut::<CHAINS>().0);
        let (below, mut running) = (below.as_chunks::<CHAINS>().0, [1; CHAINS]);
        for (product, below) in products.iter_mut().zip(below) {
            *product = running;
            self.multiply(&mut running, below);
        }
        // The same once more inverts the totals of the chains.
        let (mut before, mut all) = ([0; CHAINS], 1);
        (0..CHAINS).for_each(|i| (before[i], all) = (all, self.product(all, running[i])));
        all = self.modulus.inverse(all).expect("a product of units is a unit");
        for i in (0..CHAINS).rev() {
            (running[i], all) = (self.product(all, before[i]), self.product(all, running[i]));
        }
        for ((above, product), below) in above.iter_mut().zip(products).zip(below).rev() {
            self.multiply(product, &running);
            self.multiply(above, product);
            self.multiply(&mut running, below);
        }
    }
}
