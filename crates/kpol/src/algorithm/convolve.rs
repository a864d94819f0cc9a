//! Counting by convolution. If a relation is a sum of integer functions of one variable each, let each
//! function be the polynomial with a term t^value for each member of its set. The coefficients of
//! their product count the tuples of each sum, and GMP multiplies in nearly linear time.
//!
//! In revision 1 the whole search is one unit.

mod cost;
mod series;
mod sum;

use super::contract::{self, Estimate, Field, Job, Lookup, Refusal, Visit};
use super::model::{ANY, Model};
use super::search::{Digest, Output, Search, Tally};
use super::survey::Survey;
use crate::problem::view::View;
use crate::{Integer, Problem, Question, Sign, memory};
use series::Series;
use std::ops::Range;
use sum::Sum;

/// There is nothing to choose.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Choices;

fn model(problem: &Problem, question: Question) -> Result<Model<'_>, Refusal> {
    let statement = &problem.statement;
    let is_counted = match problem.view.variables() {
        Some(shown) => shown.len() == 1,
        None => !problem.lists(question),
    };
    if !is_counted || statement.distinct || statement.primitive || !problem.rows.is_empty() {
        return Err(
            "it only counts a plain sum, or gives the values of one variable in it".to_owned()
        );
    }
    Model::new(problem, (question == Question::Signs).then_some(ANY))
}

impl contract::Choices for Choices {
    const REVISION: u32 = 1;
    const TAKES_SYSTEMS: bool = true;

    fn estimates(
        survey: &Survey<'_>,
        rival: Option<f64>,
    ) -> Result<Vec<Estimate<Choices>>, Refusal> {
        let model = model(survey.problem, survey.question)?;
        Ok(vec![cost::estimate(survey, &model, rival)?])
    }

    fn prepare(&self, job: &Job<'_>, visit: Visit<'_>) -> Option<()> {
        let model = model(job.problem, job.question).ok()?;
        let sum = Sum::new(&model, sum::relation(&model).ok()?).ok()??;
        visit(&Convolution { sum, problem: job.problem, question: job.question });
        Some(())
    }

    fn fields(&self) -> Vec<Field> {
        Vec::new()
    }

    fn read(_: Lookup<'_>) -> Option<Choices> {
        Some(Choices)
    }
}

struct Convolution<'a> {
    sum: Sum,
    problem: &'a Problem,
    question: Question,
}

impl Convolution<'_> {
    /// The tuples whose sum is below the target, at it and above it.
    fn by_sign(&self, output: &dyn Output) -> [Integer; 3] {
        let Sum { parts, target, .. } = &self.sum;
        let all: Integer = parts.iter().map(|part| Integer::from(part.len())).product();
        let Ok(target) = usize::try_from(*target) else {
            return [Integer::new(), Integer::new(), all];
        };
        let factors: Vec<Series> = parts
            .iter()
            .map(|part| Series::of(part.iter().map(|term| term.value), target + 1))
            .collect();
        let [first, second] = series::halves(&factors, false, output);
        // Only one coefficient of the last product is wanted, and the sum of those before it.
        let (mut below, mut at, mut lower) = (Integer::new(), Integer::new(), Integer::new());
        for own in 0..=target {
            kpol_support::stop::poll();
            let (count, other) = (first.coefficient(target - own), second.coefficient(own));
            below += &count * &lower;
            at += count * &other;
            lower += other;
        }
        let above = all - &below - &at;
        [below, at, above]
    }

    /// The positions of one variable that some solution has, in increasing order.
    fn reached(&self, variable: usize, output: &dyn Output) -> Vec<u128> {
        let Sum { parts, target, allowed, .. } = &self.sum;
        let others =
            || parts.iter().enumerate().filter(|&(v, _)| v != variable).map(|(_, part)| part);
        if others().any(Vec::is_empty) {
            return Vec::new();
        }
        let length = (*target).max(0) as usize + 1;
        let factors: Vec<Series> =
            others().map(|part| Series::of(part.iter().map(|term| term.value), length)).collect();
        let sums = series::product(&factors, true, output);
        // The least sum of the others is 0.
        let greatest: i128 =
            others().filter_map(|part| part.iter().map(|term| term.value).max()).sum();
        let is_reached = |rest: i128| {
            (allowed[0] && rest > 0)
                || (allowed[2] && rest < greatest)
                || (allowed[1] && rest >= 0 && sums.has(rest as usize))
        };
        let reached = parts[variable].iter().filter(|term| is_reached(target - term.value));
        memory::collect(reached.map(|term| term.position))
    }
}

impl Search for Convolution<'_> {
    fn units(&self) -> u64 {
        1
    }

    fn digest(&self, _: &mut Digest) {}

    fn rehearse(&self) {
        let Sum { parts, target, .. } = &self.sum;
        let mut totals: Vec<usize> = parts.iter().map(Vec::len).collect();
        let shown = self.problem.view.variables();
        if let Some(&[variable]) = shown {
            totals.remove(variable);
        }
        drop(memory::claim(series::peak_bytes(
            &totals,
            (*target).max(0) as usize + 1,
            shown.is_some(),
        )));
    }

    fn run(&self, _: u64, output: &dyn Output) -> Tally {
        let Sum { parts, target, allowed, is_mirrored } = &self.sum;
        let work = parts.iter().map(|part| part.len() as u64 + (*target).max(0) as u64).sum();
        let mut tally = Tally { work, ..Tally::default() };
        let Some(&[variable]) = self.problem.view.variables() else {
            for (sign, count) in Sign::ALL.into_iter().zip(self.by_sign(output)) {
                match self.question {
                    Question::Signs => {
                        tally.counts[if *is_mirrored { -sign } else { sign }] += count
                    }
                    _ if allowed[sign.index()] => tally.counts[Sign::Zero] += count,
                    _ => {}
                }
            }
            return tally;
        };
        let reached = self.reached(variable, output);
        let starts = [0].into_iter().chain(reached.iter().map(|at| at + 1));
        let gaps = starts.zip(reached.iter().copied().chain([self.problem.sets[variable].len()]));
        let runs: &mut dyn Iterator<Item = Range<u128>> = match self.problem.view {
            View::Missing(_) => {
                &mut gaps.map(|(start, end)| start..end).filter(|gap| !gap.is_empty())
            }
            _ => &mut reached.iter().map(|&at| at..at + 1),
        };
        for run in runs.take_while(|_| !output.stopped()) {
            tally.counts[Sign::Zero] += run.end - run.start;
            if self.problem.lists(self.question) {
                output.zeros(&[run]);
            }
        }
        tally
    }
}
