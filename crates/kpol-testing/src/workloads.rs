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

/// Two sets of rows, and an equation between them.
#[derive(Clone, Debug)]
pub struct Pairing {
    /// The equation.
    pub equation: &'static str,
    /// The variables of each set.
    pub names: [&'static [&'static str]; 2],
    /// The rows of each set.
    pub rows: [Vec<Vec<i128>>; 2],
}

impl Pairing {
    /// The workloads that [`Pairing::new`] knows.
    pub const NAMES: [&str; 9] = [
        "lines",
        "circles",
        "planes",
        "strip",
        "ring",
        "parabola",
        "shear",
        "magnitudes",
        "distance",
    ];

    /// The workload called `name`, with `n` rows in each set.
    ///
    /// # Panics
    /// If there is none.
    pub fn new(name: &str, n: usize) -> Pairing {
        const UNIT: i128 = 1 << 30;
        const LINE: &str = "a*x + b*2^30 - y*2^30";
        const PLANAR: [&[&str]; 2] = [&["x", "y"], &["a", "b"]];
        type Row = fn(&mut Rng) -> Vec<i128>;
        fn within(rng: &mut Rng, reach: i128) -> i128 {
            rng.i128(-reach..reach)
        }
        fn cube<const D: usize>(rng: &mut Rng) -> Vec<i128> {
            (0..D).map(|_| within(rng, UNIT)).collect()
        }
        let (equation, names, rows): (_, [&[&str]; 2], [Row; 2]) = match name {
            "lines" => (LINE, PLANAR, [cube::<2>, cube::<2>]),
            "circles" => {
                ("(x-a)^2 + (y-b)^2 - r^2", [&["x", "y"], &["a", "b", "r"]], [cube::<2>, cube::<3>])
            }
            "planes" => (
                "a*x + b*y + c*2^30 - z*2^30",
                [&["x", "y", "z"], &["a", "b", "c"]],
                [cube::<3>, cube::<3>],
            ),
            // A slanted strip a million times as long as wide, and lines that run along it.
            "strip" => (
                LINE,
                PLANAR,
                [
                    |rng| {
                        let x = within(rng, UNIT);
                        vec![x, x + within(rng, 1 << 10)]
                    },
                    |rng| vec![UNIT + within(rng, 1 << 10), within(rng, 1 << 10)],
                ],
            ),
            // A ring as thin, and circles of its radius that run along it.
            "ring" => (
                "(x-a)^2 + (y-b)^2 - 2^60",
                PLANAR,
                [
                    |rng| {
                        let (radius, (sin, cos)) = (
                            (UNIT + within(rng, 1 << 10)) as f64,
                            (rng.f64() * std::f64::consts::TAU).sin_cos(),
                        );
                        vec![(radius * cos) as i128, (radius * sin) as i128]
                    },
                    |rng| vec![within(rng, 1 << 10), within(rng, 1 << 10)],
                ],
            ),
            // Points that hug a parabola, and lines that almost touch it.
            "parabola" => (
                LINE,
                PLANAR,
                [
                    |rng| {
                        let x = within(rng, UNIT);
                        vec![x, x * x / UNIT + within(rng, 1 << 20)]
                    },
                    |rng| {
                        let t = within(rng, UNIT);
                        vec![2 * t, within(rng, 1 << 20) - t * t / UNIT]
                    },
                ],
            ),
            "shear" => (
                "a*(x - 10^20*y) + b*2^30 - y*2^30",
                PLANAR,
                [
                    |rng| {
                        let y = within(rng, UNIT);
                        vec![within(rng, UNIT) + 10i128.pow(20) * y, y]
                    },
                    cube::<2>,
                ],
            ),
            "magnitudes" => (LINE, PLANAR, [|rng| vec![spread(rng).into(), spread(rng).into()]; 2]),
            // In a square of side 10^6, a sixth of the pairs are within 0.2585 of the side.
            "distance" => (
                "(x-a)^2 + (y-b)^2 - 258500^2",
                PLANAR,
                [|rng| vec![rng.i128(0..1_000_000), rng.i128(0..1_000_000)]; 2],
            ),
            _ => panic!("there is no workload called {name}"),
        };
        let mut rng = Rng::with_seed(1);
        Pairing { equation, names, rows: rows.map(|row| (0..n).map(|_| row(&mut rng)).collect()) }
    }
}
