//! The one place that chooses an algorithm, and says why. It names none.
//!
//! | module | what it does |
//! | --- | --- |
//! | `field` | asks each algorithm for its estimates, which are the same on every machine |
//! | `race` | gives the candidates short turns against the clock, the likeliest the most |
//! | `trial` | runs one turn, and keeps the answer if the search ends in it |
//! | `sample` | picks the units of a turn, and projects the whole search from their times |
//!
//! The clock steers the choice and the size of the units, and never an answer.

mod alarm;
mod entrant;
mod field;
mod fit;
mod offer;
mod race;
mod sample;
mod trial;

pub(super) use offer::Offer;
pub(super) use trial::Found;

use super::explanation::Explanation;
use super::{Plan, Way};
use crate::algorithm::method::{self, Method};
use crate::algorithm::survey::{SampledTask, Survey};
use crate::problem::single::Freedom;
use crate::{Algorithm, Error, Options, Partition, Problem, Question};
use entrant::Entrant;
use field::Field;

/// Whether the choice may depend on the machine.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Choosing {
    ByRace,
    ByEstimates,
}

pub(super) fn choose(
    problem: &Problem,
    question: Question,
    options: &Options,
    choosing: Choosing,
) -> Result<Plan, Error> {
    let wanted = match (options.algorithm, options.partition) {
        (named, Partition::Adaptive) => named,
        (Algorithm::Auto | Algorithm::Partition, _) => Algorithm::Partition,
        (algorithm, _) => {
            let reason = "only `partition` takes a polynomial partition".to_owned();
            return Err(Error::Refused { algorithm, reason });
        }
    };
    let plan = |winner: Entrant, explanation: Explanation| Plan {
        explanation,
        found: winner.found,
        ..Plan::given(problem.clone(), question, options, Way::Fast(winner.offer.method.clone()))
    };
    if wanted != Algorithm::Auto {
        let entrant = Entrant::new(named(wanted, problem, question, options)?);
        let explanation = entrant.explanation("it was asked for".to_owned());
        return Ok(plan(entrant, explanation));
    }
    let mut field = Field::new(problem, question, options);
    match choosing {
        Choosing::ByRace => race::run(&mut field)?,
        Choosing::ByEstimates => {
            race::STAGES.iter().try_for_each(|stage| field.price(stage.horizon))?
        }
    }
    let is_raced = field.entrants.iter().any(Entrant::is_timed);
    let (winner, explanation) = field.into_winner()?;
    Ok(Plan { is_raced, ..plan(winner, explanation) })
}

/// The best offer of one algorithm. If it refuses some equations packed into one, it may still take the first.
fn named(
    algorithm: Algorithm,
    problem: &Problem,
    question: Question,
    options: &Options,
) -> Result<Offer, Error> {
    let refused = |reason| Error::Refused { algorithm, reason };
    let offer_on = |form: &Problem| {
        let task = SampledTask::new(form, question, options.seed);
        let survey = Survey::new(form, question, &task, options);
        match Offer::all(algorithm, &survey, None) {
            Ok(mut offers) => Ok(offers.swap_remove(0)),
            Err(reason) => Err(survey.failure.into_inner().unwrap_or(refused(reason))),
        }
    };
    if method::takes_systems(algorithm) {
        return offer_on(problem);
    }
    let offer_with = |freedom| offer_on(&*problem.as_one_equation(freedom).map_err(refused)?);
    offer_with(question.into()).or_else(|error| {
        let has_choice = Freedom::from(question) == Freedom::Zeros && problem.is_packable();
        match has_choice.then(|| offer_with(Freedom::Conditions)) {
            Some(Ok(offer)) => {
                Ok(Offer { method: Method { is_unpacked: true, ..offer.method }, ..offer })
            }
            Some(Err(_)) | None => Err(error),
        }
    })
}

impl Plan {
    /// Times some of its units, unless that was done, for [`Plan::seconds`]. It runs as it would have.
    ///
    /// # Errors
    /// If it is cancelled.
    #[doc(hidden)]
    pub fn time(&mut self) -> Result<(), Error> {
        let Way::Fast(method) = &self.way else { return Ok(()) };
        if self.is_raced || self.explanation.times.is_sampled {
            return Ok(());
        }
        let offer = self.explanation.offer.clone().unwrap_or_else(|| Offer::stored(method.clone()));
        let mut field = Field::of_one(&self.problem, self.question, &self.options, offer);
        self.options.guarded(|| race::run(&mut field))?;
        self.explanation.times = field.entrants[0].times();
        Ok(())
    }
}
