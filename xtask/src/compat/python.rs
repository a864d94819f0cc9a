//! A release's Python tests, run on the wheel of the checkout.
//!
//! The tools and the wheel's build are kept where `.ci/run` keeps them, so the two share their work.

use super::{Report, path_with};
use crate::process::{cargo, measure, root, succeed};
use crate::release::Release;
use anyhow::{Context, Result, ensure};
use std::path::Path;
use std::process::Command;

const TOOLS: &str = "target/python-tools";
const WHEEL_BUILD: &str = "target/wheel-build";
/// What builds the wheel, and what the tests import.
const PACKAGES: &[&str] =
    &["maturin", "patchelf", "pytest", "numpy", "pandas", "sympy", "gmpy2", "tqdm"];
const TESTS: &str = "crates/kpol-python/tests";

pub(super) fn check(release: &Release, report: &mut Report) {
    // The first release had no Python package.
    if release.source.join(TESTS).exists() {
        report.check("Python tests", "on the current wheel", || {
            install_tools().context("installing the Python tools")?;
            install_wheel().context("installing the current wheel")?;
            run_tests(&release.source)
        });
    }
}

/// A program of the virtual environment.
fn tool(name: &str) -> Command {
    let mut command = Command::new(root().join(TOOLS).join("bin").join(name));
    command.current_dir(root());
    command
}

fn install_tools() -> Result<()> {
    if !root().join(TOOLS).join("bin/pip").exists() {
        succeed(Command::new("python3").args(["-m", "venv", TOOLS]).current_dir(root()))?;
    }
    succeed(tool("pip").args(["install", "--quiet"]).args(PACKAGES))?;
    Ok(())
}

fn install_wheel() -> Result<()> {
    eprintln!("building the wheel");
    let wheels = tempfile::tempdir()?;
    // maturin rewrites the library in place, and cannot make a second wheel from it.
    let clean =
        ["clean", "--quiet", "--release", "--package=kpol-python", "--target-dir", WHEEL_BUILD];
    succeed(cargo().current_dir(root()).args(clean))?;
    let mut maturin = tool("maturin");
    // It looks for patchelf on the path.
    maturin.env("PATH", path_with(&root().join(TOOLS).join("bin"))?);
    maturin.args(["build", "--quiet", "--release", "--target-dir", WHEEL_BUILD, "--out"]);
    succeed(maturin.arg(wheels.path()))?;
    let wheel = wheels.path().read_dir()?.next().context("maturin made no wheel")??.path();
    succeed(tool("pip").args(["install", "--quiet", "--force-reinstall", "--no-deps"]).arg(wheel))?;
    Ok(())
}

/// Returns pytest's summary. In the release's tree the tests also find that release's pages, whose
/// examples they run.
fn run_tests(source: &Path) -> Result<String> {
    let finished =
        measure(tool("pytest").current_dir(source).args(["--quiet", "--tb=short", TESTS]))?;
    ensure!(finished.status == Some(0), "{}{}", finished.stdout, finished.stderr);
    Ok(finished.stdout.lines().last().context("pytest printed nothing")?.to_owned())
}
