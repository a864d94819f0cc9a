//! How a search is run: its units on threads, and their zeros gathered into an answer.

pub(crate) mod answer;
pub(crate) mod driver;
pub(crate) mod listing;
pub(crate) mod packing;
pub(crate) mod shard;
