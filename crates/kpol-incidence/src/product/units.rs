//! Cutting a search into units: the top of the same tree of boxes, level by level.

use super::node::{Node, Open, Step};
use super::{ProductSearch, Scratch};
use kpol_algebra::Sign;
use kpol_partition::internal::{Frame, Span};
use std::collections::VecDeque;
use std::sync::Arc;

impl ProductSearch<'_> {
    pub(super) fn plan_units(&mut self, sign: Sign, wanted: usize) {
        let spans: Vec<Span> =
            self.sets.iter().map(|set| Span { start: 0, length: set.len() as u32 }).collect();
        let frames = self
            .surfaces
            .iter()
            .map(|surface| Arc::new(Frame::new(&surface.bound, self.sets, &spans)));
        let open = frames.enumerate().map(|(factor, frame)| Open { factor, frame }).collect();
        let mut pending = VecDeque::from([Node { spans, sign, open }]);
        let (mut units, mut scratch) = (Vec::new(), Scratch::default());
        // Boxes of one sign cost nothing, so they do not count toward the number wanted.
        let mut leaves = 0;
        while pending.len() + leaves < wanted {
            let Some(mut node) = pending.pop_front() else { break };
            match self.step(&mut node, &mut scratch) {
                Step::Nothing => {}
                Step::Cut(cut) => {
                    let mut first = Node::default();
                    node.split_off_first(cut, &mut first);
                    pending.extend([first, node]);
                }
                step => {
                    leaves += usize::from(!matches!(step, Step::Whole) || units.len() > 4 * wanted);
                    units.push(node);
                }
            }
        }
        units.extend(pending);
        (self.units, self.planning_work) = (units, scratch.work);
    }
}
