//! The revisions that later ones have replaced. Only the replay of a stored transcript reaches them.

mod partition;
pub(super) mod reading;
mod roots;
mod tree;

use super::partition::{Engine, Partition};
use super::revision::Prepare;
use super::tree::Tree;
use crate::Algorithm;
use partition::FirstPartition;
use roots::Roots;
use tree::FirstTree;

/// Revision 2 of `partition` and of `decision-tree` is the live code with this engine.
const SECOND_ENGINE: Engine = |search, output| search.run_legacy(output);

/// `None` unless a release had this revision, and it is no longer the latest.
pub(super) fn revision(algorithm: Algorithm, number: u32) -> Option<Prepare> {
    match (algorithm, number) {
        (Algorithm::Roots, 1) => Some(|_| Ok(Box::new(Roots))),
        (Algorithm::Partition, 1) => Some(|spec| Ok(Box::new(FirstPartition::new(spec)?))),
        (Algorithm::DecisionTree, 1) => Some(|spec| Ok(Box::new(FirstTree::new(spec)?))),
        (Algorithm::Partition, 2) => {
            Some(|spec| Ok(Box::new(Partition::new(spec, SECOND_ENGINE)?)))
        }
        (Algorithm::DecisionTree, 2) => Some(|spec| Ok(Box::new(Tree::new(spec, SECOND_ENGINE)?))),
        _ => None,
    }
}
