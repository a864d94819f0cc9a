//! The algorithms in the decision-tree model. They get opaque values in a shuffled order, so any
//! sorting is asked for and counted, and they run on one thread, so a transcript has one order.

mod brute;
mod locator;
mod meet;
mod partition;
mod replay;
mod roots;
mod tree;

pub use replay::{Replay, replay};

use crate::problem::Statement;
use crate::run::answer::{Record, Tally};
use crate::run::driver::Observer;
use crate::run::packing::Packing;
use crate::{Algorithm, Answer, Equation, Error, Number, Options, Partition, Question, Set, Sign};
use kpol_algebra::internal::Predicate;
use kpol_decision::{Counts, Oracle, Phase, Value};
use kpol_incidence::PointSet;
use kpol_support::Rng;
use kpol_support::sorting::merge_sort;

/// The most members of a set, and the most points that an algorithm builds from several sets.
const MOST_POINTS: usize = 1 << 22;

/// All that an algorithm knows without asking, and all that a transcript says of its input.
#[derive(Clone, Debug)]
pub(crate) struct Spec {
    pub(crate) statement: Statement,
    /// The number of members of each set.
    pub(crate) sizes: Vec<usize>,
    /// For two sets of points, the dimension of the first. Otherwise each set has one variable.
    pub(crate) split: Option<usize>,
    pub(crate) question: Question,
    pub(crate) algorithm: Algorithm,
    pub(crate) seed: u64,
    pub(crate) block_size: Option<usize>,
}

enum Method {
    Brute,
    Roots,
    Meet(meet::Meet),
    Partition(partition::Halves),
    Tree(tree::Tree),
}

impl Spec {
    /// Settles the algorithm and its block size, or says why there is none.
    pub(crate) fn new(
        statement: Statement,
        sizes: Vec<u128>,
        split: Option<usize>,
        question: Question,
        options: &Options,
    ) -> Result<Spec, Error> {
        let sizes = sizes.into_iter().map(|size| size.try_into().unwrap_or(usize::MAX)).collect();
        let Options { algorithm, seed, block_size, .. } = *options;
        let mut spec = Spec { statement, sizes, split, question, algorithm, seed, block_size };
        if algorithm == Algorithm::Auto {
            spec.algorithm = Algorithm::Meet;
            if !matches!(spec.method(), Ok(Method::Meet(meet)) if meet.is_worthwhile) {
                let few = split.is_none() && spec.sizes.len() < 4;
                spec.algorithm = if few { Algorithm::Roots } else { Algorithm::Partition };
            }
        }
        let method = match options.partition {
            Partition::Adaptive => spec.method(),
            _ => Err("a polynomial partition reads digits, so its sign tests cannot be counted"
                .to_owned()),
        };
        if let Method::Tree(tree) = method.map_err(|reason| Error::Refused { algorithm, reason })? {
            spec.block_size = Some(tree.block);
        }
        Ok(spec)
    }

    fn method(&self) -> Result<Method, String> {
        match self.algorithm {
            _ if self.statement.primitive => {
                Err("a gcd reads digits, so primitive tuples are outside the model of sign tests"
                    .to_owned())
            }
            _ if self.sizes.iter().any(|&size| size > MOST_POINTS) => {
                Err(format!("a counted run takes sets up to the limit of {MOST_POINTS} values"))
            }
            Algorithm::Brute => Ok(Method::Brute),
            Algorithm::Partition => partition::Halves::new(self).map(Method::Partition),
            _ if self.split.is_some() => {
                Err("it needs a product of sets; use `partition` or `brute`".to_owned())
            }
            Algorithm::Roots | Algorithm::Auto => Ok(Method::Roots),
            Algorithm::Meet => meet::Meet::new(self).map(Method::Meet),
            Algorithm::DecisionTree => {
                tree::Tree::new(self, self.statement.factored()).map(Method::Tree)
            }
            Algorithm::Residue => {
                Err("it reads the digits of its inputs, so it has no sign tests to count"
                    .to_owned())
            }
        }
    }

    /// The variables of one set.
    fn variables(&self, set: usize) -> std::ops::Range<usize> {
        let arity = self.statement.equation.variables().len();
        self.split.map_or(set..set + 1, |first| if set == 0 { 0..first } else { first..arity })
    }

    /// The geometric mean of the sizes: the n of the paper's bounds.
    pub(crate) fn typical_size(&self) -> f64 {
        let logarithms = self.sizes.iter().map(|&size| (size.max(1) as f64).ln());
        (logarithms.sum::<f64>() / self.sizes.len().max(1) as f64).exp()
    }

