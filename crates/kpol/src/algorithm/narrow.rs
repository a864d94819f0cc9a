//! The general search, for any system: fix one variable after another, and before each use every
//! relation to leave as few of its values as possible.
//!
//! | module | what it does for a variable |
//! | --- | --- |
//! | `derive` | finds relations on it by eliminating later ones, and from what those need to be integers |
//! | `model::solve` | cuts its range exactly by the polynomials in which it is the last |
//! | `walk` | halves the range while intervals refute parts of it, and goes on with each value left |
//! | `filter` | takes only the divisors, the classes or the squares that can pass |
//! | `screen` | refutes values modulo small numbers before their powers and factorials are worked out |
//! | `batch` | does the same as the walk for hundreds of tuples at once, in machine numbers |
//!
//! `cost` tries orders of the variables by random descents. `cut` holds revision 1 of the cut.

mod batch;
mod cost;
mod cut;
mod derive;
mod divisors;
mod filter;
mod heights;
mod modular;
mod orders;
mod primes;
mod program;
mod sample;
mod screen;
mod seen;
mod shown;
mod walk;

use super::contract::{self, Estimate, Field, Job, Lookup, Refusal, Visit};
use super::model::{ANY, Model};
use super::search::{Chain, Digest, Output, Search, Tally};
use super::survey::Survey;
use crate::{Question, Sign, memory};
use batch::Kernel;
use cut::{Grid, Stretch};
use program::Program;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Choices {
    /// One for each search that the question takes; see [`asked`].
    parts: Vec<Part>,
    /// With [`Question::Signs`], whether it is the negative tuples that are counted as the rest.
    rest_is_negative: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Part {
    order: Vec<usize>,
    cut: Vec<Stretch>,
}

/// What each search asks of the first equation. One sign is never searched for: it is the rest.
fn asked(question: Question, rest_is_negative: bool) -> Vec<Option<[bool; 3]>> {
    match question {
        Question::Signs => {
            vec![None, Some([!rest_is_negative, false, rest_is_negative]), Some(ANY)]
        }
        _ => vec![None],
    }
}

impl contract::Choices for Choices {
    const REVISION: u32 = 1;
    const TAKES: contract::Numbers = contract::Numbers::All;
    const TAKES_SYSTEMS: bool = true;

    fn estimates(
        survey: &Survey<'_>,
        rival: Option<f64>,
    ) -> Result<Vec<Estimate<Choices>>, Refusal> {
        cost::estimates(survey, rival)
    }

    fn prepare(&self, job: &Job<'_>, visit: Visit<'_>) -> Option<()> {
        let asked = asked(job.question, self.rest_is_negative);
        (asked.len() == self.parts.len()).then_some(())?;
        let models: Vec<Model<'_>> = asked
            .iter()
            .map(|&signs| Model::new(job.problem, signs).ok())
            .collect::<Option<_>>()?;
        let rest = if self.rest_is_negative { Sign::Negative } else { Sign::Positive };
        let mut searches: Vec<Box<dyn Search>> = Vec::new();
        for ((part, model), sign) in self.parts.iter().zip(&models).zip([Sign::Zero, -rest, rest]) {
            let program = Program::new(model, &part.order, job.problem.lists(job.question))?;
            let grid = Grid::new(&part.cut, job.problem, job.cutting.units)?;
            let deducted = (job.question == Question::Signs && sign != rest).then_some(rest);
            let kernel =
                Kernel::new(&program, job.options.simd, job.cutting.memory / asked.len() as u64);
            searches.push(Box::new(Units { program, kernel, grid, sign, deducted }));
        }
        visit(&Chain(searches));
        Some(())
    }

    fn fields(&self) -> Vec<Field> {
        let part = |Part { order, cut }: &Part| {
            let order: Vec<String> = order.iter().map(usize::to_string).collect();
            (
                "order",
                [order.join(" ")]
                    .into_iter()
                    .chain(cut.iter().map(Stretch::text))
                    .collect::<Vec<_>>()
                    .join(", "),
            )
        };
        let rest = self.rest_is_negative.then(|| ("with", "rest-negative".to_owned()));
        self.parts.iter().map(part).chain(rest).collect()
    }

    fn read(field: Lookup<'_>) -> Option<Choices> {
        let part = |line: &str| {
            let mut pieces = line.split(", ");
            let order = pieces.next()?.split(' ').map(|v| v.parse().ok()).collect::<Option<_>>()?;
            Some(Part { order, cut: pieces.map(Stretch::read).collect::<Option<_>>()? })
        };
        let parts = field("order").into_iter().map(part).collect::<Option<_>>()?;
        Some(Choices { parts, rest_is_negative: field("with").contains(&"rest-negative") })
    }
}

struct Units<'a> {
    program: Program<'a>,
    kernel: Kernel,
    grid: Grid,
    /// What its solutions count as, and from which count they are taken away.
    sign: Sign,
    deducted: Option<Sign>,
}

impl Search for Units<'_> {
    fn units(&self) -> u64 {
        self.grid.count()
    }

    fn digest(&self, digest: &mut Digest) {
        self.grid.digest(digest);
    }

    fn rehearse(&self) {
        let at_once = self.units().min(rayon::current_num_threads() as u64);
        if at_once > 0 {
            let ranges = self.program.model.common(&self.grid.ranges(0));
            drop(memory::claim(
                at_once.saturating_mul(shown::bytes(&self.program, &ranges, 0.0) as u64),
            ));
        }
    }

    fn run(&self, unit: u64, output: &dyn Output) -> Tally {
        let walk::Searched { count, work, .. } =
            walk::search(&self.program, Some(&self.kernel), &self.grid.ranges(unit), output);
        let mut tally = Tally { work, ..Tally::default() };
        self.deducted.into_iter().for_each(|rest| tally.counts[rest] -= &count);
        tally.counts[self.sign] += count;
        tally
    }
}
