//! Workloads as files and command lines.

use anyhow::Result;
use kpol_testing::workloads::Dense;
use std::path::Path;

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
