//! Runs the binary in a scratch directory.
#![allow(dead_code, reason = "each test file uses a part")]

use assert_cmd::Command;
use serde_json::Value;
use std::path::PathBuf;
use tempfile::TempDir;

pub(crate) const KPOL: &str = env!("CARGO_BIN_EXE_kpol");

pub(crate) struct Desk(TempDir);

impl Desk {
    pub(crate) fn new() -> Desk {
        Desk(TempDir::new().unwrap())
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> &Desk {
        std::fs::write(self.path(name), bytes).unwrap();
        self
    }

    /// `line` is split as a shell would.
    pub(crate) fn command(&self, line: &str) -> Command {
        let mut command = Command::new(KPOL);
        command.current_dir(self.0.path()).args(shlex::split(line).unwrap());
        command
    }

    pub(crate) fn stdout(&self, line: &str) -> String {
        String::from_utf8(self.command(line).assert().success().get_output().stdout.clone())
            .unwrap()
    }

    pub(crate) fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.stdout(&format!("{line} --format json"))).unwrap()
    }

    /// The message of a run that ends with `status` and prints no answer.
    pub(crate) fn failure(&self, line: &str, status: i32) -> String {
        String::from_utf8(
            self.command(line).assert().code(status).stdout("").get_output().stderr.clone(),
        )
        .unwrap()
    }

    pub(crate) fn refusal(&self, line: &str) -> String {
        self.failure(line, 2)
    }
}

/// Each line with what `run` gives for it, for a snapshot.
pub(crate) fn transcript(lines: &[&str], run: impl Fn(&str) -> String) -> String {
    lines.iter().map(|line| format!("$ kpol {line}\n{}", run(line))).collect()
}

pub(crate) fn root() -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../..")
}

pub(crate) fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(root().join("fixtures").join(name)).unwrap()
}
