//! One half of the tuples, with any key computed from a row for its run and one for its place.

use super::key::{Key, Word};
use super::runs::{self, Runs};
use crate::{Number, Set};
use kpol_algebra::internal::{Lift, Predicate};
use kpol_algebra::{Integer, Polynomial};
use kpol_support::modular::Modulus;
use kpol_support::simd::LANES;
use std::ops::Range;

/// What a half is made from. Its variables are numbered from 0.
pub(super) struct Recipe {
    /// The task's number for each variable.
    pub(super) variables: Vec<usize>,
    pub(super) sets: Vec<Set>,
    pub(super) conditions: Predicate,
    /// The key's numerator and any denominator, and the same in the multiplied values.
    pub(super) key: Vec<Polynomial>,
    pub(super) scaled: Vec<Polynomial>,
    pub(super) multipliers: Vec<Integer>,
}

/// Consecutive tuples of a run, by increasing key. Places from the length of the last set on stand
/// for that set backwards.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Span {
    pub(super) run: u32,
    pub(super) start: u32,
    pub(super) end: u32,
}

/// One tuple: a run and a place.
pub(super) type Item = (u32, u32);

impl Span {
    #[inline]
    pub(super) fn len(self) -> usize {
        (self.end - self.start) as usize
    }

    pub(super) fn items(self) -> impl Iterator<Item = Item> {
        (self.start..self.end).map(move |place| (self.run, place))
    }
}

pub(super) fn total(spans: &[Span]) -> usize {
    spans.iter().map(|span| span.len()).sum()
}

/// A polynomial as the sum of the first entries of two rows and the products of the others.
pub(super) struct Form<W> {
    /// By run, then by column.
    pub(super) outer: Vec<W>,
    /// By column, then by place, with a vector's length to spare.
    pub(super) inner: Vec<Vec<W>>,
}

impl<W: Word> Form<W> {
    #[inline(always)]
    fn value(&self, (run, place): Item) -> W {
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
            words.iter().map(|word| modulus.multiply(word.residue(modulus), unit)).collect()
        };
        let inner = (0..)
            .zip(&self.inner)
            .map(|(column, words)| reduce(words, if column == 0 { unit } else { 1 }));
        Form { outer: reduce(&self.outer, unit), inner: inner.collect() }
    }
}

pub(super) struct Half<'a, K: Key> {
    recipe: &'a Recipe,
    ranges: Vec<Range<u128>>,
    outer: Vec<u32>,
    /// The tuples with a finite key, with a denominator of zero, and with both parts zero.
    pub(super) spans: [Vec<Span>; 3],
    forms: Vec<Form<K::Word>>,
    pub(super) residues: Vec<Form<u32>>,
    pub(super) work: u64,
}

impl<'a, K: Key> Half<'a, K> {
    /// The tuples of one box. Residues are modulo `modulus`, those of numerators times `unit`.
    pub(super) fn new(
        recipe: &'a Recipe,
        ranges: Vec<Range<u128>>,
        (modulus, unit): (Modulus, u32),
    ) -> Self {
        let Runs { outer, inner, ends, work } =
            runs::find(&recipe.key, &recipe.sets, &recipe.conditions, &ranges);
        let last = ranges.len() - 1;
        let words = |v: usize| {
            let (multiplier, values) =
                (&recipe.multipliers[v], ranges[v].clone().map(|at| recipe.sets[v].at(at)));
            let scale = |value: Number| {
                if *multiplier == 1 {
                    value
                } else {
                    (value.rational().into_owned() * multiplier).into()
                }
            };
            values.map(|value| K::Word::of(&scale(value))).collect::<Vec<_>>()
        };
        let words: Vec<Vec<K::Word>> = (0..=last).map(words).collect();
        let form = |key: &Polynomial| {
            let [by_run, by_place] = Lift::polynomials(key, &[(0..last).collect(), vec![last]])
                .map(|columns| columns.iter().map(Terms::new).collect::<Vec<_>>());
            let row = |run: usize| {
                let (at, words) = (&outer[run * last..], &words);
                by_run.iter().map(move |column| column.value(|v| &words[v][at[v] as usize]))
            };
            let column = |column: &Terms<K::Word>| {
                let values: Vec<_> =
                    words[last].iter().map(|word| column.value(|_| word)).collect();
                values
                    .iter()
                    .chain(values.iter().rev())
                    .chain([&values[0]; LANES])
                    .cloned()
                    .collect()
            };
            Form {
                outer: (0..inner.len()).flat_map(row).collect(),
                inner: by_place.iter().map(column).collect(),
            }
        };
        let forms: Vec<_> = recipe.scaled.iter().map(form).collect();
        let residues =
            forms.iter().zip([unit, 1]).map(|(form, unit)| form.reduced(modulus, unit)).collect();
        let (twice, work) =
            (2 * words[last].len() as u32, work + (inner.len() + words[last].len()) as u64);
        let mut half =
            Half { recipe, ranges, outer, spans: Default::default(), forms, residues, work };
        for (run, Range { start, end }) in (0..).zip(inner) {
            let kind = ends.partition_point(|&end| end <= run as usize);
            let falls = kind == 0 && half.key((run, start)) > half.key((run, end - 1));
            let (start, end) = if falls { (twice - end, twice - start) } else { (start, end) };
            half.spans[kind].push(Span { run, start, end });
        }
        half
    }

    #[inline(always)]
    pub(super) fn key(&self, item: Item) -> K {
        K::new(self.forms[0].value(item), || self.forms.get(1).map(|form| form.value(item)))
    }

    /// Writes the positions of a tuple among the task's variables.
    #[inline]
    pub(super) fn place(&self, (run, place): Item, positions: &mut [u128]) {
        let last = self.ranges.len() - 1;
        let length = (self.ranges[last].end - self.ranges[last].start) as u32;
        let offsets = self.outer[run as usize * last..][..last]
            .iter()
            .copied()
            .chain([place.min(2 * length - 1 - place)]);
        for ((&v, range), offset) in self.recipe.variables.iter().zip(&self.ranges).zip(offsets) {
            positions[v] = range.start + u128::from(offset);
        }
    }

    /// The first place of a span whose key is not `before`, looking near `guess` first.
    #[inline(always)]
    pub(super) fn search(&self, span: Span, guess: u32, before: impl Fn(&K) -> bool) -> u32 {
        let (mut low, mut high) = (span.start, span.end);
        let (mut probe, mut step) = (guess.min(high.saturating_sub(1)), 1u32);
        while low < high {
            if probe < low || probe >= high {
                (probe, step) = (low + (high - low) / 2, high - low);
            }
            if before(&self.key((span.run, probe))) {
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
