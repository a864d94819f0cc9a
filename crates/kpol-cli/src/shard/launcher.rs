//! The place of this process, by the variables that `sbatch`, `srun` and MPI launchers document.

use crate::failure::notice;
use kpol::Shard;
use kpol_support::slurm::is_step_inherited;
pub(super) use kpol_support::slurm::{Variables, ancestor_step};

/// The indices of a Slurm job array that is one range.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Array {
    pub(super) first: u64,
    pub(super) step: u64,
    pub(super) count: u64,
}

impl Array {
    /// Which of its tasks has this index.
    pub(super) fn task(self, id: u64) -> Option<Shard> {
        let offset =
            id.checked_sub(self.first).filter(|offset| offset.is_multiple_of(self.step))?;
        Shard::new(offset / self.step, self.count)
    }
}

/// One task of a job array.
#[derive(Clone, Copy)]
pub(super) struct Task {
    pub(super) id: u64,
    /// The greatest index that was submitted with it.
    pub(super) last: u64,
    /// `None` for a list such as `--array=1,2,7`.
    pub(super) array: Option<Array>,
}

pub(super) fn task(variable: Variables<'_>) -> Result<Option<Task>, String> {
    let number =
        |name: &str| variable(&format!("SLURM_ARRAY_TASK_{name}"))?.trim().parse::<u64>().ok();
    if variable("SLURM_ARRAY_TASK_ID").is_none() {
        return Ok(None);
    }
    let id = number("ID").ok_or("SLURM_ARRAY_TASK_ID is no index; give --shard I/N")?;
    let (first, step) = (number("MIN").unwrap_or(0), number("STEP").unwrap_or(1).max(1));
    let spanned = number("MAX").and_then(|last| (last.checked_sub(first)? / step).checked_add(1));
    let count = number("COUNT").or(spanned).filter(|&count| spanned.is_none_or(|n| n == count));
    let array = count.map(|count| Array { first, step, count });
    Ok(Some(Task { id, last: number("MAX").unwrap_or(id), array }))
}

/// The rank under Open MPI, under MPICH and its relatives, or under `srun`. `step` is the name of the
/// Slurm step that started this process, if that is known.
pub(super) fn rank(variable: Variables<'_>, step: Option<&str>) -> Result<Option<Shard>, String> {
    const SRUN: [&str; 2] = ["SLURM_PROCID", "SLURM_STEP_NUM_TASKS"];
    let launchers =
        [["OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"], ["PMI_RANK", "PMI_SIZE"], SRUN];
    let found =
        launchers.into_iter().find(|names| names.iter().all(|name| variable(name).is_some()));
    let Some(names @ [rank, size]) = found else { return Ok(None) };
    if names == SRUN && is_step_inherited(variable, step) {
        notice(format!(
            "{size} is left over from the step that submitted this job, and is ignored"
        ));
        return Ok(None);
    }
    let number = |name: &str| variable(name)?.trim().parse::<u64>().ok();
    let shard = number(rank).zip(number(size)).and_then(|(rank, size)| Shard::new(rank, size));
    shard.map(Some).ok_or(format!("{rank} and {size} do not name a rank; give --shard I/N"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_step_that_started_the_process_outweighs_the_variables() {
        let variables = |tasks: &'static str| {
            move |name: &str| match name {
                "SLURM_PROCID" => Some("0".to_owned()),
                "SLURM_STEP_NUM_TASKS" => Some("4".to_owned()),
                "SLURM_NTASKS" => Some(tasks.to_owned()),
                _ => None,
            }
        };
        assert_eq!(rank(&variables("4"), Some("batch")), Ok(None));
        // As under `srun --preserve-env`.
        assert_eq!(rank(&variables("8"), Some("3")), Ok(Shard::new(0, 4)));
    }
}
