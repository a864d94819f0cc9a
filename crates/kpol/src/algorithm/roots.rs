//! The n^(k-1) log n method of the paper's introduction: fix all variables but one, and locate the
//! real roots of what is left in that variable's set.
//!
//! Revision 1 cuts the product of the other variables, in their order, into [`Slabs`].

mod axis;
mod cost;
mod sieve;
mod staged;
mod walk;

pub(super) use sieve::{Sieve, Sifter, Wishes};
pub(super) use walk::Roots;

use super::contract::{self, Estimate, Field, Job, Lookup, Refusal, Visit};
use super::search::{Digest, Output, Search, Tally};
use super::slabs::Slabs;
use super::survey::Survey;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Choices {
    /// The variable that is solved for.
    solved: usize,
}

impl contract::Choices for Choices {
    const REVISION: u32 = 1;
    const TAKES: contract::Numbers = contract::Numbers::Distinct;

    fn estimates(survey: &Survey<'_>, _: Option<f64>) -> Result<Vec<Estimate<Choices>>, Refusal> {
        Ok(cost::estimates(survey))
    }

    fn prepare(&self, job: &Job<'_>, visit: Visit<'_>) -> Option<()> {
        let (sets, solved) = (&job.task.sets, self.solved);
        let length = sets.get(solved)?.len();
        let others = (0..sets.len()).filter(|&v| v != solved).map(|v| sets[v].len());
        let slabs = Slabs::new(others, job.cutting.units);
        let wishes = Wishes { simd: job.options.simd, only_primitive: job.wants_only_primitive() };
        visit(&InSlabs { roots: Roots::new(job.task, solved, wishes), solved, length, slabs });
        Some(())
    }

    fn fields(&self) -> Vec<Field> {
        vec![contract::choice_field(self.solved as u64, 0)]
    }

    /// A task in which no variable matters may have no line.
    fn read(field: Lookup<'_>) -> Option<Choices> {
        match contract::read_choices(field)?[..] {
            [] => Some(Choices::default()),
            [(solved, _)] => Some(Choices { solved: solved.try_into().ok()? }),
            _ => None,
        }
    }
}

struct InSlabs<'a> {
    roots: Roots<'a>,
    solved: usize,
    /// Of that variable's set, which every unit takes whole.
    length: u128,
    slabs: Slabs,
}

impl Search for InSlabs<'_> {
    fn units(&self) -> u64 {
        self.slabs.count()
    }

    fn digest(&self, digest: &mut Digest) {
        digest.number(self.solved as u128);
        self.slabs.digest(digest);
    }

    fn warm_up(&self) {
        self.roots.warm_up();
    }

    fn run(&self, unit: u64, output: &dyn Output) -> Tally {
        let mut ranges = self.slabs.ranges(unit);
        ranges.push(0..self.length);
        self.roots.walk(ranges, output)
    }
}
