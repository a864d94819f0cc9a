//! Where the plan of `kpol solve` comes from: a race of its own, a stored plan, or estimates that all shards share.

use crate::args::Solve;
use crate::failure::{Failure, Outcome};
use crate::shard::{Place, Request};
use kpol::store::{self, Checkpoint};
use kpol::{Options, Plan, Problem, memory};
use std::path::Path;

pub(super) const BEGIN_ANEW: &str =
    "begin all shards anew with a lower --memory, in another directory";

pub(super) fn make(
    args: &Solve,
    problem: &Problem,
    options: &Options,
    place: &Place,
) -> Outcome<Plan> {
    let (question, runs) = (args.ask.question(), !args.search.explain);
    let mut options = options.clone();
    // Every shard must be able to take the plan, whatever its machine has free.
    if args.machine.memory.is_none() && args.shard.is_some() {
        options.memory = Options::default().memory;
    } else if args.machine.memory.is_none() && args.plan.is_some() {
        options.memory = options.memory.min(Options::default().memory);
    }
    if args.shard.is_some() {
        memory::keep_to_share();
    }
    let begun = place.directory.as_deref().filter(|directory| Checkpoint::exists(directory));
    let of_all_shards = args.checkpoint.as_deref().filter(|_| args.shard == Some(Request::Auto));
    // The separator at its end says that this is a directory, even before it is made.
    let shared = match args.plan.as_deref() {
        Some(path) if args.checkpoint.as_deref() != Some(path) => Some(path.to_owned()),
        path => path.or(of_all_shards).map(|directory| directory.join("")),
    };
    let stored_in = |path: Option<&Path>| {
        path.map_or(Ok(None), |path| store::plan_in(path, problem, question, &options))
    };
    if let Some(plan) = stored_in(begun)? {
        return Ok(plan.shard(place.shard)?);
    }
    let stored = stored_in(shared.as_deref())?;
    if runs && args.shard.is_some() {
        match &stored {
            Some(plan) => check_memory(plan.memory(), BEGIN_ANEW)?,
            None => check_memory(options.memory, "give every shard a lower --memory")?,
        }
    }
    let plan = match (stored, shared.filter(|_| runs || args.plan.is_some())) {
        (Some(stored), _) => stored,
        (None, Some(path)) => store::share(&path, Plan::new(problem, question, &options)?)?,
        (None, None) if args.shard.is_none() => {
            return Ok(Plan::fitted(problem, question, &options)?);
        }
        (None, None) => Plan::estimated(problem, question, &options)?,
    };
    let plan = plan.shard(place.shard)?;
    // Once it is stored, a plan that does not fit would stand in the way of one that does.
    if runs && place.directory.is_some() {
        plan.rehearse()?;
    }
    Ok(plan)
}

/// Refuses a shard that might be killed halfway, again and again. Most plans take far less than
/// their memory, so this goes by the whole job; only the tables themselves are held to a rank's share.
pub(super) fn check_memory(planned: u64, remedy: &str) -> Outcome {
    match memory::job_limit().filter(|limit| limit.bytes < planned) {
        Some(limit) => Err(Failure::Input(format!(
            "this shard is planned for {} MiB of memory, but {limit}; ask for more, or {remedy}",
            planned.div_ceil(1 << 20)
        ))),
        None => Ok(()),
    }
}
