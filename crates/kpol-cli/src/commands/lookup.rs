//! `kpol lookup`.

use crate::args::Lookup;
use crate::failure::{Failure, Outcome};
use crate::files;
use kpol::incidence::Encoding;
use std::io::Write;

pub(crate) fn run(args: &Lookup) -> Outcome {
    let [point, surface] = [args.rows[0], args.rows[1]].map(|row| row as usize - 1);
    let fault = |cause: String| Failure::Input(format!("{}: {cause}", args.encoding.display()));
    let sign = Encoding::look_up(files::open(&args.encoding)?, point, surface)
        .map_err(|error| fault(error.to_string()))?;
    let sign = sign
        .ok_or_else(|| fault("this pair has no sign, since a divisor is zero there".to_owned()))?;
    Ok(writeln!(std::io::stdout(), "{sign}")?)
}
