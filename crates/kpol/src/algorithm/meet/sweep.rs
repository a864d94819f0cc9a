//! One box of each half, swept in the order of their keys, with the join that suits each slice.

use super::half::{Half, Item, Span, total};
use super::key::{Key, Width};
use super::slices::{self, Cursor};
use super::{Meeting, composite, equal, order};
use crate::Sign;
use crate::algorithm::matches::Matches;
use kpol_algebra::internal::Goal;
use kpol_support::lock;
use std::ops::Range;

/// A slice has this many keys for each run, to repay finding its bounds there, or eight times as
/// many if the keys are long. More would leave the cache.
const KEYS_PER_RUN: usize = 24;
const SMALLEST_SLICE: usize = 1 << 16;

/// A box of each half, cut into slices.
pub(super) struct Sliced<'a, K: Key> {
    meeting: &'a Meeting<'a>,
    halves: [Half<'a, K>; 2],
    /// The bounds between the slices of each half. They are the same unless the keys are composite.
    bounds: [Vec<K>; 2],
    size: usize,
    /// Tuples with a finite key, before any were dropped.
    finite: [Vec<Span>; 2],
}

impl<'a, K: Key> Sliced<'a, K> {
    pub(super) fn new(meeting: &'a Meeting<'a>, pair: u64) -> Sliced<'a, K> {
        let Meeting { layout, recipes, hasher, .. } = meeting;
        let boxes = layout.boxes(1) as u64;
        let half = |side: usize, index| {
            Half::new(
                &recipes[side],
                layout.ranges(side, index),
                (hasher.prime.modulus, hasher.unit),
            )
        };
        let mut halves: [Half<'a, K>; 2] =
            rayon::join(|| half(0, pair / boxes), || half(1, pair % boxes)).into();
        let has_wild = halves.iter().any(|half| !half.spans[2].is_empty());
        let finite =
            halves.each_ref().map(|half| if has_wild { half.spans[0].clone() } else { Vec::new() });
        if meeting.outer.is_some() {
            let bounds =
                [0, 1].map(|side| slices::bounds(&halves[side..=side], layout.chunk / 8 * 3));
            return Sliced { meeting, halves, bounds, size: layout.chunk, finite };
        }
        if meeting.task.goal != Goal::CountSigns {
            slices::clip(&mut halves);
        }
        let runs = halves[0].spans[0].len() + halves[1].spans[0].len();
        let per_run = KEYS_PER_RUN * if layout.scaled.width == Width::Long { 8 } else { 1 };
        let keys = total(&halves[0].spans[0]) + total(&halves[1].spans[0]);
        let per_unit = keys / (meeting.units / meeting.pairs()).max(1) as usize;
        let size = (per_run * runs)
            .max(SMALLEST_SLICE)
            .min(per_unit.max(runs).max(1 << 10))
            .min(layout.chunk);
        let bounds = slices::bounds(&halves, size);
        Sliced { meeting, halves, bounds: [bounds.clone(), bounds], size, finite }
    }

    pub(super) fn slices(&self) -> usize {
        self.bounds[0].len() + 1
    }

    /// The memory that one thread takes.
    pub(super) fn bytes(&self) -> usize {
        let runs: usize = self.halves.iter().map(|half| half.spans[0].len()).sum();
        self.size * self.meeting.layout.key_bytes + 2 * runs * size_of::<Span>()
    }

    pub(super) fn work(&self) -> u64 {
        self.halves[0].work + self.halves[1].work
    }

