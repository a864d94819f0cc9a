//! Problems that a release misread. What it stored of them may be wrong, so the current build must
//! refuse that, say that a fault was corrected, and leave the files alone.

use super::journal::Journal;
use super::searches::Search;
use super::{Builds, Report, file_stem};
use crate::release::Released;
use anyhow::{Context, Result, ensure};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

const BAD_INPUT: i32 = 2;
/// The word by which a refusal gives its reason.
const REASON: &str = "corrected";

struct Misread {
    /// The releases that have the fault.
    by: &'static [Released],
    search: Search,
    /// Whether the current build takes the text, in its right meaning. If not, only `merge` gets as
    /// far as the checkpoint.
    is_still_read: bool,
}

const SEARCHES: &[Misread] = &[
    Misread {
        by: &[Released::Fdbec44],
        search: Search::new("brute, remainder after a minus", "a - a%10 = y", "--set=a,y=0..300"),
        is_still_read: true,
    },
    Misread {
        by: &[Released::Fdbec44],
        search: Search::new("narrow, remainder as a divisor", "12/(a%5) = 4", "--set=a=1..200000"),
        is_still_read: true,
    },
    Misread {
        by: &[Released::Fdbec44],
        search: Search::new(
            "brute, one bound on two variables",
            "x+y=3, x,y>0",
            "--set=x,y=-150..150",
        ),
        is_still_read: true,
    },
    Misread {
        by: &[Released::Fdbec44],
        search: Search::new(
            "brute, commas in a number",
            "x^2+y^2 < 1,000,000",
            "--set=x,y=-150..150",
        ),
        is_still_read: false,
    },
    Misread {
        by: &[Released::Fdbec44],
        search: Search::new(
            "brute, remainder as a modulus",
            "x = 1 mod mod(c,4)",
            "--set=x,c=1..200",
        ),
        is_still_read: true,
    },
    Misread {
        by: &[Released::Fdbec44],
        search: Search::new(
            "brute, odd root of a negative number",
            "x^(1/3) = -2",
            "--set=x=-8000..8000",
        ),
        is_still_read: true,
    },
];

/// A counted run.
struct MisreadRun {
    by: &'static [Released],
    name: &'static str,
    args: &'static [&'static str],
}

const RUNS: &[MisreadRun] = &[MisreadRun {
    by: &[Released::Fdbec44],
    name: "one bound on two variables",
    args: &["solve", "x+y=3, x,y>0", "--set=x,y=-5..5", "--count-sign-tests"],
}];

pub(super) fn check(released: Released, builds: &Builds<'_>, report: &mut Report) {
    for misread in SEARCHES.iter().filter(|misread| misread.by.contains(&released)) {
        report.check("misread checkpoint", misread.search.name, || {
            refuse_checkpoint(builds, misread)
        });
    }
    for run in RUNS.iter().filter(|run| run.by.contains(&released)) {
        report.check("misread transcript", run.name, || refuse_transcript(builds, run));
    }
}

fn refuse_checkpoint(builds: &Builds<'_>, misread: &Misread) -> Result<String> {
    let directory = format!("misread-{}", file_stem(misread.search.name));
    let (solve, merge) = (misread.search.command(&directory), ["merge", &directory]);
    builds.old.answer(&solve).context("the release")?;
    ensure_refused(builds, &merge, &directory).context("merging it when finished")?;

    let mut journal = Journal::of(&builds.path(&directory))?;
    let all = journal.finished_units();
    journal.halve()?;
    ensure_refused(builds, &merge, &directory).context("merging it half done")?;
    if misread.is_still_read {
        ensure_refused(builds, &solve, &directory).context("resuming")?;
    }
    Ok(format!("refused at {} of {all} units, and when finished", journal.finished_units()))
}

fn refuse_transcript(builds: &Builds<'_>, run: &MisreadRun) -> Result<String> {
    let directory = format!("misread-run-{}", file_stem(run.name));
    std::fs::create_dir(builds.path(&directory))?;
    let transcript = format!("{directory}/transcript");
    builds
        .old
        .answer(&[run.args, &["--transcript", &transcript]].concat())
        .context("the release")?;
    ensure_refused(builds, &["replay", &transcript], &directory)?;
    Ok("refused".to_owned())
}

/// The current build must refuse a command for the right reason, and change nothing in `directory`.
fn ensure_refused(builds: &Builds<'_>, args: &[&str], directory: &str) -> Result<()> {
    let before = files_in(&builds.path(directory))?;
    let output = builds.new.output(args)?;
    let message = String::from_utf8(output.stderr)?;
    let message = message.trim();
    ensure!(
        output.status.code() == Some(BAD_INPUT),
        "not refused, but {}: {message}",
        output.status
    );
    ensure!(message.contains(REASON), "the refusal does not say `{REASON}`: {message}");
    ensure!(files_in(&builds.path(directory))? == before, "the refusal changed the files");
    Ok(())
}

fn files_in(directory: &Path) -> Result<BTreeMap<PathBuf, Vec<u8>>> {
    let mut files = BTreeMap::new();
    for entry in directory.read_dir()? {
        let path = entry?.path();
        let bytes = std::fs::read(&path)?;
        files.insert(path, bytes);
    }
    Ok(files)
}
