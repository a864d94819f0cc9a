//! How a search is run.

pub(crate) mod answer;
pub(crate) mod driver;
pub(crate) mod packing;
