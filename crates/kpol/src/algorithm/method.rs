//! An algorithm with every choice that fixes its units. A checkpoint stores this, so a search can
//! go on whatever the planner would choose by then.

use super::contract::{Choices, Cutting, Estimate, Field, Job, Lookup, Refusal, Visit};
use super::primitive::ByDivisors;
use super::search::{Digest, Output, Search, Tally};
use super::survey::Survey;
use super::task::Task;
use crate::problem::Filter;
use crate::problem::algorithms::with_algorithms;
use crate::{Algorithm, Error, Options, Problem, Question, Sign};
use kpol_algebra::internal::Goal;

macro_rules! define_dispatch {
    ($($(#[$meta:meta])* $variant:ident $name:literal $(in $folder:ident, turn $turn:literal)?;)*) => {
        define_dispatch!(@folders $($($variant $folder $turn)?)*);
    };
    (@folders $($variant:ident $folder:ident $turn:literal)*) => {
        /// The [`Choices`] of any algorithm.
        #[derive(Clone, Debug, PartialEq, Eq)]
        pub(crate) enum Chosen {
            $($variant(super::$folder::Choices),)*
        }

        /// The algorithms that have a folder, in the order in which they are priced.
        pub(crate) fn candidates() -> Vec<Algorithm> {
            let mut turns = [$(($turn, Algorithm::$variant)),*];
            turns.sort_by_key(|&(turn, _)| turn);
            turns.map(|(_, algorithm)| algorithm).into()
        }

        impl Chosen {
            pub(crate) fn estimate(
                algorithm: Algorithm,
                survey: &Survey<'_>,
                rival: Option<f64>,
            ) -> Result<Estimate<Chosen>, Refusal> {
                match algorithm {
                    $(Algorithm::$variant => Ok(estimate(algorithm, survey, rival)?.map(Chosen::$variant)),)*
                    _ => unreachable!("{algorithm} is no candidate"),
                }
            }

            fn read(algorithm: Algorithm, field: Lookup<'_>) -> Option<Chosen> {
                match algorithm {
                    $(Algorithm::$variant => Choices::read(field).map(Chosen::$variant),)*
                    _ => None,
                }
            }

            pub(crate) fn algorithm(&self) -> Algorithm {
                match self { $(Chosen::$variant(_) => Algorithm::$variant,)* }
            }

            fn fields(&self) -> Vec<Field> {
                match self { $(Chosen::$variant(choices) => choices.fields(),)* }
            }

            fn dispatch(&self, job: &Job<'_>, visit: Visit<'_>) -> Option<()> {
                match self { $(Chosen::$variant(choices) => choices.prepare(job, visit),)* }
            }
        }

        /// The revision of its cut that new plans get. Every earlier one is still known.
        pub(crate) fn latest_revision(algorithm: Algorithm) -> Option<u32> {
            match algorithm {
                $(Algorithm::$variant => Some(super::$folder::Choices::REVISION),)*
                _ => None,
            }
        }
    };
}
with_algorithms!(define_dispatch);

/// Whether an algorithm has nothing to search. `brute` is the oracle, so it takes no such shortcut.
fn is_constant(algorithm: Algorithm, task: &Task) -> bool {
    task.sets.is_empty() && algorithm != Algorithm::Brute
}

fn estimate<C: Choices>(
    algorithm: Algorithm,
    survey: &Survey<'_>,
    rival: Option<f64>,
) -> Result<Estimate<C>, Refusal> {
    if is_constant(algorithm, survey.task) {
        return Ok(Estimate {
            description: "no variable matters".to_owned(),
            ..Estimate::default()
        });
    }
    C::estimate(survey, rival)
}

impl Chosen {
    /// As [`Choices::prepare`], for any task.
    pub(super) fn prepare(&self, job: &Job<'_>, visit: Visit<'_>) -> Option<()> {
        if is_constant(self.algorithm(), job.task) {
            visit(&Constant(job.task));
            return Some(());
        }
        self.dispatch(job, visit)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Method {
    pub(crate) chosen: Chosen,
    pub(crate) cutting: Cutting,
    /// Whether primitive tuples are counted by their divisors, and not picked from a listing.
    pub(crate) by_divisors: bool,
}

/// A search, with what it leaves to whoever runs it.
pub(crate) struct Prepared<'a> {
    pub(crate) search: &'a dyn Search,
    /// The problem's number for each variable of the search. The others take every value.
    pub(crate) variables: &'a [usize],
    /// Which of its zeros to keep. With one, the search lists them even if they are only counted.
    pub(crate) filter: Option<&'a Filter>,
}

impl Method {
    /// Gives `run` the search of a problem.
    pub(crate) fn with_search<R>(
        &self,
        problem: &Problem,
        question: Question,
        options: &Options,
        run: impl Fn(Prepared<'_>) -> R,
    ) -> Result<R, Error> {
        let task = &Task::of(problem, question, self.by_divisors);
        let job = Job { problem, task, cutting: self.cutting, options };
        let all: Vec<usize> = (0..problem.sets.len()).collect();
        if self.by_divisors {
            let search = &ByDivisors::new(&self.chosen, job).ok_or(Error::UnreadablePlan)?;
            return Ok(run(Prepared { search, variables: &all, filter: None }));
        }
        let (variables, filter) = match self.chosen.algorithm() {
            Algorithm::Brute => (&all, problem.confirmation()),
            _ => (&task.variables, problem.filter()),
        };
        let mut result = None;
        self.chosen.prepare(&job, &mut |search| {
            result = Some(run(Prepared { search, variables, filter }))
        });
        result.ok_or(Error::UnreadablePlan)
    }

    /// What [`Method::read`] takes back.
    pub(crate) fn fields(&self) -> Vec<Field> {
        let Cutting { revision, units, memory, seed } = self.cutting;
        let mut fields = vec![("algorithm", self.chosen.algorithm().to_string())];
        fields.extend(self.chosen.fields());
        let numbers =
            [("revision", revision.into()), ("units", units), ("memory", memory), ("seed", seed)];
        fields.extend(numbers.map(|(key, number)| (key, number.to_string())));
        fields.extend(self.by_divisors.then(|| ("with", "divisors".to_owned())));
        fields
    }

    /// A method that names no revision has revision 1.
    pub(crate) fn read(field: Lookup<'_>) -> Result<Method, Error> {
        let header = || {
            let algorithm = field("algorithm").first()?.parse().ok()?;
            Some((algorithm, field("revision").first().unwrap_or(&"1").parse().ok()?))
        };
        let (algorithm, revision) = header().ok_or(Error::UnreadablePlan)?;
        if latest_revision(algorithm).is_some_and(|latest| !(1..=latest).contains(&revision)) {
            return Err(Error::UnknownRevision { algorithm, revision });
        }
        let number = |key| field(key).first()?.parse().ok();
        let rest = || {
            let units = number("units").filter(|units| (1..=1 << 32).contains(units))?;
            Some(Method {
                chosen: Chosen::read(algorithm, field)?,
                cutting: Cutting {
                    revision,
                    units,
                    memory: number("memory")?,
                    seed: number("seed")?,
                },
                by_divisors: field("with").contains(&"divisors"),
            })
        };
        rest().ok_or(Error::UnreadablePlan)
    }
}

/// A task in which no variable matters: one unit, with one tuple of no values.
struct Constant<'a>(&'a Task);

impl Search for Constant<'_> {
    fn units(&self) -> u64 {
        1
    }

    fn digest(&self, _: &mut Digest) {}

    fn run(&self, _: u64, output: &dyn Output) -> Tally {
        let sign = self.0.predicate.unit;
        if sign == Some(Sign::Zero) && self.0.goal == Goal::ListZeros {
            output.zero(&[]);
        }
        Tally { counts: Sign::ALL.map(|other| u8::from(Some(other) == sign)).into(), work: 1 }
    }
}
