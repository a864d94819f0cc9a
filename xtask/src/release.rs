//! Earlier commits, exported from the git history and built. Both are kept under `target/releases`.

use crate::process::{self, Kpol, root, scratch, succeed};
use anyhow::{Context, Result, bail};
use std::path::PathBuf;
use std::process::Command;

/// The released commits, oldest first. What these stored must open for good.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Released {
    A484761,
    Fdbec44,
}

impl Released {
    pub(crate) const ALL: [Released; 2] = [Released::A484761, Released::Fdbec44];

    pub(crate) fn hash(self) -> &'static str {
        match self {
            Released::A484761 => "a4847615b13480fc496503dd9ad83b70f23fd5a3",
            Released::Fdbec44 => "fdbec44b5017b251b9b9e9c72cf6c5cce2780f7e",
        }
    }

    pub(crate) fn name(self) -> &'static str {
        &self.hash()[..NAME_LENGTH]
    }

    /// The releases before this one, and then itself.
    pub(crate) fn and_earlier(self) -> impl Iterator<Item = Released> {
        Released::ALL.into_iter().filter(move |&other| other <= self)
    }
}

/// A commit is named by so many digits of its hash.
const NAME_LENGTH: usize = 7;

pub(crate) struct Release {
    /// The start of its hash.
    pub(crate) name: String,
    /// Its whole tree.
    pub(crate) source: PathBuf,
    pub(crate) kpol: Kpol,
}

impl Release {
    /// The commit that `revision` names. It is exported and built unless that was done before.
    pub(crate) fn get(revision: &str) -> Result<Release> {
        let hash = resolve(revision)?;
        let directory = scratch(&format!("releases/{hash}"))?;
        let (source, path) = (directory.join("source"), directory.join("kpol"));
        // Each gets its name only when it is whole, so an interrupted task leaves no half of one.
        if !source.exists() {
            let draft = tempfile::tempdir_in(&directory)?;
            let archive = tempfile::NamedTempFile::new_in(&directory)?;
            succeed(git().args(["archive", "--format=tar", "-o"]).arg(archive.path()).arg(&hash))?;
            succeed(Command::new("tar").arg("xf").arg(archive.path()).current_dir(&draft))?;
            std::fs::rename(draft.keep(), &source)?;
        }
        if !path.exists() {
            eprintln!("building {revision}");
            let target = directory.join("target");
            let mut cargo = process::cargo();
            cargo.current_dir(&source).env("CARGO_TARGET_DIR", &target);
            let built =
                Kpol::built_by(cargo.args(["build", "--release", "--locked", "-pkpol-cli"]))
                    .with_context(|| format!("cannot build {revision}"))?;
            std::fs::rename(built.path, &path)?;
            std::fs::remove_dir_all(target)?;
        }
        Ok(Release { name: hash[..NAME_LENGTH].to_owned(), source, kpol: Kpol { path } })
    }
}

fn git() -> Command {
    let mut git = Command::new("git");
    git.current_dir(root());
    git
}

/// The full hash of a commit.
fn resolve(revision: &str) -> Result<String> {
    let shallow = succeed(git().args(["rev-parse", "--is-shallow-repository"]))
        .context("earlier commits come from the history, so this task needs a git checkout")?;
    let commit = format!("{revision}^{{commit}}");
    match succeed(git().args(["rev-parse", "--verify", "--end-of-options", &commit])) {
        Ok(hash) => Ok(hash.trim().to_owned()),
        Err(_) if shallow.trim() == "true" => {
            bail!("this shallow clone lacks the commit {revision}; run `git fetch --unshallow`")
        }
        Err(_) => bail!("the history has no commit {revision}"),
    }
}
