//! Where the libraries' `tracing` events go.

use tracing::Level;

/// Shows the events on standard error if `verbose`.
pub(crate) fn start(verbose: bool) {
    if verbose {
        tracing_subscriber::fmt()
            .with_writer(std::io::stderr)
            .with_max_level(Level::INFO)
            .without_time()
            .with_target(false)
            .init();
    }
}
