//! `kpol replay`.

use crate::answers::Printer;
use crate::args::Replay;
use crate::failure::{Failure, Outcome};
use crate::files;
use crate::output::{self, Report};
use kpol::decision::Transcript;
use std::io::Read;

pub(crate) fn run(args: &Replay) -> Outcome {
    let (options, mut bytes) = (args.machine.start()?, Vec::new());
    let fault = |cause: &dyn std::fmt::Display| {
        Failure::Input(format!("{}: {cause}", args.transcript.display()))
    };
    files::open(&args.transcript)?.read_to_end(&mut bytes).map_err(|error| fault(&error))?;
    let transcript: Transcript =
        String::from_utf8_lossy(&bytes).parse().map_err(|error| fault(&error))?;
    let replay = kpol::replay(&transcript, &options).map_err(|error| fault(&error))?;
    let columns: Vec<String> =
        replay.variables.iter().map(|names| format!("{}_index", names.join("_"))).collect();
    let report = Report::new(args.format, replay.answer.question(), &columns);
    Printer { report, row: &output::index_row, streams: false }.print(|_| Ok(replay.answer))
}
