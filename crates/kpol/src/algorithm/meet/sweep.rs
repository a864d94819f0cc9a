//! One box of each half, swept in the order of their keys, with the join that suits each slice.

use super::half::{Half, Item, Span, total};
use super::key::{Key, Width};
use super::meeting::Meeting;
use super::slices::{self, Cursor, Slicing};
use super::structure::Structure;
use super::{composite, equal, order, thin};
use crate::algorithm::matches::Matches;
use crate::{Sign, memory};
use kpol_algebra::internal::Goal;
use kpol_support::{lock, stop};
use std::ops::Range;

/// A box of each half.
pub(super) struct Halves<'a, K: Key> {
    pub(super) sides: [Half<'a, K>; 2],
    /// If some key is 0/0, which matches anything: the finite keys before the cut drops any.
    all_finite: [Vec<Span>; 2],
}

impl<'a, K: Key> Halves<'a, K> {
    pub(super) fn new(meeting: &'a Meeting<'a>, pair: u64) -> Halves<'a, K> {
        let Meeting { job, layout, recipes, hasher, .. } = meeting;
        let half = |side| Half::new(&recipes[side], layout.ranges(pair, side), hasher, job.options);
        let sides: [Half<'a, K>; 2] = stop::aside(|heeded| {
            rayon::join(|| heeded.during(|| half(0)), || heeded.during(|| half(1)))
        })
        .into();
        let needed = sides.iter().any(|half| !half.indeterminate.is_empty());
        let all_finite = sides.each_ref().map(|half| {
            if needed { memory::collect(half.finite.iter().copied()) } else { Vec::new() }
        });
        Halves { sides, all_finite }
    }
}

/// Those boxes, cut into slices.
pub(super) struct Sweep<'a, K: Key> {
    meeting: &'a Meeting<'a>,
    halves: [Half<'a, K>; 2],
    all_finite: [Vec<Span>; 2],
    slicing: Slicing<K>,
    /// How many slices are joined as one, now that some of their keys are dropped.
    merged: usize,
}

impl<'a, K: Key> Sweep<'a, K> {
    pub(super) fn new(
        meeting: &'a Meeting<'a>,
        halves: Halves<'a, K>,
        slicing: Slicing<K>,
    ) -> Self {
        let Halves { mut sides, all_finite } = halves;
        let Meeting { job, layout, .. } = meeting;
        let meets_integers = matches!(layout.structure, Structure::Sum(_))
            && layout.scaled.width != Width::Long
            && job.task.goal != Goal::CountSigns;
        let merged = if meets_integers { thin::thin(meeting, &mut sides) } else { 1 };
        Sweep { meeting, halves: sides, all_finite, slicing, merged }
    }

    /// The number of slices of the first half.
    pub(super) fn slices(&self) -> usize {
        self.slicing.bounds[0].len() + 1
    }

    /// Where one of those begins, unless it is the first.
    pub(super) fn least_key(&self, slice: usize) -> &K {
        &self.slicing.bounds[0][slice - 1]
    }

    pub(super) fn bytes_per_thread(&self) -> usize {
        let runs: usize = self.halves.iter().map(|half| half.finite.len()).sum();
        self.slicing.size * self.meeting.layout.key_bytes + 2 * runs * size_of::<Span>()
    }

    /// Makes sure that so many threads can each have their cursors and join a usual slice.
    pub(super) fn claim_joins(&self, threads: usize) {
        let runs: usize = self.halves.iter().map(|half| half.finite.len()).sum();
        let keys: usize = self.halves.iter().map(|half| total(&half.finite)).sum();
        // What is left of each run, and the spans of a slice in a vector that has doubled.
        let cursors = 3 * runs * size_of::<Span>();
        drop(memory::claim_each(threads, cursors + self.join_bytes(self.slicing.size.min(keys))));
    }

    /// A join of far more keys than a usual slice has, as when very many are equal, claims its own.
    fn claim_join(&self, keys: usize) -> memory::Claim {
        let is_usual = keys <= 2 * self.slicing.size;
        memory::claim(if is_usual { 0 } else { self.join_bytes(keys) as u64 })
    }

    fn join_bytes(&self, keys: usize) -> usize {
        keys * self.meeting.layout.key_bytes
    }

    pub(super) fn preparation(&self) -> u64 {
        self.halves[0].work + self.halves[1].work
    }

