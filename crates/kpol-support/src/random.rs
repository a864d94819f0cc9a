//! The one source of random numbers in the libraries.
//!
//! Its stream fixes the order of a transcript's questions and the units of a checkpoint, so it can
//! never change. It is Wang Yi's wyrand, with the constants of wyhash 4.2. A draw is brought into
//! its range by Lemire's method ("Fast Random Integer Generation in an Interval", 2019).

use std::ops::Range;

const INCREMENT: u64 = 0x2d35_8dcc_aa6c_78a5;
const MASK: u64 = 0x8bb8_4b93_962e_acc9;

/// A seeded generator that gives the same numbers on every machine and in every release.
#[derive(Clone, Debug)]
pub struct Rng(u64);

impl Rng {
    /// The generator of one seed.
    pub fn with_seed(seed: u64) -> Rng {
        Rng(seed)
    }

    fn word(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(INCREMENT);
        let product = u128::from(self.0) * u128::from(self.0 ^ MASK);
        product as u64 ^ (product >> 64) as u64
    }

    /// A number below `end`, from draws of `bits` bits, 64 at most.
    ///
    /// The high part of draw × `end` is the result. Rejecting the 2^`bits` mod `end` least low
    /// parts leaves each result with equally many draws.
    fn below(&mut self, end: u64, bits: u32) -> u64 {
        assert!(end > 0, "there is nothing to draw from");
        let low_bits = u64::MAX >> (64 - bits);
        loop {
            let product = u128::from(self.word() & low_bits) * u128::from(end);
            let low = product as u64 & low_bits;
            if low >= end || low >= (low_bits - end + 1) % end {
                return (product >> bits) as u64;
            }
        }
    }

    /// A member of a range that is not empty.
    pub fn u32(&mut self, range: Range<u32>) -> u32 {
        range.start + self.below((range.end - range.start).into(), 32) as u32
    }

    /// A position below `length`, which is not zero.
    pub fn index(&mut self, length: usize) -> usize {
        self.below(length as u64, 64) as usize
    }

    /// The same among very many, by the same method on draws of two words.
    pub fn long_index(&mut self, length: u128) -> u128 {
        loop {
            let draw = u128::from(self.word()) << 64 | u128::from(self.word());
            if draw.wrapping_mul(length) >= length.wrapping_neg() % length {
                return ((rug::Integer::from(draw) * length) >> 128u32).to_u128_wrapping();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Version 1 of the stored formats was written with these numbers.
    #[test]
    fn the_stream_is_pinned() {
        let mut rng = Rng::with_seed(0);
        assert_eq!(
            [0; 3].map(|_| rng.word()),
            [0x9a45cd888d59f0d6, 0x1445b6a189663f5, 0x1842218b97e7a496]
        );
        let mut rng = Rng::with_seed(7);
        let mut sums = [0u128; 3];
        // Ranges just over half a word reject every other draw.
        for round in 1..=1_000u32 {
            sums[0] += u128::from(rng.u32(5..round + 5) + rng.u32(0..(1 << 31) + round) / 2);
            sums[1] += rng.index(round as usize) as u128 + u128::from(rng.below((1 << 63) + 1, 64));
            sums[2] += rng.long_index(round.into()) + (rng.long_index((1 << 127) + 1) >> 16);
        }
        assert_eq!(
            sums,
            [538732365027, 4612894214433638961893, 1267349276828189326590677836391468863]
        );
    }
}
