//! Pairs of planar points within a distance.

use super::{Bench, peers};
use crate::process::{measure, scratch};
use crate::workload;
use anyhow::{Result, ensure};
use kpol_testing::workloads::Pairing;

const JOB: &str = "pairs within a distance, 400,000 a side";
const SCIPY: &str = "SciPy count_neighbors";

pub(super) fn run(bench: &mut Bench<'_>) -> Result<()> {
    let directory = scratch("bench")?;
    let ours = bench.time(
        JOB,
        &workload::incidences(&Pairing::new("distance", 400_000), &directory)?,
        &["--signs", "--threads=1"],
    )?;
    let scipy = || peers::python("neighbours.py", &["numpy", "scipy"]);
    let Some(mut scipy) = bench.peer(JOB, SCIPY, scipy) else { return Ok(()) };
    let (within, seconds) = peers::answer(measure(
        scipy.args([directory.join("0.txt"), directory.join("1.txt")]).arg("258500"),
    )?)?;
    // The coordinates are small integers, so SciPy's doubles are exact here.
    ensure!(
        within == ours.number("negative")? + ours.number("zeros")?,
        "SciPy counts {within} pairs and kpol {}",
        ours.answer
    );
    bench.ratio(JOB, &ours, SCIPY, seconds, Some(3.0));
    Ok(())
}
