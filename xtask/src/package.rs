//! `cargo xtask package`: kpol as others get it. It is installed from the committed tree and from
//! its packages, and each library's example is built as a new project, all outside the checkout.

use crate::process::{Kpol, cargo, root, succeed};
use crate::workload::typed;
use anyhow::{Context, Result, ensure};
use std::path::{Path, PathBuf};
use std::process::Command;

const LIBRARIES: [&str; 6] =
    ["kpol-algebra", "kpol-decision", "kpol-partition", "kpol-incidence", "kpol", "kpol-read"];

pub(crate) fn run(kpol: &Kpol) -> Result<()> {
    let (outside, target) = (tempfile::tempdir()?, kpol.scratch("package-check")?);
    let cargo = |directory: &Path, args: &[&str]| {
        let mut command = cargo();
        command.current_dir(directory).env("CARGO_TARGET_DIR", &target).args(args);
        command
    };
    let search = |prefix: &str| -> Result<()> {
        let installed = Kpol { path: outside.path().join(prefix).join("bin/kpol") };
        let zeros = installed
            .run(&typed("x^2 + y^2 + z^2 = 3x y z", "--set=x,y,z=1..1000"), &[])?
            .number("zeros")?;
        ensure!(zeros == 70.0, "the installed kpol finds {zeros} Markov triples");
        println!("installed from {prefix}: ok");
        Ok(())
    };
    succeed(&mut cargo(
        outside.path(),
        &[
            "install",
            "--debug",
            "--root=git",
            "--git",
            &format!("file://{}", root().display()),
            "kpol-cli",
        ],
    ))?;
    search("git")?;

    succeed(&mut cargo(root(), &["package", "--no-verify", "--allow-dirty"]))?;
    let unpack = |name: &str| -> Result<PathBuf> {
        let package = format!("{name}-{}", env!("CARGO_PKG_VERSION"));
        succeed(
            Command::new("tar")
                .current_dir(outside.path())
                .arg("xmf")
                .arg(target.join(format!("package/{package}.crate"))),
        )?;
        Ok(outside.path().join(package))
    };
    let mut patches = Vec::new();
    for library in LIBRARIES {
        let directory = unpack(library)?;
        patches.push(format!("--config=patch.crates-io.{library}.path={directory:?}"));
        let example =
            directory.join("examples").read_dir()?.next().context("there is no example")??.path();
        let project = outside.path().join(format!("uses-{library}"));
        std::fs::create_dir_all(project.join("src"))?;
        std::fs::copy(example, project.join("src/main.rs"))?;
        let manifest = format!(
            "[package]\nname = 'uses-{library}'\nedition = '2024'\n[dependencies]\n{library} = '{}'\n",
            env!("CARGO_PKG_VERSION")
        );
        std::fs::write(project.join("Cargo.toml"), manifest)?;
        let output = succeed(cargo(&project, &["run"]).args(&patches))?;
        println!(
            "{library} alone: {}",
            output.lines().last().context("the example printed nothing")?
        );
    }
    succeed(
        cargo(outside.path(), &["install", "--debug", "--root=packages", "--path"])
            .arg(unpack("kpol-cli")?)
            .args(&patches),
    )?;
    search("packages")
}
