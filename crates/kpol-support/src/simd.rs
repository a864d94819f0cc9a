//! Small helpers for the vector loops.

use fearless_simd::{Level, Simd, f64x8, prelude::*};

/// Items that a vector loop takes at once, on every processor.
pub const LANES: usize = 8;

/// The best instructions of this processor, or the portable fallback.
pub fn level(simd: bool) -> Level {
    if simd { Level::new() } else { Level::fallback() }
}

/// The eight values from position `at`.
#[inline(always)]
pub fn load<S: Simd>(simd: S, values: &[f64], at: usize) -> f64x8<S> {
    f64x8::from_slice(simd, &values[at..at + LANES])
}
