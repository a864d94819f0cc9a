//! A progress bar on a terminal, for runs that last over a second.

use indicatif::{ProgressBar, ProgressStyle};
use kpol::Monitor;
use kpol_support::report;
use std::io::IsTerminal;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

const SHOWN_AFTER: Duration = Duration::from_secs(1);
const REDRAWN_EVERY: Duration = Duration::from_millis(200);

/// A monitor for the options of a search, if there is a terminal to show it on.
pub(crate) fn monitor() -> Option<Monitor> {
    std::io::stderr().is_terminal().then(Monitor::new)
}

/// Shows the progress of `run`, which reports to `monitor`. The bar is gone when it returns.
pub(crate) fn show<T>(monitor: &Option<Monitor>, run: impl FnOnce() -> T) -> T {
    let Some(monitor) = monitor else { return run() };
    std::thread::scope(|scope| {
        let (_running, ended) = mpsc::channel();
        scope.spawn(|| draw(monitor, ended));
        run()
    })
}

/// Until the sender of `ended` is dropped.
fn draw(monitor: &Monitor, ended: Receiver<()>) {
    let (start, mut shown) = (Instant::now(), None);
    while ended.recv_timeout(REDRAWN_EVERY) == Err(RecvTimeoutError::Timeout) {
        let progress = monitor.progress();
        // Until a run has counted its units there is nothing to show.
        if progress.total == 0 || start.elapsed() < SHOWN_AFTER {
            continue;
        }
        let bar = shown.get_or_insert_with(|| {
            let style =
                ProgressStyle::with_template("{wide_bar} {percent:>3}%  {elapsed} gone{msg}");
            let bar =
                ProgressBar::new(progress.total).with_style(style.expect("the template is sound"));
            bar.with_elapsed(start.elapsed())
        });
        bar.set_position(progress.done);
        let left = report::seconds_left(monitor)
            .map(|seconds| format!(", about {} left", rough(seconds.max(2.0))));
        bar.set_message(left.unwrap_or_default());
    }
    if let Some(bar) = shown {
        bar.finish_and_clear();
    }
}

/// A rough length of time, for people.
pub(crate) fn rough(seconds: f64) -> String {
    let units = [
        ("year", 31_557_600.0),
        ("day", 86_400.0),
        ("hour", 3_600.0),
        ("minute", 60.0),
        ("second", 1.0),
    ];
    match units.into_iter().find(|unit| seconds >= 2.0 * unit.1) {
        Some((name, length)) if seconds / length < 1e6 => {
            format!("{:.0} {name}s", seconds / length)
        }
        Some((name, length)) => format!("{:.0e} {name}s", seconds / length),
        None => format!("{:.0} ms", (seconds * 1e3).max(1.0)),
    }
}
