//! Reading one and ten million rows, and a set whose denominators all differ.

use super::Results;
use crate::process::{Kpol, Run};
use crate::workload::typed;
use anyhow::Result;

pub(super) fn run(kpol: &Kpol, results: &mut Results) -> Result<()> {
    let path = kpol.scratch("bench")?.join("rows.csv");
    let read = |rows: u32, fractions: bool| -> Result<Run> {
        let mut rng = fastrand::Rng::with_seed(1);
        let row = |row: u32| {
            format!(
                "r{row},{}{}{}\n",
                rng.i32(..),
                if fractions { '/' } else { '.' },
                100 + if fractions { row } else { row % 900 }
            )
        };
        std::fs::write(
            &path,
            ["name,value\n".to_owned()].into_iter().chain((0..rows).map(row)).collect::<String>(),
        )?;
        let args = [typed("x^2 - 2", "--signs"), vec![format!("--set=x={}:value", path.display())]]
            .concat();
        kpol.best(&args, &["--threads=1"])
    };
    let (small, large, ragged) =
        (read(1_000_000, false)?, read(10_000_000, false)?, read(1_000_000, true)?);
    results.ratio("reading 1,000,000 rows", &small, "10,000,000 rows", large.seconds, None);
    results.ratio(
        "reading 1,000,000 rows",
        &small,
        "as many, all denominators different",
        ragged.seconds,
        None,
    );
    Ok(std::fs::remove_file(path)?)
}
