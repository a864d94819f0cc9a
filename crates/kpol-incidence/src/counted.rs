//! Theorem 6 in the decision-tree model, on opaque values.
//!
//! Stored transcripts rest on every question that is asked here, so no code is shared with the fast
//! engine. [`search`] is the counted engine. `legacy` and `search::legacy` are its revisions 1 and 2,
//! which only replays reach.

mod columns;
mod legacy;
mod rows;
mod search;

pub use columns::Columns;
pub use rows::{Blocks, SignRows};
pub use search::{CountedSearch, Ranking};
