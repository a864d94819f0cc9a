//! Theorems 2 and 6 where very many tuples nearly tie, and on the worst inputs that the adversary has found.

use super::{Series, report};
use crate::adversary::input::{Form, Input};
use crate::adversary::pairs::{Curves, Layout};
use crate::adversary::sets::Spacing::{Arithmetic, Cantor, Clusters, Geometric, Random, Smooth};
use crate::adversary::sets::{Sets, Spacing};
use crate::process::{Kpol, scratch};
use anyhow::Result;

/// How far above the paper's an exponent of time may be.
const ALLOWANCE: f64 = 2.8 - 8.0 / 3.0;

const TIES: [(&str, Sets); 6] = [
    ("2*(a-c)*(b-d) + 1", Sets::shared(Random)),
    ("2*(a-c)*(b-d) + 1", Sets::shared(Clusters)),
    ("2*(a-c)*(b-d) + 1", Sets::shared(Cantor)),
    ("(a-c)*(b^2 + a*d - c*b + d^2) - 5", Sets::shared(Random)),
    ("(a+b-c-d)^2 - 7", moved(Clusters, 40, Some(40))),
    ("a*b*c - d^3 + a - b", Sets::shared(Geometric)),
];

const WORST: [(&str, Sets); 5] = [
    (
        "det([[1,a,a^2,a^3], [1,b,b^2,b^3], [1,c,c^2,c^4], [1,d,d^2,d^4]])",
        moved(Arithmetic, 0, Some(100)),
    ),
    ("(c*a - d*b + c*d - a^2)*(c - a + b - d) - 4", moved(Clusters, 20, Some(100))),
    ("(b - a*b + c*d)^2 - (c - d + b - a)^3", moved(Clusters, 40, Some(100))),
    ("(d*a - c*a + d - b*a)^2 - d", Sets::shared(Random)),
    ("(d*a - c*a + d - b*a)^2 - d", Sets::shared(Geometric)),
];

const PAIRS: [(Curves, Layout, Sets); 4] = [
    (Curves::Lines, Layout::Bundles, Sets::shared(Smooth)),
    (Curves::Lines, Layout::Bundles, moved(Geometric, 20, Some(40))),
    (Curves::Circles, Layout::Scattered, Sets::shared(Clusters)),
    (Curves::Circles, Layout::Grid, moved(Smooth, 40, None)),
];

const fn moved(spacing: Spacing, stretch: u32, offset: Option<u32>) -> Sets {
    Sets { stretch, offset, ..Sets::shared(spacing) }
}

pub(super) fn run(kpol: &Kpol, filter: &str) -> Result<()> {
    let product = |(equation, sets): (&str, Sets)| {
        (
            Input {
                form: Form::Product { k: 4, equation: equation.to_owned(), shape: None },
                sets,
            },
            8.0 / 3.0,
        )
    };
    let pairs = |(curves, layout, sets): (Curves, Layout, Sets)| {
        (Input { form: Form::Pairs(curves, layout), sets }, curves.exponent())
    };
    measure(kpol, filter, "Ties", &TIES.map(product), &[256, 512, 1024])?;
    measure(kpol, filter, "Worst products", &WORST.map(product), &[256, 512, 1024])?;
    measure(kpol, filter, "Worst pairs", &PAIRS.map(pairs), &[50_000, 140_000, 400_000])
}

/// Each input comes with the paper's exponent.
fn measure(
    kpol: &Kpol,
    filter: &str,
    title: &str,
    inputs: &[(Input, f64)],
    sizes: &[usize],
) -> Result<()> {
    let names =
        Vec::from_iter(inputs.iter().map(|(input, _)| format!("{}, {}", input.name(), input.sets)));
    let series = names.iter().zip(inputs).map(|(name, (workload, paper))| Series {
        name,
        workload,
        sizes,
        paper: *paper,
        target: Some(paper + ALLOWANCE),
    });
    let directory = scratch("scaling")?;
    report(filter, (title, "n"), &Vec::from_iter(series), |input, n| {
        let run = |input: &Input| kpol.best(&input.arguments(n as u32, &directory)?, &[]);
        let (own, usual) = (run(input)?, run(&Input::usual(input.subject()))?);
        Ok(vec![
            ("time", own.seconds),
            ("work", own.number("work")?),
            ("time over the usual", own.seconds / usual.seconds),
        ])
    })
}
