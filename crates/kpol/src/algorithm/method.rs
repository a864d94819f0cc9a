//! An algorithm with every choice that fixes its units. A checkpoint stores this, so a search can
//! go on whatever the planner would choose by then.

use super::contract::{self, Choices, Cutting, Estimate, Field, Job, Lookup, Refusal, Visit};
use super::primitive::ByDivisors;
use super::search::{Digest, Output, Search, Tally};
use super::survey::Survey;
use super::task::Task;
use super::traced::Traced;
use crate::problem::Filter;
use crate::problem::algorithms::with_algorithms;
use crate::problem::single::Freedom;
use crate::{Algorithm, Error, Options, Problem, Question, Sign};
use kpol_algebra::internal::Goal;
use std::borrow::Cow;
use std::ops::Range;

/// Nanoseconds for expanding one value of a set, and the bytes that expanding may take whatever the limit.
const EXPANDED_VALUE: f64 = 100.0;
const LEAST_EXPANSION: u64 = 1 << 25;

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
            pub(crate) fn estimates(
 algorithm: Algorithm,
                survey: &Survey<'_>,
                rival: Option<f64>,
            ) -> Result<Vec<Estimate<Chosen>>, Refusal> {
                match algorithm {
                    $(Algorithm::$variant => estimates(algorithm, survey, rival, Chosen::$variant),)*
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
                match self { $(Chosen::$variant(choices) => prepare(choices, job, visit),)* }
            }
        }

        /// Whether it takes any problem as it was typed.
        pub(crate) fn takes_systems(algorithm: Algorithm) -> bool {
            match algorithm {
                $(Algorithm::$variant => super::$folder::Choices::TAKES_SYSTEMS,)*
                _ => false,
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

/// Whether an algorithm has nothing to search. One that takes systems does not go by the task.
fn is_constant(algorithm: Algorithm, task: &Task) -> bool {
    task.sets.is_empty() && !takes_systems(algorithm)
}

fn estimates<C: Choices>(
    algorithm: Algorithm,
    survey: &Survey<'_>,
    rival: Option<f64>,
    wrap: fn(C) -> Chosen,
) -> Result<Vec<Estimate<Chosen>>, Refusal> {
    if is_constant(algorithm, survey.task) {
        let description = "no variable matters".to_owned();
        return Ok(vec![Estimate { description, ..Estimate::default() }.map(wrap)]);
    }
    C::TAKES.check(survey.problem)?;
    if let Some(rival) = rival.filter(|_| C::EXPANDS_SETS) {
        let bytes: f64 = survey.task.sets.iter().map(|set| set.expanded_bytes() as f64).sum();
        if bytes > survey.options.memory.max(LEAST_EXPANSION) as f64 {
            return Err("its sets would not fit in memory".to_owned());
        }
        if EXPANDED_VALUE * survey.sizes.iter().sum::<f64>() > rival {
            return Err(contract::slow_to_begin());
        }
    }
    Ok(C::estimates(survey, rival)?.into_iter().map(|estimate| estimate.map(wrap)).collect())
}

fn prepare<C: Choices>(choices: &C, job: &Job<'_>, visit: Visit<'_>) -> Option<()> {
    C::TAKES.check(job.problem).ok()?;
    choices.prepare(job, visit)
}

impl Chosen {
    /// As [`Choices::prepare`], for any task.
    pub(crate) fn prepare(&self, job: &Job<'_>, visit: Visit<'_>) -> Option<()> {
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
    /// Whether equations that could be packed into one are conditions of the first instead.
    pub(crate) is_unpacked: bool,
    /// The positions of each set to which the search keeps, since no zero is elsewhere.
    pub(crate) within: Option<Vec<Range<u128>>>,
}

/// What an algorithm for one equation is given.
pub(crate) fn engine_problem<'a>(
    problem: &'a Problem,
    freedom: Freedom,
    within: Option<&[Range<u128>]>,
) -> Result<Cow<'a, Problem>, Refusal> {
    let Some(within) = within else { return problem.as_one_equation(freedom) };
    let sets = problem.sets.iter().zip(within).map(|(set, range)| set.slice(range)).collect();
    let mut part = problem.clone();
    part.sets = sets;
    Ok(Cow::Owned(part.as_one_equation(freedom)?.into_owned()))
}

/// A search, with what it leaves to whoever runs it.
pub(crate) struct Prepared<'a> {
    pub(crate) search: &'a dyn Search,
    /// The problem's number for each variable of the search. The others take every value.
    pub(crate) variables: &'a [usize],
    /// Which of its zeros to keep. With one, the search lists them even if they are only counted.
    pub(crate) filter: Option<&'a Filter>,
    /// Where the positions of the search begin in the sets of the problem, if not at 0.
    pub(crate) within: Option<&'a [Range<u128>]>,
}

