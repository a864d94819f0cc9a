//! `cargo xtask compat`: what each release stored is opened by the current build, and must give the
//! answer that the release itself gives.

mod checkpoints;
mod counted;
mod encodings;
mod examples;
mod searches;

use crate::process::{Kpol, scratch};
use crate::release::{RELEASED, Release};
use anyhow::{Context, Result, ensure};
use kpol_cli::table;
use serde_json::Value;
use std::path::PathBuf;
use std::process::{Command, Output};

pub(crate) fn run(current: &Kpol) -> Result<()> {
    let mut report = Report::default();
    for commit in RELEASED {
        let release = Release::get(commit)?;
        let directory = scratch("compat")?.join(&release.name);
        if directory.exists() {
            std::fs::remove_dir_all(&directory)?;
        }
        std::fs::create_dir(&directory)?;
        let build = |kpol| Build { kpol, directory: directory.clone() };
        let builds = Builds { old: build(&release.kpol), new: build(current) };

        report.release = release.name.clone();
        checkpoints::check(&builds, &mut report);
        counted::check(&builds, &mut report)?;
        encodings::check(&builds, &mut report);
        eprintln!("compiling the examples of {}", release.name);
        examples::check(&release, &mut report)?;
    }
    println!("{}", table(&["release", "stored", "case", "result"], &report.rows));
    println!("The stored files are in {}.\n", scratch("compat")?.display());
    report.faults.iter().for_each(|fault| println!("{fault}"));
    println!("{} passed, {} failed", report.rows.len() - report.faults.len(), report.faults.len());
    ensure!(report.faults.is_empty(), "something that a release made no longer works");
    Ok(())
}

/// One row for each check.
#[derive(Default)]
struct Report {
    /// The release that is being checked.
    release: String,
    rows: Vec<Vec<String>>,
    faults: Vec<String>,
}

impl Report {
    /// A check that passes says how much it covered.
    fn add(&mut self, stored: &str, case: &str, result: Result<String>) {
        let result = result.map_or_else(
            |fault| {
                self.faults.push(format!("{}, {stored}, {case}: {fault:#}", self.release));
                "FAILED".to_owned()
            },
            |covered| format!("ok: {covered}"),
        );
        self.rows.push(vec![self.release.clone(), stored.to_owned(), case.to_owned(), result]);
    }
}

/// A release and the current build, which work in one directory.
struct Builds<'a> {
    old: Build<'a>,
    new: Build<'a>,
}

impl Builds<'_> {
    fn path(&self, file: &str) -> PathBuf {
        self.old.directory.join(file)
    }

    /// The release's answer to a command, once the current build has given it too.
    fn agreed(&self, args: &[&str]) -> Result<Value> {
        let old = self.old.answer(args).context("the release")?;
        ensure_kept(&old, &self.new.answer(args)?)?;
        Ok(old)
    }
}

struct Build<'a> {
    kpol: &'a Kpol,
    directory: PathBuf,
}

impl Build<'_> {
    fn output(&self, args: &[&str]) -> Result<Output> {
        let output = Command::new(&self.kpol.path).args(args).current_dir(&self.directory).output();
        output.with_context(|| format!("cannot run {}", self.kpol.path.display()))
    }

    /// The JSON answer of a command that must succeed, and its standard error.
    fn answer_and_notices(&self, args: &[&str]) -> Result<(Value, String)> {
        let output = self.output(&[args, &["--format=json"]].concat())?;
        let notices = String::from_utf8(output.stderr)?;
        ensure!(output.status.success(), "{}: {}", output.status, notices.trim());
        Ok((serde_json::from_slice(&output.stdout)?, notices))
    }

    fn answer(&self, args: &[&str]) -> Result<Value> {
        Ok(self.answer_and_notices(args)?.0)
    }
}

/// Fails unless `new` says all that `old` says. It may have more keys.
fn ensure_kept(old: &Value, new: &Value) -> Result<()> {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => old.iter().try_for_each(|(key, old)| {
            let new = new.get(key).with_context(|| format!("`{key}` is gone"))?;
            ensure_kept(old, new).with_context(|| format!("in `{key}`"))
        }),
        (Value::Array(old), Value::Array(new)) => {
            ensure!(old.len() == new.len(), "{} entries became {}", old.len(), new.len());
            old.iter().zip(new).try_for_each(|(old, new)| ensure_kept(old, new))
        }
        _ => {
            ensure!(old == new, "{old} became {new}");
            Ok(())
        }
    }
}

/// A name for the files of a case.
fn file_stem(case: &str) -> String {
    case.replace(',', "").replace(' ', "-")
}

#[cfg(test)]
mod tests {
    use super::ensure_kept;
    use serde_json::json;

    #[test]
    fn an_answer_may_gain_keys_and_nothing_else() {
        let old = json!({"zeros": 2, "solutions": [[1], [2]]});
        assert!(
            ensure_kept(&old, &json!({"zeros": 2, "solutions": [[1], [2]], "more": 0})).is_ok()
        );
        for changed in [
            json!({"zeros": 2}),
            json!({"zeros": 3, "solutions": [[1], [2]]}),
            json!({"zeros": 2, "solutions": [[1], [1]]}),
            json!({"zeros": 2, "solutions": [[1], [2], [3]]}),
        ] {
            assert!(ensure_kept(&old, &changed).is_err(), "{changed}");
        }
    }
}