    /// Runs on the numbers `coordinate(variable, position)`, with a transcript if `records`.
    pub(crate) fn run(
        &self,
        records: bool,
        coordinate: impl Fn(usize, usize) -> Number,
        observer: &dyn Observer,
    ) -> Result<(Tally, Record), Error> {
        let oracle = if records { Oracle::recording() } else { Oracle::new() };
        self.run_with(&oracle, |name, v, at| oracle.input(name, coordinate(v, at)), observer)
    }

    fn run_with(
        &self,
        oracle: &Oracle,
        input: impl Fn(&str, usize, usize) -> Value,
        observer: &dyn Observer,
    ) -> Result<(Tally, Record), Error> {
        let method =
            self.method().map_err(|reason| Error::Refused { algorithm: self.algorithm, reason })?;
        let names = self.statement.equation.variables();
        let positions: Vec<Vec<usize>> =
            (0..).zip(&self.sizes).map(|(set, &size)| shuffled(size, self.seed, set)).collect();
        let members = |(set, positions): (usize, &Vec<usize>)| {
            let member = |&at: &usize| {
                self.variables(set)
                    .map(|v| input(&format!("{}_{}", names[v], at + 1), v, at))
                    .collect()
            };
            positions.iter().map(member).collect()
        };
        let sets = positions.iter().enumerate().map(members).collect();
        let packing = Packing::new(&self.index_sets());
        let conditions = oracle.phase("conditions");
        let mut run = Run {
            spec: self,
            oracle,
            conditions,
            sets,
            positions,
            packing,
            observer,
            tally: Tally::default(),
        };
        let predicate = self.statement.factored();
        match method {
            _ if self.sizes.contains(&0) || predicate.unit.is_none() => {}
            _ if self.sizes.is_empty() => {
                predicate.unit.into_iter().for_each(|sign| run.take(sign, &[]))
            }
            Method::Brute => brute::run(&mut run, &self.statement.as_typed()),
            Method::Roots => roots::run(&mut run, &predicate),
            Method::Meet(meet) => meet.run(&mut run),
            Method::Partition(halves) => halves.run(&mut run, &predicate),
            Method::Tree(tree) => tree.run(&mut run),
        }
        let counts = oracle.counts()?;
        self.log(&counts);
        let transcript = oracle.transcript().map(|transcript| self.describe(transcript));
        Ok((Tally { work: counts.total, ..run.tally }, Record { counts, transcript }))
    }

    /// The positions in each set, from 1.
    fn index_sets(&self) -> Vec<Set> {
        self.sizes.iter().map(|&size| Set::counting(size as u128)).collect()
    }

    /// An answer whose solutions are positions.
    fn indexed(
        &self,
        memory: u64,
        run: impl FnOnce(&dyn Observer) -> Result<(Tally, Record), Error>,
    ) -> Result<Answer, Error> {
        let blank = Answer::blank(self.question, self.algorithm, &self.index_sets());
        blank.collect(memory, &(), |observer| {
            run(observer).map(|(tally, record)| (tally, Some(record)))
        })
    }

    fn log(&self, counts: &Counts) {
        let algorithm = self.algorithm.name();
        for phase in &counts.phases {
            tracing::info!(
                event = "phase",
                algorithm,
                phase = phase.name,
                tests = phase.tests,
                max_degree = phase.max_degree,
                max_inputs = phase.max_inputs
            );
        }
        let dimensions: Vec<usize> =
            (0..self.sizes.len()).map(|set| self.variables(set).len()).collect();
        let list =
            |numbers: &[usize]| numbers.iter().map(usize::to_string).collect::<Vec<_>>().join(" ");
        tracing::info!(
            event = "run",
            algorithm,
            equation = self.statement.equation.to_string(),
            question = self.question.name(),
            sizes = list(&self.sizes),
            dimensions = list(&dimensions),
            n = (self.typical_size() * 1e6).round() / 1e6,
            block_size = self.block_size.filter(|_| self.algorithm == Algorithm::DecisionTree),
            total = counts.total,
            max_degree = counts.max_degree,
            max_inputs = counts.max_inputs
        );
    }
}

/// Answers a question about the pairs of two point sets in the decision-tree model, as
/// [`Incidences`](crate::incidence::Incidences) does without counting. A solution is the numbers of
/// a point and a surface, from 1.
///
/// # Errors
/// If the equation has not one variable for each coordinate, or as [`solve`](crate::solve).
pub fn count_incidence_tests(
    equation: &Equation,
    [points, surfaces]: [&PointSet; 2],
    question: Question,
    options: &Options,
) -> Result<Answer, Error> {
    let (expected, first) = (equation.variables().len(), points.dimension());
    let found = first + surfaces.dimension();
    if expected != found {
        return Err(kpol_algebra::Error::Arity { expected, found }.into());
    }
    let sizes = vec![points.len() as u128, surfaces.len() as u128];
    let spec = Spec::new(equation.clone().into(), sizes, Some(first), question, options)?;
    let coordinate = |v: usize, at: usize| match v.checked_sub(first) {
        None => points.at(at as u32)[v].clone(),
        Some(v) => surfaces.at(at as u32)[v].clone(),
    };
    spec.indexed(options.memory, |observer| spec.run(options.transcript, coordinate, observer))
}

