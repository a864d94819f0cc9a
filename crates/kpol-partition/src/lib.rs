//! Semi-algebraic cells with certified bounds.

mod cloud;
mod grid;
mod interval;
mod lift;
mod median;
mod vector;

/// Shared with the other kpol crates, which pin this one's version. Not part of the API.
#[doc(hidden)]
pub mod internal {
    pub use crate::cloud::Cloud;
    pub use crate::grid::{BoxBound, Expansion, Frame, GridScratch, Span};
    pub use crate::interval::Interval;
    pub use crate::lift::{Lift, gap_exponent};
    pub use crate::median::cut_at_median;
    pub use crate::vector::{LANES, grow, level, load};
}
