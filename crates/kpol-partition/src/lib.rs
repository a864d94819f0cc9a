//! Partition trees with exact signs: build one over a point set, then count or report the points on
//! each side of any polynomial.
//!
//! ```
//! use kpol_partition::algebra::{Polynomial, Sign};
//! use kpol_partition::{Partition, PartitionTree, PointSet};
//!
//! let grid = PointSet::from_rows(2, (-30..=30).flat_map(|x| (-30..=30).map(move |y| [x, y])))?;
//! let tree = PartitionTree::new(grid, Partition::Adaptive, 0);
//! let circle = Polynomial::parse("x^2 + y^2 - 625", &["x", "y"])?;
//! assert_eq!(tree.count(&circle)?[Sign::Zero], 20);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Answers rest only on a certified test of a surface against a cell, so a poor partition costs
//! time and never an answer.
//!
//! # GMP
//!
//! The default feature `system-gmp` links the GMP of the system, 6.2 or later, and for that holds `rug`
//! at 1.19. If you depend on a newer `rug` yourself, Cargo fails to select a version of `gmp-mpfr-sys`.
//! Then set `default-features = false` on each kpol crate: they take your `rug`, which by default
//! compiles its own GMP and needs `m4`.

mod cloud;
mod crossings;
mod error;
mod grid;
mod median;
mod points;
mod polynomial;
mod surface;
mod tree;

pub use crossings::Crossings;
pub use error::Error;
pub use kpol_algebra as algebra;
pub use points::PointSet;
pub use polynomial::{ConnectedSet, PolynomialPartition};
pub use tree::{Partition, PartitionTree};

/// Shared with the other kpol crates, which pin this one's version. Not part of the API.
#[doc(hidden)]
pub mod internal {
    pub use crate::cloud::Cloud;
    pub use crate::grid::{
        BoxBound, Dominance, Expansion, Frame, GridScratch, Probed, Span, TieProbe, Ties,
    };
    pub use crate::median::cut_at_median;
    pub use crate::polynomial::polynomial_cut;
}
