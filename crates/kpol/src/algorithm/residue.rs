//! The p-adic form of Theorem 2: cells are classes of residues, and F is linear on each modulo p^2.
//!
//! With p near n^(k/(k+2)), F vanishes modulo p on about p^(k-1) cells. In each, a table of size p
//! joins the halves modulo p^2. What passes that and a second prime is confirmed exactly. A true
//! zero is one modulo everything, so none is missed.

mod block;
mod cost;
mod cut;
mod join;
mod local;
mod reduce;
mod screen;
mod search;
mod side;
mod table;

use super::contract::{self, Estimate, Field, Job, Lookup, Refusal, Visit};
use super::search::{Chain, Search};
use super::survey::Survey;
use super::task::Subset;
use search::Residue;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Choices {
    pieces: Vec<PieceChoice>,
}

/// How one piece of the task is joined.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct PieceChoice {
    /// The variables of the second half, which is kept in memory.
    split: Subset,
    prime: u32,
}

impl contract::Choices for Choices {
    const REVISION: u32 = 1;
    const EXPANDS_SETS: bool = true;

    fn estimates(survey: &Survey<'_>, _: Option<f64>) -> Result<Vec<Estimate<Choices>>, Refusal> {
        Ok(vec![cost::estimate(survey)?.map(|pieces| Choices { pieces })])
    }

    fn prepare(&self, job: &Job<'_>, visit: Visit<'_>) -> Option<()> {
        let pieces = job.task.pieces();
        (job.task.check_expandable().is_ok() && pieces.len() == self.pieces.len()).then_some(())?;
        let search =
            |(piece, &choice)| Some(Box::new(Residue::new(job, piece, choice)?) as Box<dyn Search>);
        visit(&Chain(pieces.iter().zip(&self.pieces).map(search).collect::<Option<_>>()?));
        Some(())
    }

    fn fields(&self) -> Vec<Field> {
        let field =
            |piece: &PieceChoice| contract::choice_field(piece.split.mask, piece.prime.into());
        self.pieces.iter().map(field).collect()
    }

    fn read(field: Lookup<'_>) -> Option<Choices> {
        let piece = |(mask, prime): (u64, u64)| {
            Some(PieceChoice { split: Subset { mask }, prime: prime.try_into().ok()? })
        };
        let pieces = contract::read_choices(field)?.into_iter().map(piece);
        Some(Choices { pieces: pieces.collect::<Option<_>>()? })
    }
}
