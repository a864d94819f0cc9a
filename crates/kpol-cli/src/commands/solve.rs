//! `kpol solve`.

use crate::answers::{self, Printer};
use crate::args::Solve;
use crate::checkpoint::Checkpoint;
use crate::failure::{Failure, Outcome, notice};
use crate::input::{self, Reader};
use crate::output::{self, Report};
use crate::shard::{Request, Shard};
use kpol::{Algorithm, Options, Plan, Problem};

pub(crate) fn run(args: &Solve) -> Outcome {
    let (mut options, shard) = settings(args)?;
    let (problem, memory) = (read(args)?, options.memory);
    if args.shard.is_some() && args.machine.memory.is_none() {
        // Every shard must make the same plan, whatever its machine has free.
        options.memory = Options::default().memory;
    }
    let mut plan = Plan::new(&problem, args.ask.question(), &options)?;
    options.memory = memory;
    plan.refine(shard.units());
    if args.search.explain {
        return answers::explain(&plan, options.count_sign_tests, shard.count, args.ask.format);
    }
    answers::warn_if_long(&plan, options.count_sign_tests, shard.count);
    let report = Report::new(args.ask.format, args.ask.question(), problem.equation().variables());
    let printer = Printer { report, row: &output::exact_row, streams: args.ask.streams() };
    if shard.count > 1 {
        let how = if args.checkpoint.is_some() {
            "`kpol merge` joins the shards"
        } else {
            "add --checkpoint to join the shards with `kpol merge`"
        };
        notice(format!("this answer covers shard {shard} alone; {how}"));
    }
    let Some(mut directory) = args.checkpoint.clone() else {
        return printer.search(&plan, &shard, args.counting.transcript.as_deref());
    };
    if args.shard == Some(Request::Auto) {
        directory.push(format!("shard-{}-of-{}", shard.index, shard.count));
    }
    let finished = Checkpoint::run(&directory, &plan, shard, &options)?;
    printer.restore(&finished.plan, &[&finished])
}

fn settings(args: &Solve) -> Outcome<(Options, Shard)> {
    let mut options = args.counting.apply(args.search.apply(args.machine.start()?));
    options.block_size = args.block_size.map(|size| size as usize);
    if options.block_size.is_some() && options.algorithm != Algorithm::DecisionTree {
        return Err(Failure::input("--block-size is for --algorithm decision-tree"));
    }
    if options.count_sign_tests && (args.checkpoint.is_some() || args.shard.is_some()) {
        return Err(Failure::input(
            "a run that counts sign tests is one piece, so it takes neither --checkpoint nor --shard",
        ));
    }
    Ok((options, args.shard.map_or(Ok(Shard::WHOLE), Request::resolve)?))
}

fn read(args: &Solve) -> Outcome<Problem> {
    let mut reader = Reader::new(args.reading);
    let bindings = input::bindings("--set", &args.sets)?;
    let names: Vec<&str> =
        bindings.iter().flat_map(|binding| binding.names.iter().copied()).collect();
    let equation = reader.equation(&args.equation, &names, "--set")?;
    let conditions = args
        .conditions
        .iter()
        .map(|text| input::condition(text, &names))
        .collect::<Outcome<Vec<_>>>()?;
    let mut sets = Vec::new();
    for binding in &bindings {
        sets.extend(std::iter::repeat_n(
            reader.set(binding.source, binding.typed)?,
            binding.names.len(),
        ));
    }
    let problem =
        conditions.into_iter().try_fold(Problem::new(equation, sets)?, Problem::require)?;
    let problem = if args.distinct { problem.distinct() } else { problem };
    Ok(if args.primitive { problem.primitive() } else { problem })
}
