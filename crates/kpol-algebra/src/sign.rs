//! Signs, and counts of them.

use rug::Integer;
use std::cmp::Ordering;
use std::fmt;
use std::ops::{AddAssign, Index, IndexMut, Mul, Neg};

/// The sign of a real number. It prints as `-1`, `0` or `1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Sign {
    /// Below zero.
    Negative = -1,
    /// Exactly zero.
    Zero = 0,
    /// Above zero.
    Positive = 1,
}

impl Sign {
    /// The three signs in increasing order.
    pub const ALL: [Sign; 3] = [Sign::Negative, Sign::Zero, Sign::Positive];

    /// The position of this sign in [`Sign::ALL`].
    #[inline]
    pub const fn index(self) -> usize {
        (self as isize + 1) as usize
    }

    /// The sign of every number within `error` of `value`, if they share one. NaN gives `None`.
    #[doc(hidden)]
    #[inline]
    pub fn certain(value: f64, error: f64) -> Option<Sign> {
        kpol_support::float::certain_order(value, error).map(Sign::from)
    }
}

impl From<Ordering> for Sign {
    #[inline]
    fn from(order: Ordering) -> Sign {
        match order {
            Ordering::Less => Sign::Negative,
            Ordering::Equal => Sign::Zero,
            Ordering::Greater => Sign::Positive,
        }
    }
}

impl From<Sign> for Ordering {
    #[inline]
    fn from(sign: Sign) -> Ordering {
        (sign as i8).cmp(&0)
    }
}

impl Mul for Sign {
    type Output = Sign;
    #[inline]
    fn mul(self, other: Sign) -> Sign {
        (self as i8 * other as i8).cmp(&0).into()
    }
}

impl Neg for Sign {
    type Output = Sign;
    #[inline]
    fn neg(self) -> Sign {
        self * Sign::Negative
    }
}

impl fmt::Display for Sign {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (*self as i8).fmt(f)
    }
}

/// How many values have each sign. Index it by [`Sign`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SignCounts([Integer; 3]);

impl<T: Into<Integer>> From<[T; 3]> for SignCounts {
    /// From the negative, zero and positive counts, in that order.
    fn from(counts: [T; 3]) -> SignCounts {
        SignCounts(counts.map(Into::into))
    }
}

impl Index<Sign> for SignCounts {
    type Output = Integer;
    fn index(&self, sign: Sign) -> &Integer {
        &self.0[sign.index()]
    }
}

impl IndexMut<Sign> for SignCounts {
    fn index_mut(&mut self, sign: Sign) -> &mut Integer {
        &mut self.0[sign.index()]
    }
}

impl AddAssign<&SignCounts> for SignCounts {
    fn add_assign(&mut self, other: &SignCounts) {
        for sign in Sign::ALL {
            self[sign] += &other[sign];
        }
    }
}
