//! Asking before a large table is built, since Rust and GMP abort the process when an allocation fails.
//!
//! Tables are built deep inside kernels that cannot otherwise fail, and on any thread. So a claim that
//! does not fit unwinds, silently, to the nearest [`attempt`], and that frees what was built so far.
//! Every search, and all planning, runs inside one.
//!
//! A claim only ever ends the work. It never moves a cut, which is the same on all machines.

use super::process::{Room, Usage};
use kpol_support::stop;
use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicU64, Ordering};

/// Less than this is not worth asking the system about.
const SMALL: u64 = 1 << 20;
/// Kept free for all that is too small to be claimed.
const SLACK: u64 = 16 << 20;
/// [`watch`] asks the system once in so many calls.
const CALLS_PER_LOOK: u32 = 1 << 14;
/// The GNU allocator takes address space for small objects in steps of this size.
const HEAP_STEP: u64 = 64 << 20;

/// The bytes of the tables that are being built, which the system may not have seen yet.
static PROMISED: AtomicU64 = AtomicU64::new(0);

thread_local! {
    /// What [`watch`] keeps between its calls.
    static CALLS: Cell<u32> = const { Cell::new(0) };
    static DATA_AT_FIRST_LOOK: Cell<Option<u64>> = const { Cell::new(None) };
}

/// Why some bytes cannot be had.
#[derive(Clone, Copy, Debug)]
pub struct Shortage {
    pub(crate) needed: u64,
    pub(crate) free: u64,
    pub(crate) limit: &'static str,
}

/// Keeps other threads from counting on the same bytes. Drop it once the table is built.
#[must_use]
pub(crate) struct Claim(u64);

impl Claim {
    fn new(needed: u64) -> Result<Claim, Shortage> {
        if needed < SMALL {
            return Ok(Claim(0));
        }
        let Some(Room { bytes, limit }) = super::room() else { return Ok(Claim(0)) };
        let free = |promised: u64| bytes.saturating_sub(SLACK).saturating_sub(promised);
        let add = |promised: u64| (needed <= free(promised)).then(|| promised + needed);
        match PROMISED.fetch_update(Ordering::Relaxed, Ordering::Relaxed, add) {
            Ok(_) => Ok(Claim(needed)),
            Err(promised) => Err(Shortage { needed, free: free(promised), limit }),
        }
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        if self.0 > 0 {
            PROMISED.fetch_sub(self.0, Ordering::Relaxed);
        }
    }
}

/// Does `work`, unless one of its claims does not fit.
pub(crate) fn attempt<T>(work: impl FnOnce() -> T) -> Result<T, Shortage> {
    DATA_AT_FIRST_LOOK.set(None);
    catch_unwind(AssertUnwindSafe(work)).map_err(|payload| match payload.downcast::<Shortage>() {
        Ok(shortage) => *shortage,
        Err(panic) => resume_unwind(panic),
    })
}

fn give_up(shortage: Shortage) -> ! {
    resume_unwind(Box::new(shortage))
}

/// Ends the [`attempt`] in hand unless so many more bytes fit in the process.
pub(crate) fn claim(bytes: u64) -> Claim {
    Claim::new(bytes).unwrap_or_else(|shortage| give_up(shortage))
}

/// The same for a table of `count` entries.
pub(crate) fn claim_each(count: usize, bytes: usize) -> Claim {
    claim((count as u64).saturating_mul(bytes as u64))
}

/// Whether so many more bytes fit in the process now.
///
/// # Errors
/// If they do not.
pub fn check(bytes: u64) -> Result<(), Shortage> {
    Claim::new(bytes).map(drop)
}

/// As [`Vec::reserve`], with a [`claim`].
#[inline]
pub(crate) fn reserve<T>(items: &mut Vec<T>, more: usize) {
    if items.capacity() - items.len() < more {
        try_reserve(items, more).unwrap_or_else(|shortage| give_up(shortage));
    }
}

/// The same, for a caller that has another way to go on.
pub(crate) fn try_reserve<T>(items: &mut Vec<T>, more: usize) -> Result<(), Shortage> {
    if items.capacity() - items.len() >= more {
        return Ok(());
    }
    // Unused capacity counts as address space, so a large table grows by a quarter, and does not double.
    let is_large = size_of_val(&items[..]) as u64 >= 4 * SMALL;
    let more = more.max(if is_large { items.len() / 4 } else { items.len() });
    let needed = (more as u64).saturating_mul(size_of::<T>() as u64);
    let _claim = Claim::new(needed)?;
    items.try_reserve_exact(more).map_err(|_| Shortage { needed, free: 0, limit: "the allocator" })
}

/// As [`Iterator::collect`], with claims. Each item may own a small allocation.
pub(crate) fn collect<T>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut collected = Vec::new();
    reserve(&mut collected, items.size_hint().0);
    for item in items {
        if std::mem::needs_drop::<T>() {
            watch();
        }
        reserve(&mut collected, 1);
        collected.push(item);
    }
    collected
}

/// Whether something that has grown to `bytes`, by many small allocations, can go on for a while.
pub(crate) fn check_growth(bytes: u64) -> Result<(), Shortage> {
    // Its largest vector may be about to double.
    check(bytes.min(HEAP_STEP).max(bytes / 2))
}

/// For work whose size nobody knows. Call it at each step, and it ends the [`attempt`] of this thread
/// before the process is full. It also heeds a [stop].
#[inline]
pub(crate) fn watch() {
    stop::poll();
    let calls = CALLS.get() + 1;
    CALLS.set(calls % CALLS_PER_LOOK);
    if calls == CALLS_PER_LOOK {
        look();
    }
}

#[cold]
fn look() {
    let data = Usage::now().data;
    let first = DATA_AT_FIRST_LOOK.get().unwrap_or(data);
    DATA_AT_FIRST_LOOK.set(Some(first));
    check_growth(data.saturating_sub(first)).unwrap_or_else(|shortage| give_up(shortage));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[cfg(target_os = "linux")]
    fn a_claim_on_another_thread_ends_the_attempt() {
        let shortage = attempt(|| rayon::join(|| (), || drop(claim(1 << 60)))).unwrap_err();
        assert_eq!(shortage.needed, 1 << 60);
        assert!(check(SMALL).is_ok() && check(u64::MAX).is_err());
    }

    #[test]
    #[should_panic = "a fault"]
    fn a_panic_is_no_shortage() {
        let _ = attempt(|| panic!("a fault"));
    }
}
