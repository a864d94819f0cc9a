//! Where a polynomial vanishes on a product of finite sets, exactly: the k-POL problem of Cardinal
//! and Sharir's "Improved Algebraic Degeneracy Testing".
//!
//! ```
//! use kpol::{Equation, Options, Problem, Question, Set, solve};
//!
//! let markov = Equation::parse("x^2 + y^2 + z^2 = 3 x y z", &["x", "y", "z"])?;
//! let problem = Problem::new(markov, vec![Set::range(1, 1000, 1)?; 3])?;
//! let answer = solve(&problem, Question::List, &Options::default())?;
//! assert_eq!(*answer.zeros(), 70);
//! assert_eq!(answer.solutions().nth(1), Some(vec![1.into(), 1.into(), 2.into()]));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Searches run on the current rayon thread pool, and report their plan through `tracing`.

mod answer;
mod brute;
mod counted;
mod driver;
mod error;
pub mod geometry;
mod matches;
mod meet;
mod method;
mod montgomery;
mod options;
mod packing;
mod partition;
mod plan;
mod planner;
mod primitive;
mod problem;
mod residue;
mod roots;
mod search;
mod set;
mod slabs;
mod task;

pub use answer::Answer;
pub use counted::{Replay, count_incidence_tests, replay};
pub use error::Error;
pub use kpol_algebra as algebra;
pub use kpol_algebra::{Condition, Equation, Integer, Number, Sign, SignCounts};
pub use kpol_decision as decision;
pub use kpol_incidence as incidence;
pub use kpol_incidence::Partition;
pub use options::{Algorithm, Options, Question};
pub use plan::{Plan, solve};
pub use problem::Problem;
pub use set::Set;

/// Shared with the `kpol` command, which pins this crate's version. Not part of the API.
#[doc(hidden)]
pub mod internal {
    pub use crate::driver::Observer;
    pub use crate::packing::Packing;
    pub use kpol_incidence::internal::{Tally, lock};
}
