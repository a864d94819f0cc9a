//! A problem with the way that was chosen to solve it, ready to run.

use crate::brute::Brute;
use crate::driver::{Driver, Observer};
use crate::packing::Packing;
use crate::planner::{self, Candidate, Method};
use crate::roots::Roots;
use crate::search::{Output, Search};
use crate::task::Task;
use crate::{Algorithm, Answer, Error, Number, Options, Problem, Question, Sign};
use kpol_incidence::internal::{Goal, ProductSearch, Tally, lock};
use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

/// The estimated length of a unit: long beside its overhead, short beside any run worth sharing.
const UNIT_SECONDS: f64 = 0.001;
const MOST_UNITS: f64 = 65_536.0;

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
    task: Task,
    candidate: Candidate,
    reason: String,
}

impl Plan {
    /// Chooses the method.
    ///
    /// # Errors
    /// If `options` name an algorithm that cannot do the job.
    pub fn new(problem: &Problem, question: Question, options: &Options) -> Result<Plan, Error> {
        let task = Task::new(problem, question);
        let (candidate, reason) = planner::choose(problem, &task, options)?;
        Ok(Plan {
            problem: problem.clone(),
            question,
            options: options.clone(),
            task,
            candidate,
            reason,
        })
    }

    /// The algorithm that will run; never [`Algorithm::Auto`].
    pub fn algorithm(&self) -> Algorithm {
        self.candidate.algorithm
    }

    /// Why that algorithm, in words that may change.
    pub fn reason(&self) -> &str {
        &self.reason
    }

    /// Runs the search.
    ///
    /// # Errors
    /// If the zeros of [`Question::List`] outgrow [`Options::memory`].
    pub fn run(&self) -> Result<Answer, Error> {
        let packing = Packing::new(&self.problem.sets);
        // Rows of more than two words are sorted by copying.
        let room = self.options.memory / if packing.words() > 2 { 24 } else { 8 };
        let (rows, full) = (Mutex::new(Vec::new()), AtomicBool::new(false));
        let tally = self.observe(&Listener {
            stopped: &full,
            receive: |batch: &[u64]| {
                let mut rows = lock(&rows);
                let fits = (rows.len() + batch.len()) as u64 <= room
                    && rows.try_reserve(batch.len()).is_ok();
                if fits || self.question == Question::First {
                    rows.extend_from_slice(batch);
                }
                if fits && self.question != Question::First {
                    ControlFlow::Continue(())
                } else {
                    ControlFlow::Break(())
                }
            },
        });
        if full.into_inner() && self.question != Question::First {
            return Err(Error::TooManyZeros { memory: self.options.memory });
        }
        Ok(self.answer(tally, std::mem::take(&mut lock(&rows))))
    }

    /// Runs the search and hands each zero to `visit` as it is found, in no fixed order and in
    /// bounded memory. The answer holds no solutions. If `visit` breaks, the search ends, and the
    /// counts cover only a part of it.
    pub fn stream(&self, visit: impl FnMut(&[Number]) -> ControlFlow<()> + Send) -> Answer {
        let packing = Packing::new(&self.problem.sets);
        let (visit, stopped) = (Mutex::new(Some(visit)), AtomicBool::new(false));
        let receive = |batch: &[u64]| {
            let mut guard = lock(&visit);
            let Some(visit) = guard.as_mut() else { return ControlFlow::Break(()) };
            let flow = batch
                .chunks_exact(packing.words())
                .try_for_each(|row| visit(&packing.values(row).collect::<Vec<_>>()));
            if flow.is_break() || self.question == Question::First {
                *guard = None;
                return ControlFlow::Break(());
            }
            flow
        };
        let tally = self.observe(&Listener { stopped: &stopped, receive });
        let mut answer = self.answer(tally, Vec::new());
        if self.question == Question::First {
            answer.tally.counts[Sign::Zero] = u8::from(stopped.into_inner()).into();
        }
        answer
    }

    /// The answer made of a run's tally and its rows in any order.
    #[doc(hidden)]
    pub fn answer(&self, mut tally: Tally, mut rows: Vec<u64>) -> Answer {
        let packing = Packing::new(&self.problem.sets);
        packing.sort(&mut rows);
        if self.question == Question::First {
            rows.truncate(packing.words());
            tally.counts[Sign::Zero] = u8::from(!rows.is_empty()).into();
        }
        Answer { question: self.question, algorithm: self.algorithm(), tally, packing, rows }
    }

    /// Runs the units that `observer` wants.
    #[doc(hidden)]
    pub fn observe(&self, observer: &dyn Observer) -> Tally {
        let Plan { problem, task, options, .. } = self;
        let units = (self.candidate.seconds / UNIT_SECONDS).clamp(1.0, MOST_UNITS) as u64;
        let driver = Driver {
            sets: &problem.sets,
            variables: &task.variables,
            eager: self.question == Question::First,
            observer,
        };
        match self.candidate.method {
            Method::Brute => {
                let variables: Vec<usize> = (0..problem.sets.len()).collect();
                Driver { variables: &variables, ..driver }
                    .run(&Brute::new(problem, task.goal, units))
            }
            _ if task.sets.is_empty() => driver.run(&Constant(task)),
            Method::Roots { last } => driver.run(&Roots::new(task, last, units)),
            Method::Partition => driver.run(&ProductSearch::new(
                &task.predicate,
                &task.values(),
                task.goal,
                units as usize,
                &options.into(),
            )),
        }
    }
}

/// An observer that only takes zeros, until `receive` breaks.
struct Listener<'a, F> {
    stopped: &'a AtomicBool,
    receive: F,
}

impl<F: Fn(&[u64]) -> ControlFlow<()> + Sync> Observer for Listener<'_, F> {
    fn zeros(&self, _: u64, rows: &[u64]) {
        if (self.receive)(rows).is_break() {
            self.stopped.store(true, Ordering::Relaxed);
        }
    }

    fn stopped(&self) -> bool {
        self.stopped.load(Ordering::Relaxed)
    }
}

/// A task in which no variable matters.
struct Constant<'a>(&'a Task);

impl Search for Constant<'_> {
    fn units(&self) -> u64 {
        1
    }

    fn run(&self, _: u64, output: &dyn Output) -> Tally {
        let sign = self.0.predicate.unit;
        if sign == Some(Sign::Zero) && self.0.goal == Goal::ListZeros {
            output.zero(&[]);
        }
        Tally { counts: Sign::ALL.map(|other| u8::from(Some(other) == sign)).into(), work: 1 }
    }
}
