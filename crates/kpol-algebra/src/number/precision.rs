//! Deciding signs by refinement, and the limit on that.
//!
//! A test that would pass the limit is *refused*, and its caller gets an error. The few public methods
//! that cannot return one go on [`endlessly`].

use super::dyadic::Dyadic;
use crate::Sign;
use crate::limits::{self, Limit};
use std::cell::Cell;
use std::sync::OnceLock;

thread_local! {
    static IS_LIFTED: Cell<bool> = const { Cell::new(false) };
}

/// The result of arithmetic on numbers, however long it takes. If `work` is refused, it is done again with
/// no limit on precision or on the length of a form. It must not wait on a thread pool, whose other tasks
/// would lose their limits too.
pub fn endlessly<T>(work: impl Fn() -> Result<T, Limit>) -> T {
    /// Puts the limits back, even after a panic.
    struct Restore(bool);
    impl Drop for Restore {
        fn drop(&mut self) {
            IS_LIFTED.set(self.0);
        }
    }
    work().unwrap_or_else(|_| {
        let _restore = Restore(IS_LIFTED.replace(true));
        work().expect("no limit is in force")
    })
}

pub(super) fn has_limits() -> bool {
    !IS_LIFTED.get()
}

/// Whether numbers may be worked out to so many bits.
pub(super) fn allows(bits: u64) -> bool {
    bits <= u64::from(limits::PRECISION) || !has_limits()
}

/// A working precision. Each has twice the bits of the one before.
#[derive(Clone, Copy)]
pub(crate) struct Level(u32);

impl Level {
    pub(crate) fn bits(self) -> u32 {
        128 << self.0
    }

    pub(super) fn next(self) -> Level {
        Level(self.0 + 1)
    }
}

/// The first thing that `attempt` finds as the precision grows.
pub(super) fn refine<T>(attempt: impl FnMut(Level) -> Option<T>) -> Result<T, Limit> {
    let mut levels = (0..).map(Level).take_while(|level| allows(level.bits().into()));
    levels.find_map(attempt).ok_or(Limit::Precision)
}

/// The sign of a number, which is at least 2^-`gap` in size unless it is zero.
pub(crate) fn sign(
    enclose: impl Fn(Level) -> Option<Dyadic>,
    gap: impl Fn() -> u64,
) -> Result<Sign, Limit> {
    let mut known_gap = None;
    refine(|level| {
        let enclosure = enclose(level)?;
        if let Some(sign) = enclosure.sign() {
            return Some(sign);
        }
        let gap = *known_gap.get_or_insert_with(|| gap().min(1 << 62) as i64);
        (enclosure.top() <= -gap).then_some(Sign::Zero)
    })
}

/// The enclosures of one number that were needed so far, by level. Threads share them without a lock.
#[derive(Default)]
pub(super) struct Enclosures(OnceLock<Box<(Option<Dyadic>, Enclosures)>>);

impl Enclosures {
    pub(super) const fn new() -> Enclosures {
        Enclosures(OnceLock::new())
    }

    /// `None` if a divisor is not yet told from zero at this level.
    pub(super) fn at(
        &self,
        level: Level,
        make: impl Fn(Level) -> Option<Dyadic>,
    ) -> Option<&Dyadic> {
        let link = |own: u32| (make(Level(own)), Enclosures::new()).into();
        let first = self.0.get_or_init(|| link(0));
        (1..=level.0).fold(first, |coarser, own| coarser.1.0.get_or_init(|| link(own))).0.as_ref()
    }
}
