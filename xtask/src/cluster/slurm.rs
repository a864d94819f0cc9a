//! A Slurm cluster of one node, with all its files in one directory.

use crate::process::{Kpol, root, succeed};
use anyhow::{Context, Result, bail};
use std::fs::File;
use std::path::Path;
use std::process::{Child, Command};
use std::time::Duration;

struct Daemon(Child);

impl Drop for Daemon {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).ok();
    }
}

pub(super) fn run(kpol: &Kpol, directory: &Path) -> Result<()> {
    let here = directory.display();
    let settings = format!(
        "ClusterName=kpol
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket={here}/munge.socket
StateSaveLocation={here}/state
SlurmdSpoolDir={here}/spool
SlurmctldPidFile={here}/slurmctld.pid
SlurmdPidFile={here}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=2048
PartitionName=main Nodes=localhost Default=YES State=UP
"
    );
    std::fs::write(directory.join("slurm.conf"), settings)?;
    // The default plugin for control groups needs systemd, even though nothing here uses them.
    std::fs::write(directory.join("cgroup.conf"), "CgroupPlugin=cgroup/v1\n")?;
    // The example calls `kpol`, whatever the file under test is named.
    std::fs::copy(&kpol.path, directory.join("kpol"))?;
    let path = format!("{here}:{}", std::env::var("PATH")?);
    let command = |program: &str, args: &[&str]| {
        let mut command = Command::new(program);
        command
            .args(args)
            .current_dir(directory)
            .env("SLURM_CONF", directory.join("slurm.conf"))
            .env("PATH", &path);
        command
    };
    let start = |program: &str, args: &[&str]| -> Result<Daemon> {
        let log = File::create(directory.join(format!("{program}.log")))?;
        Ok(Daemon(command(program, args).stdout(log.try_clone()?).stderr(log).spawn()?))
    };
    let file = |flag: &str, name: &str| format!("--{flag}={here}/munge.{name}");
    succeed(&mut command("mungekey", &["--create", &file("keyfile", "key")]))?;
    let files = [
        file("key-file", "key"),
        file("socket", "socket"),
        file("pid-file", "pid"),
        file("seed-file", "seed"),
    ];
    let _munge = start(
        "munged",
        &[&["--foreground", "--force"][..], &files.each_ref().map(String::as_str)].concat(),
    )?;
    wait_for(directory, || directory.join("munge.socket").exists())?;
    let _daemons =
        (start("slurmctld", &["-D", "-i"])?, start("slurmd", &["-D", "-N", "localhost"])?);
    wait_for(directory, || {
        succeed(&mut command("sinfo", &["--noheader", "--format=%t"]))
            .is_ok_and(|state| state.trim() == "idle")
    })?;
    let script = root().join("crates/kpol-cli/examples/search.sbatch");
    let shell =
        |line: &str| succeed(command("timeout", &["300", "sh", "-c", line]).env("SCRIPT", &script));
    // The array is submitted inside a step of two tasks, whose variables it inherits.
    shell(r#"srun --ntasks=2 --mem=64M sh -c '[ "$SLURM_PROCID" != 0 ] || sbatch "$SCRIPT"'"#)?;
    shell(r#"while [ -n "$(squeue --noheader)" ]; do sleep 1; done"#)?;
    // One task loses half of its work, and is resubmitted alone.
    let journal =
        File::options().write(true).open(directory.join("shards/shard-3-of-4/kpol-journal"));
    let journal = journal.context("the array did not store its last shard")?;
    journal.set_len(journal.metadata()?.len() / 2)?;
    shell(r#"sbatch --wait --array=3 "$SCRIPT""#).map(drop)
}

fn wait_for(directory: &Path, ready: impl Fn() -> bool) -> Result<()> {
    let start = std::time::Instant::now();
    while start.elapsed() < Duration::from_secs(40) {
        if ready() {
            return Ok(());
        }
        std::thread::sleep(Duration::from_millis(250));
    }
    bail!("Slurm did not start; its logs are in {}", directory.display())
}
