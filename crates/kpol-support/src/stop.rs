//! Ending work from deep inside it, once its monitor is cancelled.
//!
//! A loop that cannot otherwise fail calls [`poll`], which unwinds, silently, to the nearest [`heeding`].
//! Under `panic = "abort"` it does nothing, and such work ends later.
//!
//! The monitor is kept by thread. A rayon thread that waits takes up other jobs, which must not heed it.
//! So code that hands work to other threads, or calls its user, does that inside [`aside`].

use crate::Monitor;
use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

thread_local! {
    static HEEDED: RefCell<Option<Monitor>> = const { RefCell::new(None) };
}

/// The work was ended by [`poll`].
#[derive(Debug)]
pub struct Stopped;

/// Does `work`, unless it polls while `monitor` is cancelled.
///
/// # Errors
/// If it does.
pub fn heeding<T>(monitor: &Option<Monitor>, work: impl FnOnce() -> T) -> Result<T, Stopped> {
    let work = AssertUnwindSafe(|| Heeded(monitor.clone()).during(work));
    catch_unwind(work).map_err(|payload| match payload.downcast::<Stopped>() {
        Ok(stopped) => *stopped,
        Err(panic) => resume_unwind(panic),
    })
}

/// Does `work` with no monitor. It is given the one of this thread, for the parts that it hands over.
pub fn aside<T>(work: impl FnOnce(&Heeded) -> T) -> T {
    let own = Heeded(HEEDED.with_borrow(Clone::clone));
    Heeded(None).during(|| work(&own))
}

/// The monitor of some work, on its way to another thread.
pub struct Heeded(Option<Monitor>);

impl Heeded {
    /// Does a part of that work.
    pub fn during<T>(&self, part: impl FnOnce() -> T) -> T {
        struct Restore(Option<Monitor>);
        impl Drop for Restore {
            fn drop(&mut self) {
                HEEDED.set(self.0.take());
            }
        }
        let _restore = Restore(HEEDED.replace(self.0.clone()));
        part()
    }
}

/// Whether the work of this thread is to end.
#[inline]
pub fn is_asked() -> bool {
    HEEDED.with_borrow(|monitor| monitor.as_ref().is_some_and(Monitor::is_cancelled))
}

/// Ends it, if so.
#[inline]
pub fn poll() {
    if cfg!(panic = "unwind") && is_asked() {
        resume_unwind(Box::new(Stopped));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_work_of_a_cancelled_monitor_ends() {
        let (monitor, other) = (Some(Monitor::new()), Some(Monitor::new()));
        assert!(heeding(&monitor, poll).is_ok());
        monitor.iter().for_each(Monitor::cancel);
        assert!(heeding(&monitor, poll).is_err());
        assert!(heeding(&monitor, || aside(|_| poll())).is_ok());
        assert!(heeding(&monitor, || aside(|heeded| heeded.during(poll))).is_err());
        assert!(matches!(heeding(&monitor, || heeding(&other, poll)), Ok(Ok(()))));
        assert!(!is_asked());
    }
}
