//! Reading Slurm's variables, as the manuals of `srun` and `sbatch` describe them.

/// Gives the value of a variable of the environment.
pub type Variables<'a> = &'a dyn Fn(&str) -> Option<String>;

/// The tasks on one node, from 0, in a list such as `2(x3),1`: two on each of three nodes, then one.
pub fn tasks_on_node(counts: &str, mut node: u64) -> Option<u64> {
    for group in counts.trim().split(',') {
        let (tasks, nodes) = match group.split_once("(x") {
            Some((tasks, nodes)) => (tasks, nodes.strip_suffix(')')?.parse().ok()?),
            None => (group, 1),
        };
        if node < nodes {
            return tasks.parse().ok();
        }
        node -= nodes;
    }
    None
}

/// `sbatch` hands its environment to the job, so one submitted inside `srun` still has that step's
/// variables. Its script is task 0 and alone, which those set for the job itself show. `step` is
/// the [`ancestor_step`].
pub fn is_step_inherited(variable: Variables<'_>, step: Option<&str>) -> bool {
    if let Some(step) = step {
        return !step.starts_with(|c: char| c.is_ascii_digit());
    }
    let differ =
        |own: &str, outer: &str| variable(own).zip(variable(outer)).is_some_and(|(a, b)| a != b);
    let first_node =
        variable("SLURM_STEP_TASKS_PER_NODE").and_then(|counts| tasks_on_node(&counts, 0));
    let neighbours = variable("SLURM_GTIDS").map(|ids| ids.split(',').count() as u64);
    variable("SLURM_PROCID").is_some_and(|rank| rank.trim() == "0")
        && (differ("SLURM_NTASKS", "SLURM_STEP_NUM_TASKS")
            || differ("SLURM_TASKS_PER_NODE", "SLURM_STEP_TASKS_PER_NODE")
            || first_node.zip(neighbours).is_some_and(|(expected, found)| expected != found))
}

/// The step of the nearest ancestor that calls itself `slurmstepd: [JOB.STEP]`: a number, or `batch`.
pub fn ancestor_step() -> Option<String> {
    let parent = |process: &String| {
        let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
        Some(status.lines().find_map(|line| line.strip_prefix("PPid:"))?.trim().to_owned())
    };
    std::iter::successors(Some("self".to_owned()), parent).find_map(|process| {
        let title = std::fs::read_to_string(format!("/proc/{process}/cmdline")).ok()?;
        let (_job, step) = title.strip_prefix("slurmstepd: [")?.split_once('.')?;
        Some(step.split(']').next()?.to_owned())
    })
}
