//! `cargo xtask compat`: what each release stored is opened by the current build, and must give the
//! answer that the release itself gives, unless the release misread the problem. The programs that
//! came with each release must still run.

mod checkpoints;
mod counted;
mod encodings;
mod examples;
mod job_array;
mod journal;
mod misread;
mod python;
mod report;
mod searches;

use crate::process::{Kpol, scratch};
use crate::release::{Release, Released};
use anyhow::{Context, Result, ensure};
use report::Report;
use serde_json::Value;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

/// Runs the checks whose "RELEASE, STORED, CASE" contains `filter`.
pub(crate) fn run(current: &Kpol, filter: &str) -> Result<()> {
    let mut report = Report::new(filter);
    for released in releases_for(filter) {
        let release = Release::get(released.hash())?;
        let directory = scratch("compat")?.join(&release.name);
        if directory.exists() {
            std::fs::remove_dir_all(&directory)?;
        }
        std::fs::create_dir(&directory)?;
        let build = |kpol| Build { kpol, directory: directory.clone() };
        let builds = Builds { old: build(&release.kpol), new: build(current) };

        report.begin(released);
        checkpoints::check(released, &builds, &mut report)?;
        misread::check(released, &builds, &mut report);
        counted::check(released, &builds, &mut report)?;
        encodings::check(&builds, &mut report);
        examples::check(&release, &mut report)?;
        job_array::check(&release, &builds, &mut report);
        python::check(&release, &mut report);
    }
    println!("The stored files are in {}.\n", scratch("compat")?.display());
    report.finish()
}

/// A filter that names one release spares the builds of the others.
fn releases_for(filter: &str) -> Vec<Released> {
    match Released::ALL.into_iter().find(|released| filter.contains(released.name())) {
        Some(named) => vec![named],
        None => Released::ALL.to_vec(),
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

/// The `PATH` with one more directory in front.
fn path_with(directory: &Path) -> Result<OsString> {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let directories = std::iter::once(directory.to_owned()).chain(std::env::split_paths(&path));
    Ok(std::env::join_paths(directories)?)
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
