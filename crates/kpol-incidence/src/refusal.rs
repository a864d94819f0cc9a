//! The limit on the precision of irrational numbers, for a search on many threads.

use kpol_algebra::internal::endlessly;
use kpol_algebra::limits::Limit;
use std::sync::{Arc, OnceLock};

/// Where the threads of a search note that a limit was passed. The default has no limit.
#[derive(Clone, Debug, Default)]
pub(crate) struct Refusal(Option<Arc<OnceLock<Limit>>>);

impl Refusal {
    pub(crate) fn watching() -> Refusal {
        Refusal(Some(Arc::default()))
    }

    /// The same if it watches, and else a new one that does.
    pub(crate) fn or_new(&self) -> Refusal {
        if self.0.is_some() { self.clone() } else { Refusal::watching() }
    }

    /// The result of exact arithmetic. `None` if that was refused, which stops the search.
    #[inline]
    pub(crate) fn decide<T>(&self, work: impl Fn() -> Result<T, Limit>) -> Option<T> {
        match &self.0 {
            Some(passed) => work().map_err(|limit| passed.get_or_init(|| limit)).ok(),
            None => Some(endlessly(work)),
        }
    }

    pub(crate) fn limit(&self) -> Option<Limit> {
        self.0.as_ref()?.get().copied()
    }
}
