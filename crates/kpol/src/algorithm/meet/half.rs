//! One half of the tuples, with any key computed from a row for its run and one for its place.

use super::hash::Hasher;
use super::key::{Key, Word};
use super::runs::{self, Runs};
use crate::{Number, Options, Set, memory};
use kpol_algebra::internal::{Lift, Predicate};
use kpol_algebra::{Integer, Polynomial};
use kpol_support::modular::Modulus;
use kpol_support::simd::LANES;
use kpol_support::stop;
use std::ops::Range;

/// What a half is made from. Its variables are numbered from 0.
pub(super) struct Recipe {
    /// The task's number for each variable.
    pub(super) variables: Vec<usize>,
    pub(super) sets: Vec<Set>,
    pub(super) conditions: Predicate,
    pub(super) is_lean: bool,
    /// As in the layout.
    pub(super) word_bytes: usize,
    pub(super) columns: usize,
    /// The key's numerator and any denominator, and the same in the multiplied values.
    pub(super) key: Vec<Polynomial>,
    pub(super) scaled: Vec<Polynomial>,
    pub(super) multipliers: Vec<Integer>,
}

impl Recipe {
    /// The bytes of a row: each column has a word and its residue.
    pub(super) fn row_bytes(&self) -> usize {
        self.columns * (self.word_bytes + size_of::<u32>())
    }

    /// What a half with so many runs takes beside them, while it is built.
    fn bytes(&self, runs: usize, ranges: &[Range<u128>]) -> u64 {
        let length = |range: &Range<u128>| (range.end - range.start) as u64;
        let (values, places) =
            (ranges.iter().map(length).sum::<u64>(), length(&ranges[ranges.len() - 1]));
        // Each place has a row forwards and one backwards.
        (values + places) * self.word_bytes as u64
            + (runs as u64 + 2 * places) * self.row_bytes() as u64
            + runs as u64 * size_of::<Span>() as u64
    }

    /// Whether both make the same tuples with the same keys, apart from the names of the variables.
    pub(super) fn is_twin_of(&self, other: &Recipe) -> bool {
        let conditions = |recipe: &Recipe| {
            let Predicate { unit, factors } = &recipe.conditions;
            (*unit, Vec::from_iter(factors.iter().map(|f| (f.polynomial.clone(), f.outcomes))))
        };
        (&self.key, &self.scaled, &self.multipliers)
            == (&other.key, &other.scaled, &other.multipliers)
            && conditions(self) == conditions(other)
            && self
                .sets
                .iter()
                .zip(&other.sets)
                .all(|(a, b)| a.len() == b.len() && a.iter().eq(b.iter()))
    }
}

/// Consecutive tuples of a run, by increasing key. Places from the length of the last set on stand
/// for that set backwards.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Span {
    pub(super) run: u32,
    pub(super) start: u32,
    pub(super) end: u32,
}

/// One tuple.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Item {
    run: u32,
    place: u32,
}

impl Span {
    #[inline]
    pub(super) fn len(self) -> usize {
        (self.end - self.start) as usize
    }

    /// The tuple at an offset below the length.
    #[inline]
    pub(super) fn item(self, offset: u32) -> Item {
        Item { run: self.run, place: self.start + offset }
    }

    /// Its last tuple, which has its greatest key.
    pub(super) fn last(self) -> Item {
        Item { run: self.run, place: self.end - 1 }
    }

    pub(super) fn items(self) -> impl Iterator<Item = Item> {
        (self.start..self.end).map(move |place| Item { run: self.run, place })
    }
}

pub(super) fn total(spans: &[Span]) -> usize {
    spans.iter().map(|span| span.len()).sum()
}

/// A polynomial as the sum of the first entries of two rows and the products of the others.
pub(super) struct Form<W> {
    /// By run, then by column.
    pub(super) outer: Vec<W>,
    /// By column, then by place: forwards, backwards, and a vector's length to spare.
    pub(super) inner: Vec<Vec<W>>,
}

impl<W: Word> Form<W> {
    /// `words` has the values of each variable in the box.
    fn new(polynomial: &Polynomial, runs: &Runs, words: &[Vec<W>]) -> Form<W> {
        let last = words.len() - 1;
        let [by_run, by_place] = Lift::polynomials(polynomial, &[(0..last).collect(), vec![last]])
            .map(|columns| columns.iter().map(Terms::new).collect::<Vec<_>>());
        let row = |run: usize| {
            stop::poll();
            let at = &runs.outer[run * last..];
            by_run.iter().map(move |column| column.value(|v| &words[v][at[v] as usize]))
        };
        let column = |column: &Terms<W>| {
            let values: Vec<W> = words[last]
                .iter()
                .inspect(|_| stop::poll())
                .map(|word| column.value(|_| word))
                .collect();
            values.iter().chain(values.iter().rev()).chain([&values[0]; LANES]).cloned().collect()
        };
        let mut outer = Vec::with_capacity(runs.inner.len() * by_run.len());
        outer.extend((0..runs.inner.len()).flat_map(row));
        Form { outer, inner: by_place.iter().map(column).collect() }
    }

