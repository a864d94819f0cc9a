//! What checkpoints cost, and how even shards are.

use super::Results;
use crate::process::{Kpol, Run};
use crate::workload::{self, typed};
use anyhow::Result;
use kpol_testing::workloads::{Dense, Draw};

const SHARDS: usize = 16;
const REPEATS: usize = 5;

pub(super) fn run(kpol: &Kpol, results: &mut Results) -> Result<()> {
    let directory = kpol.scratch("bench")?;
    let cubic = workload::solve(&Dense::new(4, 3, 1_024, Draw::Uniform), &directory)?;
    let jobs = [
        ("partition", [&cubic[..], &["--signs".to_owned()]].concat()),
        ("residue", cubic),
        (
            "meet",
            typed("5a^3 + 6b^3 = 7c^3 + 8d^3", "--set=a,b,c,d=-10000..10000 --where=5a^3+6b^3>0"),
        ),
        ("roots", typed("x^2 + y^2 + z^2 = 3x y z", "--set=x,y,z=1..100000 --where=x<=y<=z")),
    ];
    let stored = directory.join("checkpoint");
    for (algorithm, args) in jobs {
        let flags = ["--threads=1", "--algorithm", algorithm];
        let run = |more: &[&str]| kpol.run(&args, &[&flags, more].concat());
        let mut runs: [Vec<Run>; 2] = Default::default();
        for _ in 0..REPEATS {
            std::fs::remove_dir_all(&stored).ok();
            runs[0].push(run(&[])?);
            runs[1].push(run(&["--checkpoint", &stored.display().to_string()])?);
        }
        runs.iter_mut().for_each(|runs| runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds)));
        let (plain, kept) = (&runs[0][0], &runs[1][0]);
        results.bounded(
            &format!("{algorithm}, checkpoint"),
            kept,
            "time against none",
            kept.seconds / plain.seconds,
            1.03,
        );
        let shards = (0..SHARDS)
            .map(|i| run(&[&format!("--shard={i}/{SHARDS}")])?.number("work"))
            .collect::<Result<Vec<_>>>()?;
        let (job, total) = (format!("{algorithm}, {SHARDS} shards"), shards.iter().sum::<f64>());
        results.bounded(
            &job,
            plain,
            "all work against one run",
            total / plain.number("work")?,
            1.1,
        );
        results.bounded(
            &job,
            plain,
            "largest against the mean",
            shards.into_iter().fold(0.0, f64::max) * SHARDS as f64 / total,
            1.3,
        );
    }
    Ok(())
}
