//! Every tuple, one by one. It takes the problem as typed, with no factoring and no pruning, so that
//! it can be the oracle for the other algorithms. Revision 1 cuts the whole product into [`Slabs`].

mod evaluate;
mod system;

use super::contract::{self, Estimate, Field, Job, Lookup, Refusal, Visit};
use super::slabs::Slabs;
use super::survey::Survey;
use crate::Set;
use evaluate::Brute;

/// Nanoseconds: to start, for each tuple, and for each term at each tuple.
const SETUP: f64 = 20_000.0;
const TUPLE: f64 = 25.0;
const TERM: f64 = 3.0;
/// One operation of a system, in fractions.
const OPERATION: f64 = 70.0;

/// There is nothing to choose.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Choices;

impl contract::Choices for Choices {
    const REVISION: u32 = 1;
    const TAKES: contract::Numbers = contract::Numbers::All;
    const TAKES_SYSTEMS: bool = true;

    fn estimates(survey: &Survey<'_>, _: Option<f64>) -> Result<Vec<Estimate<Choices>>, Refusal> {
        let (problem, mut operations) = (survey.problem, survey.problem.sets.len() as f64);
        problem
            .statement
            .relations()
            .for_each(|relation| relation.expression.walk(&mut |_| operations += 1.0));
        let tuple = if problem.is_one_equation() {
            TUPLE + TERM * survey.terms()
        } else {
            OPERATION * operations
        };
        Ok(vec![Estimate {
            description: "evaluate every tuple".to_owned(),
            cost: SETUP + system::volume(problem) * tuple,
            ..Estimate::default()
        }])
    }

    fn prepare(&self, job: &Job<'_>, visit: Visit<'_>) -> Option<()> {
        let single = job.problem.statement.one_equation().filter(|_| job.problem.is_one_equation());
        let Some(single) = single else {
            visit(&system::EveryTuple::new(job));
            return Some(());
        };
        let slabs = Slabs::new(job.problem.sets.iter().map(Set::len), job.cutting.units);
        visit(&Brute::new(job.problem, &single, job.task.goal, slabs));
        Some(())
    }

    fn fields(&self) -> Vec<Field> {
        Vec::new()
    }

    fn read(_: Lookup<'_>) -> Option<Choices> {
        Some(Choices)
    }
}
