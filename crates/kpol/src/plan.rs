//! A problem with the way that was chosen to solve it, ready to run.

mod planner;

use crate::algorithm::brute::Brute;
use crate::algorithm::method::Method;
use crate::algorithm::primitive::{self, ByDivisors};
use crate::algorithm::search::Tally;
use crate::algorithm::task::Task;
use crate::counted::Spec;
use crate::problem::Statement;
use crate::run::answer::Ran;
use crate::run::driver::{Driver, Observer};
use crate::{Algorithm, Answer, Error, Number, Options, Problem, Question, Set};
use kpol_algebra::internal::Goal;
use std::ops::ControlFlow;

/// Answers a question about a problem.
///
/// # Errors
/// As [`Plan::new`] and [`Plan::run`].
pub fn solve(problem: &Problem, question: Question, options: &Options) -> Result<Answer, Error> {
    Plan::new(problem, question, options)?.run()
}

/// The way to answer a question, chosen but not yet carried out.
#[derive(Debug)]
pub struct Plan {
    problem: Problem,
    question: Question,
    options: Options,
    choice: Choice,
}

#[derive(Debug)]
pub(crate) struct Choice {
    pub(crate) way: Way,
    pub(crate) description: String,
    pub(crate) reason: String,
    pub(crate) seconds: f64,
}

#[derive(Debug)]
pub(crate) enum Way {
    Plain(Method),
    Counted(Box<Spec>),
}

/// The task that a method runs on.
pub(crate) fn task(problem: &Problem, question: Question, by_divisors: bool) -> Task {
    let goal = match question {
        Question::Signs => Goal::CountSigns,
        Question::Count if by_divisors || problem.filter().is_none() => Goal::CountZeros,
        _ => Goal::ListZeros,
    };
    Task::new(problem.statement.factored(), problem.equation().variables(), &problem.sets, goal)
}

impl Plan {
    /// Chooses the method.
    ///
    /// # Errors
    /// If `options` name an algorithm that cannot do the job.
    pub fn new(problem: &Problem, question: Question, options: &Options) -> Result<Plan, Error> {
        let choice = planner::choose(problem, question, options)?;
        let plan = Plan { problem: problem.clone(), question, options: options.clone(), choice };
        tracing::info!(
            event = "plan",
            algorithm = plan.algorithm().name(),
            method = plan.description(),
            reason = plan.reason(),
            seconds = plan.seconds()
        );
        Ok(plan)
    }

    /// The algorithm that will run; never [`Algorithm::Auto`].
    pub fn algorithm(&self) -> Algorithm {
        match &self.choice.way {
            Way::Plain(method) => method.algorithm,
            Way::Counted(spec) => spec.algorithm,
        }
    }

    /// What it will do, in words that may change.
    pub fn description(&self) -> &str {
        &self.choice.description
    }

    /// Why that algorithm, in words that may change.
    pub fn reason(&self) -> &str {
        &self.choice.reason
    }

    /// A rough estimate of the whole search on one core. It leaves out handling very many zeros.
    pub fn seconds(&self) -> f64 {
        self.choice.seconds
    }

    /// Runs the search.
    ///
    /// # Errors
    /// If the zeros of [`Question::List`] outgrow [`Options::memory`].
    pub fn run(&self) -> Result<Answer, Error> {
        self.run_watched(&())
    }

    /// Runs the search and hands each zero to `visit` as it is found, in no fixed order and in
    /// bounded memory. The answer holds no solutions. If `visit` breaks, the search ends, and the
    /// counts cover only a part of it.
    ///
    /// # Errors
    /// None today; later algorithms may have some.
    pub fn stream(
        &self,
        visit: impl FnMut(&[Number]) -> ControlFlow<()> + Send,
    ) -> Result<Answer, Error> {
        self.stream_watched(visit, &())
    }

    fn blank(&self) -> Answer {
        Answer::blank(self.question, self.algorithm(), &self.problem.sets)
    }

