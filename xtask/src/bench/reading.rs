//! Reading one and ten million rows, and a set whose denominators all differ.

use super::Bench;
use crate::process::{Run, scratch};
use crate::workload::typed;
use anyhow::Result;

pub(super) fn run(bench: &mut Bench<'_>) -> Result<()> {
    let path = scratch("bench")?.join("rows.csv");
    let mut read = |rows: u32, fractions: bool| -> Result<Run> {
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
        let kind = if fractions { "fractions" } else { "decimals" };
        bench.time(&format!("reading {rows} {kind}"), &args, &["--threads=1"])
    };
    let (small, large, ragged) =
        (read(1_000_000, false)?, read(10_000_000, false)?, read(1_000_000, true)?);
    bench.ratio("reading 1,000,000 rows", &small, "10,000,000 rows", large.seconds, None);
    bench.ratio(
        "reading 1,000,000 rows",
        &small,
        "as many, all denominators different",
        ragged.seconds,
        None,
    );
    Ok(std::fs::remove_file(path)?)
}
