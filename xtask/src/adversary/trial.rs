//! Runs inputs of one size, beside the [usual](Input::usual) one.

use super::input::{Input, Subject};
use crate::process::Kpol;
use anyhow::{Context, Result, ensure};
use std::path::Path;
use std::process::Stdio;
use std::time::{Duration, Instant};

/// A run is ended once it has taken this many times as long as the usual input.
const PATIENCE: f64 = 200.0;

pub(super) struct Trial<'a> {
    kpol: &'a Kpol,
    directory: &'a Path,
    pub(super) n: u32,
    /// The seconds of the usual input.
    usual: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Cost {
    pub(super) seconds: f64,
    /// `None` if the run was ended.
    pub(super) work: Option<f64>,
}

impl<'a> Trial<'a> {
    pub(super) fn new(
        kpol: &'a Kpol,
        directory: &'a Path,
        subject: Subject,
        n: u32,
    ) -> Result<Trial<'a>> {
        let arguments = Input::usual(subject).arguments(n, directory)?;
        Ok(Trial { kpol, directory, n, usual: kpol.best(&arguments, &[])?.seconds })
    }

    pub(super) fn cost(&self, input: &Input) -> Result<Cost> {
        let mut command = self.kpol.command(&input.arguments(self.n, self.directory)?, &[]);
        let (start, limit) = (Instant::now(), PATIENCE * self.usual);
        let mut child = command
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .context("cannot run kpol")?;
        while start.elapsed().as_secs_f64() < limit {
            if let Some(status) = child.try_wait()? {
                ensure!(status.success(), "{status} from {command:?}");
                let seconds = start.elapsed().as_secs_f64();
                let answer: serde_json::Value =
                    serde_json::from_slice(&child.wait_with_output()?.stdout)?;
                let work = answer["work"].as_f64().context("the answer has no number `work`")?;
                return Ok(Cost { seconds, work: Some(work) });
            }
            std::thread::sleep(Duration::from_micros(500));
        }
        child.kill()?;
        child.wait()?;
        Ok(Cost { seconds: limit, work: None })
    }

    /// The time of a run over that of the usual input.
    pub(super) fn beside_usual(&self, cost: Cost) -> String {
        format!(
            "{}{:.1}",
            if cost.work.is_none() { "over " } else { "" },
            cost.seconds / self.usual
        )
    }
}
