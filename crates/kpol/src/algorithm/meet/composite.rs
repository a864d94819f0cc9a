//! Section 3.2: the zeros of G(first key, second key), by `roots` on the two sets of distinct keys.

use super::half::{Half, Item, Span};
use super::key::Key;
use crate::algorithm::matches::Matches;
use crate::algorithm::roots::Roots;
use crate::algorithm::search::Output;
use crate::algorithm::task::Task;
use crate::{Equation, Set, Sign};
use kpol_algebra::internal::Predicate;
use kpol_algebra::{Polynomial, Rational};
use kpol_support::lock;
use std::sync::Mutex;

/// Whether `outer` may vanish on the box of these tuples' keys, by exact interval arithmetic:
/// moved to the centre of the box, its constant term must not outweigh all the others.
pub(super) fn may_vanish<K: Key>(
    outer: &Polynomial,
    halves: &[Half<'_, K>; 2],
    spans: [&[Span]; 2],
) -> bool {
    let (mut centred, mut radii) = (outer.clone(), Vec::new());
    for (side, half) in halves.iter().enumerate() {
        let ends = half.key_range(spans[side]).expect("a chunk is not empty");
        let [low, high] = ends.map(|key| key.number().rational().into_owned());
        let centre = Polynomial::constant(2, Rational::from(&low + &high) / 2u32);
        centred = centred.substitute(side, &(&Polynomial::variable(2, side) + &centre));
        radii.push((high - low) / 2u32);
    }
    let sizes = Polynomial::collect(2, centred.terms().map(|(e, c)| (e.to_vec(), c.clone().abs())));
    sizes
        .coefficient(&[0, 0])
        .is_none_or(|middle| sizes.value(&radii) >= Rational::from(middle * 2u32))
}

/// Turns each zero of G back into the tuples that have its two keys.
struct Expand<'a, 'b, K: Key> {
    halves: &'a [Half<'a, K>; 2],
    /// For each side and each distinct key, its tuples.
    groups: [Vec<&'a [(K, Item)]>; 2],
    matches: Mutex<&'a mut Matches<'b>>,
    output: &'a dyn Output,
}

impl<K: Key> Output for Expand<'_, '_, K> {
    fn zero(&self, positions: &[u128]) {
        let [first, second] = [0, 1].map(|side| self.groups[side][positions[side] as usize]);
        let matches = &mut **lock(&self.matches);
        if matches.only_counts() {
            return matches.count(Sign::Zero, first.len() as u64 * second.len() as u64);
        }
        for (p, q) in first
            .iter()
            .flat_map(|p| second.iter().map(move |q| (p, q)))
            .take_while(|_| !self.stopped())
        {
            self.halves[0].place(p.1, &mut matches.positions);
            self.halves[1].place(q.1, &mut matches.positions);
            matches.take(Sign::Zero);
        }
    }

    fn stopped(&self) -> bool {
        self.output.stopped()
    }

    fn fail(&self, error: crate::Error) {
        self.output.fail(error);
    }
}

/// Sorts the keys of one chunk of each half, and solves G for the side that has more distinct ones.
pub(super) fn join<K: Key>(
    outer: &Polynomial,
    halves: &[Half<'_, K>; 2],
    spans: [&[Span]; 2],
    matches: &mut Matches<'_>,
) {
    let keyed = [0, 1].map(|side| {
        let items = spans[side].iter().flat_map(|span| span.items());
        let mut keyed: Vec<(K, Item)> = items.map(|item| (halves[side].key(item), item)).collect();
        keyed.sort_unstable();
        keyed
    });
    let groups =
        keyed.each_ref().map(|keyed| keyed.chunk_by(|a, b| a.0 == b.0).collect::<Vec<_>>());
    let sets =
        groups.iter().map(|groups| groups.iter().map(|group| group[0].0.number()).collect::<Set>());
    let task = Task::listing(Predicate::new(&Equation::from(outer.clone())), sets.collect());
    let roots =
        Roots::new(&task, usize::from(groups[1].len() >= groups[0].len()), Default::default());
    let expand = Expand { halves, groups, output: matches.output, matches: Mutex::new(matches) };
    let work = roots.walk_all(&expand).work;
    lock(&expand.matches).tally.work += work;
}
