//! A release's sign encodings, looked up by both builds.

use super::{Build, Builds, Report, file_stem};
use crate::workload;
use anyhow::{Context, Result, ensure};
use std::collections::BTreeSet;

/// The rows of each set: enough for a partition of several levels.
const ROWS: usize = 400;
/// Each lookup starts two programs, so only this many zeros and twice as many other pairs are tried.
const ZEROS: usize = 10;

struct Case {
    name: &'static str,
    equation: &'static str,
    /// The variables of the surfaces. Those of the points are x and y.
    parameters: &'static str,
    partition: &'static str,
}

const CASES: &[Case] = &[
    Case { name: "lines", equation: "y = a*x + b", parameters: "a,b", partition: "adaptive" },
    Case {
        name: "lines, polynomial",
        equation: "y = a*x + b",
        parameters: "a,b",
        partition: "polynomial",
    },
    Case {
        name: "circles",
        equation: "(x - a)^2 + (y - b)^2 = r^2",
        parameters: "a,b,r",
        partition: "adaptive",
    },
    // Its records are staircases.
    Case { name: "sum", equation: "x^2 + y = a*b", parameters: "a,b", partition: "adaptive" },
    // Some of its pairs have no sign.
    Case { name: "divisor", equation: "y/(x*a) = b", parameters: "a,b", partition: "adaptive" },
];

pub(super) fn check(builds: &Builds<'_>, report: &mut Report) {
    for case in CASES {
        report.check("encoding", case.name, || look_up(builds, case));
    }
}

fn look_up(builds: &Builds<'_>, case: &Case) -> Result<String> {
    let stem = file_stem(case.name);
    let [points, surfaces, encoding] =
        ["points.txt", "surfaces.txt", "signs.kpol"].map(|file| format!("{stem}-{file}"));
    workload::crowded_rows(ROWS, 2, 1, &builds.path(&points))?;
    workload::crowded_rows(ROWS, case.parameters.split(',').count(), 2, &builds.path(&surfaces))?;
    let answer = builds.old.answer(&[
        "incidences",
        case.equation,
        &format!("--points=x,y={points}"),
        &format!("--points={}={surfaces}", case.parameters),
        &format!("--partition={}", case.partition),
        &format!("--encode={encoding}"),
    ]);
    let zeros: Vec<[usize; 2]> =
        serde_json::from_value(answer.context("the release")?["solutions"].take())?;
    let mut rng = fastrand::Rng::with_seed(1);
    let mut pairs = rng.choose_multiple(zeros, ZEROS);
    pairs.extend((0..2 * ZEROS).map(|_| [rng.usize(1..=ROWS), rng.usize(1..=ROWS)]));

    let mut seen = BTreeSet::new();
    for [point, surface] in &pairs {
        // A pair without a sign is refused, so the status is part of the answer.
        let sign = |build: &Build<'_>| -> Result<(Option<i32>, String)> {
            let output =
                build.output(&["lookup", &encoding, &point.to_string(), &surface.to_string()])?;
            Ok((output.status.code(), String::from_utf8(output.stdout)?.trim().to_owned()))
        };
        let (old, new) = (sign(&builds.old)?, sign(&builds.new)?);
        ensure!(
            old == new,
            "at rows {point} and {surface}, status and sign {old:?} became {new:?}"
        );
        seen.insert(old.1);
    }
    ensure!(["-1", "0", "1"].iter().all(|sign| seen.contains(*sign)), "only {seen:?} were met");
    Ok(format!("{} pairs", pairs.len()))
}
