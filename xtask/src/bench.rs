//! `cargo xtask bench`: kpol beside its peers, in one run, with the answers compared.

mod collinear;
mod cubic;
mod distance;
mod long_runs;
pub(crate) mod peers;
mod planner;
mod reading;
mod searches;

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

    /// A figure that should be at most `limit`.
    fn bounded(&mut self, job: &str, ours: &Run, what: &str, figure: f64, limit: f64) {
        let target = format!("at most {limit} {}", if figure <= limit { "met" } else { "MISSED" });
        let (time, peak) = (format!("{:.3} s", ours.seconds), format!("{:.0} MB", ours.megabytes));
        self.0.push(vec![
            job.to_owned(),
            time,
            peak,
            what.to_owned(),
            String::new(),
            format!("{figure:.2}"),
            target,
        ]);
    }

    /// Runs a job on one thread and on two, records the gain, and returns the first.
    fn on_two_threads(
        &mut self,
        kpol: &Kpol,
        job: &str,
        args: &[String],
        flags: &[&str],
    ) -> Result<Run> {
        let [one, two] = ["--threads=1", "--threads=2"]
            .map(|threads| kpol.best(args, &[flags, &[threads]].concat()));
        let (one, two) = (one?, two?);
        anyhow::ensure!(one.answer == two.answer, "the answer depends on the number of threads");
        self.ratio(&format!("{job}, 2 threads"), &two, "1 thread", one.seconds, Some(1.7));
        Ok(one)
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
        ("cubic zeros", cubic::zeros),
        ("sums", searches::sums),
        ("distance", distance::run),
        ("collinear", collinear::run),
        ("descartes", searches::descartes),
        ("sextic", searches::sextic),
        ("planner", planner::run),
        ("long runs", long_runs::run),
        ("reading", reading::run),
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
