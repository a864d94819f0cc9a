//! Checkpoints, and merging the shards of a search. `docs/formats.md` describes the files.
//!
//! A checkpoint is a directory with a plan and the units of it that are finished. A run may be
//! cancelled or killed at any moment, and the same calls then carry on, in any later release too.
//!
//! ```
//! use kpol::store::{Checkpoint, merge};
//! use kpol::{Equation, Options, Plan, Problem, Question, Set, Shard};
//!
//! # let scratch = tempfile::tempdir()?;
//! # let directories = ["first", "second"].map(|name| scratch.path().join(name));
//! let markov = Equation::parse("x^2 + y^2 + z^2 = 3 x y z", &["x", "y", "z"])?;
//! let problem = Problem::new(markov, vec![Set::range(1, 1000, 1)?; 3])?;
//! for (index, directory) in (0..).zip(&directories) {
//!     let plan = Plan::new(&problem, Question::List, &Options::default())?;
//!     Checkpoint::open(directory, &plan.shard(Shard::new(index, 2).unwrap())?)?.finish()?;
//! }
//! assert_eq!(*merge(&directories)?.answer(&Options::default())?.zeros(), 70);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod checkpoint;
mod contents;
mod error;
mod journal;
mod legacy;
mod lock;
mod manifest;
mod merge;
mod recorder;
mod shared;

pub use checkpoint::Checkpoint;
pub use error::{Cause, Conflict, Error};
pub use merge::{Finished, merge};
pub use shared::shared_plan;
#[doc(hidden)]
pub use shared::{plan_in, share};
