//! Every tuple, one by one. It takes the problem as typed, with no factoring and no pruning, so that
//! it can be the oracle for the other algorithms. Revision 1 cuts the whole product into [`Slabs`].

mod evaluate;

use super::contract::{self, Estimate, Field, Job, Lookup, Refusal, Visit};
use super::slabs::Slabs;
use super::survey::Survey;
use crate::Set;
use evaluate::Brute;

/// Nanoseconds: to start, for each tuple, and for each term at each tuple.
const SETUP: f64 = 20_000.0;
const TUPLE: f64 = 25.0;
const TERM: f64 = 3.0;

/// There is nothing to choose.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Choices;

impl contract::Choices for Choices {
    const REVISION: u32 = 1;

    fn estimate(survey: &Survey<'_>, _: Option<f64>) -> Result<Estimate<Choices>, Refusal> {
        Ok(Estimate {
            description: "evaluate every tuple".to_owned(),
            cost: SETUP + survey.problem.volume() * (TUPLE + TERM * survey.terms()),
            ..Estimate::default()
        })
    }

    fn prepare(&self, job: &Job<'_>, visit: Visit<'_>) -> Option<()> {
        let slabs = Slabs::new(job.problem.sets.iter().map(Set::len), job.cutting.units);
        visit(&Brute::new(job.problem, job.task.goal, slabs));
        Some(())
    }

    fn fields(&self) -> Vec<Field> {
        Vec::new()
    }

    fn read(_: Lookup<'_>) -> Option<Choices> {
        Some(Choices)
    }
}
