//! `auto` beside the best named algorithm, on searches of many shapes.

use super::Bench;
use crate::process::{LONG_RUN, Run, scratch};
use crate::workload::{self, typed};
use anyhow::{Context, Result};
use kpol_testing::workloads::{Dense, Draw};

/// An algorithm whose own estimate is this many times the time of `auto` is not run.
const HOPELESS: f64 = 15.0;

const SEARCHES: [(&str, &str); 11] = [
    ("5a^3 + 6b^3 = 7c^3 + 8d^3", "--set=a,b,c,d=-4000..4000 --where=5a^3+6b^3>0"),
    ("5a^3 + 6b^3 - 7c^3 - 8d^3", "--set=a,b,c,d=-1500..1500 --signs"),
    ("a*d = b*c", "--set=a,b,c,d=0..3000 --count"),
    ("1/a + 1/b = 1/c + 1/d", "--set=a,b,c,d=1..2000 --count"),
    ("a^2 + b^2 = c^2", "--set=a,b,c=1..30000 --where=a<b --count"),
    ("a^5 + b^5 + c^5 + d^5 = e^5", "--set=a,b,c,d,e=1..600 --where=a<=b<=c<=d --primitive"),
    ("(a+b+c+d)^2 = 2(a^2+b^2+c^2+d^2)", "--set=a,b,c,d=1..2000 --where=a<=b<=c<=d --primitive"),
    ("x^3 + y^3 + z^3 = 29", "--set=x,y,z=-6000..6000"),
    ("y^2 = x^3 - 431", "--set=x=1..3e8 --set=y=1..1e18"),
    ("b^2 - 4a*c", "--set=a,b,c=1..5000 --signs"),
    ("det([[a,b,c],[d,e,f],[g,h,i]])", "--set=a,b,c,d,e,f,g,h,i=0..9 --count"),
];

pub(super) fn run(bench: &mut Bench<'_>) -> Result<()> {
    let mut worst = Vec::new();
    for (equation, flags) in SEARCHES {
        worst.push(compare(bench, equation, &typed(equation, flags))?);
    }
    for (k, degree, n) in [(3, 3, 4_000), (4, 3, 640), (5, 2, 128), (6, 2, 48), (8, 2, 15)] {
        let args = workload::solve(&Dense::new(k, degree, n, Draw::Uniform), &scratch("bench")?)?;
        worst.push(compare(bench, &format!("dense, k = {k}"), &args)?);
    }
    let count = worst.len();
    let (ratio, name, auto) =
        worst.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)).context("there is no search")?;
    bench.bounded(
        &format!("auto, worst of {count}: {name}"),
        &auto,
        "time against the best named",
        ratio,
        1.5,
    );
    Ok(())
}

fn compare(bench: &mut Bench<'_>, name: &str, args: &[String]) -> Result<(f64, String, Run)> {
    let auto = bench.time(&format!("auto: {name}"), args, &["--threads=1"])?;
    let (mut best, mut times) = (f64::INFINITY, String::new());
    for algorithm in ["roots", "meet", "partition", "residue"] {
        let flags = ["--threads=1", "--algorithm", algorithm];
        let estimate = bench
            .kpol
            .run(args, &[&flags[..], &["--explain"]].concat())
            .and_then(|plan| plan.number("seconds"));
        if auto.answer["algorithm"] == algorithm
            || estimate.is_ok_and(|seconds| seconds < HOPELESS * auto.seconds)
        {
            // Only a close rival is worth timing again.
            let close = LONG_RUN.min(1.5 * auto.seconds);
            let named =
                bench.time_repeating_under(close, &format!("{algorithm}: {name}"), args, &flags)?;
            anyhow::ensure!(
                named.answer["zeros"] == auto.answer["zeros"],
                "{algorithm} disagrees on {name}"
            );
            let seconds = named.seconds;
            (best, times) = (best.min(seconds), format!("{times}, {algorithm} {seconds:.2} s"));
        }
    }
    eprintln!("  {name}: auto {:.2} s by {}{times}", auto.seconds, auto.answer["algorithm"]);
    Ok((auto.seconds / best, name.to_owned(), auto))
}
