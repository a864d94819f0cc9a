//! The n from which Theorem 2 asks fewer sign tests than the walk, on seeded families of lines.

use crate::process::{Kpol, scratch};
use crate::workload;
use anyhow::Result;
use fastrand::Rng;
use kpol_cli::table;
use kpol_testing::workloads::Dense;
use std::ops::RangeInclusive;

const TITLE: &str = "Crossing points";
/// These are kept for this measurement. To tune an algorithm, take others.
const SEEDS: RangeInclusive<u64> = 1..=12;
const SIZES: [usize; 10] = [23, 32, 45, 64, 91, 128, 181, 256, 362, 512];
/// Larger sizes run only while the walk still wins.
const ALWAYS_UP_TO: usize = 362;

/// Lines in (x1, x2) whose three coefficients all vary, and the values of each variable.
struct Family {
    equation: String,
    /// Random 31-bit integers. A set of n values is the first n.
    values: [Vec<i64>; 4],
}

impl Family {
    fn new(seed: u64) -> Family {
        let mut rng = Rng::with_seed(seed);
        let [a, b, c, d, e] = loop {
            let drawn = [0; 5].map(|_| rng.i32(1..=4) * if rng.bool() { 1 } else { -1 });
            // Otherwise all lines would be parallel.
            if drawn[0] * drawn[3] != drawn[1] * drawn[2] {
                break drawn;
            }
        };
        let (sign, power) = (if rng.bool() { '+' } else { '-' }, rng.u32(48..=60));
        let equation =
            format!("x1*({a}x3 + {b}x4) + x2*({c}x3 + {d}x4) + {e}x3*x4 {sign} 2^{power}");
        let mut draw = || rng.i64(-(1 << 30)..1 << 30);
        let values = [0; 4].map(|_| (0..SIZES[SIZES.len() - 1]).map(|_| draw()).collect());
        Family { equation: equation.replace("+ -", "- "), values }
    }

    /// The tests of Theorem 2 over those of the walk.
    fn ratio(&self, kpol: &Kpol, n: usize) -> Result<f64> {
        let problem = Dense {
            names: (1..=4).map(|v| format!("x{v}")).collect(),
            equation: self.equation.clone(),
            sets: self.values.iter().map(|values| values[..n].to_vec()).collect(),
        };
        let args = workload::solve(&problem, &scratch("scaling/crossing")?)?;
        let tests = |algorithm| {
            kpol.run(&args, &["--count", "--count-sign-tests", "--algorithm", algorithm])?
                .number("work")
        };
        Ok(tests("partition")? / tests("roots")?)
    }
}

/// Where the ratios, by rising n, fall below 1 for the last time; between two sizes they are taken to follow a
/// power of n. It is infinite if the last is not below 1, and the first size if all are.
fn crossing(ratios: &[(usize, f64)]) -> f64 {
    let Some(lost) = ratios.iter().rposition(|&(_, ratio)| ratio >= 1.0) else {
        return ratios[0].0 as f64;
    };
    let [(low, above), (high, below), ..] = ratios[lost..] else { return f64::INFINITY };
    low as f64 * (high as f64 / low as f64).powf(above.ln() / (above / below).ln())
}

pub(super) fn run(kpol: &Kpol, filter: &str) -> Result<()> {
    if !TITLE.contains(filter) {
        return Ok(());
    }
    let (mut rows, mut crossings) = (Vec::new(), Vec::new());
    for seed in SEEDS {
        let (family, mut ratios) = (Family::new(seed), Vec::new());
        for n in SIZES {
            if n <= ALWAYS_UP_TO || crossing(&ratios).is_infinite() {
                ratios.push((n, family.ratio(kpol, n)?));
            }
        }
        let at_end = ratios.iter().find(|&&(n, _)| n == ALWAYS_UP_TO).map_or(f64::NAN, |own| own.1);
        let point = crossing(&ratios);
        rows.push(vec![
            seed.to_string(),
            family.equation,
            format!("{point:.0}"),
            format!("{at_end:.2}"),
        ]);
        crossings.push(point);
    }
    crossings.sort_by(f64::total_cmp);
    let count = crossings.len();
    let median = (crossings[(count - 1) / 2] + crossings[count / 2]) / 2.0;
    let ratio = format!("partition / roots at n = {ALWAYS_UP_TO}");
    println!("\n{TITLE}\n\n{}", table(&["seed", "F", "crossing", &ratio], &rows));
    println!("median {median:.0}, from {:.0} to {:.0}", crossings[0], crossings[count - 1]);
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::crossing;

    #[test]
    fn the_last_crossing_counts() {
        assert!((crossing(&[(10, 0.9), (100, 2.0), (400, 0.5)]) - 200.0).abs() < 1e-9);
        assert_eq!(crossing(&[(10, 0.9), (100, 0.8)]), 10.0);
        assert_eq!(crossing(&[(10, 0.9), (100, 1.1)]), f64::INFINITY);
    }
}
