//! How a command fails, and what it says on standard error.

use kpol::ErrorKind;
use kpol::store::{self, Conflict};
pub(crate) use kpol_support::words::{counted, quoted};
use std::fmt::Display;
use std::io::{self, Write};

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    /// The user can mend it: exit status 2.
    Input(String),
    /// Anything else: exit status 1.
    Other(String),
    /// The reader of the output has left.
    ClosedPipe,
}

pub(crate) type Outcome<T = ()> = Result<T, Failure>;

impl Failure {
    pub(crate) fn input(message: impl Display) -> Failure {
        Failure::Input(message.to_string())
    }

    pub(crate) fn report(self) -> u8 {
        let (message, status) = match self {
            Failure::Input(message) => (message, 2),
            Failure::Other(message) => (message, 1),
            Failure::ClosedPipe => return 0,
        };
        say("error", message);
        status
    }
}

/// A failure to write the answer.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
            _ => Failure::Other(format!("cannot write the answer: {error}")),
        }
    }
}

impl From<kpol::Error> for Failure {
    fn from(error: kpol::Error) -> Failure {
        match (error.kind(), &error) {
            (_, kpol::Error::Geometry(kpol::geometry::Error::TooManyGroups { .. })) => {
                Failure::Other(format!(
                    "{error}; keep fewer with --at-least or --count, or raise --memory"
                ))
            }
            (_, kpol::Error::OutOfMemory { .. }) => Failure::Input(format!(
                "{error}; give the process more, or try a lower --memory, another --algorithm or smaller sets"
            )),
            (_, kpol::Error::Refused { reason, .. }) if reason.ends_with("memory") => {
                Failure::Input(format!("{error}; raise --memory"))
            }
            (ErrorKind::AnswerTooLong, _) => {
                Failure::Other(format!("{error}; stream them with --unsorted, or raise --memory"))
            }
            (ErrorKind::Storage, _) => Failure::Other(format!(
                "{error}; name another directory in TMPDIR, or stream them with --unsorted"
            )),
            (ErrorKind::Interrupted, _) => Failure::Other(error.to_string()),
            _ => Failure::input(error),
        }
    }
}

impl From<kpol::incidence::Error> for Failure {
    fn from(error: kpol::incidence::Error) -> Failure {
        kpol::Error::from(error).into()
    }
}

impl From<store::Error> for Failure {
    fn from(error: store::Error) -> Failure {
        match error {
            store::Error::Search(error) => error.into(),
            store::Error::Merge(conflicts) => cannot_merge(&conflicts),
            store::Error::Create(..) => Failure::Input(format!("{error}; check the path")),
            store::Error::Refused(..) => Failure::input(error),
            store::Error::Write(..) => Failure::Other(format!(
                "{error}; what was stored is safe, and the same command carries on"
            )),
            _ => Failure::Other(error.to_string()),
        }
    }
}

fn cannot_merge(conflicts: &[Conflict]) -> Failure {
    /// Missing shards that are named. They come last.
    const NAMED: usize = 40;
    let missing =
        conflicts.iter().filter(|conflict| matches!(conflict, Conflict::Missing(_))).count();
    let unnamed = missing.saturating_sub(NAMED);
    let mut message = "cannot merge:".to_owned();
    for conflict in &conflicts[..conflicts.len() - unnamed] {
        message += &format!("\n    {conflict}");
        if matches!(conflict, Conflict::Cuts(..)) {
            message += "; run all shards with the same --algorithm, --seed and --memory";
        }
    }
    if unnamed > 0 {
        message += &format!("\n    and {unnamed} more are missing");
    }
    Failure::Input(message)
}

pub(crate) fn notice(message: impl Display) {
    say("notice", message);
}

fn say(kind: &str, message: impl Display) {
    // With standard error closed there is nobody left to tell.
    let _ = writeln!(io::stderr(), "{kind}: {message}");
}
