//! The bounds between slices: quantiles of a sample of the keys.

use crate::algorithm::meet::half::{Half, Span, total};
use crate::algorithm::meet::key::{Key, Width};
use crate::algorithm::meet::meeting::Meeting;
use crate::algorithm::meet::slices::Slicing;
use crate::memory;
use kpol_algebra::internal::Goal;
use kpol_support::{Rng, stop};

/// A slice has this many keys for each run, to repay finding its bounds there, or eight times as
/// many if the keys are long. More would leave the cache.
const KEYS_PER_RUN: usize = 24;
/// With few runs, a slice still has enough keys to repay clearing its filters.
const USUAL_SLICE: usize = 1 << 16;
/// It is made smaller, down to this, when that gives each unit a slice.
const SMALLEST_SLICE: usize = 1 << 10;
/// Keys sampled for each slice. Slices then differ in size by about 1/√64, an eighth.
const SAMPLES: usize = 64;

/// Cuts the keys of two halves into slices. Keys that cannot matter are dropped first.
pub(super) fn slicing<K: Key>(meeting: &Meeting<'_>, halves: &mut [Half<'_, K>; 2]) -> Slicing<K> {
    let Meeting { job, layout, .. } = meeting;
    if meeting.outer.is_some() {
        // Each slice of one half meets each of the other, and both must fit in a chunk with room.
        let bounds = [0, 1].map(|side| quantiles(&halves[side..=side], layout.chunk / 8 * 3));
        return Slicing { bounds, size: layout.chunk };
    }
    if job.task.goal != Goal::CountSigns {
        clip(halves);
    }
    let runs: usize = halves.iter().map(|half| half.finite.len()).sum();
    let keys: usize = halves.iter().map(|half| total(&half.finite)).sum();
    let per_run = KEYS_PER_RUN * if layout.scaled.width == Width::Long { 8 } else { 1 };
    let per_unit = keys / (job.cutting.units / layout.pairs()).max(1) as usize;
    let size = (per_run * runs)
        .max(USUAL_SLICE)
        .min(per_unit.max(runs).max(SMALLEST_SLICE))
        .min(layout.chunk);
    let bounds = quantiles(halves, size);
    Slicing { bounds: [bounds.clone(), bounds], size }
}

/// Drops the tuples whose keys are outside the other half's range.
fn clip<K: Key>(halves: &mut [Half<'_, K>; 2]) {
    let ranges = halves.each_ref().map(|half| half.key_range(&half.finite));
    for (half, other) in halves.iter_mut().zip(ranges.iter().rev()) {
        let clipped = half.finite.iter().filter_map(|&span| {
            stop::poll();
            let [low, high] = other.as_ref()?;
            let start = half.search(span, span.start, |key| key < low);
            let end = half.search(span, span.end, |key| key <= high);
            (start < end).then_some(Span { start, end, ..span })
        });
        half.finite = memory::collect(clipped);
    }
}

/// Keys that cut these halves into slices of about `size` keys, in increasing order.
fn quantiles<K: Key>(halves: &[Half<'_, K>], size: usize) -> Vec<K> {
    if halves.iter().map(|half| total(&half.finite)).sum::<usize>() <= size {
        return Vec::new();
    }
    // The tuples are taken in order, and one at random is sampled from each stretch of them.
    let (stretch, mut rng) = ((size / SAMPLES).max(1), Rng::with_seed(0));
    let (mut sample, mut passed, mut next) = (Vec::new(), 0, 0);
    for half in halves {
        for &span in &half.finite {
            while next < passed + span.len() {
                memory::watch();
                memory::reserve(&mut sample, 1);
                sample.push(half.key(span.item((next - passed) as u32)));
                next = sample.len() * stretch + rng.index(stretch);
            }
            passed += span.len();
        }
    }
    sample.sort_unstable();
    let mut bounds: Vec<K> = sample.into_iter().step_by(SAMPLES).skip(1).collect();
    bounds.dedup();
    bounds
}
