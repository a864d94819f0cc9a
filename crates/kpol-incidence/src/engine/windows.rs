//! The merge loop: one side in the order of its keys, and a window into it for each other point.
//!
//! The order is by buckets. One nondecreasing function sends keys and the ends of windows to
//! buckets, so a key in an earlier bucket than a window's start is certainly below the window. How
//! evenly the buckets fill affects only the number of pairs in windows, and that is counted.

use super::centre::Centred;
use fearless_simd::{Level, Simd, dispatch, f32x8, f64x8, i32x8, prelude::*};
use kpol_support::grow;
use kpol_support::simd::{LANES, load};
use std::ops::Range;

/// Finer buckets make narrower windows, and cost more to clear and to sum.
const POINTS_PER_BUCKET: usize = 4;
/// So that a small cell has some resolution too.
const LEAST_BUCKETS: usize = 8;
/// Bucket numbers pass through single precision, which holds them exactly up to 2^24.
const MOST_BUCKETS: usize = 1 << 23;

#[derive(Default)]
pub(super) struct Windows {
    /// The side that has the windows; the other is ordered.
    pub(super) side: usize,
    /// The middle of the range of ordered keys that windows reach, and its width.
    pub(super) middle: f64,
    pub(super) width: f64,
    /// The width of a bucket.
    pub(super) resolution: f64,
    lengths: [usize; 2],
    /// The bucket of each ordered point, and its place in that bucket.
    buckets: Vec<i32>,
    ranks: Vec<u32>,
    /// The place in the order at which each bucket starts.
    starts: Vec<u32>,
    /// The two ends of each window: first as buckets, then as places in the order.
    ends: [Vec<i32>; 2],
    /// The first `open_count` are the points whose windows are not empty.
    open: Vec<u32>,
    open_count: usize,
    order: Vec<u32>,
}

/// The function from keys to buckets. The first and the last take what no window reaches.
#[derive(Clone, Copy)]
struct Buckets {
    low: f64,
    scale: f64,
    last: f32,
}

impl Buckets {
    #[inline(always)]
    fn write<S: Simd>(self, keys: f64x8<S>, output: &mut [i32]) {
        let (low, high) = ((keys - self.low) * self.scale).split();
        let shifted: f32x8<S> = low.narrow(high) + 1.0;
        shifted.max(0.0).min(self.last).to_int::<i32x8<S>>().store_slice(output);
    }
}

impl Windows {
    /// Finds the windows of `side`, and returns how many pairs they hold, in linear time.
    pub(super) fn compute(
        &mut self,
        centred: &Centred,
        side: usize,
        lengths: [usize; 2],
        level: Level,
    ) -> u64 {
        (self.side, self.lengths) = (side, lengths);
        let (own, other) = (&centred.sides[side], &centred.sides[1 - side]);
        let (low, high) =
            (other.range.low.max(-own.reach.high), other.range.high.min(-own.reach.low));
        let count = (lengths[1 - side] / POINTS_PER_BUCKET + LEAST_BUCKETS).min(MOST_BUCKETS);
        (self.middle, self.width) = (0.5 * (low + high), (high - low).max(centred.error));
        self.resolution = self.width / count as f64;
        let buckets = Buckets { low, scale: 1.0 / self.resolution, last: (count + 2) as f32 };
        dispatch!(level, simd => self.assign(simd, centred, buckets));
        self.count_buckets(count + 3);
        self.place_ends()
    }

    /// The first pass of a counting sort: where each bucket starts, and each point's rank in its own.
    fn count_buckets(&mut self, buckets: usize) {
        let starts = grow(&mut self.starts, buckets + 1);
        starts.fill(0);
        let ranks = grow(&mut self.ranks, self.lengths[1 - self.side]);
        for (rank, &bucket) in ranks.iter_mut().zip(&self.buckets) {
            *rank = starts[bucket as usize + 1];
            starts[bucket as usize + 1] = *rank + 1;
        }
        let mut total = 0;
        for start in starts.iter_mut() {
            total += *start;
            *start = total;
        }
    }

    /// Turns the ends of the windows from buckets into places, and returns the pairs between them.
    fn place_ends(&mut self) -> u64 {
        let ([lows, highs], starts) = (&mut self.ends, &self.starts[..]);
        let open = grow(&mut self.open, self.lengths[self.side]);
        let (mut held, mut open_count) = (0, 0);
        for (position, (low, high)) in lows[..open.len()].iter_mut().zip(highs).enumerate() {
            let (start, end) = (starts[*low as usize], starts[*high as usize + 1]);
            (*low, *high) = (start as i32, end as i32);
            held += u64::from(end - start);
            open[open_count] = position as u32;
            open_count += usize::from(start < end);
        }
        self.open_count = open_count;
        held
    }

    /// Finds the bucket of each ordered key, and of the two ends -key ± margin of each window.
    #[inline(always)]
    fn assign<S: Simd>(&mut self, simd: S, centred: &Centred, buckets: Buckets) {
        let (own, other) = (&centred.sides[self.side], &centred.sides[1 - self.side]);
        let strides = self.lengths.map(|length| length.next_multiple_of(LANES));
        let outputs = grow(&mut self.buckets, strides[1 - self.side]).chunks_exact_mut(LANES);
        for (i, output) in outputs.enumerate() {
            buckets.write(load(simd, &other.keys, i * LANES), output);
        }
        let [lows, highs] =
            self.ends.each_mut().map(|ends| grow(ends, strides[self.side]).chunks_exact_mut(LANES));
        for (i, (low, high)) in lows.zip(highs).enumerate() {
            let target = -load(simd, &own.keys, i * LANES);
            let margin = load(simd, &own.margins, i * LANES);
            buckets.write(target - margin, low);
            buckets.write(target + margin, high);
        }
    }

    /// Carries out the counting sort that [`Windows::compute`] prepared.
    pub(super) fn sort(&mut self) {
        let length = self.lengths[1 - self.side];
        let (order, starts) = (grow(&mut self.order, length), &self.starts[..]);
        let points = self.buckets[..length].iter().zip(&self.ranks);
        for (position, (&bucket, &rank)) in points.enumerate() {
            order[(starts[bucket as usize] + rank) as usize] = position as u32;
        }
    }

    /// The positions of the ordered side, once sorted.
    #[inline]
    pub(super) fn order(&self) -> &[u32] {
        &self.order[..self.lengths[1 - self.side]]
    }

    /// The window of one point. Pairs before it are negative, and pairs after it positive.
    #[inline]
    pub(super) fn window(&self, position: usize) -> Range<usize> {
        self.ends[0][position] as u32 as usize..self.ends[1][position] as u32 as usize
    }

    /// The positions of the points whose windows are not empty.
    #[inline]
    pub(super) fn open(&self) -> &[u32] {
        &self.open[..self.open_count]
    }
}
