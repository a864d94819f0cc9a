//! What a counted run is to do, and whether the model allows it.

use super::revision::{Method, Revision};
use crate::problem::{OneEquation, Repeats};
use crate::{Algorithm, Error, Number, Options, Partition, Question, Set};
use std::ops::Range;

/// The most members of a set, and the most points that an algorithm builds from several sets. It
/// bounds the memory, and may rise but never fall, since stored transcripts were let through by it.
const MOST_POINTS: usize = 1 << 22;

/// What a new run is told of its input. The fields that [`Spec`] has too are described there.
pub(crate) struct Given {
    pub(crate) statement: OneEquation,
    pub(crate) sizes: Vec<u128>,
    pub(crate) constants: Vec<Number>,
    pub(crate) split: Option<usize>,
    pub(crate) added: [usize; 2],
    pub(crate) title: Option<String>,
    pub(crate) repeats: Repeats,
}

impl Given {
    /// For a polynomial with rational coefficients, on a product of sets.
    pub(crate) fn new(statement: OneEquation, sizes: Vec<u128>) -> Given {
        let (constants, split, added, title, repeats) = Default::default();
        Given { statement, sizes, constants, split, added, title, repeats }
    }
}

/// All that an algorithm knows without asking, and all that a transcript says of its input.
#[derive(Clone, Debug)]
pub(crate) struct Spec {
    pub(crate) statement: OneEquation,
    /// The number of members of each set.
    pub(crate) sizes: Vec<usize>,
    /// The irrational coefficients. Each is one of the last variables, with a set of one value, but it is part
    /// of the equation and no input: it adds nothing to n, to k or to the degree of a test.
    pub(super) constants: Vec<Number>,
    /// For two sets of points, the dimension of the first. Otherwise each set has one variable.
    pub(super) split: Option<usize>,
    /// How many of the last coordinates of each of those were added for roots and angles.
    pub(super) added: [usize; 2],
    /// The equation as it was asked, if that of the statement only stands for it.
    pub(super) title: Option<String>,
    pub(super) question: Question,
    pub(crate) algorithm: Algorithm,
    pub(super) revision: Revision,
    pub(super) seed: u64,
    pub(crate) block_size: Option<usize>,
}

impl Spec {
    /// Settles the algorithm and its block size, or says why there is none.
    pub(crate) fn new(given: Given, question: Question, options: &Options) -> Result<Spec, Error> {
        let Given { statement, sizes, constants, split, added, title, repeats } = given;
        let Options { algorithm, seed, block_size, .. } = *options;
        let refused = |reason: String| Error::Refused { algorithm, reason };
        if options.partition != Partition::Adaptive {
            let reason = "a polynomial partition reads digits, so its sign tests cannot be counted";
            return Err(refused(reason.to_owned()));
        }
        if repeats == Repeats::Present
            && !matches!(algorithm, Algorithm::Auto | Algorithm::Brute | Algorithm::Partition)
        {
            let reason = "a function takes one value twice; `partition` and `brute` allow that";
            return Err(refused(reason.to_owned()));
        }
        // A size that does not fit is past the limit, and is refused below.
        let sizes = sizes.into_iter().map(|size| size.try_into().unwrap_or(usize::MAX)).collect();
        let revision = match options.counted_revision {
            Some(number) => Revision::named(algorithm, number)?,
            None => Revision::latest(algorithm),
        };
        let mut spec = Spec {
            statement,
            sizes,
            constants,
            split,
            added,
            title,
            question,
            algorithm,
            revision,
            seed,
            block_size,
        };
        if algorithm == Algorithm::Auto {
            spec.check_model().map_err(refused)?;
            // The choice may not rest on comparisons that were not counted.
            spec.algorithm = spec.cheapest(repeats != Repeats::Impossible);
            spec.revision = Revision::latest(spec.algorithm);
        }
        spec.block_size = spec.method().map_err(refused)?.block_size().or(block_size);
        Ok(spec)
    }

    /// The algorithm that promises the fewest tests. Only two allow a set to have a value twice.
    fn cheapest(&self, may_repeat: bool) -> Algorithm {
        let all = [Algorithm::Partition, Algorithm::Brute, Algorithm::Meet, Algorithm::Roots];
        let priced =
            all[..if may_repeat { 2 } else { all.len() }].iter().filter_map(|&algorithm| {
                let spec =
                    Spec { algorithm, revision: Revision::latest(algorithm), ..self.clone() };
                Some((spec.method().ok()?.tests(&spec), algorithm))
            });
        priced.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(Algorithm::Brute, |best| best.1)
    }

    /// About how many tests its algorithm asks.
    pub(crate) fn tests(&self) -> f64 {
        self.method().map_or(0.0, |method| method.tests(self))
    }

    /// About how many it takes to sort each set.
    pub(super) fn sorting(&self) -> f64 {
        self.sizes.iter().map(|&size| size as f64 * (size.max(1) as f64).log2()).sum()
    }

    /// The algorithm with its choices made, or the reason to refuse.
    pub(super) fn method(&self) -> Result<Box<dyn Method>, String> {
        self.check_model()?;
        if self.split.is_some()
            && !matches!(self.algorithm, Algorithm::Brute | Algorithm::Partition)
        {
            return Err("it needs a product of sets; use `partition` or `brute`".to_owned());
        }
        (self.revision.prepare)(self)
    }

    fn check_model(&self) -> Result<(), String> {
        if self.statement.primitive {
            Err("a gcd reads digits, so primitive tuples are outside the model of sign tests"
                .into())
        } else if self.sizes.iter().any(|&size| size > MOST_POINTS) {
            Err(format!("a counted run takes sets up to the limit of {MOST_POINTS} values"))
        } else {
            Ok(())
        }
    }

    /// The reason to refuse a product of these sets, if it has too many points to build.
    pub(super) fn check_points(&self, sets: &[usize]) -> Result<(), String> {
        if self.points(sets) <= MOST_POINTS as f64 {
            return Ok(());
        }
        Err(format!("a counted run builds halves of up to the limit of {MOST_POINTS} points"))
    }

    /// The size of the product of some sets.
    pub(super) fn points(&self, sets: &[usize]) -> f64 {
        sets.iter().map(|&set| self.sizes[set] as f64).product()
    }

    /// The variables of one set.
    pub(super) fn variables(&self, set: usize) -> Range<usize> {
        match self.split {
            None => set..set + 1,
            Some(first) if set == 0 => 0..first,
            Some(first) => first..self.statement.equation.variables().len(),
        }
    }

    /// The sizes of the sets that are inputs. There are k of them.
    pub(super) fn input_sizes(&self) -> &[usize] {
        &self.sizes[..self.sizes.len() - self.constants.len()]
    }

    /// The variables of one of those, without any that were added.
    pub(super) fn own_variables(&self, set: usize) -> Range<usize> {
        let all = self.variables(set);
        all.start..all.end - self.split.map_or(0, |_| self.added[set])
    }

    /// The geometric mean of their sizes: the n of the paper's bounds.
    pub(crate) fn typical_size(&self) -> f64 {
        let logarithms = self.input_sizes().iter().map(|&size| (size.max(1) as f64).ln());
        (logarithms.sum::<f64>() / self.input_sizes().len().max(1) as f64).exp()
    }

    /// The positions in each set, from 1.
    pub(super) fn index_sets(&self) -> Vec<Set> {
        self.input_sizes().iter().map(|&size| Set::counting(size as u128)).collect()
    }
}
