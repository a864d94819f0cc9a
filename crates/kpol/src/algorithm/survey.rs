//! What the estimates know of a task beyond its sizes, from a seeded sample of its tuples.

use super::task::{Subset, Task};
use crate::{Error, Number, Options, Problem, Question, Set, Sign};
use kpol_algebra::internal::{Factor, Goal};
use kpol_algebra::{Polynomial, Rational};
use kpol_support::Rng;
use std::cell::OnceCell;

/// Terms that are evaluated in all, counting 50 for drawing a tuple: about a millisecond.
const SAMPLED_TERMS: f64 = 2e5;
const FEWEST_SAMPLES: f64 = 8.0;
/// The nanoseconds for confirming a zero and handing it on.
const LISTED_ZERO: f64 = 100.0;

pub(crate) struct Survey<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) question: Question,
    pub(crate) task: &'a Task,
    pub(crate) options: &'a Options,
    /// An error that an estimate has met, and that the search of that algorithm would meet too.
    pub(crate) failure: OnceCell<Error>,
    pub(super) sizes: Vec<f64>,
    samples: usize,
    sampled: &'a [Sampled],
}

/// A task with its sample, which all estimates share.
pub(crate) struct SampledTask {
    pub(crate) task: Task,
    samples: usize,
    /// For each factor.
    sampled: Vec<Sampled>,
}

/// A factor's sign at each sampled tuple, unless that is in doubt. The answer may not need it.
struct Sampled {
    variables: Subset,
    signs: Vec<Option<Sign>>,
    /// A bit for each of those tuples that it leaves out.
    excluded: Vec<u64>,
}

impl Sampled {
    fn new(factor: &Factor, tuples: &[Vec<Number>]) -> Sampled {
        let signs =
            Vec::from_iter(tuples.iter().map(|tuple| factor.filtered.sign(|v| &tuple[v]).ok()));
        let excludes =
            |sign: &Option<Sign>| sign.is_some_and(|sign| factor.outcomes.of(sign).is_none());
        let word = |some: &[Option<Sign>]| {
            some.iter().fold(0, |word, sign| word << 1 | u64::from(excludes(sign)))
        };
        Sampled {
            variables: Subset::of(&factor.polynomial.variables()),
            excluded: signs.chunks(64).map(word).collect(),
            signs,
        }
    }
}

impl SampledTask {
    pub(crate) fn new(problem: &Problem, question: Question, seed: u64) -> SampledTask {
        let task = Task::of(problem, question, problem.confirm.is_none());
        let volume: f64 = task.sets.iter().map(|set| set.len() as f64).product();
        // No algorithm takes less than the square root of the tuples, so this costs little beside it.
        let samples = (volume.sqrt() / 64.0)
            .min(SAMPLED_TERMS / (task.terms() + 50) as f64)
            .max(FEWEST_SAMPLES) as usize;
        let mut rng = Rng::with_seed(seed);
        let mut draw = |_| task.sets.iter().map(|set| set.at(rng.long_index(set.len()))).collect();
        let tuples: Vec<Vec<Number>> = (0..samples).map(&mut draw).collect();
        let sampled =
            task.predicate.factors.iter().map(|factor| Sampled::new(factor, &tuples)).collect();
        SampledTask { task, samples, sampled }
    }
}

