//! `kpol incidences`.

mod counted;

use crate::explain::Explanation;
use crate::failure::{Failure, Outcome, quoted};
use crate::input::{self, Binding, Reader};
use crate::output::{Cell, Report, Summary};
use crate::{args, files};
use kpol::incidence::{self, Incidences, PointSet, Side};
use kpol::{Algorithm, Options, Question, Sign, SignCounts};
use kpol_support::lock;
use serde_json::json;
use std::io;
use std::ops::ControlFlow;
use std::sync::Mutex;

const COLUMNS: [&str; 2] = ["row1", "row2"];

pub(crate) fn run(args: &args::Incidences) -> Outcome {
    let general = args.counting.apply(args.search.apply(args.machine.start()?));
    let options = general.for_incidences()?;
    let bindings = input::bindings("--points", &args.points)?;
    let [first, second] = &bindings[..] else {
        return Err(Failure::input("give --points exactly twice, once for each set"));
    };
    let side = args.per_row.as_deref().map(|names| side_of(names, [first, second])).transpose()?;
    let mut reader = Reader::new(args.reading);
    let equation =
        reader.equation(&args.equation, &[&first.names[..], &second.names].concat(), "--points")?;
    let reading = equation.relation().reading(equation.variables());
    tracing::info!(event = "problem", problem = reading);
    let points = reader.points(first.source, &first.names)?;
    let surfaces = reader.points(second.source, &second.names)?;
    let algorithm =
        if options.brute_force { Algorithm::Brute } else { Algorithm::Partition }.name();
    if args.search.explain {
        return explain(&reading, [&points, &surfaces], &general, algorithm, args.ask.format);
    }
    if general.count_sign_tests {
        return counted::run(args, &equation, [points, surfaces], side, &general);
    }
    kpol::memory::check_incidences([&points, &surfaces]).map_err(kpol::Error::from)?;
    let incidences = Incidences::new(&equation, points, surfaces, &options)?;
    let mut summary = Summary {
        zeros: 0.into(),
        signs: None,
        algorithm,
        work: 0,
        extra: Vec::new(),
        sign_tests: None,
    };
    let mut report = match side {
        Some(_) => Report::per_row(args.ask.format),
        None => Report::new(args.ask.format, args.ask.question(), &COLUMNS),
    };
    let ask = |incidences: &Incidences| match side {
        Some(side) => Ok(per_row(incidences, side, &mut report, &mut summary)?),
        None => answer(incidences, &args.ask, &mut report, &mut summary),
    };
    if let Some(path) = &args.encode {
        // The file is kept even if the answer then fails.
        let (answered, size) = files::replace(path, |file| {
            let cannot = |error| files::cannot_write(path, &error);
            let file = file.try_clone().map_err(cannot)?;
            let (answered, size) = incidences.limited(|view| view.encoding_to(file, ask))?;
            Ok((answered, size.map_err(cannot)?))
        })?;
        answered?;
        summary.extra.push(describe(size));
    } else {
        incidences.limited(ask)??;
    }
    Ok(report.finish(&summary)?)
}

fn explain(
    reading: &str,
    sets: [&PointSet; 2],
    options: &Options,
    algorithm: &str,
    format: args::Format,
) -> Outcome {
    let ([n, m], [t, s]) =
        (sets.map(|set| set.len() as f64), sets.map(|set| set.dimension() as f64));
    let plan = format!("{n} points in dimension {t} against {m} in dimension {s}");
    let (steps, reason) = match options.algorithm {
        Algorithm::Brute => (n * m, "it was asked for"),
        _ => (
            incidence::internal::leading_term([n, m], [t, s]) + 10.0 * (n + m),
            "Theorem 6 is the method for two sets of points",
        ),
    };
    let seconds = steps * if options.count_sign_tests { 1e-6 } else { 3e-8 };
    Explanation { algorithm, plan: &plan, reason, problem: reading, seconds, candidates: &[] }
        .print(format)
}

fn side_of(names: &str, bindings: [&Binding<'_>; 2]) -> Outcome<Side> {
    let has =
        |binding: &&Binding<'_>| names.split(',').all(|name| binding.names.contains(&name.trim()));
    let [first, second] = bindings.map(|binding| binding.names.join(","));
    let side = bindings.iter().position(has).map(|side| [Side::Points, Side::Surfaces][side]);
    side.ok_or_else(|| {
        Failure::Input(format!(
            "--per-row {} names neither set; give {first} or {second}",
            quoted(names)
        ))
    })
}

fn per_row(
    incidences: &Incidences,
    side: Side,
    report: &mut Report<'_>,
    summary: &mut Summary,
) -> io::Result<()> {
    let rows = incidences.count_per_row(side);
    summary.work = rows.work;
    write_rows(rows.value, report, summary)
}

fn write_rows(
    rows: Vec<[u64; 3]>,
    report: &mut Report<'_>,
    summary: &mut Summary,
) -> io::Result<()> {
    let signs =
        SignCounts::from([0, 1, 2].map(|sign| rows.iter().map(|row| row[sign]).sum::<u64>()));
    (summary.zeros, summary.signs) = (signs[Sign::Zero].clone(), Some(signs));
    (1..)
        .zip(rows)
        .try_for_each(|(row, counts)| report.row([row].into_iter().chain(counts).map(Cell::Whole)))
}

fn describe(size: incidence::EncodingSize) -> (&'static str, serde_json::Value) {
    ("encoding", json!({"records": size.records, "bytes": size.bytes}))
}

fn answer(
    incidences: &Incidences,
    ask: &args::Ask,
    report: &mut Report<'_>,
    summary: &mut Summary,
) -> Outcome {
    report.streams = ask.streams();
    let mut write =
        |pair: [usize; 2]| report.row(pair.into_iter().map(|row| Cell::Whole(row as u64 + 1)));
    (summary.zeros, summary.work) = match ask.question() {
        _ if ask.streams() => {
            let state = Mutex::new((write, Ok(())));
            let count = incidences.for_each_incidence(|block| {
                let (write, written) = &mut *lock(&state);
                if written.is_ok() {
                    *written = block.pairs().try_for_each(write);
                }
                if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            });
            std::mem::replace(&mut lock(&state).1, Ok(()))?;
            (count.value, count.work)
        }
        Question::List => {
            let pairs = incidences.list()?;
            pairs.value.iter().copied().try_for_each(write)?;
            (pairs.value.len().into(), pairs.work)
        }
        Question::First => {
            let pair = incidences.first();
            pair.value.map(&mut write).transpose()?;
            (u8::from(pair.value.is_some()).into(), pair.work)
        }
        question => {
            let signs = incidences.count_signs();
            summary.signs = (question == Question::Signs).then(|| signs.value.clone());
            (signs.value[Sign::Zero].clone(), signs.work)
        }
    };
    Ok(())
}
