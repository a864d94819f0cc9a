//! `cargo xtask cluster`: one search under each scheduler, compared with the plain run.
//!
//! It all happens in new network and process namespaces. The only interface there is loopback, and
//! every daemon dies when the task ends.

mod slurm;

use crate::bench::peers;
use crate::process::{Kpol, measure, scratch, succeed};
use anyhow::{Context, Result, ensure};
use kpol_cli::table;
use std::path::Path;
use std::process::Command;

/// The search of `crates/kpol-cli/examples/search.sbatch`.
const SEARCH: [&str; 7] = [
    "solve",
    "a^3 + b^3 + c^3 = d^3",
    "--set",
    "a,b,c,d=1..3000",
    "--where",
    "a <= b <= c",
    "--primitive",
];
const NEEDED: [(&str, &str); 5] = [
    ("ip", "iproute2"),
    ("parallel", "parallel"),
    ("mpirun", "openmpi-bin"),
    ("munged", "munge"),
    ("slurmctld", "slurm-wlm"),
];

/// Runs the shards of the search in a directory.
type Launch = fn(&Kpol, &Path) -> Result<()>;

pub(crate) fn run(kpol: &Kpol) -> Result<()> {
    for (program, package) in NEEDED {
        let was_there = peers::is_installed(program);
        peers::debian(program, package)?;
        if !was_there && ["munged", "slurmctld"].contains(&program) {
            // Debian starts a daemon that it installs, where there is an init system to do it.
            let services: &[&str] =
                if program == "munged" { &["munge"] } else { &["slurmctld", "slurmd"] };
            measure(Command::new("systemctl").arg("stop").args(services)).ok();
        }
    }
    let mut unshare = Command::new("unshare");
    unshare
        .args(["--net", "--uts", "--pid", "--mount-proc", "--kill-child"])
        .arg(std::env::current_exe()?);
    let status = unshare
        .args(["cluster", "--inside"])
        .arg(&kpol.path)
        .status()
        .context("cannot run unshare")?;
    ensure!(status.success(), "the run in its own namespaces failed");
    Ok(())
}

pub(crate) fn inside(kpol: &Kpol) -> Result<()> {
    ensure!(std::process::id() == 1, "this step runs only in the namespaces that the task makes");
    succeed(Command::new("ip").args(["link", "set", "lo", "up"]))?;
    // With 127.0.0.1 alone, the C library tells Slurm that the machine has no IPv4.
    succeed(Command::new("ip").args(["address", "add", "127.0.0.2/8", "dev", "lo"]))?;
    succeed(Command::new("hostname").arg("localhost"))?;
    let plain = kpol.run(&SEARCH.map(str::to_owned), &[])?.answer;
    let schedulers: [(&str, Launch); 3] = [
        ("GNU parallel", parallel),
        ("mpirun", mpi),
        ("Slurm, with a resubmitted task", slurm::run),
    ];
    let (mut rows, mut failed) = (Vec::new(), false);
    for (name, launch) in schedulers {
        let directory = scratch("cluster")?.join(name.split([' ', ',']).next().unwrap_or(name));
        std::fs::remove_dir_all(&directory).ok();
        std::fs::create_dir(&directory)?;
        let merged = launch(kpol, &directory).and_then(|()| {
            kpol.run(&["merge".to_owned(), directory.join("shards").display().to_string()], &[])
        });
        let checked = merged.and_then(|merged| {
            ensure!(merged.answer["solutions"] == plain["solutions"], "the merged answer differs");
            Ok(format!("the same {} zeros as the plain run", merged.answer["zeros"]))
        });
        failed |= checked.is_err();
        rows.push(vec![
            name.to_owned(),
            checked.unwrap_or_else(|fault| format!("FAILED: {fault:#}")),
        ]);
    }
    print!("{}", table(&["scheduler", "result"], &rows));
    ensure!(!failed, "a scheduler failed");
    Ok(())
}

fn parallel(kpol: &Kpol, directory: &Path) -> Result<()> {
    let mut command = Command::new("parallel");
    command
        .current_dir(directory)
        .args(["--quote", "--halt", "now,fail=1"])
        .arg(&kpol.path)
        .args(SEARCH);
    succeed(command.args([
        "--threads=1",
        "--plan=shards/",
        "--checkpoint=shards/{}",
        "--shard={}/5",
        ":::",
        "0",
        "1",
        "2",
        "3",
        "4",
    ]))
    .map(drop)
}

fn mpi(kpol: &Kpol, directory: &Path) -> Result<()> {
    let mut command = Command::new("mpirun");
    command
        .current_dir(directory)
        .args([
            "--allow-run-as-root",
            "--oversubscribe",
            "--mca",
            "oob_tcp_if_include",
            "lo",
            "-n",
            "3",
        ])
        .arg(&kpol.path)
        .args(SEARCH);
    succeed(command.args(["--threads=1", "--checkpoint=shards", "--shard=auto"])).map(drop)
}
