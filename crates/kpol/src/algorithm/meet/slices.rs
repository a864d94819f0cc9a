//! Cutting the keys into slices by value, so that one slice at a time is in memory.

use super::half::{Half, Span, total};
use super::key::Key;
use kpol_support::Rng;

/// Keys sampled for each slice. Slices then differ in size by about an eighth.
const SAMPLES: usize = 64;

/// Drops the tuples whose keys are outside the other half's range.
pub(super) fn clip<K: Key>(halves: &mut [Half<'_, K>; 2]) {
    let ranges = halves.each_ref().map(|half| {
        let low = half.spans[0].iter().map(|span| half.key((span.run, span.start))).min();
        low.zip(half.spans[0].iter().map(|span| half.key((span.run, span.end - 1))).max())
    });
    for (half, other) in halves.iter_mut().zip(ranges.iter().rev()) {
        let clipped = half.spans[0].iter().filter_map(|&span| {
            let (low, high) = other.as_ref()?;
            let start = half.search(span, span.start, |key| key < low);
            let end = half.search(span, span.end, |key| key <= high);
            (start < end).then_some(Span { start, end, ..span })
        });
        half.spans[0] = clipped.collect();
    }
}

/// Keys that cut these halves into slices of about `size` keys, in increasing order.
pub(super) fn bounds<K: Key>(halves: &[Half<'_, K>], size: usize) -> Vec<K> {
    if halves.iter().map(|half| total(&half.spans[0])).sum::<usize>() <= size {
        return Vec::new();
    }
    // One key at random from each stretch of tuples.
    let (stretch, mut rng) = ((size / SAMPLES).max(1), Rng::with_seed(0));
    let (mut sample, mut passed, mut next, mut stretches) = (Vec::new(), 0, 0, 0);
    for (half, &span) in
        halves.iter().flat_map(|half| half.spans[0].iter().map(move |span| (half, span)))
    {
        while next < passed + span.len() {
            sample.push(half.key((span.run, span.start + (next - passed) as u32)));
            stretches += 1;
            next = stretches * stretch + rng.index(stretch);
        }
        passed += span.len();
    }
    sample.sort_unstable();
    let mut bounds: Vec<K> = sample.into_iter().step_by(SAMPLES).skip(1).collect();
    bounds.dedup();
    bounds
}

/// Walks through the keys of a half in increasing order.
pub(super) struct Cursor<'a, K: Key> {
    half: &'a Half<'a, K>,
    /// What is left of each run.
    rest: Vec<Span>,
    /// The tuples with smaller keys than are left.
    pub(super) passed: usize,
}

impl<'a, K: Key> Cursor<'a, K> {
    /// At the start of a slice.
    pub(super) fn new(half: &'a Half<'a, K>, bounds: &[K], slice: usize) -> Self {
        let mut cursor = Cursor { half, rest: half.spans[0].clone(), passed: 0 };
        if let Some(before) = slice.checked_sub(1) {
            cursor.advance(bounds.get(before), &mut Vec::new());
        }
        cursor
    }

    /// Replaces `spans` by the tuples that are left below `bound`, or by all.
    pub(super) fn advance(&mut self, bound: Option<&K>, spans: &mut Vec<Span>) {
        spans.clear();
        // Neighbouring runs advance alike, and so do those two apart when the key turns.
        let mut steps = [0, 0];
        self.rest.retain_mut(|rest| {
            let end = match bound {
                Some(bound) if self.half.key((rest.run, rest.start)) >= *bound => return true,
                Some(bound) => {
                    let later = Span { start: rest.start + 1, ..*rest };
                    self.half.search(later, rest.start + steps[0], |key| key < bound)
                }
                None => rest.end,
            };
            spans.push(Span { end, ..*rest });
            (steps, rest.start) = ([steps[1], end - rest.start], end);
            rest.start < rest.end
        });
        self.passed += total(spans);
    }
}

/// The spans in groups of at most `most` tuples. Only a key with very many tuples needs two.
pub(super) fn chunks(spans: &[Span], most: usize) -> Vec<std::borrow::Cow<'_, [Span]>> {
    if total(spans) <= most {
        return Vec::from_iter((!spans.is_empty()).then_some(spans.into()));
    }
    let (mut chunks, mut room) = (Vec::<Vec<Span>>::new(), 0);
    for mut span in spans.iter().copied() {
        while span.len() > 0 {
            if room == 0 {
                chunks.push(Vec::new());
                room = most;
            }
            let (end, last) = (span.start + span.len().min(room) as u32, chunks.len() - 1);
            chunks[last].push(Span { end, ..span });
            (room, span.start) = (room - (end - span.start) as usize, end);
        }
    }
    chunks.into_iter().map(Into::into).collect()
}
