//! Small arrays with an entry for each side or each sign. Side 0 is the points, side 1 the surfaces.

use kpol_algebra::Sign;
use std::ops::{Index, IndexMut};

/// `own` and `other` as a pair indexed by side.
#[inline]
pub(crate) fn by_side<T>(side: usize, own: T, other: T) -> [T; 2] {
    if side == 0 { [own, other] } else { [other, own] }
}

/// An entry for each sign, in the order of [`Sign::ALL`].
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct BySign<T>(pub(crate) [T; 3]);

impl<T: Copy + Default> BySign<T> {
    pub(crate) fn from_fn(entry: impl FnMut(Sign) -> T) -> BySign<T> {
        BySign(Sign::ALL.map(entry))
    }

    /// `entry` for one sign, and zero or `false` for the others.
    pub(crate) fn only(sign: Sign, entry: T) -> BySign<T> {
        BySign::from_fn(|other| if other == sign { entry } else { T::default() })
    }
}

impl<T> Index<Sign> for BySign<T> {
    type Output = T;

    fn index(&self, sign: Sign) -> &T {
        &self.0[sign.index()]
    }
}

impl<T> IndexMut<Sign> for BySign<T> {
    fn index_mut(&mut self, sign: Sign) -> &mut T {
        &mut self.0[sign.index()]
    }
}
