//! Finishing a cell as blocks of one sign each, for the compact encoding of Theorem 6.

use super::{Cell, Engine, Pairs, Workspace, by_side};
use kpol_algebra::Sign;

impl Engine<'_> {
    /// Finishes a cell whose windows are sorted, settling every pair in some block.
    pub(super) fn list_leaf(&self, cell: &Cell<'_>, space: &mut Workspace) -> Pairs {
        let Workspace { centred, windows, ids: by_sign, .. } = space;
        let (side, order) = (windows.side, windows.order());
        let mut others: Vec<u32> =
            order.iter().map(|&position| cell.clouds[1 - side].ids()[position as usize]).collect();
        let mut pairs = Pairs::default();
        // For each point, how many pairs at the start of the order are negative, and at its end positive.
        let mut steps = [Vec::new(), Vec::new()];
        let mut signs = Vec::new();
        for (position, id) in cell.clouds[side].ids().iter().enumerate() {
            let window = windows.window(position);
            signs.clear();
            signs.extend(
                order[window.clone()].iter().map(|&other| {
                    self.sign(cell, centred, by_side(side, position, other as usize))
                }),
            );
            pairs.work += signs.len() as u64;
            let start = signs.iter().take_while(|&&sign| sign == Sign::Negative).count();
            let end = signs.len()
                - signs.iter().rev().take_while(|&&sign| sign == Sign::Positive).count();
            steps[0].push((window.start + start, *id));
            steps[1].push((order.len() - window.start - end, *id));
            by_sign.iter_mut().for_each(Vec::clear);
            (start..end).for_each(|i| by_sign[signs[i].index()].push(others[window.start + i]));
            for sign in Sign::ALL {
                self.settle(
                    sign,
                    by_side(side, std::slice::from_ref(id), &by_sign[sign.index()]),
                    &mut pairs,
                );
            }
        }
        for (sign, mut steps) in [Sign::Negative, Sign::Positive].into_iter().zip(steps) {
            steps.sort_unstable();
            let (heights, ids): (Vec<usize>, Vec<u32>) = steps.into_iter().unzip();
            cover(&heights, &ids, &others, 0, &mut |own, other| {
                self.settle(sign, by_side(side, own, other), &mut pairs)
            });
            others.reverse();
        }
        pairs
    }
}

/// Covers the pairs of each `ids[i]` with `others[floor..heights[i]]`, for increasing heights, by
/// disjoint blocks. The middle step gives one block and leaves two staircases of half the length,
/// so a point is in a logarithmic number of blocks.
fn cover(
    heights: &[usize],
    ids: &[u32],
    others: &[u32],
    floor: usize,
    block: &mut impl FnMut(&[u32], &[u32]),
) {
    let flat = heights.partition_point(|&height| height <= floor);
    let (heights, ids) = (&heights[flat..], &ids[flat..]);
    let Some(&height) = heights.get(heights.len() / 2) else {
        return;
    };
    let middle = heights.partition_point(|&lower| lower < height);
    block(&ids[middle..], &others[floor..height]);
    cover(&heights[..middle], &ids[..middle], others, floor, block);
    cover(&heights[middle..], &ids[middle..], others, height, block);
}
