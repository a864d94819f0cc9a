//! Producing the keys of a half one slice of values at a time, so that only that is in memory.

use super::half::{Half, Span, total};
use super::key::Key;

/// How the keys of two halves are cut by value.
pub(super) struct Slicing<K> {
    /// The bounds between the slices of each half. They are the same unless the keys are composite.
    pub(super) bounds: [Vec<K>; 2],
    /// About how many keys a slice has.
    pub(super) size: usize,
}

/// Walks through the keys of a half in increasing order.
pub(super) struct Cursor<'a, K: Key> {
    half: &'a Half<'a, K>,
    /// What is left of each run.
    rest: Vec<Span>,
    /// The tuples with smaller keys than are left.
    pub(super) passed: usize,
    /// The runs that were searched for a bound.
    pub(super) work: u64,
}

impl<'a, K: Key> Cursor<'a, K> {
    /// At the start of a slice.
    pub(super) fn new(half: &'a Half<'a, K>, bounds: &[K], slice: usize) -> Self {
        let mut cursor = Cursor { half, rest: half.finite.clone(), passed: 0, work: 0 };
        if let Some(before) = slice.checked_sub(1) {
            cursor.advance(bounds.get(before), &mut Vec::new());
        }
        cursor
    }

    /// Replaces `spans` by the tuples that are left below `bound`, or by all. Each run is searched
    /// from a guess, so a slice costs a few keys for each run.
    pub(super) fn advance(&mut self, bound: Option<&K>, spans: &mut Vec<Span>) {
        spans.clear();
        self.work += self.rest.len() as u64;
        // Neighbouring runs advance alike, and so do those two apart when the key turns.
        let mut steps = [0, 0];
        self.rest.retain_mut(|rest| {
            let end = match bound {
                Some(bound) if self.half.key(rest.item(0)) >= *bound => return true,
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
