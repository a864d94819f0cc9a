//! Proposing orders: each makes random descents of its own tree, and the best gets more of them.
//! Effort is counted and not clocked, so every shard proposes alike.

use super::cut::Stretch;
use super::program::Program;
use super::sample::{Sampler, Totals};
use super::shown::{self, last_level};
use super::walk::Walk;
use super::{Choices, Part, asked, orders};
use crate::algorithm::contract::{Estimate, Refusal, slow_to_begin};
use crate::algorithm::model::Model;
use crate::algorithm::search::Output;
use crate::algorithm::survey::Survey;
use crate::{Error, Question};
use kpol_support::{lock, stop};
use std::sync::Mutex;

/// Planning may take this share of the best time so far, within these nanoseconds.
const SHARE: f64 = 0.04;
const EFFORTS: [f64; 2] = [1e6, 4e8];
/// A rival counts for this much of its time, and for no more than so long, since a race follows.
const RIVAL_WEIGHT: f64 = 0.2;
const LONGEST_RIVAL: f64 = 3e9;
const PER_PAIR: f64 = 1e5;
/// What a later order must save, in a deep search.
const LEAST_SAVING: f64 = 2e7;
/// The descents of a first trial, and the most of any.
const FIRST_DESCENTS: u64 = 12;
const MOST_DESCENTS: u64 = 1 << 13;
/// Nanoseconds for setting up a unit, entering a level in it, and handing on a listed solution.
const UNIT: f64 = 5_000.0;
const ENTRY: f64 = 500.0;
const LISTED: f64 = 50.0;
/// And for cutting a unit.
const CUT: f64 = 50.0;
/// Descents mostly miss the heaviest branches, so a search is cut for this many times what they show.
const UNSEEN: f64 = 1.8;
/// So many orders are proposed, if they are within this factor of the best.
const PROPOSED: usize = 3;
const WITHIN: f64 = 30.0;
/// The values that are shown share the memory with those of this many other threads.
const THREADS: f64 = 64.0;

/// Keeps the error that ends a descent.
#[derive(Default)]
struct Failure(Mutex<Option<Error>>);

impl Output for Failure {
    fn zero(&self, _: &[u128]) {}

    fn stopped(&self) -> bool {
        stop::is_asked()
    }

    fn fail(&self, error: Error) {
        *lock(&self.0) = Some(error);
    }
}

struct Trial<'a> {
    program: Program<'a>,
    sampler: Option<Sampler>,
    descents: u64,
    failure: Option<Error>,
    /// The bytes in which a unit may remember the values that it has shown.
    room: f64,
}

