//! `kpol flats`.

use crate::answers::{self, Printer};
use crate::args;
use crate::failure::{Failure, Outcome, notice, quoted};
use crate::input::{self, Reader};
use crate::output::{Cell, Report};
use crate::plot::{self, plane};
use kpol::algebra::Polynomial;
use kpol::algebra::internal::names_in;
use kpol::geometry::{Curve, Flats};
use kpol::{Number, Question};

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
    let plan = flats.plan(args.ask.question(), &options)?;
    if k > dimension + 1 {
        notice(format!(
            "every tuple qualifies: any {k} points in dimension {dimension} lie on a common {}-flat",
            k - 2
        ));
    }
    if args.search.explain {
        return answers::explain(&plan, options.count_sign_tests, 1, args.ask.format);
    }
    answers::warn_if_long(&plan, options.count_sign_tests, 1);
    if let Some(path) = &args.plot {
        let mut zeros = Vec::new();
        let plain = kpol::Options::default().with_memory(options.memory);
        flats.plan(Question::List, &plain)?.stream(|zero| {
            zeros.push(zero.to_vec());
            if zeros.len() > plane::MOST_DRAWN {
                std::ops::ControlFlow::Break(())
            } else {
                std::ops::ControlFlow::Continue(())
            }
        })?;
        zeros.sort();
        plot::save(path, &plane::curves(&flats, &zeros))?;
    }
    let row = |report: &mut Report<'_>, zero: &[Number]| {
        let point = |(curve, t): (&Curve, &Number)| {
            format!(
                "  ({})",
                curve.point(t).iter().map(Number::to_string).collect::<Vec<_>>().join(", ")
            )
        };
        report.annotated_row(zero.iter().map(Cell::Exact), || {
            flats.curves().iter().zip(zero).map(point).collect()
        })
    };
    let report =
        Report::new(args.ask.format, args.ask.question(), plan.problem().equation().variables());
    Printer { report, row: &row, streams: args.ask.streams() }.search(
        &plan,
        &options.monitor,
        args.counting.transcript.as_deref(),
    )
}

fn curve(typed: &str, reader: &mut Reader) -> Outcome<Curve> {
    let fault = |cause: &str| Failure::Input(format!("--curve {}: {cause}", quoted(typed)));
    let (coordinates, source) = typed
        .split_once('=')
        .ok_or_else(|| fault("expected coordinates, `=`, and the set of the parameter"))?;
    let mut names: Vec<&str> = names_in(coordinates).collect();
    names.sort_unstable();
    names.dedup();
    if let [first, second, ..] = names[..] {
        return Err(fault(&format!(
            "a curve has one parameter, not both `{first}` and `{second}`"
        )));
    }
    let parse = |text: &str| {
        Polynomial::parse(text, &names)
            .map_err(|error| input::explain(&error, "--curve", &names, "--curve"))
    };
    let coordinates = split(coordinates).into_iter().map(parse).collect::<Outcome<_>>()?;
    Ok(Curve::new(coordinates, reader.set(source.trim(), typed)?)?)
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
