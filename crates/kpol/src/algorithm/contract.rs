//! What an algorithm offers to the planner, to a run and to a checkpoint.
//!
//! A checkpoint stores the numbers of finished units, so the way in which an algorithm cuts a search
//! is a stored format. It has a revision, and lives apart from the kernel that runs a unit, in a
//! module named `cut`. Other code that it depends on is marked "Stored cuts rest on ...".
//!
//! Such code may be rewritten, but must give the same results in the same order, and so keeps its
//! constants. A change that moves a cut fails `tests/stored.rs`: raise [`Choices::REVISION`], and
//! keep the old cut in a folder named `legacy`, for jobs of the old [`Cutting::revision`].

use super::search::Search;
use super::survey::Survey;
use super::task::Task;
use crate::problem::Repeats;
use crate::{Options, Problem, Question, Set};
use kpol_algebra::internal::Goal;

/// A key and a one-line value, as stored formats hold them.
pub(crate) type Field = (&'static str, String);
/// Gives the stored values of a key.
pub(crate) type Lookup<'a> = &'a dyn Fn(&str) -> Vec<&'a str>;
/// Why an algorithm cannot do a task, in a user's words.
pub(crate) type Refusal = String;
/// Is given a search, which may borrow from the frames that prepared it.
pub(crate) type Visit<'a> = &'a mut dyn FnMut(&dyn Search);

/// What an algorithm decides before it runs. With a [`Cutting`] it fixes the units.
pub(crate) trait Choices: Default {
    /// The revision of the cut that new plans get.
    const REVISION: u32;
    /// Whether it takes any problem as it was typed. The others get one equation, as a [`Task`].
    const TAKES_SYSTEMS: bool = false;

    /// Whether it needs every value of each set in memory.
    const EXPANDS_SETS: bool = false;
    /// Which numbers it takes.
    const TAKES: Numbers = Numbers::Fractions;

    /// The likeliest choices for a task in which some variable matters, the best first. There is one at least.
    ///
    /// It must be cheap, and give the same on every machine. Unless the algorithm was named, `rival` is the
    /// time to beat: it may take a few hundredths of that, and refuses if it would need more.
    fn estimates(survey: &Survey<'_>, rival: Option<f64>) -> Result<Vec<Estimate<Self>>, Refusal>;

    /// Prepares the search. `None` if the choices do not suit the task, as altered ones may not.
    fn prepare(&self, job: &Job<'_>, visit: Visit<'_>) -> Option<()>;

    /// What a checkpoint stores of them.
    fn fields(&self) -> Vec<Field>;

    /// The choices that had those fields.
    fn read(field: Lookup<'_>) -> Option<Self>;
}

/// The numbers that an algorithm takes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Numbers {
    /// It reads their digits.
    Fractions,
    /// Irrational ones too, if no value comes twice in a set.
    Distinct,
    All,
}

impl Numbers {
    pub(crate) fn check(self, problem: &Problem) -> Result<(), Refusal> {
        let has_repeats =
            problem.origins.as_ref().is_some_and(|origins| origins.repeats == Repeats::Present);
        match self {
            Numbers::Fractions if !problem.is_rational() => {
                Err("it reads the digits of fractions, and here are irrational numbers".to_owned())
            }
            Numbers::Distinct if has_repeats => {
                Err("a function takes one value twice; `partition` and `narrow` allow that"
                    .to_owned())
            }
            _ => Ok(()),
        }
    }
}

/// One way to do a task.
#[derive(Default)]
pub(crate) struct Estimate<C> {
    pub(crate) choices: C,
    pub(crate) description: String,
    /// Rough nanoseconds on one core. They order the candidates of a race, and never affect an answer.
    pub(crate) cost: f64,
    /// The least cost of a unit that repays setting it up.
    pub(crate) unit_cost: f64,
    /// The part of the cost that comes before the first zero can.
    pub(crate) setup: f64,
    /// What each unit adds to that, if cutting takes time.
    pub(crate) cut_cost: f64,
    /// Whether it would look closer against a slower rival.
    pub(crate) may_improve: bool,
    /// About how many solutions there are, if it has found out.
    pub(crate) solutions: Option<f64>,
}

impl<C> Estimate<C> {
    pub(super) fn map<D>(self, wrap: impl FnOnce(C) -> D) -> Estimate<D> {
        Estimate {
            choices: wrap(self.choices),
            description: self.description,
            cost: self.cost,
            unit_cost: self.unit_cost,
            setup: self.setup,
            cut_cost: self.cut_cost,
            may_improve: self.may_improve,
            solutions: self.solutions,
        }
    }
}

/// Why an algorithm is not priced against a quick rival.
pub(crate) fn slow_to_begin() -> Refusal {
    "it would take longer to begin".to_owned()
}

/// What every cut into units may depend on, beside the task and the choices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cutting {
    pub(crate) revision: u32,
    /// About how many units there are.
    pub(crate) units: u64,
    pub(crate) memory: u64,
    pub(crate) seed: u64,
}

/// A task to prepare.
#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    /// As typed, for the algorithms that take systems.
    pub(crate) problem: &'a Problem,
    pub(crate) question: Question,
    pub(crate) task: &'a Task,
    pub(crate) cutting: Cutting,
    /// Those of this run, for SIMD and cancelling. A stored cut cannot depend on them.
    pub(crate) options: &'a Options,
}

impl Job<'_> {
    /// Whether all values are integers, and zeros with a common factor may be passed over. A listing is
    /// filtered later, but a count by divisors needs every zero.
    pub(super) fn wants_only_primitive(&self) -> bool {
        self.problem.statement.primitive
            && self.task.goal == Goal::ListZeros
            && self.task.sets.len() == self.problem.sets.len()
            && self.task.sets.iter().all(Set::is_whole)
    }
}

/// A `choice` line, which has two numbers whatever the algorithm.
pub(super) fn choice_field(first: u64, second: u64) -> Field {
    ("choice", format!("{first} {second}"))
}

/// The numbers of each `choice` line.
pub(super) fn read_choices(field: Lookup<'_>) -> Option<Vec<(u64, u64)>> {
    let numbers = |line: &str| {
        let (first, second) = line.split_once(' ')?;
        Some((first.parse().ok()?, second.parse().ok()?))
    };
    field("choice").into_iter().map(numbers).collect()
}
