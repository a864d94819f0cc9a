//! Products and quotients of many residues modulo a prime of 31 bits, in loops that vectorise.

use kpol_algebra::internal::{Field, is_prime, word_inverse};

/// Independent chains of products in a division, to hide their latency.
pub(crate) const CHAINS: usize = 32;

#[derive(Clone, Copy)]
pub(crate) struct Montgomery {
    pub(crate) field: Field,
    /// -1 / prime modulo 2^32.
    inverse: u32,
}

impl Montgomery {
    pub(crate) fn random(rng: &mut fastrand::Rng) -> Montgomery {
        loop {
            let modulus = rng.u32(31 << 26..1 << 31);
            if is_prime(modulus) {
                return Montgomery::new(modulus);
            }
        }
    }

    /// For an odd prime below 2^31.
    pub(crate) fn new(modulus: u32) -> Montgomery {
        Montgomery { field: Field { modulus }, inverse: word_inverse(modulus).wrapping_neg() }
    }

    /// a b / 2^32, by Montgomery's reduction.
    #[inline(always)]
    pub(crate) fn product(self, a: u32, b: u32) -> u32 {
        let (whole, prime) = (u64::from(a) * u64::from(b), self.field.modulus);
        let multiple = u64::from((whole as u32).wrapping_mul(self.inverse)) * u64::from(prime);
        let reduced = ((whole + multiple) >> 32) as u32;
        reduced.min(reduced.wrapping_sub(prime))
    }

    /// [`Montgomery::product`] for each chain.
    #[inline(always)]
    fn multiply(self, targets: &mut [u32; CHAINS], factors: &[u32; CHAINS]) {
        for (target, &factor) in targets.iter_mut().zip(factors) {
            *target = self.product(*target, factor);
        }
    }

    /// Divides each of `above` by 2^32 times one of `below`, none zero, with a single inversion. Only
    /// whole groups of [`CHAINS`] are taken, and `products` is scratch space as long.
    #[inline(always)]
    pub(crate) fn divide(self, above: &mut [u32], below: &[u32], products: &mut [u32]) {
        let (above, products) =
            (above.as_chunks_mut::<CHAINS>().0, products.as_chunks_mut::<CHAINS>().0);
        let (below, mut running) = (below.as_chunks::<CHAINS>().0, [1; CHAINS]);
        for (product, below) in products.iter_mut().zip(below) {
            *product = running;
            self.multiply(&mut running, below);
        }
        let (mut before, mut all) = ([0; CHAINS], 1);
        (0..CHAINS).for_each(|i| (before[i], all) = (all, self.product(all, running[i])));
        all = self.field.inverse(all).unwrap_or(0);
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
