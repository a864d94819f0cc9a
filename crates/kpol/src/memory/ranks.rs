//! How many processes a launcher has started on this node.

use kpol_support::slurm::{self, Variables};

/// At least 1. `step` gives [`slurm::ancestor_step`].
pub(super) fn on_this_node(variable: Variables<'_>, step: impl Fn() -> Option<String>) -> u64 {
    let number = |name: &str| variable(name)?.trim().parse::<u64>().ok();
    // These come first, since under Slurm `mpirun` starts its own step with one task on each node.
    let of_mpi = number("OMPI_COMM_WORLD_LOCAL_SIZE").or_else(|| number("MPI_LOCALNRANKS"));
    let of_srun = || {
        // `SLURM_TASKS_PER_NODE` will not do: a batch script has it too, and is a single process.
        let counts = variable("SLURM_STEP_TASKS_PER_NODE")?;
        if slurm::is_step_inherited(variable, step().as_deref()) {
            return None;
        }
        slurm::tasks_on_node(&counts, number("SLURM_NODEID").unwrap_or(0))
    };
    of_mpi.or_else(of_srun).unwrap_or(1).max(1)
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;

    /// From `NAME=value NAME=value`.
    pub(in crate::memory) fn variables(text: &str) -> impl Fn(&str) -> Option<String> {
        move |name| {
            let mut pairs = text.split(' ').filter_map(|pair| pair.split_once('='));
            pairs.find(|pair| pair.0 == name).map(|pair| pair.1.to_owned())
        }
    }

    fn ranks(text: &str, step: Option<&str>) -> u64 {
        on_this_node(&variables(text), || step.map(str::to_owned))
    }

    #[test]
    fn each_launcher_tells_the_ranks_of_a_node() {
        assert_eq!(ranks("SLURM_STEP_TASKS_PER_NODE=16", None), 16);
        assert_eq!(ranks("SLURM_STEP_TASKS_PER_NODE=4(x3),2 SLURM_NODEID=2", Some("0")), 4);
        assert_eq!(ranks("SLURM_STEP_TASKS_PER_NODE=4(x3),2 SLURM_NODEID=3", Some("0")), 2);
        assert_eq!(ranks("OMPI_COMM_WORLD_LOCAL_SIZE=8 SLURM_STEP_TASKS_PER_NODE=1(x2)", None), 8);
        assert_eq!(ranks("MPI_LOCALNRANKS=6", None), 6);
    }

    #[test]
    fn a_batch_script_is_no_rank() {
        let script = "SLURM_TASKS_PER_NODE=16 SLURM_NTASKS_PER_NODE=16 SLURM_PROCID=0";
        assert_eq!(ranks(script, None), 1);
        let submitted_by_a_rank = format!("{script} SLURM_STEP_TASKS_PER_NODE=4");
        assert_eq!(ranks(&submitted_by_a_rank, None), 1);
        assert_eq!(ranks("SLURM_STEP_TASKS_PER_NODE=4", Some("batch")), 1);
    }

    #[test]
    fn nonsense_counts_as_one_rank() {
        for counts in ["", "0", "many", "2(x", "2(x0)"] {
            assert_eq!(ranks(&format!("SLURM_STEP_TASKS_PER_NODE={counts}"), None), 1);
        }
    }
}
