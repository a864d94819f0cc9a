//! Theorems 2 and 6 where very many tuples nearly tie, and on the worst inputs that the adversary has found.

use super::{Series, report};
use crate::adversary::input::{Form, Input};
use crate::adversary::sets::{Sets, Spacing};
use crate::process::{Kpol, scratch};
use anyhow::Result;

const PRODUCTS: [(&str, Sets); 5] = [
    ("2*(a-c)*(b-d) + 1", Sets::shared(Spacing::Random)),
    ("2*(a-c)*(b-d) + 1", Sets::shared(Spacing::Clusters)),
    ("2*(a-c)*(b-d) + 1", Sets::shared(Spacing::Cantor)),
    ("(a-c)*(b^2 + a*d - c*b + d^2) - 5", Sets::shared(Spacing::Random)),
    ("a*b*c - d^3 + a - b", Sets::shared(Spacing::Geometric)),
];

pub(super) fn run(kpol: &Kpol, filter: &str) -> Result<()> {
    let product = |(equation, sets): (&str, Sets)| Input {
        form: Form::Product { k: 4, equation: equation.to_owned(), shape: None },
        sets,
    };
    let inputs =
        PRODUCTS.map(product).map(|input| (format!("{}, {}", input.name(), input.sets), input));
    let series = inputs.iter().map(|(name, workload)| Series {
        name,
        workload,
        sizes: &[256, 512, 1024],
        paper: 8.0 / 3.0,
        target: Some(2.8),
    });
    let directory = scratch("scaling")?;
    report(filter, ("Ties", "n"), &Vec::from_iter(series), |input, n| {
        let run = |input: &Input| kpol.best(&input.arguments(n as u32, &directory)?, &[]);
        let (own, usual) = (run(input)?, run(&Input::usual(input.subject()))?);
        Ok(vec![
            ("time", own.seconds),
            ("work", own.number("work")?),
            ("time over the usual", own.seconds / usual.seconds),
        ])
    })
}
