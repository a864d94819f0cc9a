//! `kpol solve`.

mod problem;

use crate::answers::{self, Printer};
use crate::args::Solve;
use crate::failure::{Failure, Outcome, notice};
use crate::output::{self, Report};
use crate::progress;
use crate::shard::Place;
use kpol::store::{Checkpoint, Finished};
use kpol::{Algorithm, Monitor, Options, Plan, Problem, Progress, Shard, memory};
use std::path::Path;

pub(crate) fn run(args: &Solve) -> Outcome {
    let options = settings(args)?;
    let place = Place::find(args.shard, args.checkpoint.as_deref())?;
    let shard = place.shard;
    let problem = problem::read(args)?;
    let plan = plan(args, &problem, &options, shard)?;
    if args.search.explain {
        return answers::explain(&plan, options.count_sign_tests, shard.count(), args.ask.format);
    }
    answers::warn_if_long(&plan, options.count_sign_tests, shard.count());
    let columns = problem.columns();
    let report = Report::new(args.ask.format, args.ask.question(), &columns);
    let printer = Printer { report, row: &output::exact_row, streams: args.ask.streams() };
    if shard.count() > 1 {
        let how = if args.checkpoint.is_some() {
            "`kpol merge` joins the shards"
        } else {
            "add --checkpoint to join the shards with `kpol merge`"
        };
        notice(format!("this answer covers shard {shard} alone; {how}"));
    }
    // A plan that is already stored brings its own memory.
    if args.shard.is_some() && !place.directory.as_ref().is_some_and(Checkpoint::exists) {
        check_memory(shard_memory(args), "give every shard a lower --memory")?;
        // Once it is stored, a plan that does not fit would stand in the way of one that does.
        if place.directory.is_some() {
            plan.rehearse()?;
        }
    }
    let Some(directory) = &place.directory else {
        return printer.search(&plan, &options.monitor, args.counting.transcript.as_deref());
    };
    let checkpoint = Checkpoint::open(directory, &plan)?;
    place.note_array();
    if args.shard.is_some() && !checkpoint.is_finished() {
        check_memory(checkpoint.memory(), "begin all shards anew with a lower --memory")?;
    }
    printer.restore(&finish(checkpoint, directory, &options.monitor)?, &options)
}

fn plan(args: &Solve, problem: &Problem, options: &Options, shard: Shard) -> Outcome<Plan> {
    let question = args.ask.question();
    if args.shard.is_some() {
        memory::keep_to_share();
        let options = options.clone().with_memory(shard_memory(args));
        return Ok(Plan::new(problem, question, &options)?.shard(shard)?);
    }
    Ok(Plan::fitted(problem, question, options)?)
}

/// Every shard must make the same plan, whatever its machine has free.
fn shard_memory(args: &Solve) -> u64 {
    args.machine.memory.unwrap_or(Options::default().memory)
}

/// Refuses a shard that might be killed halfway, again and again. Most plans take far less than
/// their memory, so this goes by the whole job; only the tables themselves are held to a rank's share.
fn check_memory(planned: u64, remedy: &str) -> Outcome {
    match memory::job_limit().filter(|limit| limit.bytes < planned) {
        Some(limit) => Err(Failure::Input(format!(
            "this shard is planned for {} MiB of memory, but {limit}; ask for more, or {remedy}",
            planned.div_ceil(1 << 20)
        ))),
        None => Ok(()),
    }
}

fn finish(
    checkpoint: Checkpoint,
    directory: &Path,
    monitor: &Option<Monitor>,
) -> Outcome<Finished> {
    if !checkpoint.is_locked() {
        notice(format!(
            "{}: its file system has no locks; going on with a copy of the journal, which a second run cannot spoil",
            directory.display()
        ));
    }
    let Progress { done, total, .. } = checkpoint.progress();
    if done > 0 && !checkpoint.is_finished() {
        notice(format!("{}: carrying on, with {done} of {total} units done", directory.display()));
    }
    Ok(progress::show(monitor, || checkpoint.finish())?)
}

fn settings(args: &Solve) -> Outcome<Options> {
    let mut options = args.counting.apply(args.search.apply(args.machine.start()?));
    options.monitor = progress::monitor();
    options.block_size = args.block_size.map(|size| size as usize);
    if options.block_size.is_some() && options.algorithm != Algorithm::DecisionTree {
        return Err(Failure::input("--block-size is for --algorithm decision-tree"));
    }
    if options.count_sign_tests && (args.checkpoint.is_some() || args.shard.is_some()) {
        return Err(Failure::input(
            "a run that counts sign tests is one piece, so it takes neither --checkpoint nor --shard",
        ));
    }
    Ok(options)
}
