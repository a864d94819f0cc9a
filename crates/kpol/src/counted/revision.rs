//! The code behind each revision of each counted algorithm.
//!
//! To change what an algorithm asks, raise its number in [`Revision::latest`], and move the code that
//! is replaced to [`legacy`].

use super::meet::Meet;
use super::partition::{LATEST_ENGINE, Partition};
use super::roots::Roots;
use super::run::Run;
use super::tree::Tree;
use super::{Spec, brute, legacy};
use crate::{Algorithm, Error};

/// An algorithm whose choices are made.
pub(super) trait Method {
    /// Runs on at least one set, none of them empty.
    fn run(&self, run: &mut Run<'_>);

    /// About how many tests it asks on sets without structure. It only guides `auto`, so it may be tuned.
    fn tests(&self, spec: &Spec) -> f64 {
        spec.sizes.iter().map(|&size| size as f64).product::<f64>()
            * spec.statement.as_typed().factors.len() as f64
    }

    /// The size of its blocks, if it has them.
    fn block_size(&self) -> Option<usize> {
        None
    }
}

/// Makes an algorithm's choices, or gives the reason to refuse.
pub(super) type Prepare = fn(&Spec) -> Result<Box<dyn Method>, String>;

/// A revision that this release has.
#[derive(Clone, Copy, Debug)]
pub(super) struct Revision {
    pub(super) number: u32,
    pub(super) prepare: Prepare,
}

impl Revision {
    /// The one that new runs take.
    pub(super) fn latest(algorithm: Algorithm) -> Revision {
        let (number, prepare): (u32, Prepare) = match algorithm {
            Algorithm::Brute => (1, |_| Ok(Box::new(brute::Brute))),
            Algorithm::Roots => (2, |spec| Ok(Box::new(Roots::new(spec)))),
            Algorithm::Meet => (1, |spec| Ok(Box::new(Meet::new(spec)?))),
            Algorithm::Partition => (3, |spec| Ok(Box::new(Partition::new(spec, LATEST_ENGINE)?))),
            Algorithm::DecisionTree => (3, |spec| Ok(Box::new(Tree::new(spec, LATEST_ENGINE)?))),
            Algorithm::Auto => (1, |_| Err(ONLY_CHOOSES.to_owned())),
            Algorithm::Residue | Algorithm::Narrow | Algorithm::Lattice | Algorithm::Convolve => {
                (1, |_| Err(READS_DIGITS.to_owned()))
            }
        };
        Revision { number, prepare }
    }

    pub(super) fn named(algorithm: Algorithm, number: u32) -> Result<Revision, Error> {
        let latest = Revision::latest(algorithm);
        if number == latest.number {
            return Ok(latest);
        }
        let prepare = legacy::revision(algorithm, number)
            .ok_or(Error::UnknownRevision { algorithm, revision: number })?;
        Ok(Revision { number, prepare })
    }
}

const ONLY_CHOOSES: &str = "it only chooses among the other algorithms";
const READS_DIGITS: &str = "it reads the digits of its inputs, so it has no sign tests to count";
