//! Searches in a box, beside NumPy, CP-SAT and ratpoints.

use super::{Bench, peers};
use crate::process::{Run, measure};
use crate::workload::typed;
use anyhow::{Result, ensure};
use std::process::Command;

/// Records `ours` beside a script that prints its count and its seconds.
fn beside(
    bench: &mut Bench<'_>,
    [job, peer]: [&str; 2],
    ours: &Run,
    script: impl FnOnce() -> Result<Command>,
    size: &str,
    target: Option<f64>,
) -> Result<()> {
    let Some(mut script) = bench.peer(job, peer, script) else { return Ok(()) };
    let (zeros, seconds) = peers::answer(measure(script.arg(size))?)?;
    ensure!(
        zeros == ours.number("zeros")?,
        "{peer} counts {zeros} zeros and kpol {}",
        ours.answer["zeros"]
    );
    bench.ratio(job, ours, peer, seconds, target);
    Ok(())
}

pub(super) fn sums(bench: &mut Bench<'_>) -> Result<()> {
    const JOB: &str = "5a^3+6b^3 = 7c^3+8d^3 > 0 to 10,000";
    let args = typed(
        "5a^3 + 6b^3 = 7c^3 + 8d^3",
        "--set=a,b,c,d=-10000..10000 --where=5a^3+6b^3>0 --memory=256M",
    );
    let ours = bench.on_two_threads(JOB, &args, &[])?;
    beside(
        bench,
        [JOB, "NumPy sort and search"],
        &ours,
        || peers::python("sums.py", &["numpy"]),
        "10000",
        Some(8.0),
    )
}

pub(super) fn descartes(bench: &mut Bench<'_>) -> Result<()> {
    const JOB: &str = "Descartes' equation to 100";
    let ours = bench.time(
        JOB,
        &typed("(a+b+c+d)^2 = 2(a^2+b^2+c^2+d^2)", "--set=a,b,c,d=1..100"),
        &["--threads=1"],
    )?;
    beside(
        bench,
        [JOB, "OR-Tools CP-SAT"],
        &ours,
        || peers::python("descartes.py", &["ortools"]),
        "100",
        None,
    )
}