impl Trial<'_> {
    /// Makes more descents, but past the first few only within some effort. Returns what they took.
    fn descend(&mut self, descents: u64, effort: f64) -> f64 {
        let (failure, before) = (Failure::default(), self.spent());
        let mut walk = Walk::new(&self.program, &self.program.model.ranges, &failure);
        walk.sampler = self.sampler.take().map(|sampler| sampler.staking(effort));
        for made in 0..descents {
            let spent = walk.sampler.as_ref().map_or(0.0, |sampler| sampler.spent as f64 - before);
            // The two kinds of descent come in pairs.
            let is_spent = made >= 2 && made % 2 == 0 && spent > effort;
            if lock(&failure.0).is_some() || is_spent || (made > 0 && stop::is_asked()) {
                break;
            }
            walk.run();
            self.descents += 1;
        }
        (self.sampler, self.failure) = (walk.sampler.take(), lock(&failure.0).take());
        self.spent() - before + UNIT
    }

    fn spent(&self) -> f64 {
        self.sampler.as_ref().map_or(0.0, |sampler| sampler.spent as f64)
    }

    fn totals(&self) -> &Totals {
        &self.sampler.as_ref().expect("a trial has its sampler between descents").totals
    }

    fn solutions(&self) -> f64 {
        self.totals().solutions / self.descents as f64
    }

    fn cost(&self) -> f64 {
        let Totals { cost, solutions, entries, below } = self.totals();
        let mut cost = *cost + if self.program.lists { LISTED * solutions } else { 0.0 };
        if let Some(shown) = self.program.model.problem.view.variables() {
            // Below the shown variables one solution is enough, but some values have none.
            let next = last_level(&self.program.order(), shown).0 + 1;
            cost -=
                below[next] * (1.0 - (1.0 / (1.0 + solutions / entries[next].max(1.0))).max(0.1));
        }
        if self.failure.is_some()
            || cost.is_nan()
            || shown::bytes(&self.program, &self.program.model.ranges, self.solutions()) > self.room
        {
            f64::INFINITY
        } else {
            UNIT + cost / self.descents as f64
        }
    }

    /// The variables to cut. Each piece of one repeats all above its level, which may add a tenth.
    fn part(&self) -> Part {
        let (Program { model, steps, free_from, .. }, Totals { cost, entries, below, .. }) =
            (&self.program, self.totals());
        let shown = model.problem.shown();
        let stretch = |level: usize| {
            let (variable, repeated) =
                (steps[level].variable, cost - below[level] + ENTRY * entries[level]);
            let range = model.ranges[variable].clone();
            let most_pieces = if level == 0 { u64::MAX } else { (0.1 * cost / repeated) as u64 };
            (shown.contains(&variable) && range.end - range.start > 1 && most_pieces > 1)
                .then_some(Stretch { variable, range, most_pieces })
        };
        Part { order: self.program.order(), cut: (0..*free_from).filter_map(stretch).collect() }
    }

    fn description(&self) -> String {
        let Program { model, steps, free_from, .. } = &self.program;
        let words = steps.iter().enumerate().map(|(level, step)| {
            let name = &model.problem.names()[step.variable];
            match step {
                _ if level >= *free_from => format!("count every {name}"),
                _ if step.is_solved() => format!("solve for {name}"),
                _ if !step.tables.is_empty() => format!("take {name} from its rows"),
                _ if step.filters.iter().any(|filter| !filter.is_square()) => {
                    format!("take {name} from divisors or residues")
                }
                _ if !step.filters.is_empty() => format!("take each {name} that gives a square"),
                _ if step.only_counts => format!("count {name}"),
                _ => format!("try each {name}"),
            }
        });
        words.collect::<Vec<_>>().join(", ")
    }
}

/// The orders that were tried for one model, the best first.
fn trials<'a>(survey: &Survey<'_>, model: &'a Model<'a>, rival: Option<f64>) -> Vec<Trial<'a>> {
    let (problem, seed) = (model.problem, survey.options.seed);
    let depth =
        if rival.is_some_and(|rival| rival < 1e8) { 0.0 } else { problem.sets.len() as f64 };
    let allowance = |trials: &[Trial<'_>]| {
        let rival = rival.map(|rival| (RIVAL_WEIGHT * rival).min(LONGEST_RIVAL));
        let least = trials.iter().map(Trial::cost).chain(rival).fold(f64::INFINITY, f64::min);
        // The deeper the tree, the more descents it takes to meet its bottom at all.
        (SHARE * least).clamp(EFFORTS[0], EFFORTS[1]).max(PER_PAIR * depth * depth)
    };
    let shown = problem.view.variables().unwrap_or_default();

    let orders = orders::candidates(model, seed).flat_map(|mut order| {
        let free = order.clone();
        order.sort_by_key(|v| !shown.contains(v));
        [(free, 0)].into_iter().chain((!shown.is_empty()).then_some((order, shown.len())))
    });
    let (mut trials, mut met, mut spent) = (Vec::<Trial<'_>>::new(), Vec::new(), 0.0);
    for (order, leading) in orders {
        if trials.len() > usize::from(!shown.is_empty())
            && (spent > allowance(&trials) || stop::is_asked())
        {
            break;
        }
        if met.contains(&order) {
            continue;
        }
        let mut hoisted = orders::hoisted(model, &order);
        if leading > 0 {
            hoisted.sort_by_key(|v| !shown.contains(v));
        }
        met.push(order);
        if trials.iter().any(|trial| trial.program.order() == hoisted) {
            spent += trials[0].program.effort as f64 / 2.0;
            continue;
        }
        let program =
            Program::new(model, &hoisted, problem.lists(survey.question)).expect("it is an order");
        let mut trial = Trial {
            sampler: Some(Sampler::new(hoisted.len(), seed)),
            program,
            descents: 0,
            failure: None,
            room: survey.options.memory as f64 / THREADS,
        };
        spent +=
            trial.program.effort as f64 + trial.descend(FIRST_DESCENTS, allowance(&trials) / 8.0);
        trials.push(trial);
    }
    // A few descents mostly miss the heavy branches, so the leader must hold its place under more.
    let most = allowance(&trials) + spent;
    // The least of many rough estimates is mostly too low, so a small saving does not oust the first.
    let (first, doubt) =
        (trials[0].program.order(), (5.0 * PER_PAIR * depth * depth).min(LEAST_SAVING));
    let rank =
        |trial: &Trial<'_>| trial.cost() + if trial.program.order() == first { 0.0 } else { doubt };
    loop {
        trials.sort_by(|a, b| rank(a).total_cmp(&rank(b)));
        let (effort, leader) = (allowance(&trials), &mut trials[0]);
        let is_settled = leader.spent() > effort / 3.0 || leader.descents >= MOST_DESCENTS;
        if is_settled || leader.failure.is_some() || spent > most + effort || stop::is_asked() {
            return trials;
        }
        spent += leader.descend(leader.descents, effort / 3.0);
    }
}

