//! `cargo xtask scaling`: measured exponents beside the paper's.

mod crossing;
mod partitions;
mod reals;
mod sign_tests;
mod structured;
mod ties;

use crate::process::{Kpol, scratch};
use crate::workload;
use anyhow::Result;
use kpol_cli::growth::{self, Curve};
use kpol_cli::table;
use kpol_testing::workloads::{Dense, Draw, Pairing};

/// Sizes of one workload, with the paper's exponent and the one that we hold ourselves to.
struct Series<'a, W> {
    name: &'a str,
    workload: W,
    sizes: &'a [usize],
    paper: f64,
    target: Option<f64>,
}

pub(crate) fn run(kpol: &Kpol, filter: &str) -> Result<()> {
    let directory = scratch("scaling")?;
    let dense = |name, workload: (usize, u32, Draw), sizes, paper, target| Series {
        name,
        workload,
        sizes,
        paper,
        target,
    };
    let products = [
        dense("k = 4, cubic", (4, 3, Draw::Uniform), &[128, 256, 512, 1024], 8.0 / 3.0, Some(2.75)),
        dense(
            "k = 4, cubic, spread",
            (4, 3, Draw::Spread),
            &[128, 256, 512, 1024],
            8.0 / 3.0,
            Some(2.8),
        ),
        dense("k = 5, quadric", (5, 2, Draw::Uniform), &[32, 48, 72, 108, 160], 3.6, Some(3.7)),
        dense("k = 6, quadric", (6, 2, Draw::Uniform), &[16, 23, 32, 45, 64], 4.5, Some(4.65)),
        dense("k = 7, quadric", (7, 2, Draw::Uniform), &[12, 17, 24, 34], 60.0 / 11.0, None),
        dense("k = 8, quadric", (8, 2, Draw::Uniform), &[8, 11, 16, 22], 6.4, None),
    ];
    report(filter, ("Theorem 2", "n"), &products, |&(k, degree, draw), n| {
        let args = workload::solve(&Dense::new(k, degree, n, draw), &directory)?;
        let run = kpol.best(&args, &workload::PARTITION_SIGNS)?;
        Ok(vec![("work", run.number("work")?), ("time", run.seconds)])
    })?;

    let sizes = &[8_000, 16_000, 32_000, 64_000, 128_000];
    let pairs =
        |name, paper, target| Series { name, workload: name, sizes, paper, target: Some(target) };
    let plain =
        [pairs("lines", 4.0 / 3.0, 1.4), pairs("circles", 1.4, 1.5), pairs("planes", 1.5, 1.58)];
    let awkward = ["strip", "ring", "parabola", "shear", "magnitudes"]
        .map(|name| pairs(name, 4.0 / 3.0, 1.42));
    let families: Vec<_> = plain.into_iter().chain(awkward).collect();
    report(filter, ("Theorem 6", "N = M"), &families, |name, n| {
        let run = kpol.best(
            &workload::incidences(&Pairing::new(name, n), &directory)?,
            &["--signs", "--threads=1"],
        )?;
        Ok(vec![("work", run.number("work")?), ("time", run.seconds)])
    })?;
    report(filter, ("Encoding", "N = M"), &families, |name, n| partitions::encoding_size(name, n))?;
    let random = [Series {
        name: "random points",
        workload: (),
        sizes: &[5_000, 10_000, 22_000, 50_000],
        paper: 2.0,
        target: Some(2.2),
    }];
    report(filter, ("Collinear", "n"), &random, |(), n| {
        let run = kpol.best(&workload::collinear(n, &directory)?, &["--threads=1"])?;
        Ok(vec![("time", run.seconds), ("megabytes", run.megabytes)])
    })?;
    structured::run(kpol, filter)?;
    ties::run(kpol, filter)?;
    reals::run(kpol, filter)?;
    sign_tests::run(kpol, filter)?;
    crossing::run(kpol, filter)?;
    partitions::run(filter)
}

/// Measures the series that pass the filter, prints their table and draws the first quantity.
/// `measure` gives named quantities; the target is for the first.
fn report<W>(
    filter: &str,
    (title, size): (&str, &str),
    series: &[Series<'_, W>],
    measure: impl Fn(&W, usize) -> Result<Vec<(&'static str, f64)>>,
) -> Result<()> {
    let (mut rows, mut curves, mut quantities) = (Vec::new(), Vec::new(), Vec::new());
    for Series { name, workload, sizes, paper, target } in
        series.iter().filter(|s| format!("{title} {}", s.name).contains(filter))
    {
        let measured = sizes.iter().map(|&n| measure(workload, n)).collect::<Result<Vec<_>>>()?;
        quantities = measured[0].iter().map(|quantity| quantity.0).collect();
        let points = |i: usize| {
            sizes
                .iter()
                .zip(&measured)
                .map(|(&n, values)| (n as f64, values[i].1))
                .collect::<Vec<_>>()
        };
        let verdict = |target: f64| {
            format!(
                "{target:.2} {}",
                if growth::exponent(&points(0)) <= target { "met" } else { "MISSED" }
            )
        };
        let mut row = vec![
            (*name).to_owned(),
            format!("{} to {}", sizes[0], sizes[sizes.len() - 1]),
            format!("{paper:.2}"),
        ];
        row.push(target.map_or(String::new(), verdict));
        row.extend((0..quantities.len()).map(|i| {
            format!(
                "{:.2} (to {:.2e})",
                growth::exponent(&points(i)),
                measured[sizes.len() - 1][i].1
            )
        }));
        rows.push(row);
        curves.push(Curve { label: (*name).to_owned(), points: points(0), expected: *paper });
    }
    if !rows.is_empty() {
        let path = scratch("scaling")?.join(title.to_lowercase().replace(' ', "-") + ".svg");
        std::fs::write(&path, growth::draw(title, [size, quantities[0]], &curves))?;
        println!(
            "\n{title}: fitted exponents, each with its value at the largest size. Drawn in {}\n",
            path.display()
        );
        print!(
            "{}",
            table(&[&["series", size, "paper", "target"], &quantities[..]].concat(), &rows)
        );
    }
    Ok(())
}
