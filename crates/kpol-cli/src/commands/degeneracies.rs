//! `kpol degeneracies`.

mod near;

use crate::args::{self, Format};
use crate::failure::{Failure, Outcome, counted, notice};
use crate::input::Reader;
use crate::output;
use crate::plot::{self, plane};
use kpol::geometry::{self, Degeneracies, Group, Report, Test};
use kpol::incidence::PointSet;
use kpol::{Number, Question, Sign};
use rayon::prelude::*;
use serde_json::json;
use std::io::{self, BufWriter, Write};

/// Repeated points that a notice names.
const NAMED: usize = 5;
/// Groups whose equations are worked out together.
const BATCH: usize = 1 << 12;

pub(crate) fn run(args: &args::Degeneracies) -> Outcome {
    let (options, test) = (args.machine.start()?, Test::from(args.test));
    let (points, names) =
        Reader::new(args.reading).named_points(&args.file, args.columns.as_deref())?;
    if args.plot.is_some() && points.dimension() != 2 {
        return Err(Failure::Input(format!(
            "--plot draws the plane, and these points have {}; pick two with --columns",
            counted(points.dimension(), "coordinate")
        )));
    }
    if let Some(within) = &args.within {
        return near::run(args, &points, within, &options);
    }
    let least = args.at_least.unwrap_or(test.size());
    let question = match (args.first, args.count && args.plot.is_none() && least <= test.size()) {
        (true, _) => Question::First,
        (_, true) => Question::Count,
        _ => Question::List,
    };
    let report = Report::of(question, test, args.at_least);
    let result = geometry::degeneracies(&points, test, report, &options)
        .map_err(|error| refusal(args, error))?;
    tell_repeats(result.repeats());
    if let Some(path) = &args.plot {
        plot::save(
            path,
            &plane::points(&points, &result, &format!("{}: {}", args.file, adjective(args))),
        )?;
    }
    let found = match report {
        // Any points that are enough to span a group lie on one.
        Report::Count if least < test.size() => distinct(&points, &result) + 1 >= test.size(),
        Report::Count => *result.tuples() > 0,
        _ => result.groups().len() > 0,
    };
    if !found
        && least == test.size()
        && distinct(&points, &result) >= least
        && points.iter().flatten().any(is_rounded)
    {
        notice(
            "the test is exact, and these decimals may be rounded; --within D finds points that are nearly degenerate",
        );
    }
    end(args, found, print(args, &points, &names, &result, found))
}

/// The exit status, once the answer is printed.
fn end(args: &args::Degeneracies, found: bool, printed: Outcome) -> Outcome {
    if found && args.fail_if_found {
        return Err(Failure::Other(format!("{} has {} points", args.file, adjective(args))));
    }
    printed
}

fn refusal(args: &args::Degeneracies, error: kpol::Error) -> Failure {
    match error {
        kpol::Error::Geometry(geometry::Error::WrongDimension { .. }) => Failure::Input(format!(
            "{}: for {}, {error}; pick them with --columns, or choose another test",
            args.file,
            adjective(args)
        )),
        other => other.into(),
    }
}

fn tell_repeats(repeats: &[Vec<usize>]) {
    if !repeats.is_empty() {
        let named: Vec<String> = repeats
            .iter()
            .take(NAMED)
            .map(|rows| numbers(rows.iter().copied().take(NAMED), " = "))
            .collect();
        let more = if repeats.len() > NAMED { ", ..." } else { "" };
        notice(format!(
            "merged {}, each into its first row: {}{more}",
            counted(repeats.len(), "repeated point"),
            named.join(", ")
        ));
    }
}

/// Whether a number is a decimal with two places or more, or a double that is none.
fn is_rounded(number: &Number) -> bool {
    number.as_fraction().is_some_and(|value| {
        let (_, below) = value.into_numer_denom();
        below > 10 && below.remove_factor(&2.into()).0.remove_factor(&5.into()).0 == 1
    })
}

/// The rows of each repeated point, counted from 1.
fn repeated(repeats: &[Vec<usize>]) -> serde_json::Value {
    repeats.iter().map(|rows| json!(Vec::from_iter(rows.iter().map(|row| row + 1)))).collect()
}

/// An equation with irrational coefficients, as [`Group::coefficients`] has them.
fn real_equation(form: &[Number], names: &[String]) -> String {
    let squares = format!(
        "*({})",
        names.iter().map(|name| format!("{name}^2")).collect::<Vec<_>>().join(" + ")
    );
    let factors = names.iter().map(|name| format!("*{name}"));
    let terms = form
        .get(names.len() + 1)
        .map(|own| (own, squares))
        .into_iter()
        .chain(form[1..].iter().zip(factors));
    let terms = terms
        .chain([(&form[0], String::new())])
        .filter(|(coefficient, _)| coefficient.sign() != Sign::Zero);
    let term = |(coefficient, factor): (&Number, String)| match factor.strip_prefix('*') {
        Some(alone) if *coefficient == 1.into() => alone.to_owned(),
        _ => format!("({coefficient}){factor}"),
    };
    terms.map(term).collect::<Vec<_>>().join(" + ") + " = 0"
}

