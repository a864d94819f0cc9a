//! A dense cubic in four variables.

use super::{Results, peers};
use crate::process::{Kpol, measure, root};
use crate::workload;
use anyhow::{Result, ensure};
use kpol_testing::workloads::{Dense, Draw};

const SIZE: usize = 1_024;
/// PARI's loop takes the same time at every triple, so it is timed at this size and scaled by n^3.
const PARI_SIZE: usize = 64;
const PARI: &str = "PARI/GP nfroots (n = 64, scaled by n^3)";

fn args(kpol: &Kpol, n: usize, draw: Draw) -> Result<Vec<String>> {
    workload::solve(&Dense::new(4, 3, n, draw), &kpol.scratch("bench")?)
}

/// PARI's seconds at `PARI_SIZE`, once its count has been checked against kpol's.
fn pari(kpol: &Kpol, draw: Draw) -> Result<f64> {
    let dense = Dense::new(4, 3, PARI_SIZE, draw);
    let script = kpol.scratch("bench")?.join("cubic.gp");
    // PARI nests by the order in which variables are first named.
    std::fs::write(
        &script,
        format!("[x1, x2, x3, x4];\nsearch({}, {:?});\nquit\n", dense.equation, dense.sets),
    )?;
    let (zeros, seconds) = peers::answer(measure(
        peers::debian("gp", "pari-gp")?
            .args(["-q", "-f"])
            .arg(root().join("benches/peers/roots.gp"))
            .arg(script),
    )?)?;
    let ours = kpol.run(&args(kpol, PARI_SIZE, draw)?, &["--count"])?.number("zeros")?;
    ensure!(ours == zeros, "PARI counts {zeros} zeros and kpol {ours}");
    Ok(seconds)
}

/// One job at full size: on two threads beside one, and beside PARI.
fn beside_pari(
    kpol: &Kpol,
    results: &mut Results,
    job: &str,
    draw: Draw,
    flags: &[&str],
    target: f64,
) -> Result<()> {
    let one = results.on_two_threads(kpol, job, &args(kpol, SIZE, draw)?, flags)?;
    if let Err(reason) = peers::debian("gp", "pari-gp") {
        return results.skipped(job, PARI, &reason);
    }
    pari(kpol, Draw::Crowded)?;
    results.ratio(
        job,
        &one,
        PARI,
        pari(kpol, draw)? * (SIZE / PARI_SIZE).pow(3) as f64,
        Some(target),
    );
    Ok(())
}

pub(super) fn signs(kpol: &Kpol, results: &mut Results) -> Result<()> {
    beside_pari(
        kpol,
        results,
        "cubic, signs, partition",
        Draw::Uniform,
        &["--signs", "--algorithm=partition"],
        700.0,
    )
}

pub(super) fn zeros(kpol: &Kpol, results: &mut Results) -> Result<()> {
    beside_pari(kpol, results, "cubic, zeros", Draw::Uniform, &[], 5_000.0)?;
    beside_pari(kpol, results, "cubic, zeros, spread", Draw::Spread, &[], 5_000.0)
}

pub(super) fn against_roots(kpol: &Kpol, results: &mut Results) -> Result<()> {
    for n in [128, 256, 512] {
        let args = args(kpol, n, Draw::Uniform)?;
        let [partition, roots] = ["--algorithm=partition", "--algorithm=roots"]
            .map(|name| kpol.best(&args, &["--signs", "--threads=1", name]));
        let (partition, roots) = (partition?, roots?);
        ensure!(
            ["negative", "zeros"].iter().all(|key| partition.answer[key] == roots.answer[key]),
            "partition and roots disagree"
        );
        results.ratio(
            &format!("cubic, signs, partition, n = {n}"),
            &partition,
            "roots",
            roots.seconds,
            Some(1.0),
        );
    }
    Ok(())
}
