//! A progress bar on a terminal, for runs that last over a second.

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use kpol::internal::{Observer, Tally};
use std::io::IsTerminal;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

const SHOWN_AFTER: Duration = Duration::from_secs(1);

/// Counts the units that another observer wants.
struct Watched<'a> {
    bar: &'a ProgressBar,
    inner: &'a dyn Observer,
}

/// Gives `run` an observer that does all that `inner` does. The bar is gone when it returns.
pub(crate) fn watch<T>(inner: &dyn Observer, run: impl FnOnce(&dyn Observer) -> T) -> T {
    if !std::io::stderr().is_terminal() {
        return run(inner);
    }
    let style =
        ProgressStyle::with_template("{wide_bar} {percent:>3}%  {elapsed} gone, {eta} left");
    let bar =
        ProgressBar::hidden().with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));

    let result = std::thread::scope(|scope| {
        let (running, ended) = mpsc::channel::<()>();
        let bar = &bar;
        scope.spawn(move || {
            let mut waits = std::iter::repeat_with(|| ended.recv_timeout(SHOWN_AFTER));
            // Until a run has counted its units there is nothing to show.
            if waits.find(|wait| *wait != Err(RecvTimeoutError::Timeout) || bar.length().is_some())
                == Some(Err(RecvTimeoutError::Timeout))
            {
                bar.set_draw_target(ProgressDrawTarget::stderr_with_hz(5));
                bar.enable_steady_tick(Duration::from_millis(200));
            }
        });
        let result = run(&Watched { bar, inner });
        drop(running);
        result
    });
    bar.finish_and_clear();
    result
}

impl Observer for Watched<'_> {
    fn begin(&self, units: u64, preparation: u64) {
        self.inner.begin(units, preparation);
        self.bar.set_length((0..units).filter(|&unit| self.inner.wants(unit)).count() as u64);
    }

    fn wants(&self, unit: u64) -> bool {
        self.inner.wants(unit)
    }

    fn zeros(&self, unit: u64, rows: &[u64]) {
        self.inner.zeros(unit, rows);
    }

    fn finished(&self, unit: u64, tally: &Tally) {
        self.inner.finished(unit, tally);
        self.bar.inc(1);
    }

    fn stopped(&self) -> bool {
        self.inner.stopped()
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
