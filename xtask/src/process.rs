//! Building `kpol`, and running it or a peer with a stopwatch.

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;
use std::time::Instant;
use wait4::Wait4;

/// Taken before any build, which may replace the file.
static XTASK: LazyLock<PathBuf> = LazyLock::new(|| std::env::current_exe().unwrap_or_default());

/// The root of the checkout.
pub(crate) fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask is inside the workspace")
}

/// The directory that cargo builds in, wherever that is configured to be.
pub(crate) fn target() -> Result<&'static Path> {
    XTASK.ancestors().nth(2).context("cannot find the target directory")
}

/// A directory for the files of one task, beside the build's.
pub(crate) fn scratch(task: &str) -> Result<PathBuf> {
    let directory = target()?.join(task);
    std::fs::create_dir_all(&directory)?;
    Ok(directory)
}

/// A program that has ended.
pub(crate) struct Finished {
    pub(crate) status: Option<i32>,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
    pub(crate) seconds: f64,
    pub(crate) megabytes: f64,
}

/// A child's peak memory starts at its parent's, so the program is started by a new, small xtask.
pub(crate) fn measure(command: &mut Command) -> Result<Finished> {
    let mut watcher = Command::new(&*XTASK);
    watcher.args(["watch", "--"]).arg(command.get_program()).args(command.get_args());
    for (name, value) in command.get_envs() {
        match value {
            Some(value) => watcher.env(name, value),
            None => watcher.env_remove(name),
        };
    }
    let directory = command.get_current_dir().unwrap_or(Path::new("."));
    let output = watcher.current_dir(directory).output().context("cannot start xtask again")?;
    let stderr = String::from_utf8_lossy(&output.stderr);
    let costs = stderr
        .rsplit_once('\n')
        .and_then(|(before, last)| Some((before.to_owned(), serde_json::from_str(last).ok()?)));
    let (stderr, (status, seconds, megabytes)) = costs.with_context(|| stderr.to_string())?;
    let stdout = String::from_utf8(output.stdout)?;
    Ok(Finished { status, stdout, stderr, seconds, megabytes })
}

/// The other end of [`measure`].
pub(crate) fn watch(command: &[OsString]) -> Result<()> {
    let start = Instant::now();
    let child = Command::new(&command[0]).args(&command[1..]).spawn();
    let usage = child.with_context(|| format!("cannot run {}", command[0].display()))?.wait4()?;
    let megabytes = usage.rusage.maxrss as f64 / 1048576.0;
    eprint!("\n{}", json!([usage.status.code(), start.elapsed().as_secs_f64(), megabytes]));
    Ok(())
}

impl Finished {
    pub(crate) fn succeeded(self) -> Result<Finished> {
        ensure!(self.status == Some(0), "exit status {:?}: {}", self.status, self.stderr.trim());
        Ok(self)
    }
}

/// The output of a program that must succeed.
pub(crate) fn succeed(command: &mut Command) -> Result<String> {
    Ok(measure(command)?
        .succeeded()
        .with_context(|| command.get_program().display().to_string())?
        .stdout)
}

pub(crate) fn cargo() -> Command {
    Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()))
}

/// One answer of `kpol`, with what it cost.
pub(crate) struct Run {
    pub(crate) answer: Value,
    pub(crate) seconds: f64,
    pub(crate) megabytes: f64,
}

impl TryFrom<Finished> for Run {
    type Error = anyhow::Error;

    fn try_from(finished: Finished) -> Result<Run> {
        let Finished { stdout, seconds, megabytes, .. } = finished.succeeded()?;
        Ok(Run { answer: serde_json::from_str(&stdout)?, seconds, megabytes })
    }
}

impl Run {
    pub(crate) fn number(&self, key: &str) -> Result<f64> {
        self.answer[key].as_f64().with_context(|| format!("the answer has no number `{key}`"))
    }
}

/// A timing is the best of this many runs, unless the first takes `LONG_RUN` seconds: then the noise
/// is small beside it, and repeating would double the length of a task.
pub(crate) const ROUNDS: usize = 3;
pub(crate) const LONG_RUN: f64 = 4.0;

/// A build of the command.
pub(crate) struct Kpol {
    pub(crate) path: PathBuf,
}

impl Kpol {
    /// The release build of the checkout.
    pub(crate) fn build() -> Result<Kpol> {
        LazyLock::force(&XTASK);
        // With both packages the features are those of this build, so the libraries are reused.
        let args = ["build", "--release", "--package=kpol-cli", "--package=xtask"];
        Kpol::built_by(cargo().current_dir(root()).args(args))
    }

    /// Runs a `cargo build`, and finds the command among what it made.
    pub(crate) fn built_by(cargo: &mut Command) -> Result<Kpol> {
        cargo.arg("--message-format=json-render-diagnostics");
        let output = cargo.stderr(Stdio::inherit()).output().context("cannot run cargo")?;
        ensure!(output.status.success(), "the build failed");
        let messages =
            serde_json::Deserializer::from_slice(&output.stdout).into_iter::<Value>().flatten();
        let mut programs = messages.filter(|message| message["target"]["name"] == "kpol");
        let path = programs.find_map(|message| message["executable"].as_str().map(PathBuf::from));
        Ok(Kpol { path: path.context("the build made no kpol")? })
    }

    pub(crate) fn command(&self, args: &[String], more: &[&str]) -> Command {
        let mut command = Command::new(&self.path);
        command.args(args).args(more).args(["--format", "json"]);
        command
    }

    pub(crate) fn run(&self, args: &[String], more: &[&str]) -> Result<Run> {
        measure(&mut self.command(args, more))?.try_into()
    }

    /// The fastest of [`ROUNDS`] runs.
    pub(crate) fn best(&self, args: &[String], more: &[&str]) -> Result<Run> {
        let mut best = self.run(args, more)?;
        for _ in 1..if best.seconds < LONG_RUN { ROUNDS } else { 1 } {
            best = std::cmp::min_by(best, self.run(args, more)?, |a, b| {
                a.seconds.total_cmp(&b.seconds)
            });
        }
        Ok(best)
    }
}