impl Method {
    /// The form of a problem that its algorithm is given.
    pub(crate) fn form<'a>(
        &self,
        problem: &'a Problem,
        question: Question,
    ) -> Result<Cow<'a, Problem>, Error> {
        let (is_typed, within) = (takes_systems(self.chosen.algorithm()), self.within.as_deref());
        let fits = |ranges: &[Range<u128>]| {
            let is_inside = |(range, set): (&Range<u128>, &crate::Set)| {
                range.start < range.end && range.end <= set.len()
            };
            !is_typed
                && ranges.len() == problem.sets.len()
                && ranges.iter().zip(&problem.sets).all(is_inside)
        };
        if !within.is_none_or(fits) {
            return Err(Error::UnreadablePlan);
        }
        if is_typed {
            return Ok(Cow::Borrowed(problem));
        }
        let freedom = if self.is_unpacked { Freedom::Conditions } else { question.into() };
        engine_problem(problem, freedom, within).map_err(|_| Error::UnreadablePlan)
    }

    /// Gives `run` the search of a problem, which is in its [form](Method::form).
    pub(crate) fn with_search<R>(
        &self,
        problem: &Problem,
        question: Question,
        options: &Options,
        run: impl Fn(Prepared<'_>) -> R,
    ) -> Result<R, Error> {
        let (is_typed, within) = (takes_systems(self.chosen.algorithm()), self.within.as_deref());
        let task = &Task::of(problem, question, self.by_divisors);
        let job = Job { problem, question, task, cutting: self.cutting, options };
        let all: Vec<usize> = (0..problem.shown().len()).collect();
        if self.by_divisors {
            let search = &ByDivisors::new(&self.chosen, job).ok_or(Error::UnreadablePlan)?;
            return Ok(run(Prepared { search, variables: &all, filter: None, within }));
        }
        let (variables, filter) = if is_typed {
            (&all, problem.confirmation())
        } else {
            (&task.variables, problem.filter())
        };
        let mut result = None;
        self.chosen.prepare(&job, &mut |search| {
            result = Some(match &problem.origins {
                Some(origins) => {
                    let (search, kept) = (
                        &Traced { search, variables, origins },
                        variables.partition_point(|&v| v < origins.variables()),
                    );
                    run(Prepared { search, variables: &variables[..kept], filter, within })
                }
                None => run(Prepared { search, variables, filter, within }),
            })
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
        fields.extend(self.is_unpacked.then(|| ("with", "conditions".to_owned())));
        fields.extend(
            self.within
                .iter()
                .flatten()
                .map(|range| ("within", format!("{} {}", range.start, range.end))),
        );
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
        let range = |line: &str| {
            line.split_once(' ')
                .and_then(|(start, end)| Some(start.parse().ok()?..end.parse().ok()?))
        };
        let rest = || {
            let within: Vec<Range<u128>> =
                field("within").into_iter().map(range).collect::<Option<_>>()?;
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
                is_unpacked: field("with").contains(&"conditions"),
                within: Some(within).filter(|within| !within.is_empty()),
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
