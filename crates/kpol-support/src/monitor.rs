//! Following a search from another thread, and cancelling it.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, Mutex};
use std::time::Instant;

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
    pace: Mutex<Option<Pace>>,
}

/// How the latest search began.
#[derive(Clone, Copy, Debug)]
struct Pace {
    start: Instant,
    done_before: u64,
    /// The seconds of all its steps, if a sample of them was timed.
    projected: Option<f64>,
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
    use super::{Instant, Monitor, Pace, Relaxed};
    use crate::lock;

    /// A search of `total` steps begins, with `done` of them behind it.
    pub fn begin(monitor: &Monitor, done: u64, total: u64) {
        monitor.0.done.store(done, Relaxed);
        monitor.0.total.store(total, Relaxed);
        *lock(&monitor.0.pace) =
            Some(Pace { start: Instant::now(), done_before: done, projected: None });
    }

    /// The steps of the search that has just begun will take about so long.
    pub fn project(monitor: &Monitor, seconds: f64) {
        lock(&monitor.0.pace).iter_mut().for_each(|pace| pace.projected = Some(seconds));
    }

    /// About how long the search will still take, once that can be told.
    pub fn seconds_left(monitor: &Monitor) -> Option<f64> {
        let (pace, progress) = ((*lock(&monitor.0.pace))?, monitor.progress());
        let own = |steps: u64| steps.saturating_sub(pace.done_before) as f64;
        let (share, gone) = (own(progress.done) / own(progress.total), pace.start.elapsed());
        left(share, gone.as_secs_f64(), pace.projected.filter(|_| pace.done_before == 0))
    }

    /// The first steps are often the longest, so their pace counts only as far as the search has come.
    pub(super) fn left(share: f64, gone: f64, projected: Option<f64>) -> Option<f64> {
        let by_pace = (share > 0.0).then(|| gone * (1.0 - share) / share);
        let by_projection = projected.map(|whole| whole - gone).filter(|&left| left > 0.0);
        match (by_pace, by_projection) {
            (Some(pace), Some(projection)) => Some(pace.powf(share) * projection.powf(1.0 - share)),
            _ => by_pace.or(by_projection),
        }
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

#[cfg(test)]
mod tests {
    use super::report::left;

    #[test]
    fn the_time_left_goes_from_the_projection_to_the_pace() {
        assert_eq!(left(0.0, 2.0, None), None);
        assert_eq!(left(0.0, 2.0, Some(10.0)), Some(8.0));
        assert_eq!(left(0.25, 2.0, None), Some(6.0));
        assert_eq!(left(0.5, 16.0, Some(20.0)), Some(8.0));
        assert_eq!(left(0.5, 16.0, Some(10.0)), Some(16.0));
        // Half of the time has gone into a hundredth of the steps.
        assert!(left(0.01, 5.0, Some(10.0)).is_some_and(|left| left < 5.5));
    }
}
