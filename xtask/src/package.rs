//! `cargo xtask package`: kpol as others get it. It is installed from the committed tree and from
//! its packages, and each library's example is built as a new project, all outside the checkout.

use crate::process::{Kpol, cargo, root, scratch, succeed};
use crate::workload::typed;
use anyhow::{Context, Result, ensure};
use std::path::{Path, PathBuf};
use std::process::Command;

const LIBRARIES: [&str; 6] =
    ["kpol-algebra", "kpol-decision", "kpol-partition", "kpol-incidence", "kpol", "kpol-read"];

/// Published because the libraries need it. It is not for users, and has no example.
const SUPPORT: &str = "kpol-support";
const COMMAND: &str = "kpol-cli";

pub(crate) fn run() -> Result<()> {
    let (outside, target) = (tempfile::tempdir()?, scratch("package-check")?);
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
            COMMAND,
        ],
    ))?;
    search("git")?;

    // They are named, since the default members include one that is not published.
    let published = LIBRARIES.into_iter().chain([SUPPORT, COMMAND]);
    succeed(
        cargo(root(), &["package", "--no-verify", "--allow-dirty"])
            .args(published.map(|name| format!("--package={name}"))),
    )?;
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
    let patch = |name: &str, directory: &Path| {
        format!("--config=patch.crates-io.{name}.path={directory:?}")
    };
    // Each library comes after those that it needs.
    let mut patches = vec![patch(SUPPORT, &unpack(SUPPORT)?)];
    for library in LIBRARIES {
        let directory = unpack(library)?;
        patches.push(patch(library, &directory));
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
            .arg(unpack(COMMAND)?)
            .args(&patches),
    )?;
    search("packages")
}
