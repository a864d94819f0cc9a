//! Finishing a cell all of whose signs are wanted, for the compact encoding of Theorem 6.

use super::{Cell, Engine, Pairs, Workspace};
use crate::indexed::{BySign, by_side};
use crate::staircase::{Staircase, Step};
use kpol_algebra::Sign;
use kpol_algebra::internal::Outcomes;

impl Engine<'_> {
    /// Finishes a cell whose windows are sorted, as a staircase. Each pair in a window is evaluated,
    /// and the window is trimmed of the negative signs at its start and the positive ones at its end.
    pub(super) fn list_leaf(&self, cell: &Cell<'_>, space: &mut Workspace) -> Pairs {
        let Workspace { centred, windows, staircase, .. } = space;
        let (side, order) = (windows.side, windows.order());
        let Staircase { order: others, steps, signs, .. } = staircase;
        others.clear();
        others.extend(order.iter().map(|&position| cell.clouds[1 - side].ids()[position as usize]));
        steps.clear();
        signs.clear();
        let (mut work, mut counts) = (0, BySign::default());
        for (position, &id) in cell.clouds[side].ids().iter().enumerate() {
            let (mut window, first) = (windows.window(position), signs.len());
            work += window.len() as u64;
            for &other in &order[window.clone()] {
                match self.sign(cell, centred, by_side(side, position, other as usize)) {
                    Some(Sign::Negative) if signs.len() == first => window.start += 1,
                    Some(sign) => signs.push(sign),
                    None => return Pairs { work, ..Pairs::default() },
                }
            }
            while signs[first..].last() == Some(&Sign::Positive) {
                signs.pop();
                window.end -= 1;
            }
            signs[first..].iter().for_each(|&sign| counts[sign] += 1);
            counts[Sign::Negative] += window.start as u64;
            counts[Sign::Positive] += (order.len() - window.end) as u64;
            steps.push(Step { id, window });
        }
        staircase.side = side;
        if !self.client.staircase(staircase) {
            staircase.blocks(Outcomes::SIGNS, |sign, ids| self.deliver(sign, ids));
        }
        Pairs { counts, work }
    }
}
