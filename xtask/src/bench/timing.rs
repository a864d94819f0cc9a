//! The best time of one command, by the current build and perhaps by an earlier one in turn.

use crate::process::{Kpol, Run};
use anyhow::{Result, ensure};
use std::path::Path;

/// The most that the current build may take, as a multiple of the earlier build's time.
pub(super) const MOST_SLOWDOWN: f64 = 1.10;
/// A command over that limit is repeated, by both builds alike, up to this many rounds. Noise only
/// adds time, so more rounds bring each best time nearer the truth.
const MOST_ROUNDS: usize = 7;
/// The keys of an answer on which both builds must agree.
const COUNTS: [&str; 3] = ["negative", "zeros", "positive"];

pub(super) struct Timing<'a> {
    args: Vec<String>,
    /// The directory for `--checkpoint`, which is emptied before each run.
    checkpoint: Option<&'a Path>,
    pub(super) current: Best<'a>,
    pub(super) earlier: Option<Best<'a>>,
    pub(super) rounds: usize,
}

/// A build, and its fastest run so far.
pub(super) struct Best<'a> {
    kpol: &'a Kpol,
    pub(super) run: Run,
}

impl<'a> Timing<'a> {
    /// Runs the first round.
    pub(super) fn start(
        kpol: &'a Kpol,
        earlier: Option<&'a Kpol>,
        args: Vec<String>,
        checkpoint: Option<&'a Path>,
    ) -> Result<Timing<'a>> {
        let first = |kpol| anyhow::Ok(Best { kpol, run: run(kpol, &args, checkpoint)? });
        let (current, earlier) = (first(kpol)?, earlier.map(first).transpose()?);
        if let Some(earlier) = &earlier {
            let agree = COUNTS.iter().all(|key| earlier.run.answer[key] == current.run.answer[key]);
            ensure!(agree, "the two builds disagree on {}", args.join(" "));
        }
        Ok(Timing { args, checkpoint, current, earlier, rounds: 1 })
    }

    /// One more run of each build. They take turns to go first, so that neither gains by its place.
    pub(super) fn repeat(&mut self) -> Result<()> {
        let mut builds: Vec<_> = [&mut self.current].into_iter().chain(&mut self.earlier).collect();
        if self.rounds % 2 == 1 {
            builds.reverse();
        }
        for best in builds {
            let run = run(best.kpol, &self.args, self.checkpoint)?;
            if run.seconds < best.run.seconds {
                best.run = run;
            }
        }
        self.rounds += 1;
        Ok(())
    }

    pub(super) fn repeat_while_slower(&mut self) -> Result<()> {
        while self.rounds < MOST_ROUNDS && self.is_too_slow() {
            self.repeat()?;
        }
        Ok(())
    }

    pub(super) fn is_too_slow(&self) -> bool {
        let limit = |earlier: &Best<'_>| MOST_SLOWDOWN * earlier.run.seconds;
        self.earlier.as_ref().is_some_and(|earlier| self.current.run.seconds > limit(earlier))
    }
}

fn run(kpol: &Kpol, args: &[String], checkpoint: Option<&Path>) -> Result<Run> {
    let Some(directory) = checkpoint else { return kpol.run(args, &[]) };
    if directory.exists() {
        std::fs::remove_dir_all(directory)?;
    }
    kpol.run(args, &["--checkpoint", &directory.display().to_string()])
}
