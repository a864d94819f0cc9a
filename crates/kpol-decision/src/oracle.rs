//! The only source of signs, and the counter of them.

use crate::value::draft::{Draft, Recipe};
use crate::value::{Summary, Term, inputs, products};
use crate::{Counts, Error, PhaseCounts, Sign, Transcript, Value};
use kpol_algebra::Number;
use kpol_algebra::internal::endlessly;
use kpol_support::lock;
use std::cmp::Ordering;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU32, AtomicU64};
use std::sync::{Arc, Mutex, OnceLock};

/// Makes inputs, and answers and counts the questions about them. Threads may share it.
///
/// A question that cannot be answered gets [`Sign::Zero`], as do all later ones, and
/// [`Oracle::counts`] gives the error. So an algorithm needs no error handling of its own.
#[derive(Debug)]
pub struct Oracle {
    id: u64,
    inputs: AtomicU32,
    counters: Mutex<Vec<Arc<Counter>>>,
    tape: Option<Mutex<Tape>>,
    failure: OnceLock<Error>,
    has_limits: bool,
}

#[derive(Debug, Default)]
struct Counter {
    name: String,
    tests: AtomicU64,
    max_degree: AtomicU64,
    max_inputs: AtomicU64,
}

/// What an oracle that records or replays keeps.
#[derive(Debug, Default)]
struct Tape {
    /// The questions and answers so far.
    own: Transcript,
    replayed: Option<Transcript>,
}

/// A named part of a run, through which questions are asked.
#[derive(Clone, Debug)]
pub struct Phase<'a> {
    oracle: &'a Oracle,
    counter: Arc<Counter>,
}

impl Default for Oracle {
    fn default() -> Oracle {
        Oracle::new()
    }
}

impl Oracle {
    /// An oracle that only counts.
    pub fn new() -> Oracle {
        static NEXT: AtomicU64 = AtomicU64::new(1);
        Oracle {
            id: NEXT.fetch_add(1, Relaxed),
            inputs: AtomicU32::new(0),
            counters: Mutex::default(),
            tape: None,
            failure: OnceLock::new(),
            has_limits: false,
        }
    }

    /// An oracle that also keeps its answers for [`Oracle::transcript`]. A replay must ask in the
    /// same order, so record from one thread.
    pub fn recording() -> Oracle {
        Oracle { tape: Some(Mutex::default()), ..Oracle::new() }
    }

    /// An oracle that answers from a transcript and never looks at a number.
    pub fn replaying(transcript: &Transcript) -> Oracle {
        let tape = Tape { replayed: Some(transcript.clone()), ..Tape::default() };
        Oracle { tape: Some(tape.into()), ..Oracle::new() }
    }

    /// The same oracle, which fails at the limit on precision and does not go on until it decides.
    #[doc(hidden)]
    pub fn within_limits(self) -> Oracle {
        Oracle { has_limits: true, ..self }
    }

    /// Hides a number. The name appears in formulas and logs.
    pub fn input(&self, name: &str, number: impl Into<Number>) -> Value {
        Value::input(name, Some(number.into()), self.id, self.inputs.fetch_add(1, Relaxed))
    }

    /// An input with no number, for a replay. Make them in the order of the recorded run's inputs.
    pub fn blind_input(&self, name: &str) -> Value {
        Value::input(name, None, self.id, self.inputs.fetch_add(1, Relaxed))
    }