/// A permutation that is the same on every machine.
fn shuffled(size: usize, seed: u64, set: u64) -> Vec<usize> {
    let mut rng = Rng::with_seed(seed.wrapping_add(set));
    let mut positions: Vec<usize> = (0..size).collect();
    (1..size).for_each(|last| positions.swap(last, rng.index(last + 1)));
    positions
}

/// A counted run in progress.
struct Run<'a> {
    spec: &'a Spec,
    oracle: &'a Oracle,
    conditions: Phase<'a>,
    /// By set, member and coordinate.
    sets: Vec<Vec<Vec<Value>>>,
    /// Where each member stands in the caller's set. Only the output uses it.
    positions: Vec<Vec<usize>>,
    packing: Packing,
    observer: &'a dyn Observer,
    tally: Tally,
}

impl Run<'_> {
    fn stopped(&self) -> bool {
        self.oracle.has_failed() || self.observer.stopped()
    }

    /// Puts each set of numbers in increasing order.
    fn sort(&mut self) {
        let phase = self.oracle.phase("sort");
        for (set, positions) in self.sets.iter_mut().zip(&mut self.positions) {
            let mut members: Vec<_> = set.drain(..).zip(positions.drain(..)).collect();
            merge_sort(&mut members, |a, b| phase.compare(&a.0[0], &b.0[0]));
            (*set, *positions) = members.into_iter().unzip();
        }
    }

    /// Whether tuples of this sign are wanted one by one, and not only counted.
    fn lists(&self, sign: Sign) -> bool {
        sign == Sign::Zero && matches!(self.spec.question, Question::List | Question::First)
    }

    fn wants(&self, sign: Sign) -> bool {
        sign == Sign::Zero || self.spec.question == Question::Signs
    }

    /// One tuple, as a member of each set.
    fn take(&mut self, sign: Sign, tuple: &[usize]) {
        self.tally.counts[sign] += 1;
        if self.lists(sign) && !self.stopped() {
            let positions: Vec<u128> =
                tuple.iter().zip(&self.positions).map(|(&member, at)| at[member] as u128).collect();
            let mut row = Vec::new();
            self.packing.push(&positions, &mut row);
            self.observer.zeros(0, &row);
        }
    }

    /// [`Run::take`] with the outcomes of `others` multiplied in, each asked on its own.
    fn take_if(&mut self, others: &Predicate, sign: Sign, tuple: &[usize]) {
        let outcome = others.factors.iter().try_fold(sign, |sign, factor| {
            let value = Value::at(&factor.polynomial, |v| &self.sets[v][tuple[v]][0]);
            factor.outcomes.times(sign).of(self.conditions.sign(&value))
        });
        outcome.into_iter().for_each(|sign| self.take(sign, tuple));
    }

    /// The points of the product of some sets, the last changing fastest.
    fn points(&self, sets: &[usize]) -> Vec<Vec<Value>> {
        product(&sets.iter().map(|&set| &self.sets[set][..]).collect::<Vec<_>>())
    }

    /// Writes the members of one of [`Run::points`] into a tuple.
    fn place(&self, sets: &[usize], mut point: usize, tuple: &mut [usize]) {
        for &set in sets.iter().rev() {
            (tuple[set], point) = (point % self.sets[set].len(), point / self.sets[set].len());
        }
    }
}

/// Each choice of one member of every list, joined, the last list changing fastest.
fn product(lists: &[&[Vec<Value>]]) -> Vec<Vec<Value>> {
    lists.iter().fold(vec![Vec::new()], |points, list| {
        points
            .iter()
            .flat_map(|point| list.iter().map(move |more| [&point[..], more].concat()))
            .collect()
    })
}

/// The reason to refuse a product of these sets, if it has too many points to build.
fn check_points(spec: &Spec, sets: &[usize]) -> Result<(), String> {
    if sets.iter().map(|&set| spec.sizes[set] as f64).product::<f64>() > MOST_POINTS as f64 {
        return Err(format!(
            "a counted run builds halves of up to the limit of {MOST_POINTS} points"
        ));
    }
    Ok(())
}
