//! Sign tests against n for each counted algorithm, and Theorems 3 and 4 phase by phase.

use super::{Series, report};
use crate::process::{Kpol, Run, scratch};
use crate::workload;
use anyhow::{Context, Result};
use kpol_cli::{growth, table};
use kpol_testing::workloads::{Dense, Draw};
use serde_json::Value;

/// Lines in (x1, x2) that meet the square of the inputs, with two parameters and with three.
const LINES: [&str; 2] = ["x1*x3 + 2^30*(x2 - x4)", "x1*x3 + x2*x4 - 2^30*x5"];
/// Lines whose three coefficients all vary, so that F is no sum of two halves.
const GENERAL: &str = "x1*(x3 + 2x4) + x2*(3x3 - x4) + x3*x4 - 2^58";
const CIRCLES: &str = "(x1 - x3)^2 + (x2 - x4)^2 - 2^60";

/// A title, the number of variables, the equation, and each n with its g.
type Table<'a> = (&'a str, usize, &'a str, &'a [(usize, usize)]);

fn count(
    kpol: &Kpol,
    (k, equation): (usize, Option<&str>),
    n: usize,
    flags: &[&str],
) -> Result<Run> {
    let mut dense = Dense::new(k, 3, n, Draw::Uniform);
    dense.equation = equation.map_or(dense.equation, str::to_owned);
    let args = workload::solve(&dense, &scratch(&format!("scaling/counted/{k}"))?)?;
    kpol.run(&args, &[&["--count", "--count-sign-tests"], flags].concat())
}

pub(super) fn run(kpol: &Kpol, filter: &str) -> Result<()> {
    let series = |name, equation, algorithm, paper, target| Series {
        name,
        workload: (equation, algorithm),
        sizes: &[32, 45, 64, 91, 128],
        paper,
        target,
    };
    let all = [
        series("cubic, partition", None, "partition", 8.0 / 3.0, Some(2.9)),
        series("cubic, roots", None, "roots", 3.0, None),
        series("lines, partition", Some(GENERAL), "partition", 8.0 / 3.0, Some(2.9)),
        series("lines, roots", Some(GENERAL), "roots", 3.0, None),
        series("4-SUM, meet", Some("x1 + x2 + x3 + x4"), "meet", 2.0, None),
    ];
    report(filter, ("Sign tests", "n"), &all, |&(equation, algorithm), n| {
        let tests =
            count(kpol, (4, equation), n, &["--algorithm", algorithm])?.answer["sign_tests"].take();
        let number = |key: &str| tests[key].as_f64().context("there are no counts");
        Ok(vec![
            ("tests", number("total")?),
            ("degree", number("max_degree")?),
            ("inputs", number("max_inputs")?),
        ])
    })?;
    let tables: [Table<'_>; 7] = [
        ("Theorem 3, lines", 4, LINES[0], &[(32, 4), (48, 4), (64, 5), (96, 6), (128, 6)]),
        ("Theorem 3, general lines", 4, GENERAL, &[(32, 4), (48, 4), (64, 5), (96, 6), (128, 6)]),
        ("Theorem 3, block sizes", 4, LINES[0], &[(96, 2), (96, 3), (96, 4), (96, 8), (96, 12)]),
        ("Theorem 3, circles", 4, CIRCLES, &[(16, 3), (32, 4)]),
        (
            "Theorem 4, lines",
            5,
            LINES[1],
            &[(12, 2), (16, 2), (24, 2), (32, 2), (24, 1), (24, 3), (24, 4)],
        ),
        ("Longest, k = 4", 4, LINES[0], &[(384, 9)]),
        ("Longest, k = 5", 5, LINES[1], &[(80, 3)]),
    ];
    // The longest runs take minutes each, so they must be asked for by name.
    for (title, k, equation, sizes) in tables.into_iter().filter(|t| {
        t.0.contains(filter) && (!t.0.starts_with("Longest") || filter.starts_with("Longest"))
    }) {
        phases(kpol, title, k, equation, sizes)?;
    }
    Ok(())
}

/// One row for each n and g.
fn phases(
    kpol: &Kpol,
    title: &str,
    k: usize,
    equation: &str,
    sizes: &[(usize, usize)],
) -> Result<()> {
    let log = scratch(&format!("scaling/counted/{k}"))?.join("tree.jsonl");
    let (mut rows, mut batches) = (Vec::new(), Vec::new());
    for &(n, g) in sizes {
        let flags = [
            "--algorithm=decision-tree",
            &format!("--block-size={g}"),
            &format!("--log={}", log.display()),
        ];
        let tree = count(kpol, (k, Some(equation)), n, &flags)?;
        let partition =
            count(kpol, (k, Some(equation)), n, &["--algorithm=partition"])?.number("work")?;
        let events = std::fs::read_to_string(&log)?;
        let grid = events
            .lines()
            .flat_map(serde_json::from_str::<Value>)
            .find(|event| event["event"] == "grid")
            .context("the log has no grid")?;
        let (phases, number) =
            (&tree.answer["sign_tests"]["phases"], |value: &Value| value.as_f64().unwrap_or(0.0));
        let (size, block) = (n as f64, g as f64);
        let claim = if k == 4 {
            size.powf(1.5) * block.powi(3)
        } else {
            size.powf(42.0 / 17.0) * block.powf(84.0 / 17.0)
        };
        let figures = [
            number(&phases["crossing"]),
            number(&phases["point location"]),
            size.powi(k as i32 - 1) / block.powi(k as i32 - 3),
            number(&phases["batch"]),
            claim,
            number(&grid["batch_pairs"]),
            number(&grid["batch_lookups"]),
            number(&phases["pair by pair"]),
            tree.number("work")?,
            partition,
            size.powi(k as i32),
        ];
        batches.push((size * block * block, figures[3]));
        let figures = figures
            .map(|figure| if figure == 0.0 { "0".to_owned() } else { format!("{figure:.2e}") });
        rows.push(
            [&[n.to_string(), g.to_string()][..], &figures, &[format!("{:.0}", tree.seconds)]]
                .concat(),
        );
    }
    let [search, claim] = if k == 4 { ["n^3/g", "Claim 10"] } else { ["n^4/g^2", "Claim 11"] };
    let header = [
        "n",
        "g",
        "crossing",
        "location",
        search,
        "batch",
        claim,
        "all pairs",
        "looked up",
        "unbatched",
        "total",
        "partition",
        "brute",
        "seconds",
    ];
    println!("\n{title}: {equation}\n\n{}", table(&header, &rows));
    if k == 4 && sizes.len() > 2 {
        println!(
            "The batch grows as the power {:.2} of the n g^2 triples.",
            growth::exponent(&batches)
        );
    }
    Ok(())
}
