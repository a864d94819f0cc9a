//! Running a plan, or reading stored ones, and printing the answer.

use crate::failure::Outcome;
use crate::output::{Report, Summary};
use crate::{files, progress};
use kpol::store::Finished;
use kpol::{Answer, Monitor, Number, Options, Plan};

use std::io::{self, IsTerminal, Write};
use std::ops::ControlFlow;
use std::path::Path;

type Visit<'a> = &'a mut (dyn FnMut(&[Number]) -> ControlFlow<()> + Send);

/// How zeros are printed.
pub(crate) struct Printer<'a> {
    pub(crate) report: Report<'a>,
    /// Writes one zero as a row.
    pub(crate) row: &'a (dyn Fn(&mut Report<'_>, &[Number]) -> io::Result<()> + Sync),
    pub(crate) streams: bool,
}

impl Printer<'_> {
    /// `run` hands the zeros to a visitor, or leaves them in its answer.
    pub(crate) fn print(mut self, run: impl FnOnce(Visit<'_>) -> Outcome<Answer>) -> Outcome {
        let mut written = Ok(());
        self.report.streams = self.streams;
        let mut visit = |zero: &[Number]| {
            written = (self.row)(&mut self.report, zero);
            if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        let answer = run(&mut visit)?;
        written?;
        answer.solutions().try_for_each(|zero| (self.row)(&mut self.report, &zero))?;
        Ok(self.report.finish(&Summary::from(&answer))?)
    }

    /// Runs `plan`, whose options have `monitor`.
    pub(crate) fn search(
        self,
        plan: &Plan,
        monitor: &Option<Monitor>,
        transcript: Option<&Path>,
    ) -> Outcome {
        let streams = self.streams;
        self.print(|visit| {
            with_transcript(transcript, || {
                Ok(match streams {
                    // A bar would run through the rows.
                    true if io::stdout().is_terminal() => plan.stream(visit),
                    true => progress::show(monitor, || plan.stream(visit)),
                    false => progress::show(monitor, || plan.listing())?.stream(visit),
                }?)
            })
        })
    }

    /// The answer of a stored search.
    pub(crate) fn restore(self, finished: &Finished, options: &Options) -> Outcome {
        let streams = self.streams;
        self.print(|visit| match streams {
            true => Ok(finished.stream(visit)?),
            false => Ok(finished.listing(options)?.stream(visit)?),
        })
    }
}

/// Runs a search and writes its transcript. A path that cannot be written is refused first.
pub(crate) fn with_transcript(
    path: Option<&Path>,
    run: impl FnOnce() -> Outcome<Answer>,
) -> Outcome<Answer> {
    let Some(path) = path else { return run() };
    files::replace(path, |file| {
        let (answer, mut writer) = (run()?, io::BufWriter::new(file));
        let written =
            answer.transcript().iter().try_for_each(|transcript| write!(writer, "{transcript}"));
        written.and_then(|()| writer.flush()).map_err(|error| files::cannot_write(path, &error))?;
        Ok(answer)
    })
}
