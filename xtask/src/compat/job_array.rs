//! The example of a release's command: a Slurm job array, whose tasks are run here one after another.

use super::{Build, Builds, Report, ensure_kept, path_with};
use crate::process::succeed;
use crate::release::Release;
use anyhow::{Context, Result};
use serde_json::Value;
use std::path::Path;
use std::process::Command;

const SCRIPT: &str = "crates/kpol-cli/examples/search.sbatch";
/// The indices that the script asks for, from 0.
const TASKS: usize = 4;

pub(super) fn check(release: &Release, builds: &Builds<'_>, report: &mut Report) {
    let script = release.source.join(SCRIPT);
    if script.exists() {
        report.check("example", "kpol-cli, search.sbatch", || {
            let old = run_and_merge(&script, &builds.old, "old-array").context("the release")?;
            ensure_kept(&old, &run_and_merge(&script, &builds.new, "new-array")?)?;
            Ok(format!("{} zeros from {TASKS} tasks", old["zeros"]))
        });
    }
}

fn run_and_merge(script: &Path, build: &Build<'_>, name: &str) -> Result<Value> {
    let directory = build.directory.join(name);
    std::fs::create_dir(&directory)?;
    // The script takes `kpol` from the path, and a build may have any name.
    std::fs::copy(&build.kpol.path, directory.join("kpol"))?;
    for task in 0..TASKS {
        let mut bash = Command::new("bash");
        bash.arg(script).current_dir(&directory).env("PATH", path_with(&directory)?);
        let array = [("ID", task), ("MIN", 0), ("MAX", TASKS - 1), ("STEP", 1), ("COUNT", TASKS)];
        for (key, value) in array {
            bash.env(format!("SLURM_ARRAY_TASK_{key}"), value.to_string());
        }
        succeed(&mut bash)?;
    }
    let mut answer = build.answer(&["merge", &format!("{name}/shards")])?;
    // The script leaves the method to the planner, which may find a better one.
    let keys = answer.as_object_mut().context("the answer is no object")?;
    keys.retain(|key, _| key != "algorithm" && key != "work");
    Ok(answer)
}
