//! All signs of a polynomial between two point sets.

mod engine;
mod product;

/// Shared with the other kpol crates, which pin this one's version. Not part of the API.
#[doc(hidden)]
pub mod internal {
    pub use crate::product::{Goal, Halves, ProductSearch, Tally, Visitor, for_each_tuple};
}
