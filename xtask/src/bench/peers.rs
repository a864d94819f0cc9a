//! Finding the peers, and installing those that are missing.

use crate::process::{Finished, measure, root, scratch};
use anyhow::{Context, Result};
use std::process::Command;

pub(crate) fn is_installed(program: &str) -> bool {
    let path = std::env::var_os("PATH").unwrap_or_default();
    std::env::split_paths(&path).any(|directory| directory.join(program).exists())
}

/// A command for `program`, from Debian's `package` if it is not there yet.
pub(crate) fn debian(program: &str, package: &str) -> Result<Command> {
    if !is_installed(program) {
        let apt = |args: &[&str]| {
            measure(Command::new("apt-get").env("DEBIAN_FRONTEND", "noninteractive").args(args))?
                .succeeded()
        };
        apt(&["update"])
            .and_then(|_| apt(&["install", "--yes", "--no-install-recommends", package]))
            .with_context(|| format!("cannot install {package}"))?;
    }
    Ok(Command::new(program))
}

/// The count that a script of PARI/GP leaves in `n`, and its seconds.
pub(super) fn count_in_gp(mut gp: Command, script: &str) -> Result<(f64, f64)> {
    let path = crate::process::scratch("bench")?.join("count.gp");
    std::fs::write(&path, format!("n=0;{script};print(n,\" \",getabstime()/1000.);quit\n"))?;
    answer(measure(gp.args(["-q", "-s", "500M"]).arg(&path))?)
}

/// The answer and the seconds that a peer's script printed on its last line.
pub(super) fn answer(finished: Finished) -> Result<(f64, f64)> {
    let stdout = finished.succeeded()?.stdout;
    let (answer, seconds) = stdout
        .lines()
        .last()
        .and_then(|line| line.split_once(' '))
        .context("the peer printed no answer")?;
    Ok((answer.parse()?, seconds.replace(' ', "").parse()?))
}

/// A command that runs one of the peers' scripts, with `packages` from PyPI in a virtual environment.
pub(super) fn python(script: &str, packages: &[&str]) -> Result<Command> {
    let environment = scratch("bench")?.join("python");
    let python = environment.join("bin/python");
    if !python.exists() {
        measure(Command::new("python3").args(["-m", "venv"]).arg(&environment))?.succeeded()?;
    }
    measure(Command::new(&python).args(["-m", "pip", "install", "--quiet"]).args(packages))?
        .succeeded()?;
    let mut command = Command::new(python);
    command.arg(root().join("benches/peers").join(script));
    Ok(command)
}