    fn execute(&self, observer: &dyn Observer) -> Ran {
        let Plan { problem, question, options, .. } = self;
        let method = match &self.choice.way {
            Way::Plain(method) => method,
            Way::Counted(spec) => {
                let coordinate = |v: usize, at: usize| problem.sets[v].at(at as u128);
                return spec
                    .run(options.transcript, coordinate, observer)
                    .map(|(tally, record)| (tally, Some(record)));
            }
        };
        let task = task(problem, *question, method.by_divisors);
        let all: Vec<usize> = (0..problem.sets.len()).collect();
        let lists = matches!(question, Question::List | Question::First);
        let driver = Driver {
            sets: &problem.sets,
            variables: &all,
            eager: *question == Question::First,
            filter: problem.confirm.clone(),
            lists,
            observer,
        };
        let tally = if method.algorithm == Algorithm::Brute {
            driver.run(&Brute::new(
                problem,
                if lists || problem.confirm.is_some() { Goal::ListZeros } else { Goal::CountSigns },
                method.units,
            ))
        } else if method.by_divisors {
            let divisors =
                primitive::divisors(&problem.sets, u64::MAX).ok_or(Error::UnreadablePlan)?;
            method.with_search(&task, options.simd, |_| ())?;
            driver.run(&ByDivisors {
                task: &task,
                sets: &problem.sets,
                divisors,
                method,
                simd: options.simd,
            })
        } else {
            let driver = Driver { variables: &task.variables, filter: problem.filter(), ..driver };
            method.with_search(&task, options.simd, |search| driver.run(search))?
        };
        if options.is_cancelled() {
            return Err(Error::Cancelled);
        }
        Ok((tally, None))
    }
}

/// For the `kpol` command's progress bar, checkpoints and shards.
#[doc(hidden)]
impl Plan {
    pub fn run_watched(&self, watcher: &dyn Observer) -> Result<Answer, Error> {
        self.gather(watcher, |observer| self.execute(observer))
    }

    pub fn stream_watched(
        &self,
        visit: impl FnMut(&[Number]) -> ControlFlow<()> + Send,
        watcher: &dyn Observer,
    ) -> Result<Answer, Error> {
        self.blank().stream(visit, watcher, |observer| self.execute(observer))
    }

    fn gather(
        &self,
        watcher: &dyn Observer,
        run: impl FnOnce(&dyn Observer) -> Ran,
    ) -> Result<Answer, Error> {
        self.blank().collect(self.options.memory, watcher, run)
    }

    /// Runs the units that `observer` wants, for it alone.
    pub fn observe(&self, observer: &dyn Observer) -> Result<(), Error> {
        self.execute(observer).map(drop)
    }

    /// The answer made of stored zeros, which `give` hands to an observer. With `visit` they are
    /// streamed, and otherwise sorted.
    pub fn restore(
        &self,
        visit: Option<impl FnMut(&[Number]) -> ControlFlow<()> + Send>,
        give: impl FnOnce(&dyn Observer) -> Tally,
    ) -> Result<Answer, Error> {
        let run = |observer: &dyn Observer| Ok((give(observer), None));
        match visit {
            Some(visit) => self.blank().stream(visit, &(), run),
            None => self.gather(&(), run),
        }
    }

    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    pub fn question(&self) -> Question {
        self.question
    }

    /// Cuts the search into at least about this many units.
    pub fn refine(&mut self, units: u64) {
        if let Way::Plain(method) = &mut self.choice.way {
            method.units = method.units.max(units);
        }
    }

    /// The problem with its question, and then the method, as keys and one-line values.
    pub fn fields(&self) -> [Vec<(&'static str, String)>; 2] {
        let mut problem = self.problem.statement.fields();
        problem.extend(self.problem.sets.iter().map(|set| ("set", set.text())));
        problem.push(("question", self.question.name().to_owned()));
        [
            problem,
            if let Way::Plain(method) = &self.choice.way { method.fields() } else { Vec::new() },
        ]
    }

    /// The plan that had these fields, whatever the planner would choose now.
    pub fn from_fields(fields: &[(&str, &str)], options: &Options) -> Result<Plan, Error> {
        let field = |key: &str| {
            fields.iter().filter(|field| field.0 == key).map(|field| field.1).collect::<Vec<_>>()
        };
        let read = || {
            let (statement, method) = (Statement::read(field)?, Method::read(field)?);
            let sets: Vec<Set> = field("set").into_iter().map(Set::read).collect::<Option<_>>()?;
            (sets.len() == statement.equation.variables().len()).then_some(())?;
            let (description, reason) = ("as stored".to_owned(), "it was stored".to_owned());
            Some(Plan {
                problem: Problem { statement, sets, confirm: None },
                question: Question::named(field("question").first()?)?,
                options: options.clone(),
                choice: Choice { way: Way::Plain(method), description, reason, seconds: 0.0 },
            })
        };
        read().ok_or(Error::UnreadablePlan)
    }
}
