//! Telling what a search would do, and how long it would take.

use crate::args::Format;
use crate::failure::{Outcome, notice};
use crate::progress::rough;
use kpol::{Candidate, Plan};
use serde_json::json;
use std::io::{self, Write};

/// A search that is expected to take longer says so when it starts.
const LONG_SECONDS: f64 = 3_600.0;
/// An estimate above this, for the whole search on one core, is held against the clock first.
const WORTH_TIMING: f64 = 60.0;

pub(crate) struct Explanation<'a> {
    pub(crate) algorithm: &'a str,
    pub(crate) plan: &'a str,
    pub(crate) reason: &'a str,
    pub(crate) problem: &'a str,
    pub(crate) seconds: f64,
    pub(crate) candidates: &'a [Candidate],
}

pub(crate) fn warn_if_long(plan: &mut Plan) -> Outcome {
    if plan.seconds() > WORTH_TIMING {
        plan.time()?;
    }
    if plan.wall_seconds() > LONG_SECONDS {
        notice(format!(
            "the whole search may take about {}; --explain shows the plan, and --checkpoint and --shard help with long runs",
            rough(plan.wall_seconds())
        ));
    }
    Ok(())
}

pub(crate) fn explain(mut plan: Plan, format: Format) -> Outcome {
    plan.time()?;
    let explanation = Explanation {
        algorithm: plan.algorithm().name(),
        plan: plan.description(),
        reason: plan.reason(),
        problem: &plan.problem().reading(),
        seconds: plan.wall_seconds(),
        candidates: plan.candidates(),
    };
    explanation.print(format)
}

impl Explanation<'_> {
    pub(crate) fn print(&self, format: Format) -> Outcome {
        let Explanation { algorithm, plan, reason, problem, candidates, .. } = *self;
        let (mut out, seconds) = (io::stdout(), self.seconds.min(f64::MAX));
        match format {
            Format::Json => {
                let mut object = json!({"algorithm": algorithm, "plan": plan, "reason": reason, "seconds": seconds, "problem": problem});
                if !candidates.is_empty() {
                    object["candidates"] = candidates.iter().map(as_json).collect();
                }
                writeln!(out, "{object}")?;
            }
            Format::Csv => {
                // A further column would break those who read these four.
                notice(format!("the problem is read as {problem}"));
                crate::output::csv([
                    ["algorithm", "plan", "reason", "seconds"],
                    [algorithm, plan, reason, &format!("{seconds:.1e}")],
                ])?;
            }
            Format::Text => {
                writeln!(
                    out,
                    "algorithm  {algorithm}\nplan       {plan}\nreason     {reason}\ntime       about {}\nproblem    {problem}",
                    rough(seconds)
                )?;
                if !candidates.is_empty() {
                    let rows = Vec::from_iter(candidates.iter().map(as_row));
                    write!(
                        out,
                        "\n{}",
                        crate::table(&["flag", "takes", "how, or why not"], &rows)
                    )?;
                }
            }
        }
        Ok(())
    }
}

fn as_json(candidate: &Candidate) -> serde_json::Value {
    let Candidate { algorithm, seconds, is_timed, words } = candidate;
    match seconds {
        Some(seconds) => {
            json!({"algorithm": algorithm.name(), "seconds": seconds.min(f64::MAX), "timed": is_timed, "plan": words})
        }
        None => json!({"algorithm": algorithm.name(), "refusal": words}),
    }
}

fn as_row(candidate: &Candidate) -> Vec<String> {
    let source = if candidate.is_timed { "timed" } else { "estimated" };
    let time = candidate.seconds.map(|seconds| format!("{}, {source}", rough(seconds)));
    vec![
        format!("--algorithm {}", candidate.algorithm),
        time.unwrap_or_default(),
        candidate.words.clone(),
    ]
}