    /// The phase with this name. Asking for it again goes on with the same count.
    pub fn phase(&self, name: &str) -> Phase<'_> {
        let mut counters = lock(&self.counters);
        let known = counters.iter().find(|counter| counter.name == name).cloned();
        let counter = known.unwrap_or_else(|| {
            let counter = Arc::new(Counter { name: name.to_owned(), ..Counter::default() });
            counters.push(counter.clone());
            counter
        });
        Phase { oracle: self, counter }
    }

    /// Whether a question could not be answered, so that the run may as well stop.
    pub fn has_failed(&self) -> bool {
        self.failure.get().is_some()
    }

    /// What has been asked.
    ///
    /// # Errors
    /// If a question could not be answered, or a replay has not asked exactly the recorded ones.
    pub fn counts(&self) -> Result<Counts, Error> {
        if let Some(failure) = self.failure.get() {
            return Err(failure.clone());
        }
        if let Some(Tape { own, replayed: Some(replayed) }) =
            self.tape.as_ref().map(lock).as_deref()
            && (own.answers.len(), own.questions) != (replayed.answers.len(), replayed.questions)
        {
            return Err(Error::Misfit);
        }
        let counters = lock(&self.counters);
        let phases = counters.iter().map(|counter| PhaseCounts {
            name: counter.name.clone(),
            tests: counter.tests.load(Relaxed),
            max_degree: counter.max_degree.load(Relaxed),
            max_inputs: counter.max_inputs.load(Relaxed),
        });
        Ok(Counts::new(phases.filter(|phase| phase.tests > 0).collect()))
    }

    /// The answers so far, if this oracle records or replays.
    pub fn transcript(&self) -> Option<Transcript> {
        self.tape.as_ref().map(|tape| lock(tape).own.clone())
    }

    /// Answers from the replayed transcript or else by `sign`, and records the answer.
    fn answer(
        &self,
        test: &Summary,
        inputs: &[u32],
        sign: impl Fn() -> Result<Sign, Error>,
    ) -> Result<Sign, Error> {
        if !test.belongs_to(self.id) {
            return Err(Error::ForeignValue);
        }
        let sign = || match sign() {
            Err(Error::Limit(_)) if !self.has_limits => endlessly(|| match sign() {
                Err(Error::Limit(limit)) => Err(limit),
                decided => Ok(decided),
            }),
            answer => answer,
        };
        let Some(tape) = &self.tape else { return sign() };
        let Tape { own, replayed } = &mut *lock(tape);
        let answer = match replayed {
            Some(replayed) => *replayed.answers.get(own.answers.len()).ok_or(Error::Misfit)?,
            None => sign()?,
        };
        own.push(inputs, answer);
        Ok(answer)
    }
}

impl Phase<'_> {
    /// One test: the exact sign of a value.
    pub fn sign(&self, value: &Value) -> Sign {
        self.ask([Term::plus(value)].into_iter())
    }

    /// One test: the order of two values.
    pub fn compare(&self, left: &Value, right: &Value) -> Ordering {
        self.ask([Term::plus(left), Term::minus(right)].into_iter()).into()
    }

    /// One test: the sign of [`Value::dot`], which need not be built.
    pub fn sign_of_dot(&self, left: &[Value], right: &[Value]) -> Sign {
        self.ask(products(left, right))
    }

    /// One test: the sign of a draft, which has at most so many inputs, all of this oracle.
    #[doc(hidden)]
    #[inline(always)]
    pub fn sign_of_draft(&self, draft: Draft<impl Recipe>, most_inputs: usize) -> Sign {
        let is_routine = draft.degree <= self.counter.max_degree.load(Relaxed)
            && !self.must_list(most_inputs)
            && !self.has_failed();
        match draft.ball.order().filter(|_| is_routine) {
            Some(order) => {
                self.counter.tests.fetch_add(1, Relaxed);
                order.into()
            }
            None => self.sign_of_recipe(&draft.recipe, most_inputs),
        }
    }

    #[cold]
    fn sign_of_recipe(&self, recipe: &dyn Fn() -> Value, most_inputs: usize) -> Sign {
        let value = recipe();
        debug_assert!(crate::draft::count_inputs([&value]) <= most_inputs);
        self.sign(&value)
    }

    /// Whether the inputs of a test that has at most so many could change a count, a tape or the log.
    #[inline(always)]
    fn must_list(&self, most_inputs: usize) -> bool {
        most_inputs as u64 > self.counter.max_inputs.load(Relaxed)
            || self.oracle.tape.is_some()
            || tracing::level_filters::LevelFilter::current() == tracing::Level::TRACE
    }

    /// Whether [the oracle has failed](Oracle::has_failed).
    pub fn has_failed(&self) -> bool {
        self.oracle.has_failed()
    }

    /// One test of the sum of `terms`. It becomes a value only for the log.
    fn ask<'v>(&self, terms: impl Iterator<Item = Term<&'v Value>> + Clone) -> Sign {
        if self.has_failed() {
            return Sign::Zero;
        }
        let test = Summary::of(terms.clone());
        let listed = if self.must_list(test.occurrences) {
            inputs::of_sum(terms.clone())
        } else {
            Default::default()
        };
        let sign = self.oracle.answer(&test, &listed, || test.sign(terms.clone())).unwrap_or_else(
            |error| {
                self.oracle.failure.get_or_init(|| error);
                Sign::Zero
            },
        );
        let Counter { name, tests, max_degree, max_inputs } = &*self.counter;
        let (degree, inputs) = (test.degree, listed.len() as u64);
        tests.fetch_add(1, Relaxed);
        for (most, seen) in [(max_degree, degree), (max_inputs, inputs)] {
            // Mostly a read, which threads can share.
            if seen > most.load(Relaxed) {
                most.fetch_max(seen, Relaxed);
            }
        }
        let formula = || Value::sum(terms);
        tracing::trace!(
            event = "test",
            phase = name.as_str(),
            polynomial = %formula(),
            sign = sign as i8,
            degree,
            inputs
        );
        sign
    }
}
