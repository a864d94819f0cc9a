//! `cargo xtask verify`: every fixture under every algorithm that applies.

use crate::process::{Kpol, Run, measure, root};
use anyhow::{Context, Result, ensure};
use kpol_cli::table;
use serde::Deserialize;
use serde_json::{Map, Value};
use std::path::PathBuf;

/// The columns of the table: a name, and the flags that choose it. `brute` is first.
const WAYS: &[(&str, &[&str])] = &[
    ("brute", &["--algorithm=brute"]),
    ("roots", &["--algorithm=roots"]),
    ("partition", &["--algorithm=partition"]),
    ("no SIMD", &["--algorithm=partition", "--no-simd"]),
    ("Lemma 7", &["--partition=polynomial"]),
    ("auto", &[]),
];

/// The keys that say how an answer was found, and not what it is.
const INCIDENTAL: [&str; 2] = ["algorithm", "work"];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Fixture {
    /// Where the expected values come from.
    source: String,
    args: Vec<String>,
    /// Ways that would take too long.
    #[serde(default)]
    too_slow: Vec<String>,
    expect: Map<String, Value>,
}

fn fixtures() -> Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for directory in root().join("fixtures").read_dir()? {
        let files =
            directory?.path().read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
        paths.extend(
            files.filter(|path| path.extension().is_some_and(|extension| extension == "toml")),
        );
    }
    paths.sort();
    ensure!(!paths.is_empty(), "there are no fixtures");
    Ok(paths)
}

pub(crate) fn run(kpol: &Kpol) -> Result<()> {
    let (mut rows, mut faults, mut passed) = (Vec::new(), Vec::new(), 0);
    for path in fixtures()? {
        let fixture: Fixture = toml::from_str(&std::fs::read_to_string(&path)?)
            .with_context(|| path.display().to_string())?;
        let name = path.file_stem().unwrap_or_default().display().to_string();
        let mut cells = Vec::new();
        let mut first: Option<Value> = None;
        for (way, flags) in WAYS {
            if fixture.too_slow.iter().any(|slow| slow == way) {
                cells.push("slow".to_owned());
                continue;
            }
            let finished = measure(
                kpol.command(&fixture.args, flags).current_dir(path.parent().unwrap_or(root())),
            )?;
            if finished.status == Some(2)
                && finished.stderr.contains("cannot do this job")
                && !flags.is_empty()
            {
                cells.push("-".to_owned());
                continue;
            }
            match Run::try_from(finished).and_then(|run| check(run.answer, &fixture, &mut first)) {
                Ok(()) => passed += 1,
                Err(fault) => {
                    faults.push(format!("{name} under {way}: {fault:#}"));
                    cells.push("WRONG".to_owned());
                    continue;
                }
            }
            cells.push("ok".to_owned());
        }
        let zeros = first.map_or(String::new(), |answer| answer["zeros"].to_string());
        rows.push([vec![name, zeros], cells, vec![fixture.source]].concat());
    }
    let ways = WAYS.iter().map(|way| way.0);
    print!(
        "{}",
        table(
            &["fixture", "zeros"].into_iter().chain(ways).chain(["source"]).collect::<Vec<_>>(),
            &rows,
        )
    );
    println!("\n-: the algorithm does not apply; slow: it would take too long");
    faults.iter().for_each(|fault| println!("{fault}"));
    println!("{passed} passed, {} failed", faults.len());
    ensure!(faults.is_empty(), "some answers disagree");
    Ok(())
}

/// Compares an answer with the fixture's values, and in full with the `first` one.
fn check(mut answer: Value, fixture: &Fixture, first: &mut Option<Value>) -> Result<()> {
    for (key, expected) in &fixture.expect {
        // TOML has no integers past 2^63, so those are strings.
        let same = answer[key] == *expected || expected.as_str() == Some(&answer[key].to_string());
        ensure!(same, "`{key}` is {}, not {expected}", answer[key]);
    }
    answer
        .as_object_mut()
        .context("the answer is no object")?
        .retain(|key, _| !INCIDENTAL.contains(&key.as_str()));
    ensure!(
        *first.get_or_insert_with(|| answer.clone()) == answer,
        "the answer differs from that of the first algorithm"
    );
    Ok(())
}
