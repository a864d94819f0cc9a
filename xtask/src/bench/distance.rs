//! Pairs of planar points within a distance.

use super::{Results, peers};
use crate::process::{Kpol, measure};
use crate::workload;
use anyhow::{Result, ensure};
use kpol_testing::workloads::Pairing;

const JOB: &str = "pairs within a distance, 400,000 a side";
const SCIPY: &str = "SciPy count_neighbors";

pub(super) fn run(kpol: &Kpol, results: &mut Results) -> Result<()> {
    let directory = kpol.scratch("bench")?;
    let ours = kpol.best(
        &workload::incidences(&Pairing::new("distance", 400_000), &directory)?,
        &["--signs", "--threads=1"],
    )?;
    let mut scipy = match peers::python(kpol, "neighbours.py", &["numpy", "scipy"]) {
        Ok(command) => command,
        Err(reason) => return results.skipped(JOB, SCIPY, &reason),
    };
    let (within, seconds) = peers::answer(measure(
        scipy.args([directory.join("0.txt"), directory.join("1.txt")]).arg("258500"),
    )?)?;
    // The coordinates are small integers, so SciPy's doubles are exact here.
    ensure!(
        within == ours.number("negative")? + ours.number("zeros")?,
        "SciPy counts {within} pairs and kpol {}",
        ours.answer
    );
    results.ratio(JOB, &ours, SCIPY, seconds, Some(3.0));
    Ok(())
}
