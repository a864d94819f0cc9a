//! A release's examples, as programs of a user who has moved on to the current crates.

use super::Report;
use crate::process::{cargo, root, scratch, succeed, target};
use crate::release::Release;
use anyhow::{Context, Result, ensure};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

struct Example {
    /// The crate that it belongs to.
    library: String,
    name: String,
    path: PathBuf,
}

impl Example {
    fn program(&self) -> String {
        format!("{}-{}", self.library, self.name)
    }
}

pub(super) fn check(release: &Release, report: &mut Report) -> Result<()> {
    let examples = find(&release.source)?;
    ensure!(!examples.is_empty(), "{} has no examples", release.name);
    let project = write_project(release, &examples)?;
    for example in examples {
        let case = format!("{}, {}", example.library, example.name);
        report.check("example", &case, || compile_and_run(&project, &example));
    }
    Ok(())
}

fn find(source: &Path) -> Result<Vec<Example>> {
    let mut examples = Vec::new();
    for library in source.join("crates").read_dir()? {
        let library = library?;
        let directory = library.path().join("examples");
        if !directory.exists() {
            continue;
        }
        for file in directory.read_dir()? {
            let file = file?;
            if let Some(name) = file.file_name().to_string_lossy().strip_suffix(".rs") {
                let library = library.file_name().display().to_string();
                examples.push(Example { library, name: name.to_owned(), path: file.path() });
            }
        }
    }
    examples.sort_by(|a, b| a.path.cmp(&b.path));
    Ok(examples)
}

/// A project with each example as a program. It has the workspace's lock file and profiles, so that
/// the builds of other people's crates are shared.
fn write_project(release: &Release, examples: &[Example]) -> Result<PathBuf> {
    let mut manifest = "[workspace]\n[package]\nname = 'examples'\nedition = '2024'\n".to_owned();
    for example in examples {
        manifest +=
            &format!("[[bin]]\nname = '{}'\npath = {:?}\n", example.program(), example.path);
    }
    for library in examples.iter().map(|example| &example.library).collect::<BTreeSet<_>>() {
        let current = root().join("crates").join(library);
        manifest += &format!("[dependencies.{library}]\npath = {current:?}\n");
    }
    let mut workspace: toml::Table = std::fs::read_to_string(root().join("Cargo.toml"))?.parse()?;
    workspace.retain(|key, _| key == "profile");

    let project = scratch(&format!("compat/{}/examples", release.name))?;
    std::fs::write(project.join("Cargo.toml"), format!("{manifest}{workspace}"))?;
    std::fs::copy(root().join("Cargo.lock"), project.join("Cargo.lock"))?;
    Ok(project)
}

/// Returns the last line that the example prints.
fn compile_and_run(project: &Path, example: &Example) -> Result<String> {
    eprintln!("compiling the example {}", example.program());
    let mut cargo = cargo();
    cargo.current_dir(project).env("CARGO_TARGET_DIR", target()?);
    let output = succeed(cargo.args(["run", "--quiet", "--bin", &example.program()]))?;
    Ok(output.lines().last().context("it printed nothing")?.to_owned())
}
