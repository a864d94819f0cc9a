//! Workloads as files and command lines.

use anyhow::Result;
use kpol_testing::workloads::{Dense, Pairing};
use std::path::Path;

/// The flags under which Theorem 2 is measured.
pub(crate) const PARTITION_SIGNS: [&str; 3] = ["--signs", "--algorithm=partition", "--threads=1"];

/// The arguments of `kpol solve` for a dense polynomial, whose sets are written to `directory`.
pub(crate) fn solve(dense: &Dense, directory: &Path) -> Result<Vec<String>> {
    let mut args = vec!["solve".to_owned(), dense.equation.clone()];
    for (name, set) in dense.names.iter().zip(&dense.sets) {
        let path = directory.join(format!("{name}.txt"));
        std::fs::write(&path, set.iter().map(|value| format!("{value}\n")).collect::<String>())?;
        args.push(format!("--set={name}={}", path.display()));
    }
    Ok(args)
}

/// The arguments of `kpol incidences`, with the two sets written to `directory` as 0.txt and 1.txt.
pub(crate) fn incidences(pairing: &Pairing, directory: &Path) -> Result<Vec<String>> {
    let mut args = vec!["incidences".to_owned(), pairing.equation.to_owned()];
    for (side, (names, rows)) in pairing.names.iter().zip(&pairing.rows).enumerate() {
        let path = directory.join(format!("{side}.txt"));
        let line =
            |row: &Vec<i128>| row.iter().map(i128::to_string).collect::<Vec<_>>().join(" ") + "\n";
        std::fs::write(&path, rows.iter().map(line).collect::<String>())?;
        args.push(format!("--points={}={}", names.join(","), path.display()));
    }
    Ok(args)
}

/// The arguments of `kpol solve` for an equation, and flags that have no spaces in them.
pub(crate) fn typed(equation: &str, flags: &str) -> Vec<String> {
    ["solve", equation].into_iter().chain(flags.split(' ')).map(str::to_owned).collect()
}

/// A file of `n` random points with 30-bit coordinates, and the arguments that test it for lines.
pub(crate) fn collinear(n: usize, directory: &Path) -> Result<Vec<String>> {
    let mut rng = fastrand::Rng::with_seed(1);
    points(&(0..n).map(|_| [0; 2].map(|_| rng.i32(0..1 << 30))).collect::<Vec<_>>(), directory)
}

/// The same for given points.
pub(crate) fn points(points: &[[i32; 2]], directory: &Path) -> Result<Vec<String>> {
    let path = directory.join("points.txt");
    std::fs::write(&path, points.iter().map(|[x, y]| format!("{x} {y}\n")).collect::<String>())?;
    Ok(vec!["degeneracies".to_owned(), path.display().to_string(), "--test=collinear".to_owned()])
}

/// Writes rows of random integers so small that many pairs of rows are zeros of a simple equation.
pub(crate) fn crowded_rows(rows: usize, columns: usize, seed: u64, path: &Path) -> Result<()> {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut row = || (0..columns).map(|_| rng.i32(-12..=12).to_string()).collect::<Vec<_>>();
    Ok(std::fs::write(path, (0..rows).map(|_| row().join(" ") + "\n").collect::<String>())?)
}
