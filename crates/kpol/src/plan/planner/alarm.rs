//! Stopping some work by the clock, which the work itself then need not read.

use crate::{Monitor, Options};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

/// The clock is read after each eighth of the time so far, within these seconds.
const TICKS: [f64; 2] = [5e-4, 0.02];
const STACK_BYTES: usize = 256 << 10;

/// Does `work` with options whose monitor is cancelled once that of `options` is, or once `goes_on` says no
/// to the seconds since `start`. `None` if no thread can be started to ask it.
pub(super) fn watched<T>(
    options: &Options,
    start: Instant,
    goes_on: impl Fn(f64) -> bool + Sync,
    work: impl FnOnce(&Options) -> T,
) -> Option<T> {
    let alarm = Monitor::new();
    let (running, ended) = mpsc::channel::<()>();
    let watch = || {
        let ended = ended;
        let gone = || start.elapsed().as_secs_f64();
        let tick = || Duration::from_secs_f64((gone() / 8.0).clamp(TICKS[0], TICKS[1]));
        while ended.recv_timeout(tick()) == Err(RecvTimeoutError::Timeout) {
            if options.is_cancelled() || !goes_on(gone()) {
                return alarm.cancel();
            }
        }
    };
    thread::scope(|scope| {
        let _running = running;
        thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, watch).ok()?;
        Some(work(&options.clone().with_monitor(alarm.clone())))
    })
}
