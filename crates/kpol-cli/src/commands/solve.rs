//! `kpol solve`.

use crate::args::Solve;
use crate::failure::Outcome;
use crate::input::{self, Reader};
use crate::output::{Cell, Report, Summary};
use kpol::{Number, Plan, Problem};
use std::ops::ControlFlow;

pub(crate) fn run(args: &Solve) -> Outcome {
    let options = args.search.apply(args.machine.start()?);
    let mut reader = Reader::new(args.reading);
    let bindings = input::bindings("--set", &args.sets)?;
    let names: Vec<&str> =
        bindings.iter().flat_map(|binding| binding.names.iter().copied()).collect();
    let equation = reader.equation(&args.equation, &names, "--set")?;
    let mut sets = Vec::new();
    for binding in &bindings {
        sets.extend(std::iter::repeat_n(
            reader.set(binding.source, binding.typed)?,
            binding.names.len(),
        ));
    }
    let plan = Plan::new(&Problem::new(equation, sets)?, args.ask.question(), &options)?;

    let mut report = Report::new(args.ask.format, args.ask.question(), &names);
    let mut write = |zero: &[Number]| report.row(zero.iter().map(Cell::Exact));
    let answer = if args.ask.streams() {
        let mut written = Ok(());
        let answer = plan.stream(|zero| {
            written = write(zero);
            if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        written.map(|()| answer)?
    } else {
        plan.run()?
    };
    answer.solutions().try_for_each(|zero| write(&zero))?;
    Ok(report.finish(&Summary::from(&answer))?)
}
