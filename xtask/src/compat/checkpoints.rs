//! Checkpoints and shards that a release began, finished and merged by the current build.

use super::journal::Journal;
use super::searches::{self, Search, Units};
use super::{Build, Builds, Report, ensure_kept, file_stem};
use crate::release::Released;
use crate::workload;
use anyhow::{Context, Result, anyhow, ensure};
use serde_json::Value;
use std::collections::BTreeSet;

/// A half-finished run has at least this many units done, and as many left.
const SEVERAL: usize = 3;
const SHARDS: usize = 3;

const HALF: &str = "half a checkpoint";

pub(super) fn check(released: Released, builds: &Builds<'_>, report: &mut Report) -> Result<()> {
    workload::crowded_rows(400, 2, 3, &builds.path(searches::ROWS))?;
    let mut never_halved: BTreeSet<&str> = searches::of(released).map(Search::algorithm).collect();
    for search in searches::of(released) {
        // A search that the filter leaves out may be the one with enough units.
        if !report.wants(HALF, search.name) {
            never_halved.remove(search.algorithm());
            if !report.wants("shards", search.name) {
                continue;
            }
        }
        let stored = match Stored::by_release(builds, search) {
            Ok(stored) => stored,
            Err(fault) => {
                report.add("checkpoint", search.name, Err(fault.context("the release")));
                continue;
            }
        };
        // A short search is only a unit or two, unless it is sharded.
        if search.units == Units::One || stored.units >= 2 * SEVERAL {
            never_halved.remove(search.algorithm());
            report.check(HALF, search.name, || stored.resume_whole());
        }
        report.check("shards", search.name, || stored.merge_shards());
    }
    for algorithm in never_halved {
        report.add(HALF, algorithm, Err(anyhow!("no search has enough units")));
    }
    Ok(())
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

    fn run(self, build: &Build<'_>, search: &Search, more: &[&str]) -> Result<(Value, String)> {
        let (directory, shard) = (self.directory(search), self.shard());
        let mut args = search.command(&directory);
        args.extend(shard.as_deref());
        args.extend(more);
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
        let whole = builds.path(&Part::Whole.directory(search));
        if let Some(key) = search.stored_key {
            let plan = std::fs::read_to_string(whole.join("kpol-plan"))?;
            ensure!(plan.contains(&format!("\n{key} ")), "its plan stores no `{key}`: {plan}");
        }
        let units = Journal::of(&whole)?.finished_units();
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

        let mut covered = "merged alone".to_owned();
        covered += if self.search.is_planned_anew() {
            ", and with a new shard of its plan"
        } else {
            ", and with a new shard"
        };
        if self.search.units == Units::Many {
            let (_, progress) = self.halve_and_resume(Part::Shard(1))?;
            merge().context("merging with a resumed shard")?;
            covered += &format!("; one resumed at {progress}");
        }

        let by_its_plan = ["--plan", directories[0].as_str()];
        let own_plan = (!self.search.is_planned_anew()).then_some(&[][..]);
        for flags in own_plan.into_iter().chain([&by_its_plan[..]]) {
            std::fs::remove_dir_all(self.builds.path(&directories[2]))?;
            Part::Shard(2).run(&self.builds.new, self.search, flags)?;
            merge().with_context(|| {
                format!("merging with a shard that the current build began with {flags:?}")
            })?;
        }
        Ok(covered)
    }

    /// Halves a journal and lets the current build carry on. Returns the answer, and how far the run was.
    fn halve_and_resume(&self, part: Part) -> Result<(Value, String)> {
        let directory = part.directory(self.search);
        let mut journal = Journal::of(&self.builds.path(&directory))?;
        journal.halve()?;

        // The release itself says what the journal now holds, in refusing to merge it.
        let refusal = String::from_utf8(self.builds.old.output(&["merge", &directory])?.stderr)?;
        let (done, all) =
            progress(&refusal).with_context(|| format!("not half done: {refusal}"))?;
        let is_fair = match self.search.units {
            Units::One => (done, all) == (0, 1),
            Units::Many | Units::OneForEachShard => done >= SEVERAL && done + SEVERAL <= all,
        };
        ensure!(is_fair, "{done} of {all} units is no fair half");

        let (answer, notices) = part.run(&self.builds.new, self.search, &[])?;
        // With no unit done, a run gives no notice.
        ensure!(
            done == 0 || progress(&notices) == Some((done, all)),
            "the run did not carry on from {done} of {all} units: {notices}"
        );
        let finished = Journal::of(&self.builds.path(&directory))?;
        ensure!(finished.extends(&journal), "the run dropped records of the release");
        ensure!(finished.finished_units() > done, "the run stored no unit");
        let zeros = if journal.has_zeros() { ", with zeros" } else { "" };
        Ok((answer, format!("{done} of {all} units{zeros}")))
    }
}

/// The two numbers of "3 of 8 units done" in a message.
fn progress(message: &str) -> Option<(usize, usize)> {
    let (before, _) = message.split_once(" units done")?;
    let (before, all) = before.rsplit_once(" of ")?;
    Some((before.rsplit_once(' ')?.1.parse().ok()?, all.parse().ok()?))
}
