//! `cargo xtask bench`: kpol beside its peers, in one run, with the answers compared.

mod cubic;
mod distance;
mod peers;

use crate::process::{Kpol, Run};
use anyhow::Result;
use kpol_cli::table;

/// The lines of the result.
#[derive(Default)]
struct Results(Vec<Vec<String>>);

impl Results {
    /// How many times as fast `ours` is as a rival that took `seconds`.
    fn ratio(&mut self, job: &str, ours: &Run, rival: &str, seconds: f64, target: Option<f64>) {
        let ratio = seconds / ours.seconds;
        let target = target.map_or(String::new(), |target| {
            format!("{target} {}", if ratio >= target { "met" } else { "MISSED" })
        });
        let times = [ours.seconds, seconds]
            .map(|seconds| format!("{seconds:.*} s", if seconds < 10.0 { 3 } else { 0 }));
        let ratio = format!("{ratio:.*}", if ratio < 100.0 { 2 } else { 0 });
        self.0.push(vec![
            job.to_owned(),
            times[0].clone(),
            format!("{:.0} MB", ours.megabytes),
            rival.to_owned(),
            times[1].clone(),
            ratio,
            target,
        ]);
    }

    fn skipped(&mut self, job: &str, peer: &str, reason: &anyhow::Error) -> Result<()> {
        eprintln!("skipping {peer}: {reason:#}");
        self.0.push([job, "", "", peer, "skipped", "", ""].map(str::to_owned).to_vec());
        Ok(())
    }
}

type Job = fn(&Kpol, &mut Results) -> Result<()>;

pub(crate) fn run(kpol: &Kpol, filter: &str) -> Result<()> {
    let jobs: [(&str, Job); _] = [
        ("cubic signs", cubic::signs),
        ("cubic against roots", cubic::against_roots),
        ("distance", distance::run),
    ];
    let mut results = Results::default();
    for (name, job) in jobs.into_iter().filter(|job| job.0.contains(filter)) {
        eprintln!("running {name}");
        job(kpol, &mut results)?;
    }
    print!(
        "{}",
        table(&["job", "kpol", "peak", "rival", "rival's time", "ratio", "target"], &results.0)
    );
    Ok(())
}
