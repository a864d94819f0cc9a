//! The candidates for a problem: what each algorithm offers, or why it does not. Times are in seconds.
//!
//! Estimates and other forms of the problem take time too, so they are made only against a rival that is
//! slow enough, and made again when the rival turns out slower.

use super::alarm;
use super::entrant::Entrant;
use super::offer::Offer;
use crate::algorithm::contract::{Refusal, slow_to_begin};
use crate::algorithm::method::{self, takes_systems};
use crate::algorithm::model::Model;
use crate::algorithm::survey::{SampledTask, Survey};
use crate::plan::explanation::{Candidate, Explanation};
use crate::{Algorithm, Error, Options, Problem, Question};
use kpol_support::stop;
use std::cell::OnceCell;
use std::ops::Range;
use std::time::Instant;

/// Against a search this short no further algorithm is asked, and against this one the problem gets no other form.
const TRIVIAL: f64 = 1e-3;
const WORTH_REWRITING: f64 = 0.02;
/// An algorithm is asked again once its rival is so many times as slow. All past the longest are alike.
const ASKED_AGAIN: f64 = 4.0;
const LONGEST_RIVAL: f64 = 100.0;
/// In a race, an estimate is stopped after this share of its rival, within these seconds.
const PRICING_SHARE: f64 = 0.08;
const PRICING_LIMITS: [f64; 2] = [0.04, 5.0];
/// Working out one value of an irrational function, and expanding one term of a relation.
const REAL_VALUE: f64 = 1e-5;
const TERM: f64 = 5e-6;
/// A box is cut down to where its zeros can lie if that leaves less than this share of it.
const WORTH_NARROWING: f64 = 1.0 / 16.0;

pub(super) struct Field<'a> {
    pub(super) typed: &'a Problem,
    pub(super) question: Question,
    pub(super) options: &'a Options,
    pub(super) entrants: Vec<Entrant>,
    /// Whether an estimate may be stopped by the clock.
    pub(super) is_racing: bool,
    lanes: Vec<Lane>,
    /// What the algorithms for one equation get, once that was tried.
    rewritten: Option<Result<Rewritten, Refusal>>,
    /// Of the problem as it was typed, and as it was rewritten.
    tasks: [OnceCell<SampledTask>; 2],
}

/// What one algorithm has said.
struct Lane {
    algorithm: Algorithm,
    /// The rival against which it is to be asked next.
    due_at: f64,
    refusal: Option<Refusal>,
}

/// The problem as one equation, on perhaps a part of its box.
struct Rewritten {
    problem: Problem,
    within: Option<Vec<Range<u128>>>,
}

