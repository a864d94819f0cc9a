//! What checkpoints cost, and how even shards are.

use super::Bench;
use crate::process::scratch;
use crate::workload::{self, typed};
use anyhow::Result;
use kpol_testing::workloads::{Dense, Draw};

const SHARDS: usize = 16;
const REPEATS: usize = 5;

pub(super) fn run(bench: &mut Bench<'_>) -> Result<()> {
    let directory = scratch("bench")?;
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
        let mut plain = bench.start(&args, &flags, None)?;
        let mut kept = bench.start(&args, &flags, Some(&stored))?;
        for _ in 1..REPEATS {
            plain.repeat()?;
            kept.repeat()?;
        }
        // Taken now, while both have had as many runs.
        let cost = kept.current.run.seconds / plain.current.run.seconds;
        let job = format!("{algorithm}, checkpoint");
        let plain = &bench.finish(&format!("{algorithm}, no checkpoint"), plain)?;
        let kept = &bench.finish(&job, kept)?;
        bench.bounded(&job, kept, "time against none", cost, 1.03);
        let shard =
            |i| bench.kpol.run(&args, &[&flags[..], &[&format!("--shard={i}/{SHARDS}")]].concat());
        let shards = (0..SHARDS).map(|i| shard(i)?.number("work")).collect::<Result<Vec<_>>>()?;
        let (job, total) = (format!("{algorithm}, {SHARDS} shards"), shards.iter().sum::<f64>());
        bench.bounded(&job, plain, "all work against one run", total / plain.number("work")?, 1.1);
        bench.bounded(
            &job,
            plain,
            "largest against the mean",
            shards.into_iter().fold(0.0, f64::max) * SHARDS as f64 / total,
            1.3,
        );
    }
    Ok(())
}
