//! The fixtures: a command line, and the answer that its source gives.

use crate::process::{Kpol, Run, measure, root};
use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use serde_json::{Map, Value};
use std::path::PathBuf;

/// The keys that say how an answer was found, and not what it is.
const INCIDENTAL: [&str; 3] = ["algorithm", "work", "sign_tests"];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Fixture {
    #[serde(skip)]
    path: PathBuf,
    /// Where the expected values come from.
    pub(super) source: String,
    pub(super) args: Vec<String>,
    /// Ways that would take too long.
    #[serde(default)]
    pub(super) too_slow: Vec<String>,
    /// Whether it also runs in the decision-tree model.
    #[serde(default)]
    pub(super) counted: bool,
    expect: Map<String, Value>,
    /// The first answer that it got.
    #[serde(skip)]
    pub(super) answer: Option<Value>,
}

pub(super) fn all() -> Result<Vec<Fixture>> {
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
    let read = |path: PathBuf| {
        let fixture = toml::from_str(&std::fs::read_to_string(&path)?)
            .with_context(|| path.display().to_string())?;
        Ok(Fixture { path, ..fixture })
    };
    paths.into_iter().map(read).collect()
}

impl Fixture {
    pub(super) fn name(&self) -> String {
        self.path.file_stem().unwrap_or_default().display().to_string()
    }

    /// Runs it with some flags, and compares the answer with the expected values and in full with the
    /// first one. `None` if the flags name an algorithm that does not apply.
    pub(super) fn check(&mut self, kpol: &Kpol, flags: &[&str]) -> Result<Option<Value>> {
        let finished = measure(
            kpol.command(&self.args, flags).current_dir(self.path.parent().unwrap_or(root())),
        )?;
        let named = flags
            .iter()
            .any(|flag| flag.starts_with("--algorithm") || flag.starts_with("--partition"));
        if named && finished.status == Some(2) && finished.stderr.contains("cannot do this job") {
            return Ok(None);
        }
        let answer = Run::try_from(finished)?.answer;
        for (key, expected) in &self.expect {
            // TOML has no integers past 2^63, so those are strings.
            let same =
                answer[key] == *expected || expected.as_str() == Some(&answer[key].to_string());
            ensure!(same, "`{key}` is {}, not {expected}", answer[key]);
        }
        let mut essence = answer.clone();
        essence
            .as_object_mut()
            .context("the answer is no object")?
            .retain(|key, _| !INCIDENTAL.contains(&key.as_str()));
        ensure!(
            *self.answer.get_or_insert_with(|| essence.clone()) == essence,
            "the answer differs from that of the first algorithm"
        );
        Ok(Some(answer))
    }
}