impl<'a> Survey<'a> {
    pub(crate) fn new(
        problem: &'a Problem,
        question: Question,
        sampled: &'a SampledTask,
        options: &'a Options,
    ) -> Survey<'a> {
        let SampledTask { task, samples, sampled } = sampled;
        let sizes = task.sets.iter().map(|set| set.len() as f64).collect();
        Survey {
            problem,
            question,
            task,
            options,
            failure: OnceCell::new(),
            sizes,
            samples: *samples,
            sampled,
        }
    }

    pub(super) fn factors(&self) -> &'a [Factor] {
        &self.task.predicate.factors
    }

    pub(super) fn terms(&self) -> f64 {
        self.task.terms() as f64
    }

    /// The tuples of some variables.
    pub(super) fn volume(&self, variables: Subset) -> f64 {
        (0..self.sizes.len()).filter(|&v| variables.contains(v)).map(|v| self.sizes[v]).product()
    }

    /// The share of those that pass the conditions among these variables. Half a hit is added, so
    /// that it is never zero.
    pub(super) fn share(&self, variables: Subset) -> f64 {
        let applies = |(factor, sampled): &(&Factor, &Sampled)| {
            factor.outcomes.excludes() && sampled.variables & !variables == Subset::NONE
        };
        let conditions: Vec<_> = self.factors().iter().zip(self.sampled).filter(applies).collect();
        if conditions.is_empty() {
            return 1.0;
        }
        let word =
            |at: usize| conditions.iter().fold(0, |word, (_, sampled)| word | sampled.excluded[at]);
        let excluded: u32 = (0..self.samples.div_ceil(64)).map(|at| word(at).count_ones()).sum();
        (self.samples as f64 - f64::from(excluded) + 0.5) / (self.samples + 1) as f64
    }

    /// The tuples of some variables that pass the conditions among them.
    pub(super) fn passing(&self, variables: Subset) -> f64 {
        self.volume(variables) * self.share(variables)
    }

    /// The share of all tuples at which one factor vanishes: as sampled, or as if its values were
    /// random. The zero polynomial stands for no factor.
    pub(super) fn zero_share(&self, polynomial: &Polynomial) -> f64 {
        let Some(at) = self.factors().iter().position(|factor| factor.polynomial == *polynomial)
        else {
            return 1.0;
        };
        // With denominators cleared the values are integers, if the sets lie on lattices.
        let reach = |set: &Set| Some(set.reach() * set.common_denominator()?);
        let reaches = self.task.sets.iter().map(reach).collect::<Option<Vec<Rational>>>();
        let bits = reaches.map_or(f64::INFINITY, |reaches| size_bits(polynomial, &reaches).into());
        // One hit may be chance.
        let hits = self.sampled[at].signs.iter().filter(|&&sign| sign == Some(Sign::Zero)).count();
        (hits.saturating_sub(1) as f64 / self.samples as f64).max((1.0 - bits).exp2()).min(1.0)
    }

    /// The cost of confirming and handing on the zeros, if they are listed.
    pub(super) fn listing(&self) -> f64 {
        if self.task.goal != Goal::ListZeros {
            return 0.0;
        }
        let vanishing = self.factors().iter().filter(|factor| factor.outcomes.vanishes());
        let share: f64 = vanishing.map(|factor| self.zero_share(&factor.polynomial)).sum();
        LISTED_ZERO * self.volume(Subset::ALL) * self.share(Subset::ALL) * share
    }

    /// A guess at the zeros of the whole problem.
    pub(crate) fn zeros(&self) -> f64 {
        let share = match self.task.predicate.unit {
            Some(Sign::Zero) => 1.0,
            _ => self.task.pieces().iter().map(|piece| self.zero_share(&piece.polynomial)).sum(),
        };
        self.problem.volume() * share * self.share(Subset::ALL)
    }
}

/// At least the bits of the sum of the sizes of the terms, for variables up to `reaches`.
/// Past 1,000 bits the longest term stands for all, which spares the arithmetic. Stored cuts rest on this,
/// since `meet` picks the width of its keys by it.
pub(super) fn size_bits(polynomial: &Polynomial, reaches: &[Rational]) -> u32 {
    let bits = |value: &Rational| value.clone().abs().ceil().numer().significant_bits();
    let longest = polynomial.terms().map(|(exponents, c)| {
        exponents.iter().zip(reaches).fold(bits(c), |sum, (&power, reach)| {
            sum.saturating_add(power.saturating_mul(bits(reach)))
        })
    });
    match longest.max() {
        Some(long @ 1_000..) => long.saturating_add(polynomial.terms().len().ilog2() + 1),
        _ => {
            let sizes =
                polynomial.terms().map(|(exponents, c)| (exponents.to_vec(), c.clone().abs()));
            bits(&Polynomial::collect(polynomial.arity(), sizes).value(reaches))
        }
    }
}
