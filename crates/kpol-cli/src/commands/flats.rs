//! `kpol flats`.

use crate::answers::Printer;
use crate::explain;
use crate::failure::{Failure, Outcome, notice, quoted};
use crate::input::{self, Reader};
use crate::output::{Cell, Report};
use crate::plot::plane;
use crate::{args, files};
use kpol::geometry::{self, Curve, Flats};
use kpol::{Algorithm, Number, Question};
use kpol_support::lock;
use std::io::Write;
use std::ops::ControlFlow;
use std::sync::Mutex;

pub(crate) fn run(args: &args::Flats) -> Outcome {
    let mut options = args.counting.apply(args.search.apply(args.machine.start()?));
    options.monitor = crate::progress::monitor();
    let mut reader = Reader::new(args.reading);
    let flats = Flats::new(
        args.curves.iter().map(|typed| curve(typed, &mut reader)).collect::<Outcome<_>>()?,
    )?;
    let (k, dimension) = (flats.curves().len(), flats.dimension());
    if args.plot.is_some() && dimension != 2 {
        return Err(Failure::Input(format!(
            "--plot draws the plane, and these curves have {dimension} coordinates"
        )));
    }
    let mut plan = flats.plan(args.ask.question(), &options)?;
    if k > dimension + 1 {
        notice(format!(
            "every tuple qualifies: any {k} points in dimension {dimension} lie on a common {}-flat",
            k - 2
        ));
    }
    if args.search.explain {
        return explain::explain(plan, args.ask.format);
    }
    explain::warn_if_long(&mut plan)?;
    let (question, drawn) = (args.ask.question(), Mutex::new(Vec::new()));
    let draw = |zero: &[Number]| {
        let mut drawn = lock(&drawn);
        if drawn.len() > plane::MOST_DRAWN {
            return ControlFlow::Break(());
        }
        drawn.push(zero.to_vec());
        ControlFlow::Continue(())
    };
    let row = |report: &mut Report<'_>, zero: &[Number]| {
        if question == Question::List && args.plot.is_some() {
            let _ = draw(zero);
        }
        let point = |(curve, t): (&Curve, &Number)| match curve.try_point(t) {
            Ok(point) => format!(
                "  ({})",
                point.iter().map(Number::to_string).collect::<Vec<_>>().join(", ")
            ),
            Err(_) => "  (past the limit on precision)".to_owned(),
        };
        report.annotated_row(zero.iter().map(Cell::Exact), || {
            flats.curves().iter().zip(zero).map(point).collect()
        })
    };
    let columns = plan.problem().columns();
    let report = Report::new(args.ask.format, question, &columns);
    let printer = Printer { report, row: &row, streams: args.ask.streams() };
    let transcript = args.counting.transcript.as_deref();
    let Some(path) = &args.plot else { return printer.search(&plan, &options.monitor, transcript) };
    // A path that cannot be written is refused first, and the picture is kept even if printing fails.
    files::replace(path, |file| {
        // A listing is drawn as it is printed. Other questions list nothing, so a listing is begun for
        // the picture; if that ends before the picture is full, it is the count too.
        let listed = (question != Question::List).then(|| {
            let plain = options.clone().with_count_sign_tests(false).with_transcript(false);
            let plain = if options.count_sign_tests {
                plain.with_algorithm(Algorithm::Auto)
            } else {
                plain
            };
            flats.plan(Question::List, &plain)?.stream(draw)
        });
        let is_count = question == Question::Count
            && !options.count_sign_tests
            && lock(&drawn).len() <= plane::MOST_DRAWN;
        let printed = match listed.transpose()? {
            Some(answer) if is_count => printer.print(|_| Ok(answer)),
            _ => printer.search(&plan, &options.monitor, transcript),
        };
        let mut drawn = lock(&drawn);
        drawn.sort();
        let written = file.write_all(plane::curves(&flats, &drawn).as_bytes());
        written.map_err(|error| files::cannot_write(path, &error)).map(|()| printed)
    })?
}

fn curve(typed: &str, reader: &mut Reader) -> Outcome<Curve> {
    let fault = |cause: &str| Failure::Input(format!("--curve {}: {cause}", quoted(typed)));
    let (coordinates, source) = typed
        .split_once('=')
        .ok_or_else(|| fault("expected coordinates, `=`, and the set of the parameter"))?;
    let parameters = reader.set(source.trim(), typed)?;
    Curve::parse(&split(coordinates), parameters).map_err(|error| match error {
        kpol::Error::Geometry(geometry::Error::Coordinate(_, error)) => {
            input::explain(&error, "--curve", &[], "--curve")
        }
        kpol::Error::Geometry(error @ geometry::Error::TwoParameters(..)) => {
            fault(&error.to_string())
        }
        other => other.into(),
    })
}

/// The parts between commas that no bracket encloses, or those inside one pair around them all.
fn split(text: &str) -> Vec<&str> {
    fn outermost(text: &str) -> Vec<&str> {
        let mut depth = 0;
        let separates = |c: char| {
            depth += i32::from("([".contains(c)) - i32::from(")]".contains(c));
            c == ',' && depth == 0
        };
        text.split(separates).collect()
    }
    let inside =
        text.trim().strip_prefix(['(', '[']).and_then(|rest| rest.strip_suffix([')', ']']));
    let parts = outermost(text);
    inside.map(outermost).filter(|inner| parts.len() == 1 && inner.len() > 1).unwrap_or(parts)
}
