//! `kpol solve`.

mod plan;
mod problem;

use crate::answers::Printer;
use crate::args::Solve;
use crate::failure::{Failure, Outcome, notice};
use crate::output::{self, Report};
use crate::shard::Place;
use crate::{explain, progress};
use kpol::store::{Checkpoint, Finished};
use kpol::{Algorithm, Monitor, Options, Progress};
use std::path::Path;

pub(crate) fn run(args: &Solve) -> Outcome {
    let options = settings(args)?;
    let place = Place::find(args.shard, args.checkpoint.as_deref())?;
    let shard = place.shard;
    let problem = problem::read(args)?;
    let mut plan = plan::make(args, &problem, &options, &place)?;
    if args.search.explain {
        return explain::explain(plan, args.ask.format);
    }
    explain::warn_if_long(&mut plan)?;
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
    let Some(directory) = &place.directory else {
        return printer.search(&plan, &options.monitor, args.counting.transcript.as_deref());
    };
    let checkpoint = Checkpoint::open(directory, &plan)?;
    place.note_array();
    if args.shard.is_some() && !checkpoint.is_finished() {
        plan::check_memory(checkpoint.memory(), plan::BEGIN_ANEW)?;
    }
    printer.restore(&finish(checkpoint, directory, &options.monitor)?, &options)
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
