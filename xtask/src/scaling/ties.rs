//! Theorem 2 where about n^3 tuples nearly tie, with one set for all four variables.

use super::{Series, report};
use crate::adversary::sets::Spacing;
use crate::process::{Kpol, scratch};
use crate::workload::{self, PARTITION_SIGNS};
use anyhow::Result;
use fastrand::Rng;
use kpol_testing::workloads::{Dense, Draw};

const CASES: [(&str, Spacing); 4] = [
    ("2*(a-c)*(b-d) + 1", Spacing::Random),
    ("2*(a-c)*(b-d) + 1", Spacing::Clusters),
    ("2*(a-c)*(b-d) + 1", Spacing::Cantor),
    ("(a-c)*(b^2 + a*d - c*b + d^2) - 5", Spacing::Random),
];

pub(super) fn run(kpol: &Kpol, filter: &str) -> Result<()> {
    let names = CASES.map(|(equation, spacing)| format!("{spacing:?}, {equation}"));
    let series = names.iter().zip(CASES).map(|(name, workload)| Series {
        name,
        workload,
        sizes: &[256, 512, 1024],
        paper: 8.0 / 3.0,
        target: Some(2.8),
    });
    report(filter, ("Ties", "n"), &Vec::from_iter(series), |&(equation, spacing), n| {
        let values = spacing.values(n as u32, &mut Rng::with_seed(0));
        let texts = Vec::from_iter(values.iter().map(ToString::to_string));
        let set = format!("--set=a,b,c,d={{{}}}", texts.join(","));
        let own = kpol.best(&workload::typed(equation, &set), &PARTITION_SIGNS)?;
        let cubic = workload::solve(&Dense::new(4, 3, n, Draw::Uniform), &scratch("scaling")?)?;
        Ok(vec![
            ("time", own.seconds),
            ("work", own.number("work")?),
            ("time over the cubic", own.seconds / kpol.best(&cubic, &PARTITION_SIGNS)?.seconds),
        ])
    })
}