    #[inline(always)]
    fn value(&self, Item { run, place }: Item) -> W {
        let row = &self.outer[run as usize * self.inner.len()..];
        let mut sum = row[0].plus(&self.inner[0][place as usize]);
        for (factor, column) in row[1..].iter().zip(&self.inner[1..]) {
            sum = sum.plus(&factor.times(&column[place as usize]));
        }
        sum
    }

    /// Modulo a prime, times `unit`.
    fn reduced(&self, modulus: Modulus, unit: u32) -> Form<u32> {
        let reduce = |words: &[W], unit| {
            stop::poll();
            words.iter().map(|word| modulus.multiply(word.residue(modulus), unit)).collect()
        };
        let inner = (0..)
            .zip(&self.inner)
            .map(|(column, words)| reduce(words, if column == 0 { unit } else { 1 }));
        Form { outer: reduce(&self.outer, unit), inner: inner.collect() }
    }
}

impl<W: Clone> Form<W> {
    /// Keeps of each column just some places.
    fn keep(&mut self, places: &[u32]) {
        for column in &mut self.inner {
            let places = places.iter().chain(&[0; LANES]);
            *column = places.map(|&place| column[place as usize].clone()).collect();
        }
    }
}

pub(super) struct Half<'a, K: Key> {
    recipe: &'a Recipe,
    ranges: Vec<Range<u128>>,
    outer: Vec<u32>,
    /// Once it is thinned, the place that each had before.
    kept: Vec<u32>,
    /// The tuples by their kind of key. A ratio may also be x/0, or 0/0.
    pub(super) finite: Vec<Span>,
    pub(super) infinite: Vec<Span>,
    pub(super) indeterminate: Vec<Span>,
    /// The numerator, and any denominator: exactly, and modulo the prime of the hashes.
    pub(super) forms: Vec<Form<K::Word>>,
    pub(super) residues: Vec<Form<u32>>,
    pub(super) work: u64,
}

impl<'a, K: Key> Half<'a, K> {
    /// The tuples of one box, in time linear in its runs and in the length of its last side.
    pub(super) fn new(
        recipe: &'a Recipe,
        ranges: Vec<Range<u128>>,
        hasher: &Hasher,
        options: &Options,
    ) -> Self {
        let runs = runs::find(
            &recipe.key,
            &recipe.sets,
            &recipe.conditions,
            &ranges,
            recipe.is_lean,
            options,
        );
        let _claim = memory::claim(recipe.bytes(runs.inner.len(), &ranges));
        let words = |(v, range): (usize, &Range<u128>)| {
            let multiplier = &recipe.multipliers[v];
            let scale = |value: Number| match *multiplier == 1 {
                true => value,
                false => (value.rational().into_owned() * multiplier).into(),
            };
            let positions = range.clone().inspect(|_| stop::poll());
            positions.map(|at| K::Word::of(&scale(recipe.sets[v].at(at)))).collect()
        };
        let words: Vec<Vec<K::Word>> = ranges.iter().enumerate().map(words).collect();
        let forms: Vec<_> =
            recipe.scaled.iter().map(|part| Form::new(part, &runs, &words)).collect();
        let units = forms.iter().zip([hasher.unit, 1]);
        let length = words[words.len() - 1].len();
        let mut half = Half {
            residues: units.map(|(form, unit)| form.reduced(hasher.prime.modulus, unit)).collect(),
            work: runs.work + (runs.inner.len() + length) as u64,
            outer: runs.outer,
            kept: Vec::new(),
            finite: Vec::with_capacity(runs.first_infinite),
            infinite: Vec::with_capacity(runs.first_indeterminate - runs.first_infinite),
            indeterminate: Vec::with_capacity(runs.inner.len() - runs.first_indeterminate),
            recipe,
            ranges,
            forms,
        };
        for (run, Range { start, end }) in runs.inner.into_iter().enumerate() {
            stop::poll();
            let span = Span { run: run as u32, start, end };
            if run >= runs.first_indeterminate {
                half.indeterminate.push(span);
            } else if run >= runs.first_infinite {
                half.infinite.push(span);
            } else if half.key(span.item(0)) > half.key(span.last()) {
                // The key falls, so the run is taken from the set backwards.
                let twice = 2 * length as u32;
                half.finite.push(Span { start: twice - end, end: twice - start, ..span });
            } else {
                half.finite.push(span);
            }
        }
        half
    }

