//! `kpol merge`.

use crate::answers::Printer;
use crate::args::Merge;
use crate::failure::Outcome;
use crate::output::{self, Report};
use kpol::{Question, store};

pub(crate) fn run(args: &Merge) -> Outcome {
    let options = args.machine.start()?;
    let finished = store::merge(&args.directories)?;
    let question = finished.question();
    let columns = finished.problem().columns();
    let report = Report::new(args.format, question, &columns);
    let streams = args.unsorted && question == Question::List;
    Printer { report, row: &output::exact_row, streams }.restore(&finished, &options)
}
