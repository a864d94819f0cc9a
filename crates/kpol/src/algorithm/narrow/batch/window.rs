//! The members of a set of integers that lie in one unit and can be in a row.

use super::LIMIT;
use crate::algorithm::model::domain::Domain;
use crate::{Number, Set};
use kpol_support::float::Interval;
use std::ops::Range;

/// A member goes by its *offset*, from the first of these.
#[derive(Clone)]
pub(crate) struct Window<'a> {
    pub(crate) positions: Range<u128>,
    /// The least and the greatest.
    pub(crate) ends: [f64; 2],
    /// Whether the unit has members below those, and above them.
    pub(crate) is_cut: [bool; 2],
    members: Members<'a>,
}

#[derive(Clone, Copy)]
enum Members<'a> {
    Consecutive,
    Step(f64),
    List(&'a [Number]),
}

fn double(number: &Number) -> f64 {
    number.small().expect("a member of a window is short").0 as f64
}

impl<'a> Window<'a> {
    /// `None` if there is none.
    pub(crate) fn new(
        set: &'a Set,
        domain: &Domain<'_>,
        limits: &Range<u128>,
    ) -> Option<Window<'a>> {
        let positions =
            domain.within(Interval { low: 1.0 - LIMIT, high: LIMIT - 1.0 }, limits.clone());
        if positions.is_empty() {
            return None;
        }
        let value = |position| double(&set.at(position));
        let ends = [value(positions.start), value(positions.end - 1)];
        let members = if ends[1] - ends[0] + 1.0 == (positions.end - positions.start) as f64 {
            Members::Consecutive
        } else if set.is_range() {
            Members::Step(value(positions.start + 1) - ends[0])
        } else {
            Members::List(&set.values()[positions.start as usize..positions.end as usize])
        };
        let is_cut = [limits.start < positions.start, positions.end < limits.end];
        Some(Window { positions, ends, is_cut, members })
    }

    /// The offsets of the members from `low` to `high`, which are integers.
    #[inline(always)]
    pub(crate) fn between(&self, low: f64, high: f64) -> Range<u64> {
        let [least, greatest] = self.ends;
        let (low, high) =
            (if low < least { least } else { low }, if high > greatest { greatest } else { high });
        if low > high {
            return 0..0;
        }
        let [start, end] = [low - least, high - least].map(|distance| distance as i64 as u64);
        match self.members {
            Members::Consecutive => start..end + 1,
            Members::Step(step) => start.div_ceil(step as u64)..end / step as u64 + 1,
            Members::List(values) => {
                let start = values.partition_point(|value| double(value) < low);
                let end = match values.get(start) {
                    Some(first) if low == high => start + usize::from(double(first) == low),
                    _ => values.partition_point(|value| double(value) <= high),
                };
                start as u64..end as u64
            }
        }
    }

    #[inline(always)]
    pub(crate) fn has(&self, value: f64) -> bool {
        match self.members {
            Members::Consecutive => (self.ends[0] <= value) & (value <= self.ends[1]),
            Members::Step(_) | Members::List(_) => !self.between(value, value).is_empty(),
        }
    }

    /// The members of a batch of ranges together, where one vector loop can count them.
    #[inline(always)]
    pub(crate) fn count_all(&self, lows: &[f64], highs: &[f64]) -> Option<u64> {
        // Added to an integer from 0 up to it, this leaves that in the low bits.
        const BASE: f64 = 2.0 * LIMIT;
        let [least, greatest] = self.ends;
        let count = |(&low, &high): (&f64, &f64)| {
            let length = if high < greatest { high } else { greatest }
                - if low > least { low } else { least }
                + 1.0;
            (if length > 0.0 { length } else { 0.0 } + BASE).to_bits() - BASE.to_bits()
        };
        let is_plain = self.is_consecutive() && self.is_cut == [false; 2];
        (is_plain && lows.len() <= 1 << 11).then(|| lows.iter().zip(highs).map(count).sum())
    }

    /// What to take from a member for its position less `first`, if that is the same for all.
    pub(crate) fn shift(&self, first: u128) -> Option<f64> {
        let before = u32::try_from(self.positions.start - first).ok()?;
        self.is_consecutive().then(|| self.ends[0] - f64::from(before))
    }

    /// Whether it has every integer between its ends.
    #[inline]
    pub(crate) fn is_consecutive(&self) -> bool {
        matches!(self.members, Members::Consecutive)
    }

    pub(crate) fn is_progression(&self) -> bool {
        !matches!(self.members, Members::List(_))
    }

    /// Whether the unit may have a member beyond the window, between `low` and `high`.
    #[inline(always)]
    pub(crate) fn is_left_by(&self, low: f64, high: f64) -> bool {
        (self.is_cut[0] & (low <= -LIMIT)) | (self.is_cut[1] & (high >= LIMIT))
    }

    /// Of a member.
    #[inline]
    pub(crate) fn position(&self, value: f64) -> u128 {
        let offset = if self.is_consecutive() {
            (value - self.ends[0]) as i64 as u64
        } else {
            self.between(value, value).start
        };
        self.positions.start + u128::from(offset)
    }

    /// The offsets of some positions, if they are all in the window.
    pub(crate) fn offsets(&self, positions: &Range<u128>) -> Option<Range<u64>> {
        let Range { start, end } = self.positions;
        (start <= positions.start && positions.end <= end)
            .then(|| (positions.start - start) as u64..(positions.end - start) as u64)
    }

    /// Writes the members from one offset on, `stride` apart.
    #[inline]
    pub(crate) fn write(&self, first: u64, stride: u64, values: &mut [f64]) {
        let step = match self.members {
            Members::Consecutive => 1.0,
            Members::Step(step) => step,
            Members::List(members) => {
                let members = members[first as usize..].iter().step_by(stride as usize);
                return values
                    .iter_mut()
                    .zip(members)
                    .for_each(|(value, member)| *value = double(member));
            }
        };
        let (start, step) =
            (self.ends[0] + step * first as i64 as f64, step * stride as i64 as f64);
        (0..).zip(values).for_each(|(at, value): (i32, _)| *value = start + step * f64::from(at));
    }
}