    pub(super) fn run(&self, slices: Range<usize>, matches: &mut Matches<'_>) {
        if slices.start == 0 {
            self.poles(matches);
        }
        let Meeting { task, outer, .. } = self.meeting;
        let cursor =
            |side: usize, slice| Cursor::new(&self.halves[side], &self.bounds[side], slice);
        let (mut first, mut second) = (cursor(0, slices.start), cursor(1, slices.start));
        let (mut own, mut other) = (Vec::new(), Vec::new());
        let mut buffers = lock(&self.meeting.spare).pop().unwrap_or_default();
        for slice in slices {
            if matches.stopped() {
                return;
            }
            first.advance(self.bounds[0].get(slice), &mut own);
            if outer.is_some() {
                second = cursor(1, 0);
                for bound in self.bounds[1].iter().map(Some).chain([None]) {
                    second.advance(bound, &mut other);
                    self.join([&own, &other], &mut buffers, matches);
                }
            } else if task.goal == Goal::CountSigns && !matches.only_counts() {
                let sign = |p, q| {
                    self.meeting
                        .outcomes
                        .of(self.halves[0].key(p).cmp(&self.halves[1].key(q)).into())
                };
                self.each_pair([&own, &self.halves[1].spans[0]], sign, matches);
            } else {
                let below = second.passed;
                second.advance(self.bounds[1].get(slice), &mut other);
                self.join([&own, &other], &mut buffers, matches);
                if task.goal == Goal::CountSigns {
                    let above = total(&self.halves[1].spans[0]) - second.passed;
                    self.add(
                        [above, 0, below].map(|others| others as u128 * total(&own) as u128),
                        matches,
                    );
                }
            }
        }
        lock(&self.meeting.spare).push(buffers);
    }

    fn add(&self, counts: [u128; 3], matches: &mut Matches<'_>) {
        for (outcome, count) in self.meeting.outcomes.0.into_iter().zip(counts) {
            outcome.into_iter().for_each(|sign| matches.count(sign, count));
        }
    }

    fn join(&self, spans: [&[Span]; 2], buffers: &mut equal::Buffers, matches: &mut Matches<'_>) {
        let (Meeting { task, layout, outer, hasher, .. }, halves) = (self.meeting, &self.halves);
        let [first, second] = spans.map(|spans| slices::chunks(spans, layout.chunk));
        for spans in first.iter().flat_map(|own| second.iter().map(move |other| [&**own, other])) {
            if matches.stopped()
                || outer.as_ref().is_some_and(|outer| !composite::may_vanish(outer, halves, spans))
            {
                continue;
            }
            matches.tally.work += (total(spans[0]) + total(spans[1])) as u64;
            if let Some(outer) = outer {
                composite::join(outer, halves, spans, matches);
            } else if let Some(table) =
                matches.only_counts().then(|| order::crowded(halves, spans)).flatten()
            {
                self.add(order::by_table(halves, spans, table).map(u128::from), matches);
            } else if task.goal == Goal::CountSigns {
                self.add(order::by_sorting(halves, spans).map(u128::from), matches);
            } else {
                equal::join(halves, spans, hasher, buffers, matches);
            }
        }
    }

    /// Ratios over zero agree with one another, and zero over zero with everything.
    fn poles(&self, matches: &mut Matches<'_>) {
        let kind = |side: usize, kind: usize| {
            if kind == 0 { &self.finite[side][..] } else { &self.halves[side].spans[kind] }
        };
        for spans in
            [[1, 1], [2, 0], [2, 1], [2, 2], [0, 2], [1, 2]].map(|[p, q]| [kind(0, p), kind(1, q)])
        {
            if matches.only_counts() {
                matches.count(Sign::Zero, total(spans[0]) as u128 * total(spans[1]) as u128);
            } else {
                self.each_pair(spans, |_, _| Some(Sign::Zero), matches);
            }
        }
    }

    fn each_pair(
        &self,
        spans: [&[Span]; 2],
        sign: impl Fn(Item, Item) -> Option<Sign>,
        matches: &mut Matches<'_>,
    ) {
        let (items, output) =
            (|side: usize| spans[side].iter().flat_map(|span| span.items()), matches.output);
        for p in items(0).take_while(|_| !spans[1].is_empty() && !output.stopped()) {
            self.halves[0].place(p, &mut matches.positions);
            for q in items(1).take_while(|_| !output.stopped()) {
                self.halves[1].place(q, &mut matches.positions);
                sign(p, q).into_iter().for_each(|sign| matches.take(sign));
            }
        }
    }
}
