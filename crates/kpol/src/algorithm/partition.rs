//! Theorem 2, carried out by the engine of `kpol-incidence`. Its units are the boxes of
//! [`ProductSearch`], whose `units.rs` holds revision 1 of the cut.

mod cost;

use super::contract::{self, Estimate, Field, Job, Lookup, Refusal, Visit};
use super::search::{Digest, Output, Search, Tally};
use super::survey::Survey;
use crate::Partition;
use kpol_algebra::limits::VARIABLES;
use kpol_incidence::internal::{ProductSearch, Visitor};

const POLYNOMIAL: &str = "polynomial-partition";

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Choices {
    partition: Partition,
}

impl contract::Choices for Choices {
    const REVISION: u32 = 1;
    const EXPANDS_SETS: bool = true;
    const TAKES: contract::Numbers = contract::Numbers::All;

    fn estimates(
        survey: &Survey<'_>,
        rival: Option<f64>,
    ) -> Result<Vec<Estimate<Choices>>, Refusal> {
        Ok(vec![cost::estimate(survey, rival)?])
    }

    fn prepare(&self, job: &Job<'_>, visit: Visit<'_>) -> Option<()> {
        let Job { task, cutting, .. } = job;
        task.check_expandable().ok()?;
        let mut options = kpol_incidence::Options::from(job.options);
        (options.partition, options.seed) = (self.partition, cutting.seed);
        let (values, units) = (task.values(), cutting.units as usize);
        drop(crate::memory::claim(engine_bytes(task)));
        visit(&ProductSearch::new(&task.predicate, &values, task.goal, units, &options));
        Some(())
    }

    fn fields(&self) -> Vec<Field> {
        let is_polynomial = self.partition == Partition::Polynomial;
        Vec::from_iter(is_polynomial.then(|| ("with", POLYNOMIAL.to_owned())))
    }

    fn read(field: Lookup<'_>) -> Option<Choices> {
        let is_polynomial = field("with").contains(&POLYNOMIAL);
        let partition = if is_polynomial { Partition::Polynomial } else { Partition::Adaptive };
        Some(Choices { partition })
    }
}

/// As measured: the frames of each factor, and on each thread the lifted halves of one box.
fn engine_bytes(task: &super::task::Task) -> u64 {
    let sizes = || task.sets.iter().map(|set| set.len() as f64);
    let frames = 12.0 * sizes().sum::<f64>() * task.predicate.factors.len() as f64;
    let halves = (64.0 * sizes().product::<f64>().sqrt()).min(32e6);
    (frames + halves * rayon::current_num_threads() as f64) as u64
}

impl Search for ProductSearch<'_> {
    fn units(&self) -> u64 {
        self.units().len() as u64
    }

    fn digest(&self, digest: &mut Digest) {
        self.units().flatten().for_each(|side| digest.range(side.start as u128..side.end as u128));
    }

    fn preparation(&self) -> u64 {
        self.planning_work
    }

    fn run(&self, unit: u64, output: &dyn Output) -> Tally {
        match self.run(unit as usize, &Widened(output)) {
            Ok(found) => Tally { counts: found.value, work: found.work },
            Err(limit) => {
                output.fail(limit.into());
                Tally::default()
            }
        }
    }
}

/// Takes the engine's 32-bit positions to an output.
struct Widened<'a>(&'a dyn Output);

impl Visitor for Widened<'_> {
    fn zero(&self, positions: &[u32]) {
        let mut wide = [0; VARIABLES];
        wide.iter_mut().zip(positions).for_each(|(wide, &position)| *wide = position.into());
        self.0.zero(&wide[..positions.len()]);
    }

    fn stopped(&self) -> bool {
        self.0.stopped()
    }
}