    /// Meets some slices of the first half with all of the second.
    pub(super) fn run(&self, slices: Range<usize>, matches: &mut Matches<'_>) {
        if slices.start == 0 {
            self.poles(matches);
        }
        let (bounds, signs) =
            (&self.slicing.bounds, self.meeting.job.task.goal == Goal::CountSigns);
        let cursor = |side: usize, slice| Cursor::new(&self.halves[side], &bounds[side], slice);
        let (mut first, mut second) = (cursor(0, slices.start), cursor(1, slices.start));
        let (mut own, mut other) = (Vec::new(), Vec::new());
        let mut buffers = lock(&self.meeting.spare).pop().unwrap_or_default();
        for slice in slices.clone().step_by(self.merged) {
            let last = slices.end.min(slice.saturating_add(self.merged)) - 1;
            if matches.stopped() {
                return;
            }
            first.advance(bounds[0].get(last), &mut own);
            if self.meeting.outer.is_some() {
                // G may vanish at any two keys, so every slice of the second half is tried.
                matches.tally.work += std::mem::replace(&mut second, cursor(1, 0)).work;
                for bound in bounds[1].iter().map(Some).chain([None]) {
                    second.advance(bound, &mut other);
                    self.join([&own, &other], &mut buffers, matches);
                }
            } else if self.meeting.has_twins {
                self.join_twins(&own, &mut buffers, matches);
            } else if signs && !matches.only_counts() {
                // A condition spans both halves, so every pair must be tested against it.
                let order = |p, q| self.halves[0].key(p).cmp(&self.halves[1].key(q));
                let sign = |p, q| self.meeting.outcomes.of(order(p, q).into());
                self.each_pair([&own, &self.halves[1].finite], sign, matches);
            } else {
                let below = second.passed;
                second.advance(bounds[1].get(last), &mut other);
                self.join([&own, &other], &mut buffers, matches);
                if signs {
                    let above = total(&self.halves[1].finite) - second.passed;
                    let pairs =
                        [above, 0, below].map(|others| others as u128 * total(&own) as u128);
                    self.add(pairs, matches);
                }
            }
        }
        matches.tally.work += first.work + second.work;
        lock(&self.meeting.spare).push(buffers);
    }

    /// Counts the pairs whose first key is below, equal to and above the second.
    fn add(&self, pairs: [u128; 3], matches: &mut Matches<'_>) {
        for (sign, count) in Sign::ALL.into_iter().zip(pairs) {
            if let Some(outcome) = self.meeting.outcomes.of(sign) {
                matches.count(outcome, count);
            }
        }
    }

    fn join(&self, spans: [&[Span]; 2], buffers: &mut equal::Buffers, matches: &mut Matches<'_>) {
        let (Meeting { job, layout, outer, hasher, .. }, halves) = (self.meeting, &self.halves);
        let [first, second] = spans.map(|spans| slices::chunks(spans, layout.chunk));
        for spans in first.iter().flat_map(|own| second.iter().map(move |other| [&**own, other])) {
            if matches.stopped()
                || outer.as_ref().is_some_and(|outer| !composite::may_vanish(outer, halves, spans))
            {
                continue;
            }
            let keys = total(spans[0]) + total(spans[1]);
            let _claim = self.claim_join(keys);
            matches.tally.work += keys as u64;
            if let Some(outer) = outer {
                composite::join(outer, halves, spans, matches);
            } else if matches.only_counts()
                && let Some(keys) = order::crowded(halves, spans)
            {
                self.add(order::by_table(halves, spans, keys).map(u128::from), matches);
            } else if job.task.goal == Goal::CountSigns {
                self.add(order::by_sorting(halves, spans).map(u128::from), matches);
            } else {
                equal::join(halves, spans, hasher, buffers, matches);
            }
        }
    }

    fn join_twins(&self, spans: &[Span], buffers: &mut equal::Buffers, matches: &mut Matches<'_>) {
        let (Meeting { layout, hasher, excludes_diagonal, .. }, halves) =
            (self.meeting, &self.halves);
        let is_plain = (1..=layout.chunk).contains(&total(spans));
        if !is_plain || (matches.only_counts() && order::crowded(halves, [spans; 2]).is_some()) {
            return self.join([spans; 2], buffers, matches);
        }
        let _claim = self.claim_join(total(spans));
        matches.tally.work += total(spans) as u64;
        equal::join_twins(halves, spans, hasher, buffers, matches);
        if matches.only_counts() {
            matches.count(Sign::Zero, total(spans) as u128);
        } else if !excludes_diagonal {
            for item in spans.iter().flat_map(|span| span.items()) {
                halves.iter().for_each(|half| half.place(item, &mut matches.positions));
                matches.take(Sign::Zero);
            }
        }
    }

    /// Ratios over zero agree with one another, and zero over zero with everything.
    fn poles(&self, matches: &mut Matches<'_>) {
        let ([first, second], finite) = (&self.halves, &self.all_finite);
        let agreeing: [[&[Span]; 2]; 6] = [
            [&first.infinite, &second.infinite],
            [&first.indeterminate, &finite[1]],
            [&first.indeterminate, &second.infinite],
            [&first.indeterminate, &second.indeterminate],
            [&finite[0], &second.indeterminate],
            [&first.infinite, &second.indeterminate],
        ];
        for spans in agreeing {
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
        let output = matches.output;
        let items = |side: usize| spans[side].iter().flat_map(|span| span.items());
        for p in items(0).take_while(|_| !spans[1].is_empty() && !output.stopped()) {
            self.halves[0].place(p, &mut matches.positions);
            for q in items(1).take_while(|_| !output.stopped()) {
                self.halves[1].place(q, &mut matches.positions);
                if let Some(sign) = sign(p, q) {
                    matches.take(sign);
                }
            }
        }
    }
}
