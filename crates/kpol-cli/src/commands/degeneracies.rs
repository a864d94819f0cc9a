//! `kpol degeneracies`.

use crate::args::{self, Format};
use crate::failure::{Failure, Outcome, counted, notice};
use crate::input::Reader;
use crate::output;
use crate::plot::{self, plane};
use kpol::geometry::{self, Degeneracies, Group, Report, Test};
use kpol::incidence::PointSet;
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
    let least = args.at_least.unwrap_or(test.size());
    let report = match (args.first, args.count && args.plot.is_none() && least <= test.size()) {
        (true, _) if least < test.size() => Report::FirstSpanned,
        (true, _) => Report::FirstOfAtLeast(least),
        (_, true) => Report::Count,
        _ if least < test.size() => Report::Spanned,
        _ => Report::AtLeast(least),
    };
    let result =
        geometry::degeneracies(&points, test, report, &options).map_err(|error| match error {
            kpol::Error::Geometry(geometry::Error::WrongDimension { .. }) => {
                Failure::Input(format!(
                    "{}: for {}, {error}; pick them with --columns, or choose another test",
                    args.file,
                    adjective(args)
                ))
            }
            other => other.into(),
        })?;
    if !result.repeats().is_empty() {
        let named: Vec<String> = result
            .repeats()
            .iter()
            .take(NAMED)
            .map(|rows| numbers(rows.iter().copied().take(NAMED), " = "))
            .collect();
        let more = if result.repeats().len() > NAMED { ", ..." } else { "" };
        notice(format!(
            "merged {}, each into its first row: {}{more}",
            counted(result.repeats().len(), "repeated point"),
            named.join(", ")
        ));
    }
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
    let printed = print(args, &points, &names, &result, found);
    if found && args.fail_if_found {
        return Err(Failure::Other(format!("{} has {} points", args.file, adjective(args))));
    }
    Ok(printed?)
}

fn distinct(points: &PointSet, result: &Degeneracies) -> usize {
    points.len() - result.repeats().iter().map(|rows| rows.len() - 1).sum::<usize>()
}

fn adjective(args: &args::Degeneracies) -> String {
    format!("{:?}", args.test).to_lowercase()
}

/// Rows, counted from 1.
fn numbers(points: impl Iterator<Item = usize>, between: &str) -> String {
    points.map(|point| (point + 1).to_string()).collect::<Vec<_>>().join(between)
}

/// Each group with its shape and its equations.
fn described<'a>(
    result: &'a Degeneracies,
    names: &[String],
) -> impl Iterator<Item = (Group<'a>, String, String)> {
    let mut groups = result.groups();
    let batches = std::iter::from_fn(move || {
        Some(groups.by_ref().take(BATCH).collect::<Vec<_>>()).filter(|batch| !batch.is_empty())
    });
    batches.flat_map(move |batch| {
        let describe = |group: Group<'_>| {
            let (shape, equations) = group.locus();
            let equations: Vec<String> =
                equations.iter().map(|p| p.to_string_with(names) + " = 0").collect();
            (
                shape.to_string(),
                if equations.is_empty() { "0 = 0".to_owned() } else { equations.join(", ") },
            )
        };
        let texts: Vec<_> = batch.par_iter().copied().map(describe).collect();
        batch.into_iter().zip(texts).map(|(group, (shape, equations))| (group, shape, equations))
    })
}

fn print(
    args: &args::Degeneracies,
    points: &PointSet,
    names: &[String],
    result: &Degeneracies,
    found: bool,
) -> io::Result<()> {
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
                groups().enumerate().try_for_each(|(i, (_, shape, equation))| {
                    write!(out, "{}{}", comma(i), json!({"shape": shape, "equation": equation}))
                })?;
                write!(out, "]")?;
            }
            let repeated: Vec<Vec<usize>> = result
                .repeats()
                .iter()
                .map(|rows| rows.iter().map(|row| row + 1).collect())
                .collect();
            writeln!(
                out,
                ",\"repeated\":{},\"algorithm\":\"slopes\",\"work\":{}}}",
                json!(repeated),
                result.work()
            )?;
        }
        Format::Csv if args.count => writeln!(out, "zeros\n{tuples}")?,
        Format::Csv => {
            let rows = groups().map(|(group, shape, equation)| {
                [shape, group.points().len().to_string(), equation, numbers(group.points(), " ")]
            });
            output::csv(
                [["shape", "points", "equation", "rows"].map(str::to_owned)]
                    .into_iter()
                    .chain(rows),
            )?;
        }
        Format::Text if args.count => writeln!(out, "{tuples}")?,
        Format::Text => {
            for (group, shape, equation) in groups() {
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
    out.flush()
}
