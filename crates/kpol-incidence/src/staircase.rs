//! All signs of one cell whose second side is ordered: a start of the order is negative for each
//! point, and an end positive. That takes linear space, and a logarithm more as blocks.

use crate::indexed::by_side;
use kpol_algebra::Sign;
use kpol_algebra::internal::Outcomes;
use std::ops::Range;

#[derive(Clone, Debug, Default)]
pub(crate) struct Staircase {
    /// The side that has the steps.
    pub(crate) side: usize,
    /// The ids of the other side.
    pub(crate) order: Vec<u32>,
    pub(crate) steps: Vec<Step>,
    /// The signs in the windows, one window after another.
    pub(crate) signs: Vec<Sign>,
}

#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub(crate) id: u32,
    /// Its pairs before these places of the order are negative, and after them positive.
    pub(crate) window: Range<usize>,
}

impl Staircase {
    /// Each step with the signs in its window.
    pub(crate) fn windows(&self) -> impl Iterator<Item = (&Step, &[Sign])> {
        let mut rest = &self.signs[..];
        self.steps.iter().map(move |step| {
            let signs;
            (signs, rest) = rest.split_at(step.window.len());
            (step, signs)
        })
    }

    /// The sign of a point and a surface, if they are in this cell.
    pub(crate) fn sign(&self, pair: [usize; 2]) -> Option<Sign> {
        let place = self.order.iter().position(|&id| id as usize == pair[1 - self.side])?;
        let (step, signs) = self.windows().find(|(step, _)| step.id as usize == pair[self.side])?;
        Some(match place.checked_sub(step.window.start) {
            None => Sign::Negative,
            Some(at) if at < signs.len() => signs[at],
            Some(_) => Sign::Positive,
        })
    }

    /// The pairs as disjoint blocks, none empty, with the outcomes of their signs.
    pub(crate) fn blocks(&self, outcomes: Outcomes, mut visit: impl FnMut(Sign, [&[u32]; 2])) {
        let mut block = |sign: Sign, own: &[u32], other: &[u32]| {
            if let Some(sign) = outcomes.of(sign).filter(|_| !other.is_empty()) {
                visit(sign, by_side(self.side, own, other));
            }
        };
        let mut ids = Vec::new();
        for (Step { id, window }, signs) in self.windows().filter(|(_, signs)| !signs.is_empty()) {
            for sign in Sign::ALL {
                let others = self.order[window.clone()].iter().zip(signs);
                ids.clear();
                ids.extend(others.filter(|other| *other.1 == sign).map(|other| *other.0));
                block(sign, std::slice::from_ref(id), &ids);
            }
        }
        // The positive ends are starts of the reversed order.
        let mut order = self.order.clone();
        for sign in [Sign::Negative, Sign::Positive] {
            let height = |window: &Range<usize>| match sign {
                Sign::Negative => window.start,
                _ => order.len() - window.end,
            };
            let mut steps: Vec<_> = self.steps.iter().map(|s| (height(&s.window), s.id)).collect();
            steps.sort_unstable();
            let (heights, ids): (Vec<usize>, Vec<u32>) = steps.into_iter().unzip();
            cover(&heights, &ids, &order, 0, &mut |own, other| block(sign, own, other));
            order.reverse();
        }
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
