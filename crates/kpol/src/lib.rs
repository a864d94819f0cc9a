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
//!
//! | to | use |
//! | --- | --- |
//! | solve a system, with functions or sets of rows | [`Problem::system`], [`Problem::over`] |
//! | get the values of some variables, or those that are missed | [`Problem::only`], [`Problem::missing`] |
//! | take zeros as they are found | [`Plan::zeros`], or [`Plan::stream`] |
//! | show progress, or cancel from another thread | a [`Monitor`] in [`Options::monitor`] |
//! | keep within what the machine has | [`memory::budget`], [`Plan::fitted`] |
//! | survive an interruption | [`store::Checkpoint`] |
//! | spread a search over machines | [`store::shared_plan`], [`Plan::shard`] and [`store::merge`] |
//!
//! # GMP
//!
//! The default feature `system-gmp` links the GMP of the system, 6.2 or later, and for that holds `rug`
//! at 1.19. If you depend on a newer `rug` yourself, Cargo fails to select a version of `gmp-mpfr-sys`.
//! Then set `default-features = false` on each kpol crate: they take your `rug`, which by default
//! compiles its own GMP and needs `m4`.

mod algorithm;
mod counted;
pub mod geometry;
pub mod memory;
mod plan;
mod problem;
mod run;
pub mod store;

pub use counted::{Replay, count_incidence_tests, count_incidence_tests_with, replay};
pub use kpol_algebra as algebra;
pub use kpol_algebra::{Condition, Equation, Integer, Number, Sign, SignCounts, System};
pub use kpol_decision as decision;
pub use kpol_incidence as incidence;
#[doc(inline)]
pub use kpol_incidence::{Monitor, Partition, Progress};
#[doc(hidden)]
pub use plan::Candidate;
pub use plan::{Plan, Zeros, solve};
pub use problem::Problem;
pub use problem::algorithms::Algorithm;
pub use problem::error::{Error, ErrorKind};
pub use problem::options::{Options, Question};
pub use problem::set::Set;
pub use problem::source::Source;
pub use run::answer::Answer;
pub use run::listing::Listing;
pub use run::shard::Shard;
