//! Revision 1 of the cut into units: the top of the tree of boxes, level by level.
//!
//! Stored checkpoints depend on it, and so on all that [`ProductSearch::step`] decides with the
//! thresholds [`REVISION_1`]: the rules in `node` and `cut`, the halves, and the bounds on a box. A
//! new rule for the kernel must be one that those thresholds switch off.

use super::node::{Node, Open, Step};
use super::thresholds::REVISION_1;
use super::{ProductSearch, Scratch, whole};
use kpol_algebra::Sign;
use kpol_partition::internal::Frame;
use std::collections::VecDeque;
use std::sync::Arc;

/// Boxes of one sign cost nothing, so they do not count toward the units wanted until there are
/// this many times as many units, which bounds the memory. Stored cuts rest on this rough choice.
const MOST_SURPLUS: usize = 4;

impl ProductSearch<'_> {
    /// About `wanted` units of the whole product, whose constant factor is `sign`, and the work.
    pub(super) fn cut_into_units(&self, sign: Sign, wanted: usize) -> (Vec<Node>, u64) {
        let spans = whole(self.sets);
        let open = |factor: usize| {
            let frame = Frame::new(&self.surfaces[factor].bound, self.sets, &spans);
            Open { factor, frame: Arc::new(frame) }
        };
        let open = (0..self.surfaces.len()).map(open).collect();
        let mut pending = VecDeque::from([Node { spans, sign, open, ..Node::default() }]);
        let (mut units, mut counted, mut scratch) = (Vec::new(), 0, Scratch::default());
        while pending.len() + counted < wanted
            && let Some(mut node) = pending.pop_front()
        {
            kpol_support::stop::poll();
            match self.step(&mut node, &REVISION_1, &mut scratch) {
                Ok(Step::Nothing) => {}
                Ok(Step::Cut(cut)) => {
                    let mut first = Node::default();
                    node.split_off_first(cut, &mut first);
                    pending.extend([first, node]);
                }
                Ok(Step::Whole) if units.len() <= MOST_SURPLUS * wanted => units.push(node),
                // A sign that is refused here is refused again when its unit runs.
                Ok(Step::Whole | Step::Merge(_) | Step::Evaluate) | Err(_) => {
                    counted += 1;
                    units.push(node);
                }
            }
        }
        units.extend(pending);
        (units, scratch.work)
    }
}
