//! Theorem 2 on sets with structure, beside the same equation on uniform sets.

use super::{Series, report};
use crate::process::{Kpol, scratch};
use crate::workload::{self, PARTITION_SIGNS};
use anyhow::Result;
use kpol_testing::structured::{EQUATIONS, Structure};
use kpol_testing::workloads::{Dense, Draw};

/// Every kind of set with every equation takes long, so the full sizes are for the first kind.
pub(super) fn run(kpol: &Kpol, filter: &str) -> Result<()> {
    let cases =
        Structure::ALL.into_iter().flat_map(|kind| EQUATIONS.map(|equation| (kind, equation)));
    let cases: Vec<_> = cases.map(|case| (format!("{:?}, {}", case.0, case.1), case)).collect();
    let series = cases.iter().map(|(name, workload)| Series {
        name,
        workload: *workload,
        sizes: if workload.0 == Structure::Geometric { &[256, 512, 1024] } else { &[64, 128, 256] },
        paper: 8.0 / 3.0,
        target: Some(2.75),
    });
    report(filter, ("Structured", "n"), &Vec::from_iter(series), |&(kind, equation), n| {
        let set = format!("--set=a,b,c,d={{{}}}", kind.values(n as u64).join(","));
        let own = kpol.run(&workload::typed(equation, &set), &PARTITION_SIGNS)?;
        let names = ["a", "b", "c", "d"].map(str::to_owned).into();
        let uniform =
            Dense { names, equation: equation.to_owned(), ..Dense::new(4, 1, n, Draw::Uniform) };
        let uniform =
            kpol.run(&workload::solve(&uniform, &scratch("scaling")?)?, &PARTITION_SIGNS)?;
        Ok(vec![
            ("work", own.number("work")?),
            ("time", own.seconds),
            ("time over uniform", own.seconds / uniform.seconds),
        ])
    })
}
