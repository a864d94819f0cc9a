//! How an algorithm is chosen, and the plan that comes of it, ready to run.

mod counted;
mod planner;
mod zeros;

pub use zeros::Zeros;

use crate::algorithm::method::{Method, Prepared};
use crate::counted::{Sink, Spec};

use crate::run::answer::Ran;
use crate::run::driver::{Driver, Observer};
use crate::run::listing::Listing;
use crate::{Algorithm, Answer, Error, Number, Options, Problem, Question, Shard};

use crate::problem::error::limited;
use kpol_support::report;
use std::ops::ControlFlow;

/// Answers a question about a problem.
///
/// # Errors
/// As [`Plan::new`] and [`Plan::run`].
pub fn solve(problem: &Problem, question: Question, options: &Options) -> Result<Answer, Error> {
    Plan::fitted(problem, question, options)?.run()
}

/// The way to answer a question, chosen but not yet carried out.
#[derive(Debug)]
pub struct Plan {
    pub(crate) problem: Problem,
    pub(crate) question: Question,
    pub(crate) options: Options,
    pub(crate) shard: Shard,
    pub(crate) way: Way,
    explanation: Explanation,
}

#[derive(Debug)]
pub(crate) enum Way {
    Fast(Method),
    Counted(Box<Spec>),
}

#[derive(Debug, Default)]
struct Explanation {
    description: String,
    reason: String,
    seconds: f64,
}

impl Plan {
    /// Chooses the method.
    ///
    /// # Errors
    /// If `options` name an algorithm that cannot do the job, there are no signs to count, or a
    /// function of a system is seen to pass a limit.
    pub fn new(problem: &Problem, question: Question, options: &Options) -> Result<Plan, Error> {
        let has_equation = problem.statement.equations().next().is_some();
        if question == Question::Signs && (!has_equation || problem.view.variables().is_some()) {
            return Err(Error::NoSigns);
        }
        let choose = if options.is_counted() { counted::choose } else { planner::choose };
        let (way, explanation) = limited(|| choose(problem, question, options))?;
        let plan = Plan { explanation, ..Plan::given(problem.clone(), question, options, way) };
        tracing::info!(
            event = "plan",
            problem = problem.reading(),
            algorithm = plan.algorithm().name(),
            method = plan.description(),
            reason = plan.reason(),
            seconds = plan.seconds()
        );
        Ok(plan)
    }

    /// The plan of a way that was chosen before.
    pub(crate) fn given(problem: Problem, question: Question, options: &Options, way: Way) -> Plan {
        let (options, explanation) = (options.clone(), Explanation::default());
        Plan { problem, question, options, shard: Shard::WHOLE, way, explanation }
    }

    /// The plan of one share of the search. Its answers cover that share alone.
    ///
    /// The shares of plans with the same problem, question, algorithm, seed and memory are disjoint
    /// and make up the whole, on whatever machines they run. [`merge`](crate::store::merge) joins them.
    ///
    /// # Errors
    /// If the plan counts sign tests, since such a run is one piece.
    pub fn shard(mut self, shard: Shard) -> Result<Plan, Error> {
        let units = self.method()?.cutting.units.max(shard.least_units());
        if let Way::Fast(method) = &mut self.way {
            method.cutting.units = units;
        }
        Ok(Plan { shard, ..self })
    }

    /// How it is cut into units, as shards and checkpoints need.
    pub(crate) fn method(&self) -> Result<&Method, Error> {
        match &self.way {
            Way::Fast(method) => Ok(method),
            Way::Counted(spec) => Err(Error::Refused {
                algorithm: spec.algorithm,
                reason:
                    "a run that counts sign tests is one piece, with no shards and no checkpoint"
                        .to_owned(),
            }),
        }
    }

    /// The problem.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The algorithm that will run; never [`Algorithm::Auto`].
    pub fn algorithm(&self) -> Algorithm {
        match &self.way {
            Way::Fast(method) => method.chosen.algorithm(),
            Way::Counted(spec) => spec.algorithm,
        }
    }

    /// What it will do, in words that may change.
    pub fn description(&self) -> &str {
        &self.explanation.description
    }

    /// Why that algorithm, in words that may change.
    pub fn reason(&self) -> &str {
        &self.explanation.reason
    }

    /// A rough estimate of the search on one core. It leaves out handling very many zeros.
    pub fn seconds(&self) -> f64 {
        self.explanation.seconds
    }

    /// Runs the search.
    ///
    /// # Errors
    /// If the zeros of [`Question::List`] outgrow [`Options::memory`], a function of a system passes a
    /// limit, or [`Options::monitor`] cancels it.
    pub fn run(&self) -> Result<Answer, Error> {
        let Options { memory, monitor, .. } = &self.options;
        self.blank().collect(*memory, monitor, |observer| self.execute(observer))
    }

    /// Runs the search, and keeps for sorting up to 128 times the zeros that [`Plan::run`] has room for,
    /// in a file in [`std::env::temp_dir`].
    ///
    /// # Errors
    /// As for [`Plan::run`], and if that file cannot be written.
    pub fn listing(&self) -> Result<Listing, Error> {
        let Options { memory, monitor, .. } = &self.options;
        Listing::collect(self.blank(), *memory, monitor, |observer| self.execute(observer))
    }

    /// Runs the search and hands each zero to `visit` as it is found, in no fixed order and in
    /// bounded memory. The answer holds no solutions. If `visit` breaks, the search ends, and the
    /// counts cover only a part of it.
    ///
    /// # Errors
    /// If a function of a system passes a limit, or [`Options::monitor`] cancels it.
    pub fn stream(
        &self,
        visit: impl FnMut(&[Number]) -> ControlFlow<()> + Send,
    ) -> Result<Answer, Error> {
        self.blank().stream(visit, &self.options.monitor, |observer| self.execute(observer))
    }

    pub(crate) fn blank(&self) -> Answer {
        Answer::blank(self.question, self.algorithm(), &self.problem.shown_sets())
    }

    /// Runs the units of its shard that `observer` does not have.
    pub(crate) fn execute(&self, observer: &dyn Observer) -> Ran {
        let Plan { problem, question, options, shard, .. } = self;
        let monitor = &options.monitor;
        let ran = match &self.way {
            Way::Fast(method) => {
                let (sets, question, shard) = (&problem.shown_sets(), *question, *shard);
                let driver = Driver {
                    sets,
                    question,
                    shard,
                    monitor,
                    observer,
                    failure: Default::default(),
                };
                let run = |search: Prepared<'_>| driver.run(search);
                (limited(|| method.with_search(problem, question, options, run)?)?, None)
            }
            // It is a single step of progress.
            Way::Counted(spec) => {
                monitor.iter().for_each(|monitor| report::begin(monitor, 0, 1));
                let (tally, record) = limited(|| {
                    let single = counted::single(problem, options)?;
                    let coordinate = |v: usize, at: usize| single.sets[v].at(at as u128);
                    let sink = Sink::new(observer, &problem.sets, single.origins.as_deref());
                    spec.run(options.transcript, coordinate, &sink)
                })?;
                let finished = u64::from(!observer.stopped());
                monitor.iter().for_each(|monitor| report::advance(monitor, finished));
                (tally, Some(record))
            }
        };
        if options.is_cancelled() { Err(Error::Cancelled) } else { Ok(ran) }
    }
}