fn distinct(points: &PointSet, result: &Degeneracies) -> usize {
    points.len() - result.repeats().iter().map(|rows| rows.len() - 1).sum::<usize>()
}

fn adjective(args: &args::Degeneracies) -> String {
    Test::from(args.test).to_string()
}

/// Rows, counted from 1.
fn numbers(points: impl Iterator<Item = usize>, between: &str) -> String {
    points.map(|point| (point + 1).to_string()).collect::<Vec<_>>().join(between)
}

/// Each group with its shape and its equations.
fn described<'a>(
    result: &'a Degeneracies,
    names: &[String],
) -> impl Iterator<Item = Outcome<(Group<'a>, String, String)>> {
    let mut groups = result.groups();
    let batches = std::iter::from_fn(move || {
        Some(groups.by_ref().take(BATCH).collect::<Vec<_>>()).filter(|batch| !batch.is_empty())
    });
    batches.flat_map(move |batch| {
        let describe = |group: Group<'a>| {
            let (shape, equations) = group.try_locus()?;
            let equations: Vec<String> = match equations.is_empty() {
                true => group
                    .try_coefficients()?
                    .1
                    .iter()
                    .map(|form| real_equation(form, names))
                    .collect(),
                false => equations.iter().map(|p| p.to_string_with(names) + " = 0").collect(),
            };
            let equations =
                if equations.is_empty() { "0 = 0".to_owned() } else { equations.join(", ") };
            Ok((group, shape.to_string(), equations))
        };
        let texts: Vec<Result<_, kpol::Error>> = batch.into_par_iter().map(describe).collect();
        texts.into_iter().map(|text| Ok(text?))
    })
}

fn print(
    args: &args::Degeneracies,
    points: &PointSet,
    names: &[String],
    result: &Degeneracies,
    found: bool,
) -> Outcome {
    let (mut out, tuples) = (BufWriter::new(io::stdout()), result.tuples());
    let groups = || described(result, names);
    match args.format {
        Format::Json => {
            write!(out, "{{\"found\":{found}")?;
            if !args.first {
                write!(out, ",\"zeros\":{tuples}")?;
            }
            if !args.count {
                let comma = |place: usize| if place == 0 { "" } else { "," };
                write!(out, ",\"groups\":[")?;
                result.groups().enumerate().try_for_each(|(i, group)| {
                    write!(out, "{}[{}]", comma(i), numbers(group.points(), ","))
                })?;
                write!(out, "],\"loci\":[")?;
                for (i, described) in groups().enumerate() {
                    let (_, shape, equation) = described?;
                    write!(out, "{}{}", comma(i), json!({"shape": shape, "equation": equation}))?;
                }
                write!(out, "]")?;
            }
            writeln!(
                out,
                ",\"repeated\":{},\"algorithm\":\"slopes\",\"work\":{}}}",
                repeated(result.repeats()),
                result.work()
            )?;
        }
        Format::Csv if args.count => writeln!(out, "zeros\n{tuples}")?,
        Format::Csv => {
            let mut outcome = Ok(());
            let described =
                groups().map_while(|own| own.map_err(|failure| outcome = Err(failure)).ok());
            let rows = described.map(|(group, shape, equation)| {
                [shape, group.points().len().to_string(), equation, numbers(group.points(), " ")]
            });
            output::csv(
                [["shape", "points", "equation", "rows"].map(str::to_owned)]
                    .into_iter()
                    .chain(rows),
            )?;
            outcome?;
        }
        Format::Text if args.count => writeln!(out, "{tuples}")?,
        Format::Text => {
            for described in groups() {
                let (group, shape, equation) = described?;
                writeln!(
                    out,
                    "{} points on the {shape} {equation}: rows {}",
                    group.points().len(),
                    numbers(group.points(), " ")
                )?;
            }
            let distinct = distinct(points, result);
            let among =
                format!("among {} in dimension {}", counted(distinct, "point"), points.dimension());
            let tuples = counted(tuples, &format!("{} tuple", adjective(args)));
            match (args.first, found) {
                (true, true) => {}
                (true, false) => writeln!(out, "no group {among}")?,
                _ => writeln!(
                    out,
                    "{} shown; {tuples} {among}",
                    counted(result.groups().len(), "group")
                )?,
            }
        }
    }
    Ok(out.flush()?)
}