impl<'a> Field<'a> {
    pub(super) fn new(typed: &'a Problem, question: Question, options: &'a Options) -> Field<'a> {
        let refusal = Some("the search is too short to ask it".to_owned());
        let lane = |algorithm| Lane { algorithm, due_at: 0.0, refusal: refusal.clone() };
        Field {
            typed,
            question,
            options,
            entrants: Vec::new(),
            is_racing: false,
            lanes: method::candidates().into_iter().map(lane).collect(),
            rewritten: None,
            tasks: Default::default(),
        }
    }

    /// With one offer, and no algorithm to ask.
    pub(super) fn of_one(
        typed: &'a Problem,
        question: Question,
        options: &'a Options,
        offer: Offer,
    ) -> Field<'a> {
        let rewritten = offer
            .method
            .form(typed, question)
            .ok()
            .map(|problem| Ok(Rewritten { problem: problem.into_owned(), within: None }));
        let entrants = vec![Entrant::new(offer)];
        Field { entrants, lanes: Vec::new(), rewritten, ..Field::new(typed, question, options) }
    }

    /// The place of the entrant that is expected to be fastest. Of equals, the first.
    pub(super) fn leader(&self) -> Option<usize> {
        let expected = |&at: &usize| self.entrants[at].outlook().expected;
        (0..self.entrants.len()).min_by(|a, b| expected(a).total_cmp(&expected(b)))
    }

    fn rival(&self, horizon: f64) -> f64 {
        let least = self.leader().map(|leader| self.entrants[leader].outlook().expected);
        least.unwrap_or(f64::INFINITY).min(horizon).min(LONGEST_RIVAL)
    }

    /// The form of the problem that an algorithm runs on.
    pub(super) fn form(&self, algorithm: Algorithm) -> &Problem {
        match &self.rewritten {
            Some(Ok(rewritten)) if !takes_systems(algorithm) => &rewritten.problem,
            _ => self.typed,
        }
    }

    /// The least rival against which [`Field::price`] would ask some algorithm.
    pub(super) fn next_due(&self) -> f64 {
        self.lanes.iter().map(|lane| lane.due_at).fold(f64::INFINITY, f64::min)
    }

    /// Asks each algorithm that is due. No estimate takes more care than a rival of `horizon` seconds repays.
    pub(super) fn price(&mut self, horizon: f64) -> Result<(), Error> {
        let is_one_equation = self.typed.is_one_equation();
        // Those that are made for the problem as it stands go first.
        self.ask_all(|algorithm| takes_systems(algorithm) != is_one_equation, horizon)?;
        if self.rival(horizon) > WORTH_REWRITING {
            self.ask_all(takes_systems, horizon)?;
            if self.rewritten.is_none() && self.rival(horizon) > WORTH_REWRITING {
                self.rewrite(self.rival(horizon));
            }
            self.ask_all(|_| true, horizon)?;
        }
        Ok(())
    }

    /// Gives the algorithms for one equation their form, if that is worth it against a rival.
    fn rewrite(&mut self, rival: f64) {
        let typed = self.typed;
        let values: f64 = typed.sets.iter().map(|set| set.len() as f64).sum();
        let is_tabulated = typed.statement.has_calls() && !typed.is_rational();
        let terms = self.tasks[0].get().map_or(0, |sampled| sampled.task.terms());
        if (is_tabulated && REAL_VALUE * values > rival) || 50.0 * TERM * terms as f64 > rival {
            return;
        }
        let within = narrowed_box(typed, self.question);
        if within.is_some() {
            self.entrants.retain(|entrant| takes_systems(entrant.offer.algorithm()));
        }
        if within.is_some() || !typed.is_one_equation() {
            self.lanes
                .iter_mut()
                .filter(|lane| !takes_systems(lane.algorithm))
                .for_each(|lane| lane.due_at = 0.0);
        }
        let problem = method::engine_problem(typed, self.question.into(), within.as_deref());
        self.rewritten =
            Some(problem.map(|problem| Rewritten { problem: problem.into_owned(), within }));
    }

    fn ask_all(&mut self, is_meant: impl Fn(Algorithm) -> bool, horizon: f64) -> Result<(), Error> {
        for at in 0..self.lanes.len() {
            let (Lane { algorithm, due_at, .. }, rival) = (&self.lanes[at], self.rival(horizon));
            if is_meant(*algorithm) && rival >= due_at.max(TRIVIAL) {
                let answer = self.offers(*algorithm, rival)?;

                self.enter(at, answer, rival);
            }
        }
        Ok(())
    }

    /// An error that an estimate meets is the answer, unless the problem is plain enough for any algorithm.
    fn offers(
        &self,
        algorithm: Algorithm,
        rival: f64,
    ) -> Result<Result<Vec<Offer>, Refusal>, Error> {
        let within = match &self.rewritten {
            _ if takes_systems(algorithm) => &None,
            Some(Ok(rewritten)) => &rewritten.within,
            Some(Err(reason)) => return Ok(Err(reason.clone())),
            None if self.typed.is_one_equation() => &None,
            None => return Ok(Err(slow_to_begin())),
        };
        let form = self.form(algorithm);
        let is_typed =
            takes_systems(algorithm) || (self.typed.is_one_equation() && within.is_none());
        let task = self.tasks[usize::from(!is_typed)]
            .get_or_init(|| SampledTask::new(form, self.question, self.options.seed));
        let survey = Survey::new(form, self.question, task, self.options);
        let mut offers = self.in_time(rival, || Offer::all(algorithm, &survey, Some(rival)));
        if let Some(error) = survey.failure.get().filter(|_| !self.typed.is_one_equation()) {
            // With more care it may find a way round.
            offers = Ok(Offer::all(algorithm, &survey, None).map_err(|_| error.clone())?);
        }
        if self.options.is_cancelled() {
            return Err(Error::Cancelled);
        }
        for offer in offers.iter_mut().flatten().filter(|_| within.is_some()) {
            offer.method.within.clone_from(within);
            offer.description += ", in the part of the box that can hold a zero";
        }
        Ok(offers)
    }

    /// Makes an estimate, but in a race for no longer than its rival warrants.
    fn in_time<T>(
        &self,
        rival: f64,
        estimate: impl Fn() -> Result<T, Refusal>,
    ) -> Result<T, Refusal> {
        // The first offers are made in any case, and so are those against a short search.
        if !self.is_racing || self.entrants.is_empty() || rival < PRICING_LIMITS[0] {
            return estimate();
        }
        let limit = (PRICING_SHARE * rival).clamp(PRICING_LIMITS[0], PRICING_LIMITS[1]);
        let heeding = |options: &Options| stop::heeding(&options.monitor, &estimate);
        match alarm::watched(self.options, Instant::now(), |gone| gone < limit, heeding) {
            Some(Ok(made)) => made,
            Some(Err(stop::Stopped)) => Err(slow_to_begin()),
            None => estimate(),
        }
    }

    /// Takes the answer of one algorithm. What it offered before stays if it was timed.
    fn enter(&mut self, at: usize, answer: Result<Vec<Offer>, Refusal>, rival: f64) {
        let lane = &mut self.lanes[at];
        let is_final = answer.as_ref().is_ok_and(|offers| !offers[0].may_improve);
        lane.due_at = if is_final { f64::INFINITY } else { ASKED_AGAIN * rival };
        lane.refusal = answer.as_ref().err().cloned();
        let Ok(offers) = answer else { return };
        self.entrants
            .retain(|entrant| entrant.offer.algorithm() != lane.algorithm || entrant.is_timed());
        for offer in offers {
            match self
                .entrants
                .iter_mut()
                .find(|entrant| entrant.offer.description == offer.description)
            {
                // Its turns were cut for the estimate that it had, so they told little if that was far too high.
                Some(same)
                    if !same.outlook().is_measured
                        && ASKED_AGAIN * offer.seconds < same.offer.seconds =>
                {
                    *same = Entrant::new(offer)
                }
                Some(_) => {}
                None => self.entrants.push(Entrant::new(offer)),
            }
        }
        // The first of many zeros comes early.
        let solutions = self.entrants.iter().rev().find_map(|entrant| entrant.offer.solutions);
        if let Some(solutions) = solutions.filter(|_| self.question == Question::First) {
            self.entrants.iter_mut().for_each(|entrant| entrant.share = 1.0 / (1.0 + solutions));
        }
    }

    /// The one that has the answer, or else the leader.
    pub(super) fn into_winner(mut self) -> Result<(Entrant, Explanation), Error> {
        let finisher = self.entrants.iter().position(|entrant| entrant.found.is_some());
        let best = finisher.or(self.leader()).expect("some algorithm takes any problem");
        let mut winner = self.entrants.remove(best);
        // Less memory may mend a shortage, and a first zero may come before the error.
        if let Some(error) = winner.failure.take()
            && self.question != Question::First
            && !matches!(error, Error::OutOfMemory { .. })
        {
            return Err(error);
        }
        if winner.is_timed() && winner.found.is_none() {
            winner.offer.cut_for(winner.parts().iter().sum());
        }
        self.entrants.sort_by(|a, b| a.outlook().expected.total_cmp(&b.outlook().expected));
        let entered = || [&winner].into_iter().chain(&self.entrants);
        let is_absent =
            |lane: &&Lane| entered().all(|entrant| entrant.offer.algorithm() != lane.algorithm);
        let refused = self.lanes.iter().filter(is_absent).map(|lane| Candidate {
            algorithm: lane.algorithm,
            seconds: None,
            is_timed: false,
            words: lane.refusal.clone().unwrap_or_else(slow_to_begin),
        });
        let candidates: Vec<Candidate> = entered().map(candidate).chain(refused).collect();
        let reason = Vec::from_iter(candidates.iter().map(Candidate::to_string)).join(", ");
        let explanation = Explanation {
            candidates,
            ..winner.explanation(format!("the least estimate: {reason}"))
        };
        Ok((winner, explanation))
    }
}

fn candidate(entrant: &Entrant) -> Candidate {
    let times = entrant.times();
    Candidate {
        algorithm: entrant.offer.algorithm(),
        seconds: entrant.failure.is_none().then(|| times.of_shard(1)),
        is_timed: times.is_sampled,
        words: entrant
            .failure
            .as_ref()
            .map_or_else(|| entrant.offer.description.clone(), Error::to_string),
    }
}

/// The positions at which zeros can lie, if they are a small part of a generous box.
fn narrowed_box(problem: &Problem, question: Question) -> Option<Vec<Range<u128>>> {
    if question == Question::Signs {
        return None;
    }
    let ranges = Model::new(problem, None).ok()?.ranges;
    let shares = ranges
        .iter()
        .zip(&problem.sets)
        .map(|(range, set)| (range.end - range.start) as f64 / set.len() as f64);
    (shares.product::<f64>() < WORTH_NARROWING && !ranges.iter().any(Range::is_empty))
        .then_some(ranges)
}
