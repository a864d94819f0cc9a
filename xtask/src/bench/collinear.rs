//! Collinear triples, beside a triple loop over an exact orientation test.

use super::Bench;
use crate::process::scratch;
use crate::workload;
use anyhow::{Context, Result, ensure};
use robust::{Coord, orient2d};
use std::collections::BTreeSet;
use std::time::Instant;

/// Names a TSPLIB file of whole coordinates to use in place of the generated holes.
const VARIABLE: &str = "KPOL_BENCH_TSP";

fn holes() -> Result<(String, BTreeSet<[i32; 2]>)> {
    let Some(path) = std::env::var_os(VARIABLE).map(std::path::PathBuf::from) else {
        let (mut rng, mut holes) = (fastrand::Rng::with_seed(1), BTreeSet::new());
        while holes.len() < 2_392 {
            holes.insert([0; 2].map(|_| 25 * rng.i32(0..400)));
        }
        return Ok(("2,392 holes on a grid".to_owned(), holes));
    };
    let text = std::fs::read_to_string(&path).with_context(|| format!("cannot read {VARIABLE}"))?;
    let rows = text.lines().filter_map(|line| {
        line.split_whitespace().map(|word| word.parse().ok()).collect::<Option<Vec<f64>>>()
    });
    let rows: Vec<_> = rows.filter(|row| row.len() == 3).collect();
    ensure!(rows.iter().flatten().all(|x| x.fract() == 0.0), "{VARIABLE} has fractions");
    Ok((
        path.file_name().unwrap_or_default().display().to_string(),
        rows.iter().map(|row| [row[1] as i32, row[2] as i32]).collect(),
    ))
}

pub(super) fn run(bench: &mut Bench<'_>) -> Result<()> {
    let (name, holes) = holes()?;
    let holes: Vec<[i32; 2]> = holes.into_iter().collect();
    let args = workload::points(&holes, &scratch("bench")?)?;
    let rival = bench.with_peers.then(|| triple_loop(&holes));
    for (what, flags, target) in [
        ("triples", &["--threads=1", "--count"][..], Some(100.0)),
        ("lines listed", &["--threads=1"], None),
    ] {
        let job = format!("collinear {what}, {name}");
        let ours = bench.time(&job, &args, flags)?;
        let Some((triples, seconds)) = rival else { continue };
        ensure!(
            ours.number("zeros")? == triples as f64,
            "the loop counts {triples} triples and kpol {}",
            ours.answer["zeros"]
        );
        bench.ratio(&job, &ours, "triple loop over robust::orient2d", seconds, target);
    }
    Ok(())
}

/// The collinear triples, and the seconds that counting them took.
fn triple_loop(holes: &[[i32; 2]]) -> (usize, f64) {
    let points: Vec<Coord<f64>> =
        holes.iter().map(|&[x, y]| Coord { x: x.into(), y: y.into() }).collect();
    let (start, mut triples) = (Instant::now(), 0);
    for (i, &a) in points.iter().enumerate() {
        for (j, &b) in points.iter().enumerate().skip(i + 1) {
            triples += points[j + 1..].iter().filter(|&&c| orient2d(a, b, c) == 0.0).count();
        }
    }
    (triples, start.elapsed().as_secs_f64())
}
