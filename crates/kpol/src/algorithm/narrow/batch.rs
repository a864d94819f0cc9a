//! The walk's levels once more, for many partial tuples at a time and in machine numbers.
//!
//! As in a column store (Boncz, Zukowski and Nes, "MonetDB/X100"), what to compute is decided once, and each
//! step is then one plain loop over a batch of *rows*. A row is a partial tuple of integers below [`LIMIT`].
//! The walk hands rows over and takes back those that do not fit, or whose range is worth narrowing.
//!
//! | module | what it says |
//! | --- | --- |
//! | `operation`, `lane` | the operations, and the three types of numbers |
//! | `code` | a list of operations, and its values on a batch in the narrowest type that is wide enough |
//! | `formulas` | polynomials and the functions of the language, as operations |
//! | `stage` | the code of one level: where its candidates come from, and the tests that they must pass |
//! | `implied`, `finder` | closer bounds on the candidates, and those that come from squares or divisors |
//! | `rows`, `window` | a batch, and the members of a set that can be in one |
//!
//! `walk::batches` runs the stages.

pub(super) mod code;
pub(super) mod finder;
mod formulas;
mod implied;
mod lane;
mod operation;
pub(super) mod rows;
pub(super) mod stage;
#[cfg(test)]
mod tests;
pub(super) mod window;

use super::primes::Primes;
use super::program::Program;
use super::screen::Screen;
use fearless_simd::Level;
use stage::Stage;

/// Every value in a row is smaller in size. Doubles hold such integers, and the sum of two, exactly.
pub(super) const LIMIT: f64 = (1_u64 << 51) as f64;
/// The rows of a full batch. A few dozen columns of them stay in the cache.
pub(super) const BATCH: usize = 512;

/// What speeds up the walk of a program. None of it changes what the walk finds.
pub(super) struct Kernel {
    /// By level; `None` where the walk is on its own.
    pub(super) stages: Vec<Option<Stage>>,
    pub(super) screens: Vec<Option<Screen>>,
    pub(super) primes: Primes,
    pub(super) simd: Level,
}

impl Kernel {
    pub(super) fn new(program: &Program<'_>, simd: bool, memory: u64) -> Kernel {
        let levels = || 0..program.free_from;
        Kernel {
            stages: levels().map(|level| Stage::new(program, level)).collect(),
            screens: levels().map(|level| Screen::new(program, level)).collect(),
            primes: Primes::new(memory),
            simd: kpol_support::simd::level(simd),
        }
    }
}
