//! Checkpoints and shards that a release began, finished and merged by the current build.

use super::searches::{SEARCHES, Search};
use super::{Build, Builds, Report, ensure_kept, file_stem};
use anyhow::{Context, Result, anyhow, ensure};
use serde_json::Value;
use std::collections::BTreeSet;

/// A half-finished run has at least this many units done, and as many left.
const SEVERAL: usize = 3;
const SHARDS: usize = 3;

pub(super) fn check(builds: &Builds<'_>, report: &mut Report) {
    let mut never_halved: BTreeSet<&str> = SEARCHES.iter().map(Search::algorithm).collect();
    for search in SEARCHES {
        let stored = match Stored::by_release(builds, search) {
            Ok(stored) => stored,
            Err(fault) => {
                report.add("checkpoint", search.name, Err(fault.context("the release")));
                continue;
            }
        };
        // A short search is only a unit or two, unless it is sharded.
        if stored.units >= 2 * SEVERAL {
            never_halved.remove(search.algorithm());
            report.add("half a checkpoint", search.name, stored.resume_whole());
        }
        report.add("shards", search.name, stored.merge_shards());
    }
    for algorithm in never_halved {
        report.add("half a checkpoint", algorithm, Err(anyhow!("no search has enough units")));
    }
}

/// A search that a release has run to its end, as a whole and in shards.
struct Stored<'a> {
    builds: &'a Builds<'a>,
    search: &'a Search,
    answer: Value,
    /// The units that the whole run finished.
    units: usize,
}

/// One run of a search, with a directory of its own.
#[derive(Clone, Copy)]
enum Part {
    Whole,
    Shard(usize),
}

impl Part {
    fn directory(self, search: &Search) -> String {
        match self {
            Part::Whole => format!("{}/whole", file_stem(search.name)),
            Part::Shard(index) => format!("{}/shard-{index}", file_stem(search.name)),
        }
    }

    /// On one thread the units finish in a fixed order, and so a journal is always cut alike.
    fn run(self, build: &Build<'_>, search: &Search, more: &[&str]) -> Result<(Value, String)> {
        let (directory, shard) = (self.directory(search), self.shard());
        let mut args = vec!["solve", search.equation, "--algorithm", search.algorithm()];
        args.extend(["--threads=1", "--checkpoint", &directory]);
        args.extend(search.flags.split(' ').chain(shard.as_deref()).chain(more.iter().copied()));
        // The default depends on what is free at the moment, and shards must agree.
        if !search.flags.contains("--memory") {
            args.push("--memory=256M");
        }
        build.answer_and_notices(&args)
    }

    fn shard(self) -> Option<String> {
        match self {
            Part::Whole => None,
            Part::Shard(index) => Some(format!("--shard={index}/{SHARDS}")),
        }
    }
}

impl<'a> Stored<'a> {
    fn by_release(builds: &'a Builds<'a>, search: &'a Search) -> Result<Stored<'a>> {
        if let Some(method) = search.method {
            let plan = Part::Whole.run(&builds.old, search, &["--explain"])?.0.to_string();
            ensure!(plan.contains(method), "its plan does not say `{method}`: {plan}");
        }
        let (mut answer, _) = Part::Whole.run(&builds.old, search, &[])?;
        ensure!(answer["found"] != false && answer["zeros"] != 0, "the search has no zero");
        // Work is no part of the answer: tuning may change it.
        answer.as_object_mut().context("the answer is no object")?.remove("work");
        for index in 0..SHARDS {
            Part::Shard(index).run(&builds.old, search, &[])?;
        }
        let journal = builds.path(&Part::Whole.directory(search)).join(JOURNAL);
        let units = finished_records(&std::fs::read(journal)?).len();
        Ok(Stored { builds, search, answer, units })
    }

    fn resume_whole(&self) -> Result<String> {
        let (answer, progress) = self.halve_and_resume(Part::Whole)?;
        ensure_kept(&self.answer, &answer)?;
        Ok(format!("resumed at {progress}"))
    }

    /// Merges the release's shards. Then it does so again with the first as it is, the second
    /// finished by the current build, and the third all by the current build.
    fn merge_shards(&self) -> Result<String> {
        let directories = (0..SHARDS).map(|index| Part::Shard(index).directory(self.search));
        let directories: Vec<String> = directories.collect();
        let mut args = vec!["merge"];
        args.extend(directories.iter().map(String::as_str));
        let merge = || ensure_kept(&self.answer, &self.builds.new.answer(&args)?);
        merge().context("merging the release's shards")?;

        let mut covered = "merged alone, and with a new shard".to_owned();
        if !self.search.is_coarse {
            let (_, progress) = self.halve_and_resume(Part::Shard(1))?;
            merge().context("merging with a resumed shard")?;
            covered += &format!("; one resumed at {progress}");
        }

        std::fs::remove_dir_all(self.builds.path(&directories[2]))?;
        Part::Shard(2).run(&self.builds.new, self.search, &[])?;
        merge().context("merging with a shard that the current build began")?;
        Ok(covered)
    }

    /// Cuts a journal inside its middle record, as a killed run might leave it, and lets the current
    /// build carry on. Returns the answer, and how far the run was.
    fn halve_and_resume(&self, part: Part) -> Result<(Value, String)> {
        let directory = part.directory(self.search);
        let path = self.builds.path(&directory).join(JOURNAL);
        let journal = std::fs::read(&path)?;
        let records = finished_records(&journal);
        let middle = records.get(records.len() / 2).context("no unit was finished")?;
        std::fs::write(&path, &journal[..middle + size_of::<u64>()])?;

        // The release itself says what the journal now holds, in refusing to merge it.
        let refusal = String::from_utf8(self.builds.old.output(&["merge", &directory])?.stderr)?;
        let (done, all) =
            progress(&refusal).with_context(|| format!("not half done: {refusal}"))?;
        ensure!(done >= SEVERAL && done + SEVERAL <= all, "{done} of {all} units is no fair half");

        let (answer, notices) = part.run(&self.builds.new, self.search, &[])?;
        ensure!(
            progress(&notices) == Some((done, all)),
            "the run did not carry on from {done} of {all} units: {notices}"
        );
        Ok((answer, format!("{done} of {all} units")))
    }
}

const JOURNAL: &str = "kpol-journal";

/// Where each record of a finished unit starts. `docs/formats.md` gives the layout.
fn finished_records(journal: &[u8]) -> Vec<usize> {
    const FINISHED: [u8; 8] = 2u64.to_le_bytes();
    let (mut starts, mut start) = (Vec::new(), 0);
    while let Some((length, body)) = journal.get(start..).and_then(<[u8]>::split_first_chunk) {
        if body.starts_with(&FINISHED) {
            starts.push(start);
        }
        // The length, the body and its checksum.
        start += 4 + u32::from_le_bytes(*length) as usize + 4;
    }
    starts
}

/// The two numbers of "3 of 8 units done" in a message.
fn progress(message: &str) -> Option<(usize, usize)> {
    let (before, _) = message.split_once(" units done")?;
    let (before, all) = before.rsplit_once(" of ")?;
    Some((before.rsplit_once(' ')?.1.parse().ok()?, all.parse().ok()?))
}
