//! A dense cubic in four variables.

use super::{Bench, peers};
use crate::process::{Kpol, measure, root, scratch};
use crate::workload;
use anyhow::{Result, ensure};
use kpol_testing::workloads::{Dense, Draw};

const SIZE: usize = 1_024;
/// PARI's loop takes the same time at every triple, so it is timed at this size and scaled by n^3.
const PARI_SIZE: usize = 64;
const PARI: &str = "PARI/GP nfroots (n = 64, scaled by n^3)";

fn args(n: usize, draw: Draw) -> Result<Vec<String>> {
    workload::solve(&Dense::new(4, 3, n, draw), &scratch("bench")?)
}

/// PARI's seconds at `PARI_SIZE`, once its count has been checked against kpol's.
fn pari(kpol: &Kpol, draw: Draw) -> Result<f64> {
    let dense = Dense::new(4, 3, PARI_SIZE, draw);
    let script = scratch("bench")?.join("cubic.gp");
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
    let ours = kpol.run(&args(PARI_SIZE, draw)?, &["--count"])?.number("zeros")?;
    ensure!(ours == zeros, "PARI counts {zeros} zeros and kpol {ours}");
    Ok(seconds)
}

/// One job at full size: on two threads beside one, and beside PARI.
fn beside_pari(
    bench: &mut Bench<'_>,
    job: &str,
    draw: Draw,
    flags: &[&str],
    target: f64,
) -> Result<()> {
    let one = bench.on_two_threads(job, &args(SIZE, draw)?, flags)?;
    if bench.peer(job, PARI, || peers::debian("gp", "pari-gp")).is_none() {
        return Ok(());
    }
    pari(bench.kpol, Draw::Crowded)?;
    bench.ratio(
        job,
        &one,
        PARI,
        pari(bench.kpol, draw)? * (SIZE / PARI_SIZE).pow(3) as f64,
        Some(target),
    );
    Ok(())
}

pub(super) fn signs(bench: &mut Bench<'_>) -> Result<()> {
    beside_pari(
        bench,
        "cubic, signs, partition",
        Draw::Uniform,
        &["--signs", "--algorithm=partition"],
        700.0,
    )
}

pub(super) fn zeros(bench: &mut Bench<'_>) -> Result<()> {
    beside_pari(bench, "cubic, zeros", Draw::Uniform, &[], 5_000.0)?;
    beside_pari(bench, "cubic, zeros, spread", Draw::Spread, &[], 5_000.0)
}

pub(super) fn against_roots(bench: &mut Bench<'_>) -> Result<()> {
    for n in [128, 256, 512] {
        let args = args(n, Draw::Uniform)?;
        let [partition, roots] = ["partition", "roots"].map(|name| {
            let flags = ["--signs", "--threads=1", "--algorithm", name];
            bench.time(&format!("cubic, signs, {name}, n = {n}"), &args, &flags)
        });
        let (partition, roots) = (partition?, roots?);
        ensure!(
            ["negative", "zeros"].iter().all(|key| partition.answer[key] == roots.answer[key]),
            "partition and roots disagree"
        );
        bench.ratio(
            &format!("cubic, signs, partition, n = {n}"),
            &partition,
            "roots",
            roots.seconds,
            Some(1.0),
        );
    }
    Ok(())
}
