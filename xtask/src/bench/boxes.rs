//! Integer boxes: the sieve beside the specialists, and how the time of `lattice` grows.

use super::{Bench, peers};
use crate::process::{measure, scratch};
use crate::workload::typed;
use anyhow::{Result, ensure};
use fastrand::Rng;
use kpol_testing::dense_text;

const HEIGHT: u32 = 60_000;
/// Coefficients, the constant first.
const SEXTICS: [[i32; 7]; 3] =
    [[1, 2, 5, 2, -2, 0, 1], [9, -6, 7, 14, -11, 4, 4], [4, 3, -17, 5, 8, -1, -3]];

/// Rational points x = a / b of curves y^2 = f(x), up to a height.
pub(super) fn sextics(bench: &mut Bench<'_>) -> Result<()> {
    let (mut ratios, mut last) = (Vec::new(), None);
    for coefficients in SEXTICS {
        let job = format!("y^2 = sextic {coefficients:?}");
        let terms = (0..).zip(coefficients).map(|(i, c)| format!("({c})*a^{i}*b^{}", 6 - i));
        let equation = format!("y^2 = {}", terms.collect::<Vec<_>>().join(" + "));
        let sets = format!("--set=b=1..{HEIGHT} --set=a=-{HEIGHT}..{HEIGHT} --set=y=0..1e18");
        let ours = bench.time(&job, &typed(&equation, &sets), &["--primitive", "--threads=1"])?;
        let zeros = ours.number("zeros")?;
        if let Some(mut gp) = bench.peer(&job, "PARI/GP", || peers::debian("gp", "pari-gp")) {
            let path = scratch("bench")?.join("sextic.gp");
            let points = format!("hyperellratpoints(Polrev({coefficients:?}),{HEIGHT})");
            let script = format!("print(#Set([p[1]|p<-{points}]),\" \",getabstime()/1000.);quit\n");
            std::fs::write(&path, script)?;
            let (count, seconds) = peers::answer(measure(gp.arg("-q").arg(&path))?)?;
            ensure!(count == zeros, "PARI/GP finds {count} points and kpol {zeros}");
            bench.ratio(&job, &ours, "hyperellratpoints", seconds, None);
        }
        let ratpoints = || peers::debian("ratpoints", "ratpoints");
        let Some(mut ratpoints) = bench.peer(&job, "ratpoints", ratpoints) else { continue };
        ratpoints.arg(coefficients.map(|c| c.to_string()).join(" ")).arg(HEIGHT.to_string());
        let finished =
            measure(ratpoints.args(["-q", "-i", "-y", "-f", "%x %z\\n"]))?.succeeded()?;
        let solutions = ours.answer["solutions"].as_array().into_iter().flatten();
        let mut own: Vec<String> =
            solutions.map(|row| format!("{} {}", row[1], row[0]).replace('"', "")).collect();
        let mut theirs: Vec<&str> = finished.stdout.lines().collect();
        own.sort_unstable();
        theirs.sort_unstable();
        ensure!(own == theirs, "ratpoints finds {theirs:?} and kpol {own:?}");
        bench.ratio(&job, &ours, "ratpoints", finished.seconds, None);
        ratios.push(finished.seconds / ours.seconds);
        last = Some(ours);
    }
    if let Some(ours) = last {
        let mean = ratios.iter().product::<f64>().powf(1.0 / ratios.len() as f64);
        bench.ratio("sextics, geometric mean", &ours, "ratpoints", mean * ours.seconds, Some(1.2));
    }
    Ok(())
}

pub(super) fn lattice(bench: &mut Bench<'_>) -> Result<()> {
    const JOB: &str = "dense cubic in 3 variables, N = 2e5 to 2e6";
    let cubic = dense_text(&mut Rng::with_seed(1), &["x", "y", "z"], 3);
    // An earlier build may take n^2, so this is not timed beside one.
    let run = |reach: &str| {
        let args = typed(&cubic, &format!("--set=x,y,z=-{reach}..{reach}"));
        bench.kpol.best(&args, &["--count", "--threads=1"])
    };
    let (small, large) = (run("2e5")?, run("2e6")?);
    bench.bounded(JOB, &large, "exponent of time", (large.seconds / small.seconds).log10(), 1.25);
    Ok(())
}

/// These have targets only beside an earlier build.
pub(super) fn equal_sums(bench: &mut Bench<'_>) -> Result<()> {
    let searches = [
        ("a^4 + b^4 = c^4 + d^4", "--set=a,b,c,d=1..12000 --where=b<=a --where=d<=c<a"),
        ("a^4 + b^4 + c^4 = d^4", "--set=a,b,c,d=1..50000 --where=a<=b<=c"),
    ];
    for (equation, flags) in searches {
        bench.time(equation, &typed(equation, flags), &["--primitive", "--threads=1"])?;
    }
    Ok(())
}