    /// The number of values of its last variable.
    pub(super) fn length(&self) -> usize {
        self.ranges.last().map_or(0, |range| (range.end - range.start) as usize)
    }

    /// Whether a prime divides all of the integers that each run fixes, and the integer at each place.
    pub(super) fn multiples(&self, prime: Modulus) -> [Vec<bool>; 2] {
        let of_set = |(set, range): (&Set, &Range<u128>)| {
            range.clone().map(|at| set.at(at).residue(prime) == Some(0)).collect()
        };
        let mut sets: Vec<Vec<bool>> =
            self.recipe.sets.iter().zip(&self.ranges).map(of_set).collect();
        let last = sets.pop().expect("a half has a variable");
        let of_run = |run: usize| {
            sets.iter().zip(&self.outer[run * sets.len()..]).all(|(set, &at)| set[at as usize])
        };
        [(0..self.forms[0].outer.len() / self.forms[0].inner.len()).map(of_run).collect(), last]
    }

    /// Keeps just some places, in which `finite` is now counted. All keys must be finite.
    pub(super) fn keep(&mut self, places: Vec<u32>, finite: Vec<Span>) {
        let _claim = memory::claim_each(places.len(), self.recipe.row_bytes());
        self.forms.iter_mut().for_each(|form| form.keep(&places));
        self.residues.iter_mut().for_each(|form| form.keep(&places));
        (self.kept, self.finite) = (places, finite);
    }

    /// The least and the greatest key of some spans, if there are any.
    pub(super) fn key_range(&self, spans: &[Span]) -> Option<[K; 2]> {
        let low = spans.iter().map(|span| self.key(span.item(0))).min()?;
        Some([low, spans.iter().map(|span| self.key(span.last())).max()?])
    }

    #[inline(always)]
    pub(super) fn key(&self, item: Item) -> K {
        K::new(self.forms[0].value(item), || self.forms.get(1).map(|form| form.value(item)))
    }

    /// Writes the positions of a tuple among the task's variables.
    #[inline]
    pub(super) fn place(&self, Item { run, place }: Item, positions: &mut [u128]) {
        let last = self.ranges.len() - 1;
        let (length, place) =
            (self.length() as u32, *self.kept.get(place as usize).unwrap_or(&place));
        let offsets = self.outer[run as usize * last..][..last]
            .iter()
            .copied()
            .chain([place.min(2 * length - 1 - place)]);
        for ((&v, range), offset) in self.recipe.variables.iter().zip(&self.ranges).zip(offsets) {
            positions[v] = range.start + u128::from(offset);
        }
    }

    /// The first place of a span whose key is not `before`, by steps that double outward from
    /// `guess` and then halve.
    #[inline(always)]
    pub(super) fn search(&self, span: Span, guess: u32, before: impl Fn(&K) -> bool) -> u32 {
        let (mut low, mut high) = (span.start, span.end);
        let (mut probe, mut step) = (guess.min(high.saturating_sub(1)), 1u32);
        while low < high {
            if probe < low || probe >= high {
                (probe, step) = (low + (high - low) / 2, high - low);
            }
            if before(&self.key(Item { run: span.run, place: probe })) {
                (low, probe) = (probe + 1, probe.saturating_add(step));
            } else {
                (high, probe) = (probe, probe.wrapping_sub(step));
            }
            step = step.saturating_mul(2);
        }
        low
    }
}

/// A polynomial with words for coefficients.
struct Terms<W> {
    zero: W,
    /// Each coefficient with its variables, repeated by their powers.
    terms: Vec<(W, Vec<usize>)>,
}

impl<W: Word> Terms<W> {
    fn new(polynomial: &Polynomial) -> Terms<W> {
        let factors = |exponents: &[u32]| {
            (0..).zip(exponents).flat_map(|(v, &power)| vec![v; power as usize]).collect()
        };
        let terms =
            polynomial.terms().map(|(exponents, c)| (W::of(&c.clone().into()), factors(exponents)));
        Terms { zero: W::of(&Number::default()), terms: terms.collect() }
    }

    fn value<'a>(&self, word: impl Fn(usize) -> &'a W) -> W
    where
        W: 'a,
    {
        self.terms.iter().fold(self.zero.clone(), |sum, (coefficient, factors)| {
            sum.plus(
                &factors.iter().fold(coefficient.clone(), |product, &v| product.times(word(v))),
            )
        })
    }
}
