//! `kpol degeneracies --within`.

use super::{adjective, end, numbers, refusal, repeated, tell_repeats};
use crate::args::{self, Format};
use crate::failure::{Failure, Outcome, counted};
use crate::output::{self, decimal};
use crate::plot::{self, plane};
use crate::{input, progress};
use kpol::geometry::{NearDegeneracies, near_degeneracies};
use kpol::incidence::PointSet;
use kpol::{Options, Question};
use serde_json::json;
use std::io::{self, BufWriter, Write};

pub(super) fn run(
    args: &args::Degeneracies,
    points: &PointSet,
    within: &str,
    options: &Options,
) -> Outcome {
    let distance =
        input::constant(within).map_err(|cause| Failure::Input(format!("--within {cause}")))?;
    let question = match (args.first, args.count && args.plot.is_none()) {
        (true, _) => Question::First,
        (_, true) => Question::Count,
        _ => Question::List,
    };
    let mut options = options.clone();
    options.monitor = progress::monitor();
    let search = || near_degeneracies(points, args.test.into(), &distance, question, &options);
    let result = progress::show(&options.monitor, search).map_err(|error| match error {
        kpol::Error::Geometry(kpol::geometry::Error::TooManyGroups { memory }) => {
            Failure::Other(format!("the tuples do not fit in {memory} bytes; lower --within, use --count, or raise --memory"))
        }
        other => refusal(args, other),
    })?;
    tell_repeats(result.repeats());
    if let Some(path) = &args.plot {
        plot::save(
            path,
            &plane::near(
                points,
                &result,
                &format!("{}: {} within {within}", args.file, adjective(args)),
            ),
        )?;
    }
    end(args, *result.tuples() > 0, print(args, within, &result).map_err(Failure::from))
}

fn print(args: &args::Degeneracies, within: &str, result: &NearDegeneracies) -> io::Result<()> {
    let (mut out, tuples) = (BufWriter::new(io::stdout()), result.tuples());
    let rows = |tuple: &[usize], between| numbers(tuple.iter().copied(), between);
    match args.format {
        Format::Json => {
            write!(out, "{{\"found\":{}", *tuples > 0)?;
            if !args.first {
                write!(out, ",\"zeros\":{tuples}")?;
            }
            if !args.count {
                let list = |item: &dyn Fn(&[usize], &kpol::Number) -> String| {
                    result
                        .nearest()
                        .map(|(tuple, distance)| item(tuple, distance))
                        .collect::<Vec<_>>()
                        .join(",")
                };
                write!(
                    out,
                    ",\"groups\":[{}]",
                    list(&|tuple, _| format!("[{}]", rows(tuple, ",")))
                )?;
                write!(out, ",\"distances\":[{}]", list(&|_, distance| decimal(distance)))?;
                write!(
                    out,
                    ",\"exact_distances\":[{}]",
                    list(&|_, distance| json!(distance.to_string()).to_string())
                )?;
            }
            writeln!(
                out,
                ",\"repeated\":{},\"algorithm\":\"arcs\",\"work\":{}}}",
                repeated(result.repeats()),
                result.work()
            )?;
        }
        Format::Csv if args.count => writeln!(out, "zeros\n{tuples}")?,
        Format::Csv => {
            let lines = result.nearest().map(|(tuple, distance)| {
                [decimal(distance), rows(tuple, " "), distance.to_string()]
            });
            output::csv(
                [["distance", "rows", "exact_distance"].map(str::to_owned)]
                    .into_iter()
                    .chain(lines),
            )?;
        }
        Format::Text if args.count => writeln!(out, "{tuples}")?,
        Format::Text => {
            for (tuple, distance) in result.nearest() {
                writeln!(out, "distance {}: rows {}", decimal(distance), rows(tuple, " "))?;
            }
            if !args.first || *tuples == 0 {
                writeln!(
                    out,
                    "{} within {within} of {}",
                    counted(tuples, "tuple"),
                    adjective(args)
                )?;
            }
        }
    }
    out.flush()
}
