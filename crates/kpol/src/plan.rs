//! How an algorithm is chosen, and the plan that comes of it, ready to run.

mod counted;
mod explanation;
mod planner;
mod zeros;

pub use explanation::Candidate;
pub use zeros::Zeros;

use crate::algorithm::method::{Method, Prepared};
use crate::counted::{Sink, Spec};

use crate::run::answer::Ran;
use crate::run::driver::{Driver, Observer};
use crate::run::listing::Listing;
use crate::{Algorithm, Answer, Error, Number, Options, Problem, Question, Shard};

use crate::problem::error::limited;
use explanation::Explanation;
use kpol_support::report;
use planner::{Choosing, Found, Offer};
use std::ops::ControlFlow;

/// Answers a question about a problem.
///
/// # Errors
/// As [`Plan::new`] and [`Plan::run`].
pub fn solve(problem: &Problem, question: Question, options: &Options) -> Result<Answer, Error> {
    Plan::fitted(problem, question, options)?.run()
}

/// The way to answer a question.
#[derive(Debug)]
pub struct Plan {
    pub(crate) problem: Problem,
    pub(crate) question: Question,
    pub(crate) options: Options,
    pub(crate) shard: Shard,
    pub(crate) way: Way,
    pub(crate) explanation: Explanation,
    /// Whether the clock had a say in it, and other processes cannot know it.
    pub(crate) is_raced: bool,
    /// The answer, if the search ended in the race.
    found: Option<Found>,
}

#[derive(Debug)]
pub(crate) enum Way {
    Fast(Method),
    Counted(Box<Spec>),
}

impl Plan {
    /// Chooses the method. Under [`Algorithm::Auto`] it runs the likeliest ones for a moment, on the current
    /// thread pool, so the choice for a long search may differ from run to run. The answer does not.
    ///
    /// # Errors
    /// If `options` name an algorithm that cannot do the job, there are no signs to count, a
    /// function of a system is seen to pass a limit, or [`Options::monitor`] cancels the choosing.
    pub fn new(problem: &Problem, question: Question, options: &Options) -> Result<Plan, Error> {
        Plan::choose(problem, question, options, Choosing::ByRace).inspect(Plan::report)
    }

    /// The plan that [`Plan::shard`] goes back to, which is the same on every machine.
    ///
    /// # Errors
    /// As [`Plan::new`].
    #[doc(hidden)]
    pub fn estimated(
        problem: &Problem,
        question: Question,
        options: &Options,
    ) -> Result<Plan, Error> {
        Plan::choose(problem, question, options, Choosing::ByEstimates).inspect(Plan::report)
    }

    fn choose(
        problem: &Problem,
        question: Question,
        options: &Options,
        choosing: Choosing,
    ) -> Result<Plan, Error> {
        let has_equation = problem.statement.equations().next().is_some();
        if question == Question::Signs && (!has_equation || problem.view.variables().is_some()) {
            return Err(Error::NoSigns);
        }
        // With a monitor that was cancelled before, a plan is still made, and it is the run that fails.
        if options.is_cancelled() {
            let unwatched = Options { monitor: None, ..options.clone() };
            let plan = Plan::choose(problem, question, &unwatched, Choosing::ByEstimates)?;
            return Ok(Plan { options: options.clone(), ..plan });
        }
        if options.is_counted() {
            return options.guarded(|| counted::choose(problem, question, options));
        }
        let plan = options.guarded(|| planner::choose(problem, question, options, choosing))?;
        // An estimate that was cut short is not that of other machines.
        if options.is_cancelled() { Err(Error::Cancelled) } else { Ok(plan) }
    }

    /// Tells the log of it.
    pub(crate) fn report(&self) {
        tracing::info!(
            event = "plan",
            problem = self.problem.reading(),
            algorithm = self.algorithm().name(),
            method = self.description(),
            reason = self.reason(),
            seconds = self.seconds()
        );
    }

    /// The plan of a way that was chosen before.
    pub(crate) fn given(problem: Problem, question: Question, options: &Options, way: Way) -> Plan {
        let (options, mut explanation) = (options.clone(), Explanation::default());
        if let Way::Fast(method) = &way {
            explanation.times.units = Offer::stored(method.clone()).seconds;
        }
        Plan {
            problem,
            question,
            options,
            shard: Shard::WHOLE,
            way,
            explanation,
            is_raced: false,
            found: None,
        }
    }

    /// The plan of one share of the search. Its answers cover that share alone.
    ///
    /// The shares of plans with the same problem, question, algorithm, seed and memory are disjoint
    /// and make up the whole, on whatever machines they run. [`merge`](crate::store::merge) joins them.
    /// So a plan that the clock had a say in is made again, by estimates alone. For shards of a raced plan, see
    /// [`shared_plan`](crate::store::shared_plan).
    ///
    /// # Errors
    /// If the plan counts sign tests, since such a run is one piece, or as [`Plan::new`].
    pub fn shard(mut self, shard: Shard) -> Result<Plan, Error> {
        if self.is_raced && shard.count() > 1 {
            self = Plan::estimated(&self.problem, self.question, &self.options)?;
        }
        self.found.take_if(|_| shard.count() > 1);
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

    /// The [`Options::memory`] that it was made for.
    #[doc(hidden)]
    pub fn memory(&self) -> u64 {
        self.method().map_or(self.options.memory, |method| method.cutting.memory)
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

    /// About how long the search takes on one core: as projected from the race, or else a rough estimate. It
    /// leaves out handling very many zeros.
    pub fn seconds(&self) -> f64 {
        self.explanation.times.setup + self.explanation.times.units
    }

    /// The same for its shard, on the threads at hand and with the listing of its zeros.
    #[doc(hidden)]
    pub fn wall_seconds(&self) -> f64 {
        self.explanation.times.of_shard(self.shard.count())
    }

    /// The ways that were weighed under [`Algorithm::Auto`], its own first.
    #[doc(hidden)]
    pub fn candidates(&self) -> &[Candidate] {
        &self.explanation.candidates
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
        let ran = match (&self.way, &self.found) {
            (_, Some(_)) if options.is_cancelled() => return Err(Error::Cancelled),
            (_, Some(found)) => (found.replay(options, observer), None),
            (Way::Fast(method), None) => {
                let times = Some(self.explanation.times).filter(|times| times.is_sampled);
                let driver = Driver {
                    sets: &problem.shown_sets(),
                    question: *question,
                    shard: *shard,
                    options,
                    progress: monitor,
                    projected: times.map(|times| times.of_units(shard.count())),
                    observer,
                    failure: Default::default(),
                };
                let run = |search: Prepared<'_>| driver.run(search);
                (
                    options.guarded(|| {
                        method.with_search(
                            &*method.form(problem, *question)?,
                            *question,
                            options,
                            run,
                        )?
                    })?,
                    None,
                )
            }
            // It is a single step of progress.
            (Way::Counted(spec), None) => {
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
