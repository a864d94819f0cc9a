//! The revisions that later ones have replaced. Only the replay of a stored transcript reaches them.

mod partition;
pub(super) mod reading;
mod roots;
mod tree;

use super::revision::Prepare;
use crate::Algorithm;
use partition::Partition;
use roots::Roots;
use tree::FirstTree;

/// `None` unless a release had this revision, and it is no longer the latest.
pub(super) fn revision(algorithm: Algorithm, number: u32) -> Option<Prepare> {
    match (algorithm, number) {
        (Algorithm::Roots, 1) => Some(|_| Ok(Box::new(Roots))),
        (Algorithm::Partition, 1) => Some(|spec| Ok(Box::new(Partition::new(spec)?))),
        (Algorithm::DecisionTree, 1) => Some(|spec| Ok(Box::new(FirstTree::new(spec)?))),
        _ => None,
    }
}
