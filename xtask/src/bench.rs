//! `cargo xtask bench`: kpol beside its peers, in one run, with the answers compared.

mod boxes;
mod collinear;
mod cubic;
mod distance;
mod long_runs;
mod loops;
mod mixed;
pub(crate) mod peers;
mod planner;
mod reading;
mod searches;
mod stopping;
mod systems;
mod timing;

use crate::process::{Kpol, LONG_RUN, ROUNDS, Run};
use crate::release::Release;
use anyhow::{Result, ensure};
use kpol_cli::table;
use std::path::Path;
use timing::{MOST_SLOWDOWN, Timing};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Only the jobs whose names contain this
    filter: Option<String>,
    /// Also take each timing of kpol with the build of this commit, in turn, and compare the two
    #[arg(long, value_name = "COMMIT")]
    beside: Option<String>,
    /// Leave out the other programs, which take most of the time
    #[arg(long)]
    no_peers: bool,
    /// Which batch of mixed problems to draw
    #[arg(long, default_value_t = 0)]
    seed: u64,
}

/// What is timed, and the lines of the result.
struct Bench<'a> {
    kpol: &'a Kpol,
    earlier: Option<&'a Kpol>,
    with_peers: bool,
    seed: u64,
    /// Rows that compare kpol with a rival or a limit.
    results: Vec<Vec<String>>,
    /// Rows that compare it with the earlier build, and how many of those are too slow.
    changes: Vec<Vec<String>>,
    too_slow: usize,
}

impl<'a> Bench<'a> {
    /// The fastest of a few runs.
    fn time(&mut self, job: &str, args: &[String], flags: &[&str]) -> Result<Run> {
        self.time_repeating_under(LONG_RUN, job, args, flags)
    }

    /// The same, or the only run if that takes `seconds` or more.
    fn time_repeating_under(
        &mut self,
        seconds: f64,
        job: &str,
        args: &[String],
        flags: &[&str],
    ) -> Result<Run> {
        let mut timing = self.start(args, flags, None)?;
        if timing.current.run.seconds < seconds {
            (1..ROUNDS).try_for_each(|_| timing.repeat())?;
        }
        self.finish(job, timing)
    }