/// The best few orders for one search: that of the solutions, or of other signs of the first equation.
fn proposals(
    survey: &Survey<'_>,
    signs: Option<[bool; 3]>,
    rival: Option<f64>,
) -> Result<Vec<Estimate<Part>>, Refusal> {
    let model = Model::new(survey.problem, signs)?;
    let trials = trials(survey, &model, rival);
    if let Some(error) = &trials[0].failure {
        return Err(survey.failure.get_or_init(|| error.clone()).to_string());
    }
    let is_near =
        |&(at, trial): &(usize, &Trial<'_>)| at == 0 || trial.cost() < WITHIN * trials[0].cost();
    let estimate = |(_, trial): (usize, &Trial<'_>)| {
        let (cost, first) = (trial.cost(), trial.totals().below[0] / trial.descents as f64);
        Estimate {
            choices: trial.part(),
            description: trial.description(),
            cost,
            // Each unit narrows its own box, and finds the candidates of the first level again.
            unit_cost: 20.0 * (UNIT + (cost - first).clamp(0.0, 1e6)),
            solutions: Some(trials[0].solutions()),
            ..Estimate::default()
        }
    };
    Ok(trials.iter().enumerate().take(PROPOSED).filter(is_near).map(estimate).collect())
}

pub(super) fn estimates(
    survey: &Survey<'_>,
    rival: Option<f64>,
) -> Result<Vec<Estimate<Choices>>, Refusal> {
    let variables = survey.problem.sets.len();
    if variables == 0 {
        return Err("there is no variable to fix".to_owned());
    }
    if rival
        .is_some_and(|rival| Program::effort(survey.task.terms(), variables) as f64 > SHARE * rival)
    {
        return Err(slow_to_begin());
    }
    let rival = rival.map(|rival| rival / asked(survey.question, false).len() as f64);
    let best = |signs| proposals(survey, signs, rival).map(|mut all| all.swap_remove(0));
    let mut others = asked(survey.question, false)[1..]
        .iter()
        .copied()
        .map(best)
        .collect::<Result<Vec<_>, _>>()?;
    let mut rest_is_negative = false;
    if survey.question == Question::Signs {
        let positive = best(asked(survey.question, true)[1])?;
        rest_is_negative = positive.cost < others[0].cost;
        if rest_is_negative {
            others[0] = positive;
        }
    }
    let whole = |zeros: Estimate<Part>| {
        let parts = || [&zeros].into_iter().chain(&others);
        Estimate {
            choices: Choices {
                parts: parts().map(|part| part.choices.clone()).collect(),
                rest_is_negative,
            },
            description: format!("narrow the ranges by every relation; {}", zeros.description),
            cost: UNSEEN * parts().map(|part| part.cost).sum::<f64>(),
            unit_cost: zeros.unit_cost,
            setup: 0.0,
            cut_cost: CUT,
            may_improve: true,
            solutions: zeros.solutions,
        }
    };
    let proposed = if others.is_empty() { PROPOSED } else { 1 };
    Ok(proposals(survey, None, rival)?.into_iter().take(proposed).map(whole).collect())
}
