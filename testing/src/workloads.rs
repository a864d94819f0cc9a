//! The inputs of the benchmarks.

use fastrand::Rng;
use std::collections::BTreeSet;

/// How the values of a set are drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Draw {
    /// Uniform signed 31-bit integers.
    Uniform,
    /// Either sign, with a logarithm uniform from 2^8 to 2^55.
    Spread,
    /// Uniform within the size of the set, so that there are zeros.
    Crowded,
}

/// A dense polynomial with a set for each variable.
#[derive(Clone, Debug)]
pub struct Dense {
    /// The variables.
    pub names: Vec<String>,
    /// Every monomial up to the degree, with coefficients from 1 to 99 in size.
    pub equation: String,
    /// The sets, sorted.
    pub sets: Vec<Vec<i64>>,
}

impl Dense {
    /// In `k` variables with `n` values each. The polynomial does not depend on `n`.
    pub fn new(k: usize, degree: u32, n: usize, draw: Draw) -> Dense {
        let mut rng = Rng::with_seed(1);
        let names: Vec<String> = (1..=k).map(|v| format!("x{v}")).collect();
        let mut monomials = vec![(String::new(), 0)];
        for name in &names {
            let raise = |(text, used): &(String, u32), power| {
                (
                    if power == 0 { text.clone() } else { format!("{text}*{name}^{power}") },
                    used + power,
                )
            };
            monomials = monomials
                .iter()
                .flat_map(|m| (0..=degree - m.1).map(move |power| raise(m, power)))
                .collect();
        }
        let terms: Vec<String> = monomials
            .iter()
            .map(|(text, _)| format!("({}){text}", sign(&mut rng) * rng.i64(1..100)))
            .collect();
        let mut set = || {
            let mut values = BTreeSet::new();
            while values.len() < n {
                values.insert(match draw {
                    Draw::Uniform => rng.i64(-(1 << 30)..1 << 30),
                    Draw::Spread => spread(&mut rng),
                    Draw::Crowded => rng.i64(-(n as i64)..=n as i64),
                });
            }
            values.into_iter().collect()
        };
        Dense { sets: (0..k).map(|_| set()).collect(), names, equation: terms.join(" + ") }
    }
}

fn sign(rng: &mut Rng) -> i64 {
    if rng.bool() { 1 } else { -1 }
}

fn spread(rng: &mut Rng) -> i64 {
    let bits = rng.u32(8..55);
    sign(rng) * rng.i64(1 << bits..2 << bits)
}
