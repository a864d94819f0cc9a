//! Following a search from another thread, and cancelling it.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

/// A handle on a search that runs elsewhere. Clones are the same handle, and only they are equal.
///
/// Put one in the options of a search, and keep a clone to read its progress or to cancel it.
#[derive(Clone, Debug, Default)]
pub struct Monitor(Arc<State>);

#[derive(Debug, Default)]
struct State {
    cancelled: AtomicBool,
    done: AtomicU64,
    total: AtomicU64,
}

/// How far a search has come, in steps of its own choosing. Their lengths may differ.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The steps that are finished.
    pub done: u64,
    /// All steps; 0 until the search has counted them.
    pub total: u64,
}

impl Monitor {
    /// One that follows nothing yet.
    pub fn new() -> Monitor {
        Monitor::default()
    }

    /// Makes every search that has this monitor end soon with an error, later ones too.
    pub fn cancel(&self) {
        self.0.cancelled.store(true, Relaxed);
    }

    /// Whether [`Monitor::cancel`] was called.
    #[inline]
    pub fn is_cancelled(&self) -> bool {
        self.0.cancelled.load(Relaxed)
    }

    /// The progress of the search that began last.
    pub fn progress(&self) -> Progress {
        let total = self.0.total.load(Relaxed);
        Progress { done: self.0.done.load(Relaxed).min(total), total }
    }
}

/// The search's end of the handle. These are no methods, so that they stay out of the public API.
pub mod report {
    use super::{Monitor, Relaxed};

    /// A search of `total` steps begins, with `done` of them behind it.
    pub fn begin(monitor: &Monitor, done: u64, total: u64) {
        monitor.0.done.store(done, Relaxed);
        monitor.0.total.store(total, Relaxed);
    }

    /// More steps are finished.
    #[inline]
    pub fn advance(monitor: &Monitor, steps: u64) {
        monitor.0.done.fetch_add(steps, Relaxed);
    }
}

impl PartialEq for Monitor {
    fn eq(&self, other: &Monitor) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Monitor {}
