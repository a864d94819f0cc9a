//! Keys modulo a prime of 31 bits, eight at a time, whatever their own width. Equal keys have equal
//! hashes, and nothing else is concluded from one.

use super::half::{Form, Half, Span, total};
use super::key::Key;
use crate::Set;
use fearless_simd::{Level, Simd, dispatch, prelude::*, u32x8};
use kpol_support::modular::{CHAINS, Montgomery};
use kpol_support::simd::LANES;
use kpol_support::{Rng, grow};

#[derive(Clone, Copy)]
pub(super) struct Hasher {
    pub(super) prime: Montgomery,
    /// Multiplies every key, so that small keys fill all the bits.
    pub(super) unit: u32,

    pub(super) level: Level,
}

impl Hasher {
    /// With a prime that divides no denominator of the sets.
    pub(super) fn new(sets: &[Set], seed: u64, level: Level) -> Hasher {
        let mut rng = Rng::with_seed(seed);
        loop {
            let prime = Montgomery::random(&mut rng);
            let has_residues = |set: &Set| {
                let mut values = set.iter().take(if set.is_range() { 2 } else { usize::MAX });
                values.all(|value| value.is_integer() || value.residue(prime.modulus).is_some())
            };
            if sets.iter().all(has_residues) {
                return Hasher { prime, unit: rng.u32(1..prime.modulus.get()), level };
            }
        }
    }

    /// Writes the hash of each tuple in turn. `spare` is scratch space.
    pub(super) fn hash<'a, K: Key>(
        &self,
        half: &Half<'_, K>,
        spans: &[Span],
        hashes: &'a mut Vec<u32>,
        spare: &mut [Vec<u32>; 2],
    ) -> &'a [u32] {
        let count = total(spans);
        let hashes = grow(hashes, count + CHAINS);
        dispatch!(self.level, simd => self.evaluate(simd, &half.residues[0], spans, hashes));
        if let Some(form) = half.residues.get(1) {
            let [below, products] = spare.each_mut().map(|spare| grow(spare, count + CHAINS));
            dispatch!(self.level, simd => self.evaluate(simd, form, spans, below));
            below[count..].fill(1);
            if below.contains(&0) {
                // The prime divides a denominator, and may cancel from the ratio. If it does not,
                // equal keys still agree in that, so any fixed hash will do.
                let items = spans.iter().flat_map(|span| span.items());
                for ((item, above), below) in
                    items.zip(&mut *hashes).zip(&mut *below).filter(|(_, below)| **below == 0)
                {
                    let residue = half.key(item).number().residue(self.prime.modulus).unwrap_or(0);
                    (*above, *below) = (self.prime.modulus.multiply(residue, self.unit), 1);
                }
            }
            dispatch!(self.level, _simd => self.prime.divide(hashes, below, products));
        }
        &hashes[..count]
    }

    /// Each span is written in whole vectors, and the next overwrites the excess.
    #[inline(always)]
    fn evaluate<S: Simd>(&self, simd: S, form: &Form<u32>, spans: &[Span], output: &mut [u32]) {
        let (width, prime, mut at) = (form.inner.len(), self.prime.modulus.get(), 0);

        for span in spans {
            let (row, length) = (
                &form.outer[span.run as usize * width..][..width],
                span.len().next_multiple_of(LANES),
            );
            let output = output[at..at + length].as_chunks_mut::<LANES>().0;
            let inner = |column: usize| {
                form.inner[column][span.start as usize..][..length].as_chunks::<LANES>().0
            };
            for (output, inner) in output.iter_mut().zip(inner(0)) {
                reduced(u32x8::load_array_ref(simd, inner) + row[0], prime).store_slice(output);
            }
            for (column, &factor) in row.iter().enumerate().skip(1) {
                let factor = self.prime.scaled(factor);
                for (output, inner) in output.iter_mut().zip(inner(column)) {
                    let products = inner.map(
                        #[inline(always)]
                        |x| self.prime.product(x, factor),
                    );
                    reduced(
                        u32x8::load_array_ref(simd, output)
                            + u32x8::load_array_ref(simd, &products),
                        prime,
                    )
                    .store_slice(output);
                }
            }
            at += span.len();
        }
    }
}

/// The residues of numbers below twice the prime.
#[inline(always)]
fn reduced<S: Simd>(sums: u32x8<S>, prime: u32) -> u32x8<S> {
    sums.min(sums - prime)
}
