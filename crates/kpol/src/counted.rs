//! The algorithms in the decision-tree model. They get opaque values in a shuffled order, so any
//! sorting is asked for and counted, and they run on one thread, so a transcript has one order.
//!
//! A transcript replays only if the same questions are asked again. So stored transcripts rest on all
//! of a released [`revision`], constants included, and it shares no code with the fast algorithms. They
//! also rest on how a statement is factored and lifted, on the halves, and on the shared generator and
//! sorting; a test pins the whole. `legacy` holds the revisions that only replays reach.

mod brute;
mod halves;
mod legacy;
mod log;
mod meet;
mod partition;
mod positions;
mod revision;
mod roots;
mod run;
mod sink;
mod spec;
mod stretches;
mod transcript;
mod tree;
mod walk;

pub use positions::{Replay, count_incidence_tests, count_incidence_tests_with, replay};
pub(crate) use sink::Sink;
pub(crate) use spec::{Given, Spec};