    fn start<'t>(
        &self,
        args: &[String],
        flags: &[&str],
        checkpoint: Option<&'t Path>,
    ) -> Result<Timing<'t>>
    where
        'a: 't,
    {
        let args = args.iter().cloned().chain(flags.iter().map(|&flag| flag.to_owned()));
        Timing::start(self.kpol, self.earlier, args.collect(), checkpoint)
    }

    /// Records how the two builds compare, and returns the current one's best run.
    fn finish(&mut self, job: &str, mut timing: Timing<'_>) -> Result<Run> {
        timing.repeat_while_slower()?;
        if let Some(earlier) = &timing.earlier {
            let (now, before) = (timing.current.run.seconds, earlier.run.seconds);
            let verdict = if timing.is_too_slow() { "MISSED" } else { "met" };
            self.too_slow += usize::from(timing.is_too_slow());
            self.changes.push(vec![
                job.to_owned(),
                format!("{now:.3} s"),
                format!("{before:.3} s"),
                timing.rounds.to_string(),
                format!("{:.2}", now / before),
                format!("at most {MOST_SLOWDOWN:.2} {verdict}"),
            ]);
        }
        Ok(timing.current.run)
    }

    /// What `prepare` makes of a peer. `None` if peers are left out, or if this one cannot be had,
    /// which gets a row.
    fn peer<T>(&mut self, job: &str, peer: &str, prepare: impl FnOnce() -> Result<T>) -> Option<T> {
        let skip = |reason: &anyhow::Error| {
            eprintln!("skipping {peer}: {reason:#}");
            self.results.push([job, "", "", peer, "skipped", "", ""].map(str::to_owned).to_vec());
        };
        self.with_peers.then(prepare)?.inspect_err(skip).ok()
    }

    /// How many times as fast `ours` is as a rival that took `seconds`.
    fn ratio(&mut self, job: &str, ours: &Run, rival: &str, seconds: f64, target: Option<f64>) {
        let ratio = seconds / ours.seconds;
        let target = target.map_or(String::new(), |target| {
            format!("{target} {}", if ratio >= target { "met" } else { "MISSED" })
        });
        let times = [ours.seconds, seconds]
            .map(|seconds| format!("{seconds:.*} s", if seconds < 10.0 { 3 } else { 0 }));
        let ratio = format!("{ratio:.*}", if ratio < 100.0 { 2 } else { 0 });
        self.results.push(vec![
            job.to_owned(),
            times[0].clone(),
            format!("{:.0} MB", ours.megabytes),
            rival.to_owned(),
            times[1].clone(),
            ratio,
            target,
        ]);
    }

    /// A figure of a run that should be at most `limit`.
    fn bounded(&mut self, job: &str, ours: &Run, what: &str, figure: f64, limit: f64) {
        self.figure(job, what, figure, limit);
        let row = self.results.last_mut().expect("it was just added");
        row[1] = format!("{:.3} s", ours.seconds);
        row[2] = format!("{:.0} MB", ours.megabytes);
    }

    /// The same, of no single run.
    fn figure(&mut self, job: &str, what: &str, figure: f64, limit: f64) {
        let target = format!("at most {limit} {}", if figure <= limit { "met" } else { "MISSED" });
        self.results.push(
            [job, "", "", what, "", &format!("{figure:.2}"), &target].map(str::to_owned).to_vec(),
        );
    }

    /// Runs a job on one thread and on two, records the gain, and returns the first.
    fn on_two_threads(&mut self, job: &str, args: &[String], flags: &[&str]) -> Result<Run> {
        let one = self.time(job, args, &[flags, &["--threads=1"]].concat())?;
        let job = format!("{job}, 2 threads");
        let two = self.time(&job, args, &[flags, &["--threads=2"]].concat())?;
        ensure!(one.answer == two.answer, "the answer depends on the number of threads");
        self.ratio(&job, &two, "1 thread", one.seconds, Some(1.7));
        Ok(one)
    }
}

type Job = fn(&mut Bench<'_>) -> Result<()>;

pub(crate) fn run(kpol: &Kpol, args: &Args) -> Result<()> {
    let jobs: [(&str, Job); _] = [
        ("cubic signs", cubic::signs),
        ("cubic against roots", cubic::against_roots),
        ("cubic zeros", cubic::zeros),
        ("sums", searches::sums),
        ("distance", distance::run),
        ("collinear", collinear::run),
        ("descartes", searches::descartes),
        ("boxes: sextics", boxes::sextics),
        ("boxes: lattice", boxes::lattice),
        ("boxes: equal sums", boxes::equal_sums),
        ("planner", planner::run),
        ("systems", systems::run),
        ("loops", loops::run),
        ("mixed problems", mixed::run),
        ("stopping", stopping::run),
        ("long runs", long_runs::run),
        ("reading", reading::run),
    ];
    let filter = args.filter.as_deref().unwrap_or("");
    ensure!(
        jobs.iter().any(|(name, _)| name.contains(filter)),
        "no job's name contains `{filter}`"
    );
    let release = args.beside.as_deref().map(Release::get).transpose()?;
    let mut bench = Bench {
        kpol,
        earlier: release.as_ref().map(|release| &release.kpol),
        with_peers: !args.no_peers,
        seed: args.seed,
        results: Vec::new(),
        changes: Vec::new(),
        too_slow: 0,
    };
    for (name, job) in jobs.into_iter().filter(|(name, _)| name.contains(filter)) {
        eprintln!("running {name}");
        job(&mut bench)?;
    }
    if !bench.results.is_empty() {
        let header = ["job", "kpol", "peak", "rival", "rival's time", "ratio", "target"];
        print!("{}", table(&header, &bench.results));
    }
    if let Some(Release { name, .. }) = &release {
        let header = ["job", "kpol", name, "best of", "ratio", "target"];
        println!("\n{}", table(&header, &bench.changes));
        println!("{} met, {} missed", bench.changes.len() - bench.too_slow, bench.too_slow);
    }
    Ok(())
}
