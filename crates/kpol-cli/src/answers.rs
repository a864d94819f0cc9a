//! Running a plan, or reading stored ones, and printing the answer.

use crate::args::Format;
use crate::failure::{Outcome, notice};
use crate::output::{Report, Summary};
use crate::{files, progress};
use kpol::store::Finished;
use kpol::{Answer, Monitor, Number, Options, Plan};
use serde_json::json;
use std::io::{self, IsTerminal, Write};
use std::ops::ControlFlow;
use std::path::Path;

/// A search expected to take longer says so when it starts.
const LONG_SECONDS: f64 = 3_600.0;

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

/// The estimated seconds of one of `shards` equal shares, on the threads at hand.
fn seconds(plan: &Plan, counted: bool, shards: u64) -> f64 {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    plan.seconds()
        / shards as f64
        / if counted { 1 } else { rayon::current_num_threads().min(cores) } as f64
}

pub(crate) fn warn_if_long(plan: &Plan, counted: bool, shards: u64) {
    let seconds = seconds(plan, counted, shards);
    if seconds > LONG_SECONDS {
        let time = progress::rough(seconds);
        notice(format!(
            "the whole search may take about {time}; --explain shows the plan, and --checkpoint and --shard help with long runs"
        ));
    }
}

pub(crate) fn explain(plan: &Plan, counted: bool, shards: u64, format: Format) -> Outcome {
    print_plan(
        [plan.algorithm().name(), plan.description(), plan.reason()],
        &plan.problem().reading(),
        seconds(plan, counted, shards),
        format,
    )
}

pub(crate) fn print_plan(
    [algorithm, plan, reason]: [&str; 3],
    problem: &str,
    seconds: f64,
    format: Format,
) -> Outcome {
    let (mut out, seconds) = (io::stdout(), seconds.min(f64::MAX));
    match format {
        Format::Json => writeln!(
            out,
            "{}",
            json!({"algorithm": algorithm, "plan": plan, "reason": reason, "seconds": seconds, "problem": problem})
        )?,
        Format::Csv => {
            // A further column would break those who read these four.
            notice(format!("the problem is read as {problem}"));
            crate::output::csv([
                ["algorithm", "plan", "reason", "seconds"],
                [algorithm, plan, reason, &format!("{seconds:.1e}")],
            ])?;
        }
        Format::Text => writeln!(
            out,
            "algorithm  {algorithm}\nplan       {plan}\nreason     {reason}\ntime       about {}\nproblem    {problem}",
            progress::rough(seconds)
        )?,
    }
    Ok(())
}
