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

/// Rational points x = a / b of one curve, up to a height.
pub(super) fn sextic(bench: &mut Bench<'_>) -> Result<()> {
    const JOB: &str = "y^2 = sextic, height 30,000";
    let equation = "y^2 = a^6 - 2a^4 b^2 + 2a^3 b^3 + 5a^2 b^4 + 2a b^5 + b^6";
    let ours = bench.time(
        JOB,
        &typed(equation, "--set=b=1..30000 --set=a=-30000..30000 --set=y=0..1e18 --primitive"),
        &["--threads=1"],
    )?;
    let ratpoints = || peers::debian("ratpoints", "ratpoints");
    let Some(mut ratpoints) = bench.peer(JOB, "ratpoints", ratpoints) else { return Ok(()) };
    let finished =
        measure(ratpoints.args(["1 2 5 2 -2 0 1", "30000", "-q", "-i", "-y"]))?.succeeded()?;
    let points = finished.stdout.matches('(').count();
    ensure!(
        points as f64 == ours.number("zeros")?,
        "ratpoints finds {points} points and kpol {}",
        ours.answer["zeros"]
    );
    bench.ratio(JOB, &ours, "ratpoints", finished.seconds, None);
    Ok(())
}
