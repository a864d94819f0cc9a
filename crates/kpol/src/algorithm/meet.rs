//! Meet in the middle (sections 3.1 and 3.2): each half of the variables gives a key, and the sign
//! of a tuple follows from its two keys. The time is about linear in the tuples of the two halves.
//!
//! A half is held as runs along which its key is monotone, so the keys between two bounds can be
//! produced without the rest. The two halves are joined one such slice at a time.

mod composite;
mod composition;
mod cost;
mod cut;
mod equal;
mod half;
mod hash;
mod key;
mod meeting;
mod order;
mod products;
mod runs;
mod slices;
mod structure;
mod sweep;
mod thin;

use super::contract::{self, Estimate, Field, Job, Lookup, Refusal, Visit};
use super::search::Chain;
use super::survey::Survey;
use super::task::Subset;
use cut::Layout;
use meeting::Meeting;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Choices {
    /// For each piece of the task.
    splits: Vec<Split>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Split {
    /// The variables of the second half.
    second: Subset,
    /// If not 0, rows break into so many runs that they would outgrow the memory. They are then found
    /// in the lean way, and the layout allows for this many in each.
    runs_per_row: u64,
}

impl contract::Choices for Choices {
    const REVISION: u32 = 1;
    const EXPANDS_SETS: bool = true;

    fn estimates(survey: &Survey<'_>, _: Option<f64>) -> Result<Vec<Estimate<Choices>>, Refusal> {
        Ok(vec![cost::estimate(survey)?.map(|splits| Choices { splits })])
    }

    fn prepare(&self, job: &Job<'_>, visit: Visit<'_>) -> Option<()> {
        let pieces = job.task.pieces();
        (job.task.check_expandable().is_ok() && pieces.len() == self.splits.len()).then_some(())?;
        let meetings = pieces.iter().zip(&self.splits).map(|(piece, &split)| {
            let memory = job.cutting.memory / pieces.len() as u64;
            Some(Meeting::new(job, piece, Layout::new(job.task, piece, split, memory)?))
        });
        let meetings: Vec<Meeting<'_>> = meetings.collect::<Option<_>>()?;
        visit(&Chain(meetings.iter().map(cut::search).collect()));
        Some(())
    }

    fn fields(&self) -> Vec<Field> {
        self.splits
            .iter()
            .map(|split| contract::choice_field(split.second.mask, split.runs_per_row))
            .collect()
    }

    fn read(field: Lookup<'_>) -> Option<Choices> {
        let splits = contract::read_choices(field)?
            .into_iter()
            .map(|(mask, runs_per_row)| Split { second: Subset { mask }, runs_per_row });
        Some(Choices { splits: splits.collect() })
    }
}
